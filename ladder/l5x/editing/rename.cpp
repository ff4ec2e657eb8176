// Goes through every element of a file, and knows which attributes and texts name what.
#include "ladder/l5x/editing/rename.hpp"

#include "ladder/l5x/editing/elements.hpp"
#include "ladder/syntax/expression.hpp"

#include <algorithm>
#include <array>

namespace rungtime::ladder::l5x {
namespace {

// An attribute whose whole value is the name of something. An empty `element` means any.
struct NamingAttribute {
    Renaming::Kind kind;
    std::string_view element;
    std::string_view attribute;
};

constexpr auto naming_attributes = std::to_array<NamingAttribute>({
    {Renaming::Kind::tag, "Tag", "Name"},
    {Renaming::Kind::routine, "Routine", "Name"},
    {Renaming::Kind::routine, "Program", "MainRoutineName"},
    {Renaming::Kind::routine, "Program", "FaultRoutineName"},
    {Renaming::Kind::routine, "Program", "PreStateRoutineName"},
    {Renaming::Kind::routine, "JSR", "Routine"},
    {Renaming::Kind::program, "Program", "Name"},
    {Renaming::Kind::program, "ScheduledProgram", "Name"},
    {Renaming::Kind::program, "ChildProgram", "Name"},
    {Renaming::Kind::program, "Controller", "MajorFaultProgram"},
    {Renaming::Kind::program, "Controller", "PowerLossProgram"},
    {Renaming::Kind::program, "WatchTag", "Scope"},
    {Renaming::Kind::task, "Task", "Name"},
    {Renaming::Kind::task, "Program", "ExecutingTaskName"},
    {Renaming::Kind::type, "DataType", "Name"},
    {Renaming::Kind::type, "Dependency", "Name"},
    {Renaming::Kind::type, "DatatypeAlarmDefinition", "Name"},
    {Renaming::Kind::type, "", "DataType"},
});

// The attributes that hold operands, each after its element. An empty element means any.
constexpr auto operand_attributes = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"", "AliasFor"},
    {"", "AssocTag1"},
    {"", "AssocTag2"},
    {"", "AssocTag3"},
    {"", "AssocTag4"},
    {"AlarmCondition", "Input"},
    {"AlarmCondition", "TargetTag"},
    {"AxisParameters", "MotionGroup"},
    {"CoordinateSystemParameters", "Axes"},
    {"CoordinateSystemParameters", "MotionGroupInstance"},
    {"DataLogTag", "Name"},
    {"EventInfo", "EventTag"},
    {"MessageParameters", "DestinationTag"},
    {"MessageParameters", "LocalElement"},
    {"MessageParameters", "Transaction"},
    {"ParameterConnection", "EndPoint1"},
    {"ParameterConnection", "EndPoint2"},
    {"Pen", "Name"},
    {"WatchTag", "Specifier"},
});

// Those that hold operands on any element of a diagram or a chart.
constexpr auto drawn_operand_attributes = std::to_array<std::string_view>(
    {"Operand", "Argument", "In", "Ret", "AutotuneTag", "IndicatorTag"});

// In the order of Renaming::Kind: the TargetType of an export of one such thing.
constexpr auto export_targets =
    std::to_array<std::string_view>({"Tag", "Routine", "Program", "Task", "DataType", "Member"});

class FileRenamer {
  public:
    FileRenamer(std::string_view bytes, const Renamer& renamer) : file_(bytes), renamer_(renamer) {}

    std::string result() {
        for_each_element(file_.root(), [&](Node element) {
            if (is_saved_value(element) && renamer_.renaming().kind != Renaming::Kind::type) {
                return;
            }
            const Surroundings around = surroundings_of(element);
            rename_names(element, around.place);
            rename_attributes(element, around);
            rename_logic(element, around.place);
        });
        return file_.result();
    }

  private:
    struct Surroundings {
        TextPlace place;
        bool is_drawn = false; // The element is part of a diagram or a chart.
    };

    static bool is(Node element, std::string_view kind) {
        return kind.empty() || same_name(element.name(), kind);
    }

    // Most of a large file is these, and they name nothing but types.
    static bool is_saved_value(Node element) {
        const std::string_view kind = element.name();
        return kind == "DataValueMember" || kind == "Element" || kind == "StructureMember";
    }

