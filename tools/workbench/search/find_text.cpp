// Goes through the model once, and compares each text in capitals and on one line.
#include "tools/workbench/search/find_text.hpp"

#include "ladder/analysis/descriptions.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/search/notes.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

// Knows the letters of Latin-1, Greek and Cyrillic. Each capital has the length of its small
// letter.
char32_t capital_of(char32_t c) {
    const bool is_small = (c >= U'a' && c <= U'z') || (c >= 0xE0 && c <= 0xFE && c != 0xF7) ||
                          (c >= 0x3B1 && c <= 0x3C9 && c != 0x3C2) || (c >= 0x430 && c <= 0x44F);
    if (c >= 0x450 && c <= 0x45F) {
        return c - 0x50;
    }
    return is_small ? c - 0x20 : c;
}

std::string in_capitals(std::string_view text) {
    std::string result;
    result.reserve(text.size());
    while (!text.empty()) {
        ladder::append_character(result, capital_of(ladder::take_character(text)));
    }
    return result;
}

class TextFinder {
  public:
    TextFinder(const ladder::Executable& executable, std::string_view wanted, bool in_names)
        : executable_(executable), wanted_(in_capitals(ladder::on_one_line(wanted))),
          in_names_(in_names) {}

    std::vector<TextMatch> find() {
        if (wanted_.empty()) {
            return {};
        }
        add_declarations();
        for (const ladder::RoutineInfo& routine : executable_.routines) {
            add_named({.kind = "routine", .place = {routine.name}}, routine.source->name,
                      routine.source->description);
        }
        for (std::uint32_t i = 0; i < executable_.rungs.size(); ++i) {
            add_rung(i);
        }
        std::ranges::stable_sort(ranked_, {}, &Ranked::rank);
        std::vector<TextMatch> matches;
        matches.reserve(ranked_.size());
        for (Ranked& each : ranked_) {
            matches.push_back(std::move(each.match));
        }
        return matches;
    }

  private:
    enum class Rank : std::uint8_t { whole_name, start_of_name, in_name, in_text };
    struct Ranked {
        Rank rank = Rank::in_text;
        TextMatch match;
    };

    void add_declarations() {
        const ladder::model::Project& project = executable_.project;
        add_tags(project.tags, "");
        for (const ladder::model::Program& each : project.programs) {
            add_named({.kind = "program", .name = each.name}, each.name, each.description);
            add_tags(each.tags, fmt::format("Program:{}.", each.name));
        }
        for (const ladder::model::AddOn& each : project.add_ons) {
            add_named({.kind = "Add-On Instruction", .name = each.name}, each.name,
                      each.description);
            add_tags(each.tags, each.name + ".");
        }
        for (const ladder::model::Task& each : project.tasks) {
            add_named({.kind = "task", .name = each.name}, each.name, each.description);
        }
        for (const ladder::model::DataType& type : project.types) {
            add_named({.kind = "data type", .name = type.name}, type.name, type.description);
            for (const ladder::model::Member& each : type.members) {
                add_named({.kind = "data type", .name = type.name + "." + each.name},
                          each.hidden ? "" : each.name, each.description);
            }
        }
    }

    void add_tags(const std::vector<ladder::model::Tag>& tags, const std::string& prefix) {
        for (const ladder::model::Tag& tag : tags) {
            add_named({.kind = "tag", .name = prefix + tag.name}, tag.name, tag.description);
            for (const ladder::model::OperandComment& each : tag.comments) {
                add_named({.kind = "tag", .name = prefix + tag.name + each.part}, "", each.text);
            }
        }
    }

    // Sets the match's text, and says whether what is wanted starts in it. It may end in `more`.
    bool locate(TextMatch& match, std::string_view text, const std::string& more = {}) const {
        match.text = ladder::on_one_line(text);
        const std::size_t at = in_capitals(match.text + more).find(wanted_);
        if (at >= match.text.size()) {
            return false;
        }
        match.text += at + wanted_.size() > match.text.size() ? more : "";
        match.match = {static_cast<std::uint32_t>(at),
                       static_cast<std::uint32_t>(at + wanted_.size())};
        return true;
    }

    void add_named(TextMatch match, std::string_view name, std::string_view description) {
        const bool is_described = locate(match, description);
        const std::size_t at = in_names_ ? in_capitals(name).find(wanted_) : std::string::npos;
        if (at == 0) {
            const bool is_whole = name.size() == wanted_.size();
            ranked_.push_back(
                {is_whole ? Rank::whole_name : Rank::start_of_name, std::move(match)});
        } else if (at != std::string::npos || is_described) {
            ranked_.push_back(
                {at != std::string::npos ? Rank::in_name : Rank::in_text, std::move(match)});
        }
    }

    // As many of the lines of Structured Text after this one as a match could run on into.
    [[nodiscard]] std::string following_lines(std::uint32_t rung) const {
        constexpr std::size_t most_lines = 20;
        const std::uint32_t routine = executable_.rungs[rung].routine;
        const std::size_t end = std::min(executable_.rungs.size(), rung + 1 + most_lines);
        std::string lines;
        for (std::size_t i = rung + 1;
             i < end && executable_.rungs[i].routine == routine && lines.size() < wanted_.size();
             ++i) {
            const std::string line = ladder::on_one_line(executable_.rungs[i].source->text);
            lines += line.empty() ? "" : " " + line;
        }
        return lines;
    }

    void add_rung(std::uint32_t rung) {
        const ladder::model::Rung& source = *executable_.rungs[rung].source;
        const LogicPlace place = place_of_rung(executable_, rung);
        if (TextMatch match{.kind = "comment", .place = place}; locate(match, source.comment)) {
            ranked_.push_back({Rank::in_text, std::move(match)});
        }
        const bool may_run_on = place.is_line && wanted_.find(' ') != std::string::npos;
        if (TextMatch match{.kind = "logic", .place = place};
            locate(match, source.text, may_run_on ? following_lines(rung) : "")) {
            ranked_.push_back({Rank::in_text, std::move(match)});
        }
    }

    const ladder::Executable& executable_;
    std::string wanted_;
    bool in_names_;
    std::vector<Ranked> ranked_;
};

} // namespace

FoundText find_text(const ladder::Executable& executable, std::string_view wanted, bool in_names) {
    FoundText found{TextFinder(executable, wanted, in_names).find(),
                    notes_on_all_logic(executable)};
    if (found.matches.empty()) {
        found.problem = fmt::format("nothing matches '{}'", ladder::on_one_line(wanted));
    }
    return found;
}

} // namespace rungtime::tools
