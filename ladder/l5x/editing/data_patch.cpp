// Follows a Data element's lists or elements down to the changed value, and writes it there.
#include "ladder/l5x/editing/data_patch.hpp"

#include "ladder/l5x/editing/data_text.hpp"
#include "ladder/l5x/editing/elements.hpp"
#include "ladder/syntax/expression.hpp"
#include "ladder/syntax/literal.hpp"

#include <fmt/format.h>

#include <tuple>

namespace rungtime::ladder::l5x {
namespace {

// The items of the L5K list at `span`, without blanks around them. Empty if it is no list.
std::vector<Span> l5k_items(std::string_view text, Span span) {
    std::vector<Span> items;
    int depth = 0;
    bool quoted = false;
    bool starts_item = false;
    for (std::uint32_t at = span.begin; at < span.end && (depth > 0 || text[at] == '['); ++at) {
        const char c = text[at];
        const std::uint32_t begin = at;
        const bool separates = !quoted && depth == 1 && (c == ',' || c == ']');
        const bool opens = depth == 0;
        at += quoted && c == '$' ? 1 : 0;
        depth += quoted ? 0 : static_cast<int>(c == '[') - static_cast<int>(c == ']');
        quoted = quoted != (c == '\'');
        if (opens || separates) {
            starts_item = true;
        } else if (!is_space(c)) {
            if (std::exchange(starts_item, false)) {
                items.push_back({begin, begin});
            }
            items.back().end = at + 1;
        }
    }
    return items;
}

// Each function writes the changed bits in one format, and returns whether the element had a place
// for them.
class DataPatcher {
  public:
    DataPatcher(XmlPatch& file, const ChangedValue& value)
        : file_(file), memory_(value.memory), changed_(value.changed), bits_(value.bits) {}

    bool patch(Node data, const Shape& shape) {
        const std::string_view format = attribute(data, "Format");
        const Node inner = first_element(data);
        if (same_name(format, "Alarm")) {
            return alarm(inner, shape);
        }
        if (!inner.empty()) {
            return decorated(inner, 0, shape);
        }
        if (same_name(format, "String") && shape.is_string()) {
            file_.set_content(data, file_.content(quoted_text(memory_, 0, shape)));
            file_.set_attribute(data, "Length", format_scalar(memory_, 0, Scalar::dint));
            return true;
        }
        const XmlPatch::Text text = file_.text_of(data);
        const std::string_view all = trim(text.characters);
        if (all.empty() || !is_exact(shape)) {
            return false;
        }
        const auto begin = static_cast<std::uint32_t>(all.data() - text.characters.data());
        return same_name(format, "L5K")
                   ? l5k(data, text, {begin, begin + static_cast<std::uint32_t>(all.size())}, shape)
                   : (format.empty() || same_name(format, "Raw")) && raw(text, shape);
    }

  private:
    static Node first_element(Node parent) {
        return parent.find_child([](Node each) { return each.type() == pugi::node_element; });
    }

    static bool is_exact(const Shape& shape) {
        return shape.type->origin != Type::Origin::described &&
               shape.type->origin != Type::Origin::inferred;
    }

    [[nodiscard]] bool overlaps(Address address, const Shape& shape) const {
        return address < changed_ + bits_ && changed_ < address + shape.bits();
    }

    bool alarm(Node settings, const Shape& shape) {
        bool found = false;
        for (const Member& member : shape.type->members) {
            if (!attribute(settings, member.name).empty() &&
                overlaps(member.offset, member.shape)) {
                const std::string value = l5k_text(memory_, member.offset, member.shape);
                const bool is_bit = member.shape.scalar() == Scalar::boolean;
                file_.set_attribute(settings, member.name,
                                    is_bit ? (value == "1" ? "true" : "false") : value);
                found = true;
            }
        }
        return found;
    }

    bool raw(const XmlPatch::Text& text, const Shape& shape) {
        std::vector<std::uint32_t> digits;
        for (std::uint32_t at = 0; at < text.characters.size(); ++at) {
            if (!is_space(text.characters[at])) {
                digits.push_back(at);
            }
        }
        const auto end = static_cast<std::size_t>((changed_ + bits_ + 7) / 8);
        if (digits.size() < 2 * end || ((digits.size() / 2) + 7) / 8 != (shape.bytes() + 7) / 8) {
            return false; // The reader does not take it either.
        }
        for (std::size_t i = changed_ / 8; i < end; ++i) {
            file_.replace(text, {digits[2 * i], digits[(2 * i) + 1] + 1},
                          fmt::format("{:02X}", memory_[i]));
        }
        return true;
    }

