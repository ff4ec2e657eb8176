// `rungtime find`: prints the cross reference of a name, or searches the project's text.
#include "ladder/compile/compile.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/search/found_json.hpp"
#include "tools/workbench/search/report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools {
namespace {

// With JSON, notes go to standard error, each once.
void tell_each_once(const std::vector<std::string>& notes) {
    for (auto note = notes.begin(); note != notes.end(); ++note) {
        if (std::find(notes.begin(), note, *note) == note) {
            tell(*note);
        }
    }
}

// These two print what they find, and give the problem if that is nothing.

std::string print_uses(const ladder::Executable& executable, const FindOptions& options) {
    const FoundUses found = find_uses(ladder::CrossReference(executable), options.what);
    out(options.json ? to_json_text(found) : to_text(found));
    if (options.json) {
        std::vector<std::string> notes;
        for (const FoundThing& thing : found.things) {
            notes.insert(notes.end(), thing.notes.begin(), thing.notes.end());
        }
        tell_each_once(notes);
    }
    return found.problem;
}

std::string print_matches(const ladder::Executable& executable, const FindOptions& options) {
    const FoundText found = find_text(executable, options.what);
    out(options.json ? to_json_text(found) : to_text(found));
    if (options.json) {
        tell_each_once(found.notes);
    }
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
