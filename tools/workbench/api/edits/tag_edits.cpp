// Checks the edits of tags and of messages' settings, and has the L5X editor make them.
#include "ladder/compile/snippet.hpp"
#include "ladder/l5x/editing/saved_values.hpp"
#include "tools/workbench/api/edits/edits.hpp"
#include "tools/workbench/api/edits/renaming.hpp"

#include <fmt/format.h>

#include <array>

namespace rungtime::tools::api {
namespace {

// The settings that may be given, in the order in which they are written: those of our Modbus MSG,
// and then the rest of Rockwell's.
constexpr auto message_settings = std::to_array<const char*>({"MessageType",
                                                              "ConnectionPath",
                                                              "TransType",
                                                              "UID",
                                                              "BeginAddress",
                                                              "Count",
                                                              "LocalElement",
                                                              "LocalOffset",
                                                              "Timeout",
                                                              "Transaction",
                                                              "WriteAddress",
                                                              "WriteCount",
                                                              "WriteOffset",
                                                              "Enron",
                                                              "RemoteElement",
                                                              "RequestedLength",
                                                              "ConnectedFlag",
                                                              "CommTypeCode",
                                                              "ServiceCode",
                                                              "ObjectType",
                                                              "TargetObject",
                                                              "AttributeNumber",
                                                              "Channel",
                                                              "DHPlusSourceLink",
                                                              "DHPlusDestinationLink",
                                                              "DHPlusDestinationNode",
                                                              "Rack",
                                                              "Group",
                                                              "Slot",
                                                              "LocalIndex",
                                                              "RemoteIndex",
                                                              "DestinationTag",
                                                              "CacheConnections",
                                                              "LargePacketUsage"});

void check_tag_name(Editing& editing, const Json& request, const std::string& name) {
    if (!ladder::is_identifier(name) || request.value("verify", false)) {
        check_logix_name("tag", name);
    }
    check_name_is_free(tags_of(editing.project(), request.value("program", "")), "tag", name,
                       request.at("action") == "add tag" ? "" : request.value("tag", ""));
}

void rename_tag(Editing& editing, const std::string& program, const std::string& from,
                const std::string& to) {
    const std::string& present = named(tags_of(editing.project(), program), "tag", from).name;
    if (present == to) {
        return;
    }
    if (!ladder::is_identifier(from)) {
        throw std::runtime_error(fmt::format("{} has its name from its module", from));
    }
    for (const std::string_view buffer : ladder::modbus_buffers) {
        if (ladder::same_name(buffer, from) != ladder::same_name(buffer, to) &&
            !editing.executable().messages.empty()) {
            throw std::runtime_error(
                fmt::format("Modbus messages find their default buffer {} by that name", buffer));
        }
    }
    rename(editing, {ladder::l5x::Renaming::Kind::tag, program, {{from, to}}});
}

// Sets the saved value of one part of a tag, which may lie behind an alias.
void set_member(Editing& editing, const std::string& program, const std::string& operand,
                const std::string& value) {
    const ladder::Executable& executable = editing.executable();
    const ladder::Scope* scope = executable.symbols.find_program(program);
    if (scope == nullptr && !program.empty()) {
        throw std::runtime_error(fmt::format("there is no program {}", program));
    }
    const ladder::Snippet part = ladder::compile_snippet(
        executable,
        ladder::parse_expression(operand, ladder::whole(operand), ladder::Dialect::ladder), scope);
    const ladder::Tag* tag = part.tag == nullptr || part.result.base != 0
                                 ? nullptr
                                 : executable.symbols.tag_at(part.result.address);
    if (tag == nullptr) {
        throw std::runtime_error(
            fmt::format("{} must be a part of a tag, with constant subscripts", operand));
    }
    editing.set_bytes(ladder::l5x::set_saved_value(
        editing.bytes(), *tag, part.result.address - tag->address, part.shape, value));
}

} // namespace

bool edit_tag(Editing& editing, std::string_view verb, const Json& request) {
    const std::string program = request.value("program", "");
    const std::string tag = request.value("tag", "");
    ladder::l5x::TagChange change{given(request, "name"),          given(request, "type"),
                                  given(request, "dimensions"),    given(request, "description"),
                                  given(request, "value"),         given(request, "alias_for"),
                                  given<bool>(request, "constant")};
    if (change.name || verb == "add") {
        check_tag_name(editing, request, change.name.value_or(""));
    }
    if (verb == "add") {
        editing.set_bytes(ladder::l5x::add_tag(editing.bytes(), program, change));
    } else if (verb == "change" && request.contains("member")) {
        set_member(editing, program, tag + request.at("member").get<std::string>(),
                   request.at("value"));
    } else if (verb == "change") {
        const std::optional<std::string> name = std::exchange(change.name, std::nullopt);
        editing.set_bytes(ladder::l5x::change_tag(editing.bytes(), program, tag, change));
        if (name) {
            rename_tag(editing, program, tag, *name);
        }
    } else if (verb == "move") {
        editing.set_bytes(ladder::l5x::move_tag(editing.bytes(), program, tag, request.at("down")));
    } else if (verb == "delete") {
        editing.set_bytes(ladder::l5x::delete_tag(editing.bytes(), program, tag));
    } else {
        return false;
    }
    return true;
}

bool edit_message(Editing& editing, std::string_view verb, const Json& request) {
    if (verb != "change") {
        return false;
    }
    Json rest = request.at("settings").get<Json::object_t>();
    ladder::l5x::Settings settings;
    for (const char* name : message_settings) {
        if (const std::optional<std::string> value = given(rest, name)) {
            settings.emplace_back(name, *value);
            rest.erase(name);
        }
    }
    if (!rest.empty()) {
        throw std::runtime_error(fmt::format("a message has no setting {}", rest.begin().key()));
    }
    editing.wants_verifying = true;
    editing.set_bytes(ladder::l5x::change_message(editing.bytes(), request.value("program", ""),
                                                  request.at("tag").get<std::string>(), settings));
    return true;
}

} // namespace rungtime::tools::api
