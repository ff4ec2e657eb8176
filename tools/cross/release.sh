# shellcheck shell=bash
# Part of tools/dev: gathers what users download, in build/dist.

# The site and the Windows program contain these libraries, whose licences must go with them.
readonly bundled_packages=(libasio-dev libboost-dev libcli11-dev libfast-float-dev libfmt-dev
  libjs-marked libpugixml-dev libxbyak-dev mingw-w64-common nlohmann-json3-dev)

build_package() {
  install_missing "${build_packages[@]}" "${package_packages[@]}"
  compile rungtime_installed
  rm -f "$build"/rungtime_*.deb
  (cd "$build" && cpack)
}

print_licences() (
  local package
  cat LICENSE
  for package in "${bundled_packages[@]}"; do
    printf '\n\n==== %s\n\n' "$package"
    cat "/usr/share/doc/$package/copyright"
  done
  find_emscripten
  printf '\n\n==== Emscripten, and its C library\n\n'
  cat "$(em-config EMSCRIPTEN_ROOT)"/{LICENSE,system/lib/libc/musl/COPYRIGHT}
)

build_release() {
  build_package
  build_site
  build_windows
  rm -rf build/dist && mkdir build/dist
  cp build/site/index.html build/windows/rungtime.exe "$build"/rungtime_*.deb build/dist
  print_licences >build/dist/LICENSES.txt
  (cd build/dist && sha256sum -- * >../SHA256SUMS && mv ../SHA256SUMS .)
}
