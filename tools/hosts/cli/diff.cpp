// `rungtime diff`.
#include "tools/hosts/cli/commands.hpp"

namespace rungtime::tools {

int diff_command(const DiffOptions& /*options*/) { return exit_status::unusable; }

} // namespace rungtime::tools
