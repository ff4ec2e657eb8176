// The thread that polls the project's file, waits for it to settle, and compiles it.
#include "tools/hosts/service/project_watcher.hpp"

#include "io/platform/files/files.hpp"
#include "io/platform/process/threads.hpp"
#include "ladder/source/text.hpp"

namespace rungtime::tools {
namespace {

using namespace std::chrono_literals;

// The file is polled by name, which works for links, renamed files and network drives alike.
constexpr Duration check_interval = 25ms;
constexpr Duration settling_time = 10ms;
// A file that does not load may be only half written, so its errors are reported only once it has
// stayed unchanged for this long.
constexpr Duration error_settling_time = 400ms;

} // namespace

ProjectWatcher::ProjectWatcher(Defaults setup, std::shared_ptr<const ladder::Executable> running,
                               std::string_view running_bytes,
                               std::function<void(const Plan&)> check)
    : setup_(std::move(setup)), running_(std::move(running)),
      last_hash_(std::hash<std::string_view>{}(running_bytes)), check_(std::move(check)),
      thread_(io::platform::start_in_background([this] { watch(); })) {}

ProjectWatcher::~ProjectWatcher() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    changed_.notify_all();
    thread_.join();
}

void ProjectWatcher::poll(const std::function<void(Version&)>& on_version) {
    if (Version* version = pending_) {
        on_version(*version);
        {
            const std::scoped_lock lock(mutex_);
            pending_ = nullptr;
        }
        changed_.notify_all();
    }
}

bool ProjectWatcher::sleep(Duration duration) {
    std::unique_lock lock(mutex_);
    return !changed_.wait_for(lock, duration, [&] { return stopping_; });
}

// A version is published only if the file was unchanged from before it was read until after it was
// compiled.
void ProjectWatcher::watch() {
    io::platform::lower_thread_priority();
    std::optional<io::platform::ChangeStamp> seen;
    while (sleep(check_interval)) {
        const io::platform::ChangeStamp stamp = io::platform::change_stamp(setup_.project);
        const auto stays_unchanged = [&](Duration duration) {
            for (Duration waited{}; waited < duration; waited += settling_time) {
                if (!sleep(settling_time) || io::platform::change_stamp(setup_.project) != stamp) {
                    return false;
                }
            }
            return io::platform::change_stamp(setup_.project) == stamp;
        };
        // A file that could not be read is tried again, since another program may have locked it.
        const bool retrying = stamp == seen;
        if ((retrying && last_hash_ != 0) || !stays_unchanged(settling_time)) {
            continue;
        }
        std::unique_ptr<Version> version = load();
        if (retrying && loaded_hash_ == 0) {
            continue;
        }
        if (stays_unchanged(!version || version->edit ? Duration{} : error_settling_time)) {
            seen = stamp;
            last_hash_ = loaded_hash_;
            publish(std::move(version));
        }
    }
}

// Reads and compiles the file. Returns null if its bytes are those of the last version.
std::unique_ptr<ProjectWatcher::Version> ProjectWatcher::load() {
    auto version = std::make_unique<Version>();
    loaded_hash_ = 0;
    try {
        std::string bytes = ladder::read_file(setup_.project, ladder::limits::file_bytes);
        loaded_hash_ = std::hash<std::string_view>{}(bytes);
        if (loaded_hash_ == last_hash_) {
            return nullptr;
        }
        Planner planner;
        planner.keeps_projects = false;
        planner.provide(setup_.project, std::move(bytes));
        Defaults setup = setup_;
        setup.running = running_.get();
        Plan plan = planner.plan({}, {}, 0, setup);
        if (!plan.errors.empty()) {
            version->diagnostics = std::move(plan.errors);
            return version;
        }
        check_(plan);
        version->edit.emplace(running_, plan.executable, setup_.rig.servers);
        std::ranges::copy_if(
            plan.notes, std::back_inserter(version->diagnostics),
            [](const auto& note) { return note.severity == ladder::Severity::unsupported; });
    } catch (const std::exception& error) {
        version->problem = error.what();
    }
    return version;
}

// Waits until poll() has taken the version. Applying an edit leaves the replaced controller in it,
// so that is freed here, and not on the scan thread.
void ProjectWatcher::publish(std::unique_ptr<Version> version) {
    if (!version) {
        return;
    }
    running_ = version->edit ? version->edit->controller.shared_executable() : running_;
    std::unique_lock lock(mutex_);
    pending_ = version.get();
    changed_.wait(lock, [&] { return pending_ == nullptr || stopping_; });
    lock.unlock();
}

} // namespace rungtime::tools
