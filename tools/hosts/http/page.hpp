// The page of --web: joins the API to an HTTP server, and provides the mailbox and the lock that
// make it safe to call from the server's threads.
#pragma once

#include "tools/hosts/http/mailbox.hpp"
#include "tools/hosts/http/page_server.hpp"
#include "tools/workbench/api/api.hpp"

namespace rungtime::tools::http {

class Page {
  public:
    // Starts to listen at `where`, which is [HOST:]PORT. `driver` must outlive the page. Throws
    // io::SetupError.
    Page(const std::string& where, api::Source source, api::Driver& driver)
        : api_(std::move(source), driver, threading()),
          server_(io::parse_listen_endpoint(where), std::bind_front(&api::Api::answer, &api_)) {}
    Page(const Page&) = delete;
    Page& operator=(const Page&) = delete;
    Page(Page&&) = delete;
    Page& operator=(Page&&) = delete;
    // Ends the requests that are waiting or running tests, since the server waits for them when it
    // stops.
    ~Page() {
        mailbox.close();
        api_.stop_tests();
    }

    // The URL to open in a browser.
    [[nodiscard]] std::string address() const { return server_.address(); }

    // The scan thread must call serve() on this between scans.
    Mailbox mailbox;

  private:
    api::Threading threading() {
        return {.on_scan_thread = [this](const api::Threading::Work& work) { mailbox.call(work); },
                .exclusively =
                    [this](const api::Threading::Work& work) {
                        const std::scoped_lock lock(mutex_);
                        work();
                    }};
    }

    std::mutex mutex_;
    api::Api api_;
    PageServer server_;
};

} // namespace rungtime::tools::http
