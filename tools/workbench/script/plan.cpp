// Adds a script's own tags and logic to its project, compiles both, and binds the other lines.
#include "tools/workbench/script/plan.hpp"

#include "ladder/l5x/reader.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/session/paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools {
namespace {

namespace model = ladder::model;
using Kind = Line::Kind;
using ladder::Severity;
using ladder::SourceError;

constexpr std::uint32_t script_file = 1; // The script's index in the project's list of files.

ladder::Position position_of(const Line& line, Span span) {
    return {line.number,
            static_cast<std::uint32_t>(ladder::display_width(line.of({0, span.begin}))) + 1,
            script_file};
}

// Whether a `tag` line's value is a list in brackets. A list becomes the tag's saved data. Any
// other value is assigned before the first scan.
bool has_list_value(const Line& line) { return line.of(line.value).starts_with('['); }

// The controller tag that a `tag` line declares.
model::Tag tag_of(const Line& line) {
    const std::string_view type = line.of(line.detail);
    const std::size_t open =
        type.ends_with(']') ? std::min(type.find('['), type.size()) : type.size();
    model::Tag tag{.name = std::string(line.of(line.subject)),
                   .type = std::string(ladder::trim(type.substr(0, open))),
                   .dimensions = open < type.size()
                                     ? std::string(type.substr(open + 1, type.size() - open - 2))
                                     : "",
                   .position = position_of(line, line.detail)};
    if (has_list_value(line)) {
        // The data refers to its text, so the two are kept together.
        const auto both = std::make_shared<std::pair<std::string, std::vector<model::Data>>>(
            line.of(line.value), 0);
        both->second.push_back(
            {model::Data::Format::l5k, {.text = both->first, .line = line.number}});
        tag.data = {both, &both->second};
    }
    return tag;
}

// Appends a `rung` or `text` line to the routine. The first such line decides its language.
void add_logic(const Line& line, model::Routine& routine, ladder::Diagnostics& diagnostics) {
    if (routine.rungs().empty() && line.kind == Kind::text) {
        routine.body = model::TextBody{};
    }
    auto* text = std::get_if<model::TextBody>(&routine.body);
    if ((text != nullptr) != (line.kind == Kind::text)) {
        diagnostics.add(Severity::error, ladder::DiagnosticCode::script,
                        position_of(line, line.subject),
                        "one routine cannot hold both rungs and text",
                        "start another with 'routine NAME', and call it with JSR");
        return;
    }
    std::vector<model::Rung>& rungs =
        text != nullptr ? text->lines : std::get<model::LadderBody>(routine.body).rungs;
    rungs.push_back({.text = std::string(line.of(line.subject)),
                     .number = static_cast<std::uint32_t>(rungs.size()),
                     .position = position_of(line, line.subject)});
}

// Adds the script's tags and logic to the project. The logic forms a program of its own, which runs
// last in the continuous task.
void add_script_parts(const Plan& plan, std::size_t first_own, model::Project& project,
                      ladder::Diagnostics& diagnostics) {
    model::Program program{
        .name = "Script", .main_routine = "Main", .routines = {{.name = "Main"}}};
    while (std::ranges::any_of(project.programs, [&](const model::Program& each) {
        return ladder::same_name(each.name, program.name);
    })) {
        program.name += '_';
    }
    std::size_t routine = 0;
    for (std::size_t i = 0; i < plan.lines.size(); ++i) {
        const Line& line = plan.lines[i];
        routine = i == first_own ? 0 : routine;
        if (line.kind == Kind::tag) {
            project.tags.push_back(tag_of(line));
        } else if (line.kind == Kind::routine) {
            const std::string name(line.of(line.subject));
            const auto found =
                std::ranges::find_if(program.routines, [&](const model::Routine& each) {
                    return ladder::same_name(each.name, name);
                });
            routine = static_cast<std::size_t>(found - program.routines.begin());
            if (found == program.routines.end()) {
                program.routines.push_back(
                    {.name = name, .position = position_of(line, line.subject)});
            }
        } else if (line.kind == Kind::rung || line.kind == Kind::text) {
            add_logic(line, program.routines[routine], diagnostics);
        }
    }
    if (!program.routines.front().rungs().empty() || program.routines.size() > 1) {
        project.appended_programs.push_back(program.name);
        project.programs.push_back(std::move(program));
    }
}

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

} // namespace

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
                    plan.actions.push_back(bind_action(line, session));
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

// Compiles the project with the plan's tags and logic added, or returns the cached result.
ladder::Compiled Planner::build(const Plan& plan, const std::string& project, std::size_t first_own,
                                const ladder::ErrorPolicy& policy) {
    std::string key = (policy.contains_errors ? "lenient " : "strict ") + project;
    for (const Line& line : plan.lines) {
        if (line.kind >= Kind::tag && line.kind <= Kind::text) {
            key += fmt::format("\n{}:{}", plan.file, line.number);
        }
    }
    if (const auto known = compiled_.find(key); known != compiled_.end()) {
        return known->second;
    }
    const auto [entry, is_new] = sources_.try_emplace(project);
    if (is_new && !project.empty()) {
        entry->second.project = ladder::l5x::read_path(project, entry->second.diagnostics);
    }
    Source source = keeps_projects ? Source(entry->second) : std::move(entry->second);
    source.project.files = {project.empty() ? plan.file : project, plan.file};
    add_script_parts(plan, first_own, source.project, source.diagnostics);
    return compiled_[key] =
               ladder::compile(std::move(source.project), std::move(source.diagnostics), policy);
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
    const ladder::Compiled compiled = build(plan, project, first_own, {skips, defaults.running});
    for (const ladder::Diagnostic& each : compiled.diagnostics.all()) {
        const bool blocks =
            each.severity == Severity::error || (each.severity == Severity::unsupported && !skips);
        const bool unread = each.code == ladder::DiagnosticCode::file && project_line != nullptr;
        (blocks ? plan.errors : plan.notes)
            .push_back(
                unread ? locate({project_line->subject, ladder::DiagnosticCode::file, each.message},
                                file, project_line->text, project_line->number)
                       : each);
    }
    plan.has_project = !project.empty();
    if (plan.errors.empty()) {
        plan.executable = compiled.executable;
        bind_actions(plan);
    }
    return plan;
}

bool is_under_test(const Plan& plan, const ladder::RoutineInfo& routine) {
    return !plan.has_project ||
           std::ranges::count(plan.executable->project.appended_programs, routine.scope->name) == 0;
}

} // namespace rungtime::tools
