// Finds where each node starts and ends in the file's bytes, and replaces ranges of them.
#include "ladder/l5x/editing/xml_patch.hpp"

#include "ladder/l5x/editing/editor.hpp"
#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

namespace rungtime::ladder::l5x {
namespace {

constexpr std::string_view spaces = " \t\r\n";

bool is_ascii(std::string_view text) {
    return std::ranges::all_of(text,
                               [](char each) { return static_cast<unsigned char>(each) < 0x80; });
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        const std::size_t before = text.size();
        if (take_character(text) >= 0x80 && before - text.size() == 1) {
            return false;
        }
    }
    return true;
}

// The character that a reference such as "&lt;" or "&#39;" stands for, or a blank beyond ASCII.
std::optional<char> referenced_character(std::string_view reference) {
    for (const auto& [name, character] : {std::pair{"&lt;", '<'},
                                          {"&gt;", '>'},
                                          {"&amp;", '&'},
                                          {"&apos;", '\''},
                                          {"&quot;", '"'}}) {
        if (reference == name) {
            return character;
        }
    }
    if (!reference.starts_with("&#")) {
        return std::nullopt;
    }
    const bool hex = reference.starts_with("&#x");
    std::uint32_t code = ' ';
    std::from_chars(reference.data() + (hex ? 3 : 2), reference.data() + reference.size(), code,
                    hex ? 16 : 10);
    return code < 0x80 ? static_cast<char>(code) : ' ';
}

} // namespace

XmlPatch::XmlPatch(std::string_view bytes) : bytes_(bytes) {
    big_endian_ = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0');
    if (big_endian_ || bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) {
        unit_ = 2;
        for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
            const char high = bytes[at + (big_endian_ ? 0 : 1)];
            text_ += high == '\0' ? bytes[at + (big_endian_ ? 1 : 0)] : ' ';
        }
    } else {
        text_ = bytes;
    }
    const std::string declaration =
        upper(text_.substr(0, std::min<std::size_t>(text_.find("?>"), 200)));
    is_utf8_ = unit_ == 1 && is_utf8(bytes) &&
               (declaration.find("ENCODING") == std::string::npos ||
                declaration.find("UTF-8") != std::string::npos);
    // Each code unit beyond ASCII becomes one plain character, and a byte-order mark becomes
    // blanks, so that the parser's offsets count code units.
    std::ranges::replace_if(
        text_, [](char each) { return static_cast<unsigned char>(each) >= 0x80; }, '_');
    std::fill_n(text_.begin(), std::min(text_.find('<'), text_.size()), ' ');
    const std::size_t first_end = std::min(text_.find_first_of("\r\n"), text_.size());
    line_end_ = text_.substr(first_end, text_.compare(first_end, 2, "\r\n") == 0 ? 2 : 1);
    if (!xml_.load_buffer(text_.data(), text_.size(),
                          pugi::parse_cdata | pugi::parse_comments | pugi::parse_pi |
                              pugi::parse_ws_pcdata,
                          pugi::encoding_utf8)) {
        throw EditError("the file is not well-formed XML");
    }
}

// pugixml gives the place of a name or a value, which is past the node's opening mark.
std::size_t XmlPatch::begin_of(Node node) const {
    const auto at = static_cast<std::size_t>(node.offset_debug());
    return node.type() == pugi::node_pcdata ? at : text_.rfind('<', at - 1);
}

std::size_t XmlPatch::end_of(Node node) const {
    const std::size_t next =
        node.next_sibling().empty() ? std::string::npos : begin_of(node.next_sibling());
    if (node == root()) {
        return text_.rfind('>', next - 1) + 1;
    }
    return next != std::string::npos ? next : text_.rfind("</", end_of(node.parent()) - 1);
}

std::string XmlPatch::indentation_of(Node node) const {
    const std::size_t begin = begin_of(node);
    const std::size_t before = text_.find_last_not_of(" \t", begin - 1);
    return text_[before] == '\n' || text_[before] == '\r'
               ? "\n" + text_.substr(before + 1, begin - before - 1)
               : "";
}

