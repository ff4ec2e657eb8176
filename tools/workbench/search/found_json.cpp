// A field that does not apply is null, so that every element of an array has the same fields.
#include "tools/workbench/search/found_json.hpp"

#include "tools/workbench/search/report.hpp"

#include <nlohmann/json.hpp>

namespace rungtime::tools {
namespace {

nlohmann::json text_or_null(const std::string& text) {
    return text.empty() ? nlohmann::json() : nlohmann::json(text);
}

nlohmann::json fields_of(const LogicPlace& place) {
    return {{"routine", text_or_null(place.routine)},
            {"rung", place.rung ? nlohmann::json(*place.rung) : nlohmann::json()},
            {"line", place.is_line}};
}

std::string array_on_lines(const std::vector<nlohmann::json>& elements) {
    std::string text;
    for (const nlohmann::json& each : elements) {
        text.append(text.empty() ? "\n" : ",\n")
            .append(each.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace));
    }
    return "[" + text + (text.empty() ? "]\n" : "\n]\n");
}

} // namespace

nlohmann::json json_of(const FoundUse& use, const FoundThing& thing) {
    nlohmann::json fields = fields_of(use.place);
    fields.update({{"instruction", use.instruction},
                   {"operand", use.operand},
                   {"access", name_of(use.access)},
                   {"of", thing.name},
                   {"text", use.source},
                   {"instance", text_or_null(use.place.instance)},
                   {"certain", !use.is_possible},
                   {"runs", use.runs}});
    return fields;
}

nlohmann::json json_of(const TextMatch& match) {
    nlohmann::json fields = fields_of(match.place);
    fields.update({{"instruction", nullptr},
                   {"operand", text_or_null(match.kind == "tag" ? match.name : "")},
                   {"access", nullptr},
                   {"kind", match.kind},
                   {"name", text_or_null(match.name)},
                   {"text", match.text}});
    return fields;
}

std::string to_json_text(const FoundUses& found) {
    std::vector<nlohmann::json> uses;
    for (const FoundThing& thing : found.things) {
        for (const FoundUse& use : thing.uses) {
            uses.push_back(json_of(use, thing));
        }
    }
    return array_on_lines(uses);
}

std::string to_json_text(const FoundText& found) {
    std::vector<nlohmann::json> matches;
    matches.reserve(found.matches.size());
    for (const TextMatch& match : found.matches) {
        matches.push_back(json_of(match));
    }
    return array_on_lines(matches);
}

} // namespace rungtime::tools
