// Collects changes to an XML file's elements, and applies them without touching any other byte.
#pragma once

#include "ladder/source/diagnostic.hpp"

#include <pugixml.hpp>

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rungtime::ladder::l5x {

class XmlPatch {
  public:
    using Node = pugi::xml_node;

    // Text as a reader gets it, and where each character lies in the file. A character beyond ASCII
    // is given as blanks.
    struct Text {
        std::string characters;
        std::vector<std::pair<std::size_t, std::size_t>> places; // From and to, in code units.
    };

    // `bytes` must outlive this. Everything here throws EditError.
    explicit XmlPatch(std::string_view bytes);

    [[nodiscard]] Node root() const { return xml_.document_element(); }

    // Markup is UTF-8, with '\n' for each line end. A new element takes its neighbours'
    // indentation.
    void insert_before(Node node, const std::string& markup);
    void insert_after(Node node, const std::string& markup);
    void append(Node parent, const std::string& markup);
    void append_each(Node parent, const std::vector<std::string>& markups);
    void set_content(Node element, const std::string& markup);
    // An empty value removes the attribute.
    void set_attribute(Node element, std::string_view name, std::string_view value);
    void remove(Node element);
    void move(Node element, Node neighbour, bool after);
    // Puts each element of `wanted` in the place of the one with the same index in `present`.
    void reorder(std::span<const Node> present, std::span<const Node> wanted);

    // The text inside an element, and that of several with a line end between them.
    [[nodiscard]] Text text_of(Node element) const;
    [[nodiscard]] Text lines_of(std::span<const Node> elements) const;
    // An attribute's value, which is empty if the element has no such attribute.
    [[nodiscard]] Text text_of(Node element, std::string_view attribute) const;
    // Replaces a part of such a text, which must not be empty. `plain` must be printable ASCII that
    // needs no escaping.
    void replace(const Text& text, Span span, std::string_view plain);

    // These turn text into markup: for an element's content, and for an attribute's value.
    [[nodiscard]] std::string content(std::string_view text) const;
    [[nodiscard]] static std::string escape(std::string_view text);

    // The file with the changes, which must not overlap.
    [[nodiscard]] std::string result() const;

  private:
    // Replaces the code units from `begin` to `end`.
    struct Splice {
        std::size_t begin = 0;
        std::size_t end = 0;
        std::string bytes;
    };

    // Where an attribute lies: the blank before it, and its quotes. If it is absent, all three are
    // where a new one would go.
    struct AttributePlace {
        std::size_t begin = 0;
        std::size_t open = 0;
        std::size_t close = 0;
    };

    [[nodiscard]] AttributePlace place_of(Node element, std::string_view attribute) const;
    void read_text(std::size_t begin, std::size_t end, bool has_references, Text& into) const;
    [[nodiscard]] std::string bytes_of(Node element) const;
    [[nodiscard]] std::size_t begin_of(Node node) const;
    [[nodiscard]] std::size_t end_of(Node node) const;
    [[nodiscard]] std::string indentation_of(Node node) const; // With the line end before it.
    [[nodiscard]] std::string encode(std::string_view markup) const;
    void splice(std::size_t begin, std::size_t end, std::string_view markup);

    std::string_view bytes_;
    std::size_t unit_ = 1; // Bytes to a code unit.
    bool big_endian_ = false;
    bool is_utf8_ = true;
    std::string text_; // A character for each code unit. Only those in ASCII mean anything.
    std::string line_end_;
    pugi::xml_document xml_;
    std::vector<Splice> splices_;
};

} // namespace rungtime::ladder::l5x
