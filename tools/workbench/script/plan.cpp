// Compiles a project together with a script's own parts, and binds the script's other lines to it.
#include "tools/workbench/script/plan.hpp"

#include "ladder/l5x/reader.hpp"
#include "ladder/lowering/script_logic.hpp"
#include "tools/workbench/script/script_parts.hpp"
#include "tools/workbench/session/paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools {
namespace {

using Kind = Line::Kind;
using ladder::Severity;
using ladder::SourceError;

// Resolves the path in a `project` line, which is relative to the script's folder.
std::string project_path(const std::string& script, std::string written) {
    std::ranges::replace(written, '\\', '/'); // A script from Windows may use backslashes.
    return path_from(std::filesystem::path(script).parent_path(), written).string();
}

// Compiles the line's expression, and each tag or device value in it for a failure's report.
void bind_expression(Action& action, Session& session, const ladder::Scope* scope) {
    const Line& line = action.line;
    const ladder::Expression expression =
        ladder::parse_expression(line.text, line.subject, ladder::Dialect::script);
    if (line.kind == Kind::print || line.kind == Kind::unforce) {
        action.probe = session.inspector.compile(line.text, expression, scope);
        if (line.kind == Kind::unforce && !action.probe.is_tag()) {
            throw SourceError(line.subject, ladder::DiagnosticCode::type,
                              "only a tag can be forced");
        }
        return;
    }
    if (line.detail.end == 0) {
        action.probe = session.inspector.compile_condition(line.text, expression, scope);
    } else {
        const auto number = [&](const ladder::Expression& part) {
            return session.inspector.compile_number(line.text, part, scope);
        };
        action.probe = number(expression.arguments[0]);
        action.target_and_tolerance = {
            number(expression.arguments[1]),
            number(ladder::parse_expression(line.text, line.detail, ladder::Dialect::script))};
    }
    for (const ladder::Expression* reference : ladder::references_in(expression)) {
        runtime::Probe probe = session.inspector.compile(line.text, *reference, scope);
        const bool known = std::ranges::any_of(action.operands, [&](const runtime::Probe& each) {
            return ladder::same_name(each.text, probe.text);
        });
        if (!known && (probe.is_tag() || !probe.device_value.empty())) {
            action.operands.push_back(std::move(probe));
        }
    }
}

// Whether the diagnostic keeps a plan from running.
bool blocks_plan(const ladder::Diagnostic& diagnostic, bool skips_unsupported) {
    return diagnostic.severity == Severity::error ||
           (diagnostic.severity == Severity::unsupported && !skips_unsupported);
}

// The diagnostics about logic within `reach`, and those others that `also` picks.
std::vector<ladder::Diagnostic>
diagnostics_within(const Reach& reach, const ladder::Diagnostics& diagnostics, const auto& also) {
    std::vector<ladder::Diagnostic> kept = diagnostics.all();
    std::erase_if(kept, [&](const ladder::Diagnostic& each) {
        return !reach.is_affected_by(each) && !also(each);
    });
    return kept;
}

} // namespace

const ladder::Scope* Plan::scope() const {
    return only_program.empty() ? nullptr : executable->symbols.find_program(only_program);
}

Action bind_action(const Line& line, Session& session, const ladder::Scope* scope) {
    Action action{.line = line};
    if (line.kind == Kind::tag) {
        // Blanking the type leaves "NAME = VALUE", with every column where it was.
        std::string text = line.text;
        text.replace(line.detail.begin, line.detail.end - line.detail.begin,
                     line.detail.end - line.detail.begin, ' ');
        action.assignment =
            session.inspector.compile_assignment(text, {line.subject.begin, line.value.end});
        action.line.kind = Kind::set;
    } else if (line.kind == Kind::set || line.kind == Kind::force) {
        action.assignment = session.inspector.compile_assignment(line.text, line.subject, scope);
    } else if (line.kind == Kind::network) {
        const io::HostedDevice* device = session.world.router().find_device(line.of(line.subject));
        if (device == nullptr || !device->serves()) {
            throw SourceError(line.subject, ladder::DiagnosticCode::unknown_device,
                              fmt::format("no device on the simulated network has the address '{}'",
                                          line.of(line.subject)),
                              "add one with a device line");
        }
    } else if (line.subject.end != 0) {
        bind_expression(action, session, scope);
    }
    return action;
}

