// Reads the files beside a project, and works out from them how to run it.
#include "tools/workbench/api/source.hpp"

#include "io/platform/files/files.hpp"
#include "ladder/source/text.hpp"
#include "tools/workbench/built_in/built_in.hpp"
#include "tools/workbench/session/paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace rungtime::tools::api {
namespace {

namespace fs = std::filesystem;

bool is_script(const fs::path& path) {
    return ladder::same_name(path.extension().string(), ".plctest");
}

// A script that cannot be read names no project, and so is left out.
Files scripts_on_disk(const fs::path& folder) {
    Files files;
    for (const fs::path& path :
         std::set<fs::path>(fs::directory_iterator(folder.empty() ? "." : folder), {})) {
        try {
            if (is_script(path) && fs::is_regular_file(path)) {
                files[path.filename().string()] = ladder::read_file(path.string(), largest_script);
            }
        } catch (const ladder::FileError&) { // NOLINT(bugprone-empty-catch)
        }
    }
    return files;
}

} // namespace

Files built_in_files(std::string_view folder) {
    Files files;
    for (const built_in::File& file : built_in::files()) {
        if (file.path.starts_with(folder)) {
            files.emplace(file.path.substr(folder.size()), file.bytes);
        }
    }
    return files;
}

// Letter case does not count, as it does not on Windows.
bool names_project(const Script& script, const Source& source) {
    const std::string wanted = fs::path(source.setup.project).filename().string();
    const auto names_it = [&](const Line& line) {
        return line.kind == Line::Kind::project &&
               ladder::same_name(fs::path(line.of(line.subject)).lexically_normal().string(),
                                 wanted);
    };
    return std::ranges::any_of(
               script.tests,
               [&](const Test& test) { return std::ranges::any_of(test.lines, names_it); }) ||
           std::ranges::any_of(script.header, names_it);
}

Files scripts_beside(const Source& source) {
    Files scripts = source.files ? *source.files
                                 : scripts_on_disk(fs::path(source.setup.project).parent_path());
    std::erase_if(scripts, [](const auto& each) {
        return !is_script(each.first) || each.first.find('/') != std::string::npos;
    });
    Files own = scripts;
    std::erase_if(own, [&](const auto& each) {
        return !names_project(parse_script(each.second, each.first), source);
    });
    return source.files && own.empty() ? scripts : own;
}

std::string script_path(const Source& source, const std::string& name) {
    return source.files ? name
                        : normal_path(fs::path(source.setup.project).parent_path() / name).string();
}

std::vector<Script> scripts_for(const Source& source) {
    std::vector<Script> scripts;
    for (const auto& [name, bytes] : source.scripts ? *source.scripts : scripts_beside(source)) {
        scripts.push_back(parse_script(bytes, script_path(source, name)));
    }
    return scripts;
}

std::vector<std::string> devices_in(std::span<const Line> lines) {
    std::vector<std::string> devices;
    for (const Line& line : lines) {
        if (line.kind == Line::Kind::device) {
            devices.emplace_back(line.of(line.subject));
        }
    }
    return devices;
}

std::vector<Line> machine_lines(const std::vector<Script>& scripts) {
    using Kind = Line::Kind;
    const auto with_device = std::ranges::find_if(
        scripts, [](const Script& script) { return !devices_in(script.header).empty(); });
    if (scripts.empty()) {
        return {};
    }
    std::vector<Line> lines =
        (with_device == scripts.end() ? scripts.front() : *with_device).header;
    std::erase_if(lines, [](const Line& line) {
        return line.kind != Kind::device && line.kind != Kind::scan_time &&
               line.kind != Kind::rung_time && line.kind != Kind::seed;
    });
    return lines;
}

std::optional<std::string> read_beside(const Source& source, const std::string& path,
                                       std::size_t max_bytes) {
    const fs::path inside = fs::path(path).lexically_normal();
    if (source.files) {
        const auto found = source.files->find(inside.generic_string());
        if (found == source.files->end()) {
            return std::nullopt;
        }
        if (found->second.size() > max_bytes) {
            throw ladder::FileError(fmt::format("'{}' has more than {} bytes", path, max_bytes));
        }
        return found->second;
    }
    if (inside.has_root_path() || path.find('\0') != std::string::npos) {
        return std::nullopt;
    }
    std::error_code ignored;
    fs::path place = fs::path(source.setup.project).parent_path();
    for (const fs::path& part : inside) {
        place /= part;
        if (part == ".." || io::platform::is_link(place)) {
            return std::nullopt;
        }
    }
    return fs::is_regular_file(place, ignored)
               ? std::optional(ladder::read_file(place.string(), max_bytes))
               : std::nullopt;
}

// A mistake in a script's device line must not keep the project from opening. Run tests reports it.
Plan plan_to_open(Planner& planner, Source& source) {
    planner.provide(source.setup.project, source.bytes);
    source.setup.skip_unsupported = true;
    Plan plan = planner.plan({}, {}, 0, source.setup);
    if (!plan.errors.empty()) {
        return plan;
    }
    std::vector<Line> machine;
    try {
        machine = machine_lines(scripts_for(source));
    } catch (const fs::filesystem_error&) { // NOLINT(bugprone-empty-catch)
        // The folder cannot be listed. The project still opens, and Run tests gives the cause.
    }
    if (!machine.empty() && source.setup.rig.devices.empty()) {
        const Plan with_machine = planner.plan({}, machine, 0, source.setup);
        if (with_machine.errors.empty()) {
            source.setup.rig = plan.rig = with_machine.rig;
        }
    }
    // In a project that runs whole, an edit with a mistake is refused, and not left out.
    source.setup.skip_unsupported = std::ranges::count(plan.notes, ladder::Severity::unsupported,
                                                       &ladder::Diagnostic::severity) > 0;
    return plan;
}

} // namespace rungtime::tools::api
