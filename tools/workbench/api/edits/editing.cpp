// Reads and compiles the edited bytes only when an edit asks for that.
#include "tools/workbench/api/edits/editing.hpp"

#include "ladder/l5x/reader.hpp"

namespace rungtime::tools::api {

void Editing::set_bytes(std::string bytes) {
    if (bytes != source_.bytes) {
        source_.bytes = std::move(bytes);
        is_changed_ = true;
        project_.reset();
        executable_.reset();
    }
}

const ladder::model::Project& Editing::project() {
    if (!is_changed_) {
        return executable().project;
    }
    if (!project_) {
        ladder::Diagnostics ignored;
        project_ = ladder::l5x::read(bytes(), source_.setup.project, ignored);
    }
    return *project_;
}

const ladder::Executable& Editing::executable() {
    if (!executable_) {
        executable_ =
            is_changed_ ? draft_.compile(bytes()).executable : draft_.compiled().executable;
    }
    return *executable_;
}

const std::vector<ladder::model::Tag>& tags_of(const ladder::model::Project& project,
                                               std::string_view program) {
    return program.empty() ? project.tags : named(project.programs, "program", program).tags;
}

} // namespace rungtime::tools::api
