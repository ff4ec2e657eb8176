# shellcheck shell=bash
# Part of tools/dev: builds and tests the site, which is the page and the engine in one HTML file.

readonly emscripten_package=emscripten=4.0.9

# Puts emcc on the path. One that is there already is used, and else conda-forge's is installed.
find_emscripten() {
  local prefix=$PWD/build/emscripten
  ! command -v emcc >/dev/null || return 0
  install_from_conda_forge "$prefix" "$emscripten_package"
  PATH=$PATH:$prefix/bin
}

# Builds the targets that are named, with Emscripten, in build/wasm.
compile_to_wasm() (
  find_emscripten
  local toolchain libraries=$PWD/build/wasm-libraries
  toolchain=-DCMAKE_TOOLCHAIN_FILE=$(em-config EMSCRIPTEN_ROOT)/cmake/Modules/Platform/Emscripten.cmake
  prepare_libraries "$libraries" "$toolchain" -DCMAKE_CXX_FLAGS=-fwasm-exceptions
  unset CXX
  use_build_folder wasm "$toolchain" -DCMAKE_BUILD_TYPE=Release "-DCMAKE_FIND_ROOT_PATH=$libraries" \
    "-DCMAKE_PREFIX_PATH=$libraries"
  compile "$@"
)

build_site() {
  install_missing "${build_packages[@]}"
  install_node_packages
  compile_to_wasm engine "$@"
  node tools/page/site/build.cjs build/wasm "$marked_script" build/site/index.html
}

# The Linux program is the reference for traces, and makes the projects that the tests open.
test_site() {
  install_for_tests
  compile rungtime
  build_site run_scripts
  RUNGTIME=$PWD/build/release/rungtime RUNGTIME_SITE=$PWD/build/site/index.html \
    RUNGTIME_WASM=$PWD/build/wasm/run_scripts.js \
    node --test --test-concurrency "$(nproc)" "$@" tests/site/*.test.cjs tests/web/*.test.cjs
}
