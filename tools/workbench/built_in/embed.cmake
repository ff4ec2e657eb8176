# Writes OUTPUT, a C++ file that holds each of FILES, which are text files, under its one of NAMES.
# Each text has the suffix sv, which gives its length. Counting the characters at compile time would
# exceed clang's limit on constexpr steps.
set(entries "")
foreach(name path IN ZIP_LISTS NAMES FILES)
  file(READ "${path}" bytes)
  string(APPEND entries "    {\"${name}\", R\"file(${bytes})file\"sv},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"tools/workbench/built_in/built_in.hpp\"

namespace rungtime::tools::built_in {

using namespace std::string_view_literals;

constexpr File all[] = {
${entries}};

std::span<const File> files() { return all; }

} // namespace rungtime::tools::built_in
")
