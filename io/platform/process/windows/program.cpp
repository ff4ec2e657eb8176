// The program's start on Windows, and the ways of its two shells, cmd and PowerShell.
#include "io/platform/process/program.hpp"

#include "io/platform/process/windows/console.hpp"

#include <algorithm>
#include <cstdlib>
#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <shlwapi.h>
#include <stdexcept>

namespace rungtime::io::platform {
namespace {

// The names in a folder that match `pattern`, in any letter case. `folder` is empty, or ends in a
// separator. A name that starts with a dot must be asked for with one, as in a Linux shell. The
// system's own search is not given the pattern, because it matches short 8.3 names too.
std::vector<std::wstring> matching_names(const std::wstring& folder, const std::wstring& pattern) {
    std::vector<std::wstring> names;
    WIN32_FIND_DATAW entry{};
    HANDLE search = FindFirstFileW((folder + L"*").c_str(), &entry);
    if (search == INVALID_HANDLE_VALUE) {
        return names;
    }
    do {
        const std::wstring name = entry.cFileName;
        if (name != L"." && name != L".." && (name[0] != L'.' || pattern[0] == L'.') &&
            PathMatchSpecExW(name.c_str(), pattern.c_str(), PMSF_DONT_STRIP_SPACES) == S_OK) {
            names.push_back(name);
        }
    } while (FindNextFileW(search, &entry) != FALSE);
    FindClose(search);
    std::ranges::sort(names);
    return names;
}

// Adds to `found` each existing path that matches. Wildcards count only from the offset `from` on.
void add_matches(const std::wstring& path, std::size_t from, std::vector<std::string>& found) {
    const std::size_t wildcard = path.find_first_of(L"*?", from);
    if (wildcard == std::wstring::npos) {
        if (GetFileAttributesW(path.c_str()) != INVALID_FILE_ATTRIBUTES) {
            found.push_back(to_utf8(path));
        }
        return;
    }
    const std::size_t start = path.find_last_of(L"/\\:", wildcard) + 1;
    const std::size_t end = std::min(path.find_first_of(L"/\\", wildcard), path.size());
    const std::wstring folder = path.substr(0, start);
    for (const std::wstring& name : matching_names(folder, path.substr(start, end - start))) {
        add_matches(folder + name + path.substr(end), start + name.size(), found);
    }
}

} // namespace

// `argv` is in the system's code page, which before Windows 10 version 1903 cannot be UTF-8.
std::vector<std::string> start_program(int /*argc*/, const char* const* /*argv*/) {
    for (std::FILE* stream : {stdin, stdout, stderr}) {
        _setmode(_fileno(stream), _O_BINARY);
    }
    prepare_console();
    static_cast<void>(std::atexit(restore_console));
    handle_console_events();
    int count = 0;
    wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    std::transform(wide, wide + count, std::back_inserter(arguments), to_utf8);
    LocalFree(static_cast<void*>(wide));
    return arguments;
}

// No file's name can hold * or ?, so they are always wildcards, except in the prefix \\?\.
std::vector<std::string> expand_wildcards(const std::vector<std::string>& paths) {
    constexpr std::string_view long_path_prefix = R"(\\?\)";
    std::vector<std::string> expanded;
    for (const std::string& path : paths) {
        const std::size_t from = path.starts_with(long_path_prefix) ? long_path_prefix.size() : 0;
        const std::size_t before = expanded.size();
        if (path.find_first_of("*?", from) == std::string::npos) {
            expanded.push_back(path);
        } else if (add_matches(to_utf16(path), from, expanded); expanded.size() == before) {
            throw std::runtime_error("no file matches '" + path + "'");
        }
    }
    return expanded;
}

// Both shells take double quotes, but PowerShell reads $ and ` inside them. Only cmd sets PROMPT.
// A backslash before the closing quote would escape it, so a slash takes its place.
std::string quote_for_shell(const std::string& text) {
    if (text.find_first_of(" \t&|<>^()%!,;='`$@#{}") == std::string::npos) {
        return text;
    }
    const std::string inside = text.ends_with('\\') ? text.substr(0, text.size() - 1) + '/' : text;
    if (text.find_first_of("$`") == std::string::npos || !environment_variable(L"PROMPT").empty()) {
        return '"' + inside + '"';
    }
    std::string quoted = "'";
    for (const char c : inside) {
        quoted.append(c == '\'' ? 2 : 1, c);
    }
    return quoted + "'";
}

} // namespace rungtime::io::platform
