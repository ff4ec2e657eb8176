// The cross reference's writers are held against what runs are seen to write.
#include "ladder/analysis/cross_reference.hpp"
#include "ladder/source/text.hpp"
#include "projects.hpp"
#include "tools/workbench/script/player.hpp"
#include "tools/workbench/session/flow.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <random>

using namespace rungtime;

namespace {

// Notes the first and the last bit of each write, with who made it.
class WriteLog : public runtime::Observer {
  public:
    explicit WriteLog(tools::Session& session)
        : session_(session), executable_(session.controller().executable()) {
        session.watch.observer = this;
    }

    bool before(const runtime::Cpu& cpu) override {
        const ladder::Op& op = cpu.code.ops[cpu.thread.pc];
        old_bytes_.clear();
        for (const ladder::Operand& each : cpu.code.operands_of(op)) {
            if (each.written && each.block && op.code != ladder::Opcode::point) {
                const ladder::Address begin = cpu.address_of(each);
                const ladder::Address end = std::max(executable_.symbols.end_of_tag(begin), begin);
                old_bytes_[begin / 8].assign(cpu.memory + (begin / 8), cpu.memory + (end / 8));
            } else if (each.written && keeps_some_bits(op)) {
                std::copy_n(cpu.memory + (cpu.address_of(each) / 8), each.bits / 8,
                            old_word_.begin());
            }
        }
        return false;
    }

    void after(const runtime::Cpu& cpu, std::uint32_t pc, bool ran, bool /*rung_in*/) override {
        const ladder::Op& op = cpu.code.ops[pc];
        if (!ran || op.code == ladder::Opcode::leave_add_on) {
            return;
        }
        tools::for_each_write(cpu, pc, [&](tools::Extent bits, bool is_bound) {
            bits.end = op.code == ladder::Opcode::enter_add_on ? bits.begin + 2 : bits.end;
            if (keeps_some_bits(op)) {
                note_changed_bits(cpu, op.site, bits);
            } else if (!is_bound) {
                note(by_sites_, op.site, bits);
            }
        });
        for (const auto& [first, bytes] : old_bytes_) { // A run counts as far as it has changed.
            for (ladder::Address i = 0; i < bytes.size(); ++i) {
                if (bytes[i] != cpu.memory[first + i]) {
                    note(by_sites_, op.site, {(first + i) * 8, ((first + i) * 8) + 1});
                }
            }
        }
    }

    void changed_outside(const runtime::OutsideChange& change) override {
        if (change.message != nullptr) {
            note(by_messages_, change.message->tag->address, change.written);
        }
    }

    // Gives the number of writes that it checked.
    std::size_t check() {
        session_.watch.observer = nullptr;
        const ladder::CrossReference index(executable_);
        for (const auto& [bit, sites] : by_sites_) {
            const ladder::Uses uses = index.uses_of({{.begin = bit, .size = 1}});
            for (const std::uint32_t site : sites) {
                const auto is_it = [&](const ladder::Use& use) {
                    return use.writes() && use.runs() &&
                           (site == ladder::no_site ? !use.instruction->rung
                                                    : use.instruction == index.at_site(site));
                };
                CHECK_MESSAGE(std::ranges::any_of(uses.all, is_it), describe(site), " wrote ",
                              executable_.symbols.tag_at(bit)->name);
            }
            check_certain_writers(uses, bit);
        }
        for (const auto& each : by_messages_) {
            CHECK(std::ranges::any_of(
                index.uses_of({{.begin = each.first, .size = 1}}).all,
                [](const ladder::Use& use) { return use.writes() && use.by_message; }));
        }
        return by_sites_.size() + by_messages_.size();
    }

  private:
    using Writers = std::map<ladder::Address, std::set<std::uint32_t>>; // By bit.

    static bool keeps_some_bits(const ladder::Op& op) {
        const ladder::Instruction* row = ladder::instruction_of(op.code);
        return row != nullptr &&
               (row->id == ladder::Mnemonic::btd || row->id == ladder::Mnemonic::mvm);
    }

    void note_changed_bits(const runtime::Cpu& cpu, std::uint32_t site, const tools::Extent& word) {
        extents_[site].emplace(word.begin, word.end);
        for (ladder::Address bit = word.begin; bit < word.end; ++bit) {
            if (ladder::load_bit(cpu.memory, bit) !=
                ladder::load_bit(old_word_.data(), bit - word.begin)) {
                by_sites_[bit].insert(site);
            }
        }
    }

    void note(Writers& writers, std::uint32_t who, const tools::Extent& bits) {
        if (bits.begin >= ladder::system_area::end && bits.begin < bits.end) {
            writers[bits.begin].insert(who);
            writers[bits.end - 1].insert(who);
            if (&writers == &by_sites_) {
                extents_[who].emplace(bits.begin, bits.end);
            }
        }
    }

