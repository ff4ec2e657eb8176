// Keeps a bounded set of workspaces, and gives each the locks that make it safe for threads.
#include "tools/hosts/http/start_page.hpp"

#include "tools/workbench/api/workspace.hpp"

#include <algorithm>

namespace rungtime::tools::http {
namespace {

using std::chrono::steady_clock;

constexpr std::string_view workspace_prefix = "workspaces/";
constexpr std::size_t most_workspaces = 16; // Another takes the place of the longest unused.
// Room for the page's 64 MB of files and an edited copy of the project, in Base64.
constexpr std::size_t most_megabytes_of_request = 176;
// A tab may close without a word. A hidden one still asks once a minute.
constexpr std::chrono::seconds unused_before_time_stops{90};

auto under_lock(std::mutex& mutex) {
    return [&mutex](const api::Threading::Work& work) {
        const std::scoped_lock lock(mutex);
        work();
    };
}

} // namespace

// Whichever thread holds `run_mutex` is the workspace's scan thread for that time.
struct StartPage::Entry {
    std::mutex run_mutex;
    std::mutex draft_mutex;
    api::Workspace workspace{
        {.on_scan_thread = under_lock(run_mutex), .exclusively = under_lock(draft_mutex)}};
    steady_clock::time_point last_used;
};

StartPage::StartPage(const std::string& where)
    : server_(io::parse_listen_endpoint(where), std::bind_front(&StartPage::answer, this),
              most_megabytes_of_request) {}

// The server waits for the requests that are under way when it stops, so long ones are ended first.
StartPage::~StartPage() {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
    for (const auto& [name, entry] : entries_) {
        entry->workspace.stop_tests();
    }
}

void StartPage::keep_time() {
    std::vector<std::shared_ptr<Entry>> in_use;
    {
        const std::scoped_lock lock(mutex_);
        for (const auto& [name, entry] : entries_) {
            if (steady_clock::now() - entry->last_used < unused_before_time_stops) {
                in_use.push_back(entry);
            }
        }
    }
    for (const std::shared_ptr<Entry>& entry : in_use) {
        if (const std::unique_lock lock(entry->run_mutex, std::try_to_lock); lock) {
            entry->workspace.keep_time();
        }
    }
}

std::shared_ptr<StartPage::Entry> StartPage::find_or_create(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    if (!entries_.contains(name) && entries_.size() == most_workspaces) {
        const auto oldest = std::ranges::min_element(
            entries_, {}, [](const auto& each) { return each.second->last_used; });
        oldest->second->workspace.stop_tests();
        entries_.erase(oldest);
    }
    std::shared_ptr<Entry>& entry = entries_[name];
    if (!entry) {
        entry = std::make_shared<Entry>();
    }
    if (stopping_) {
        entry->workspace.stop_tests();
    }
    entry->last_used = steady_clock::now();
    return entry;
}

void StartPage::close(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = entries_.find(name); found != entries_.end()) {
        found->second->workspace.stop_tests();
        entries_.erase(found);
    }
}

api::Answer StartPage::answer(std::string_view route, std::string_view request) {
    std::string name;
    const std::size_t slash = route.find('/', workspace_prefix.size());
    if (route.starts_with(workspace_prefix) && slash != std::string_view::npos) {
        name = route.substr(workspace_prefix.size(), slash - workspace_prefix.size());
        route.remove_prefix(slash + 1);
    } else {
        const std::scoped_lock lock(mutex_);
        name = last_opened_;
    }
    if (route == "close") {
        close(name);
        return {200, "{}"};
    }
    api::Answer result = find_or_create(name)->workspace.answer(route, request);
    if (route == "open" && result.status == 200) {
        const std::scoped_lock lock(mutex_);
        last_opened_ = name;
    }
    return result;
}

} // namespace rungtime::tools::http
