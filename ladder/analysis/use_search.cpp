// The searches of a CrossReference. They enter each call of an Add-On Instruction with its pointers
// set to the call's arguments, much as a scan does.
#include "ladder/analysis/cross_reference.hpp"
#include "ladder/analysis/references.hpp"
#include "ladder/syntax/literal.hpp"
#include "ladder/types/structures/timer.hpp"

#include <algorithm>

namespace rungtime::ladder {
namespace {

Footprint part_of_each(Footprint whole, Address offset, Address size) {
    whole.begin += offset;
    whole.size = size;
    return whole;
}

// The bits of its destination that an MVM or a BTD writes, if the text says which.
std::optional<std::uint32_t> written_mask(const WrittenInstruction& call) {
    const auto number = [&](std::size_t i) -> std::optional<Wide> {
        const auto literal =
            i < call.operands.size() ? parse_number(call.operands[i].of(call.text)) : std::nullopt;
        return literal && literal->kind != Literal::Kind::real ? std::optional(literal->integer)
                                                               : std::nullopt;
    };
    if (const auto mask = number(1); mask && call.row->id == Mnemonic::mvm) {
        return static_cast<std::uint32_t>(*mask);
    }
    const Wide first = number(3).value_or(-1);
    const Wide length = number(4).value_or(-1);
    if (call.row->id != Mnemonic::btd || first < 0 || first > 31 || length < 0 || length > 32) {
        return std::nullopt;
    }
    return static_cast<std::uint32_t>(((Wide{1} << length) - 1) << first);
}

// Whether its structures are each a TIMER, a COUNTER or a CONTROL.
bool has_preset(const Instruction& row) {
    return row.id == Mnemonic::res ||
           std::ranges::any_of(row.parameters, [](const Parameter& each) {
               return each.role == Role::preset && (each.detail == "PRE" || each.detail == "LEN");
           });
}

// The parts of an operand that its instruction changes, if it leaves the others alone.
std::optional<std::vector<Footprint>> changed_parts(const WrittenInstruction& call,
                                                    const Mention& mention, const Footprint& bits) {
    if (call.row == nullptr || !mention.writes() || !mention.operand || bits.is_partial ||
        *mention.operand >= call.row->parameters.size()) {
        return std::nullopt;
    }
    if (call.row->parameters[*mention.operand].role == Role::structure) {
        const Address preset = offset_of(&structures::Timer::pre); // And a CONTROL's LEN.
        const Address after = offset_of(&structures::Timer::acc);
        if (!has_preset(*call.row) || bits.size != after + 32) {
            return std::nullopt;
        }
        return std::vector{part_of_each(bits, 0, preset),
                           part_of_each(bits, after, bits.size - after)};
    }
    const std::optional<std::uint32_t> mask = written_mask(call);
    if (!mask || bits.size > 32) {
        return std::nullopt;
    }
    std::vector<Footprint> parts;
    for (Address bit = 0; bit < bits.size; ++bit) {
        if (((*mask >> bit) & 1U) != 0) {
            parts.push_back(part_of_each(bits, bit, 1));
        }
    }
    return parts;
}

} // namespace

class CrossReference::Search {
  public:
    explicit Search(const CrossReference& index) : index_(index), executable_(index.executable) {}

    Uses find_uses(const std::vector<Footprint>& wanted) {
        wanted_ = sought_ = wanted;
        for (const MessageAccess& access : index_.accesses.of_messages()) {
            if (is_wanted(access.bits)) {
                const Tag& tag = *executable_.messages[access.message].tag;
                message_data_.emplace(tag.address, &access);
                sought_.push_back({.begin = tag.address, .size = 1, .limit = tag.address + 1});
            }
        }
        for (const WrittenRoutine& routine : index_.routines_) {
            search(routine.instructions, nullptr);
        }
        search(index_.connections_, nullptr);
        return std::move(found_);
    }

    std::vector<Placement> find_placements(PointerId pointer) {
        placed_pointer_ = pointer;
        for (std::size_t i = 0; i < index_.routines_.size(); ++i) {
            if (executable_.routines[i].scope->kind == Scope::Kind::program) {
                search(index_.routines_[i].instructions, nullptr);
            }
        }
        return std::move(placements_);
    }

