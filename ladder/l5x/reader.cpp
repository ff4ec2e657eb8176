// Reads the controller's parts: types, Add-On Instructions, programs, routines and tasks.
#include "ladder/l5x/reader.hpp"

#include "ladder/l5x/tags.hpp"
#include "ladder/l5x/xml.hpp"
#include "ladder/limits.hpp"
#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"
#include "ladder/syntax/literal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace rungtime::ladder::l5x {
namespace {

constexpr std::string_view how_to_export =
    "in Studio 5000, choose File > Save As and pick the type 'Logix Designer XML File (*.L5X)'";

// An online edit leaves both versions of a rung in the file. The controller runs the old one
// unless the program is testing its edits. Pending edits (e, er) never reached the controller.
bool is_running(std::string_view edit, bool testing_edits) {
    if (edit == "e" || edit == "er") {
        return false;
    }
    if (edit == "I" || edit == "IR" || edit == "rI" || edit == "rR") {
        return testing_edits;
    }
    return (edit != "R" && edit != "D") || !testing_edits;
}

class Reader {
  public:
    Reader(model::Project& project, Diagnostics& diagnostics)
        : project_(project), diagnostics_(diagnostics) {}

    std::size_t rungs = 0; // How many have been read.

    void read_root(const Element& root) {
        const std::string_view target = root.view("TargetType");
        project_.partial = !target.empty() && !same_name(target, "Controller");
        const std::string_view version = root.view("SoftwareRevision");
        std::from_chars(version.data(), version.data() + version.size(), project_.major_revision);
        read_parts(root);
        if (const Element controller = root.child("Controller")) {
            project_.name = controller.get("Name");
            project_.processor = controller.get("ProcessorType");
            project_.fault_handler = controller.get("MajorFaultProgram");
            project_.major_revision =
                static_cast<int>(number(controller, "MajorRev", project_.major_revision, 0, 999));
            project_.minor_revision = static_cast<int>(number(controller, "MinorRev", 0, 0, 999));
            project_.reports_overflow = !controller.has("ReportMinorOverflow", "false");
            read_parts(controller);
        } else if (root.children().empty()) {
            diagnostics_.add(Severity::error, DiagnosticCode::not_l5x, root.position(),
                             "the file holds no controller or part of one",
                             std::string(how_to_export));
        }
        read_modules(modules_, project_, diagnostics_);
    }

  private:
    // A part such as <Tag> lies in a container such as <Tags>, or in some partial exports in none.
    void read_parts(const Element& parent) {
        for (const Element& child : parent.children()) {
            if (!read_part(child) && !child.is("Controller")) {
                const std::vector<Element> parts = child.children();
                project_.tags.reserve(child.is("Tags") && project_.tags.empty() ? parts.size() + 4
                                                                                : 0);
                for (const Element& part : parts) {
                    read_part(part);
                }
            }
        }
    }

    // Gives false if the element is not a part of a controller.
    bool read_part(const Element& element) {
        const bool reference = element.has("Use", "Reference");
        if (element.is("Module")) {
            modules_.push_back(element);
        } else if (reference) {
            return true; // It names something that the export leaves out.
        } else if (element.is("DataType")) {
            project_.types.push_back(read_type(element));
        } else if (element.is("AddOnInstructionDefinition") || element.is("AddOnInstruction") ||
                   element.has("EncodedType", "AddOnInstructionDefinition")) {
            project_.add_ons.push_back(read_add_on(element));
        } else if (element.is("Tag")) {
            model::Tag tag = read_tag(element, diagnostics_);
            // A module's tag that comes without its type is inferred, like one that is not listed.
            if (!tag.type.empty() || !tag.alias_for.empty() ||
                tag.name.find(':') == std::string::npos) {
                project_.tags.push_back(std::move(tag));
            }
        } else if (element.is("Program")) {
            project_.programs.push_back(read_program(element));
        } else if (element.is("Task")) {
            project_.tasks.push_back(read_task(element));
        } else if (element.is("ParameterConnection")) {
            project_.connections.push_back(
                {element.get("EndPoint1"), element.get("EndPoint2"), element.position()});
        } else {
            return false;
        }
        return true;
    }

    // A numeric attribute. One that is out of range is reported, and counts as absent.
    double number(const Element& element, std::string_view attribute, double absent, double low,
                  double high) {
        const std::string_view text = element.view(attribute);
        if (text.empty()) {
            return absent;
        }
        const std::optional<double> value = parse_float<double>(text);
        if (!value || std::isnan(*value) || *value < low || *value > high) {
            diagnostics_.add(Severity::error, DiagnosticCode::attribute, element.position(),
                             fmt::format("{} is '{}', and must be a number from {} to {}",
                                         attribute, text, low, high));
            return absent;
        }
        return *value;
    }

    std::chrono::microseconds milliseconds(const Element& element, std::string_view attribute,
                                           double absent, double low) {
        return std::chrono::microseconds{
            std::llround(number(element, attribute, absent, low, 2'000'000) * 1000)};
    }