    // The item of a structure's list that holds the changed bits, and its member. Like the reader,
    // it passes over a hidden member of a block if the list has a REAL in its place.
    [[nodiscard]] std::pair<std::size_t, const Member*> l5k_member(std::string_view text,
                                                                   std::span<const Span> items,
                                                                   Address address,
                                                                   const Type& type) const {
        const bool block =
            type.origin == Type::Origin::predefined && type.find("EnableIn") != nullptr;
        std::size_t index = 0;
        for (const Member& member : type.members) {
            if (!member.overlay && overlaps(address + member.offset, member.shape)) {
                const bool skipped = block && member.hidden && index < items.size() &&
                                     items[index].of(text).find('.') != std::string_view::npos;
                return {skipped ? items.size() : index, &member};
            }
            index += member.overlay ? 0 : 1;
        }
        return {items.size(), nullptr};
    }

    // Goes down the lists as far as they reach, and writes the item at which it stops.
    bool l5k(Node data, const XmlPatch::Text& text, Span span, Shape shape) {
        Address address = 0;
        while (shape.scalar() == Scalar::none && !shape.is_string()) {
            const std::vector<Span> items = l5k_items(text.characters, span);
            Shape part = shape.element();
            std::size_t index = 0;
            Address offset = 0;
            if (shape.is_array()) {
                if (shape.rank() > 1 && shape.type->scalar != Scalar::none && !items.empty() &&
                    text.characters[items.front().begin] == '[') {
                    part.dimensions = {shape.dimensions[1], shape.dimensions[2]};
                }
                const auto stride = static_cast<Address>(part.count() * shape.type->bits);
                index = (changed_ - address) / stride;
                offset = static_cast<Address>(index) * stride;
            } else if (const auto [at, member] =
                           l5k_member(text.characters, items, address, *shape.type);
                       member != nullptr) {
                std::tie(index, offset, part) = std::tuple(at, member->offset, member->shape);
            } else {
                return false;
            }
            if (index >= items.size()) {
                break;
            }
            std::tie(span, address, shape) = std::tuple(items[index], address + offset, part);
            if (!is_exact(shape)) {
                return false;
            }
        }
        const std::string item = l5k_text(memory_, address, shape);
        if (item.find('\'') == std::string::npos && item.find("]]") == std::string::npos) {
            file_.replace(text, span, item);
        } else { // It may need escaping.
            std::string all = text.characters;
            all.replace(span.begin, span.end - span.begin, item);
            file_.set_content(data, file_.content(trim(all)));
        }
        return true;
    }

    bool decorated(Node node, Address address, const Shape& shape) {
        if (!overlaps(address, shape)) {
            return false;
        }
        if (shape.scalar() != Scalar::none) {
            file_.set_attribute(node, "Value", l5k_text(memory_, address, shape));
            return true;
        }
        bool found = false;
        std::uint64_t next = 0;
        for (const Node each : node.children()) {
            if (each.type() != pugi::node_element) {
                continue;
            }
            const Member* member = shape.type->find(attribute(each, "Name"));
            if (shape.is_array()) {
                const std::uint64_t index = flat_index(attribute(each, "Index"), shape, next);
                const Node inner = first_element(each);
                found |= decorated(inner.empty() ? each : inner,
                                   address + static_cast<Address>(index * shape.type->bits),
                                   shape.element());
                next = index + 1;
            } else if (member != nullptr && member->shape.is_array() && shape.is_string() &&
                       first_element(each).empty()) {
                file_.set_attribute(each, "Value", "");
                file_.set_content(each, file_.content(quoted_text(memory_, address, shape)));
                found = true;
            } else if (member != nullptr) {
                found |= decorated(each, address + member->offset, member->shape);
            }
        }
        return found;
    }

    // The number of the element with subscripts such as "[1,2]", or `otherwise` if there are none.
    static std::uint64_t flat_index(std::string_view subscripts, const Shape& shape,
                                    std::uint64_t otherwise) {
        std::uint64_t flat = 0;
        std::size_t rank = 0;
        for (Lexer lexer(subscripts, whole(subscripts), Dialect::ladder); !lexer.at_end();) {
            if (const auto number = parse_number(lexer.next().text);
                number && rank < shape.rank()) {
                flat =
                    (flat * shape.dimensions[rank++]) + static_cast<std::uint64_t>(number->integer);
            }
        }
        return rank == 0 ? otherwise : flat;
    }

    XmlPatch& file_;
    const std::uint8_t* memory_;
    Address changed_;
    std::uint64_t bits_;
};

} // namespace

bool patch_data(XmlPatch& file, XmlPatch::Node data, const ChangedValue& value) {
    return DataPatcher(file, value).patch(data, value.shape);
}

} // namespace rungtime::ladder::l5x
