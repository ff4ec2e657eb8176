// Finds the parts of a script's lines that name things, and has the Renamer change them.
#include "tools/workbench/api/edits/renaming.hpp"

#include "ladder/l5x/editing/rename.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/api/edits/script_files.hpp"

#include <fmt/format.h>

#include <array>
#include <deque>

namespace rungtime::tools::api {
namespace {

using ladder::l5x::Replacement;
using Renamed = ladder::l5x::Renaming::Kind;

constexpr std::size_t longest_logix_name = 40;

constexpr auto reserved_words = std::to_array<std::string_view>(
    {"AND",    "BY",         "CASE",      "DO",   "ELSE", "ELSIF", "END_CASE", "END_FOR",
     "END_IF", "END_REPEAT", "END_WHILE", "EXIT", "FOR",  "IF",    "MOD",      "NOT",
     "OF",     "OR",         "REPEAT",    "THEN", "TO",   "UNTIL", "WHILE",    "XOR"});

void check_not_reserved(std::string_view name) {
    if (std::ranges::count(reserved_words, ladder::upper(name)) > 0) {
        throw std::runtime_error(
            fmt::format("{} is a word of Structured Text, so it cannot be a name", name));
    }
}

// Where the character at `offset` in the cleaned line is in the raw one. Cleaning keeps the number
// of characters, but not that of bytes.
std::size_t raw_offset(std::string_view raw, std::string_view cleaned, std::size_t offset) {
    std::string_view rest = raw;
    for (cleaned = cleaned.substr(0, offset); !cleaned.empty() && !rest.empty();) {
        ladder::take_character(cleaned);
        ladder::take_character(rest);
    }
    return raw.size() - rest.size();
}

// Renames within one script, a line at a time.
class ScriptRenamer {
  public:
    ScriptRenamer(const ladder::model::Project& project, ladder::l5x::Renamer renamer,
                  std::string name)
        : project_(project), renamer_(std::move(renamer)), name_(std::move(name)) {}

    // A line that does not parse stays as it is, and is counted.
    std::string renamed(const std::string& bytes) {
        std::vector<std::string> lines = script_lines(bytes);
        std::vector<Line> parsed(lines.size());
        for (std::size_t i = 0; i < lines.size(); ++i) {
            try {
                parsed[i] = parse_line(clean_line(lines[i]));
            } catch (const ladder::SourceError&) {
                ++unread_lines;
            }
            declare_tag(parsed[i]);
        }
        for (std::size_t i = 0; i < lines.size(); ++i) {
            follow_scope(std::span(parsed).subspan(i), i == 0);
            std::vector<Replacement> changes = replacements(parsed[i]);
            std::ranges::reverse(changes);
            for (const auto& [span, text] : changes) {
                lines[i].replace(raw_offset(lines[i], parsed[i].text, span.begin),
                                 span.end - span.begin, text);
            }
        }
        return lines == script_lines(bytes) ? bytes : script_bytes(lines, bytes);
    }

    std::size_t unread_lines = 0;

  private:
    // The type in a `tag` line, without its dimensions.
    static std::string_view element_type(const Line& line) {
        const std::string_view type = line.of(line.detail);
        return ladder::trim(type.substr(0, type.find('[')));
    }

    void declare_tag(const Line& line) {
        if (line.kind != Line::Kind::tag) {
            return;
        }
        tags_.push_back(
            {.name = std::string(line.of(line.subject)), .type = std::string(element_type(line))});
        const ladder::l5x::Renaming& renaming = renamer_.renaming();
        if (renaming.kind == Renamed::tag && renaming.owner.empty() &&
            ladder::same_name(renaming.names.begin()->second, tags_.back().name)) {
            throw std::runtime_error(
                fmt::format("{} has a tag of its own named {}", name_, tags_.back().name));
        }
        renamer_.declare(tags_.back());
    }

    // "FIRST/SECOND" as two spans. With no slash, the second is empty.
    static std::pair<Span, Span> unit_names(const Line& line) {
        const std::size_t slash = line.of(line.subject).find('/');
        const std::uint32_t at = line.subject.begin + static_cast<std::uint32_t>(slash);
        return slash == std::string_view::npos
                   ? std::pair{line.subject, Span{}}
                   : std::pair{Span{line.subject.begin, at}, Span{at + 1, line.subject.end}};
    }

    // The program or the Add-On Instruction whose logic a `stub` line replaces.
    [[nodiscard]] ladder::l5x::TextPlace place_of_stub(const Line& line) const {
        const auto [first, second] = unit_names(line);
        const std::string_view name = line.of(first);
        const auto has_it = [&](const ladder::model::Program* program) {
            return program != nullptr && ladder::find_named(program->routines, name) != nullptr;
        };
        if (second.end == 0 && has_it(ladder::find_named(project_.programs, only_))) {
            return {only_};
        }
        if (ladder::find_named(project_.add_ons, name) != nullptr) {
            return {.owner = name, .in_add_on = true, .is_stub = true};
        }
        for (const ladder::model::Program& program : project_.programs) {
            if (second.end == 0 && has_it(&program)) {
                return {program.name};
            }
        }
        return {name};
    }

