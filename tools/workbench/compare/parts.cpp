// Finds the parts in the XML, and decides which of a tag's data is compared there.
#include "tools/workbench/compare/parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

using ladder::same_name;
using ladder::l5x::XmlNode;

std::optional<Subject> subject_of(const XmlNode& element) {
    static constexpr auto subjects = std::to_array<std::pair<std::string_view, Subject>>({
        {"Task", Subject::task},
        {"Module", Subject::module},
        {"DataType", Subject::data_type},
        {"AddOnInstructionDefinition", Subject::add_on},
        {"AddOnInstruction", Subject::add_on},
        {"Parameter", Subject::parameter},
        {"LocalTag", Subject::local_tag},
        {"Program", Subject::program},
        {"Tag", Subject::tag},
        {"ParameterConnection", Subject::connection},
        {"Routine", Subject::routine},
    });
    if (element.is("EncodedData")) {
        return same_name(element.attribute("EncodedType"), "AddOnInstructionDefinition")
                   ? Subject::add_on
                   : Subject::routine;
    }
    for (const auto& [name, subject] : subjects) {
        if (element.is(name)) {
            return subject;
        }
    }
    return std::nullopt;
}

// The two ends of a connection have no order. A module with no name is known by its address.
std::string name_of_part(const XmlNode& element) {
    if (element.is("ParameterConnection")) {
        const std::string_view first = element.attribute("EndPoint1");
        const std::string_view second = element.attribute("EndPoint2");
        const bool is_sorted = ladder::upper(first) < ladder::upper(second);
        return fmt::format("between {} and {}", is_sorted ? first : second,
                           is_sorted ? second : first);
    }
    std::string name(element.attribute("Name"));
    if (name.empty() && element.is("Module")) {
        name = element.attribute("ParentModule");
        for (const XmlNode& ports : element.children) {
            for (const XmlNode& port : ports.children) {
                if (same_name(port.attribute("Upstream"), "true")) {
                    name.append(":").append(port.attribute("Address"));
                }
            }
        }
    }
    return name;
}

class PartLister {
  public:
    PartLister(const Version& version, bool values) : version_(version), values_(values) {}

    std::vector<Part> parts;

    // An export of a module has no <Controller>. Its root holds nothing else but dates and options.
    void list(const XmlNode& root) {
        Part controller{.key = "controller", .line = root.position.line};
        Setting outside = settings_with_parts(root, "");
        for (Setting& each : outside.children) {
            if (root.attribute(each.label).empty()) {
                controller.settings.children.push_back(std::move(each));
            }
        }
        for (const XmlNode& element : root.children) {
            if (element.is("Controller")) {
                controller.line = element.position.line;
                for (Setting& each : settings_with_parts(element, "").children) {
                    controller.settings.children.push_back(std::move(each));
                }
            }
        }
        if (const ladder::model::Project& project = version_.executable().project;
            project.tasks.empty() && !project.partial) { // The programs run in the file's order.
            std::vector<std::string_view> names;
            names.reserve(project.programs.size());
            for (const ladder::model::Program& program : project.programs) {
                names.emplace_back(program.name);
            }
            controller.settings.children.push_back(order_setting("Program", names));
        }
        parts.push_back(std::move(controller));
    }

  private:
    // The settings of something that holds parts. Those are listed, with `owner` in their names.
    Setting settings_with_parts(const XmlNode& element, const std::string& owner) {
        return settings_of(element, [&](const XmlNode& /*parent*/, const XmlNode& child) {
            const std::optional<Subject> subject = subject_of(child);
            if (subject) {
                add(*subject, child, owner);
            }
            return subject.has_value() || (child.is("Controller") && &element == &version_.root());
        });
    }