  private:
    // One call that has been entered.
    struct Frame {
        const Frame* outer = nullptr;
        const WrittenInstruction* call = nullptr;
        std::map<PointerId, Footprint> arguments;
    };
    // The pointers through which logic uses the wanted bits, and whether it writes through each.
    using Touches = std::map<PointerId, bool>;

    [[nodiscard]] bool is_wanted(const Footprint& bits) const {
        return std::ranges::any_of(wanted_,
                                   [&](const Footprint& each) { return each.overlaps(bits); });
    }

    // Where the mention lies in this call. The status flags are found without entering any call.
    static std::optional<Footprint> place(const Mention& mention, const Frame* frame) {
        if (frame == nullptr || !mention.bits) {
            return mention.bits;
        }
        const auto argument = frame->arguments.find(mention.bits->base);
        if (argument == frame->arguments.end()) {
            return std::nullopt;
        }
        return mention.bits->within(argument->second);
    }

    // The pointer that a call sets to this operand, or 0 if the operand is passed by value.
    static PointerId pointer_for(const WrittenInstruction& call, const Mention& mention) {
        if (call.add_on == nullptr || !mention.operand || mention.is_guess) {
            return 0;
        }
        if (mention.parameter == nullptr) {
            return call.add_on->base;
        }
        return mention.parameter->is_reference ? mention.parameter->base : PointerId{0};
    }

    Touches search(std::span<const WrittenInstruction> instructions, const Frame* frame) {
        Touches touches;
        for (const WrittenInstruction& instruction : instructions) {
            const std::size_t first = found_.all.size();
            const std::optional<Touches> inside = enter(instruction, frame);
            const std::size_t own = found_.all.size();
            operands_seen_ += frame == nullptr ? 0 : instruction.mentions.size() + 1;
            for (const Mention& mention : instruction.mentions) {
                const std::optional<Footprint> bits = place(mention, frame);
                if (!bits) {
                    continue;
                }
                Use use{&instruction, &mention, mention.kind, mention.is_guess || bits->is_bound()};
                if (pointer_for(instruction, mention) != 0 && inside
                        ? judge_argument(use, *bits, *inside)
                        : is_wanted(*bits) && judge_parts(use, *bits)) {
                    touches[mention.bits->base] |= use.writes();
                    use.is_possible |= pointer_for(instruction, mention) != 0 && !inside;
                    add(use, frame);
                }
                if (instruction.row != nullptr && instruction.row->id == Mnemonic::msg) {
                    add_message_data({&instruction, &mention}, *bits, frame);
                }
            }
            const auto at = [&](std::size_t i) {
                return found_.all.begin() + static_cast<std::ptrdiff_t>(i);
            };
            std::rotate(at(first), at(own), found_.all.end());
        }
        return touches;
    }

    // Gives whether the operand is a use at all. If the wanted bits are a preset, it only reads.
    bool judge_parts(Use& use, const Footprint& bits) const {
        const auto parts = changed_parts(*use.instruction, *use.mention, bits);
        if (!parts || parts->empty() ||
            std::ranges::any_of(*parts, [&](const Footprint& each) { return is_wanted(each); })) {
            return true;
        }
        use.kind = AccessKind::read;
        return has_preset(*use.instruction->row) && use.instruction->row->id != Mnemonic::res;
    }

    // A parameter may be an alias for a part of a local tag.
    [[nodiscard]] Footprint bits_of_parameter(const Tag& parameter) const {
        try {
            return resolve_reference(executable_, *parameter.scope,
                                     {.kind = Expression::Kind::reference, .name = parameter.name})
                .bits;
        } catch (const SourceError&) {
            return {};
        }
    }

    // A call writes what it passes by reference only if it, or the logic inside, writes those very
    // bits. Gives whether the argument is a use at all.
    bool judge_argument(Use& use, const Footprint& argument, const Touches& inside) const {
        const WrittenInstruction& call = *use.instruction;
        const PointerId pointer = pointer_for(call, *use.mention);
        const auto touch = inside.find(pointer);
        bool writes = touch != inside.end() && touch->second;
        if (pointer == call.add_on->base) { // The call stores EnableIn, EnableOut and its inputs.
            for (std::size_t i = 1; i < call.parameters.size(); ++i) {
                const Tag& tag = *call.parameters[i];
                if (tag.source->usage == model::Usage::input &&
                    is_wanted(bits_of_parameter(tag).within(argument))) {
                    use.input = i;
                }
            }
            writes = writes || use.input || is_wanted(Footprint{.size = 2}.within(argument));
        }
        use.kind = writes ? AccessKind::read_write : AccessKind::read;
        use.is_possible = use.is_possible || !is_wanted(argument);
        return touch != inside.end() || is_wanted(argument);
    }

