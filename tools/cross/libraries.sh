# shellcheck shell=bash
# Part of tools/dev: gives a cross compiler the libraries that rungtime uses, from Debian's packages.

readonly library_sources=build/sources

# Unpacks the source of a Debian package into build/sources/NAME. The list of source archives is a
# private one, made from the archive that the package came from, so the system's is left alone.
fetch_source() {
  local name=$1 binary=$2 work=$PWD/$library_sources/apt
  [[ ! -d $library_sources/$name ]] || return 0
  say "fetching the source of $name into $library_sources"
  rm -rf "$work" && mkdir -p "$work/lists/partial" "$work/parts"
  apt-cache madison "$binary" | awk -F' *[|] *' '$3 ~ / Packages$/ {
    split($3, words, " "); sub("/", " ", words[2]); print "deb-src", words[1], words[2] }' |
    sort -u >"$work/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o APT::Sandbox::User=root
    -o "Dir::Etc::SourceParts=$work/parts" -o "Dir::State::Lists=$work/lists"
    -o "Dir::Cache=$work")
  if ! (cd "$work" && "${apt[@]}" update && "${apt[@]}" source "$name") >"$work/log" 2>&1; then
    cat "$work/log" >&2
    say "unpack the source of $name into $library_sources/$name, and try again"
    exit 2
  fi
  mv "$work/$name"-*/ "$library_sources/$name"
  rm -rf "$work"
}

# Fills the folder $1 as an install prefix. The other arguments tell CMake the cross compiler.
# Only these libraries' headers are linked, since /usr/include also holds those of Linux.
prepare_libraries() {
  local prefix=$1 name
  shift
  [[ ! -e $prefix/complete ]] || return 0
  install_missing "${build_packages[@]}" dpkg-dev libfast-float-dev
  fetch_source pugixml libpugixml-dev
  fetch_source fmtlib libfmt-dev
  rm -rf "$prefix" && mkdir -p "$prefix/include" "$prefix/share/cmake"
  for name in pugixml fmtlib; do
    if ! {
      cmake -G Ninja -S "$library_sources/$name" -B "$prefix/build/$name" "$@" -DFMT_DOC=OFF \
        -DFMT_TEST=OFF -DCMAKE_BUILD_TYPE=Release "-DCMAKE_INSTALL_PREFIX=$prefix" &&
        cmake --build "$prefix/build/$name" --target install
    } >"$prefix/$name.log" 2>&1; then
      cat "$prefix/$name.log" >&2
      exit 2
    fi
  done
  ln -s /usr/include/{asio,asio.hpp,boost,CLI,fast_float,nlohmann,xbyak} "$prefix/include"
  cp -r /usr/share/cmake/{CLI11,nlohmann_json} "$prefix/share/cmake"
  touch "$prefix/complete"
}
