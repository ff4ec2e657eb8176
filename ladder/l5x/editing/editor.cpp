// Finds the rung or the lines to edit, and changes them with an XmlPatch.
#include "ladder/l5x/editing/editor.hpp"

#include "ladder/l5x/editing/elements.hpp"
#include "ladder/source/name.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::ladder::l5x {
namespace {

// The Rung elements of one routine. Throws EditError unless it is ladder.
struct Rungs {
    Rungs(const XmlPatch& file, const RoutineName& name)
        : routine(find_routine(file, name)), content(child(routine, "RLLContent")),
          all(children(content.empty() ? routine : content, "Rung")) {
        const std::string_view type = attribute(routine, "Type");
        if (!type.empty() && !same_name(type, "RLL")) {
            throw EditError("only ladder can be edited here");
        }
        first_number = all.empty() ? 0 : all.front().attribute("Number").as_ullong();
    }

    [[nodiscard]] Node at(std::size_t index) const {
        if (index >= all.size()) {
            throw EditError(fmt::format("the routine has no rung {}", index));
        }
        return all[index];
    }

    Node routine;
    Node content;
    std::vector<Node> all;
    std::uint64_t first_number = 0;
};

// Rewrites the numbers of the rungs from `from` to `to`, both included.
std::string renumber(const std::string& bytes, const RoutineName& routine,
                     std::uint64_t first_number, std::size_t from, std::size_t to = SIZE_MAX) {
    XmlPatch file(bytes);
    const Rungs rungs(file, routine);
    for (std::size_t i = from; i < rungs.all.size() && i <= to; ++i) {
        if (!attribute(rungs.all[i], "Number").empty()) {
            file.set_attribute(rungs.all[i], "Number", std::to_string(first_number + i));
        }
    }
    return file.result();
}

// Splits at each line end. Empty text has no lines.
std::vector<std::string> split_lines(std::string_view text) {
    std::vector<std::string> lines;
    for (std::size_t at = 0; !text.empty() && at <= text.size(); at += lines.back().size() + 1) {
        lines.emplace_back(text.substr(at, text.find('\n', at) - at));
    }
    return lines;
}

// The STContent of a routine, which is empty if it has none yet. Throws EditError unless the
// routine is plain Structured Text.
Node text_content(Node routine) {
    const std::vector<Node> contents = children(routine, "STContent");
    if (contents.size() > 1) {
        throw EditError("the routine has online edits; finish them in Studio 5000 first");
    }
    if (contents.empty() && !same_name(attribute(routine, "Type"), "ST")) {
        throw EditError("the routine is not Structured Text");
    }
    return contents.empty() ? Node() : contents.front();
}

} // namespace

std::string insert_rung(std::string_view bytes, const RoutineName& routine, std::size_t before,
                        const RungChange& rung) {
    XmlPatch file(bytes);
    const Rungs rungs(file, routine);
    before = std::min(before, rungs.all.size());
    const std::string markup = fmt::format(R"(<Rung Number="0" Type="N"><Text>{}</Text></Rung>)",
                                           file.content(rung.text.value_or(";")));
    if (before < rungs.all.size()) {
        file.insert_before(rungs.all[before], markup);
    } else if (!rungs.content.empty() || !rungs.all.empty()) {
        file.append(rungs.content.empty() ? rungs.routine : rungs.content, markup);
    } else {
        add_child(file, rungs.routine, "RLLContent", "<RLLContent>" + markup + "</RLLContent>");
    }
    return change_rung(renumber(file.result(), routine, rungs.first_number, before), routine,
                       before, {.comment = rung.comment});
}

std::string change_rung(std::string_view bytes, const RoutineName& routine, std::size_t index,
                        const RungChange& change) {
    XmlPatch file(bytes);
    const Node rung = Rungs(file, routine).at(index);
    if (const Node text = child(rung, "Text"); change.text && !text.empty()) {
        file.set_content(text, file.content(*change.text));
    } else if (change.text) {
        file.append(rung, "<Text>" + file.content(*change.text) + "</Text>");
    }
    return patched(file.result(), [&](XmlPatch& again) {
        set_note(again, Rungs(again, routine).at(index), "Comment", change.comment);
    });
}

std::string move_rung(std::string_view bytes, const RoutineName& routine, std::size_t from,
                      std::size_t to) {
    XmlPatch file(bytes);
    const Rungs rungs(file, routine);
    if (rungs.at(from) != rungs.at(to)) {
        file.move(rungs.all[from], rungs.all[to], to > from);
    }
    return renumber(file.result(), routine, rungs.first_number, std::min(from, to),
                    std::max(from, to));
}

std::string delete_rung(std::string_view bytes, const RoutineName& routine, std::size_t index) {
    XmlPatch file(bytes);
    const Rungs rungs(file, routine);
    file.remove(rungs.at(index));
    return renumber(file.result(), routine, rungs.first_number, index);
}

std::string change_text(std::string_view bytes, const RoutineName& routine,
                        const std::vector<std::string>& before, std::string_view text) {
    XmlPatch file(bytes);
    const Node content = text_content(find_routine(file, routine));
    if (content.empty()) {
        add_child(file, find_routine(file, routine), "STContent", "<STContent/>");
        return change_text(file.result(), routine, before, text);
    }
    const std::vector<Node> lines = children(content, "Line");
    if (lines.size() != before.size()) {
        throw EditError("the routine's lines are not where L5X has them");
    }
    // The lines that end both versions stay. Those before them are compared by their place.
    const std::vector<std::string> after = split_lines(text);
    const auto same_end = static_cast<std::size_t>(
        std::mismatch(before.rbegin(), before.rend(), after.rbegin(), after.rend()).first -
        before.rbegin());
    const std::size_t old_count = before.size() - same_end;
    const std::size_t new_count = after.size() - same_end;
    const std::uint64_t first = lines.empty() ? 0 : lines.front().attribute("Number").as_ullong();
    std::vector<std::string> appended;
    for (std::size_t i = 0; i < std::max(old_count, new_count); ++i) {
        if (i >= new_count) {
            file.remove(lines[i]);
        } else if (i >= old_count) {
            const std::string markup =
                fmt::format(R"(<Line Number="{}">{}</Line>)", first + i, file.content(after[i]));
            same_end > 0 ? file.insert_before(lines[old_count], markup)
                         : appended.push_back(markup);
        } else if (before[i] != after[i]) {
            file.set_content(lines[i], file.content(after[i]));
        }
    }
    file.append_each(content, appended);
    for (std::size_t i = 0; i < same_end && old_count != new_count; ++i) {
        if (const Node line = lines[old_count + i]; !attribute(line, "Number").empty()) {
            file.set_attribute(line, "Number", std::to_string(first + new_count + i));
        }
    }
    return file.result();
}

} // namespace rungtime::ladder::l5x
