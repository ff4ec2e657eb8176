// Checks that go by which bits each instruction reads and writes, and which routines are called.
#include "ladder/analysis/accesses.hpp"
#include "ladder/analysis/hidden_logic.hpp"
#include "ladder/lint/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace rungtime::ladder {
namespace {

// Answers whether any of some ranges overlaps another, in logarithmic time.
class RangeSet {
  public:
    explicit RangeSet(const std::vector<BitRange>& ranges) {
        for (const BitRange& range : ranges) {
            ranges_.emplace_back(key(range.base, range.begin), key(range.base, range.end));
        }
        std::ranges::sort(ranges_);
        for (std::size_t i = 1; i < ranges_.size(); ++i) {
            ranges_[i].second = std::max(ranges_[i].second, ranges_[i - 1].second);
        }
    }

    [[nodiscard]] bool overlaps(const BitRange& range) const {
        const auto after = std::ranges::lower_bound(
            ranges_, std::pair(key(range.base, range.end), std::uint64_t{0}));
        return after != ranges_.begin() && std::prev(after)->second > key(range.base, range.begin);
    }

  private:
    static std::uint64_t key(PointerId base, Address address) {
        return (std::uint64_t{base} << 32U) | address;
    }

    // Each start in order, with the furthest end of that range and of all before it.
    std::vector<std::pair<std::uint64_t, std::uint64_t>> ranges_;
};

// The warning for two instructions of one kind that have the same first operand.
struct SharingRule {
    DiagnosticCode code;
    std::string_view problem;
    std::string_view hint;
};

const SharingRule* sharing_rule_for(const Instruction& row) {
    static constexpr SharingRule coils{
        DiagnosticCode::duplicate_coil, "another coil writes this bit",
        "the last one scanned wins; join their conditions in one rung"};
    static constexpr SharingRule one_shots{DiagnosticCode::shared_one_shot,
                                           "another one-shot uses this storage bit",
                                           "give each its own bit"};
    static constexpr SharingRule timers{DiagnosticCode::shared_timer,
                                        "another instruction runs this timer",
                                        "give each its own TIMER"};
    static constexpr SharingRule up_counters{
        DiagnosticCode::shared_counter, "another CTU uses this counter",
        "they share one edge bit; join their conditions in one rung"};
    static constexpr SharingRule down_counters{DiagnosticCode::shared_counter,
                                               "another CTD uses this counter", up_counters.hint};
    switch (row.effect) {
    case Effect::energizes: return &coils;
    case Effect::one_shot: return &one_shots;
    case Effect::times: return &timers;
    case Effect::counts: return row.id == Mnemonic::ctu ? &up_counters : &down_counters;
    default: return nullptr;
    }
}

class TagUses {
  public:
    explicit TagUses(Findings& findings)
        : executable_(findings.executable), findings_(findings), accesses_(executable_),
          hidden_(executable_) {}

    void check() {
        check_shared_operands();
        check_latches();
        check_unwritten_tags();
        check_uncalled_routines();
    }

  private:
    [[nodiscard]] const Instruction* instruction_at(const Access& access) const {
        return access.site == no_site ? nullptr : executable_.sites[access.site].instruction;
    }

    [[nodiscard]] bool is_latch(const Access& access) const {
        const Instruction* row = instruction_at(access);
        return access.writes() && row != nullptr && row->effect == Effect::latches;
    }

    // Whether only the logic that was compiled can write the tag.
    [[nodiscard]] bool is_private(const Tag* tag) const {
        return tag != nullptr && tag->source != nullptr && !tag->source->exchanged &&
               !tag->source->constant && tag->source->usage == model::Usage::local &&
               !hidden_.may_reach(*tag->scope);
    }

    // Neither the size of an InOut array nor the progress of a message counts as written here.
    [[nodiscard]] RangeSet written_bits(bool with_latches) const {
        using Part = MessageAccess::Part;
        std::vector<BitRange> ranges;
        for (const Access& access : accesses_.all()) {
            if (access.writes() && (with_latches || !is_latch(access)) &&
                executable_.code.ops[access.pc].code != Opcode::count) {
                ranges.push_back(access.bits.range());
            }
        }
        for (const MessageAccess& access : accesses_.of_messages()) {
            if (access.kind != AccessKind::read && access.part != Part::progress) {
                ranges.push_back(access.bits.range());
            }
        }
        return RangeSet(ranges);
    }

