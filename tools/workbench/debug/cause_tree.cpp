// Writes the tree depth first.
#include "tools/workbench/debug/cause_tree.hpp"

#include "ladder/source/text.hpp"

#include <set>

namespace rungtime::tools {
namespace {

void write_causes(const Cause& cause, std::size_t indent, std::set<const Cause*>& written,
                  std::string& text) {
    const Cause& explained = cause.same_as == nullptr ? cause : *cause.same_as;
    const bool is_new = written.insert(&explained).second;
    if (!cause.line.empty()) {
        text.append(indent, ' ').append(ladder::printable(cause.line));
        text += is_new ? "\n" : " (see above)\n";
    }
    for (std::size_t i = 0; is_new && i < explained.children.size(); ++i) {
        write_causes(*explained.children[i], indent + (cause.line.empty() ? 0 : 2), written, text);
    }
}

} // namespace

std::string to_text(const Cause& root) {
    std::string text;
    std::set<const Cause*> written;
    write_causes(root, 0, written, text);
    return text;
}

} // namespace rungtime::tools
