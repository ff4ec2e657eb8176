// Formats places and quotations.
#include "tools/workbench/search/logic_place.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>

namespace rungtime::tools {

std::string LogicPlace::text() const {
    if (!rung) {
        return routine;
    }
    return fmt::format("{}, {} {}{}{}", routine, is_line ? "line" : "rung", *rung,
                       instance.empty() ? "" : " of ", instance);
}

LogicPlace place_of_rung(const ladder::Executable& executable, std::uint32_t rung) {
    const ladder::RoutineInfo& routine = executable.routines[executable.rungs[rung].routine];
    return {routine.name, executable.rungs[rung].source->number, routine.is_text()};
}

std::string quote_logic(std::string_view source) {
    constexpr std::size_t most_characters = 300;
    std::string_view rest = source;
    for (std::size_t i = 0; i < most_characters && !rest.empty(); ++i) {
        ladder::take_character(rest);
    }
    return ladder::on_one_line(source.substr(0, source.size() - rest.size())) +
           (rest.empty() ? "" : "...");
}

} // namespace rungtime::tools
