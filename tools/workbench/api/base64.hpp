// Base64, as in RFC 4648, in which files travel inside JSON.
#pragma once

#include <string>
#include <string_view>

namespace rungtime::tools::api {

std::string to_base64(std::string_view bytes);
// Throws std::runtime_error if the text is not Base64.
std::string from_base64(std::string_view text);

} // namespace rungtime::tools::api