    model::DataType read_type(const Element& element) {
        model::DataType type{.name = element.get("Name"),
                             .description = read_comment(element.child("Description")),
                             .position = element.position(),
                             .from_rockwell = element.has("Class", "ProductDefined") ||
                                              element.has("Class", "IO")};
        for (const Element& member : element.child("Members").children("Member")) {
            type.members.push_back(
                {.name = member.get("Name"),
                 .type = member.get("DataType"),
                 .dimensions =
                     member.get(member.view("Dimension").empty() ? "Dimensions" : "Dimension"),
                 .description = read_comment(member.child("Description")),
                 .radix = member.get("Radix"),
                 .host = member.get("Target"),
                 .bit = static_cast<std::uint32_t>(number(member, "BitNumber", 0, 0, INT32_MAX)),
                 .hidden = member.flag("Hidden"),
                 .access = read_access(member),
                 .position = member.position()});
        }
        return type;
    }

    void read_tags(const Element& container, std::vector<model::Tag>& tags) {
        for (const Element& element : container.children()) {
            if (element.is("Tag") || element.is("LocalTag") || element.is("Parameter")) {
                tags.push_back(read_tag(element, diagnostics_));
            }
        }
    }

    void read_rungs(const Element& content, model::Routine& routine, std::vector<model::Rung>& list,
                    bool testing_edits) {
        for (const Element& element : content.children()) {
            const bool line = element.is("Line");
            if (!line && !element.is("Rung")) {
                continue;
            }
            rungs += line ? 0 : 1;
            const Element text = line ? element : element.child("Text");
            const auto next = static_cast<double>(list.size());
            list.push_back(
                {.text = std::string(text.text()),
                 .comment = read_comment(element.child("Comment")),
                 .number = static_cast<std::uint32_t>(number(element, "Number", next, 0, 1e9)),
                 .position = text ? text.text_position() : element.position(),
                 .active = is_running(element.view("Type"), testing_edits)});
            routine.target = routine.target || element.has("Use", "Target");
            if (!line && !text && !trim(element.text()).empty()) {
                diagnostics_.add(Severity::error, DiagnosticCode::attribute, element.position(),
                                 "a rung's text must lie inside a <Text> element");
            }
        }
    }

    // A routine under online edit has one content for each stage of the edit.
    static Element running_content(const Element& routine, std::string_view name,
                                   bool testing_edits) {
        const std::vector<Element> contents = routine.children(name);
        for (const char* stage : {testing_edits ? "Test" : "Original", "Original"}) {
            for (const Element& content : contents) {
                if (name_starts_with(content.view("OnlineEditType"), stage)) {
                    return content;
                }
            }
        }
        return routine.child(name);
    }

    model::Routine read_routine(const Element& element, bool testing_edits) {
        model::Routine routine{.name = element.get("Name"),
                               .description = read_comment(element.child("Description")),
                               .position = element.position(),
                               .target = element.has("Use", "Target")};
        const auto cannot_run = [&](std::string what) {
            routine.body = model::UnsupportedBody{std::move(what)};
        };
        const std::string type = upper(element.view("Type"));
        if (element.is("EncodedData") || element.child("EncodedSource")) {
            cannot_run("protected source");
        } else if (element.has("Use", "Reference")) {
            routine.body = model::AbsentBody{};
        } else if (type == "FBD" || element.child("FBDContent")) {
            cannot_run("a function block diagram");
        } else if (type == "SFC" || element.child("SFCContent")) {
            cannot_run("a sequential function chart");
        } else if (element.child("STContent") || (type == "ST" && !element.child("RLLContent"))) {
            auto& lines = routine.body.emplace<model::TextBody>().lines;
            read_rungs(running_content(element, "STContent", testing_edits), routine, lines,
                       testing_edits);
        } else if (type == "RLL" || type.empty() || element.child("RLLContent")) {
            auto& list = routine.body.emplace<model::LadderBody>().rungs;
            read_rungs(element.child("RLLContent"), routine, list, testing_edits);
            read_rungs(element, routine, list, testing_edits);
        } else {
            cannot_run(fmt::format("of the type '{}'", element.view("Type")));
        }
        return routine;
    }

    void read_routines(const Element& container, std::vector<model::Routine>& routines,
                       bool testing_edits) {
        for (const Element& element : container.children()) {
            if (element.is("Routine") || element.is("EncodedData")) {
                routines.push_back(read_routine(element, testing_edits));
            }
        }
    }

    model::AddOn read_add_on(const Element& element) {
        model::AddOn add_on{.name = element.get("Name"),
                            .description = read_comment(element.child("Description")),
                            .revision = element.get("Revision"),
                            .revision_text = element.get("RevisionExtension"),
                            .vendor = element.get("Vendor"),
                            .signature = element.get("SignatureID"),
                            .edited = element.get("EditedDate"),
                            .position = element.position(),
                            .runs_prescan = element.flag("ExecutePrescan"),
                            .runs_enable_in_false = element.flag("ExecuteEnableInFalse"),
                            .is_protected = element.is("EncodedData")};
        read_tags(element.child("Parameters"), add_on.tags);
        read_tags(element.child("LocalTags"), add_on.tags);
        read_routines(element.child("Routines"), add_on.routines, false);
        read_routines(element.child("ScanModeRoutine"), add_on.routines, false);
        return add_on;
    }

