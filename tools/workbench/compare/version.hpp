// One of the two projects that are compared.
#pragma once

#include "ladder/bytecode/executable.hpp"
#include "ladder/l5x/xml_tree.hpp"

#include <map>

namespace rungtime::tools::compare {

// Thrown for a file that is not an L5X export, or that exceeds a limit.
struct LoadError : std::runtime_error {
    explicit LoadError(const ladder::Diagnostic& cause)
        : std::runtime_error(cause.message),
          diagnostic(std::make_shared<ladder::Diagnostic>(cause)) {}
    std::shared_ptr<const ladder::Diagnostic> diagnostic;
};

// The values that a file gives some tags, laid out as in a controller.
struct Image {
    std::vector<std::uint8_t> data;
    // The same memory with the presets that rungs give, as in TON(T,500,0). It may be null.
    const std::uint8_t* with_presets = nullptr;

    // A preset that the data leaves at 0 has the value that a rung gives it.
    [[nodiscard]] const std::uint8_t* holding_preset(ladder::Address address) const;
};

// A project may have any number of errors and unsupported parts, and still be compared.
class Version {
  public:
    // `bytes` is the file as it was saved. Throws LoadError.
    Version(std::string name, std::string bytes);

    // Stands for a file that does not exist, so that all of the other one is added or removed.
    static Version nothing(std::string name);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const ladder::Executable& executable() const { return *executable_; }
    [[nodiscard]] const ladder::l5x::XmlNode& root() const { return tree_.root; }

    // What the element declares. Null or nothing if the compiler has no such thing.
    [[nodiscard]] const ladder::Tag* tag_of(const ladder::l5x::XmlNode& element) const;
    [[nodiscard]] std::optional<std::uint32_t>
    routine_of(const ladder::l5x::XmlNode& element) const;

    // The memory that holds the tags of a scope. For an Add-On Instruction, those are its defaults.
    [[nodiscard]] const Image& image_of(const ladder::Scope& scope) const;

    // Whether the tag's type is fully known, and its data was read without a mistake.
    [[nodiscard]] bool has_exact_value(const ladder::Tag& tag) const;

    // The value of an operand such as "Delay.PRE". Empty unless it is a preset at a fixed place.
    [[nodiscard]] std::string preset(std::string_view operand, const ladder::Scope& scope) const;

  private:
    void index_declarations();
    void write_images();

    using Place = std::pair<std::uint32_t, std::uint32_t>; // Line and column.

    std::string name_;
    std::shared_ptr<const ladder::Executable> executable_;
    ladder::l5x::XmlTree tree_;
    std::map<Place, const ladder::Tag*> tags_;
    std::map<Place, std::uint32_t> routines_;
    Image image_;
    std::map<const ladder::Scope*, Image> defaults_;
    std::set<const ladder::Tag*> exact_;
};

} // namespace rungtime::tools::compare
