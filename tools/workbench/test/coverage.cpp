// Adds up coverage counts, and writes them as a report or an LCOV tracefile.
#include "tools/workbench/test/coverage.hpp"

#include "ladder/instructions/instruction_table.hpp"
#include "ladder/languages/rungs/parser.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

// Whether the instruction can either pass or block power. LBL always passes, and AFI never does.
bool is_contact(const ladder::Instruction* row) {
    return row != nullptr &&
           (row->look == ladder::Look::contact || row->look == ladder::Look::test_box) &&
           row->form != ladder::Form::lbl && row->id != ladder::Mnemonic::afi;
}

// A rung that has a path with no contact on it is always true, and no test could change that.
bool can_be_false(const ladder::Series& series, std::string_view text) {
    return std::ranges::any_of(series, [&](const ladder::RungElement& element) {
        if (element.legs.empty()) {
            return is_contact(ladder::find_instruction(element.call.name.of(text)));
        }
        return std::ranges::all_of(
            element.legs, [&](const ladder::Series& leg) { return can_be_false(leg, text); });
    });
}

void add_to(CoverageCounter::Counts& total, const CoverageCounter::Counts& more) {
    total[0] += more[0];
    total[1] += more[1];
}

std::string format_share(std::size_t part, std::size_t whole, std::string_view what) {
    return fmt::format("{} of {} {} ({} %)", part, whole, what,
                       whole == 0 ? 100 : part * 100 / whole);
}

} // namespace

void Coverage::add(const Plan& plan, const CoverageCounter& counter) {
    const ladder::Executable& executable = *plan.executable;
    std::vector<Rung*> entries(executable.rungs.size());
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
        const ladder::RungInfo& info = executable.rungs[i];
        const ladder::RoutineInfo& routine = executable.routines[info.routine];
        if (!info.compiled || !is_under_test(plan, routine)) {
            continue;
        }
        // A rung's text often starts on the line after its <Text>.
        const std::string_view text = info.source->text;
        const auto begin =
            static_cast<std::uint32_t>(std::min(text.find_first_not_of(" \t\n"), text.size()));
        const ladder::Position at = ladder::position_in(text, info.source->position, begin);
        const auto [entry, is_new] =
            files_[executable.project.files[at.file]].try_emplace({at.line, at.column});
        if (is_new) {
            entry->second = {executable.describe_rung(i), routine.is_text(),
                             !routine.is_text() && can_be_false(ladder::parse_rung(text), text)};
        }
        entries[i] = &entry->second;
        add_to(entry->second.counts, counter.rungs[i]);
    }
    for (std::uint32_t i = 0; i < executable.sites.size(); ++i) {
        const ladder::Site& site = executable.sites[i];
        const bool is_condition =
            executable.code.ops[site.end - 1].code == ladder::Opcode::jump_unless;
        if (Rung* rung = entries[site.rung];
            rung != nullptr && (is_contact(site.instruction) || is_condition)) {
            Contact& contact = rung->contacts[ladder::span_of(site.place).begin];
            contact.text = executable.text_at(site.place);
            add_to(contact.counts, counter.sites[i]);
        }
    }
}

std::string Coverage::report() const {
    std::string text;
    for (const auto& [file, rungs] : files_) {
        std::string gaps;
        std::size_t rungs_covered = 0;
        std::size_t contacts = 0;
        std::size_t contacts_covered = 0;
        for (const auto& [place, rung] : rungs) {
            const auto gap = [&, line = place.first, &name = rung.name,
                              &path = file](const std::string& what) {
                gaps += ladder::printable(fmt::format("  {}:{}: {}: {}", path, line, name, what)) +
                        "\n";
            };
            if (rung.counts[1] == 0) {
                gap(rung.counts[0] == 0 ? "never ran, so never true" : "never true");
            } else if (rung.can_be_false && rung.counts[0] == 0) {
                gap("never false");
            } else {
                ++rungs_covered;
            }
            for (const auto& [column, contact] : rung.contacts) {
                ++contacts;
                if (contact.counts[0] != 0 && contact.counts[1] != 0) {
                    ++contacts_covered;
                } else if (contact.counts[0] + contact.counts[1] == 0) {
                    gap(contact.text + " was never reached");
                } else {
                    gap(contact.text +
                        (contact.counts[0] == 0 ? " never blocked" : " never passed"));
                }
            }
        }
        text +=
            fmt::format("Coverage of {}: {}, {}\n{}", ladder::printable(file),
                        format_share(rungs_covered, rungs.size(), "rungs"),
                        format_share(contacts_covered, contacts, "contacts seen both ways"), gaps);
    }
    return text;
}

// A line's count is the number of times that its rungs were true. Each contact is two branches:
// passed, and blocked.
std::string Coverage::lcov() const {
    std::string text;
    for (const auto& [file, rungs] : files_) {
        std::map<std::uint32_t, std::uint64_t> lines;
        std::size_t branches = 0;
        std::size_t taken = 0;
        text += fmt::format("TN:\nSF:{}\n", ladder::printable(file));
        for (const auto& [place, rung] : rungs) {
            lines[place.first] += rung.counts[1];
            for (const auto& [column, contact] : rung.contacts) {
                for (const std::size_t way : {1U, 0U}) {
                    const bool reached = contact.counts[0] + contact.counts[1] != 0;
                    text += fmt::format("BRDA:{},{},{},{}\n", place.first, branches++ / 2, 1 - way,
                                        reached ? std::to_string(contact.counts[way]) : "-");
                    taken += contact.counts[way] != 0 ? 1U : 0U;
                }
            }
        }
        text += fmt::format("BRF:{}\nBRH:{}\n", branches, taken);
        for (const auto& [line, count] : lines) {
            text += fmt::format("DA:{},{}\n", line, count);
        }
        text += fmt::format(
            "LF:{}\nLH:{}\nend_of_record\n", lines.size(),
            std::ranges::count_if(lines, [](const auto& each) { return each.second != 0; }));
    }
    return text;
}

} // namespace rungtime::tools
