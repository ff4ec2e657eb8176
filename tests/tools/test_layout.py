"""Checks the rules that keep the source portable and readable.

Only the platform layer includes a system header or tests for an operating system. The engine and
the workbench use no threads, signals or Asio. Every file opens with a comment that says its job.
"""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("ladder/", "io/", "runtime/", "tools/")
PLATFORM = "io/platform/"
SYSTEMS = [path.stem for path in (ROOT / PLATFORM).glob("*.cmake")]

# C++20's headers, apart from those that are deprecated.
STANDARD = set("""
    algorithm any array atomic barrier bit bitset cassert cctype cerrno cfenv cfloat charconv chrono
    cinttypes climits clocale cmath compare complex concepts condition_variable coroutine csetjmp
    csignal cstdarg cstddef cstdint cstdio cstdlib cstring ctime cuchar cwchar cwctype deque
    exception execution filesystem format forward_list fstream functional future initializer_list
    iomanip ios iosfwd iostream istream iterator latch limits list locale map memory memory_resource
    mutex new numbers numeric optional ostream queue random ranges ratio regex scoped_allocator
    semaphore set shared_mutex source_location span sstream stack stdexcept stop_token streambuf
    string string_view syncstream system_error thread tuple type_traits typeindex typeinfo
    unordered_map unordered_set utility valarray variant vector version""".split())
THREADS_AND_SIGNALS = set("""
    barrier condition_variable csignal future latch mutex semaphore shared_mutex stop_token
    thread""".split())

# The start of each library's headers, and the folders that may include them.
LIBRARIES = {
    "asio": (PLATFORM, "tools/hosts/http/", "tools/bench/"),
    "boost/beast/": ("tools/hosts/http/",),
    "CLI/": ("tools/hosts/cli/",),
    "fast_float/": ("ladder/syntax/",),
    "fmt/": FOLDERS,
    "modbus.h": ("tools/bench/",),
    "nlohmann/": ("tools/",),
    "pugixml.hpp": ("ladder/",),
    "rungtime/": ("tools/hosts/library/",),
    "xbyak/": ("runtime/native/",),
}

INCLUDE = re.compile(r'(?m)^\s*#\s*include\s*([<"])(.*?)[>"]')
CONDITION = re.compile(r"(?m)^\s*#\s*(?:if|ifdef|ifndef|elif)\b(.*)")
SYSTEM_MACRO = re.compile(
    r"(?i)linux|unix|posix|win32|win64|windows|mingw|cygwin|_msc_|apple|mach_|bsd|android|"
    r"emscripten|wasm|wasi|glibc|__has_include")
# POSIX names that Linux's standard headers declare too, so that no include gives them away.
POSIX_NAME = re.compile(
    r"\b(?:(?:local|gm|c|asc)time_r|timegm|nanosleep|clock_gettime|strdup|strn?casecmp|strerror_r|"
    r"memmem|fileno|fdopen|popen|(?:un)?setenv|mk[sd]temp|realpath)(?=\()|\b(?:ssize_t|M_PI)\b")


def read_sources():
    """Returns the text of each C++ and JavaScript file, by its path from the root."""
    return {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
            for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*"))
            if path.suffix in (".cpp", ".hpp", ".js") and "node_modules" not in path.parts}


def is_for_one_system(path):
    """Whether the file is, or is in a folder that is, named after an operating system."""
    return path.startswith((PLATFORM, "tools/bench/")) and any(
        Path(part).stem in SYSTEMS for part in path.split("/"))


def is_portable_header(path, bracket, header):
    if bracket == '"':
        return (header.startswith(FOLDERS) and (ROOT / header).is_file()
                and not is_for_one_system(header))
    return header in STANDARD or any(header.startswith(start) and path.startswith(folders)
                                     for start, folders in LIBRARIES.items())


class Layout(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.sources = read_sources()
        cls.portable = {path: text for path, text in cls.sources.items()
                        if not is_for_one_system(path)}
        cls.includes = [(path, bracket, header) for path, text in cls.portable.items()
                        for bracket, header in INCLUDE.findall(text)]
        assert cls.includes, "no source files were found"

    def assert_none(self, faults):
        if faults:
            self.fail("\n" + "\n".join(faults))

    def test_portable_files_include_only_standard_headers_ours_and_their_libraries(self):
        self.assert_none([f"{path} includes {header}" for path, bracket, header in self.includes
                          if not is_portable_header(path, bracket, header)])

    def test_portable_files_do_not_test_for_an_operating_system(self):
        self.assert_none([f"{path} tests {condition.strip()}"
                          for path, text in self.portable.items()
                          for condition in CONDITION.findall(text)
                          if SYSTEM_MACRO.search(condition)])

    def test_portable_files_use_no_posix_function(self):
        self.assert_none([f"{path} uses {name}" for path, text in self.portable.items()
                          for name in POSIX_NAME.findall(text)])

    def test_the_engine_and_the_workbench_use_no_threads_or_signals(self):
        self.assert_none([f"{path} includes {header}" for path, _, header in self.includes
                          if header in THREADS_AND_SIGNALS
                          and path.startswith(("ladder/", "runtime/", "tools/workbench/", "io/"))
                          and not path.startswith((PLATFORM + "process/", PLATFORM + "network/"))])

    def test_every_file_opens_with_a_comment(self):
        self.assert_none([path for path, text in self.sources.items()
                          if not text.startswith(("//", "/*"))])


if __name__ == "__main__":
    unittest.main()
