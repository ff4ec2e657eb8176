// Answers the `find` route from the draft, so that edits are found before they are applied.
#include "tools/workbench/api/search_routes.hpp"

#include "tools/workbench/api/views/views.hpp"
#include "tools/workbench/search/found_json.hpp"
#include "tools/workbench/search/report.hpp"

#include <algorithm>

namespace rungtime::tools::api {
namespace {

// The first `limit` of the results, as `convert` gives each.
template <typename Result>
Json first_results(const std::vector<Result>& results, const Json& request, const auto& convert) {
    const std::size_t count = std::min(results.size(), request.value("limit", results.size()));
    Json rows = Json::array();
    for (std::size_t i = 0; i < count; ++i) {
        rows.push_back(convert(results[i]));
    }
    return rows;
}

// The instruction before its operand, the operand, and the rest.
Json split_at_operand(const FoundUse& use) {
    const std::string& source = use.source;
    const std::size_t at = std::min(use.operand_at, source.size());
    if (source.compare(at, use.operand.size(), use.operand) != 0) {
        return Json::array({source, "", ""});
    }
    return Json::array({source.substr(0, at), use.operand, source.substr(at + use.operand.size())});
}

Json uses_answer(const ladder::Executable& executable, const Json& request) {
    NameContext context{.instance = request.value("instance", "")};
    if (const std::string routine = request.value("routine", ""); !routine.empty()) {
        context.scope = executable.routines[routine_named(executable, routine)].scope;
    }
    const FoundUses found = find_uses(ladder::CrossReference(executable),
                                      request.at("name").get<std::string>(), context);
    Json things = Json::array();
    for (const FoundThing& thing : found.things) {
        const auto convert = [&](const FoundUse& use) {
            Json row = json_of(use, thing);
            row["text"] = split_at_operand(use);
            row["remarks"] = remarks_on(use);
            return row;
        };
        things.push_back({{"name", thing.name},
                          {"kind", thing.kind},
                          {"description", thing.description},
                          {"alias_for", thing.alias_for},
                          {"uses", first_results(thing.uses, request, convert)},
                          {"total", thing.uses.size()},
                          {"writers", std::ranges::count_if(thing.uses, &FoundUse::writes)},
                          {"notes", thing.notes}});
    }
    return {{"things", things}, {"problem", found.problem}};
}

Json matches_answer(const ladder::Executable& executable, const Json& request) {
    const FoundText found = find_text(executable, request.at("text").get<std::string>(), true);
    const auto convert = [](const TextMatch& match) {
        const Excerpt excerpt = excerpt_of(match);
        Json row = json_of(match);
        row["text"] = Json::array({excerpt.before, excerpt.match, excerpt.after});
        return row;
    };
    return {{"matches", first_results(found.matches, request, convert)},
            {"total", found.matches.size()},
            {"notes", found.notes},
            {"problem", found.problem}};
}

} // namespace

Json find_route(Draft& draft, const Json& request) {
    const ladder::Executable& executable = *draft.compiled().executable;
    return request.contains("text") ? matches_answer(executable, request)
                                    : uses_answer(executable, request);
}

} // namespace rungtime::tools::api
