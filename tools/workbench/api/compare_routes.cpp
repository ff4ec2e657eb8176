// Answers the `diff` route. tools/page/src/compare/compare.js gives the shape of the answer.
#include "tools/workbench/api/compare_routes.hpp"

#include "tools/workbench/api/base64.hpp"
#include "tools/workbench/compare/reports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools::api {
namespace {

constexpr std::size_t most_changes_shown = 200;
constexpr int widest_picture = 400;

compare::Version version_to_compare(std::string name, std::string bytes) {
    try {
        return {std::move(name), std::move(bytes)};
    } catch (const compare::LoadError& error) {
        throw std::runtime_error(
            fmt::format("{} does not load: {}", error.diagnostic->file, error.what()));
    }
}

Json side_of_change(const compare::Version& version, const compare::Change& change, bool is_new,
                    int width) {
    const std::optional<compare::Excerpt>& excerpt = is_new ? change.after : change.before;
    if (!excerpt || (!change.is_logic() && change.kind == compare::Change::Kind::changed)) {
        return nullptr;
    }
    Json side = {{"runs", Json::array()}};
    for (const compare::Run& run : compare::runs_of(*excerpt)) {
        side["runs"].push_back(
            Json::array({run.text, run.is_marked || !change.before || !change.after}));
    }
    if (change.is_logic()) {
        side["routine"] = excerpt->routine;
        side["rung"] = excerpt->number;
    }
    if (change.subject == compare::Subject::rung) {
        side["picture"] = compare::rung_picture(version, *excerpt, is_new, width);
    }
    return side;
}

Json details_of_change(const compare::Change& change) {
    Json details = Json::array();
    for (const compare::Detail& detail : change.details) {
        details.push_back({{"name", detail.name},
                           {"old", detail.before ? Json(*detail.before) : Json()},
                           {"new", detail.after ? Json(*detail.after) : Json()}});
    }
    return details;
}

} // namespace

Json diff_route(Draft& draft, const Json& request) {
    const std::string name =
        std::filesystem::path(draft.source().setup.project).filename().string();
    const compare::Version before =
        request.contains("bytes")
            ? version_to_compare(request.value("name", "the other file"),
                                 from_base64(request.at("bytes").get<std::string>()))
            : version_to_compare(name + ", as saved", draft.saved_bytes());
    const compare::Version after = version_to_compare(name + ", as it is here", draft.bytes());
    const compare::Differences found = compare::find_differences(
        before, after,
        {.comments = request.value("comments", false), .values = request.value("values", false)});
    if (request.value("html", false)) {
        return {{"html", compare::html_report(before, after, found)}};
    }
    const int width = std::min(request.value("width", 80), widest_picture);
    Json changes = Json::array();
    for (std::size_t i = 0; i < std::min(found.changes.size(), most_changes_shown); ++i) {
        const compare::Change& change = found.changes[i];
        changes.push_back({{"title", describe(change)},
                           {"old", side_of_change(before, change, false, width)},
                           {"new", side_of_change(after, change, true, width)},
                           {"details", details_of_change(change)}});
    }
    return {{"old", before.name()},
            {"new", after.name()},
            {"summary", compare::describe_count(found.changes.size())},
            {"total", found.changes.size()},
            {"comments_left_out", found.comments_left_out},
            {"changes", std::move(changes)}};
}

} // namespace rungtime::tools::api