    void add(Subject subject, const XmlNode& element, const std::string& owner) {
        const std::string own_name = name_of_part(element);
        Part part{.subject = subject, .name = own_name, .line = element.position.line};
        if (!owner.empty()) {
            part.name = fmt::format("{}{}{}{}", subject == Subject::tag ? "Program:" : "", owner,
                                    subject == Subject::routine ? "/" : ".", own_name);
        }
        switch (subject) {
        case Subject::add_on: read_add_on(element, part); break;
        case Subject::program: part.settings = settings_with_parts(element, own_name); break;
        case Subject::parameter:
        case Subject::local_tag:
        case Subject::tag: read_tag(element, part); break;
        case Subject::routine: read_routine(element, part); break;
        case Subject::module: read_module(element, part); break;
        case Subject::connection: break;
        default:
            part.settings = settings_of(element, [](const auto&, const auto&) { return false; });
        }
        // A name that is declared twice is an error, but each is still compared.
        part.key = fmt::format("{} {}", to_string(subject), ladder::upper(part.name));
        part.key += fmt::format(" {}", ++uses_[part.key]);
        parts.push_back(std::move(part));
    }

    // A call lists the parameters in their order.
    void read_add_on(const XmlNode& element, Part& part) {
        part.settings = settings_with_parts(element, part.name);
        std::vector<std::string_view> names;
        for (const XmlNode& list : element.children) {
            for (const XmlNode& each : list.children) {
                if (each.is("Parameter")) {
                    names.push_back(each.attribute("Name"));
                }
            }
        }
        part.settings.children.push_back(order_setting("Parameter", names));
    }

    // A fixed value that could not be read exactly is compared as the file writes it.
    void read_tag(const XmlNode& element, Part& part) const {
        const ladder::Tag* tag = version_.tag_of(element);
        part.tag = tag != nullptr && tag->source->alias_for.empty() && tag->alias_for.empty() &&
                           !tag->is_reference && (tag->address != 0 || tag->base != 0)
                       ? tag
                       : nullptr;
        const bool is_fixed =
            values_ || part.subject != Subject::tag || (tag != nullptr && tag->source->constant);
        const bool is_exact = part.tag != nullptr && version_.has_exact_value(*tag);
        part.has_fixed_value = is_fixed && is_exact;
        const bool compares_text = is_fixed && !is_exact;
        part.tag = compares_text && has_decorated_data(element) ? nullptr : part.tag;
        part.settings = settings_of(element, [&](const XmlNode& /*parent*/, const XmlNode& child) {
            return is_value_data(child) && !compares_text;
        });
    }

    // Ladder and Structured Text are compared as logic. The stages of an online edit of Structured
    // Text are compared here, since only the one that runs is in the executable.
    void read_routine(const XmlNode& element, Part& part) const {
        part.routine = version_.routine_of(element);
        const ladder::RoutineInfo* info =
            part.routine ? &version_.executable().routines[*part.routine] : nullptr;
        const auto is_read_as = [&](const XmlNode& child, std::string_view content) {
            return child.is(content) &&
                   std::ranges::count_if(element.children, [&](const XmlNode& each) {
                       return each.is(content);
                   }) == 1;
        };
        part.settings = settings_of(element, [&](const XmlNode& parent, const XmlNode& child) {
            return info != nullptr && &parent == &element &&
                   ((info->is_ladder() && (child.is("Rung") || is_read_as(child, "RLLContent"))) ||
                    (info->is_text() && is_read_as(child, "STContent")));
        });
    }

    // A module's configuration is compared, but of its inputs and outputs only their types.
    void read_module(const XmlNode& element, Part& part) const {
        const XmlNode* live_data = nullptr;
        part.settings = settings_of(element, [&](const XmlNode& parent, const XmlNode& child) {
            if (!values_ && is_value_data(child) &&
                (parent.is("InputTag") || parent.is("OutputTag"))) {
                live_data = child.children.empty() ? nullptr : child.children.data();
                return live_data == nullptr;
            }
            return &parent == live_data;
        });
    }

    const Version& version_;
    bool values_;
    std::map<std::string, int> uses_;
};

} // namespace

std::vector<Part> parts_of(const Version& version, bool values) {
    PartLister lister(version, values);
    if (!version.root().name.empty()) {
        lister.list(version.root());
    }
    return std::move(lister.parts);
}

} // namespace rungtime::tools::compare
