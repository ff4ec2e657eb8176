// Collects the uses in a tree of members for each tag or type, and writes the trees as types.
#include "ladder/lowering/tag_inference.hpp"

#include "ladder/limits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rungtime::ladder {
namespace {

// Room for an array whose subscripts are computed: more than a connection's 500 bytes can hold.
constexpr std::uint32_t open_length = 512;
constexpr std::uint32_t longest = 65536;

} // namespace

// What is only ever copied as a block may be of any length.
std::string TagInference::Node::dimensions_text() const {
    const bool open = copied && !used_alone && !settled && members.empty() && dimensions[0] == 0;
    return open ? std::to_string(open_length) : fmt::format("{}", fmt::join(dimensions, " "));
}

TagInference::Node& TagInference::child(std::list<Node>& nodes, std::string_view name) {
    if (Node* found = find_named(nodes, name)) {
        return *found;
    }
    return nodes.emplace_back(Node{.name = std::string(name)});
}

void TagInference::note_tag(std::string_view name, std::span<const Selector* const> path,
                            const Shape& wanted, Position position) {
    Node& tag = child(tags_, name);
    if (tag.position.line == 0) {
        tag.position = position;
    }
    note(tag, path, wanted);
}

void TagInference::note_type(std::string_view name, std::span<const Selector* const> path,
                             const Shape& wanted) {
    Node* type = find_type(types_, "", name);
    type = type != nullptr ? type : find_type(tags_, "Inferred:", name);
    note(type != nullptr ? *type : child(types_, name), path, wanted);
}

// The node whose type `write_type` gave that name. It may be a member of another.
TagInference::Node* TagInference::find_type(std::list<Node>& nodes, const std::string& prefix,
                                            std::string_view name) {
    for (Node& node : nodes) {
        const std::string own = prefix + node.name;
        if (same_name(own, name)) {
            return &node;
        }
        if (name_starts_with(name, own + ":")) {
            if (Node* inner = find_type(node.members, own + ":", name)) {
                return inner;
            }
        }
    }
    return nullptr;
}

void TagInference::note(Node& root, std::span<const Selector* const> path, const Shape& wanted) {
    noted_ = true;
    Node* node = &root;
    for (const Selector* selector : path.first(std::min(path.size(), limits::nesting))) {
        if (selector->kind == Selector::Kind::member) {
            node = &child(node->members, selector->name);
        } else if (selector->kind == Selector::Kind::bit) {
            node->type = selector->indexes.front().number.integer > 31 || node->type == "LINT"
                             ? "LINT"
                             : "DINT";
            node->settled = true;
            return;
        } else {
            for (std::size_t i = 0; i < selector->indexes.size() && i < node->dimensions.size();
                 ++i) {
                const Expression& index = selector->indexes[i];
                const Wide needed =
                    index.kind == Expression::Kind::number ? index.number.integer + 1 : open_length;
                node->dimensions[i] = static_cast<std::uint32_t>(
                    std::clamp<Wide>(needed, std::max(node->dimensions[i], 1U), longest));
            }
        }
    }
    const bool ends_in_subscript = !path.empty() && path.back()->kind == Selector::Kind::subscript;
    if (wanted.is_array() && (wanted.type != nullptr || ends_in_subscript)) {
        node->dimensions[0] = std::max({node->dimensions[0], wanted.dimensions[0], open_length});
    }
    (wanted.is_array() ? node->copied : node->used_alone) |= !ends_in_subscript;
    if (wanted.type == nullptr || node->settled) {
        return;
    }
    if (wanted.type->scalar == Scalar::dint && !wanted.is_array()) {
        numbers_.push_back(node);
    } else {
        node->type = wanted.type->name;
        node->settled = true;
    }
}

void TagInference::end_instruction(bool had_float, bool needs_integers) {
    for (Node* node : numbers_) {
        if ((had_float || needs_integers) && !node->settled) {
            node->type = needs_integers ? "DINT" : "REAL";
            node->settled = needs_integers;
        }
    }
    numbers_.clear();
}

std::string TagInference::write_type(const Node& node, const std::string& name,
                                     std::vector<model::DataType>& types) {
    if (node.members.empty() || node.settled) {
        return node.type.empty() ? "DINT" : node.type;
    }
    model::DataType type{.name = name};
    for (const Node& member : node.members) {
        type.members.push_back({.name = member.name,
                                .type = write_type(member, name + ":" + member.name, types),
                                .dimensions = member.dimensions_text()});
    }
    types.push_back(std::move(type));
    return name;
}

void TagInference::write(std::vector<model::Tag>& tags, std::vector<model::DataType>& types) const {
    for (const Node& node : types_) {
        write_type(node, node.name, types);
    }
    for (const Node& node : tags_) {
        tags.push_back({.name = node.name,
                        .type = write_type(node, "Inferred:" + node.name, types),
                        .dimensions = node.dimensions_text(),
                        .position = node.position,
                        .exchanged = true});
    }
}

} // namespace rungtime::ladder
