// The routes that the page calls: JSON in, and JSON out. It knows no HTTP and starts no thread, so
// any host can serve it. docs/web.md lists the routes.
#pragma once

#include "tools/workbench/api/draft.hpp"
#include "tools/workbench/api/driver.hpp"
#include "tools/workbench/api/host.hpp"

namespace rungtime::tools::api {

// Answers the page's requests about one run, and keeps the draft that the page edits.
class Api {
  public:
    // `source` is the project that `driver` is running. Construct it on the scan thread, or while
    // no scan runs. `driver` must outlive it.
    Api(Source source, Driver& driver, Threading threading = {});
    Api(const Api&) = delete;
    Api& operator=(const Api&) = delete;
    Api(Api&&) = delete;
    Api& operator=(Api&&) = delete;
    ~Api();

    // Makes these bytes the draft, as an edit would. Throws std::runtime_error if they are no
    // project. Call it before the first request.
    void restore_draft(std::string bytes);

    // Answers one request, whose body is JSON. Any thread may call this and `stop_tests`.
    Answer answer(std::string_view route, std::string_view request);
    void stop_tests(); // Makes a `test` request that is under way, and any later one, give up.

  private:
    class Routes;
    std::unique_ptr<Routes> routes_;
};

} // namespace rungtime::tools::api