void bind_actions(Plan& plan) {
    Rig rig = plan.rig.without_connections();
    rig.devices.resize(rig.devices.size() - static_cast<std::size_t>(std::ranges::count(
                                                plan.lines, Kind::device, &Line::kind)));
    Session session(plan.executable, rig);
    std::vector<std::string> maps;
    plan.actions.clear();
    // Devices and the values of new tags come first, wherever their lines are.
    for (const bool setup : {true, false}) {
        for (const Line& line : plan.lines) {
            try {
                if (line.is_setup() != setup) {
                    continue;
                }
                if (line.kind == Kind::device) {
                    session.world.router().add_device(session.world.network(),
                                                      line.of(line.subject));
                } else if (line.kind == Kind::serve) {
                    session.world.start_servers({{std::string(line.of(line.subject))}, maps});
                } else if (line.kind == Kind::map) {
                    maps.emplace_back(line.of(line.subject));
                    session.world.start_servers({.maps = maps});
                } else if (line.kind == Kind::network && plan.rig.real_time) {
                    throw io::SetupError("faults can be put only on the simulated network");
                } else if (!setup || (line.kind == Kind::tag && line.value.end != 0 &&
                                      !has_list_value(line))) {
                    plan.actions.push_back(bind_action(line, session, plan.scope()));
                }
            } catch (const SourceError& error) {
                plan.errors.push_back(locate(error, plan.file, line.text, line.number));
            } catch (const io::SetupError& error) {
                maps.clear();
                plan.errors.push_back(
                    locate({line.subject, ladder::DiagnosticCode::device, error.what()}, plan.file,
                           line.text, line.number));
            }
        }
    }
}

void Planner::provide(const std::string& name, std::string bytes) {
    Source& source = sources_[name];
    source.project = ladder::l5x::read(std::move(bytes), name, source.diagnostics);
}

// With `only` or `stub`, what is wrong with logic that cannot run does not count. So the project is
// compiled as for skip-unsupported, and is refused only if something within reach was left out.
Planner::Build Planner::compile(Source source, const Plan& plan, std::size_t first_own,
                                const ladder::ErrorPolicy& policy) {
    const bool tests_a_unit = std::ranges::any_of(plan.lines, [](const Line& line) {
        return line.kind == Kind::only || line.kind == Kind::stub;
    });
    Build build;
    if (!tests_a_unit || source.diagnostics.errors_seen() == 0) {
        build.only_program =
            add_script_parts(plan.lines, first_own, source.project, source.diagnostics);
    }
    if (tests_a_unit && source.diagnostics.errors_seen() > 0) {
        source.diagnostics.finish(source.project.files);
        return {.diagnostics = source.diagnostics.all()};
    }
    if (!tests_a_unit) {
        const ladder::Compiled compiled =
            ladder::compile(std::move(source.project), std::move(source.diagnostics), policy);
        return {.executable = compiled.executable, .diagnostics = compiled.diagnostics.all()};
    }
    build.reach = std::make_shared<Reach>(source.project);
    const ladder::Compiled lenient =
        ladder::compile(source.project, source.diagnostics, {true, policy.running});
    build.executable = lenient.executable;
    const auto is_error = [](const ladder::Diagnostic& each) { return blocks_plan(each, true); };
    const auto blocks = [](const ladder::Diagnostic& each) { return blocks_plan(each, false); };
    build.diagnostics = diagnostics_within(*build.reach, lenient.diagnostics, is_error);
    if (policy.contains_errors || std::ranges::none_of(build.diagnostics, blocks)) {
        return build;
    }
    // A strict compilation calls an error an error, and says what is wrong with a tag.
    const bool needs_declarations =
        std::ranges::any_of(build.diagnostics, [&](const ladder::Diagnostic& each) {
            return each.code == ladder::DiagnosticCode::left_out ||
                   (is_error(each) && each.routine.empty());
        });
    std::vector<ladder::Diagnostic> strict = diagnostics_within(
        *build.reach, ladder::compile(std::move(source.project), source.diagnostics).diagnostics,
        [&](const ladder::Diagnostic& each) {
            return needs_declarations && is_error(each) && each.routine.empty();
        });
    if (std::ranges::any_of(strict, blocks)) {
        build.diagnostics = std::move(strict);
    }
    return build;
}

