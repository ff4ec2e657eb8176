// Works out what a new name changes in a piece of logic, an operand or a script's expression. It
// reads tokens and not statements, so it works as well on logic that has a mistake or cannot run.
#pragma once

#include "ladder/model.hpp"
#include "ladder/source/name.hpp"
#include "ladder/syntax/lexer.hpp"

#include <optional>

namespace rungtime::ladder::l5x {

struct Renaming {
    enum class Kind : std::uint8_t { tag, routine, program, task, type, member };
    Kind kind = Kind::tag;
    std::string owner; // The program of a tag or a routine, or the type of a member. Or empty.
    NameMap<std::string> names; // New by old. Only members are renamed several at a time.
};

// Where a text stands, which decides what its names mean.
struct TextPlace {
    std::string_view owner; // A program or an Add-On Instruction. Empty for controller scope.
    bool in_add_on = false;
    std::string_view alias;     // The alias whose target the text is, which that cannot mean.
    bool sees_programs = false; // As in a script, a name may mean the tag of any one program.
    bool is_stub =
        false; // A script's stub of an Add-On Instruction sees the controller's tags too.
};

struct Replacement {
    Span span;
    std::string text;
};

class Renamer {
  public:
    // `project` is the version before the renaming, and must outlive this.
    Renamer(const model::Project& project, Renaming renaming);

    // Adds a controller tag that the project lacks, such as a script's. It must outlive this.
    void declare(const model::Tag& tag);

    [[nodiscard]] const Renaming& renaming() const { return renaming_; }

    // The new name of that thing, if it is the one that is renamed.
    [[nodiscard]] std::optional<std::string> new_name(Renaming::Kind kind, std::string_view owner,
                                                      std::string_view name) const;

    // What to replace within `span` of `text`, in the order of the text. Throws EditError if a name
    // there would come to mean another tag.
    [[nodiscard]] std::vector<Replacement>
    replacements(std::string_view text, Span span, Dialect dialect, const TextPlace& place) const;

  private:
    struct Use;
    // A tag, and the program or Add-On Instruction that has it.
    struct Found {
        const model::Tag* tag = nullptr;
        std::string_view owner;
    };
    using Tags = NameMap<const model::Tag*>;

    static std::vector<Use> uses_in(std::string_view text, Span span, Dialect dialect);
    // With `renamed`, these two answer as they would after the renaming.
    [[nodiscard]] Found find_in(std::string_view program, std::string_view name,
                                bool renamed) const;
    [[nodiscard]] Found find(std::string_view program, std::string_view name,
                             const TextPlace& place, bool renamed) const;
    [[nodiscard]] bool wants_module(const Use& use) const;
    void rename_tag(std::string_view text, const Use& use, const TextPlace& place,
                    std::vector<Replacement>& out) const;
    std::string_view follow_members(std::string_view text, const Use& use, const TextPlace& place,
                                    std::vector<Replacement>& out, std::size_t depth = 0) const;

    Renaming renaming_;
    NameMap<Tags> scopes_; // By program. The controller's are under the empty name.
    NameMap<Tags> add_ons_;
    NameMap<std::vector<std::string_view>> operand_types_; // Of a call, by Add-On Instruction.
    NameMap<NameMap<std::string_view>> member_types_;      // By type, and then by member.
};

} // namespace rungtime::ladder::l5x
