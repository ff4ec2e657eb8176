// The user's desktop: their web browser, and whether they started the program by its icon.
#pragma once

#include <string>

namespace rungtime::io::platform {

// Asks the user's web browser to show `url`, without waiting for it. The environment variable
// BROWSER names another program to do so. Returns false if no program could be started.
bool open_in_browser(const std::string& url);

// Whether the program was started by a double click, or by dropping a file on it. It then has a
// window of its own, which closes when it ends.
bool started_from_desktop();

} // namespace rungtime::io::platform
