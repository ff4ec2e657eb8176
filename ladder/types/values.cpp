// Reads a tag's data in each form that L5X has (raw bytes, L5K, Decorated, String and alarm
// settings), and the default values of types.
#include "ladder/types/values.hpp"

#include "ladder/types/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace rungtime::ladder {
namespace {

using model::Value;
using Format = model::Data::Format;

// Writes one tag's data. Each mistake is reported at its line, and the rest is still read.
class DataReader {
  public:
    DataReader(std::uint8_t* memory, std::string_view owner, std::uint32_t file,
               Diagnostics& diagnostics)
        : memory_(memory), owner_(owner), file_(file), diagnostics_(diagnostics) {}

    void read(const std::vector<model::Data>& forms, Address address, const Shape& shape) {
        exact_ = is_exact(shape);
        // Raw and L5K data are positional, so they fit only a type whose whole layout is known.
        for (const model::Data& data : forms) {
            line_ = data.value.line;
            if (data.format == Format::raw && is_exact(shape)) {
                raw(data.value.text, address, shape);
            } else if (data.format == Format::l5k) {
                l5k_data(data.value.text, address, shape, forms.back().format != Format::l5k);
            } else if (data.format == Format::decorated) {
                decorated(data.value, address, shape);
            } else if (data.format == Format::string &&
                       (!shape.is_array() || shape.type->capacity == 0)) {
                leaf(data.value.text, address, shape);
            } else if (data.format == Format::alarm) {
                settings(data.value, address, shape);
            }
        }
    }

  private:
    // Whether the type's whole layout is known, and not inferred.
    static bool is_exact(const Shape& shape) {
        return shape.type->origin != Type::Origin::described &&
               shape.type->origin != Type::Origin::inferred;
    }

    void complain(const std::string& problem, std::string hint = {},
                  Severity severity = Severity::error) {
        diagnostics_.add(exact_ ? severity : Severity::warning, DiagnosticCode::value,
                         {line_, 1, file_},
                         fmt::format("in the value of '{}', {}", owner_, problem), std::move(hint));
    }

    static std::string shorten(std::string_view text) {
        return text.size() > 40 ? std::string(text.substr(0, 40)) + "..." : std::string(text);
    }

    // Writes one number or string.
    void leaf(std::string_view text, Address address, const Shape& shape) {
        if (shape.is_string()) {
            if (const auto bytes = characters(text, shape.type->capacity)) {
                store_string(memory_, address, *bytes);
            }
            return;
        }
        if (shape.is_array() && bits_of(shape.type->scalar) == 8) {
            if (const auto bytes = characters(text, static_cast<std::size_t>(shape.count()))) {
                std::ranges::copy(*bytes, memory_ + (address / 8));
            }
            return;
        }
        if (shape.scalar() == Scalar::none) {
            if (is_exact(shape)) {
                complain(fmt::format("'{}' is a single value, but the type is {}", shorten(text),
                                     shape.name()));
            }
            return;
        }
        auto literal = parse_number(text);
        if (same_name(text, "true") || same_name(text, "false")) {
            literal = Literal::of(same_name(text, "true") ? 1 : 0);
        }
        if (!literal) {
            complain(fmt::format("'{}' is not a number", shorten(text)),
                     text.find(',') != std::string_view::npos
                         ? "write a decimal point, and no thousands separator"
                         : "");
        } else if (!store_literal(memory_, address, shape.scalar(), *literal)) {
            complain(fmt::format("{} does not fit the type {}", shorten(text), shape.name()));
        }
    }

    // The bytes of a quoted or bare string, or nothing after an error. Zeros past `capacity` are
    // dropped.
    std::optional<std::string> characters(std::string_view text, std::size_t capacity) {
        auto bytes = text.starts_with('\'') ? parse_string(text) : std::string(text);
        if (!bytes) {
            complain(fmt::format("{} is not a valid string", shorten(text)),
                     "write $' for a quote and $$ for a dollar sign");
        } else if (bytes->size() > capacity &&
                   bytes->find_first_not_of('\0', capacity) != std::string::npos) {
            complain(fmt::format("the text has {} characters, and only {} fit", bytes->size(),
                                 capacity));
            return std::nullopt;
        } else {
            bytes->resize(std::min(bytes->size(), capacity));
        }
        return bytes;
    }

