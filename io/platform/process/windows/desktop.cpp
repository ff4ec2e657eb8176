// Opens the browser on Windows, and tells a double click from a command in a shell.
#include "io/platform/process/desktop.hpp"

#include "io/platform/files/windows.hpp"
#include "io/platform/process/terminal.hpp"

#include <objbase.h>
#include <shellapi.h>

namespace rungtime::io::platform {

// The shell passes none of our handles on, and gives a console program a console of its own. So the
// browser keeps neither our port nor our window.
bool open_in_browser(const std::string& url) {
    const std::wstring address = to_utf16(url);
    const std::wstring chosen = environment_variable(L"BROWSER");
    const std::wstring argument = L'"' + address + L'"';
    SHELLEXECUTEINFOW request{.cbSize = sizeof request,
                              .fMask = SEE_MASK_NOASYNC | SEE_MASK_FLAG_NO_UI,
                              .lpFile = chosen.empty() ? address.c_str() : chosen.c_str(),
                              .lpParameters = chosen.empty() ? nullptr : argument.c_str(),
                              .nShow = SW_SHOWNORMAL};
    const HRESULT com = CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE);
    const bool started = ShellExecuteExW(&request) != FALSE;
    if (SUCCEEDED(com)) {
        CoUninitialize();
    }
    return started;
}

// A shell shares its console with the programs that it starts. Explorer has none to share.
bool started_from_desktop() {
    DWORD process = 0;
    return is_terminal(stdin) && is_terminal(stdout) && GetConsoleProcessList(&process, 1) == 1;
}

} // namespace rungtime::io::platform
