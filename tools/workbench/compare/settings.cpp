// The rules for what in the XML is compared, and how each element is told from its siblings.
#include "tools/workbench/compare/settings.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/source/name.hpp"
#include "ladder/syntax/expression.hpp"
#include "ladder/syntax/literal.hpp"
#include "tools/workbench/compare/diagrams.hpp"
#include "tools/workbench/compare/words.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

using ladder::same_name;
using ladder::l5x::XmlNode;

// These lists are names with a blank before and after each, in upper case.

// When, where and by whom the file was made, and how values are shown.
constexpr std::string_view incidental_attributes =
    " PROJECTCREATIONDATE LASTMODIFIEDDATE CREATEDDATE CREATEDBY EDITEDDATE EDITEDBY"
    " SIGNATURETIMESTAMP SOFTWAREREVISION PROJECTSN COMMPATH DATAEXCHANGEID LOCALTIMEADJUSTMENT"
    " RADIX ";
// The layout of a diagram or a chart, and the numbers that name_diagram_elements replaces.
constexpr std::string_view layout_attributes =
    " X Y WIDTH DESCX DESCY DESCWIDTH HIDEDESC SHOW SHOWACTIONS VISIBLEPINS SHEETSIZE"
    " SHEETORIENTATION STEPNAME TRANSITIONNAME ACTIONNAME STOPNAME ID FROMID TOID FROMPARAM "
    "TOPARAM ";
// Live values, tools' windows, what holds a text box in place, and what follows from the rest of
// the file.
constexpr std::string_view incidental_elements =
    " FORCEDATA TRENDS TREND QUICKWATCHLISTS DEPENDENCIES SIGNATUREHISTORY ATTACHMENT ";
constexpr std::string_view comment_elements =
    " DESCRIPTION COMMENT COMMENTS REVISIONNOTE ADDITIONALHELPTEXT ENGINEERINGUNIT ENGINEERINGUNITS"
    " STATE0 STATE0S STATE1 STATE1S LABEL LABELS NAVIGATION NAVIGATIONS TEXTBOX"
    " CUSTOMPROPERTIES ";
constexpr std::string_view ordered_elements = " MEMBERS SCHEDULEDPROGRAMS STEP RLLCONTENT ";
// An attribute with one of these values means the same as none. So does any that is "false".
constexpr std::string_view default_values =
    " EXTERNALACCESS=READ/WRITE OPCUAACCESS=NONE TAGTYPE=BASE DIMENSION=0 DIMENSIONS=0 USAGE=NORMAL"
    " USAGE=LOCAL CLASS=STANDARD CLASS=USER FAMILY=NOFAMILY TYPE=NORMAL TYPE=RLL PRIORITY=10"
    " WATCHDOG=500 REPORTMINOROVERFLOW=TRUE USE=TARGET USE=CONTEXT ";

bool is_listed(std::string_view list, std::string_view name) {
    return list.find(" " + ladder::upper(name) + " ") != std::string_view::npos;
}

// An alarm's settings include its input, and the commands of operators and of logic.
bool is_state_of_alarm(const XmlNode& element, std::string_view attribute) {
    const bool is_command = attribute.find("Oper") != std::string_view::npos ||
                            attribute.find("Prog") != std::string_view::npos;
    return ladder::name_starts_with(element.name, "Alarm") &&
           ((is_command && attribute != "UseProgTime") ||
            is_listed(" ENABLEIN IN INFAULT ALARMCOUNTRESET ", attribute));
}

Setting attribute_setting(std::string_view name, std::string_view value) {
    const bool is_default = is_listed(default_values, fmt::format("{}={}", name, value)) ||
                            (same_name(value, "false") && !same_name(name, "ReportMinorOverflow"));
    std::string text = ladder::on_one_line(value);
    std::string key = is_default ? "" : key_of_word(value.starts_with('\'') ? value : text);
    if (same_name(name, "Dimensions")) {
        std::ranges::replace(key, ',', ' ');
    }
    if (key.ends_with(".0") && ladder::parse_number(key)) { // As in Rate="10.0".
        key.resize(key.size() - 2);
    }
    return {.label = std::string(name), .value = std::move(text), .key = std::move(key)};
}

// The attribute that tells the element from its siblings, or an empty name.
std::string_view naming_attribute(const XmlNode& element) {
    for (const std::string_view name :
         {"Name", "Operand", "Index", "Id", "Port", "Lang", "OnlineEditType"}) {
        if (!element.attribute(name).empty()) {
            return name;
        }
    }
    return element.is("Sheet") ? "Number" : "";
}

// Encrypted source. A report shows its length and its FNV-1a hash.
void read_encoded_text(std::string_view text, Setting& setting) {
    Setting source{.label = "Protected source", .key = std::string(text)};
    std::erase_if(source.key, ladder::is_space);
    std::uint32_t hash = 2'166'136'261U;
    for (const char c : source.key) {
        hash = (hash ^ static_cast<std::uint8_t>(c)) * 16'777'619U;
    }
    source.value = fmt::format("{} characters with the checksum {:08x}", source.key.size(), hash);
    setting.children.push_back(std::move(source));
}

// L5K data is a list, which a long line may fold anywhere. Each item becomes a setting.
void read_list_text(std::string_view text, Setting& setting) {
    std::string rest(ladder::trim(text));
    std::erase_if(rest, [](char c) { return c == '\n' || c == '\t'; });
    bool is_quoted = false;
    std::string item;
    std::size_t items = 0;
    for (std::size_t i = 0; i <= rest.size(); ++i) {
        const char c = i < rest.size() ? rest[i] : ',';
        if (c == ',' && (!is_quoted || i == rest.size())) {
            setting.children.push_back(attribute_setting(fmt::format("item {}", items++), item));
            item.clear();
        } else if (is_quoted || (c != ' ' && c != '[' && c != ']')) {
            item += c;
            item += c == '$' && is_quoted && i + 1 < rest.size() ? std::string(1, rest[++i]) : "";
            is_quoted = is_quoted != (c == '\'');
        }
    }
}

