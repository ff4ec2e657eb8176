// The JSON for the page's view of messages: each one's latest frames, and how a pair of registers
// reads as a REAL in each word order.
#include "tools/workbench/api/views/views.hpp"

#include "io/modbus/explain.hpp"
#include "io/modbus/requests.hpp"
#include "io/modbus/word_order.hpp"
#include "ladder/syntax/literal.hpp"

#include <fmt/format.h>

namespace rungtime::tools::api {
namespace {

namespace modbus = io::modbus;
using Words = std::vector<std::uint16_t>;

constexpr std::size_t most_matches = 3;
constexpr std::uint64_t largest_searched_bits = 1U << 20U;

Json fields_of(const std::optional<modbus::Frame>& frame, io::Framing framing,
               modbus::Direction direction) {
    Json fields = Json::array();
    for (const modbus::ExplainedField& field : frame ? modbus::explain(*frame, framing, direction)
                                                     : std::vector<modbus::ExplainedField>{}) {
        fields.push_back({field.bytes, field.name, field.value});
    }
    return fields;
}

// The registers that a request wrote, or that its reply brought.
Words registers_of(const modbus::Pdu& request, const std::optional<modbus::Frame>& reply,
                   modbus::Variant variant) {
    const modbus::Function* function = modbus::find_function(request.function());
    if (function == nullptr || holds_bits(function->table)) {
        return {};
    }
    if (function->code == modbus::code::write_registers) {
        Words written(request.byte(5) / 2U);
        request.read_values(6, function->table, written);
        return written;
    }
    return reply && check_reply(request, reply->pdu, variant) == modbus::Verdict::success
               ? values_read(request, reply->pdu)
               : Words{};
}

// The names of a few REALs that hold exactly these bits, and did not at the start of the run.
std::vector<std::string> reals_holding(const RunSnapshot& snapshot, std::uint32_t bits) {
    std::vector<std::string> names;
    const std::vector<std::uint8_t>& memory = snapshot.controller.memory();
    const auto is_match = [&](std::size_t at) {
        return ladder::load<std::uint32_t>(&memory[at]) == bits &&
               ladder::load<std::uint32_t>(&snapshot.controller.executable().memory[at]) != bits;
    };
    const ladder::Tag* last = nullptr;
    for (std::size_t at = ladder::system_area::end / 8;
         bits != 0 && at + 4 <= memory.size() && names.size() < most_matches; at += 4) {
        if (!is_match(at)) {
            continue;
        }
        const ladder::Tag* tag =
            snapshot.controller.executable().symbols.tag_at(static_cast<ladder::Address>(at * 8));
        if (tag == nullptr || tag->shape.bits() > largest_searched_bits ||
            std::exchange(last, tag) == tag) {
            continue;
        }
        ladder::for_each_leaf(
            tag->full_name(), tag->address, tag->shape,
            [&](const std::string& path, ladder::Address address, const ladder::Shape& shape) {
                const bool holds = shape.scalar() == ladder::Scalar::real && is_match(address / 8);
                if (holds) {
                    names.push_back(path);
                }
                return !holds;
            });
    }
    return names;
}

// Reads one pair of registers in each of the four word orders, and lists the REALs that hold each
// reading. Sets `found` if any does.
Json readings_of(const RunSnapshot& snapshot, const Words& words, std::size_t pair, bool& found) {
    Json orders = Json::array();
    for (const std::string_view name : modbus::word_order_names) {
        const auto bits = static_cast<std::uint32_t>(modbus::from_registers(
            std::span(words).subspan(2 * pair, 2), modbus::find_word_order(name).value()));
        std::array<std::uint8_t, 4> bytes{};
        ladder::store(bytes.data(), bits);
        const std::vector<std::string> tags = reals_holding(snapshot, bits);
        found = found || !tags.empty();
        orders.push_back({{"order", name},
                          {"value", ladder::format_scalar(bytes.data(), 0, ladder::Scalar::real)},
                          {"tags", tags}});
    }
    return {{"pair", pair},
            {"pairs", words.size() / 2},
            {"words", {words[2 * pair], words[(2 * pair) + 1]}},
            {"orders", orders}};
}

// The readings of the requested pair of registers, and where in the message's buffer they lie. If
// no REAL matches the latest reply but one matches the reply before, that one is shown. Null if
// there are fewer than two registers.
Json float_of(const Json& request, const RunSnapshot& snapshot, const ladder::MessageInfo& message,
              const Exchange& exchange) {
    const modbus::Pdu& asked = exchange.request->pdu;
    Json result;
    bool found = false;
    for (const auto* reply : {&exchange.reply, &exchange.previous_reply}) {
        const Words words = registers_of(asked, *reply, runtime::variant_of(message));
        if (words.size() >= 2 && !found) {
            Json next = readings_of(
                snapshot, words,
                std::min(request.value("pair", std::size_t{}), (words.size() / 2) - 1), found);
            result = found || result.is_null() ? std::move(next) : result;
        }
    }
    if (!result.is_null()) {
        const modbus::Function& function = *modbus::find_function(asked.function());
        const ladder::Operand& buffer = message.buffers[static_cast<std::size_t>(function.table)];
        const ladder::Tag* tag = snapshot.controller.executable().symbols.tag_at(buffer.address);
        const bool plain = tag != nullptr && tag->shape.rank() == 1 && tag->shape.type->bits == 16;
        result.update(
            {{"writes", function.writes},
             {"address", asked.word(1)},
             {"buffer", plain ? tag->name : "the buffer"},
             {"offset", exchange.offset + (plain ? (buffer.address - tag->address) / 16 : 0)}});
    }
    return result;
}

} // namespace

Json exchanges(const Json& request, const RunSnapshot& snapshot) {
    Json rows = Json::array();
    for (const auto& [message, exchange] : snapshot.exchanges) {
        const bool framed = exchange.request && exchange.request->pdu.size() > 0;
        Json row = {{"name", message->tag->name},
                    {"path", exchange.path},
                    {"count", exchange.count},
                    {"error", exchange.error},
                    {"asked", framed ? describe_request(exchange.request->pdu) : exchange.summary},
                    {"answer", framed && exchange.reply
                                   ? describe_reply(exchange.request->pdu, exchange.reply->pdu,
                                                    runtime::variant_of(*message))
                                   : ""},
                    {"registers", framed ? registers_of(exchange.request->pdu, exchange.reply,
                                                        runtime::variant_of(*message))
                                               .size()
                                         : 0}};
        if (framed && request.value("message", "") == message->tag->name) {
            row.update(
                {{"request",
                  fields_of(exchange.request, exchange.framing, modbus::Direction::request)},
                 {"reply", fields_of(exchange.reply, exchange.framing, modbus::Direction::reply)},
                 {"float", float_of(request, snapshot, *message, exchange)}});
        }
        rows.push_back(std::move(row));
    }
    return rows;
}

} // namespace rungtime::tools::api