std::string XmlPatch::encode(std::string_view markup) const {
    std::string bytes;
    for (const char each : markup) {
        for (const char unit :
             each == '\n' && !line_end_.empty() ? line_end_ : std::string(1, each)) {
            bytes += unit_ == 1 ? std::string{unit}
                                : std::string{big_endian_ ? '\0' : unit, big_endian_ ? unit : '\0'};
        }
    }
    return bytes;
}

void XmlPatch::splice(std::size_t begin, std::size_t end, std::string_view markup) {
    splices_.push_back({begin, end, encode(markup)});
}

void XmlPatch::insert_before(Node node, const std::string& markup) {
    splice(begin_of(node), begin_of(node), markup + indentation_of(node));
}

void XmlPatch::insert_after(Node node, const std::string& markup) {
    splice(end_of(node), end_of(node), indentation_of(node) + markup);
}

void XmlPatch::append(Node parent, const std::string& markup) { append_each(parent, {markup}); }

void XmlPatch::append_each(Node parent, const std::vector<std::string>& markups) {
    for (Node last = parent.last_child(); !last.empty(); last = last.previous_sibling()) {
        if (last.type() == pugi::node_element) {
            std::ranges::for_each(markups, [&](const auto& each) { insert_after(last, each); });
            return;
        }
    }
    if (markups.empty()) {
        return;
    }
    const std::string outer = indentation_of(parent);
    std::string inner;
    for (const std::string& markup : markups) {
        inner += outer + (outer.size() > 1 ? "  " : "") + markup;
    }
    if (parent.first_child().empty()) {
        set_content(parent, inner + outer);
    } else {
        splice(begin_of(parent.first_child()), begin_of(parent.first_child()), inner);
    }
}

void XmlPatch::set_content(Node element, const std::string& markup) {
    const std::size_t end = end_of(element);
    if (text_[end - 2] == '/') {
        splice(end - 2, end, fmt::format(">{}</{}>", markup, element.name()));
        return;
    }
    const std::size_t closing = text_.rfind("</", end - 1);
    // The line ends around a CDATA section, as Studio 5000 writes them, are kept.
    const Node section =
        element.find_child([](Node each) { return each.type() == pugi::node_cdata; });
    const std::size_t begin =
        element.first_child().empty() ? closing : begin_of(element.first_child());
    const bool alone = !section.empty() && markup.starts_with("<![CDATA[") &&
                       text_.find_first_not_of(spaces, begin) == begin_of(section) &&
                       text_.find_first_not_of(spaces, end_of(section)) == closing;
    splice(alone ? begin_of(section) : begin, alone ? end_of(section) : closing, markup);
}

XmlPatch::AttributePlace XmlPatch::place_of(Node element, std::string_view attribute) const {
    std::size_t at = begin_of(element) + 1 + std::string_view(element.name()).size();
    for (const pugi::xml_attribute each : element.attributes()) {
        const std::size_t open = text_.find_first_of("\"'", at);
        const std::size_t close = text_.find(text_[open], open + 1);
        if (same_name(each.name(), attribute)) {
            return {at, open, close};
        }
        at = close + 1;
    }
    return {at, at, at};
}

void XmlPatch::set_attribute(Node element, std::string_view name, std::string_view value) {
    const auto [begin, open, close] = place_of(element, name);
    if (open == close) {
        splice(begin, begin, value.empty() ? "" : fmt::format(" {}=\"{}\"", name, escape(value)));
    } else {
        value.empty() ? splice(begin, close + 1, "") : splice(open + 1, close, escape(value));
    }
}

void XmlPatch::remove(Node element) {
    const std::size_t indentation = indentation_of(element).size();
    std::size_t begin = begin_of(element) - indentation;
    begin -= indentation > 0 && text_.compare(begin - 1, 2, "\r\n") == 0 ? 1U : 0U;
    splice(begin, end_of(element), "");
}

std::string XmlPatch::bytes_of(Node element) const {
    return std::string(
        bytes_.substr(begin_of(element) * unit_, (end_of(element) - begin_of(element)) * unit_));
}

