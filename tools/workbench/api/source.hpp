// The project that a run was started with, and the files beside it: its tests and its lesson. They
// are on disk, or in memory if they are built in or were handed over by the page.
#pragma once

#include "tools/workbench/script/plan.hpp"

#include <optional>
#include <span>

namespace rungtime::tools::api {

// Files' bytes, by their paths from one folder. The paths have forward slashes.
using Files = std::map<std::string, std::string>;

constexpr std::size_t largest_script = std::size_t{16} << 20U; // In bytes.

struct Source {
    Defaults setup;                     // Its path and the command line's options.
    std::string bytes;                  // The L5X file's contents.
    std::shared_ptr<const Files> files; // The project's folder. Null if that is on disk.
    bool built_in = false;              // It is the demo, which cannot be saved.
    std::optional<Files> scripts; // The project's tests as edited, in place of those in its folder.
};

// The files that are built into the program under `folder`, which ends in a slash.
Files built_in_files(std::string_view folder);

// The scripts in the project's folder that name it in a `project` line. Scripts in memory were
// handed over with it, so if none of those names it, it has been renamed, and all count. Throws
// std::filesystem::filesystem_error if the folder cannot be listed.
Files scripts_beside(const Source& source);

// Parses the project's scripts: `source.scripts`, or else those beside it. They are sorted by name.
std::vector<Script> scripts_for(const Source& source);
// The path by which reports name one of them.
std::string script_path(const Source& source, const std::string& name);
// Whether a `project` line of the script names the project's file.
bool names_project(const Script& script, const Source& source);

// The lines that describe the machine, from the top of the first script that has a device there, or
// else of the first script.
std::vector<Line> machine_lines(const std::vector<Script>& scripts);
// What the `device` lines among these give.
std::vector<std::string> devices_in(std::span<const Line> lines);

// The bytes of the file at `path` from the project's folder. Gives nothing if there is none, or if
// the path leaves the folder or passes through a link. Throws ladder::FileError, also if the file
// has more than `max_bytes`.
std::optional<std::string> read_beside(const Source& source, const std::string& path,
                                       std::size_t max_bytes);

// Plans a project that is opened with no options, and changes `source.setup` to match. The devices,
// times and seed come from the top of its tests. If it cannot run whole, what cannot run is left
// out. The plan has errors only if the file cannot be used at all.
Plan plan_to_open(Planner& planner, Source& source);

} // namespace rungtime::tools::api