    // Writes data that is given as bytes in hexadecimal.
    void raw(std::string_view text, Address address, const Shape& shape) {
        std::vector<std::uint8_t> bytes;
        while (!(text = trim(text)).empty()) {
            const std::string_view pair = text.substr(0, 2);
            if (std::from_chars(pair.data(), pair.data() + pair.size(), bytes.emplace_back(), 16)
                    .ptr != pair.data() + 2) {
                complain(fmt::format("'{}' is not a byte in hexadecimal", pair));
                return;
            }
            text.remove_prefix(2);
        }
        if (shape.scalar() == Scalar::boolean) {
            store_bit(memory_, address, (bytes.front() & 1U) != 0);
            return;
        }
        const std::size_t size = shape.bytes();
        const bool padded_alike = (bytes.size() + 7) / 8 == (size + 7) / 8 &&
                                  (!shape.is_array() || shape.type->depth == 0);
        if (bytes.size() == size || padded_alike) {
            std::copy_n(bytes.begin(), std::min(bytes.size(), size), memory_ + (address / 8));
        } else if (shape.type->origin != Type::Origin::predefined || shape.type->depth == 0) {
            complain(fmt::format("the raw data has {} bytes and {} has {}, so it is left out",
                                 bytes.size(), shape.name(), size),
                     {}, Severity::warning);
        }
    }

    // If a later form `overruled` this one, a mismatch is only a warning: it can affect only the
    // members that the later form leaves out.
    void l5k_data(std::string_view text, Address address, const Shape& shape, bool overruled) {
        std::string_view rest = text;
        if (!l5k(rest, address, shape) || !trim(rest).empty()) {
            complain(fmt::format("the L5K data does not match the type {} at '{}'", shape.name(),
                                 shorten(trim(rest))),
                     {}, overruled ? Severity::warning : Severity::error);
        }
    }

    // Removes `c` from the start of the text, and returns whether it was there.
    static bool take(std::string_view& text, char c) {
        text = trim(text);
        const bool found = text.starts_with(c);
        text.remove_prefix(found ? 1 : 0);
        return found;
    }

    // Removes and returns one value, which may be a whole list.
    static std::string_view take_item(std::string_view& text) {
        text = trim(text);
        std::size_t end = 0;
        bool quoted = false;
        for (std::size_t depth = 0; end < text.size(); ++end) {
            const char c = text[end];
            if (quoted) {
                end += c == '$' ? 1 : 0;
                quoted = c != '\'';
            } else if (depth == 0 && (c == ',' || c == ']')) {
                break;
            } else {
                quoted = c == '\'';
                depth += c == '[' ? 1 : 0;
                depth -= c == ']' ? 1 : 0;
            }
        }
        const std::string_view item = text.substr(0, end);
        text.remove_prefix(item.size());
        return trim(item);
    }

    // l5k = value | "[" l5k { "," l5k } "]"
    bool l5k(std::string_view& text, Address address, const Shape& shape) {
        if (!is_exact(shape)) {
            take_item(text);
            return true;
        }
        if (!take(text, '[')) {
            if (shape.scalar() == Scalar::none && !text.starts_with('\'')) {
                return false;
            }
            std::string item(take_item(text));
            std::erase_if(
                item, [](char c) { return c == '\n' || c == '\t'; }); // Long strings are folded.
            leaf(item, address, shape);
            return true;
        }
        return (shape.is_array() ? l5k_elements(text, address, shape)
                                 : l5k_members(text, address, *shape.type)) &&
               take(text, ']');
    }

    bool l5k_elements(std::string_view& text, Address address, const Shape& shape) {
        Shape part = shape.element();
        if (shape.rank() > 1 && shape.type->scalar != Scalar::none && trim(text).starts_with('[')) {
            part.dimensions = {shape.dimensions[1], shape.dimensions[2]};
        }
        const std::uint64_t count = shape.bits() / shape.type->bits;
        for (std::uint64_t i = 0; i < (shape.type->bits == 1 ? count : shape.count());
             i += part.count()) {
            if (!l5k(text, address + static_cast<Address>(i * shape.type->bits), part)) {
                return false;
            }
            if (!take(text, ',')) {
                return true;
            }
        }
        return false;
    }

    bool l5k_members(std::string_view& text, Address address, const Type& type) {
        // Rockwell's blocks differ from ours in the number and types of their hidden members. So a
        // REAL where we have a hidden member is skipped, and so are values past our last member.
        const bool block =
            type.origin == Type::Origin::predefined && type.find("EnableIn") != nullptr;
        bool more = true;
        for (const Member& member : type.members) {
            if (member.overlay || !more) {
                continue;
            }
            std::string_view ahead = text;
            if (block && member.hidden && take_item(ahead).find('.') != std::string_view::npos) {
                text = ahead;
            } else if (!l5k(text, address + member.offset, member.shape)) {
                return false;
            }
            more = take(text, ',');
        }
        for (; more && block; more = take(text, ',')) {
            take_item(text);
        }
        return !more;
    }

