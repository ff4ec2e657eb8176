// Blocks that look alike, such as two references to one tag, are numbered by what they are wired
// to. So their names do not depend on the order in which the file lists them.
#include "tools/workbench/compare/diagrams.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

namespace rungtime::tools::compare {
namespace {

using ladder::l5x::XmlNode;

constexpr std::size_t wires_followed = 4; // How far from a block its surroundings reach.

bool is_link(const XmlNode& element) { return !element.attribute("FromID").empty(); }

std::string plain_name_of(const XmlNode& element) {
    std::string name(element.name);
    for (const std::string_view attribute :
         {"Type", "BranchType", "BranchFlow", "Name", "Routine", "Operand"}) {
        if (const std::string_view value = element.attribute(attribute); !value.empty()) {
            name.append(" ").append(value);
        }
    }
    if (element.is("TextBox") && !element.children.empty()) {
        name.append(" ").append(ladder::on_one_line(element.children.front().text));
    }
    return name;
}

class DiagramNamer {
  public:
    explicit DiagramNamer(const XmlNode& diagram) : elements_(diagram.children) {
        for (std::size_t i = 0; i < elements_.size(); ++i) {
            names.push_back(plain_name_of(elements_[i]));
            ends_.emplace(elements_[i].attribute("ID"), End{i, ""});
            int legs = 0;
            for (const XmlNode& inner : elements_[i].children) {
                if (inner.is("Leg")) {
                    ends_.emplace(inner.attribute("ID"), End{i, fmt::format(".Leg{}", ++legs)});
                }
            }
        }
        ends_.erase("");
        number_blocks_that_look_alike();
        for (std::size_t i = 0; i < elements_.size(); ++i) {
            if (is_link(elements_[i])) {
                names[i] += fmt::format(" from {} to {}", name_of_end(elements_[i], "From"),
                                        name_of_end(elements_[i], "To"));
            }
        }
    }

    std::vector<std::string> names;

  private:
    // One end of a link: an element, and its pin or leg.
    struct End {
        std::size_t element = 0;
        std::string pin;
    };
    // Hashes of what lies one wire from a block, two wires from it, and so on.
    using Surroundings = std::array<std::size_t, wires_followed + 1>;

    // `side` is "From" or "To". A link that leads nowhere has no end.
    [[nodiscard]] std::optional<End> end_of(const XmlNode& link, const std::string& side) const {
        const auto found = ends_.find(link.attribute(side + "ID"));
        if (found == ends_.end()) {
            return std::nullopt;
        }
        const std::string_view pin = link.attribute(side + "Param");
        return End{found->second.element, pin.empty() ? found->second.pin : "." + std::string(pin)};
    }

    [[nodiscard]] std::string name_of_end(const XmlNode& link, const std::string& side) const {
        const std::optional<End> end = end_of(link, side);
        return end ? names[end->element] + end->pin
                   : fmt::format("{} {}", link.attribute(side + "ID"),
                                 link.attribute(side + "Param"));
    }

    [[nodiscard]] std::vector<Surroundings> surroundings() const {
        const ladder::NameHash hash;
        std::vector<Surroundings> all(elements_.size());
        for (std::size_t i = 0; i < all.size(); ++i) {
            all[i][0] = hash(names[i]);
        }
        for (std::size_t far = 1; far <= wires_followed; ++far) {
            for (const XmlNode& link : elements_) {
                const std::optional<End> from = end_of(link, "From");
                const std::optional<End> to = end_of(link, "To");
                if (from && to && !link.is("Attachment")) {
                    const std::string wire =
                        fmt::format("{} {}{} {}{}", link.name, all[from->element][far - 1],
                                    from->pin, all[to->element][far - 1], to->pin);
                    all[from->element][far] += hash("from " + wire);
                    all[to->element][far] += hash("to " + wire);
                }
            }
        }
        return all;
    }

    void number_blocks_that_look_alike() {
        const std::vector<Surroundings> around = surroundings();
        ladder::NameMap<std::vector<std::size_t>> alike;
        for (std::size_t i = 0; i < elements_.size(); ++i) {
            if (!is_link(elements_[i])) {
                alike[names[i]].push_back(i);
            }
        }
        for (auto& [name, blocks] : alike) {
            std::ranges::stable_sort(blocks, {}, [&](std::size_t each) { return around[each]; });
            for (std::size_t i = 1; i < blocks.size(); ++i) {
                names[blocks[i]] += fmt::format(" #{}", i + 1);
            }
        }
    }

    const std::vector<XmlNode>& elements_;
    std::map<std::string_view, End> ends_; // By ID.
};

} // namespace

std::vector<std::string> name_diagram_elements(const XmlNode& diagram) {
    return DiagramNamer(diagram).names;
}

} // namespace rungtime::tools::compare
