// Tells the operands that are only written from those that are read as well.
#include "ladder/analysis/operand_access.hpp"

namespace rungtime::ladder {

namespace {

// What the instruction does to its array of numbers or words at `index`.
AccessKind array_access(Mnemonic id, std::size_t index) {
    switch (id) {
    case Mnemonic::ave:
    case Mnemonic::std_:
    case Mnemonic::sqi:
    case Mnemonic::sqo: return AccessKind::read;
    case Mnemonic::sql: return AccessKind::write;
    case Mnemonic::fbc:
    case Mnemonic::ddt:
        if (index == 2) {
            return AccessKind::write;
        }
        return id == Mnemonic::ddt && index == 1 ? AccessKind::read_write : AccessKind::read;
    default: return AccessKind::read_write;
    }
}

} // namespace

std::optional<AccessKind> access_for(const Instruction& row, std::size_t index) {
    const auto write_or_update = [](bool reads) {
        return reads ? AccessKind::read_write : AccessKind::write;
    };
    switch (row.parameters[index].role) {
    case Role::bit:
    case Role::number:
    case Role::integer:
    case Role::mask:
    case Role::text:
    case Role::block:
    case Role::element:
    case Role::optional_structure:
    case Role::expression: return AccessKind::read;
    case Role::coil:
    case Role::text_result:
    case Role::element_result: return AccessKind::write;
    case Role::storage:
    case Role::structure: return AccessKind::read_write;
    case Role::result: return write_or_update(row.id == Mnemonic::pid);
    // MVM, BTD and SQO keep a part of it, and DTR and FOR compare it.
    case Role::integer_result: return write_or_update(row.id != Mnemonic::find);
    // An unloading instruction moves the other elements, or gives one of them.
    case Role::block_result:
        return write_or_update(row.id == Mnemonic::ffu || row.id == Mnemonic::lfu);
    case Role::numbers:
    case Role::words: return array_access(row.id, index);
    case Role::preset:
    case Role::dimension:
    case Role::choice:
    case Role::name:
    case Role::display: break;
    }
    return std::nullopt;
}

AccessKind access_to(const Code& code, const Op& op, std::size_t index) {
    if (!code.operands_of(op)[index].written) {
        return AccessKind::read;
    }
    const Instruction* row = instruction_of(op.code);
    if (row == nullptr) {
        const bool keeps_state = op.code == Opcode::point || op.code == Opcode::leave_add_on ||
                                 op.code == Opcode::file_begin || op.code == Opcode::file_next;
        return keeps_state ? AccessKind::read_write : AccessKind::write;
    }
    if (row->form != Form::plain) {
        return AccessKind::write;
    }
    for (std::size_t i = 0; i < row->parameters.size(); ++i) {
        const Role role = row->parameters[i].role;
        if (role != Role::preset && role != Role::display && index-- == 0) {
            return access_for(*row, i).value_or(AccessKind::read_write);
        }
    }
    return AccessKind::read_write;
}

} // namespace rungtime::ladder