    void decorated(const Value& value, Address address, const Shape& shape) {
        line_ = value.line;
        if (value.kind == Value::Kind::scalar) {
            if (!value.text.empty()) {
                leaf(value.text, address, shape);
            }
        } else if ((value.kind == Value::Kind::array) != shape.is_array() ||
                   shape.scalar() != Scalar::none) {
            complain(fmt::format("the data is {}, but the type is {}",
                                 value.kind == Value::Kind::array ? "an array" : "a structure",
                                 shape.name()));
        } else if (shape.is_array()) {
            elements(value, address, shape);
        } else {
            members(value, address, *shape.type);
        }
    }

    void members(const Value& value, Address address, const Type& type) {
        for (const Value& child : value.children) {
            line_ = child.line;
            if (const Member* member = type.find(child.name)) {
                decorated(child, address + member->offset, member->shape);
            } else if (type.origin == Type::Origin::declared) {
                complain(fmt::format("the type {} has no member '{}'", type.name, child.name));
            }
        }
    }

    void elements(const Value& value, Address address, const Shape& shape) {
        std::uint64_t next = 0;
        for (const Value& child : value.children) {
            line_ = child.line;
            const auto index =
                child.name.empty() ? std::optional(next) : flat_index(child.name, shape);
            if (!index || *index >= (shape.type->bits == 1 ? shape.bits() : shape.count())) {
                complain(fmt::format("{} has no element {}", shape.name(), child.name));
                return;
            }
            decorated(child, address + static_cast<Address>(*index * shape.type->bits),
                      shape.element());
            next = *index + 1;
        }
    }

    // Turns subscripts such as "[1,2]" into the number of the element.
    static std::optional<std::uint64_t> flat_index(std::string_view text, const Shape& shape) {
        std::uint64_t flat = 0;
        take(text, '[');
        for (std::size_t i = 0; i < shape.rank(); ++i, take(text, ',')) {
            std::uint32_t index = 0;
            text = trim(text);
            const auto [end, error] =
                std::from_chars(text.data(), text.data() + text.size(), index);
            if (error != std::errc{} || (i > 0 && index >= shape.dimensions[i])) {
                return std::nullopt;
            }
            text.remove_prefix(static_cast<std::size_t>(end - text.data()));
            flat = (flat * shape.dimensions[i]) + index;
        }
        return flat;
    }

    // Writes an alarm's settings to the members with the same names.
    void settings(const Value& value, Address address, const Shape& shape) {
        for (const Value& setting : value.children) {
            if (const Member* member = shape.type->find(setting.name)) {
                leaf(setting.text, address + member->offset, member->shape);
            }
        }
    }

    std::uint8_t* memory_;
    std::string_view owner_;
    std::uint32_t file_;
    Diagnostics& diagnostics_;
    std::uint32_t line_ = 0;
    // If the type was inferred, a mismatch may be our mistake, and so is only a warning.
    bool exact_ = true;
};

} // namespace

void write_data(std::uint8_t* memory, Address address, const Shape& shape, std::string_view owner,
                const std::vector<model::Data>& forms, std::uint32_t file,
                Diagnostics& diagnostics) {
    DataReader(memory, owner, file, diagnostics).read(forms, address, shape);
}

void ValueWriter::write_defaults(std::uint8_t* memory, Address address, const Shape& shape) {
    if (!shape.type->has_defaults) {
        return;
    }
    const std::vector<std::uint8_t>& image = defaults_of(*shape.type);
    for (std::uint64_t i = 0; i < shape.count(); ++i) {
        std::ranges::copy(image, memory + (address / 8) + (i * image.size()));
    }
}

const std::vector<std::uint8_t>& ValueWriter::defaults_of(const Type& type) {
    const auto [entry, is_new] = defaults_.try_emplace(&type, type.bits / 8);
    std::uint8_t* image = entry->second.data();
    if (!is_new) {
        return entry->second;
    }
    for (const Member& member : type.members) {
        if (!member.overlay) {
            write_defaults(image, member.offset, member.shape);
        }
        if (const auto initial = parse_number(member.initial)) {
            store_literal(image, member.offset, member.shape.scalar(), *initial);
        }
        if (member.defaults != nullptr) {
            write_data(image, member.offset, member.shape, member.name, *member.defaults, 0,
                       diagnostics_);
        }
    }
    for (const MemberPreset& preset : presets_) {
        if (preset.type == &type) {
            store(image + (preset.offset / 8), preset.value);
        }
    }
    return entry->second;
}

} // namespace rungtime::ladder
