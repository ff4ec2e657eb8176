// The line editor on Windows, which reads the console's keys one by one. libedit does not run
// there, and the console's own editor cannot complete a word in the middle of a line.
#include "io/platform/process/line_editor.hpp"

#include "io/platform/process/terminal.hpp"
#include "io/platform/process/windows/console.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace rungtime::io::platform {
namespace {

// The lines that the arrow keys recall, oldest first. There is only one editor at a time.
std::vector<std::wstring> typed_lines;

// The character that a letter's key gives with Ctrl held down.
constexpr wchar_t ctrl(char letter) { return static_cast<wchar_t>(letter - 'A' + 1); }

// Waits for a key to be pressed. Empty if the console has gone, or an interrupt has come.
std::optional<KEY_EVENT_RECORD> next_key() {
    constexpr DWORD interrupt_poll_ms = 100;
    while (!is_interrupted()) {
        if (WaitForSingleObject(handle_of(stdin), interrupt_poll_ms) == WAIT_TIMEOUT) {
            continue;
        }
        INPUT_RECORD input{};
        DWORD count = 0;
        if (ReadConsoleInputW(handle_of(stdin), &input, 1, &count) == FALSE) {
            break;
        }
        // A character that is typed as Alt and a number comes when Alt is released.
        const KEY_EVENT_RECORD& key = input.Event.KeyEvent;
        if (input.EventType == KEY_EVENT &&
            (key.bKeyDown != FALSE || key.wVirtualKeyCode == VK_MENU)) {
            return key;
        }
    }
    return std::nullopt;
}

// Whether `text` starts with `start`, in any letter case.
bool begins_with(const std::wstring& text, const std::wstring& start) {
    const int size = static_cast<int>(start.size());
    return text.size() >= start.size() &&
           CompareStringOrdinal(text.data(), size, start.data(), size, TRUE) == CSTR_EQUAL;
}

// The paths that start with `word`. A folder's ends in a backslash.
std::vector<std::wstring> file_names(const std::wstring& word) {
    const std::wstring folder = word.substr(0, word.find_last_of(L"/\\:") + 1);
    std::vector<std::wstring> names;
    std::error_code ignored;
    for (std::filesystem::directory_iterator each(folder + L".", ignored), end; each != end;
         each.increment(ignored)) {
        if (const std::wstring name = folder + each->path().filename().native();
            begins_with(name, word)) {
            names.push_back(name + (each->is_directory(ignored) ? L"\\" : L""));
        }
    }
    return names;
}

// The most columns that a UTF-16 unit covers. East Asian characters, which come later, cover two.
std::size_t columns_of(wchar_t unit) { return unit < 0x1100 ? 1 : 2; }

// One line while it is being typed. It stays in one row, and scrolls sideways if it is too long.
class TypedLine {
  public:
    TypedLine(std::wstring prompt, const LineEditor::Completion& completion)
        : prompt_(std::move(prompt)), completion_(completion) {
        lines_.emplace_back();
    }

    std::optional<std::string> read() {
        for (draw(); const std::optional<KEY_EVENT_RECORD> key = next_key(); draw()) {
            const wchar_t character = key->uChar.UnicodeChar;
            if (character == L'\r' || character == L'\n') {
                leave_row();
                return to_utf8(text_);
            }
            if (character == ctrl('C')) {
                note_interrupt();
            } else if (text_.empty() && (character == ctrl('D') || character == ctrl('Z'))) {
                break;
            } else if (character != 0) {
                type(character);
            } else {
                press(*key);
            }
        }
        return std::nullopt;
    }

  private:
    void type(wchar_t character) {
        switch (character) {
        case L'\t': complete(); break;
        case L'\b': erase(previous(cursor_), cursor_); break;
        case L'\x1b': erase(0, text_.size()); break;
        case L'\x7f': // Ctrl-Backspace.
        case ctrl('W'): erase(previous_word(), cursor_); break;
        case ctrl('A'): cursor_ = 0; break;
        case ctrl('E'): cursor_ = text_.size(); break;
        case ctrl('D'): erase(cursor_, next(cursor_)); break;
        case ctrl('K'): erase(cursor_, text_.size()); break;
        case ctrl('U'): erase(0, cursor_); break;
        default:
            if (character >= L' ') {
                text_.insert(cursor_++, 1, character);
            }
        }
    }

    // Handles a key that has no character.
    void press(const KEY_EVENT_RECORD& key) {
        const bool by_word =
            (key.dwControlKeyState & (LEFT_CTRL_PRESSED | RIGHT_CTRL_PRESSED)) != 0;
        switch (key.wVirtualKeyCode) {
        case VK_LEFT: cursor_ = by_word ? previous_word() : previous(cursor_); break;
        case VK_RIGHT: cursor_ = by_word ? next_word() : next(cursor_); break;
        case VK_HOME: cursor_ = 0; break;
        case VK_END: cursor_ = text_.size(); break;
        case VK_DELETE: erase(cursor_, next(cursor_)); break;
        case VK_UP: recall(std::max<std::size_t>(shown_, 1) - 1); break;
        case VK_DOWN: recall(std::min(shown_ + 1, lines_.size() - 1)); break;
        default: break;
        }
    }

    // These give the offset of the character before and after another. One may take two units.
    [[nodiscard]] std::size_t previous(std::size_t at) const {
        return at - std::min<std::size_t>(at, at > 0 && IS_LOW_SURROGATE(text_[at - 1]) ? 2 : 1);
    }
    [[nodiscard]] std::size_t next(std::size_t at) const {
        return std::min(at + (IS_HIGH_SURROGATE(text_[at]) ? 2 : 1), text_.size());
    }

