// Reads a tag's attributes and each form of its data, and names the tags of modules.
#include "ladder/l5x/tags.hpp"

#include "ladder/limits.hpp"
#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder::l5x {
namespace {

using Format = model::Data::Format;

model::Value read_decorated(const Element& element, std::size_t depth, Diagnostics& diagnostics) {
    model::Value value{.line = element.position().line};
    const std::vector<Element> children = element.children();
    if (element.is("Element")) {
        if (!children.empty() && !children.front().is("Element")) {
            value = read_decorated(children.front(), depth, diagnostics);
        } else {
            value.text = element.view("Value");
        }
        value.name = element.view("Index");
        return value;
    }
    value.name = element.view("Name");
    value.type = element.view("DataType");
    if (element.is("DataValue") || element.is("DataValueMember")) {
        value.text = element.view("Value");
        if (value.text.empty()) {
            value.text = trim(element.text());
        }
        return value;
    }
    value.kind = element.is("Array") || element.is("ArrayMember") ? model::Value::Kind::array
                                                                  : model::Value::Kind::structure;
    value.text = element.view("Dimensions");
    if (depth > 2 * limits::nesting) {
        diagnostics.add(Severity::error, DiagnosticCode::limit, element.position(),
                        fmt::format("data is nested deeper than the limit of {}", limits::nesting));
        return value;
    }
    value.children.reserve(children.size());
    for (const Element& child : children) {
        value.children.push_back(read_decorated(child, depth + 1, diagnostics));
    }
    return value;
}

// The attributes of a message's or an alarm's parameters, as the members of a structure.
model::Value read_settings(const Element& element) {
    model::Value value{.line = element.position().line, .kind = model::Value::Kind::structure};
    for (const auto& [name, text] : element.attributes()) {
        value.children.push_back({.name = name, .text = text, .line = value.line});
    }
    return value;
}

// Other formats, such as an axis's, configure hardware and hold no value that logic can read.
void read_data(const Element& element, std::vector<model::Data>& data, Diagnostics& diagnostics) {
    const std::vector<Element> inner = element.children();
    const model::Value text{.text = trim(element.text()), .line = element.text_position().line};
    const std::string_view format = element.view("Format");
    if (inner.empty()) {
        if (text.text.empty()) {
            return;
        }
        if (format.empty() || same_name(format, "Raw")) {
            data.push_back({Format::raw, text});
        } else if (same_name(format, "L5K")) {
            data.push_back({Format::l5k, text});
        } else if (same_name(format, "String")) {
            data.push_back({Format::string, text});
        }
    } else if (same_name(format, "Decorated") || format.empty()) {
        data.push_back({Format::decorated, read_decorated(inner.front(), 0, diagnostics)});
    } else if (same_name(format, "Message")) {
        data.push_back({Format::message, read_settings(inner.front())});
    } else if (same_name(format, "Alarm")) {
        data.push_back({Format::alarm, read_settings(inner.front())});
    }
}

std::vector<model::OperandComment> read_operand_comments(const Element& list) {
    std::vector<model::OperandComment> comments;
    for (const Element& each : list.children("Comment")) {
        comments.push_back({each.get("Operand"), read_comment(each)});
    }
    return comments;
}

model::Usage read_usage(const Element& element) {
    if (element.has("Usage", "Input")) {
        return model::Usage::input;
    }
    if (element.has("Usage", "Output")) {
        return model::Usage::output;
    }
    if (element.has("Usage", "InOut")) {
        return model::Usage::in_out;
    }
    return element.has("Usage", "Public") ? model::Usage::public_ : model::Usage::local;
}

// A module in a chassis is addressed by its slot. One on a network is addressed by its name.
std::string slot_of(const Element& module) {
    for (const Element& port : module.child("Ports").children("Port")) {
        const std::string_view address = port.view("Address");
        const bool network = port.has("Type", "Ethernet") || port.has("Type", "ControlNet") ||
                             port.has("Type", "DeviceNet") || port.has("Type", "RIO");
        if (port.flag("Upstream") && !network && std::ranges::all_of(address, is_digit)) {
            return std::string(address);
        }
    }
    return {};
}

// Declares the configuration, input and output tags of modules, such as Local:1:I.
class ModuleTags {
  public:
    ModuleTags(model::Project& project, Diagnostics& diagnostics)
        : project_(project), diagnostics_(diagnostics) {
        for (std::size_t i = 0; i < project.tags.size(); ++i) {
            declared_.emplace(project.tags[i].name, i);
        }
    }

