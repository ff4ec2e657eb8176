// The table of the types of MSG, and what becomes of a message of any other type.
#include "ladder/messages/messages.hpp"

#include "ladder/messages/cip.hpp"
#include "ladder/messages/modbus.hpp"
#include "ladder/messages/settings.hpp"

#include <fmt/format.h>

#include <array>

namespace rungtime::ladder {
namespace {

struct MessageType {
    std::string_view name; // As the setting MessageType gives it.
    // Fills in the message, and sets its kind if it can be sent.
    void (*read)(MessageSettings& settings, MessageInfo& message) = nullptr;
    void (*declare_tags)(model::Project& project) = nullptr;
};

constexpr auto message_types = std::to_array<MessageType>({
    {"Modbus", read_modbus_message, declare_modbus_buffers},
    {"CIP Generic", read_cip_generic_message},
});

// Notes what an unreachable message would read and write on a real controller, for the linter and
// the cross reference. It is never sent here, so a mistake in these settings is not reported.
void note_intended_data(Executable& out, MessageInfo& message, std::string_view type) {
    Diagnostics ignored;
    MessageSettings settings(out, *message.tag, ignored);
    const bool reads = upper(type).find("READ") != std::string::npos;
    message.destination = settings.bytes(reads ? "LocalElement" : "DestinationTag");
    message.source = reads ? TagBytes{} : settings.bytes("LocalElement");
}

} // namespace

void declare_message_tags(model::Project& project) {
    for (const MessageType& type : message_types) {
        if (type.declare_tags != nullptr) {
            type.declare_tags(project);
        }
    }
}

MessageInfo compile_message(Executable& out, const Tag& tag, Diagnostics& diagnostics) {
    MessageSettings settings(out, tag, diagnostics);
    MessageInfo message{.tag = &tag};
    const std::string_view name = settings.text("MessageType");
    if (const MessageType* type = find_named(message_types, name)) {
        type->read(settings, message);
    } else {
        store_cip_settings(settings);
        settings.warn_of_failure(
            name.empty() || same_name(name, "Unconfigured")
                ? "is not configured"
                : fmt::format("is of the type {}, which reaches no device here", name));
    }
    if (message.kind == MessageInfo::Kind::unreachable) {
        note_intended_data(out, message, name);
    }
    return message;
}

} // namespace rungtime::ladder
