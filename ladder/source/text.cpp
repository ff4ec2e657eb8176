// Reads files, decodes UTF-8, UTF-16 and Windows-1252, and measures and cleans text for a terminal.
#include "ladder/source/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace rungtime::ladder {
namespace {

constexpr char32_t replacement = 0xFFFD;

char32_t from_windows_1252(unsigned char byte) {
    static constexpr std::u32string_view high =
        U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    return byte >= 0x80 && byte < 0xA0 ? high[byte - 0x80U] : byte;
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
    const auto unit = [&](std::size_t at) -> char32_t {
        const unsigned first = static_cast<unsigned char>(bytes[at]);
        const unsigned second = static_cast<unsigned char>(bytes[at + 1]);
        return big_endian ? (first << 8U) | second : (second << 8U) | first;
    };
    std::string text;
    text.reserve(bytes.size() / 2);
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        char32_t c = unit(at);
        if (c >= 0xD800 && c < 0xDC00 && at + 3 < bytes.size() && (unit(at + 2) >> 10U) == 0x37) {
            c = 0x10000 + ((c - 0xD800) << 10U) + (unit(at + 2) - 0xDC00);
            at += 2;
        }
        append_character(text, c >= 0xD800 && c < 0xE000 ? replacement : c);
    }
    return text;
}

// Reads each invalid byte as Windows-1252. Nearly every file has none, and is then not copied.
void repair_utf8(std::string& text) {
    std::string_view rest = text;
    while (!rest.empty()) {
        if (static_cast<unsigned char>(rest.front()) < 0x80) {
            rest.remove_prefix(1);
            continue;
        }
        const std::string_view before = rest;
        take_character(rest);
        if (before.size() - rest.size() == 1) {
            std::string repaired = text.substr(0, text.size() - before.size());
            for (rest = before; !rest.empty();) {
                append_character(repaired, take_character(rest));
            }
            text = std::move(repaired);
            return;
        }
    }
}

void unify_line_ends(std::string& text) {
    std::size_t out = text.find('\r');
    if (out == std::string::npos) {
        return;
    }
    for (std::size_t in = out; in < text.size(); ++in) {
        if (text[in] != '\r') {
            text[out++] = text[in];
        } else if (text[in + 1] != '\n') {
            text[out++] = '\n';
        }
    }
    text.resize(out);
}

// Also true for the characters that reverse the direction of text, and for two that XML forbids.
bool is_control(char32_t c) {
    const bool reorders = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return c < 0x20 || (c >= 0x7F && c < 0xA0) || reorders || c == 0xFFFE || c == 0xFFFF;
}

// Combining marks take no column, and East Asian characters and emoji take two.
std::size_t columns(char32_t c) {
    if ((c >= 0x300 && c < 0x370) || (c >= 0x200B && c <= 0x200F) || (c >= 0xFE00 && c < 0xFE10)) {
        return 0;
    }
    const bool wide = (c >= 0x1100 && c < 0x1160) || (c >= 0x2E80 && c < 0xA4D0) ||
                      (c >= 0xAC00 && c < 0xD7A4) || (c >= 0xF900 && c < 0xFB00) ||
                      (c >= 0xFF00 && c < 0xFF61) || (c >= 0x1F300 && c < 0x1FB00) ||
                      (c >= 0x20000 && c < 0x3FFFE);
    return wide ? 2 : 1;
}

} // namespace

std::string read_file(const std::string& path, std::size_t max_bytes) {
    const auto fail = [&](const std::string& cause) {
        return FileError(fmt::format("cannot read '{}': {}", path, cause));
    };
    const auto too_large = [&] {
        return fail(fmt::format("it is larger than the limit of {} MB", max_bytes >> 20U));
    };
    std::ifstream file(std::filesystem::path(path), std::ios::binary);
    if (!file) {
        const int cause = errno; // Windows gives EACCES for a folder.
        std::error_code ignored;
        const bool is_folder = std::filesystem::is_directory(path, ignored);
        throw fail(std::generic_category().message(is_folder ? EISDIR : cause));
    }
    std::string bytes;
    std::error_code has_no_size; // It is set for a pipe, a device or a folder.
    if (const std::uintmax_t size = std::filesystem::file_size(path, has_no_size); !has_no_size) {
        if (size > max_bytes) {
            throw too_large();
        }
        bytes.reserve(static_cast<std::size_t>(size));
    } else if (has_no_size == std::errc::is_a_directory) {
        throw fail(has_no_size.message());
    }
    std::array<char, 16384> block{};
    while (file) {
        file.read(block.data(), block.size());
        if (file.bad()) {
            throw fail(std::generic_category().message(errno));
        }
        bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
        if (bytes.size() > max_bytes) {
            throw too_large();
        }
    }
    return bytes;
}

std::string decode_text(std::string bytes) {
    const bool two = bytes.size() >= 2;
    if (bytes.starts_with("\xFF\xFE") || (two && bytes[0] != 0 && bytes[1] == 0)) {
        bytes = from_utf16(bytes, false);
    } else if (bytes.starts_with("\xFE\xFF") || (two && bytes[0] == 0 && bytes[1] != 0)) {
        bytes = from_utf16(bytes, true);
    }
    while (bytes.starts_with("\xEF\xBB\xBF")) {
        bytes.erase(0, 3);
    }
    if (bytes.ends_with('\x1A')) { // The end-of-file mark of DOS editors.
        bytes.pop_back();
    }
    repair_utf8(bytes);
    unify_line_ends(bytes);
    return bytes;
}

char32_t take_character(std::string_view& text) {
    static constexpr std::array<char32_t, 5> smallest = {0, 0, 0x80, 0x800, 0x10000};
    const auto lead = static_cast<unsigned char>(text.front());
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    if (length >= 2 && length <= 4 && length <= text.size()) {
        char32_t c = lead & (0x7FU >> length);
        bool valid = true;
        for (const char next : text.substr(1, length - 1)) {
            valid = valid && (static_cast<unsigned char>(next) >> 6U) == 2;
            c = (c << 6U) | (static_cast<unsigned char>(next) & 0x3FU);
        }
        if (valid && c >= smallest[length] && c <= 0x10FFFF && (c < 0xD800 || c >= 0xE000)) {
            text.remove_prefix(length);
            return c;
        }
    }
    text.remove_prefix(1);
    return from_windows_1252(lead);
}

void append_character(std::string& text, char32_t character) {
    if (character < 0x80) {
        text += static_cast<char>(character);
        return;
    }
    unsigned following = character < 0x800 ? 1 : 2;
    following += character >= 0x10000 ? 1 : 0;
    text += static_cast<char>((0xFF80U >> following) | (character >> (6 * following)));
    while (following-- > 0) {
        text += static_cast<char>(0x80U | ((character >> (6 * following)) & 0x3FU));
    }
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const char32_t c = take_character(text);
        if (c == '\t' || c == '\n') {
            result += ' ';
        } else {
            append_character(result, is_control(c) ? U'?' : c);
        }
    }
    return result;
}

std::size_t display_width(std::string_view text) {
    std::size_t width = 0;
    while (!text.empty()) {
        width += columns(take_character(text));
    }
    return width;
}

} // namespace rungtime::ladder