    // An Add-On Instruction's routines never run in the same call, so they may share.
    void check_shared_operands() {
        using Key = std::tuple<const SharingRule*, std::uint32_t, PointerId, Address>;
        std::map<Key, const Site*> first_users;
        for (const Access& access : accesses_.all()) {
            const Instruction* row = instruction_at(access);
            const SharingRule* rule = row == nullptr ? nullptr : sharing_rule_for(*row);
            const Footprint& bits = access.bits;
            if (rule == nullptr || bits.is_bound() || !access.writes() || access.operand != 0 ||
                (bits.base == 0 && bits.begin < system_area::end)) {
                continue;
            }
            const Site& site = executable_.sites[access.site];
            const std::uint32_t routine = bits.base == 0 ? 0 : executable_.rungs[site.rung].routine;
            const auto [entry, is_first] =
                first_users.try_emplace({rule, routine, bits.base, bits.begin}, &site);
            const Site& first = *entry->second;
            if (!is_first && !allows(executable_.rungs[first.rung].source->comment, rule->code)) {
                findings_.warn(site.place, rule->code,
                               fmt::format("{}: {} in {}, and {} in {}", rule->problem,
                                           executable_.text_at(first.place),
                                           executable_.describe_rung(first.rung),
                                           executable_.text_at(site.place),
                                           executable_.describe_rung(site.rung)),
                               std::string(rule->hint), accesses_.tag_of(access));
            }
        }
    }

    void check_latches() {
        const RangeSet others = written_bits(false);
        std::set<std::pair<PointerId, Address>> reported;
        for (const Access& access : accesses_.all()) {
            if (is_latch(access) && !others.overlaps(access.bits.range()) &&
                is_private(accesses_.tag_of(access)) &&
                reported.emplace(access.bits.base, access.bits.begin).second) {
                const SourcePlace& place = executable_.sites[access.site].place;
                findings_.warn(place, DiagnosticCode::never_unlatched,
                               fmt::format("{} turns this bit on, and no logic turns it off",
                                           executable_.text_at(place)),
                               "add an OTU, or use OTE", accesses_.tag_of(access));
            }
        }
    }

    // A tag that starts with a value is a setting, and needs no writer.
    [[nodiscard]] bool has_a_value(const Tag& tag) const {
        const auto bytes =
            std::span(executable_.memory).subspan(tag.address / 8, tag.shape.bytes());
        return std::ranges::any_of(bytes, [](std::uint8_t each) { return each != 0; });
    }

    void check_unwritten_tags() {
        const RangeSet written = written_bits(true);
        std::set<const Tag*> seen;
        for (const Access& access : accesses_.all()) {
            const Tag* tag = access.bits.base == 0 && access.site != no_site
                                 ? accesses_.tag_of(access)
                                 : nullptr;
            if (is_private(tag) && seen.insert(tag).second &&
                !written.overlaps(
                    {0, tag->address, tag->address + static_cast<Address>(tag->shape.bits())}) &&
                !has_a_value(*tag)) {
                findings_.warn(
                    executable_.sites[access.site].place, DiagnosticCode::never_written,
                    fmt::format("'{}' is read here, and no logic writes it", tag->name),
                    "if an operator or a test sets it, put 'rungtime: allow never-written' in its "
                    "description",
                    tag);
            }
        }
    }

    void check_uncalled_routines() {
        std::vector<bool> called(executable_.routines.size());
        for (const RoutineCall& call : accesses_.calls()) {
            if (call.caller != call.callee) {
                called[call.callee] = true;
            }
        }
        for (std::size_t i = 0; i < called.size(); ++i) {
            const RoutineInfo& routine = executable_.routines[i];
            if (!called[i] && routine.scope->kind == Scope::Kind::program &&
                !hidden_.may_reach(*routine.scope) && !routine.source->rungs().empty() &&
                !allows(routine.source->description, DiagnosticCode::uncalled_routine)) {
                findings_.add(
                    {.severity = Severity::warning,
                     .code = DiagnosticCode::uncalled_routine,
                     .message = fmt::format("nothing calls the routine {}", routine.name),
                     .hint = fmt::format("add JSR({},0) to the main routine", routine.source->name),
                     .position = routine.source->position,
                     .routine = routine.name});
            }
        }
    }

    const Executable& executable_;
    Findings& findings_;
    Accesses accesses_;
    HiddenLogic hidden_;
};

} // namespace

void check_tag_uses(Findings& findings) { TagUses(findings).check(); }

} // namespace rungtime::ladder
