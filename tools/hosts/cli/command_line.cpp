// Defines the commands, options and help texts, parses the arguments and runs the chosen command.
// The Modbus commands are in modbus_command_line.cpp.
#include "io/platform/process/program.hpp"
#include "ladder/source/name.hpp"
#include "tools/hosts/cli/help.hpp"
#include "tools/hosts/cli/modbus_command_line.hpp"
#include "tools/hosts/cli/options.hpp"
#include "tools/hosts/cli/terminal.hpp"

namespace rungtime::tools {
namespace {

using namespace options;

constexpr const char* overview_examples = R"(Examples:
  rungtime open                  lessons, examples and your own projects, in a browser
  rungtime demo                  watch ladder drive a simulated robot
  rungtime demo --web 8080       the same in a browser, at http://127.0.0.1:8080
  rungtime learn                 list the lessons
  rungtime new motor             start a project, with its first test
  rungtime check plant.L5X       see what of an export can run
  rungtime COMMAND --help        a command's options and examples

Exit status: 0 success; 1 a test, a check, an --until or a Modbus request failed,
find found nothing, or diff found a difference;
2 wrong usage, or a project or script did not load; 3 a major fault stopped the controller.)";

// Appends descriptions of `command` and all its subcommands to `help`. `path` is the words that
// invoke it.
void describe(const CLI::App& command, const std::string& path, Help& help) {
    CommandHelp own{path, command.get_description(), command.get_footer()};
    for (const CLI::Option* option : command.get_options()) {
        OptionHelp described{
            {}, option->get_option_text(), option->get_description(), option->get_required()};
        for (const std::string& name : option->get_snames()) {
            described.names.push_back("-" + name);
        }
        for (const std::string& name : option->get_lnames()) {
            described.names.push_back("--" + name);
        }
        if (option != command.get_help_ptr()) {
            own.options.push_back(std::move(described));
        }
    }
    const std::vector<const CLI::App*> inner = command.get_subcommands({});
    std::ranges::transform(inner, std::back_inserter(own.commands), &CLI::App::get_name);
    help.push_back(std::move(own));
    for (const CLI::App* each : inner) {
        describe(*each, path + " " + each->get_name(), help);
    }
}

// The parser, and the option values that it fills in.
class CommandLine {
  public:
    CommandLine() {
        app_.set_version_flag("--version", "rungtime " RUNGTIME_VERSION);
        app_.require_subcommand(0, 1);
        app_.allow_windows_style_options(false); // On Windows too, /x is a path.
        add_open_command();
        add_running_commands();
        add_reading_commands();
        add_testing_commands();
        add_other_commands();
        add_help_commands();
        app_.footer(overview_examples);
    }

    // Parses the arguments and runs the command. Returns the exit status.
    int run(int argc, const char* const* argv) {
        try {
            app_.parse(argc, argv);
        } catch (const CLI::ParseError& error) {
            if (error.get_exit_code() == 0) {
                return app_.exit(error);
            }
            const bool has_command = !app_.get_subcommands().empty();
            tell(has_command || argv[1][0] == '-' ? error.what() : no_such_command(argv[1]));
            std::string words;
            for (auto given = app_.get_subcommands(); !given.empty();
                 given = given.front()->get_subcommands()) {
                words += given.front()->get_name() + " ";
            }
            err("Run 'rungtime " + words + "--help' for the options.\n");
            return exit_status::unusable;
        }
        if (!action_) {
            err(app_.help());
            return exit_status::unusable;
        }
        for (auto* paths : {&check_.projects, &test_.paths, &test_.projects}) {
            *paths = io::platform::expand_wildcards(*paths);
        }
        return action_();
    }

  private:
    [[nodiscard]] std::string no_such_command(const std::string& word) const {
        ladder::Suggestion suggestion(word);
        for (const CLI::App* each : app_.get_subcommands({})) {
            suggestion.consider(each->get_name());
        }
        return "there is no command '" + word + "'; " + suggestion.hint("--help lists them");
    }

    CLI::App& command(const char* name, const char* summary, const std::string& examples,
                      const CommandAction& action) {
        return add_command(app_, action_, name, summary, examples, action);
    }

    static void add_project(CLI::App& to, std::string& project) {
        add_text(to, "project", project, "PROJECT", "An L5X file")->required();
    }

    static void add_engine_options(CLI::App& to, Defaults& setup) {
        to.add_flag("--skip-unsupported", setup.skip_unsupported,
                    "Leave out what cannot run or has a mistake, list it, and run the rest");
        to.add_flag_callback(
            "--interpret", [&setup] { setup.rig.pace.native = false; },
            "Generate no machine code. It is slower, with the same results");
    }