    // A program's own element counts as lying within it.
    static Surroundings surroundings_of(Node element) {
        Surroundings around;
        constexpr std::size_t deepest = 16; // Only saved data lies deeper.
        std::size_t depth = 0;
        for (Node each = element; !each.empty() && depth++ < deepest; each = each.parent()) {
            around.is_drawn = around.is_drawn || is(each, "FBDContent") || is(each, "SFCContent");
            const bool add_on = is(each, "AddOnInstructionDefinition") ||
                                (is(each, "AddOnInstruction") && !is(each.parent(), "Sheet")) ||
                                (is(each, "EncodedData") && !is(each.parent(), "Routines"));
            if (add_on || is(each, "Program")) {
                around.place = {attribute(each, "Name"), add_on};
                break;
            }
        }
        return around;
    }

    void rename_names(Node element, const TextPlace& place) {
        const Renaming::Kind kind = renamer_.renaming().kind;
        const bool has_owner = kind == Renaming::Kind::tag || kind == Renaming::Kind::routine;
        for (const NamingAttribute& each : naming_attributes) {
            if (each.kind != kind || !is(element, each.element) || (has_owner && place.in_add_on)) {
                continue;
            }
            const std::string_view old = attribute(element, each.attribute);
            const auto name = renamer_.new_name(kind, has_owner ? place.owner : "", old);
            change_attribute(file_, element, each.attribute, name);
            if (name && !std::exchange(has_renamed_, true) &&
                same_name(attribute(file_.root(), "TargetName"), old) &&
                same_name(attribute(file_.root(), "TargetType"),
                          export_targets.at(static_cast<std::size_t>(kind)))) {
                file_.set_attribute(file_.root(), "TargetName", *name);
            }
        }
    }

    void rename_attributes(Node element, Surroundings around) {
        if (is(element, "WatchTag")) {
            around.place.owner = attribute(element, "Scope");
        }
        for (const pugi::xml_attribute each : element.attributes()) {
            const std::string_view name = each.name();
            const auto is_it = [&](std::string_view other) { return same_name(name, other); };
            TextPlace place = around.place;
            place.alias = is_it("AliasFor") ? attribute(element, "Name") : "";
            const bool holds_operands =
                (around.is_drawn && std::ranges::any_of(drawn_operand_attributes, is_it)) ||
                std::ranges::any_of(operand_attributes, [&](const auto& row) {
                    return is_it(row.second) && is(element, row.first);
                });
            const std::string_view value = each.value();
            const bool is_path = value.starts_with('.') || value.starts_with('[');
            if (is_path && (is_it("Operand") || is_it("Input"))) {
                rename_in_path(file_.text_of(element, name), element.parent().parent(), place);
            } else if (holds_operands) {
                rename_in(file_.text_of(element, name), Dialect::ladder, place);
            }
        }
    }

    void rename_logic(Node element, const TextPlace& place) {
        if ((is(element, "Text") && is(element.parent(), "Rung")) || is(element, "SafetyTagMap")) {
            rename_in(file_.text_of(element), Dialect::ladder, place);
        } else if (is(element, "STContent")) {
            rename_in(file_.lines_of(children(element, "Line")), Dialect::structured_text, place);
        }
    }

    void rename_in(const XmlPatch::Text& text, Dialect dialect, const TextPlace& place) {
        for (const Replacement& each :
             renamer_.replacements(text.characters, whole(text.characters), dialect, place)) {
            file_.replace(text, each.span, each.text);
        }
    }

    // A comment or an alarm names a part of its tag by a path, such as ".Axis[2].Speed".
    void rename_in_path(const XmlPatch::Text& path, Node tag, const TextPlace& place) {
        if (renamer_.renaming().kind == Renaming::Kind::member) {
            const std::string_view name = attribute(tag, "Name");
            XmlPatch::Text text = path;
            text.characters.insert(0, name);
            text.places.insert(text.places.begin(), name.size(), {});
            rename_in(text, Dialect::ladder, place);
        }
    }

    XmlPatch file_;
    const Renamer& renamer_;
    bool has_renamed_ = false;
};

} // namespace

std::string rename_in_file(std::string_view bytes, const Renamer& renamer) {
    return FileRenamer(bytes, renamer).result();
}

} // namespace rungtime::ladder::l5x
