// The JSON for the tag list.
#include "tools/workbench/api/views.hpp"

#include "ladder/compile/snippet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rungtime::tools::api {
namespace {

using ladder::Executable;

constexpr std::size_t most_rows = 100;

// A row of the tag table. "opens" says that it has members or elements to show.
Json row_of(const Executable& executable, const std::string& name) {
    Json row = {{"name", name}, {"type", "?"}};
    try {
        const ladder::Snippet found =
            ladder::compile_snippet(executable, ladder::parse_expression(name, ladder::whole(name),
                                                                         ladder::Dialect::script));
        row["type"] = found.shape.name();
        row["opens"] = found.shape.scalar() == ladder::Scalar::none && !found.shape.is_string();
    } catch (const ladder::SourceError&) {
        row["opens"] = false;
    }
    return row;
}

// The rows for a structure's members, or for an array's elements from number `skip` on.
Json parts_of(const Executable& executable, const std::string& parent, std::size_t skip) {
    const ladder::Shape shape =
        ladder::compile_snippet(executable, ladder::parse_expression(parent, ladder::whole(parent),
                                                                     ladder::Dialect::script))
            .shape;
    std::vector<std::string> names;
    for (std::size_t i = skip; shape.is_array() && i < shape.count() && names.size() < most_rows;
         ++i) {
        std::vector<std::size_t> subscripts(shape.rank());
        for (std::size_t rest = i, n = subscripts.size(); n-- > 0; rest /= shape.dimensions[n]) {
            subscripts[n] = rest % shape.dimensions[n];
        }
        names.push_back(fmt::format("{}[{}]", parent, fmt::join(subscripts, ",")));
    }
    for (const ladder::Member& member : shape.type->members) {
        if (!shape.is_array() && !member.hidden) {
            names.push_back(parent + "." + member.name);
        }
    }
    Json rows = Json::array();
    std::ranges::transform(names, std::back_inserter(rows),
                           [&](const std::string& name) { return row_of(executable, name); });
    return {{"rows", rows}, {"total", shape.is_array() ? shape.count() : names.size()}};
}

} // namespace

Json tag_rows(const Executable& executable, const Json& request) {
    const std::size_t skip = request.value("skip", std::size_t{});
    if (const std::string parent = request.value("parent", ""); !parent.empty()) {
        return parts_of(executable, parent, skip);
    }
    const std::string wanted = ladder::upper(ladder::trim(request.value("search", "")));
    const bool names_only = request.value("names_only", false);
    Json rows = Json::array();
    std::size_t total = 0;
    const auto add = [&](const ladder::Scope& scope) {
        for (const ladder::Tag& tag : scope.tags) {
            const auto has = [&](std::string_view text) {
                return ladder::upper(text).find(wanted) != std::string::npos;
            };
            if (tag.source == nullptr ||
                (!has(tag.name) && (names_only || !has(tag.source->description))) ||
                (tag.source->position.line == 0 && executable.messages.empty()) ||
                ++total <= skip || rows.size() == most_rows) {
                continue;
            }
            rows.push_back(row_of(executable, tag.full_name()));
            rows.back().update(
                {{"short", tag.name},
                 {"program", scope.kind == ladder::Scope::Kind::program ? scope.name : ""},
                 {"description", tag.source->description},
                 {"declared", tag.source->type},
                 {"dimensions", tag.source->dimensions},
                 {"editable", tag.source->position.line != 0 && tag.alias_for.empty()}});
        }
    };
    add(executable.symbols.controller);
    std::ranges::for_each(executable.symbols.programs, add);
    return {{"rows", rows}, {"total", total}};
}

} // namespace rungtime::tools::api
