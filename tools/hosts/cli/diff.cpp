// `rungtime diff`: prints what differs between two projects, and draws it in an HTML file.
#include "ladder/limits.hpp"
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/compare/reports.hpp"
#include "tools/workbench/session/output_file.hpp"

#include <fmt/format.h>

namespace rungtime::tools {
namespace {

// Prints the error if the file does not load. For a file that was added or deleted, git gives
// /dev/null as the other version, or NUL on Windows.
std::optional<compare::Version> load_version(const std::string& path) {
    try {
        if (path == "/dev/null" || ladder::same_name(path, "NUL")) {
            return compare::Version::nothing(path);
        }
        return compare::Version(path, ladder::read_file(path, ladder::limits::file_bytes));
    } catch (const compare::LoadError& error) {
        tell(*error.diagnostic);
    } catch (const ladder::FileError& error) {
        tell(error.what());
    }
    return std::nullopt;
}

} // namespace

int diff_command(const DiffOptions& options) {
    const std::optional<compare::Version> before = load_version(options.old_project);
    const std::optional<compare::Version> after = load_version(options.new_project);
    if (!before || !after) {
        return exit_status::unusable;
    }
    const compare::Differences found = compare::find_differences(
        *before, *after, {.comments = options.comments, .values = options.values});
    if (!options.html.empty()) {
        write_file(options.html, compare::html_report(*before, *after, found));
    }
    out(options.json ? compare::json_report(found.changes)
                     : compare::text_report(found.changes, wants_colour(stdout)));
    if (found.comments_left_out > 0) {
        tell(fmt::format("comments or descriptions differ in {} place{}; --comments lists them",
                         found.comments_left_out, found.comments_left_out == 1 ? "" : "s"));
    }
    return found.changes.empty() ? exit_status::success : exit_status::failed;
}

} // namespace rungtime::tools
