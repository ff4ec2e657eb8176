// Compares footprints, and works them out from operands and their `index` operations.
#include "ladder/analysis/footprint.hpp"

#include <algorithm>
#include <span>

namespace rungtime::ladder {
namespace {

// Beyond this many elements, two footprints whose ranges overlap are taken to overlap.
constexpr std::int64_t most_elements_compared = 1 << 20;

Address saturated(std::uint64_t bits) {
    return static_cast<Address>(std::min<std::uint64_t>(bits, Footprint::unknown));
}

// A footprint whose outer subscripts have been chosen.
struct Selection {
    const Footprint& whole;
    std::uint64_t begin = whole.begin;
    std::span<const Footprint::Subscript> subscripts = whole.subscripts;

    [[nodiscard]] std::uint64_t length() const {
        std::uint64_t bits = whole.size;
        for (const Footprint::Subscript& each : subscripts) {
            bits += saturated(std::uint64_t{each.stride} * (std::max(each.count, 1U) - 1));
        }
        return bits;
    }
    [[nodiscard]] Address end() const { return std::min(saturated(begin + length()), whole.limit); }
};

// Tries each value of a's outermost subscript that brings it into b's range.
bool selections_overlap(const Selection& a, const Selection& b, std::int64_t& budget) {
    if (std::max(a.begin, b.begin) >= std::min(a.end(), b.end())) {
        return false;
    }
    if (a.subscripts.empty()) {
        return b.subscripts.empty() || selections_overlap(b, a, budget);
    }
    const auto [stride, count] = a.subscripts.front();
    Selection each{a.whole, a.begin, a.subscripts.subspan(1)};
    const std::uint64_t first_end = a.begin + each.length();
    for (std::uint64_t i = b.begin < first_end ? 0 : (b.begin - first_end) / stride;
         i < count && a.begin + (i * stride) < b.end(); ++i) {
        each.begin = a.begin + (i * stride);
        --budget;
        if (budget < 0 || selections_overlap(each, b, budget)) {
            return true;
        }
    }
    return false;
}

} // namespace

BitRange Footprint::range() const { return {base, begin, Selection{*this}.end()}; }

bool Footprint::overlaps(const Footprint& other) const {
    std::int64_t budget = most_elements_compared;
    return base == other.base && begin < other.limit && other.begin < limit &&
           selections_overlap({*this}, {other}, budget);
}

Address Footprint::start_before(Address address) const {
    Address start = begin;
    for (const Subscript& each : subscripts) {
        if (address > start && each.count > 0) {
            start += each.stride * std::min((address - start) / each.stride, each.count - 1);
        }
    }
    return start;
}

void Footprint::make_run(std::optional<std::uint64_t> bits) {
    size = saturated(bits.value_or(unknown));
    is_partial = !bits;
}

Footprint Footprint::within(const Footprint& argument) const {
    Footprint result = argument;
    result.begin = saturated(std::uint64_t{argument.begin} + begin);
    result.size = size;
    result.is_partial = is_partial;
    for (Subscript each : subscripts) {
        if (each.count == unknown && argument.size != unknown) { // An InOut array of any length.
            const Address room = argument.size - std::min(begin, argument.size);
            each.count = (room / each.stride) + (room % each.stride == 0 ? 0 : 1);
        }
        result.subscripts.push_back(each);
    }
    return result;
}

std::optional<std::uint64_t> copied_bits(std::optional<std::int64_t> length,
                                         std::uint32_t element_bits) {
    if (!length) {
        return std::nullopt;
    }
    return static_cast<std::uint64_t>(std::clamp<std::int64_t>(*length, 0, INT32_MAX)) *
           element_bits;
}

std::optional<std::int64_t> constant_value(const Code& code, const Operand& operand) {
    if (!operand.constant || !is_integer(operand.type)) {
        return std::nullopt;
    }
    return load_integer<std::int64_t>(code.constants.data(), operand.address, operand.type);
}

// A constant subscript has an operation only if the compiler could not know the array's length.
void FootprintFinder::follow(const Op& op) {
    if (op.code != Opcode::index) {
        return;
    }
    const std::span<const Operand> operands = code_.operands_of(op);
    Footprint chosen = element(operands[0]);
    const std::uint32_t stride = std::max(operands[0].bits, 1U);
    const std::int64_t fixed = constant_value(code_, operands[1]).value_or(-1);
    if (op.argument == 0 && fixed >= 0 && fixed < Footprint::unknown / stride) {
        chosen.begin = saturated(chosen.begin + (static_cast<std::uint64_t>(fixed) * stride));
    } else {
        chosen.subscripts.push_back({stride, op.argument == 0 ? Footprint::unknown : op.argument});
    }
    selected_[operands[2].base] = std::move(chosen);
}

Footprint FootprintFinder::element(const Operand& operand) const {
    const auto selected = selected_.find(operand.base);
    Footprint result =
        selected == selected_.end() ? Footprint{.base = operand.base} : selected->second;
    result.begin = saturated(std::uint64_t{result.begin} + operand.address);
    result.size = operand.bits;
    if (result.base == 0) {
        result.limit = result.begin < system_area::end ? result.begin + result.size
                                                       : symbols_.end_of_tag(result.begin);
    }
    return result;
}

Footprint FootprintFinder::rest_of_array(const Operand& operand) const {
    Footprint result = element(operand);
    const bool is_known = operand.end != Operand::pointer_end;
    result.size = is_known ? operand.end - operand.address : Footprint::unknown;
    return result;
}

} // namespace rungtime::ladder
