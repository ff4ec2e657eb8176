// Memory hints on Windows. They do nothing, because large pages need a privilege that users lack.
#include "io/platform/memory/memory.hpp"

namespace rungtime::io::platform {

void prepare_heap_for(const std::filesystem::path& /*project*/) {}

void prefer_huge_pages(const void* /*start*/, std::size_t /*bytes*/) {}

} // namespace rungtime::io::platform
