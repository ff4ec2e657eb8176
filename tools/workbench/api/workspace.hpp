// The routes behind the start page, which opens projects from files that it hands over, and marks
// them. No route here reads or writes the disk. docs/web.md lists them.
#pragma once

#include "tools/workbench/api/host.hpp"

#include <atomic>
#include <memory>
#include <string_view>

namespace rungtime::tools::api {

// Holds at most one project, which runs under the virtual clock. Once that is open, Api answers all
// the routes about it. To open another, make another workspace.
class Workspace {
  public:
    explicit Workspace(Threading threading = {});
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    Workspace(Workspace&&) = delete;
    Workspace& operator=(Workspace&&) = delete;
    ~Workspace();

    // Answers one request, whose body is JSON. Any thread may call this and `stop_tests`.
    Answer answer(std::string_view route, std::string_view request);
    void stop_tests(); // Makes tests and marking that are under way, and any later ones, give up.

    // Call this on the scan thread, about every 10 ms. See Driver::keep_time.
    void keep_time();

  private:
    struct Run;
    Answer open(std::string_view request);

    Threading threading_;
    std::unique_ptr<Run> run_;             // It is set once, on the scan thread.
    std::atomic<Run*> open_run_ = nullptr; // The same, for any thread to read without waiting.
    std::atomic<bool> stopping_ = false;
};

} // namespace rungtime::tools::api
