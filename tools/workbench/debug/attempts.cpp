// Runs the past again, and notes each attempt with the flows that explain it.
#include "tools/workbench/debug/attempts.hpp"

#include <deque>
#include <map>

namespace rungtime::tools {
namespace {

constexpr std::size_t most_attempts = 10'000; // In one scan. A loop makes one in each pass.

// The sites whose flows explain a site: those of its rung up to itself, its conditions, and those
// of the rung of its MCR.
std::vector<std::uint32_t> sites_that_explain(const ladder::Executable& executable,
                                              std::uint32_t site) {
    const ladder::RungInfo& rung = executable.rungs[executable.sites[site].rung];
    std::vector<std::uint32_t> sites;
    for (const Gate& each : conditions_around(executable, site)) {
        sites.push_back(each.site);
    }
    if (const std::optional<std::uint32_t> mcr = mcr_above(executable, site)) {
        for (std::uint32_t i = executable.rungs[executable.sites[*mcr].rung].first_site; i <= *mcr;
             ++i) {
            sites.push_back(i);
        }
    }
    for (std::uint32_t i = executable.routines[rung.routine].is_text() ? site : rung.first_site;
         i <= site; ++i) {
        sites.push_back(i);
    }
    return sites;
}

class AttemptRecorder : public Replay {
  public:
    struct Record {
        std::size_t distance = 0; // 0 for the writer, or else 1 more than the index of the gate.
        std::uint32_t site = 0;
        std::vector<std::pair<std::uint32_t, SiteFlow>> flows; // The site's own is last.
        Moment end = 0;
    };

    AttemptRecorder(const ladder::Executable& executable, const ladder::Use& writer,
                    const std::vector<Gate>& gates)
        : Replay(executable), writer_(writer), gates_(gates), is_watched_(executable.sites.size()) {
        for (std::size_t i = 0; i <= gates.size(); ++i) {
            const std::uint32_t site =
                i == 0 ? writer.instruction->sites.front() : gates[i - 1].site;
            Point& point = points_.emplace(site, Point{i})->second;
            const bool needs_rung = i == 0 || gates[i - 1].kind >= Gate::Kind::call;
            point.related = needs_rung ? sites_that_explain(executable, site) : std::vector{site};
            for (const std::uint32_t each : point.related) {
                is_watched_[each] = 1;
            }
        }
    }

    std::deque<Record> records; // Of the latest scan that had any.

    bool before(const runtime::Cpu& cpu) override {
        depth_ = cpu.thread.depth;
        return Replay::before(cpu);
    }

    void after(const runtime::Cpu& cpu, std::uint32_t pc, bool ran, bool rung_in) override {
        const std::uint32_t index = cpu.code.ops[pc].site;
        if (index == ladder::no_site || is_watched_[index] == 0) {
            ++moment;
            return;
        }
        Replay::after(cpu, pc, ran, rung_in);
        const ladder::Site& site = cpu.executable.sites[index];
        for (auto [at, end] = points_.equal_range(index); at != end; ++at) {
            observe(cpu, at->second, pc == site.begin, pc + 1 == site.end);
        }
    }

  private:
    // The writer or a gate.
    struct Point {
        std::size_t distance = 0;
        std::vector<std::uint32_t> related; // Its own site is last.
        bool was_open = false;
    };

    void observe(const runtime::Cpu& cpu, Point& point, bool starts, bool ends) {
        const Gate* gate = point.distance == 0 ? nullptr : &gates_[point.distance - 1];
        const bool is_test = gate != nullptr && gate->kind < Gate::Kind::call;
        if (!is_in_calls(cpu, gate == nullptr ? writer_.calls.size() : gate->calls)) {
            return;
        }
        const SiteFlow& flow = flows[point.related.back()];
        if (is_test ? ends : starts) {
            const bool is_open =
                gate != nullptr && (is_test ? flow.out : flow.in) == gate->opens_if;
            // Every loop fails its test in the end. That counts only if it made no pass.
            const bool ends_loop = std::exchange(point.was_open, is_open) && gate != nullptr &&
                                   gate->kind == Gate::Kind::loop;
            if (!is_open && !ends_loop) {
                add(point, cpu.now);
            }
        }
        if (gate == nullptr && !records.empty() && records.back().distance == 0) {
            records.back().end = moment;
        }
    }

