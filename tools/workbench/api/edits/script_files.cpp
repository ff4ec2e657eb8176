// Keeps a script's encoding through an edit, and guards the only files besides the project's own
// that the page writes.
#include "tools/workbench/api/edits/script_files.hpp"

#include "io/platform/files/files.hpp"
#include "ladder/source/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

namespace rungtime::tools::api {
namespace {

constexpr std::string_view script_extension = ".plctest";
constexpr std::size_t longest_script_name = 100; // In bytes.

std::string to_utf16(std::string_view text, bool big_endian) {
    std::string bytes;
    const auto add = [&](char32_t unit) {
        const char high = static_cast<char>(unit >> 8U);
        const char low = static_cast<char>(unit);
        bytes += big_endian ? std::string{high, low} : std::string{low, high};
    };
    while (!text.empty()) {
        const char32_t each = ladder::take_character(text);
        if (each > 0xFFFF) {
            add(0xD800 + ((each - 0x10000) >> 10U));
        }
        add(each > 0xFFFF ? 0xDC00 + (each & 0x3FFU) : each);
    }
    return bytes;
}

// Gives nothing if that encoding lacks one of the characters.
std::optional<std::string> to_windows_1252(std::string_view text) {
    std::map<char32_t, char> codes;
    for (int code = 0; code < 0x100; ++code) {
        const char byte = static_cast<char>(code);
        std::string_view one(&byte, 1);
        codes.emplace(ladder::take_character(one), byte);
    }
    std::string bytes;
    while (!text.empty()) {
        const auto code = codes.find(ladder::take_character(text));
        if (code == codes.end()) {
            return std::nullopt;
        }
        bytes += code->second;
    }
    return bytes;
}

// Names such as CON and LPT1 mean devices on Windows, whatever follows a dot.
bool is_windows_device(std::string_view name) {
    const std::string stem = ladder::upper(ladder::trim(name.substr(0, name.find('.'))));
    return stem == "CON" || stem == "PRN" || stem == "AUX" || stem == "NUL" ||
           ((stem.starts_with("COM") || stem.starts_with("LPT")) && stem.size() > 3 &&
            stem.size() < 6 && !ladder::is_letter(stem[3]) &&
            (stem.size() == 4 || static_cast<unsigned char>(stem[3]) >= 0x80));
}

bool is_plain_script_name(std::string_view name) {
    const auto is_allowed = [](char each) {
        return ladder::is_name_char(each) || each == '-' || each == '.' || each == ' ' ||
               static_cast<unsigned char>(each) >= 0x80;
    };
    return name.ends_with(script_extension) && name.size() <= longest_script_name &&
           std::ranges::all_of(name, is_allowed) && name.find_first_of(".- ") != 0 &&
           !is_windows_device(name);
}

bool exists_or_is_link(const std::filesystem::path& path) {
    std::error_code ignored;
    return io::platform::is_link(path) || std::filesystem::exists(path, ignored);
}

} // namespace

std::string bytes_in(const Files& files, const std::string& name) {
    const auto found = files.find(name);
    return found == files.end() ? "" : found->second;
}

Files changes_between(const Files& before, const Files& after) {
    Files changes;
    for (const Files* files : {&before, &after}) {
        for (const auto& [name, bytes] : *files) {
            if (bytes_in(before, name) != bytes_in(after, name)) {
                changes[name] = bytes_in(after, name);
            }
        }
    }
    return changes;
}

Files with_changes(Files files, const Files& changes) {
    for (const auto& [name, bytes] : changes) {
        if (bytes.empty()) {
            files.erase(name);
        } else {
            files[name] = bytes;
        }
    }
    return files;
}

std::vector<std::string> script_lines(const std::string& bytes) {
    const std::string text = ladder::decode_text(bytes);
    std::vector<std::string> lines;
    for (std::size_t at = 0; at <= text.size(); at += lines.back().size() + 1) {
        lines.push_back(text.substr(at, text.find('\n', at) - at));
    }
    return lines;
}

std::string script_bytes(const std::vector<std::string>& lines, std::string_view like) {
    const bool has_returns = like.find('\r') != std::string_view::npos;
    const bool has_feeds = like.find('\n') != std::string_view::npos;
    const std::string_view end = has_returns ? (has_feeds ? "\r\n" : "\r") : "\n";
    std::string text = fmt::format("{}", fmt::join(lines, end));
    const std::string mark = "\uFEFF";
    if (like.starts_with("\xFF\xFE") || like.starts_with("\xFE\xFF")) {
        return to_utf16(mark + text, like.front() == '\xFE');
    }
    if (like.size() > 1 && (like[0] == '\0' || like[1] == '\0')) {
        return to_utf16(text, like[0] == '\0');
    }
    if (like.starts_with(mark)) {
        return mark + text;
    }
    for (std::string_view rest = like; !rest.empty();) {
        const std::size_t before = rest.size();
        if (ladder::take_character(rest) >= 0x80 && before - rest.size() == 1) {
            return to_windows_1252(text).value_or(text);
        }
    }
    return text;
}

// If a download has renamed the project, its scripts count only while none of them names it.
std::string project_line(const Source& source) {
    const std::vector<Script> scripts = scripts_for(source);
    if (!scripts.empty() && !names_project(scripts.front(), source)) {
        const std::vector<Line>& header = scripts.front().header;
        const auto line = std::ranges::find(header, Line::Kind::project, &Line::kind);
        return line == header.end() ? "" : std::string(ladder::trim(line->text));
    }
    const std::string file = std::filesystem::path(source.setup.project).filename().string();
    const bool is_plain = file.find_first_of(" #'") == std::string::npos;
    return fmt::format("project {0}{1}{0}", is_plain ? "" : "\"", file);
}

void check_new_script_name(const Source& source, const Files& saved, const std::string& name) {
    if (!is_plain_script_name(name)) {
        throw std::runtime_error(fmt::format(
            "a test file needs a plain name such as pump.plctest, of at most {} letters, digits, "
            "blanks, dots, _ and -",
            longest_script_name));
    }
    const auto has_name = [&](const Files& files) {
        return std::ranges::any_of(
            files, [&](const auto& each) { return ladder::same_name(each.first, name); });
    };
    const bool is_another_file =
        source.files ? has_name(*source.files) && !scripts_beside(source).contains(name)
                     : exists_or_is_link(script_path(source, name));
    if (has_name(source.scripts.value_or(Files{})) ||
        (!saved.contains(name) && (is_another_file || has_name(saved)))) {
        throw std::runtime_error(fmt::format("there is a file named {} already", name));
    }
}

void require_unchanged_on_disk(const Source& source, const std::string& name,
                               const std::string& bytes) {
    const std::string path = script_path(source, name);
    if (io::platform::is_link(path)) {
        throw std::runtime_error(fmt::format("{} is a link, so nothing was saved", path));
    }
    const bool exists = exists_or_is_link(path);
    if (exists == bytes.empty() || (exists && (!std::filesystem::is_regular_file(path) ||
                                               ladder::read_file(path, largest_script) != bytes))) {
        throw std::runtime_error(fmt::format(
            "{} has changed on disk, so nothing was saved. Download in its editor keeps your "
            "version; Revert takes the files'",
            path));
    }
    if (exists && !io::platform::is_writable(path)) {
        throw std::runtime_error(fmt::format("{} is read-only, so nothing was saved", path));
    }
}

void write_script(const Source& source, const std::string& name, const std::string& bytes) {
    const std::string path = script_path(source, name);
    try {
        if (io::platform::is_link(path)) {
            throw std::runtime_error("it is a link");
        }
        if (bytes.empty()) {
            std::filesystem::remove(path);
        } else {
            io::platform::replace_file(io::platform::follow_links(path), {bytes});
        }
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("cannot save {}: {}", path, error.what()));
    }
}

} // namespace rungtime::tools::api