// Structured Text in a chart, or in a stage of an online edit.
void read_lines(const XmlNode& content, Setting& setting) {
    std::string text;
    for (const XmlNode& line : content.children) {
        text.append(line.text).append("\n");
    }
    setting.value = ladder::on_one_line(text);
    setting.key = key_of_text(text, ladder::whole(text), ladder::Dialect::structured_text);
}

class SettingReader {
  public:
    explicit SettingReader(const ElementFilter& leaves_out) : leaves_out_(leaves_out) {}

    // `naming` is the attribute that the label holds already.
    Setting read(const XmlNode& element, std::string_view naming, bool in_diagram) {
        in_diagram = in_diagram || element.is("FBDContent") || element.is("SFCContent");
        Setting setting{.order = is_listed(ordered_elements, element.name) ? Setting::Order::matters
                                                                           : Setting::Order::free,
                        .is_comment = is_listed(comment_elements, element.name)};
        if (element.is("STContent")) {
            read_lines(element, setting);
            return setting;
        }
        for (const auto& [name, value] : element.attributes) {
            if (!same_name(name, naming) && !is_listed(incidental_attributes, name) &&
                !(in_diagram && is_listed(layout_attributes, name)) &&
                !is_state_of_alarm(element, name) && !name.starts_with("xmlns")) {
                setting.children.push_back(attribute_setting(name, value));
            }
        }
        read_text(element, setting);
        read_children(element, in_diagram, setting);
        return setting;
    }

  private:
    static void read_text(const XmlNode& element, Setting& setting) {
        if (ladder::trim(element.text).empty()) {
            return;
        }
        if (element.is("EncodedData") || element.is("EncodedSource")) {
            read_encoded_text(element.text, setting);
        } else if (same_name(element.attribute("Format"), "L5K")) {
            read_list_text(element.text, setting);
        } else {
            setting.value = ladder::on_one_line(element.text);
            setting.key = ladder::trim(element.text).starts_with('\'')
                              ? ladder::trim(element.text)
                              : std::string_view(setting.value);
        }
    }

    void read_children(const XmlNode& element, bool in_diagram, Setting& setting) {
        const std::vector<std::string> names = element.is("Sheet") || element.is("SFCContent")
                                                   ? name_diagram_elements(element)
                                                   : std::vector<std::string>{};
        ladder::NameMap<int> uses;
        for (const Setting& attribute : setting.children) {
            uses[attribute.label] = 1;
        }
        const bool is_decorated = has_decorated_data(element);
        for (std::size_t i = 0; i < element.children.size(); ++i) {
            const XmlNode& child = element.children[i];
            if (is_listed(incidental_elements, child.name) || leaves_out_(element, child)) {
                continue;
            }
            std::string_view naming = naming_attribute(child);
            naming = in_diagram && naming == "Id" ? "" : naming;
            Setting& added = setting.children.emplace_back(read(child, naming, in_diagram));
            added.label = names.empty() ? label_of(child, naming) : names[i];
            added.is_named = !naming.empty() || (in_diagram && (!names.empty() || child.is("Leg")));
            added.is_list = is_list(child);
            added.is_second_form = is_decorated && is_value_data(child) && child.children.empty();
            if (const int use = ++uses[added.label]; use > 1) {
                added.label += fmt::format(" #{}", use);
            }
        }
    }

    static std::string label_of(const XmlNode& element, std::string_view naming) {
        if (element.is("Data") || element.is("DefaultData")) {
            return std::string(ladder::trim(fmt::format("{} data", element.attribute("Format"))));
        }
        if (naming.empty()) {
            return std::string(element.name);
        }
        // DataValueMember, ArrayMember and the like are known by their names alone.
        const bool is_value =
            element.is("Element") || (element.name.ends_with("Member") && !element.is("Member"));
        return is_value ? std::string(element.attribute(naming))
                        : fmt::format("{} {}", element.name, element.attribute(naming));
    }

    static bool is_list(const XmlNode& element) {
        return is_listed(" MEMBERS SCHEDULEDPROGRAMS PORTS CONNECTIONS COMMUNICATIONS COMMENTS"
                         " FBDCONTENT SFCCONTENT STRUCTURE ARRAY DATAVALUE MESSAGEPARAMETERS ",
                         element.name) ||
               (element.is("Data") && !element.children.empty());
    }

    const ElementFilter& leaves_out_;
};

} // namespace

bool is_value_data(const XmlNode& element) {
    return (element.is("Data") || element.is("DefaultData")) &&
           (element.attribute("Format").empty() ||
            is_listed(" RAW L5K DECORATED STRING ", element.attribute("Format")));
}

bool has_decorated_data(const XmlNode& tag) {
    return std::ranges::any_of(tag.children, [](const XmlNode& each) {
        return is_value_data(each) && !each.children.empty();
    });
}

Setting settings_of(const XmlNode& element, const ElementFilter& leaves_out) {
    return SettingReader(leaves_out).read(element, element.is("Controller") ? "" : "Name", false);
}

Setting order_setting(std::string label, const std::vector<std::string_view>& names) {
    Setting list{.label = std::move(label), .order = Setting::Order::alone_matters};
    for (const std::string_view name : names) {
        list.children.push_back({.label = std::string(name), .is_named = true});
    }
    return list;
}

} // namespace rungtime::tools::compare
