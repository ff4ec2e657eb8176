// Serves the start page of `rungtime open`. Each browser tab gets a workspace of its own, as it
// does in the site, so opening a project in one tab leaves the others alone.
#pragma once

#include "tools/hosts/http/page_server.hpp"

#include <map>
#include <mutex>

namespace rungtime::tools::http {

// The page makes up a name for each workspace, and calls workspaces/NAME/ROUTE. The first request
// creates it, and the route `close` ends it. A bare ROUTE goes to the one that was opened last.
class StartPage {
  public:
    // Starts to listen at `where`, which is [HOST:]PORT. Throws io::SetupError.
    explicit StartPage(const std::string& where);
    StartPage(const StartPage&) = delete;
    StartPage& operator=(const StartPage&) = delete;
    StartPage(StartPage&&) = delete;
    StartPage& operator=(StartPage&&) = delete;
    ~StartPage();

    // The URL to open in a browser.
    [[nodiscard]] std::string address() const { return server_.address(); }

    // Call this about every 10 ms. It lets time pass in each workspace that is in use.
    void keep_time();

  private:
    struct Entry;
    api::Answer answer(std::string_view route, std::string_view request);
    std::shared_ptr<Entry> find_or_create(const std::string& name);
    void close(const std::string& name);

    std::mutex mutex_; // Guards the next three, and each entry's `last_used`.
    std::map<std::string, std::shared_ptr<Entry>> entries_;
    std::string last_opened_;
    bool stopping_ = false;
    PageServer server_; // It is last, so it stops before the rest is destroyed.
};

} // namespace rungtime::tools::http