    // Whether the innermost calls under way are the first `count` of the writer's.
    [[nodiscard]] bool is_in_calls(const runtime::Cpu& cpu, std::size_t count) const {
        for (std::size_t i = 0; i < count; ++i) {
            if (depth_ < count || cpu.code.ops[cpu.thread.frames[depth_ - count + i].call].site !=
                                      writer_.calls[i]->sites.front()) {
                return false;
            }
        }
        return true;
    }

    void add(const Point& point, Time now) {
        if (std::exchange(time_, now) != now) { // No time passes within a scan.
            records.clear();
        } else if (records.size() == most_attempts) {
            records.pop_front();
        }
        Record& record = records.emplace_back(Record{point.distance, point.related.back()});
        for (const std::uint32_t each : point.related) {
            record.flows.emplace_back(each, flows[each]);
        }
    }

    const ladder::Use& writer_;
    const std::vector<Gate>& gates_;
    std::vector<std::uint8_t> is_watched_;       // By site.
    std::multimap<std::uint32_t, Point> points_; // By site.
    std::size_t depth_ = 0;                      // Of the call stack, before the operation.
    Time time_{};
};

// The writer's operand, if which bits it selects is known only at run time.
std::optional<runtime::Probe> computed_target(Session& session, const ladder::Use& writer) {
    const ladder::Executable& executable = session.controller().executable();
    const ladder::Mention& mention = *writer.mention;
    const ladder::Instruction* row = writer.instruction->row;
    const bool is_run = row != nullptr && mention.operand &&
                        *mention.operand < row->parameters.size() &&
                        is_block(row->parameters[*mention.operand].role);
    if (!writer.is_possible || writer.by_message || is_run) {
        return std::nullopt;
    }
    const std::string_view text = writer.instruction->text;
    try {
        return session.inspector.compile(
            text, ladder::parse_expression(text, mention.span, ladder::Dialect::structured_text),
            executable.routines[executable.rungs[mention.rung].routine].scope);
    } catch (const ladder::SourceError&) { // A stub can name tags that its scope cannot.
        return std::nullopt;
    }
}

bool selects(Session& session, const runtime::Probe& target, const Extent& bits) {
    try {
        const runtime::Location at = session.inspector.locate(target);
        return bits.overlaps(
            {at.address, at.address + static_cast<ladder::Address>(at.shape.bits())});
    } catch (const runtime::InspectionError&) {
        return false;
    }
}

} // namespace

std::optional<Attempt> last_attempt(Rewinder& past, const ladder::Use& writer,
                                    const std::vector<Gate>& gates, const Extent& bits,
                                    Moment moment) {
    AttemptRecorder recorder(past.session.controller().executable(), writer, gates);
    past.record(moment, recorder);
    const std::optional<runtime::Probe> target = computed_target(past.session, writer);
    const AttemptRecorder::Record* best = nullptr;
    bool best_is_elsewhere = false;
    for (const AttemptRecorder::Record& record : recorder.records) {
        bool is_elsewhere = false;
        if (target &&
            (record.distance == 0 || gates[record.distance - 1].calls == writer.calls.size())) {
            past.go_to(record.flows.back().second.moment);
            is_elsewhere = !selects(past.session, *target, bits);
        }
        if (best == nullptr || std::pair(is_elsewhere, record.distance) <=
                                   std::pair(best_is_elsewhere, best->distance)) {
            best = &record;
            best_is_elsewhere = is_elsewhere;
        }
    }
    if (best == nullptr) {
        return std::nullopt;
    }
    Attempt attempt{
        .flows = std::move(recorder.flows), .end = best->end, .is_elsewhere = best_is_elsewhere};
    if (best->distance > 0) {
        attempt.gate = gates[best->distance - 1];
    }
    for (const auto& [site, flow] : best->flows) {
        attempt.flows[site] = flow;
    }
    return attempt;
}

} // namespace rungtime::tools