void XmlPatch::move(Node element, Node neighbour, bool after) {
    const std::string own = bytes_of(element);
    const std::string gap = encode(indentation_of(neighbour));
    const std::size_t at = after ? end_of(neighbour) : begin_of(neighbour);
    splices_.push_back({at, at, after ? gap + own : own + gap});
    remove(element);
}

void XmlPatch::reorder(std::span<const Node> present, std::span<const Node> wanted) {
    for (std::size_t i = 0; i < present.size() && i < wanted.size(); ++i) {
        splices_.push_back({begin_of(present[i]), end_of(present[i]), bytes_of(wanted[i])});
    }
}

void XmlPatch::read_text(std::size_t begin, std::size_t end, bool has_references,
                         Text& into) const {
    for (std::size_t at = begin; at < end;) {
        const bool beyond_ascii =
            text_[at] == '_' && bytes_[(at * unit_) + (big_endian_ ? 1 : 0)] != '_';
        char character = beyond_ascii ? ' ' : text_[at];
        std::size_t next = at + 1;
        if (has_references && character == '&') {
            const std::string_view rest = std::string_view(text_).substr(at, end - at);
            const std::string_view reference = rest.substr(0, rest.substr(0, 12).find(';') + 1);
            if (const std::optional<char> meant = referenced_character(reference)) {
                character = *meant;
                next = at + reference.size();
            }
        }
        into.characters += character == '\r' ? '\n' : character;
        into.places.emplace_back(at, next);
        at = next;
    }
}

XmlPatch::Text XmlPatch::text_of(Node element) const { return lines_of({&element, 1}); }

XmlPatch::Text XmlPatch::lines_of(std::span<const Node> elements) const {
    Text text;
    for (const Node element : elements) {
        if (element != elements.front()) {
            text.characters += '\n';
            text.places.emplace_back(begin_of(element), begin_of(element));
        }
        for (const Node piece : element.children()) {
            if (piece.type() == pugi::node_cdata) {
                const auto begin = static_cast<std::size_t>(piece.offset_debug());
                read_text(begin, text_.find("]]>", begin), false, text);
            } else if (piece.type() == pugi::node_pcdata) {
                read_text(begin_of(piece), end_of(piece), true, text);
            }
        }
    }
    return text;
}

XmlPatch::Text XmlPatch::text_of(Node element, std::string_view attribute) const {
    const AttributePlace place = place_of(element, attribute);
    Text text;
    read_text(place.open + 1, place.close, true, text);
    return text;
}

// The characters are replaced one by one, since markup may lie between them.
void XmlPatch::replace(const Text& text, Span span, std::string_view plain) {
    for (std::size_t i = span.begin; i < span.end; ++i) {
        splice(text.places[i].first, text.places[i].second, i == span.begin ? plain : "");
    }
}

std::string XmlPatch::content(std::string_view text) const {
    const std::string escaped = escape(text);
    return text.find("]]>") == std::string_view::npos &&
                   (is_ascii(text) || (is_utf8_ && is_utf8(text)))
               ? fmt::format("<![CDATA[{}]]>", text)
               : escaped;
}

std::string XmlPatch::escape(std::string_view text) {
    std::string escaped;
    while (!text.empty()) {
        const char32_t each = take_character(text);
        if ((each < ' ' && each != '\n' && each != '\t') || each == 0xFFFE || each == 0xFFFF) {
            throw EditError("the text has a control character, which XML cannot hold");
        }
        const bool plain =
            each < 0x7F && std::u32string_view(U"<>&\"'").find(each) == std::u32string_view::npos;
        escaped += plain ? std::string{static_cast<char>(each)}
                         : fmt::format("&#{};", std::uint32_t{each});
    }
    return escaped;
}

std::string XmlPatch::result() const {
    std::vector<Splice> ordered = splices_;
    std::ranges::stable_sort(ordered, {},
                             [](const Splice& each) { return std::pair(each.begin, each.end); });
    std::string bytes;
    std::size_t done = 0;
    for (const Splice& each : ordered) {
        bytes.append(bytes_.substr(done, (each.begin * unit_) - done)).append(each.bytes);
        done = each.end * unit_;
    }
    return bytes.append(bytes_.substr(done));
}

} // namespace rungtime::ladder::l5x