    CLI::Option* add_devices(CLI::App& to) {
        return add_list(to, "--device", run_.setup.rig.devices, "[ADDRESS=]KIND[,KEY=VALUE]...",
                        "A simulated machine answers at that address");
    }

    // Adds the options of every command that runs one project: `run`, `demo`, `step` and `trace`.
    void add_rig(CLI::App& to) {
        Rig& rig = run_.setup.rig;
        add_devices(to);
        add_list(to, "--set", run_.sets, "TAG=VALUE", "Set a tag before the first scan");
        add_list(to, "--print", run_.prints, "TAG", "Print a tag at the end");
        add_list(to, "--watch", run_.watches, "TAG", "Print a tag at each change");
        add_time(
            to, "--scan-time", std::chrono::microseconds{1},
            [&rig](Duration time) { rig.pace.scan_time = time; },
            "How often the continuous task starts (1ms)");
        add_count(to, "--seed", rig.seed, "The seed of all randomness");
        add_engine_options(to, run_.setup);
        to.add_flag("--virtual", run_.virtual_time,
                    "Use the virtual clock, which waits for nothing");
    }

    // Adds the options that `run`, `demo` and `trace` share.
    void add_run_options(CLI::App& to) {
        add_rig(to);
        add_list(to, "--connect", run_.setup.rig.connects, "ADDRESS[=ENDPOINT]",
                 "Let messages reach that address, or send them to another");
        add_time(
            to, "--for", {}, [this](Duration time) { run_.length = time; },
            "Stop after this long: 250us, 10ms, 1.5s, 2min, 1h");
        add_text(to, "--until", run_.until, "EXPR",
                 "Stop when this holds; fail if --for ends first");
        to.add_flag("--stats", run_.stats,
                    "Print task, message and endpoint statistics at the end");
        add_pcap(to, run_.pcap);
    }

    void add_web(CLI::App& to) {
        add_text(to, "--web", run_.web, "[HOST:]PORT",
                 "Show it in a browser, where it can also be edited");
    }

    // Adds the options that `run` and `demo` share.
    void add_real_time_options(CLI::App& to) {
        add_run_options(to);
        add_web(to);
        Rig& rig = run_.setup.rig;
        add_list(to, "--serve", rig.servers.endpoints, "ENDPOINT",
                 "Be a Modbus server there. A bare PORT is on 127.0.0.1");
        add_list(to, "--map", rig.servers.maps, "TABLE:ADDRESS=TAG[,ORDER]",
                 "Serve this tag, instead of the MBTU buffers")
            ->needs("--serve");
        add_server_settings(to, rig.servers.settings, "--serve");
        add_list(to, "--bind", rig.binds, "[PORT=][HOST:]PORT",
                 "Where a socket that the project binds to PORT listens");
        add_text(to, "--state", run_.state, "FILE", "Keep the tags' values there from run to run");
        add_time(
            to, "--save-every", std::chrono::milliseconds{1},
            [this](Duration time) { run_.save_interval = time; }, "How often to save them (1s)")
            ->needs("--state");
        to.add_flag("--realtime", run_.realtime, "Ask for real-time priority and locked memory")
            ->excludes("--virtual");
    }

    static void add_drawing_options(CLI::App& to, DrawingOptions& drawing) {
        to.add_flag("--ascii", drawing.ascii, "Draw with plain ASCII");
        to.add_option("--width", drawing.width, "Wrap rungs at this many columns")
            ->option_text("N")
            ->check(CLI::Range(40, 10000));
    }

    void add_open_command() {
        CLI::App& open = command("open", "Open a project, or the start page, in your browser",
                                 "  rungtime open\n  rungtime open plant.L5X", [this] {
                                     run_.browser = !no_browser_;
                                     return open_command(run_);
                                 });
        add_text(open, "project", run_.setup.project, "PROJECT", "An L5X file");
        add_devices(open)->needs("project");
        add_text(open, "--web", run_.web, "[HOST:]PORT", "Where to serve the page");
        open.add_flag("--no-browser", no_browser_, "Only print the page's address");
    }

