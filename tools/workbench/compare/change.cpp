// The words in which every report names a change.
#include "tools/workbench/compare/change.hpp"

#include <fmt/format.h>

#include <array>

namespace rungtime::tools::compare {

bool Change::keeps_logic() const {
    return is_logic() && before && after && before->marks.empty() && after->marks.empty();
}

std::string_view to_string(Change::Kind kind) {
    constexpr auto words =
        std::to_array<std::string_view>({"added", "removed", "moved", "changed"});
    return words.at(static_cast<std::size_t>(kind));
}

std::string_view to_string(Subject subject) {
    constexpr auto words = std::to_array<std::string_view>(
        {"controller", "task", "module", "data type", "Add-On Instruction", "parameter",
         "local tag", "program", "tag", "connection", "routine", "rung", "statement", "comment"});
    return words.at(static_cast<std::size_t>(subject));
}

std::string describe(const Change& change) {
    if (!change.is_logic()) {
        return fmt::format("{}{}{} {}", to_string(change.subject), change.name.empty() ? "" : " ",
                           change.name, to_string(change.kind));
    }
    const bool is_rung = change.subject == Subject::rung;
    const std::string_view unit = is_rung ? "rung" : "line";
    const Excerpt& first = change.before ? *change.before : *change.after;
    std::string text = fmt::format("{}: {}{} {} {}", first.routine,
                                   is_rung ? "" : fmt::format("{} in ", to_string(change.subject)),
                                   unit, first.number, to_string(change.kind));
    if (change.kind == Change::Kind::moved) {
        const std::string& routine = change.after->routine;
        text += fmt::format(" to {}{} {}", change.name == routine ? "" : routine + ", ", unit,
                            change.after->number);
    } else if (change.after && change.after->number != first.number) {
        text += fmt::format(", now {} {}", unit, change.after->number);
    }
    return text;
}

std::vector<Run> runs_of(const Excerpt& excerpt) {
    const std::string_view text = excerpt.text;
    std::vector<Run> runs;
    std::uint32_t at = 0;
    for (const ladder::Span mark : excerpt.marks) {
        runs.push_back({text.substr(at, mark.begin - at), false});
        runs.push_back({mark.of(text), true});
        at = mark.end;
    }
    runs.push_back({text.substr(at), false});
    return runs;
}

} // namespace rungtime::tools::compare
