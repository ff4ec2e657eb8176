// A Windows program that does for the tests what they cannot do from outside Wine.
//
//   control ADDRESS             plays the browser: writes the address to the file 'browser'
//   control hold FILE           keeps the file open, shared with nobody, until a line is read
//   control break COMMAND_LINE  starts the command, and presses Ctrl-Break when a line is read
//   control close COMMAND_LINE  the same, but closes its window
//   control z COMMAND_LINE      presses Ctrl-Z, which Wine does not take from a terminal
//   control find COMMAND_LINE   prints whether the command is ever found running generated code
//   control modes COMMAND_LINE  prints whether the command leaves the console's settings changed
//
// With a command, it exits with that command's status.
#include <array>
#include <fstream>
#include <iostream>
#include <string>
#include <string_view>
#include <windows.h>

namespace {

void wait_for_line() {
    std::string line;
    std::getline(std::cin, line);
}

void say(std::string_view text) { std::cout << text << '\n' << std::flush; }

int hold(const char* path) {
    if (CreateFileA(path, GENERIC_READ, 0, nullptr, OPEN_EXISTING, 0, nullptr) ==
        INVALID_HANDLE_VALUE) {
        return 1;
    }
    say("held");
    wait_for_line();
    return 0;
}

// Wine's console sends neither event, so this does what Windows's does: it starts a thread in the
// process at CtrlRoutine. After closing the window, it ends the process when that thread returns.
void send_event(HANDLE process, DWORD event) {
    const auto routine = reinterpret_cast<LPTHREAD_START_ROUTINE>(reinterpret_cast<void (*)()>(
        GetProcAddress(GetModuleHandleA("kernelbase.dll"), "CtrlRoutine")));
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the routine takes the event as its pointer.
    void* argument = reinterpret_cast<void*>(ULONG_PTR{event});
    HANDLE thread = CreateRemoteThread(process, nullptr, 0, routine, argument, 0, nullptr);
    if (event == CTRL_CLOSE_EVENT) {
        WaitForSingleObject(thread, INFINITE);
        TerminateProcess(process, STATUS_CONTROL_C_EXIT);
    }
}

// Stops the main thread again and again until it ends, to see whether it is in executable memory
// that belongs to no file.
bool is_found_in_generated_code(const PROCESS_INFORMATION& child) {
    while (WaitForSingleObject(child.hProcess, 1) == WAIT_TIMEOUT) {
        CONTEXT context{.ContextFlags = CONTEXT_CONTROL};
        SuspendThread(child.hThread);
        GetThreadContext(child.hThread, &context);
        ResumeThread(child.hThread);
        MEMORY_BASIC_INFORMATION memory{};
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the register holds an address.
        VirtualQueryEx(child.hProcess, reinterpret_cast<void*>(context.Rip), &memory,
                       sizeof memory);
        if (memory.Type == MEM_PRIVATE && memory.Protect == PAGE_EXECUTE_READ) {
            return true;
        }
    }
    return false;
}

std::array<DWORD, 4> console_settings() {
    std::array<DWORD, 4> settings = {0, 0, GetConsoleCP(), GetConsoleOutputCP()};
    GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &settings[0]);
    GetConsoleMode(GetStdHandle(STD_OUTPUT_HANDLE), &settings[1]);
    return settings;
}

} // namespace

int main(int argc, char** argv) {
    if (argc == 2) {
        return std::ofstream("browser", std::ios::binary) << argv[1] << '\n' ? 0 : 1;
    }
    const std::string_view action = argc == 3 ? argv[1] : "";
    if (action == "hold") {
        return hold(argv[2]);
    }
    const auto settings = console_settings();
    STARTUPINFOA startup{.cb = sizeof startup};
    PROCESS_INFORMATION child{};
    if (action.empty() || CreateProcessA(nullptr, argv[2], nullptr, nullptr, TRUE, 0, nullptr,
                                         nullptr, &startup, &child) == FALSE) {
        return 1;
    }
    SetConsoleCtrlHandler(nullptr, TRUE); // Ctrl-C is meant for the command.
    if (action == "break" || action == "close") {
        wait_for_line();
        send_event(child.hProcess, action == "break" ? CTRL_BREAK_EVENT : CTRL_CLOSE_EVENT);
    } else if (action == "z") {
        const INPUT_RECORD key{KEY_EVENT, {{TRUE, 1, 'Z', 0, {L'\x1a'}, LEFT_CTRL_PRESSED}}};
        DWORD count = 0;
        WriteConsoleInputW(GetStdHandle(STD_INPUT_HANDLE), &key, 1, &count);
    } else if (action == "find") {
        say(is_found_in_generated_code(child) ? "found" : "not found");
    }
    WaitForSingleObject(child.hProcess, INFINITE);
    if (action == "modes") {
        say(console_settings() == settings ? "console unchanged" : "console changed");
    }
    DWORD status = 1;
    GetExitCodeProcess(child.hProcess, &status);
    return static_cast<int>(status);
}
