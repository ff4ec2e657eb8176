// Isolated jobs on Windows, which has no fork. For each job the program is started again with the
// same arguments, and with a variable in its environment that names the job. When that child comes
// to `run_isolated`, it does the job, writes the output to a pipe, and ends.
#include "io/platform/process/isolation.hpp"

#include "io/platform/files/windows.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <sstream>
#include <system_error>
#include <thread>

namespace rungtime::io::platform {
namespace {

// It holds the job's number, the handle of its pipe, and the hash of the parent's `subjects`.
constexpr const wchar_t* job_variable = L"RUNGTIME_ISOLATED_JOB";

// Exit statuses of a child.
constexpr UINT status_timed_out = 124;
constexpr UINT status_other_subjects = 125;

struct Child {
    std::size_t job = 0;
    OwnedHandle process;
    OwnedHandle pipe; // The end that the parent reads.
};

void end_child(UINT status) { TerminateProcess(GetCurrentProcess(), status); }

std::chrono::nanoseconds processor_time_used() {
    FILETIME unused{};
    FILETIME kernel{};
    FILETIME user{};
    GetProcessTimes(GetCurrentProcess(), &unused, &unused, &kernel, &user);
    const auto ticks = [](FILETIME time) {
        return (std::int64_t{time.dwHighDateTime} << 32U) | time.dwLowDateTime;
    };
    return (ticks(kernel) + ticks(user)) * std::chrono::nanoseconds{100};
}

// A thread watches the time, because the limit of a Windows job object is checked only every few
// seconds. The job has one thread, so it cannot use up what is left sooner than the clock does.
void limit_processor_time(std::chrono::nanoseconds limit) {
    std::thread([end = processor_time_used() + limit] {
        SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_HIGHEST);
        for (auto used = processor_time_used(); used < end; used = processor_time_used()) {
            std::this_thread::sleep_for(std::chrono::ceil<std::chrono::milliseconds>(end - used));
        }
        end_child(status_timed_out);
    }).detach();
}

// Does the job that `order`, the value of `job_variable`, names. It does not return.
void be_child(const std::wstring& order, std::size_t subjects, std::chrono::nanoseconds limit,
              const IsolatedJob& work) {
    std::size_t job = 0;
    std::uintptr_t handle = 0;
    std::size_t parents_subjects = 0;
    if (!(std::istringstream(to_utf8(order)) >> job >> handle >> parents_subjects) ||
        parents_subjects != subjects) {
        end_child(status_other_subjects);
    }
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX); // A crash shows no dialog.
    limit_processor_time(limit);
    work(job, [&](std::string_view bytes) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the number is an inherited handle.
        if (!write_all(reinterpret_cast<HANDLE>(handle), bytes)) {
            end_child(1);
        }
    });
    end_child(0);
}

void check_start(BOOL succeeded) {
    if (succeeded == FALSE) {
        throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                                "cannot start a process");
    }
}

// The child's standard streams lead nowhere, since it prints again what the parent has printed. It
// shares the console, so Ctrl-C ends it too.
Child start_child(std::size_t job, std::size_t subjects) {
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    HANDLE read_end = nullptr;
    HANDLE write_end = nullptr;
    check_start(CreatePipe(&read_end, &write_end, &inherited, 0));
    Child child{.job = job, .pipe = OwnedHandle(read_end)};
    const OwnedHandle childs_end(write_end);
    SetHandleInformation(read_end, HANDLE_FLAG_INHERIT, 0);
    const OwnedHandle nowhere = own_file(CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE,
                                                     FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited,
                                                     OPEN_EXISTING, 0, nullptr));
    std::wstring program(32768, L'\0');
    GetModuleFileNameW(nullptr, program.data(), static_cast<DWORD>(program.size()));
    std::wstring command_line = GetCommandLineW();
    const std::wstring order = std::to_wstring(job) + L' ' +
                               std::to_wstring(reinterpret_cast<std::uintptr_t>(write_end)) + L' ' +
                               std::to_wstring(subjects);
    STARTUPINFOW streams{.cb = sizeof streams,
                         .dwFlags = STARTF_USESTDHANDLES,
                         .hStdInput = nowhere.get(),
                         .hStdOutput = nowhere.get(),
                         .hStdError = nowhere.get()};
    PROCESS_INFORMATION started{};
    SetEnvironmentVariableW(job_variable, order.c_str());
    check_start(CreateProcessW(program.c_str(), command_line.data(), nullptr, nullptr, TRUE, 0,
                               nullptr, nullptr, &streams, &started));
    SetEnvironmentVariableW(job_variable, nullptr);
    CloseHandle(started.hThread);
    child.process.reset(started.hProcess);
    return child;
}

void wait_for_child(const Child& child, const JobEnded& ended) {
    std::string output;
    std::array<char, 4096> chunk{};
    for (DWORD size = 0;
         ReadFile(child.pipe.get(), chunk.data(), sizeof chunk, &size, nullptr) != FALSE;) {
        output.append(chunk.data(), size);
    }
    DWORD status = 0;
    WaitForSingleObject(child.process.get(), INFINITE);
    GetExitCodeProcess(child.process.get(), &status);
    if (status == status_other_subjects) {
        throw std::runtime_error("files were added, removed or renamed meanwhile; run it again");
    }
    ended(child.job, output, status == status_timed_out);
}

} // namespace

void run_isolated(std::size_t count, const IsolationLimits& limits, const IsolatedJob& work,
                  const JobEnded& ended, std::string_view subjects) {
    const std::size_t hash = std::hash<std::string_view>{}(subjects) + count;
    if (const std::wstring order = environment_variable(job_variable); !order.empty()) {
        be_child(order, hash, limits.processor_time, work);
    }
    std::deque<Child> children;
    for (std::size_t next = 0; next < count || !children.empty();) {
        if (next < count && children.size() < limits.jobs_at_once) {
            children.push_back(start_child(next++, hash));
        } else {
            wait_for_child(children.front(), ended);
            children.pop_front();
        }
    }
}

} // namespace rungtime::io::platform