    // Searches the logic of the Add-On Instruction that `call` calls. Gives nothing if it calls
    // none, or if what the logic does is unknown.
    std::optional<Touches> enter(const WrittenInstruction& call, const Frame* outer) {
        if (call.add_on == nullptr) {
            return std::nullopt;
        }
        Frame frame{outer, &call};
        for (const Mention& mention : call.mentions) {
            const PointerId pointer = pointer_for(call, mention);
            if (const auto bits = pointer == 0 ? std::nullopt : place(mention, outer)) {
                frame.arguments.emplace(pointer, *bits);
            }
        }
        if (frame.arguments.contains(placed_pointer_) &&
            frame.arguments.contains(call.add_on->base)) {
            placements_.push_back(
                {frame.arguments[call.add_on->base], frame.arguments[placed_pointer_]});
        }
        if (!is_worth_entering(frame)) {
            return std::nullopt;
        }
        Touches touches;
        bool is_known = false;
        bool is_hidden = false;
        for (auto [at, end] = index_.routines_by_scope_.equal_range(call.add_on); at != end; ++at) {
            is_known = true;
            is_hidden = is_hidden || !executable_.routines[at->second].source->is_runnable();
            for (const auto& [pointer, writes] : search(index_.of_routine(at->second), &frame)) {
                touches[pointer] |= writes;
            }
        }
        return is_known && !is_hidden && found_.is_complete ? std::optional(touches) : std::nullopt;
    }

    // A COP inside can run on from an argument to the end of its tag.
    bool is_worth_entering(const Frame& frame) {
        for (const Frame* outer = frame.outer; outer != nullptr; outer = outer->outer) {
            if (outer->call->add_on == frame.call->add_on) {
                return false;
            }
        }
        const bool reaches = std::ranges::any_of(frame.arguments, [&](const auto& argument) {
            const Footprint& bits = argument.second;
            return std::ranges::any_of(sought_, [&](const Footprint& each) {
                return each.base == bits.base && each.begin < bits.limit &&
                       bits.begin < each.range().end;
            });
        });
        if (!reaches && placed_pointer_ == 0) {
            return false;
        }
        found_.is_complete = found_.is_complete && operands_seen_ < most_called_operands &&
                             found_.all.size() + placements_.size() < most_uses;
        return found_.is_complete;
    }

    void add_message_data(Use use, const Footprint& message, const Frame* frame) {
        auto [at, end] = message_data_.equal_range(message.begin);
        if (message.base != 0 || at == end) {
            return;
        }
        use.by_message = true;
        use.kind = at->second->kind;
        for (; at != end; ++at) {
            use.kind = use.kind == at->second->kind ? use.kind : AccessKind::read_write;
            use.is_possible = use.is_possible || at->second->bits.is_bound();
        }
        add(use, frame);
    }

    void add(Use use, const Frame* frame) {
        if (frame != nullptr) {
            const auto instance = frame->arguments.find(frame->call->add_on->base);
            if (instance != frame->arguments.end() && instance->second.base == 0) {
                use.instance = instance->second.start_before(wanted_.front().begin);
            }
        }
        for (; frame != nullptr; frame = frame->outer) {
            use.calls.insert(use.calls.begin(), frame->call);
        }
        found_.all.push_back(std::move(use));
    }

    const CrossReference& index_;
    const Executable& executable_;
    std::vector<Footprint> wanted_;
    std::vector<Footprint> sought_; // Those, and the MESSAGE tags whose data they are.
    std::multimap<Address, const MessageAccess*> message_data_; // By the address of the MESSAGE.
    Uses found_;
    PointerId placed_pointer_ = 0;
    std::vector<Placement> placements_;
    std::size_t operands_seen_ = 0; // Inside calls.
};

Uses CrossReference::uses_of(const std::vector<Footprint>& wanted) const {
    return Search(*this).find_uses(wanted);
}

std::vector<Placement> CrossReference::placements_of(PointerId pointer) const {
    return Search(*this).find_placements(pointer);
}

} // namespace rungtime::ladder
