// The reports for a terminal and for other programs.
#include "tools/workbench/compare/reports.hpp"

#include "ladder/source/text.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace rungtime::tools::compare {
namespace {

using Json = nlohmann::ordered_json;
using ladder::printable;

// `sign` is '-', '+' or a blank. In colour, what differs has its colours swapped.
std::string excerpt_line(char sign, const Excerpt& excerpt, bool colour) {
    if (excerpt.text.empty()) {
        return {};
    }
    if (!colour || sign == ' ') {
        return fmt::format("  {} {}\n", sign, printable(excerpt.text));
    }
    std::string line = fmt::format("  \x1b[{}m{} ", sign == '-' ? 31 : 32, sign);
    for (const Run& run : runs_of(excerpt)) {
        line += run.is_marked ? fmt::format("\x1b[7m{}\x1b[27m", printable(run.text))
                              : printable(run.text);
    }
    return line + "\x1b[0m\n";
}

std::string detail_line(const Detail& detail) {
    if (detail.before && detail.after) {
        return "    " +
               printable(fmt::format("{}: {} -> {}", detail.name, *detail.before, *detail.after)) +
               "\n";
    }
    const std::string value = detail.before.value_or(detail.after.value_or(""));
    return printable(fmt::format("  {} {}{}{}", detail.before ? '-' : '+', detail.name,
                                 value.empty() ? "" : ": ", value)) +
           "\n";
}

Json json_or_null(const std::optional<std::string>& text) { return text ? Json(*text) : Json(); }

Json excerpt_json(const Change& change, const std::optional<Excerpt>& excerpt) {
    if (!excerpt) {
        return nullptr;
    }
    Json result = {{"line", excerpt->line}, {"text", excerpt->text}};
    if (change.is_logic()) {
        result["routine"] = excerpt->routine;
        result["rung"] = excerpt->number;
    }
    return result;
}

} // namespace

std::string describe_count(std::size_t changes) {
    return changes == 0 ? "No differences in logic or declarations"
                        : fmt::format("{} difference{}", changes, changes == 1 ? "" : "s");
}

std::string text_report(const std::vector<Change>& changes, bool colour) {
    std::string text;
    for (const Change& change : changes) {
        const std::string heading = printable(describe(change));
        text += colour ? fmt::format("\x1b[1m{}\x1b[0m\n", heading) : heading + "\n";
        if (change.keeps_logic()) {
            text += excerpt_line(' ', *change.after, colour);
        } else if (change.is_logic() || change.kind != Change::Kind::changed) {
            text += change.before ? excerpt_line('-', *change.before, colour) : "";
            text += change.after ? excerpt_line('+', *change.after, colour) : "";
        }
        for (const Detail& detail : change.details) {
            text += detail_line(detail);
        }
    }
    return changes.empty() ? "" : text + describe_count(changes.size()) + "\n";
}

std::string json_report(const std::vector<Change>& changes) {
    Json list = Json::array();
    for (const Change& change : changes) {
        Json details = Json::array();
        for (const Detail& detail : change.details) {
            details.push_back({{"name", detail.name},
                               {"old", json_or_null(detail.before)},
                               {"new", json_or_null(detail.after)}});
        }
        list.push_back({{"change", to_string(change.kind)},
                        {"kind", to_string(change.subject)},
                        {"name", change.name},
                        {"old", excerpt_json(change, change.before)},
                        {"new", excerpt_json(change, change.after)},
                        {"details", std::move(details)}});
    }
    return list.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

} // namespace rungtime::tools::compare