    // Notes where the first of these lines stands. An `only` line holds for its whole test, or for
    // the whole script.
    void follow_scope(std::span<const Line> lines, bool is_first) {
        const Line& line = lines.front();
        if (is_first || line.kind == Line::Kind::test) {
            only_ = header_only_;
            for (std::size_t i = is_first ? 0 : 1;
                 i < lines.size() && lines[i].kind != Line::Kind::test; ++i) {
                only_ = lines[i].kind == Line::Kind::only ? lines[i].of(unit_names(lines[i]).first)
                                                          : only_;
            }
            header_only_ = is_first ? only_ : header_only_;
            if (is_first && line.kind == Line::Kind::test) {
                follow_scope(lines, false);
            }
        }
        if (line.kind == Line::Kind::stub) {
            logic_ = place_of_stub(line);
        } else if (is_first || line.kind == Line::Kind::test || line.kind == Line::Kind::routine ||
                   line.kind == Line::Kind::only) {
            logic_ = {only_};
        }
    }

    [[nodiscard]] std::vector<Replacement> replacements(const Line& line) const {
        std::vector<Replacement> found;
        const auto whole_name = [&](Renamed kind, std::string_view owner, Span span) {
            if (const std::optional<std::string> name =
                    renamer_.new_name(kind, owner, line.of(span))) {
                found.push_back({span, *name});
            }
        };
        const auto expression = [&](Span span, std::string_view owner) {
            std::ranges::copy(renamer_.replacements(line.text, span, ladder::Dialect::script,
                                                    {.owner = owner, .sees_programs = true}),
                              std::back_inserter(found));
        };
        const auto after = [&](char mark, Span span) {
            return span.begin + static_cast<std::uint32_t>(line.of(span).find(mark) + 1);
        };
        const auto [first, second] = unit_names(line);
        if (line.kind == Line::Kind::rung || line.kind == Line::Kind::text) {
            return renamer_.replacements(line.text, line.subject, ladder::Dialect::structured_text,
                                         logic_);
        }
        if (line.kind == Line::Kind::stub && second.end == 0) {
            whole_name(Renamed::routine, logic_.in_add_on ? "" : logic_.owner, first);
        } else if (line.kind == Line::Kind::only || line.kind == Line::Kind::stub) {
            whole_name(Renamed::program, "", first);
            whole_name(Renamed::routine, line.of(first), second);
        } else if (line.kind == Line::Kind::tag) {
            const auto length = static_cast<std::uint32_t>(element_type(line).size());
            whole_name(Renamed::type, "", {line.detail.begin, line.detail.begin + length});
            expression(line.value, only_);
        } else if (line.kind == Line::Kind::map) {
            expression({after('=', line.subject), line.subject.end}, "");
        } else if (!line.is_setup() && line.kind != Line::Kind::test &&
                   line.kind != Line::Kind::network) {
            expression(line.subject, only_);
            expression(line.detail, only_);
        }
        return found;
    }

    const ladder::model::Project& project_;
    ladder::l5x::Renamer renamer_;
    std::string name_;
    std::deque<ladder::model::Tag> tags_; // The script's own.
    std::string_view header_only_;        // The program that `only` names above the tests.
    std::string_view only_;               // The one that it names for the present line.
    ladder::l5x::TextPlace logic_;        // Where a `rung` or `text` line would go.
};

// Protected logic may use what is renamed, and cannot be changed.
void note_protected_routines(Editing& editing, const ladder::l5x::Renaming& renaming) {
    const bool is_local = renaming.kind != Renamed::member && !renaming.owner.empty();
    for (const ladder::model::Program& program : editing.project().programs) {
        for (const ladder::model::Routine& routine : program.routines) {
            const auto* body = std::get_if<ladder::model::UnsupportedBody>(&routine.body);
            if (body != nullptr && body->description.starts_with("protected") &&
                (!is_local || ladder::same_name(program.name, renaming.owner))) {
                editing.notes.push_back(
                    fmt::format("{}/{} is protected, so any use in it keeps the old name.",
                                program.name, routine.name));
            }
        }
    }
}

} // namespace

void check_logix_name(std::string_view kind, std::string_view name) {
    if (!ladder::is_identifier(name)) {
        throw std::runtime_error(fmt::format(
            "a {}'s name has letters, digits and _, and does not start with a digit", kind));
    }
    if (name.size() > longest_logix_name || name.ends_with('_') ||
        name.find("__") != std::string_view::npos) {
        throw std::runtime_error(fmt::format(
            "a {}'s name has at most {} characters, and no _ at its end or after another", kind,
            longest_logix_name));
    }
    check_not_reserved(name);
}

void rename(Editing& editing, const ladder::l5x::Renaming& renaming) {
    std::ranges::for_each(renaming.names,
                          [](const auto& each) { check_not_reserved(each.second); });
    const ladder::l5x::Renamer renamer(editing.project(), renaming);
    for (auto& [name, bytes] : editing.scripts()) {
        ScriptRenamer script(editing.project(), renamer, name);
        bytes = script.renamed(bytes);
        if (script.unread_lines > 0) {
            editing.notes.push_back(
                fmt::format("The lines of {} that have mistakes keep the old name.", name));
        }
    }
    if (renaming.kind != Renamed::type) {
        note_protected_routines(editing, renaming);
    }
    editing.set_bytes(ladder::l5x::rename_in_file(editing.bytes(), renamer));
}

} // namespace rungtime::tools::api