    model::Program read_program(const Element& element) {
        model::Program program{.name = element.get("Name"),
                               .description = read_comment(element.child("Description")),
                               .main_routine = element.get("MainRoutineName"),
                               .fault_routine = element.get("FaultRoutineName"),
                               .position = element.position(),
                               .disabled = element.flag("Disabled"),
                               .context = element.has("Use", "Context"),
                               .is_phase = element.has("Type", "EquipmentPhase")};
        read_tags(element.child("Tags"), program.tags);
        read_routines(element.child("Routines"), program.routines, element.flag("TestEdits"));
        return program;
    }

    model::Task read_task(const Element& element) {
        model::Task task{.name = element.get("Name"),
                         .description = read_comment(element.child("Description")),
                         .watchdog = milliseconds(element, "Watchdog", 500, 1),
                         .priority = static_cast<int>(number(element, "Priority", 10, 1, 15)),
                         .inhibited = element.flag("InhibitTask"),
                         .position = element.position()};
        if (element.has("Type", "PERIODIC")) {
            task.kind = model::TaskKind::periodic;
            task.period = milliseconds(element, "Rate", 10, 0.1);
        } else if (element.has("Type", "EVENT")) {
            const Element event = element.child("EventInfo");
            task.kind = model::TaskKind::event;
            task.has_timeout = event.flag("EnableTimeout");
            task.period = milliseconds(element, "Rate", 10, task.has_timeout ? 0.1 : 0);
            if (!name_starts_with(event.view("EventTrigger"), "EVENT Instruction")) {
                task.trigger = event.get("EventTrigger");
                task.trigger_tag = event.get("EventTag");
            }
        } else if (!element.has("Type", "CONTINUOUS")) {
            diagnostics_.add(
                Severity::error, DiagnosticCode::attribute, element.position(),
                fmt::format("task '{}' has the type '{}'", task.name, element.view("Type")),
                "a task is CONTINUOUS, PERIODIC or EVENT");
        }
        for (const Element& program : element.child("ScheduledPrograms").children()) {
            task.programs.push_back(program.get("Name"));
        }
        return task;
    }

    model::Project& project_;
    Diagnostics& diagnostics_;
    std::vector<Element> modules_;
};

// Says why a file cannot be L5X, or nothing if it may be.
std::string other_format(std::string_view text, const std::string& file_name) {
    text = trim(text);
    if (text.starts_with('<')) {
        return {};
    }
    if (upper(file_name).ends_with(".ACD")) {
        return "this is a Studio 5000 project (.ACD), whose format is closed; rungtime reads L5X";
    }
    if (upper(file_name).ends_with(".L5K") ||
        text.substr(0, 4096).find("IE_VER") != std::string_view::npos) {
        return "this is an L5K export; rungtime reads L5X";
    }
    return text.empty() ? "the file is empty"
                        : "this is not an L5X file: it does not start with XML";
}

} // namespace

model::Project read(std::string bytes, const std::string& file_name, Diagnostics& diagnostics) {
    const auto text = std::make_shared<std::string>(decode_text(std::move(bytes)));
    model::Project project{.files = {file_name}, .storage = text};
    if (std::string problem = other_format(*text, file_name); !problem.empty()) {
        diagnostics.add(Severity::error, DiagnosticCode::not_l5x, {}, std::move(problem),
                        std::string(how_to_export));
        return project;
    }
    const Document document(*text, diagnostics);
    const Element root = document.root();
    if (root.is("RSLogix5000Content")) {
        Reader reader(project, diagnostics);
        reader.read_root(root);
        if (reader.rungs < document.rungs()) {
            diagnostics.add(
                Severity::unsupported, DiagnosticCode::stray_rungs, {},
                fmt::format("{} rungs lie where L5X has no place for them, so they cannot run",
                            document.rungs() - reader.rungs),
                "a Rung belongs in Controller/Programs/Program/Routines/Routine/RLLContent");
        }
    } else if (root) {
        diagnostics.add(Severity::error, DiagnosticCode::not_l5x, root.position(),
                        fmt::format("this is not an L5X file: it starts with <{}> and not with "
                                    "<RSLogix5000Content>",
                                    root.name()),
                        std::string(how_to_export));
    }
    return project;
}

model::Project read_path(const std::string& path, Diagnostics& diagnostics) {
    try {
        return read(read_file(path, limits::file_bytes), path, diagnostics);
    } catch (const FileError& error) {
        diagnostics.add(Severity::error, DiagnosticCode::file, {}, error.what());
        return {.files = {path}};
    }
}

} // namespace rungtime::ladder::l5x
