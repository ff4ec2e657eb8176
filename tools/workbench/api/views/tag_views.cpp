// The JSON for the tag list.
#include "tools/workbench/api/views/views.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/compile/snippet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rungtime::tools::api {
namespace {

using ladder::Executable;

constexpr std::size_t most_rows = 100;

// Names are looked for in `scope` first. Throws ladder::SourceError if there is no such tag.
ladder::Shape shape_named(const Executable& executable, const ladder::Scope& scope,
                          const std::string& name) {
    return ladder::compile_snippet(
               executable,
               ladder::parse_expression(name, ladder::whole(name), ladder::Dialect::script), &scope)
        .shape;
}

bool has_bits(const ladder::Shape& shape) {
    return ladder::is_integer(shape.scalar()) && shape.scalar() != ladder::Scalar::boolean;
}

// A row of the tag table. "opens" says that it has members or elements to show, and "bits" that it
// has bits.
Json row_of(const Executable& executable, const ladder::Scope& scope, const std::string& name) {
    const ladder::OperandDescription description =
        ladder::describe_operand(executable, scope, name);
    Json row = {{"name", name},
                {"type", "?"},
                {"comment", description.text},
                {"alias_for", description.alias_for},
                {"radix", description.radix}};
    try {
        const ladder::Shape shape = shape_named(executable, scope, name);
        row["type"] = shape.name();
        row["opens"] = shape.scalar() == ladder::Scalar::none && !shape.is_string();
        row["bits"] = has_bits(shape);
    } catch (const ladder::SourceError&) {
        row["opens"] = false;
    }
    return row;
}

// The rows for a structure's members, an integer's bits, or an array's elements from number `skip`
// on.
Json parts_of(const Executable& executable, const ladder::Scope& scope, const std::string& parent,
              std::size_t skip) {
    const ladder::Shape shape = shape_named(executable, scope, parent);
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
    for (std::uint32_t bit = 0; has_bits(shape) && bit < shape.type->bits; ++bit) {
        names.push_back(fmt::format("{}.{}", parent, bit));
    }
    Json rows = Json::array();
    std::ranges::transform(names, std::back_inserter(rows), [&](const std::string& name) {
        return row_of(executable, scope, name);
    });
    return {{"rows", rows}, {"total", shape.is_array() ? shape.count() : names.size()}};
}

// Collects one page of the tags, and the parts of tags, that match a search.
class TagSearch {
  public:
    // Rows have the names that logic in `viewpoint` uses.
    TagSearch(const Executable& executable, const ladder::Scope& viewpoint, const Json& request)
        : executable_(executable), viewpoint_(viewpoint),
          skip_(request.value("skip", std::size_t{})),
          wanted_(ladder::upper(ladder::on_one_line(request.value("search", "")))),
          names_only_(request.value("names_only", false)) {}

    void add_matches(const ladder::Scope& scope) {
        for (const ladder::Tag& tag : scope.tags) {
            // The MBTU buffers are listed only if there is a message to use them.
            if (tag.source == nullptr ||
                (tag.source->position.line == 0 && executable_.messages.empty())) {
                continue;
            }
            const bool found =
                matches(tag.name) || (!names_only_ && matches(tag.source->description));
            if (found && counts_on_this_page()) {
                rows_.push_back(row_of_tag(tag));
            }
            for (const ladder::model::OperandComment& comment : tag.source->comments) {
                if (!found && !names_only_ && matches(comment.text) && counts_on_this_page()) {
                    rows_.push_back(row_of(executable_, viewpoint_, name_of(tag) + comment.part));
                }
            }
        }
    }

    [[nodiscard]] Json page() const { return {{"rows", rows_}, {"total", total_}}; }

  private:
    [[nodiscard]] bool matches(std::string_view text) const {
        return ladder::upper(ladder::on_one_line(text)).find(wanted_) != std::string::npos;
    }

    [[nodiscard]] std::string name_of(const ladder::Tag& tag) const {
        return tag.scope == &viewpoint_ ? tag.name : tag.full_name();
    }

    // Counts a match, and says whether it belongs on the page.
    bool counts_on_this_page() { return ++total_ > skip_ && rows_.size() < most_rows; }

    [[nodiscard]] Json row_of_tag(const ladder::Tag& tag) const {
        Json row = row_of(executable_, viewpoint_, name_of(tag));
        row.update(
            {{"short", tag.name},
             {"program", tag.scope->kind == ladder::Scope::Kind::program ? tag.scope->name : ""},
             {"description", tag.source->description},
             {"declared", tag.source->type},
             {"declared_alias", tag.alias_for},
             {"constant", tag.source->constant},
             {"dimensions", tag.source->dimensions},
             {"editable", tag.source->position.line != 0 &&
                              (tag.alias_for.empty() || tag.name.find(':') == std::string::npos)}});
        return row;
    }

    const Executable& executable_;
    const ladder::Scope& viewpoint_;
    std::size_t skip_;
    std::string wanted_;
    bool names_only_;
    Json rows_ = Json::array();
    std::size_t total_ = 0;
};

} // namespace

Json tag_rows(const Executable& executable, const Json& request) {
    const bool is_for_routine = request.contains("routine");
    const ladder::Scope& scope =
        is_for_routine
            ? *executable.routines[routine_named(executable, request.at("routine"))].scope
            : executable.symbols.controller;
    if (const std::string parent = request.value("parent", ""); !parent.empty()) {
        return parts_of(executable, scope, parent, request.value("skip", std::size_t{}));
    }
    TagSearch search(executable, scope, request);
    search.add_matches(scope);
    if (scope.kind == ladder::Scope::Kind::program) {
        search.add_matches(executable.symbols.controller);
    }
    for (const ladder::Scope& program : executable.symbols.programs) {
        if (!is_for_routine) {
            search.add_matches(program);
        }
    }
    return search.page();
}

} // namespace rungtime::tools::api
