// The JSON for the parts of the page that depend only on the project: its tree, instructions
// and problems.
#include "tools/workbench/api/views/views.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/api/base64.hpp"
#include "tools/workbench/api/edits/properties.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

namespace rungtime::tools::api {
namespace {

using ladder::Executable;
using ladder::Role;

constexpr std::size_t most_problems = 200;
constexpr std::size_t most_controls = 48;

// A program or Add-On Instruction with its routines, of which the one named `main` comes first.
Json routines_of(const Executable& executable, const ladder::Scope& scope, std::string_view main) {
    Json routines = Json::array();
    for (const ladder::RoutineInfo& routine : executable.routines) {
        if (routine.scope == &scope) {
            const ladder::model::Routine& source = *routine.source;
            const Json entry = {
                {"id", routine.name},
                {"name", source.name},
                {"description", source.description},
                {"rungs", source.rungs().size()},
                {"first", source.rungs().empty() ? 0 : source.rungs().front().number},
                {"language",
                 routine.is_ladder() ? "ladder" : (routine.is_text() ? "text" : "other")}};
            routines.insert(
                ladder::same_name(source.name, main) ? routines.begin() : routines.end(), entry);
        }
    }
    return {{"name", scope.name}, {"routines", routines}};
}

// The project's tree: a group for each task, then unscheduled programs, then Add-On Instructions.
Json tree_of(const Executable& executable) {
    const ladder::model::Project& project = executable.project;
    std::vector<bool> scheduled(project.programs.size());
    Json groups = Json::array();
    const auto add = [&](const std::string& name, const std::string& note, const Json& programs) {
        if (!programs.empty()) {
            groups.push_back({{"name", name}, {"note", note}, {"programs", programs}});
        }
    };
    const auto program = [&](std::size_t i) {
        scheduled[i] = true;
        return routines_of(executable, executable.symbols.programs[i],
                           project.programs[i].main_routine);
    };
    for (const ladder::TaskInfo& task : executable.tasks) {
        Json programs = Json::array();
        std::ranges::transform(task.programs, std::back_inserter(programs), program);
        const std::array<std::string, 3> notes = {"continuous",
                                                  format_duration(task.settings.period), "event"};
        add(task.settings.name, notes[static_cast<std::size_t>(task.settings.kind)], programs);
    }
    Json others = Json::array();
    for (std::size_t i = 0; i < scheduled.size(); ++i) {
        if (!scheduled[i]) {
            others.push_back(program(i));
        }
    }
    add("In no task", "", others);
    Json add_ons = Json::array();
    for (const ladder::Scope& scope : executable.symbols.add_ons) {
        add_ons.push_back(routines_of(executable, scope, "Logic"));
    }
    add("Add-On Instructions", "", add_ons);
    return groups;
}

// A description that starts with [button], [lamp red] or the like puts its tag on the panel.
Json controls_of(const Executable& executable) {
    Json controls = Json::array();
    for (const ladder::Tag& tag : executable.symbols.controller.tags) {
        const std::string_view text =
            tag.source == nullptr ? "" : std::string_view(tag.source->description);
        if (text.starts_with('[') && text.find(']') != std::string_view::npos &&
            controls.size() < most_controls) {
            controls.push_back({{"tag", tag.name}, {"description", text}});
        }
    }
    return controls;
}

// The text of lesson.md in the project's folder, or why it cannot be read. Empty if there is none,
// or if it is a link.
std::string lesson_beside(const Source& source) {
    constexpr std::size_t longest_lesson = std::size_t{1} << 20U;
    try {
        return ladder::decode_text(read_beside(source, "lesson.md", longest_lesson).value_or(""));
    } catch (const ladder::FileError& error) {
        return error.what();
    }
}

std::string digest_of(const Draft& draft) {
    std::size_t digest = std::hash<std::string>{}(draft.bytes());
    for (const auto& [name, bytes] : draft.scripts()) {
        digest = (31 * digest) + std::hash<std::string>{}(name + bytes);
    }
    return std::to_string(digest);
}

// The words that an operand may be, if it is a choice.
std::vector<std::string> choices_of(const ladder::Parameter& parameter) {
    std::vector<std::string> words;
    const std::string_view all = parameter.role == Role::choice ? parameter.detail : "";
    for (std::size_t at = 0; at < all.size(); at += words.back().size() + 1) {
        words.emplace_back(all.substr(at, all.find(' ', at) - at));
    }
    return words;
}

// The type that a new tag in this place most likely needs. Empty where no tag goes.
std::string likely_type(const ladder::Parameter& parameter) {
    switch (parameter.role) {
    case Role::bit:
    case Role::coil:
    case Role::storage: return "BOOL";
    case Role::structure:
        return std::string(parameter.detail.substr(0, parameter.detail.find(' ')));
    case Role::text:
    case Role::text_result: return "STRING";
    case Role::preset:
    case Role::choice:
    case Role::name:
    case Role::display: return "";
    default: return "DINT";
    }
}

} // namespace

std::uint32_t routine_named(const Executable& executable, const std::string& name) {
    const auto found = std::ranges::find(executable.routines, name, &ladder::RoutineInfo::name);
    if (found == executable.routines.end()) {
        throw std::runtime_error(fmt::format("there is no routine {}", name));
    }
    return static_cast<std::uint32_t>(found - executable.routines.begin());
}

Json first_changed_place(const Executable& before, const Executable& after,
                         const std::string& first_choice) {
    Json place = Json::object();
    for (const ladder::RoutineInfo& routine : after.routines) {
        const auto old =
            std::ranges::find(before.routines, routine.name, &ladder::RoutineInfo::name);
        const auto rungs = routine.source->rungs();
        const auto old_rungs = old == before.routines.end() ? rungs.first(0) : old->source->rungs();
        const auto [at, old_at] =
            std::ranges::mismatch(rungs, old_rungs, [](const auto& a, const auto& b) {
                return a.text == b.text && a.comment == b.comment;
            });
        const bool differs =
            old == before.routines.end() || at != rungs.end() || old_at != old_rungs.end();
        if (differs && (place.empty() || routine.name == first_choice)) {
            place = {{"routine", routine.name}};
            if (!rungs.empty()) {
                place["rung"] = at == rungs.end() ? rungs.back().number : at->number;
            }
        }
    }
    return place;
}

Json problem_of(const ladder::Diagnostic& diagnostic) {
    return {{"severity", to_string(diagnostic.severity)},
            {"code", to_string(diagnostic.code)},
            {"message", diagnostic.message},
            {"hint", diagnostic.hint},
            {"routine", diagnostic.routine},
            {"rung", diagnostic.rung ? Json(*diagnostic.rung) : Json()},
            {"before", diagnostic.excerpt.substr(0, diagnostic.caret.begin)},
            {"culprit", diagnostic.caret.of(diagnostic.excerpt)}};
}

Json outline(Draft& draft) {
    const ladder::Compiled& compiled = draft.compiled();
    std::vector<ladder::Diagnostic> worst_first = compiled.diagnostics.all();
    std::ranges::stable_sort(worst_first, {}, &ladder::Diagnostic::severity);
    worst_first.resize(std::min(worst_first.size(), most_problems));
    Json problems = Json::array();
    std::ranges::transform(worst_first, std::back_inserter(problems), problem_of);
    return {{"revision", draft.revision()},
            {"name", compiled.executable->project.name},
            {"file", std::filesystem::path(draft.source().setup.project).filename()},
            {"built_in", draft.source().built_in},
            {"in_memory", draft.source().files != nullptr},
            {"left_out", compiled.diagnostics.count(ladder::Severity::unsupported)},
            {"applied", draft.is_applied()},
            {"saved", draft.is_saved()},
            {"displaced", draft.is_displaced()},
            {"digest", digest_of(draft)},
            {"can_undo", draft.can_undo()},
            {"can_redo", draft.can_redo()},
            {"tree", tree_of(*compiled.executable)},
            {"organizer", organizer(draft)},
            {"controls", controls_of(*compiled.executable)},
            {"instructions", instructions(*compiled.executable)},
            {"lesson", lesson_beside(draft.source())},
            {"problems", problems}};
}

Json picture(const Source& source, const std::string& path) {
    constexpr std::size_t largest_picture = std::size_t{8} << 20U;
    const std::map<std::string, std::string> types = {{".GIF", "gif"},     {".JPEG", "jpeg"},
                                                      {".JPG", "jpeg"},    {".PNG", "png"},
                                                      {".SVG", "svg+xml"}, {".WEBP", "webp"}};
    const auto type = types.find(ladder::upper(std::filesystem::path(path).extension().string()));
    if (type == types.end()) {
        throw std::runtime_error(fmt::format("{} is not a PNG, JPEG, GIF, WebP or SVG file", path));
    }
    const std::optional<std::string> bytes = read_beside(source, path, largest_picture);
    if (!bytes) {
        throw std::runtime_error(fmt::format("{} is not in the lesson's folder", path));
    }
    return {{"url", fmt::format("data:image/{};base64,{}", type->second, to_base64(*bytes))}};
}

Json instructions(const Executable& executable) {
    Json all = Json::array();
    for (const ladder::Instruction& row : ladder::instruction_table()) {
        Json operands = Json::array();
        for (const ladder::Parameter& parameter : row.parameters) {
            const bool calls = row.form == ladder::Form::jsr || row.form == ladder::Form::for_;
            operands.push_back({{"name", parameter.name},
                                {"type", likely_type(parameter)},
                                {"choices", choices_of(parameter)},
                                {"routine", calls && operands.empty()}});
        }
        all.push_back({{"name", row.mnemonic},
                       {"family", row.family},
                       {"help", row.help},
                       {"operands", operands}});
    }
    for (const ladder::model::AddOn& add_on : executable.project.add_ons) {
        const auto operand = [](std::string_view name, std::string_view type) {
            return Json{
                {"name", name}, {"type", type}, {"choices", Json::array()}, {"routine", false}};
        };
        Json operands = Json::array({operand("Instance", add_on.name)});
        for (const ladder::model::Tag& tag : add_on.tags) {
            if (tag.is_listed()) {
                operands.push_back(operand(tag.name, tag.type));
            }
        }
        all.push_back({{"name", add_on.name},
                       {"family", "Add-On Instructions"},
                       {"help", ""},
                       {"operands", operands}});
    }
    return all;
}

} // namespace rungtime::tools::api