    void read(const Element& element, const model::Module& module) {
        const std::string prefix =
            (module.slot.empty() ? module.name : module.parent + ":" + module.slot) + ":";
        const Element communications = element.child("Communications");
        add(communications.child("ConfigTag"), prefix + "C");
        for (const Element& link : communications.child("Connections").children()) {
            const std::string safety = name_starts_with(link.view("Type"), "Safety") ? "S" : "";
            const auto name = [&](std::string_view attribute, const char* usual) {
                return prefix +
                       (link.view(attribute).empty() ? safety + usual : link.get(attribute));
            };
            add(link.child("InputTag"), name("InputTagSuffix", "I"));
            add(link.child("OutputTag"), name("OutputTagSuffix", "O"));
            add_rack_alias(link.child("InAliasTag"), module, "I");
            add_rack_alias(link.child("OutAliasTag"), module, "O");
        }
    }

  private:
    // The tag's Decorated data, if it has any.
    [[nodiscard]] static const model::Value* decorated_data(const model::Tag& tag) {
        if (!tag.data || tag.data->back().format != Format::decorated) {
            return nullptr;
        }
        return &tag.data->back().value;
    }

    void declare(model::Tag tag) {
        tag.exchanged = true;
        if (declared_.emplace(tag.name, project_.tags.size()).second) {
            project_.tags.push_back(std::move(tag));
        }
    }

    void add(const Element& element, std::string name) {
        model::Tag tag = read_tag(element, diagnostics_);
        if (const model::Value* value = decorated_data(tag);
            value != nullptr && !value->type.empty()) {
            tag.name = std::move(name);
            tag.type = value->type;
            declare(std::move(tag));
        }
    }

    // A rack-optimised module's tag is an element of its adapter's.
    void add_rack_alias(const Element& element, const model::Module& module, const char* side) {
        const auto rack = declared_.find(module.parent + ":" + side);
        if (!element || module.slot.empty() || rack == declared_.end()) {
            return;
        }
        const model::Value* value = decorated_data(project_.tags[rack->second]);
        if (value == nullptr) {
            return;
        }
        for (const model::Value& member : value->children) {
            if (member.kind == model::Value::Kind::array &&
                (member.name == "Slot" || member.name == "Data")) {
                declare(
                    {.name = fmt::format("{}:{}:{}", module.parent, module.slot, side),
                     .alias_for = fmt::format("{}.{}[{}]", rack->first, member.name, module.slot),
                     .description = read_comment(element.child("Description")),
                     .comments = read_operand_comments(element.child("Comments")),
                     .position = element.position()});
                return;
            }
        }
    }

    model::Project& project_;
    Diagnostics& diagnostics_;
    NameMap<std::size_t> declared_;
};

} // namespace

std::string read_comment(const Element& comment) {
    const std::vector<Element> languages = comment.children();
    const auto english = std::ranges::find_if(
        languages, [](const Element& each) { return name_starts_with(each.view("Lang"), "en"); });
    if (english != languages.end()) {
        return std::string(trim(english->text()));
    }
    return std::string(trim(languages.empty() ? comment.text() : languages.front().text()));
}

model::Access read_access(const Element& element) {
    if (element.has("ExternalAccess", "None")) {
        return model::Access::none;
    }
    return element.has("ExternalAccess", "Read Only") ? model::Access::read_only
                                                      : model::Access::read_write;
}

model::Tag read_tag(const Element& element, Diagnostics& diagnostics) {
    model::Tag tag{
        .name = element.get("Name"),
        .type = element.get("DataType"),
        .dimensions = element.get("Dimensions"),
        .alias_for = element.get("AliasFor"),
        .radix = element.get("Radix"),
        .position = element.position(),
        .usage = read_usage(element),
        .required = element.flag("Required"),
        .constant = element.flag("Constant"),
        .can_be_null = element.flag("CanBeNull"),
        .access = read_access(element),
        .shown_as_float = element.has("Radix", "Float") || element.has("Radix", "Exponential"),
        .exchanged = element.has("TagType", "Produced") || element.has("TagType", "Consumed") ||
                     element.view("Name").find(':') != std::string_view::npos,
    };
    std::vector<model::Data> data;
    for (const Element& child : element.children()) {
        if (child.is("Data") || child.is("DefaultData")) {
            read_data(child, data, diagnostics);
        } else if (child.is("Description")) {
            tag.description = read_comment(child);
        } else if (child.is("Comments")) {
            tag.comments = read_operand_comments(child);
        }
    }
    if (!data.empty()) {
        std::ranges::stable_sort(data, {}, &model::Data::format);
        tag.data = std::make_shared<const std::vector<model::Data>>(std::move(data));
    }
    return tag;
}

void read_modules(const std::vector<Element>& modules, model::Project& project,
                  Diagnostics& diagnostics) {
    ModuleTags tags(project, diagnostics);
    for (const Element& element : modules) {
        project.modules.push_back({.name = element.get("Name"),
                                   .parent = element.get("ParentModule"),
                                   .slot = slot_of(element),
                                   .inhibited = element.flag("Inhibited")});
        tags.read(element, project.modules.back());
    }
}

} // namespace rungtime::ladder::l5x
