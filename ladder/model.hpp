// A project as its file describes it: names and text, with nothing resolved or checked.
#pragma once

#include "ladder/source/diagnostic.hpp"

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace rungtime::ladder::model {

// A node of Decorated data: a value, or a structure or array of them. Its text lies in
// Project::storage.
struct Value {
    std::string_view name; // A member's name, an element's "[1,2]", or empty at the root.
    std::string_view type;
    std::string_view text; // For an array, its dimensions.
    std::vector<Value> children;
    std::uint32_t line = 0;
    enum class Kind : std::uint8_t { scalar, structure, array } kind = Kind::scalar;
};

// One of the forms in which a file gives a tag's value. Later formats overrule earlier ones.
struct Data {
    enum class Format : std::uint8_t { l5k, raw, decorated, string, alarm, message };
    Format format = Format::decorated;
    Value value; // Alarm and message settings are its children.
};

// How a parameter of a program or an Add-On Instruction is passed. Any other tag is local.
enum class Usage : std::uint8_t { local, input, output, in_out, public_ };

// A tag's or a member's External Access: what other devices may do with it, from most to least.
enum class Access : std::uint8_t { read_write, read_only, none };

// The description of one part of a tag, which Studio 5000 calls an operand comment.
struct OperandComment {
    std::string part; // Such as ".3" or "[2].DN".
    std::string text;
};

// A tag, or a parameter or local tag of an Add-On Instruction.
struct Tag {
    std::string name;
    std::string type;
    std::string dimensions; // Such as "2 3". Empty unless it is an array.
    std::string alias_for;
    std::string description;
    std::vector<OperandComment> comments;
    std::string radix; // How its value is shown, such as "Hex". It may be empty.
    std::shared_ptr<const std::vector<Data>> data; // In the order of Data::Format, or null.
    Position position;
    Usage usage = Usage::local;
    bool required = false; // A parameter that every call lists.
    bool constant = false;
    bool can_be_null = false; // An InOut parameter that a call may pass 0 for.
    Access access = Access::read_write;
    bool shown_as_float = false; // Its radix is Float or Exponential.
    bool exchanged = false;      // Produced, consumed or I/O: something else reads or writes it.

    // Whether it is a parameter that each call of its Add-On Instruction has an operand for.
    [[nodiscard]] bool is_listed() const { return required || usage == Usage::in_out; }
};

// A member of a user-defined type.
struct Member {
    std::string name;
    std::string type;
    std::string dimensions;
    std::string description;
    std::string radix;
    std::string host; // For a BIT, the member that holds it.
    std::uint32_t bit = 0;
    bool hidden = false;
    Access access = Access::read_write;
    Position position;
};

struct DataType {
    std::string name;
    std::string description;
    std::vector<Member> members;
    Position position;
    bool from_rockwell = false; // Some exports also list the predefined and module types.
};

// A rung of ladder, or a line of Structured Text.
struct Rung {
    std::string text;
    std::string comment;
    std::uint32_t number = 0; // As the file gives it.
    Position position;        // Of the text.
    bool active = true;       // False for the version of an online edit that is not running.
};

struct LadderBody {
    std::vector<Rung> rungs;
};

// Structured Text. A statement may run over several lines.
struct TextBody {
    std::vector<Rung> lines;
};

// Logic that cannot be run: it is in another language, or its source is protected.
struct UnsupportedBody {
    std::string description; // Completes "the routine is", as in "a function block diagram".
};

// A partial export names the routine, but leaves out its logic.
struct AbsentBody {};

// A routine's logic. Each language that can be run has an alternative here, a front end under
// ladder/languages/, and a case in ladder/compile/routines.cpp.
using Body = std::variant<LadderBody, TextBody, UnsupportedBody, AbsentBody>;

struct Routine {
    std::string name;
    std::string description;
    Body body;
    Position position;
    bool target = false; // It, or some of its rungs, is what a partial export exported.

    // The rungs of ladder, or the lines of Structured Text. Empty for any other body.
    [[nodiscard]] std::span<const Rung> rungs() const { return rungs_of<const Rung>(body); }
    [[nodiscard]] std::span<Rung> rungs() { return rungs_of<Rung>(body); }

    // Whether its logic is present, and in a language that can be run.
    [[nodiscard]] bool is_runnable() const {
        return !std::holds_alternative<UnsupportedBody>(body) &&
               !std::holds_alternative<AbsentBody>(body);
    }

  private:
    template <typename Element> static std::span<Element> rungs_of(auto& body) {
        if (auto* ladder = std::get_if<LadderBody>(&body)) {
            return ladder->rungs;
        }
        auto* text = std::get_if<TextBody>(&body);
        return text == nullptr ? std::span<Element>() : text->lines;
    }
};

// The definition of an Add-On Instruction.
struct AddOn {
    std::string name;
    std::string description;
    std::string revision;
    std::string revision_text;
    std::string vendor;
    std::string signature;
    std::string edited;    // The date of its last edit.
    std::vector<Tag> tags; // Parameters, then local tags.
    std::vector<Routine> routines;
    Position position;
    bool runs_prescan = false;
    bool runs_enable_in_false = false;
    bool is_protected = false; // Its source is encrypted.
};

struct Program {
    std::string name;
    std::string description;
    std::string main_routine;
    std::string fault_routine;
    std::vector<Tag> tags;
    std::vector<Routine> routines;
    Position position;
    bool disabled = false;
    bool context = false;  // Present only because the exported part refers to it.
    bool is_phase = false; // An equipment phase.
};

enum class TaskKind : std::uint8_t { continuous, periodic, event };

struct Task {
    std::string name;
    std::string description;
    TaskKind kind = TaskKind::continuous;
    std::chrono::microseconds period{10'000}; // For an event task, its timeout.
    std::chrono::microseconds watchdog{500'000};
    int priority = 10; // From 1, the highest, to 15.
    bool inhibited = false;
    bool has_timeout = false;
    std::string trigger; // What starts an event task, when that is not the EVENT instruction.
    std::string trigger_tag;
    std::vector<std::string> programs;
    Position position;
};

// An I/O module or an adapter.
struct Module {
    std::string name;
    std::string parent;
    std::string slot; // Empty for a node on a network.
    bool inhibited = false;
};

// Joins a program's parameter to another tag.
struct Connection {
    std::string first;
    std::string second;
    Position position;
};

struct Project {
    std::vector<std::string> files; // What Position::file indexes. The L5X file is the first.
    std::shared_ptr<const std::string> storage; // The file's text, into which each Value points.
    std::string name;
    std::string processor;
    std::string fault_handler; // The program that handles what fault routines do not.
    int major_revision = 0;
    int minor_revision = 0;
    bool partial = false;         // An export of a program, a routine or some rungs.
    bool reports_overflow = true; // An overflow is logged as a minor fault.
    std::vector<DataType> types;
    std::vector<AddOn> add_ons;
    std::vector<Module> modules;
    std::vector<Tag> tags;
    std::vector<Program> programs;
    std::vector<Task> tasks;
    std::vector<Connection> connections;
    std::vector<std::string> appended_programs; // They run last in the continuous task.
};

} // namespace rungtime::ladder::model