    void add_running_commands() {
        add_real_time_options(
            command("demo", "Watch the pick-and-place cell place three parts",
                    "  rungtime demo\n  rungtime demo --set Speed=30\n  rungtime demo "
                    "--device robot,order=CDAB --for 10s",
                    [this] { return demo_command(run_); }));
        CLI::App& run = command(
            "run", "Run a project in real time",
            "  rungtime run motor.L5X --set Start=1 --watch Motor --for 5s\n"
            "  rungtime run cell.L5X --device robot --until \"robot::placed >= 3\" --for 2min\n"
            "  rungtime run cell.L5X --connect robot=127.0.0.1:1502\n"
            "  rungtime run motor.L5X --serve 1502 --map coils:0=Start --map discrete:0=Motor",
            [this] { return run_command(run_); });
        add_project(run, run_.setup.project);
        add_real_time_options(run);
        run.add_flag("--reload", run_.reload,
                     "Follow edits to the project's file, without stopping");
    }

    void add_reading_commands() {
        CLI::App& check = command(
            "check", "Report errors, unsupported logic and warnings",
            "  rungtime check plant.L5X\n  rungtime check --json --allow never-written *.L5X",
            [this] { return check_command(check_); });
        check.add_option("projects", check_.projects, "L5X files")
            ->option_text("PROJECT...")
            ->required();
        check.add_flag("--json", check_.json, "Print one line of JSON for each file");
        add_list(check, "--allow", check_.allowed, "CODE", "Leave out the warnings with this code");

        CLI::App& show = command(
            "show", "Draw the ladder",
            "  rungtime show motor.L5X\n  rungtime show cell.L5X Sequence --svg sequence.svg",
            [this] { return show_command(show_); });
        add_project(show, show_.project);
        add_text(show, "routine", show_.routine, "ROUTINE",
                 "Only this routine: NAME or PROGRAM/NAME");
        add_text(show, "--svg", show_.svg, "FILE", "Write a picture");
        show.add_flag("--bytecode", show_.bytecode, "Print the compiled operations instead")
            ->excludes("--svg");
        add_drawing_options(show, show_.drawing);

        CLI::App& find = command("find", "List the uses of a tag or routine, or search the text",
                                 "  rungtime find motor.L5X Motor\n"
                                 "  rungtime find plant.L5X --text \"guard door\"",
                                 [this] { return find_command(find_); });
        add_project(find, find_.project);
        add_text(find, "what", find_.what, "WHAT", "A tag, a routine or an Add-On Instruction")
            ->required();
        find.add_flag("--text", find_.text, "Search logic, comments and descriptions for WHAT");
        find.add_flag("--json", find_.json, "Print one JSON array");

        CLI::App& diff = command("diff", "Compare the logic and declarations of two projects",
                                 "  rungtime diff old.L5X new.L5X\n"
                                 "  rungtime diff old.L5X new.L5X --html changes.html",
                                 [this] { return diff_command(diff_); });
        add_text(diff, "old", diff_.old_project, "OLD", "An L5X file")->required();
        add_text(diff, "new", diff_.new_project, "NEW", "The one to compare it with")->required();
        diff.add_flag("--comments", diff_.comments, "Also compare comments and descriptions");
        diff.add_flag("--values", diff_.values, "Also compare the value of every tag");
        diff.add_flag("--json", diff_.json, "Print the differences as JSON");
        add_text(diff, "--html", diff_.html, "FILE", "Also draw old and new side by side");
    }