    // The other way round: if a certain writer of the bit has written anything, then it wrote that.
    void check_certain_writers(const ladder::Uses& uses, ladder::Address bit) {
        for (const ladder::Use& use : uses.all) {
            const ladder::WrittenInstruction& writer = *use.instruction;
            if (!use.writes() || use.is_possible || use.by_message || !use.calls.empty() ||
                writer.add_on != nullptr || writer.sites.empty() ||
                !extents_.contains(writer.sites.front()) ||
                std::ranges::count_if(writer.mentions, &ladder::Mention::writes) > 1 ||
                (writer.row != nullptr && writer.row->form == ladder::Form::get_value)) {
                continue; // GSV may store less than its tag holds.
            }
            const auto covers = [&](const auto& bits) {
                return bits.first <= bit && bit < bits.second;
            };
            CHECK_MESSAGE(std::ranges::any_of(extents_[writer.sites.front()], covers),
                          describe(writer.sites.front()), " does not write bit ", bit);
        }
    }

    [[nodiscard]] std::string describe(std::uint32_t site) const {
        return site == ladder::no_site
                   ? "a connection"
                   : std::string(executable_.text_at(executable_.sites[site].place)) + " in " +
                         executable_.describe_rung(executable_.sites[site].rung);
    }

    tools::Session& session_;
    const ladder::Executable& executable_;
    Writers by_sites_;
    Writers by_messages_;
    std::map<std::uint32_t, std::set<std::pair<ladder::Address, ladder::Address>>> extents_;
    std::map<ladder::Address, std::vector<std::uint8_t>> old_bytes_; // By their first byte.
    std::array<std::uint8_t, 8> old_word_{}; // The destination of a BTD or an MVM.
};

std::vector<std::string> files_under(const std::string& folder, std::string_view extension) {
    std::vector<std::string> paths;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        if (ladder::same_name(entry.path().extension().string(), extension)) {
            paths.push_back(entry.path().string());
        }
    }
    return paths;
}

// Runs the project with its BOOLs set at random, so that more of its logic writes.
std::size_t check_writers_at_random(const std::string& path) {
    CAPTURE(path);
    const ladder::Compiled compiled = ladder::load_path(path);
    if (compiled.diagnostics.count(ladder::Severity::error) > 0) {
        return 0;
    }
    tools::Session session(compiled.executable, {});
    WriteLog log(session);
    std::minstd_rand random(1);
    for (int run = 0; run < 200; ++run) {
        session.advance(session.now() + std::chrono::seconds{1});
        session.clear_halt();
        for (const ladder::Tag* tag : compiled.executable->symbols.stored) {
            if (tag->shape.scalar() == ladder::Scalar::boolean && random() % 8 == 0) {
                const std::string line = tag->full_name() + (random() % 2 == 0 ? "=0" : "=1");
                session.inspector.set(
                    session.inspector.compile_assignment(line, ladder::whole(line)));
            }
        }
    }
    return log.check();
}

// Plays the start of a test. Whether it passes is no concern here.
std::size_t check_writers_in_test(const tools::Plan& plan) {
    constexpr int most_task_runs = 100;
    tools::Session session(plan.executable, plan.rig);
    WriteLog log(session);
    tools::Player player(session);
    int runs = 0;
    player.print = [](const std::string& /*line*/) {};
    player.after_task = [&](bool /*settled*/) { return ++runs < most_task_runs; };
    try {
        for (std::size_t i = 0; i < plan.actions.size() && runs < most_task_runs; ++i) {
            player.play(plan.actions[i]);
        }
    } catch (const std::exception&) { // NOLINT(bugprone-empty-catch)
    }
    return log.check();
}

} // namespace

TEST_CASE("find lists whatever is seen to write, in the programs and in the instructions' tests") {
    std::size_t writes = check_writers_at_random(RUNGTIME_SOURCE_DIR "/tests/workbench/plant.L5X");
    for (const std::string folder : {"/programs", "/tests/runtime"}) {
        for (const std::string& path : files_under(RUNGTIME_SOURCE_DIR + folder, ".plctest")) {
            CAPTURE(path);
            tools::Planner planner;
            std::vector<ladder::Diagnostic> errors;
            const tools::Script script =
                tools::parse_script(ladder::read_file(path, 1U << 20U), path);
            for (const auto& each : plan_cases(script, planner, errors)) {
                writes += check_writers_in_test(each.plan);
            }
        }
    }
    CHECK(writes > 1000);
}

TEST_SUITE("outside" * doctest::skip()) {
    TEST_CASE("find lists whatever is seen to write, in other people's exports") {
        const char* folder = std::getenv("RUNGTIME_L5X_DIR"); // NOLINT(concurrency-mt-unsafe)
        if (folder == nullptr) {
            MESSAGE("skipped: RUNGTIME_L5X_DIR is not set");
            return;
        }
        std::size_t writes = 0;
        for (const std::string& path : files_under(folder, ".l5x")) {
            writes += check_writers_at_random(path);
        }
        CHECK(writes > 0);
        MESSAGE(writes, " bits were written");
    }
}
