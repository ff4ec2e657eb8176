// Turns the text of a setting into a number, a flag or a place in tag memory.
#include "ladder/messages/settings.hpp"

#include <fmt/format.h>

namespace rungtime::ladder {

MessageSettings::MessageSettings(Executable& project, const Tag& message, Diagnostics& diagnostics)
    : out(project), tag(message), diagnostics_(diagnostics), emitter_(project.code),
      position_(message.source->position) {
    const auto& data = tag.source->data;
    if (data && data->back().format == model::Data::Format::message) {
        settings_ = data->back().value.children;
        position_.line = data->back().value.line;
    }
}

std::string_view MessageSettings::text(std::string_view name) const {
    const model::Value* found = find_named(settings_, name);
    return found == nullptr ? "" : found->text;
}

std::int32_t MessageSettings::number(std::string_view name, std::int32_t absent, std::int32_t low,
                                     std::int32_t high) {
    const std::string_view written = text(name);
    const auto literal = parse_number(written);
    if (literal && literal->kind != Literal::Kind::real && literal->integer >= low &&
        literal->integer <= high) {
        return static_cast<std::int32_t>(literal->integer);
    }
    if (!written.empty()) {
        error(fmt::format("{} is '{}', and must be a whole number from {} to {}", name, written,
                          low, high));
    }
    return absent;
}

bool MessageSettings::flag(std::string_view name) {
    const std::string_view written = text(name);
    const bool on = same_name(written, "true") || written == "1";
    if (!on && !written.empty() && !same_name(written, "false") && written != "0") {
        error(fmt::format("{} is '{}', and must be true or false", name, written));
    }
    return on;
}

std::optional<Place> MessageSettings::place(std::string_view what, std::string_view reference,
                                            bool in_any_program) {
    try {
        const std::uint32_t begin = emitter_.here();
        Binder binder(emitter_, out.symbols, *tag.scope);
        binder.sees_all_programs = in_any_program;
        const Place found =
            binder.place(parse_expression(reference, whole(reference), Dialect::ladder));
        emitter_.rewind(begin);
        if (found.base == 0) {
            return found;
        }
        error(fmt::format("{} is '{}', and must have constant subscripts", what, reference));
    } catch (const SourceError& problem) {
        error(fmt::format("{} is '{}': {}", what, reference, problem.what()), problem.hint);
    }
    return std::nullopt;
}

TagBytes MessageSettings::bytes(std::string_view name) {
    const auto found = text(name).empty() ? std::nullopt : place(name, text(name));
    return found ? TagBytes{found->address,
                            (out.symbols.end_of_tag(found->address) - found->address) / 8}
                 : TagBytes{};
}

void MessageSettings::error(const std::string& problem, std::string hint) {
    diagnostics_.add(Severity::error, DiagnosticCode::message, position_,
                     fmt::format("in the message '{}', {}", tag.name, problem), std::move(hint));
}

void MessageSettings::warn(DiagnosticCode code, std::string_view remark, std::string hint) {
    diagnostics_.add(Severity::warning, code, position_,
                     fmt::format("the message '{}' {}", tag.name, remark), std::move(hint));
}

void MessageSettings::warn_of_failure(std::string_view cause, std::string_view unless) {
    warn(DiagnosticCode::cip_message, fmt::format("{}, so it will end in .ER{}", cause, unless));
}

} // namespace rungtime::ladder
