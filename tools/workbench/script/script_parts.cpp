// Turns `tag` lines into tags, and sends each `rung` and `text` line to its routine.
#include "tools/workbench/script/script_parts.hpp"

#include "ladder/lowering/script_logic.hpp"
#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/script/units.hpp"

#include <fmt/format.h>

#include <algorithm>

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
    if (routine.rungs().empty()) {
        routine.body =
            line.kind == Kind::text ? model::Body(model::TextBody{}) : model::LadderBody{};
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

// The script's own logic lives in the program that `only` names. Without that line it forms a
// program of its own, which runs last in the continuous task.
class PartAdder {
  public:
    // Throws SourceError, about the line `only`.
    PartAdder(model::Project& project, ladder::Diagnostics& diagnostics, const Line* only)
        : project_(project), diagnostics_(diagnostics), has_own_program_(only == nullptr),
          home_(only == nullptr ? add_own_program(project) : run_only(*only, project)),
          main_(home_.routines.size()) {
        home_.routines.push_back(
            {.name = std::string(has_own_program_ ? main_name : ladder::appended_routine),
             .position = {.file = script_file}});
    }

    [[nodiscard]] const std::string& program_name() const { return home_.name; }

    void return_to_main() { current_ = nullptr; }

    // Throws SourceError.
    void add(const Line& line) {
        switch (line.kind) {
        case Kind::tag: add_tag(line); break;
        case Kind::only: return_to_main(); break;
        case Kind::routine: choose_routine(line); break;
        case Kind::stub:
            return_to_main();
            current_ = &make_stub(line, position_of(line, line.subject), project_, home_);
            break;
        case Kind::rung:
        case Kind::text:
            add_logic(line, current_ == nullptr ? home_.routines[main_] : *current_, diagnostics_);
            break;
        default: break;
        }
    }

    // Leaves out what the script did not use.
    void finish() {
        const bool has_main = !home_.routines[main_].rungs().empty();
        if (has_own_program_ && (has_main || home_.routines.size() > 1)) {
            project_.appended_programs.push_back(home_.name);
        } else if (has_own_program_) {
            project_.programs.pop_back();
        } else if (!has_main) {
            home_.routines.erase(home_.routines.begin() + static_cast<std::ptrdiff_t>(main_));
        }
    }

  private:
    static constexpr std::string_view main_name = "Main";

    static model::Program& add_own_program(model::Project& project) {
        std::string name = "Script";
        while (std::ranges::any_of(project.programs, [&](const model::Program& each) {
            return ladder::same_name(each.name, name);
        })) {
            name += '_';
        }
        return project.programs.emplace_back(model::Program{.name = name,
                                                            .main_routine = std::string(main_name),
                                                            .position = {.file = script_file}});
    }

    void add_tag(const Line& line) {
        const std::string_view name = line.of(line.subject);
        if (std::ranges::any_of(home_.tags, [&](const model::Tag& each) {
                return ladder::same_name(each.name, name);
            })) {
            throw SourceError(line.subject, ladder::DiagnosticCode::duplicate,
                              fmt::format("{} already has a tag named '{}'", home_.name, name),
                              "give it a value with 'set'");
        }
        project_.tags.push_back(tag_of(line));
    }

    // `routine Main` means the script's own main routine, even in a program that has a Main.
    void choose_routine(const Line& line) {
        const std::string name(line.of(line.subject));
        return_to_main();
        if (ladder::same_name(name, main_name)) {
            return;
        }
        model::Routine* found = ladder::find_named(home_.routines, name);
        if (found == nullptr) {
            current_ = &home_.routines.emplace_back(
                model::Routine{.name = name, .position = position_of(line, line.subject)});
        } else if (ladder::is_from_script(*found)) {
            current_ = found;
        } else {
            throw SourceError(line.subject, ladder::DiagnosticCode::duplicate,
                              fmt::format("{} already has a routine named '{}'", home_.name, name),
                              fmt::format("to replace its logic, write: stub {}", name));
        }
    }

    model::Project& project_;
    ladder::Diagnostics& diagnostics_;
    bool has_own_program_;
    model::Program& home_;
    std::size_t main_;                  // The index in `home_` of the script's main routine.
    model::Routine* current_ = nullptr; // Where logic goes. Null means the main routine.
};

} // namespace

bool has_list_value(const Line& line) { return line.of(line.value).starts_with('['); }

std::string add_script_parts(std::span<const Line> lines, std::size_t first_own,
                             model::Project& project, ladder::Diagnostics& diagnostics) {
    const auto attempt = [&](const Line* line, const auto& work) {
        try {
            work();
        } catch (const SourceError& error) {
            diagnostics.add(ladder::locate(error, line->text, {line->number, 1, script_file}));
        }
    };
    const Line* only = nullptr; // The last one counts, so a test can overrule the header.
    for (const Line& line : lines) {
        only = line.kind == Kind::only ? &line : only;
    }
    std::string chosen;
    attempt(only, [&] {
        PartAdder adder(project, diagnostics, only);
        for (std::size_t i = 0; i < lines.size(); ++i) {
            if (i == first_own) {
                adder.return_to_main();
            }
            attempt(&lines[i], [&] { adder.add(lines[i]); });
        }
        chosen = only == nullptr ? "" : adder.program_name();
        adder.finish();
    });
    return chosen;
}

} // namespace rungtime::tools
