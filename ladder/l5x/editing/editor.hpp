// Changes logic and tags in an L5X file's own bytes. All other bytes stay as they are, whatever the
// encoding, line ends and indentation; only the numbers of the rungs that have moved are rewritten.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rungtime::ladder::l5x {

// The thing to be changed is not in the file, or the new text cannot stand in XML.
struct EditError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct RoutineName {
    std::string owner; // A program or an Add-On Instruction.
    std::string name;
    bool in_add_on = false;
};

// In these two, whatever is absent stays as it is.
struct RungChange {
    std::optional<std::string> text;
    std::optional<std::string> comment;
};

struct TagChange {
    std::optional<std::string> name;
    std::optional<std::string> type; // A new type or size drops the saved value.
    std::optional<std::string> dimensions;
    std::optional<std::string> description;
    std::optional<std::string> value;     // As L5K writes it.
    std::optional<std::string> alias_for; // Empty for a tag with a type and a value of its own.
    std::optional<bool> constant;
};

// Each gives the changed file, or throws EditError. Rungs are counted from 0, and an empty
// `program` is controller scope.
std::string insert_rung(std::string_view bytes, const RoutineName& routine, std::size_t before,
                        const RungChange& rung);
std::string change_rung(std::string_view bytes, const RoutineName& routine, std::size_t index,
                        const RungChange& change);
std::string move_rung(std::string_view bytes, const RoutineName& routine, std::size_t from,
                      std::size_t to);
std::string delete_rung(std::string_view bytes, const RoutineName& routine, std::size_t index);
// Replaces a routine's Structured Text. `before` are its present lines as the reader gives them, so
// that those which stay keep their bytes.
std::string change_text(std::string_view bytes, const RoutineName& routine,
                        const std::vector<std::string>& before, std::string_view text);

// A new name here changes only the declaration. rename.hpp changes the uses too.
std::string add_tag(std::string_view bytes, std::string_view program, const TagChange& tag);
std::string change_tag(std::string_view bytes, std::string_view program, std::string_view name,
                       const TagChange& change);
std::string move_tag(std::string_view bytes, std::string_view program, std::string_view name,
                     bool down);
std::string delete_tag(std::string_view bytes, std::string_view program, std::string_view name);

// Sets these settings of a MESSAGE tag, and removes those whose value is empty. With another
// MessageType, all the settings of the old one are dropped first.
using Settings = std::vector<std::pair<std::string, std::string>>;
std::string change_message(std::string_view bytes, std::string_view program, std::string_view name,
                           const Settings& settings);

} // namespace rungtime::ladder::l5x
