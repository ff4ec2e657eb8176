// Walks the operations in order, and works out how far each run of elements and each message
// reaches.
#include "ladder/analysis/accesses.hpp"

#include "ladder/bytecode/operations.hpp"
#include "ladder/instructions/system_attributes.hpp"

#include <algorithm>
#include <array>

namespace rungtime::ladder {
namespace {

// The bits that GSV or SSV uses of its tag. Nothing for text in an array, whose length varies.
std::optional<std::uint64_t> attribute_bits(const Op& op, const Operand& tag) {
    if (op.argument == no_attribute) {
        return tag.bits;
    }
    const SystemAttribute& attribute = system_attributes()[op.argument];
    const bool is_text = attribute.type == Scalar::none && attribute.bytes <= 4;
    if (is_text && tag.type != Scalar::none) {
        return std::nullopt;
    }
    return std::max(tag.bits, attribute.bytes * 8);
}

// The bits that the operation may use through one operand.
Footprint footprint_in(const Code& code, const FootprintFinder& finder, const Op& op,
                       const Operand& operand) {
    const std::span<const Operand> operands = code.operands_of(op);
    const Instruction* row = instruction_of(op.code);
    Footprint bits = finder.element(operand);
    if (op.code == Opcode::copy) { // Only its destination has the size of the whole.
        bits.size = operands[1].bits;
    } else if (!operand.block) {
        return bits;
    } else if (row != nullptr && (row->effect == Effect::copies || row->effect == Effect::fills)) {
        bits.make_run(copied_bits(constant_value(code, operands[2]), operands[1].bits));
    } else if (row != nullptr && (row->form == Form::get_value || row->form == Form::set_value)) {
        bits.make_run(attribute_bits(op, operand));
    } else { // A CONTROL, or the called logic, decides how much of the array is used.
        bits = finder.rest_of_array(operand);
        bits.is_partial = true;
    }
    return bits;
}

bool is_temporary(const Footprint& bits) {
    return bits.base == 0 && bits.begin >= system_area::temporaries &&
           bits.begin < system_area::end;
}

// What one Modbus function does with one of a message's buffers.
struct BufferUse {
    std::int64_t function = 0;
    std::size_t buffer = 0; // Indexes MessageInfo::buffers.
    AccessKind kind = AccessKind::read;
    std::int64_t count = 0; // Of values, if the function fixes it.
    bool is_write_half = false;
};

constexpr auto buffer_uses = std::to_array<BufferUse>({
    {1, 0, AccessKind::write},
    {2, 1, AccessKind::write},
    {3, 3, AccessKind::write},
    {4, 2, AccessKind::write},
    {5, 0, AccessKind::read, 1},
    {6, 3, AccessKind::read, 1},
    {15, 0, AccessKind::read},
    {16, 3, AccessKind::read},
    {22, 3, AccessKind::read, 2},
    {23, 3, AccessKind::write},
    {23, 3, AccessKind::read, 0, true},
});

} // namespace

Accesses::Accesses(const Executable& executable) : executable_(executable) {
    add_operations();
    for (std::uint32_t i = 0; i < executable.messages.size(); ++i) {
        add_message(i);
    }
}

void Accesses::add_operations() {
    const Code& code = executable_.code;
    FootprintFinder finder(executable_.symbols, code);
    for (std::uint32_t pc = 0; pc < code.ops.size(); ++pc) {
        const Op& op = code.ops[pc];
        if (is_call(op.code)) {
            calls_.push_back({pc, executable_.routine_at(pc), op.argument});
        }
        const std::span<const Operand> operands = code.operands_of(op);
        // These two use only the place or the size of their first operand.
        const bool skips_first = op.code == Opcode::index || op.code == Opcode::count;
        for (std::uint8_t i = skips_first ? 1 : 0; i < op.count; ++i) {
            if (!operands[i] || operands[i].constant) {
                continue;
            }
            if (Footprint bits = footprint_in(code, finder, op, operands[i]); !is_temporary(bits)) {
                accesses_.push_back({std::move(bits), access_to(code, op, i), i, pc, op.site});
            }
        }
        finder.follow(op);
    }
}

void Accesses::add_message(std::uint32_t index) {
    using Part = MessageAccess::Part;
    const auto add_bytes = [&](AccessKind kind, const TagBytes& place) {
        if (place.bytes != 0) {
            message_accesses_.push_back(
                {{.begin = place.address, .size = place.bytes * 8, .is_partial = true},
                 kind,
                 Part::data,
                 index});
        }
    };
    const auto add_each = [&](Part part, AccessKind kind, std::initializer_list<Operand> operands) {
        for (const Operand& operand : operands) {
            if (operand && !operand.constant) {
                message_accesses_.push_back(
                    {{.begin = operand.address, .size = operand.bits}, kind, part, index});
            }
        }
    };
    const MessageInfo& message = executable_.messages[index];
    add_bytes(AccessKind::read, message.source);
    add_bytes(AccessKind::write, message.destination);
    add_modbus_data(index);
    const Transaction& record = message.transaction;
    add_each(Part::request, AccessKind::read,
             {record.function, record.unit, record.address, record.count, record.offset,
              record.write_address, record.write_count, record.write_offset});
    add_each(Part::status, AccessKind::write, {record.status});
    add_each(Part::progress, AccessKind::write,
             {record.complete, record.request, record.built, record.id, record.last_error});
}

// Logic can change a Transaction record, so a message that has one may use any of its buffers.
void Accesses::add_modbus_data(std::uint32_t index) {
    const MessageInfo& message = executable_.messages[index];
    const Transaction& request = message.transaction;
    const auto value = [&](const Operand& field) {
        return constant_value(executable_.code, field);
    };
    const std::optional<std::int64_t> function = value(request.function);
    for (const BufferUse& use : buffer_uses) {
        const Operand& buffer = message.buffers[use.buffer];
        if (!buffer || function.value_or(use.function) != use.function) {
            continue;
        }
        Footprint bits{.begin = buffer.address, .limit = buffer.end};
        bits.make_run(std::nullopt);
        if (function) {
            const auto offset = value(use.is_write_half ? request.write_offset : request.offset);
            const auto count = use.count != 0
                                   ? use.count
                                   : value(use.is_write_half ? request.write_count : request.count);
            bits.begin += static_cast<Address>(std::min<std::uint64_t>(
                copied_bits(offset, buffer.bits).value_or(0), buffer.end - buffer.address));
            // An Enron register takes two INTs, if its address says so.
            const bool may_be_wide = message.enron && buffer.bits == 16;
            bits.make_run(copied_bits(count, may_be_wide ? 32 : buffer.bits));
            bits.is_partial = may_be_wide;
        }
        message_accesses_.push_back({bits, use.kind, MessageAccess::Part::data, index});
    }
}

std::span<const Access> Accesses::between(std::uint32_t begin, std::uint32_t end) const {
    return {std::ranges::lower_bound(accesses_, begin, {}, &Access::pc),
            std::ranges::lower_bound(accesses_, end, {}, &Access::pc)};
}

const Tag* Accesses::tag_of(const Access& access) const {
    const Footprint& bits = access.bits;
    if (bits.base == 0) {
        return executable_.symbols.tag_at(bits.begin);
    }
    const std::optional<std::uint32_t> routine = executable_.routine_at(access.pc);
    if (!routine) {
        return nullptr;
    }
    const auto& tags = executable_.routines[*routine].scope->tags;
    const auto found = std::ranges::find_if(tags, [&](const Tag& tag) {
        return tag.alias_for.empty() && tag.base == bits.base && bits.begin >= tag.address &&
               bits.begin < tag.address + tag.shape.bits();
    });
    return found == tags.end() ? nullptr : &*found;
}

} // namespace rungtime::ladder
