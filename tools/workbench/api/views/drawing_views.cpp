// The JSON for one rung's drawing: its marks, what can be clicked, and its structure for the
// editor.
#include "tools/workbench/api/views/views.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/languages/rungs/parser.hpp"
#include "ladder/source/text.hpp"

#include <algorithm>
#include <array>

namespace rungtime::tools::api {
namespace {

// An instruction is its name and operands, and a branch its legs.
Json series_json(const ladder::Series& series, std::string_view text) {
    Json elements = Json::array();
    for (const ladder::RungElement& element : series) {
        Json parts = Json::array();
        for (const ladder::Series& leg : element.legs) {
            parts.push_back(series_json(leg, text));
        }
        for (const ladder::Span operand : element.call.operands) {
            parts.push_back(operand.of(text));
        }
        elements.push_back(element.legs.empty()
                               ? Json{{"name", element.call.name.of(text)}, {"operands", parts}}
                               : Json{{"legs", parts}});
    }
    return elements;
}

// Null for Structured Text, and for a rung that does not parse.
Json structure_json(const ladder::RoutineInfo& routine, const std::string& text) {
    try {
        return routine.is_ladder() ? series_json(ladder::parse_rung(text), text) : Json();
    } catch (const ladder::SourceError&) {
        return {};
    }
}

Json operand_json(const ladder::Executable& executable, const ladder::Scope& scope,
                  const ladder::Instance* instance, const Area& area, const OperandArea& operand) {
    constexpr auto kinds = std::to_array<std::string_view>(
        {"tag", "preset", "literal", "expression", "word", "blank"});
    Json tags = Json::array();
    for (const std::string& tag : operand.tags) {
        const ladder::OperandDescription description =
            ladder::describe_operand(executable, scope, tag);
        tags.push_back({{"text", tag},
                        {"name", ladder::with_full_names(scope, instance, tag)},
                        {"description", description.text},
                        {"alias_for", description.alias_for}});
    }
    return {{"box", {area.x + operand.x, area.y + operand.y, operand.width, operand.height}},
            {"kind", kinds.at(static_cast<std::size_t>(operand.kind))},
            {"index", operand.index},
            {"text", operand.text},
            {"tags", tags},
            {"opens", operand.opens}};
}

} // namespace

// Marks to the left of the rail are dropped. They are the rung's number, which the page writes
// itself since an edit may have changed it.
Json drawing_of(const ladder::Executable& executable, std::uint32_t rung, int width,
                const Live& live, const ladder::Instance* instance) {
    constexpr int widest = 400;
    constexpr int left_rail = 5;
    const ladder::model::Rung& source = *executable.rungs[rung].source;
    const ladder::RoutineInfo& routine = executable.routines[executable.rungs[rung].routine];
    Drawing drawing{.width = std::clamp(width, min_drawing_width, widest)};
    draw_rung(drawing, executable, rung, live);
    Json marks = Json::array();
    for (const Mark& mark : drawing.marks) {
        if (mark.x >= left_rail) {
            marks.push_back({static_cast<int>(mark.kind), mark.x, mark.y, mark.width, mark.height,
                             mark.powered, mark.current, ladder::printable(mark.text)});
        }
    }
    Json areas = Json::array();
    for (const Area& area : drawing.areas) {
        Json operands = Json::array();
        for (const OperandArea& operand : area.operands) {
            operands.push_back(operand_json(executable, *routine.scope, instance, area, operand));
        }
        areas.push_back({{"box", {area.x, area.y, area.width, area.height}},
                         {"begin", area.call.begin},
                         {"call", area.call.of(source.text)},
                         {"operand", area.operand.of(source.text)},
                         {"path", area.path},
                         {"operands", operands}});
    }
    Json gaps = Json::array();
    Json branches = Json::array();
    for (const Handle& handle : drawing.handles) {
        (handle.kind == Handle::Kind::gap ? gaps : branches)
            .push_back({{"box", {handle.x, handle.y, handle.width, handle.height}},
                        {"path", handle.path}});
    }
    return {{"height", drawing.height}, {"marks", marks},
            {"areas", areas},           {"gaps", gaps},
            {"branches", branches},     {"series", structure_json(routine, source.text)},
            {"text", source.text},      {"comment", source.comment}};
}

} // namespace rungtime::tools::api
