// A script's lines, checked against their project and ready to play.
#pragma once

#include "ladder/compile/compile.hpp"
#include "tools/workbench/script/reach.hpp"
#include "tools/workbench/script/script.hpp"
#include "tools/workbench/session/session.hpp"

#include <map>

namespace rungtime::tools {

// A script line with its expressions compiled.
struct Action {
    Line line;
    runtime::Assignment assignment; // For `set` and `force`.
    runtime::Probe probe;           // The line's expression. In "A = B +- C", only A.
    std::vector<runtime::Probe> target_and_tolerance; // B and C, or empty if there is no tolerance.
    std::vector<runtime::Probe> operands; // Each tag in the expression, for a failure's report.
};

// Compiles a line's expressions against the session's project. Names are looked up first in
// `scope`, if that is not null. Throws ladder::SourceError.
Action bind_action(const Line& line, Session& session, const ladder::Scope* scope = nullptr);

// The set-up that the command line gives, to which a script's lines add.
struct Defaults {
    std::string project; // Its path. If it is not empty, a script's `project` lines are ignored.
    Rig rig;
    // Leaves out logic that is unsupported or depends on a mistake, instead of refusing to run.
    bool skip_unsupported = false;
    const ladder::Executable* running = nullptr; // In a reload, the version that is to be replaced.
};

// Everything that one run needs. It can be played only if `errors` is empty.
struct Plan {
    std::string file;                                     // The script's path.
    std::shared_ptr<const ladder::Executable> executable; // Null if the project did not compile.
    bool has_project = false; // False if all the logic is in the script's own lines.
    Rig rig;
    std::vector<Line> lines;
    std::vector<Action> actions; // What to play, in order.
    std::vector<ladder::Diagnostic> errors;
    std::vector<ladder::Diagnostic> notes; // Warnings, and logic that was left out.
    std::string only_program;              // The program that an `only` line names, if any.
    std::shared_ptr<const Reach> reach;    // What can run. Null without `only` or `stub`.

    // Where the lines' names are looked up first: in `only_program`, or else null.
    [[nodiscard]] const ladder::Scope* scope() const;
};

// Makes plans. It reads each project once, and compiles it once for each set of tags and rungs that
// scripts add to it.
class Planner {
  public:
    // Compiles the project that the lines or `defaults` name, together with the lines' own tags and
    // logic, and binds the other lines to it. Mistakes go to Plan::errors. `first_own` is the index
    // at which a test's own lines start: from there, rungs go to the main routine again, whichever
    // routine or stub the header had chosen.
    Plan plan(const std::string& file, std::vector<Line> lines, std::size_t first_own = 0,
              const Defaults& defaults = {});

    // Has later plans use these L5X bytes for the project `name`, instead of reading a file.
    void provide(const std::string& name, std::string bytes);

    // Clear this if only one plan will be made. The project is then moved into it, and not copied.
    bool keeps_projects = true; // Clear it to plan only once, which saves a copy of the project.

  private:
    struct Source {
        ladder::model::Project project;
        ladder::Diagnostics diagnostics;
    };
    // A project, compiled with a script's parts.
    struct Build {
        std::shared_ptr<const ladder::Executable> executable;
        std::vector<ladder::Diagnostic> diagnostics;
        std::string only_program;
        std::shared_ptr<const Reach> reach;
    };
    static Build compile(Source source, const Plan& plan, std::size_t first_own,
                         const ladder::ErrorPolicy& policy);
    const Build& build(const Plan& plan, const std::string& project, std::size_t first_own,
                       const ladder::ErrorPolicy& policy);

    std::map<std::string, Source> sources_; // By path.
    std::map<std::string, Build> builds_;   // By project and added lines.
};

// Binds the plan's lines to its executable, filling `actions` and `errors`.
void bind_actions(Plan& plan);

// Whether a routine is logic under test: the project's if there is one, and else the script's own.
// A stub is not, and neither is what lies outside the reach of `only`.
bool is_under_test(const Plan& plan, const ladder::RoutineInfo& routine);

} // namespace rungtime::tools
