# shellcheck shell=bash
# Part of tools/dev: builds the Windows program with MinGW, lints its own files, and tests it under
# Wine.

readonly windows_build=build/windows
readonly windows_target=x86_64-w64-mingw32

# Builds the program, and any other targets that are named.
build_windows() (
  local libraries=$PWD/$windows_build/libraries
  local toolchain=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=x86_64
    "-DCMAKE_CXX_COMPILER=$windows_target-g++-posix")
  install_missing "${build_packages[@]}" g++-mingw-w64-x86-64-posix librsvg2-bin icoutils
  prepare_libraries "$libraries" "${toolchain[@]}"
  unset CXX
  use_build_folder windows "${toolchain[@]}" -DCMAKE_BUILD_TYPE=Release -DRUNGTIME_INSTALL=OFF \
    "-DCMAKE_PREFIX_PATH=$libraries"
  compile rungtime "$@"
)

readonly wine_crashed=99

# Runs the tests, with one Wine server kept up for all of them, because each start of it takes
# seconds. If that server dies, the programs under it hang, so this stops and exits $wine_crashed.
#
# Wine keeps its settings under build/, offers no downloads, and adds nothing to the user's menus.
# It takes the encoding of file names from the locale.
run_tests_under_wine() (
  local log=$windows_build/wine.log server tests='' status=0
  export WINEPREFIX=$PWD/$windows_build/wine WINEDEBUG=-all LC_ALL=C.UTF-8
  export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
  unset DISPLAY WAYLAND_DISPLAY
  mkdir -p "$WINEPREFIX"
  wineserver --kill || true
  trap 'kill -KILL -- "-$tests" 2>/dev/null || true; wineserver --kill || true' EXIT
  set -m # Each job gets a process group.
  # As a daemon, the server would take a test's serial port for its terminal.
  wineserver --foreground --persistent >"$log" 2>&1 </dev/null &
  server=$!
  until wineserver --kill=0 || ! kill -0 "$server"; do sleep 0.1; done
  # The tests spend much of their time waiting for Wine or for real time.
  {
    wine wineboot >>"$log" 2>&1
    build=$windows_build run_tests --parallel "$((2 * $(nproc)))" "$@"
  } </dev/null &
  tests=$!
  set +m
  wait -n "$server" "$tests" || status=$?
  if ! kill -0 "$server" 2>/dev/null; then
    say "Wine's server has died: $(tail -n 1 "$log")"
    exit "$wine_crashed"
  fi
  exit "$status"
)

# The Linux program is the reference for traces. If it has never been built, that test is skipped,
# because building it would take as long again.
#
# Without Wine's preloader, a program now and then fails to start, when Linux has put its heap at an
# address that Windows reserves. And Wine 8's server now and then fails an assertion of its own.
test_windows() {
  local status=0
  install_for_tests wine wine64 wine64-preloader
  if [[ -e $build/rungtime ]]; then
    compile rungtime
    export RUNGTIME_LINUX=$PWD/$build/rungtime
  fi
  build_windows control
  run_tests_under_wine "$@" || status=$?
  ((status == wine_crashed)) || return "$status"
  say "so the tests start again, once"
  run_tests_under_wine "$@"
}

# The Linux build's lint reads the files that both systems share, so this reads only the rest, as
# one unit. clang does not find the C++ library of Debian's MinGW by itself.
lint_windows() {
  install_missing g++-mingw-w64-x86-64-posix
  local unit=build/lint/windows/unit.cpp headers=build/lint/windows/include library
  library=$(dirname "$("$windows_target-g++-posix" -print-libgcc-file-name)")/include/c++
  mkdir -p "$headers"
  ln -sf /usr/include/{asio,asio.hpp,fmt} "$headers"
  sources -path 'io/platform/*windows*.cpp' -o -path 'tests/windows/*.cpp' |
    sed "s|.*|#include \"$PWD/&\"|" >"$unit"
  clang-tidy-19 --quiet --config-file .clang-tidy "$unit" -- "--target=$windows_target" \
    -std=c++20 -w -I"$PWD" -isystem "$headers" -nostdinc++ -isystem "$library" \
    -isystem "$library/$windows_target" -D_WIN32_WINNT=0x0A00 -DWIN32_LEAN_AND_MEAN -DNOMINMAX \
    -DNTDDI_VERSION=NTDDI_WIN10_RS5 '-DRUNGTIME_DO_IN="do_in"' 2>&1 |
    sed '/^[0-9]* warnings\? generated/d'
}
