// `rungtime find`: prints the cross reference of a name, or searches the project's text.
#include "ladder/compile/compile.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/search/found_json.hpp"
#include "tools/workbench/search/report.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace rungtime::tools {
namespace {

// One element to a line, so that the output suits grep too. Notes go to standard error.
void print_json_array(const std::vector<nlohmann::json>& elements,
                      const std::vector<std::string>& notes) {
    std::string text = "[";
    for (const nlohmann::json& each : elements) {
        text += text.size() == 1 ? "\n" : ",\n";
        text += each.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
    }
    out(text + (elements.empty() ? "]\n" : "\n]\n"));
    for (const std::string& note : notes) {
        tell(note);
    }
}

// These two print what they find, and give the problem if that is nothing.

std::string print_uses(const ladder::Executable& executable, const FindOptions& options) {
    const FoundUses found = find_uses(ladder::CrossReference(executable), options.what);
    if (!options.json) {
        out(to_text(found));
        return found.problem;
    }
    std::vector<nlohmann::json> uses;
    std::vector<std::string> notes;
    for (const FoundThing& thing : found.things) {
        for (const FoundUse& use : thing.uses) {
            uses.push_back(json_of(use, thing));
        }
        notes.insert(notes.end(), thing.notes.begin(), thing.notes.end());
    }
    print_json_array(uses, notes);
    return found.problem;
}

std::string print_matches(const ladder::Executable& executable, const FindOptions& options) {
    const FoundText found = find_text(executable, options.what);
    if (!options.json) {
        out(to_text(found));
        return found.problem;
    }
    std::vector<nlohmann::json> matches(found.matches.size());
    std::ranges::transform(found.matches, matches.begin(),
                           [](const TextMatch& each) { return json_of(each); });
    print_json_array(matches, found.notes);
    return found.problem;
}

} // namespace

// A project with errors is still searched, since that helps to mend it.
int find_command(const FindOptions& options) {
    const ladder::Compiled compiled = ladder::load_path(options.project);
    if (!compiled.executable) {
        for (const ladder::Diagnostic& each : compiled.diagnostics.all()) {
            if (each.severity == ladder::Severity::error) {
                tell(each);
            }
        }
        return exit_status::unusable;
    }
    if (const std::size_t errors = compiled.diagnostics.count(ladder::Severity::error)) {
        tell(fmt::format("the project has {} error{}, which 'rungtime check' lists", errors,
                         errors == 1 ? "" : "s"));
    }
    const std::string problem =
        (options.text ? print_matches : print_uses)(*compiled.executable, options);
    if (problem.empty()) {
        return exit_status::success;
    }
    static_cast<void>(std::fflush(stdout));
    tell(problem);
    return exit_status::failed;
}

} // namespace rungtime::tools
