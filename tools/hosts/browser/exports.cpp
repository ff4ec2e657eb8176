// The engine of the site: one workspace, behind functions that WebAssembly can export. Their caller
// is tools/page/site/worker.js.
#include "tools/workbench/api/workspace.hpp"

extern "C" void rungtime_report_progress(std::size_t done, std::size_t total); // In imports.js.

namespace {

struct Engine {
    rungtime::tools::api::Workspace workspace{{.on_progress = rungtime_report_progress}};
    std::string request; // The route, and then the body.
    rungtime::tools::api::Answer answer;
};

Engine& engine() {
    static Engine only;
    return only;
}

} // namespace

extern "C" {

// Gives the place to which the caller writes a route and then a body, of that many bytes in all.
char* rungtime_make_room(std::size_t bytes) {
    engine().request.resize(bytes);
    return engine().request.data();
}

// Answers what was written there, and gives the answer's body, which lasts until the next call.
const char* rungtime_answer(std::size_t route_bytes) {
    const std::string request = std::move(engine().request);
    const std::string_view text = request;
    engine().answer =
        engine().workspace.answer(text.substr(0, route_bytes), text.substr(route_bytes));
    return engine().answer.body.c_str();
}

void rungtime_keep_time() { engine().workspace.keep_time(); }
}