    void add_testing_commands() {
        CLI::App& test = command(
            "test", "Run .plctest files, in virtual time",
            "  rungtime test .\n  rungtime test tests --coverage --junit "
            "report.xml\n  rungtime test motor.plctest --mutate",
            [this] { return test_.projects.empty() ? test_command(test_) : mark_command(test_); });
        test.add_option("paths", test_.paths, "Files, and folders to search")
            ->option_text("PATH...");
        add_text(test, "--filter", test_.filter, "TEXT", "Only the tests whose names contain this");
        add_text(test, "--junit", test_.junit, "FILE", "Write the results as JUnit XML");
        test.add_flag("--coverage", test_.coverage,
                      "List the rungs and contacts not seen both ways");
        add_text(test, "--lcov", test_.lcov, "FILE", "Write the coverage as LCOV");
        add_pcap(test, test_.pcap);
        add_engine_options(test, test_.setup);
        test.add_flag("--mutate", test_.mutate,
                      "List small faults in the logic that no test notices");
        add_count(test, "--max-survivors", test_.max_survivors,
                  "With --mutate, fail if more survive")
            ->needs("--mutate");
        test.add_option("--jobs,-j", test_.jobs, "Tests to run at once (one for each core)")
            ->option_text("N")
            ->check(CLI::Range(1, 256));
        test.add_option("--project", test_.projects,
                        "Mark these L5X files, or folders of them, and print a CSV")
            ->option_text("FILE...")
            ->excludes("--junit", "--coverage", "--lcov", "--pcap", "--mutate");
        add_time(
            test, "--time-limit", std::chrono::milliseconds{1},
            [this](Duration time) { test_.time_limit = time; },
            "Processor time for each marked project (1min)")
            ->needs("--project");

        CLI::App& step = command("step", "Debug a project: step, rewind, and ask why",
                                 "  rungtime step motor.L5X\n  printf 'set Start = 1\\nscan\\nwhy "
                                 "Motor\\n' | rungtime step motor.L5X",
                                 [this] { return step_command(run_, show_.drawing); });
        add_project(step, run_.setup.project);
        add_rig(step);
        add_web(step);
        add_drawing_options(step, show_.drawing);

        CLI::App& trace =
            command("trace", "Record tags as CSV, VCD or a timing diagram",
                    "  rungtime trace motor.L5X --set Start=1 --for 3s --tag Motor --tag At_Speed\n"
                    "  rungtime trace motor.L5X --script motor.plctest --svg timing.svg\n"
                    "  rungtime trace cell.L5X --device robot --for 50ms --frames",
                    [this] { return trace_command(run_, trace_); });
        add_project(trace, run_.setup.project);
        add_list(trace, "--tag", trace_.tags, "TAG", "A column; with none, all that changes");
        add_text(trace, "--script", trace_.script, "FILE", "Play this script while tracing");
        add_text(trace, "--vcd", trace_.vcd, "FILE", "Also write a file for GTKWave");
        add_text(trace, "--svg", trace_.svg, "FILE", "Also write a timing diagram");
        trace.add_flag("--rungs", trace_.rungs, "Show each rung that runs, with its result");
        trace.add_flag("--frames", trace_.frames, "Show each Modbus frame, decoded");
        add_run_options(trace);
    }

    void add_other_commands() {
        add_device_command(app_, action_, device_);
        add_modbus_commands(app_, action_, modbus_);

        CLI::App& start =
            command("new", "Start a small project and its first test", "  rungtime new motor",
                    [this] { return new_command(argument_); });
        add_text(start, "folder", argument_, "DIR", "Where to put them")->required();

        CLI::App& learn = command("learn", "List the lessons, or copy one out",
                                  "  rungtime learn\n  rungtime learn seal-in\n"
                                  "  rungtime learn 1 answer --solution",
                                  [this] { return learn_command(learn_); });
        add_text(learn, "lesson", learn_.lesson, "LESSON", "Its name or number");
        add_text(learn, "folder", learn_.folder, "DIR", "Where to put it (the lesson's name)");
        learn.add_flag("--solution", learn_.solution, "Copy the solved project")->needs("lesson");
    }

    void add_help_commands() {
        const auto print = [this](const std::function<std::string(const Help&)>& text_of) {
            return [this, text_of] {
                Help help;
                describe(app_, "rungtime", help);
                out(text_of(help));
                return exit_status::success;
            };
        };
        command("instructions", "List the instructions", "  rungtime instructions | grep TON",
                instructions_command);
        command("manual", "Print the man page", "  rungtime manual | man -l -", print(man_page));
        CLI::App& completion =
            command("completion", "Print a shell's completion script",
                    "  source <(rungtime completion bash)",
                    print([this](const Help& help) { return completion_script(help, argument_); }));
        add_text(completion, "shell", argument_, "SHELL", "bash, zsh or fish")
            ->required()
            ->check(CLI::IsMember({"bash", "zsh", "fish"}));
    }

    CLI::App app_{"rungtime runs, tests and debugs Logix ladder programs.", "rungtime"};
    CommandAction action_; // Empty until a command has been parsed.
    RunOptions run_;
    bool no_browser_ = false;
    CheckOptions check_;
    ShowOptions show_;
    FindOptions find_;
    DiffOptions diff_;
    TraceOptions trace_;
    TestOptions test_;
    LearnOptions learn_;
    std::string argument_; // The folder of `new`, or the shell of `completion`.
    DeviceCommandOptions device_;
    ModbusOptions modbus_;
};

} // namespace

int run_command_line(int argc, const char* const* argv) {
    try {
        const int status = CommandLine().run(argc, argv);
        if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) {
            return status;
        }
        tell("cannot write to standard output");
    } catch (const ReportedError&) {
        return exit_status::unusable;
    } catch (const std::exception& error) {
        tell(error.what());
    }
    return exit_status::unusable;
}

} // namespace rungtime::tools