    [[nodiscard]] std::size_t previous_word() const {
        const std::wstring_view before(text_.data(), cursor_);
        return before.find_last_of(L' ', before.find_last_not_of(L' ')) + 1;
    }
    [[nodiscard]] std::size_t next_word() const {
        return std::min(text_.find_first_not_of(L' ', text_.find(L' ', cursor_)), text_.size());
    }

    void erase(std::size_t from, std::size_t to) {
        text_.erase(from, to - from);
        cursor_ = from;
    }

    void recall(std::size_t line) {
        lines_[std::exchange(shown_, line)] = text_;
        text_ = lines_[shown_];
        cursor_ = text_.size();
    }

    // Extends the word before the cursor as far as all candidates agree. If that adds nothing, it
    // lists them.
    void complete() {
        const std::wstring before = text_.substr(0, cursor_);
        const std::size_t start = before.find_last_of(to_utf16(completion_.word_breaks)) + 1;
        const std::wstring word = before.substr(start);
        std::vector<std::wstring> names;
        if (completion_.wants_file_name(to_utf8(text_))) {
            names = file_names(word);
        } else {
            std::ranges::transform(completion_.candidates(to_utf8(before), to_utf8(word)),
                                   std::back_inserter(names), to_utf16);
        }
        std::ranges::sort(names);
        names.erase(std::unique(names.begin(), names.end()), names.end());
        if (names.empty()) {
            return;
        }
        std::wstring shared = names.front();
        for (const std::wstring& name : names) {
            while (!shared.empty() && !begins_with(name, shared)) {
                shared.pop_back();
            }
        }
        if (names.size() > 1 && shared.size() <= word.size()) {
            list(names);
        } else {
            text_.replace(start, word.size(), shared);
            cursor_ = start + shared.size();
        }
    }

    void list(const std::vector<std::wstring>& names) const {
        constexpr std::size_t most_listed = 100;
        const std::size_t count = std::min(names.size(), most_listed);
        const std::size_t width = std::ranges::max(names, {}, &std::wstring::size).size() + 2;
        const std::size_t per_row = std::max<std::size_t>(row_width() / width, 1);
        std::wstring table;
        for (std::size_t i = 0; i < count; ++i) {
            const bool ends_row = (i + 1) % per_row == 0 || i + 1 == count;
            table += names[i] + (ends_row ? L"\r\n" : std::wstring(width - names[i].size(), L' '));
        }
        if (count < names.size()) {
            table += L"and " + std::to_wstring(names.size() - count) + L" more\r\n";
        }
        leave_row();
        write_console(handle_of(stdout), table);
    }

    // The last column stays free, because writing in it would move the cursor to the next row.
    static std::size_t row_width() {
        return static_cast<std::size_t>(terminal_size().value_or(TerminalSize{80}).columns - 1);
    }

    // Writes `text` over the cursor's row, and blanks the rest of the row that it ends in.
    static void write_row(const std::wstring& text) {
        HANDLE console = handle_of(stdout);
        write_console(console, L'\r' + text);
        if (CONSOLE_SCREEN_BUFFER_INFO screen{};
            GetConsoleScreenBufferInfo(console, &screen) != FALSE) {
            DWORD count = 0;
            FillConsoleOutputCharacterW(console, L' ', screen.dwSize.X - screen.dwCursorPosition.X,
                                        screen.dwCursorPosition, &count);
        }
    }

    // Shows as much of the line as fits around the cursor. Writing the part before the cursor a
    // second time puts the console's cursor there, however wide the characters are.
    void draw() const {
        const std::wstring row = prompt_ + text_;
        const std::size_t cursor = prompt_.size() + cursor_;
        const std::size_t width = row_width();
        std::size_t first = cursor;
        std::size_t last = cursor;
        std::size_t used = 0;
        while (first > 0 && used + columns_of(row[first - 1]) <= width) {
            used += columns_of(row[--first]);
        }
        while (last < row.size() && used + columns_of(row[last]) <= width) {
            used += columns_of(row[last++]);
        }
        write_row(row.substr(first, last - first));
        if (last > cursor) {
            write_console(handle_of(stdout), L'\r' + row.substr(first, cursor - first));
        }
    }

    // Shows the whole line, and moves below it.
    void leave_row() const {
        write_row(prompt_ + text_);
        write_console(handle_of(stdout), L"\r\n");
    }

    std::wstring prompt_;
    const LineEditor::Completion& completion_;
    std::wstring text_;
    std::size_t cursor_ = 0;
    // A copy of the history, and then the new line. It keeps edits while another line is shown.
    std::vector<std::wstring> lines_ = typed_lines;
    std::size_t shown_ = typed_lines.size();
};

} // namespace

LineEditor::LineEditor(Completion completion) : completion_(std::move(completion)) {}

LineEditor::~LineEditor() { typed_lines.clear(); }

// Ctrl-C is a key while a line is read, and an event again while the command runs.
std::optional<std::string> LineEditor::read_line(const std::string& prompt) {
    constexpr DWORD cooked = ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_PROCESSED_INPUT |
                             ENABLE_VIRTUAL_TERMINAL_INPUT;
    DWORD mode = 0;
    GetConsoleMode(handle_of(stdin), &mode);
    SetConsoleMode(handle_of(stdin), mode & ~cooked);
    std::optional<std::string> line = TypedLine(to_utf16(prompt), completion_).read();
    SetConsoleMode(handle_of(stdin), mode | ENABLE_PROCESSED_INPUT);
    return line;
}

void LineEditor::add_to_history(const std::string& line) { typed_lines.push_back(to_utf16(line)); }

} // namespace rungtime::io::platform
