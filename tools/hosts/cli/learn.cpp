// `rungtime learn`: lists the lessons, or copies one into a folder. The lessons are the folders
// programs/lessons/NN-NAME/, which the build embeds in the program.
#include "ladder/source/name.hpp"
#include "ladder/source/text.hpp"
#include "tools/hosts/cli/commands.hpp"
#include "tools/hosts/cli/terminal.hpp"
#include "tools/workbench/built_in/built_in.hpp"
#include "tools/workbench/session/output_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools {
namespace {

namespace fs = std::filesystem;

struct Lesson {
    std::string folder;
    std::string number; // Two digits.
    std::string name;

    [[nodiscard]] std::string_view file(const std::string& file_name) const {
        return built_in::find(folder + "/" + file_name).value();
    }

    // The first line of lesson.md, without its '#'.
    [[nodiscard]] std::string_view title() const {
        const std::string_view text = file("lesson.md");
        return ladder::trim(text.substr(1, text.find('\n')));
    }
};

std::vector<Lesson> all_lessons() {
    std::vector<Lesson> lessons;
    for (const built_in::File& file : built_in::files()) {
        if (file.path.starts_with("programs/lessons/") && file.path.ends_with("/lesson.md")) {
            const fs::path folder = fs::path(file.path).parent_path();
            const std::string number_and_name = folder.filename().string();
            lessons.push_back(
                {folder.string(), number_and_name.substr(0, 2), number_and_name.substr(3)});
        }
    }
    return lessons;
}

// Finds a lesson by its name or number. Throws std::runtime_error if there is none.
Lesson find_lesson(const std::string& wanted) {
    ladder::Suggestion suggestion(wanted);
    for (const Lesson& lesson : all_lessons()) {
        if (ladder::same_name(wanted, lesson.name) || wanted == lesson.number ||
            "0" + wanted == lesson.number) {
            return lesson;
        }
        suggestion.consider(lesson.name);
    }
    throw std::runtime_error(fmt::format("there is no lesson '{}'; {}", wanted,
                                         suggestion.hint("'rungtime learn' lists them")));
}

// Returns a --device option for each `device` line that comes before the script's first test.
std::string device_options(std::string_view tests) {
    std::string options;
    for (const Line& line : parse_script(std::string(tests), {}).header) {
        if (line.kind == Line::Kind::device) {
            options += fmt::format(" --device {}", line.of(line.subject));
        }
    }
    return options;
}

// Writes the lesson's text, project and tests into `folder`, and prints what to do next. If any of
// the files exists, it writes nothing and throws ladder::FileError.
void copy_out(const Lesson& lesson, const fs::path& folder, bool solved) {
    const std::string project = lesson.name + ".L5X";
    const std::string tests = lesson.name + ".plctest";
    const std::vector<std::pair<fs::path, std::string_view>> files = {
        {folder / "lesson.md", lesson.file("lesson.md")},
        {folder / project, lesson.file(solved ? "solution.L5X" : project)},
        {folder / tests, lesson.file(tests)}};
    for (const auto& [path, bytes] : files) {
        if (fs::exists(fs::symlink_status(path))) {
            throw ladder::FileError(fmt::format(
                "'{}' already exists, so nothing was written; name another folder after the lesson",
                path.string()));
        }
    }
    std::error_code error;
    if (fs::create_directories(folder, error); error) {
        throw ladder::FileError(
            fmt::format("cannot make the folder '{}': {}", folder.string(), error.message()));
    }
    for (const auto& [path, bytes] : files) {
        write_file(path.string(), bytes);
    }
    out(fmt::format("{}\nThe text is in {}. Open the lesson in a browser:\n"
                    "  rungtime run {} --virtual --web 8080{}\n{}:\n  rungtime test {}\n",
                    lesson.title(), shell_quoted(folder / "lesson.md"),
                    shell_quoted(folder / project), device_options(lesson.file(tests)),
                    solved ? "This is the solution, so its tests pass"
                           : "Its tests fail until you have solved it",
                    shell_quoted(folder)));
}

} // namespace

int learn_command(const LearnOptions& options) {
    if (options.lesson.empty()) {
        for (const Lesson& lesson : all_lessons()) {
            out(fmt::format("{:<16}{}\n", lesson.name, lesson.title()));
        }
    } else {
        const Lesson lesson = find_lesson(options.lesson);
        copy_out(lesson, options.folder.empty() ? lesson.name : options.folder, options.solution);
    }
    return exit_status::success;
}

} // namespace rungtime::tools
