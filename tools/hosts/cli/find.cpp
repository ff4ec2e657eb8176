// `rungtime find`.
#include "tools/hosts/cli/commands.hpp"

namespace rungtime::tools {

int find_command(const FindOptions& /*options*/) { return exit_status::unusable; }

} // namespace rungtime::tools