// Compiles the project with the plan's parts added, or returns the cached result.
const Planner::Build& Planner::build(const Plan& plan, const std::string& project,
                                     std::size_t first_own, const ladder::ErrorPolicy& policy) {
    std::string key = (policy.contains_errors ? "lenient " : "strict ") + project;
    for (const Line& line : plan.lines) {
        if (line.kind >= Kind::tag && line.kind <= Kind::text) {
            key += fmt::format("\n{}:{}", plan.file, line.number);
        }
    }
    if (const auto known = builds_.find(key); known != builds_.end()) {
        return known->second;
    }
    const auto [entry, is_new] = sources_.try_emplace(project);
    if (is_new && !project.empty()) {
        entry->second.project = ladder::l5x::read_path(project, entry->second.diagnostics);
    }
    Source source = keeps_projects ? Source(entry->second) : std::move(entry->second);
    source.project.files = {project.empty() ? plan.file : project, plan.file};
    return builds_[key] = compile(std::move(source), plan, first_own, policy);
}

Plan Planner::plan(const std::string& file, std::vector<Line> lines, std::size_t first_own,
                   const Defaults& defaults) {
    Plan plan{.file = file, .rig = defaults.rig, .lines = std::move(lines)};
    std::string project = defaults.project;
    const Line* project_line = nullptr;
    bool skips = defaults.skip_unsupported;
    for (const Line& line : plan.lines) {
        switch (line.kind) {
        case Kind::project:
            project_line = defaults.project.empty() ? &line : nullptr;
            project = project_line == nullptr
                          ? project
                          : project_path(file, std::string(line.of(line.subject)));
            break;
        case Kind::device: plan.rig.devices.emplace_back(line.of(line.subject)); break;
        case Kind::serve: plan.rig.servers.endpoints.emplace_back(line.of(line.subject)); break;
        case Kind::map: plan.rig.servers.maps.emplace_back(line.of(line.subject)); break;
        case Kind::scan_time: plan.rig.pace.scan_time = line.duration; break;
        case Kind::rung_time: plan.rig.pace.rung_time = line.duration; break;
        case Kind::seed: plan.rig.seed = line.count; break;
        case Kind::skip_unsupported: skips = true; break;
        default: break;
        }
    }
    const Build& built = build(plan, project, first_own, {skips, defaults.running});
    for (const ladder::Diagnostic& each : built.diagnostics) {
        const bool unread = each.code == ladder::DiagnosticCode::file && project_line != nullptr;
        (blocks_plan(each, skips) ? plan.errors : plan.notes)
            .push_back(
                unread ? locate({project_line->subject, ladder::DiagnosticCode::file, each.message},
                                file, project_line->text, project_line->number)
                       : each);
    }
    plan.has_project = !project.empty();
    if (plan.errors.empty()) {
        plan.executable = built.executable;
        plan.only_program = built.only_program;
        plan.reach = built.reach;
        bind_actions(plan);
    }
    return plan;
}

bool is_under_test(const Plan& plan, const ladder::RoutineInfo& routine) {
    return !plan.has_project || (!ladder::is_from_script(*routine.source) &&
                                 (plan.only_program.empty() || plan.reach->includes(routine.name)));
}

} // namespace rungtime::tools
