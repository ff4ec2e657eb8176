// Replays the history from each checkpoint, and compares what is written with a copy of memory.
#include "tools/workbench/debug/changes.hpp"

#include "io/modbus/explain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace rungtime::tools {
namespace {

// Whether any bit of the extent is set in `mask`, which covers memory from `first_byte` on.
bool touches(const std::vector<std::uint8_t>& mask, std::size_t first_byte, const Extent& extent) {
    const std::size_t end = std::min<std::size_t>(extent.end, (first_byte + mask.size()) * 8);
    for (std::size_t bit = std::max<std::size_t>(extent.begin, first_byte * 8); bit < end; ++bit) {
        if (ladder::load_bit(mask.data(), static_cast<ladder::Address>(bit - (first_byte * 8)))) {
            return true;
        }
    }
    return false;
}

// A replay that remembers the last change of one extent.
class ChangeWatch : public Replay {
  public:
    ChangeWatch(Session& session, const Checkpoint& start, const Extent& extent)
        : Replay(session.controller().executable()),
          changed(start.snapshot.controller().memory().size()), session_(session),
          shadow_(start.snapshot.controller().memory()), extent_(extent) {}

    std::optional<Change> last;
    std::vector<std::uint8_t> changed; // A mask of every bit that has changed.

    // Flows are of no use here, and leaving them out makes the search much faster.
    void after(const runtime::Cpu& cpu, std::uint32_t pc, bool ran, bool /*rung_in*/) override {
        if (ran && cpu.code.ops[pc].count > 0) {
            for_each_write(cpu, pc, [&](const Extent& written, bool /*is_block*/) {
                if (note_write(written)) {
                    last = {moment, pc, {}, cpu.now, session_.controller().scans() + 1};
                }
            });
        }
        ++moment;
    }

    void changed_outside(const runtime::OutsideChange& change) override {
        if (!note_write(
                {ladder::system_area::end, static_cast<ladder::Address>(shadow_.size() * 8)})) {
            return;
        }
        const runtime::Controller& controller = session_.controller();
        last = {moment, std::nullopt, std::string(change.cause), session_.now(),
                controller.scans()};
        if (const ladder::MessageInfo* message = change.message) {
            const runtime::MessageState& sent = controller.messages()[static_cast<std::size_t>(
                message - session_.controller().executable().messages.data())];
            const bool replied =
                sent.phase == runtime::MessageState::Phase::idle && sent.modbus.replied;
            last->cause = fmt::format(
                "{} the message {}{}", replied ? "the Modbus reply to" : "the progress of",
                message->tag->name,
                replied ? fmt::format(" ({} of {})", describe_request(sent.modbus.frame.pdu),
                                      sent.modbus.path_text())
                        : "");
        }
    }

  private:
    // Copies the written bits to `shadow_`, and gives whether the watched bits were among those
    // that differed.
    bool note_write(const Extent& written) {
        const std::uint8_t* memory = session_.controller().memory().data();
        const std::size_t begin = written.begin / 8;
        const std::size_t end = (written.end + 7) / 8;
        if (std::memcmp(memory + begin, &shadow_[begin], end - begin) == 0) {
            return false;
        }
        const bool hit = written.overlaps(extent_) && differs(memory, shadow_.data(), extent_);
        for (std::size_t i = begin; i < end; ++i) {
            changed[i] |=
                static_cast<std::uint8_t>(memory[i] ^ std::exchange(shadow_[i], memory[i]));
        }
        return hit;
    }

    Session& session_;
    std::vector<std::uint8_t> shadow_; // Tag memory as it was before the latest write.
    Extent extent_;
};

} // namespace

ChangeSearch::ChangeSearch(const History& history, const Extent& extent, Moment before)
    : extent_(extent), before_(before), stretches_left_(history.stretch_of(before) + 1) {}

bool ChangeSearch::step(History& history, Session& session, const RunPosition& now) {
    const std::size_t index = --stretches_left_;
    Checkpoint& start = history.checkpoints[index];
    if (start.changed.empty() || touches(start.changed, 0, extent_)) {
        ChangeWatch watch(session, start, extent_);
        watch.stop = before_;
        history.replay(session, index, now, watch);
        if (index < history.stretch_of(before_)) { // Then all of the stretch has been seen.
            start.changed = std::move(watch.changed);
        }
        found = watch.last;
    }
    if (!found && start.input && touches(start.input->flipped, start.input->first_byte, extent_)) {
        found = Change{Moment{index} << moment_shift, std::nullopt,
                       fmt::format("'{}'", ladder::trim(start.input->line.text)), start.at.time,
                       start.at.scans};
    }
    return !found && stretches_left_ > 0;
}

} // namespace rungtime::tools
