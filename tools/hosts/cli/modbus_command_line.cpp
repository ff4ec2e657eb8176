// Defines the options and help texts of `device`, of `modbus` and of a Modbus server.
#include "tools/hosts/cli/modbus_command_line.hpp"

namespace rungtime::tools::options {
namespace {

constexpr const char* endpoint_help =
    "HOST[:PORT], a local PORT, udp://HOST:PORT, rtu+tcp://HOST:PORT, "
    "\"rtu:///dev/ttyUSB0?baud=19200&parity=E\", rtu://COM3 or "
    "ascii:///dev/... For a device that bends the rules, add ?pause=MS, ?settle=MS, "
    "?check-id=0, ?check-unit=0, ?check-length=0 or ?rts=1";

// Adds the subcommands of `modbus` to `parent`.
class ModbusCommandLine {
  public:
    ModbusCommandLine(CLI::App& parent, CommandAction& chosen, ModbusOptions& options)
        : parent_(parent), chosen_(chosen), options_(options), arguments_(options.arguments) {}

    void add_all() {
        CLI::App& read =
            command("read", "Read bits or registers",
                    "  rungtime modbus read 127.0.0.1:1502 input 0 3 --as REAL\n"
                    "  rungtime modbus read rtu:///dev/ttyUSB0 holding 40001 --modicon --poll 1s",
                    read_job);
        add_range(read);
        add_text(read, "count", arguments_.count, "COUNT", "How many values (1)");

        CLI::App& write =
            command("write", "Write coils or holding registers",
                    "  rungtime modbus write 127.0.0.1:1502 coils 0 1\n"
                    "  rungtime modbus write 127.0.0.1:1502 holding 0 45 30 -60 --as REAL",
                    write_job);
        add_range(write);
        add_values(write, "VALUE...", "All go in one request")->required();
        write.add_flag("--multiple", arguments_.multiple,
                       "Use function 15 or 16 even for one value");

        command("identify", "Ask a device what it is", "  rungtime modbus identify 127.0.0.1:1502",
                identify_job);

        CLI::App& call = command("call", "Call any other public function",
                                 "  rungtime modbus call 127.0.0.1:1502 mask 4 0x00F2 0x0025\n\n"
                                 "Functions, by number or by name:\n" +
                                     callable_functions(),
                                 call_job);
        add_text(call, "function", arguments_.function, "FUNCTION", "See below")->required();
        add_values(call, "NUMBER...", "Its arguments");

        CLI::App& raw =
            command("raw", "Send any function code and data, and print the reply's",
                    "  rungtime modbus raw 127.0.0.1:1502 03 00 6B 00 03 --frames", raw_job);
        add_values(raw, "BYTE...", "In hexadecimal, without the unit, header or check")->required();
        raw.add_flag("--enron", arguments_.enron, "Expect 32 bits at the Enron addresses");
        add_convert();
    }

  private:
    // Adds a subcommand that talks to a device, with the options that all of those share.
    CLI::App& command(const char* name, const char* summary, const std::string& examples,
                      Job (*make_job)(const ModbusArguments&)) {
        ModbusOptions& options = options_;
        CLI::App& added =
            add_command(parent_, chosen_, name, summary, examples,
                        [&options, make_job] { return modbus_command(options, make_job); });
        add_text(added, "endpoint", options.endpoint, "ENDPOINT", endpoint_help)->required();
        add_number<std::uint8_t>(added, "--unit", options.unit, 0, UINT8_MAX,
                                 "The unit id (1). On a serial line, 0 is a broadcast");
        add_time(
            added, "--timeout", std::chrono::milliseconds{1},
            [&options](Duration time) { options.timeout = time; },
            "How long to wait for a reply (2s)");
        add_time(
            added, "--poll", std::chrono::microseconds{1},
            [&options](Duration time) { options.poll = time; }, "Do it this often, until Ctrl-C");
        add_number<std::uint64_t>(added, "--times", options.times, 1, UINT64_MAX,
                                  "Stop after this many polls")
            ->needs("--poll");
        added.add_flag("--frames", options.frames, "Show each frame, with its fields explained");
        added.add_flag("--json", options.json, "Print one line of JSON for each answer");
        added.add_flag("--stats", options.stats, "Print the round-trip times at the end");
        add_pcap(added, options.pcap);
        return added;
    }

    CLI::Option* add_values(CLI::App& to, const char* what, const char* help) {
        return to.add_option("values", arguments_.values, help)->option_text(what);
    }

    void add_format(CLI::App& to) {
        add_text(to, "--as", arguments_.type, "TYPE",
                 "INT, UINT, DINT, UDINT, LINT, ULINT, REAL, LREAL, STRING or hex");
        add_text(to, "--order", arguments_.order, "ORDER",
                 "ABCD, CDAB, BADC or DCBA on the wire, A being the most significant byte");
    }

    // Adds the arguments that say which bits or registers are meant, and how to convert them.
    void add_range(CLI::App& to) {
        add_text(to, "table", arguments_.table, "TABLE", "coils, discrete, input or holding")
            ->required();
        add_text(to, "address", arguments_.address, "ADDRESS", "Counted from 0")->required();
        add_format(to);
        to.add_flag("--modicon", arguments_.modicon, "ADDRESS is in the 40001 notation");
        to.add_flag("--enron", arguments_.enron,
                    "Holding 5001 to 5999 are 32-bit integers, and 7001 to 7999 floats");
    }

    void add_convert() {
        ModbusOptions& options = options_;
        CLI::App& convert =
            add_command(parent_, chosen_, "convert", "Turn values into registers, or back",
                        "  rungtime modbus convert 24.2 --as REAL\n"
                        "  rungtime modbus convert --registers 077A 429B --as REAL --order CDAB",
                        [&options] { return convert_command(options); });
        add_values(convert, "VALUE...", "REALs, unless --as says otherwise")->required();
        add_format(convert);
        convert.add_flag("--registers", arguments_.registers, "The arguments are registers");
        convert.add_flag("--json", options.json, "Print JSON");
    }

    CLI::App& parent_;
    CommandAction& chosen_;
    ModbusOptions& options_;
    ModbusArguments& arguments_;
};

} // namespace

void add_server_settings(CLI::App& to, io::ServerSettings& settings, const char* server) {
    add_number<std::uint8_t>(to, "--unit", settings.unit, 1, UINT8_MAX,
                             "Answer only this unit id, instead of any")
        ->needs(server);
    to.add_flag("--read-only", settings.read_only, "Have that server refuse every write")
        ->needs(server);
    to.add_flag("--fill-gaps", settings.fill_gaps, "Have addresses that are not mapped read as 0")
        ->needs(server);
    add_number<std::size_t>(to, "--max-connections", settings.most_connections, 1, 100'000,
                            "Beyond this many clients, the longest idle is closed (4096)")
        ->needs(server);
    add_time(
        to, "--idle-timeout", {}, [&settings](Duration time) { settings.idle_limit = time; },
        "Close a connection with no request for this long (5min); 0 is never")
        ->needs(server);
}

void add_device_command(CLI::App& to, CommandAction& chosen, DeviceCommandOptions& options) {
    CLI::App& device = add_command(to, chosen, "device", "Serve a simulated machine over Modbus",
                                   "  rungtime device robot --listen 1502\n"
                                   "  rungtime device robot,order=CDAB --listen udp://1502\n"
                                   "  rungtime device bank --listen rtu:///dev/ttyUSB0 --unit 7",
                                   [&options] { return device_command(options); });
    add_text(device, "kind", options.spec, "KIND[,KEY=VALUE]...",
             "robot, panel, conveyor, tank or bank")
        ->required();
    add_list(device, "--listen", options.listens, "ENDPOINT",
             "Where. A bare PORT is on 127.0.0.1, and port 0 is any free one")
        ->required();
    add_server_settings(device, options.server, "--listen");
    add_pcap(device, options.pcap);
    device.add_flag("--stats", options.stats, "Print what was served at the end");
}

void add_modbus_commands(CLI::App& to, CommandAction& chosen, ModbusOptions& options) {
    CLI::App& modbus = *to.add_subcommand("modbus", "Talk to any Modbus device");
    modbus.require_subcommand(0, 1); // With none, the help is shown.
    modbus.footer("Exit status: 0 success; 1 the device refused or did not answer; 2 wrong usage.");
    ModbusCommandLine(modbus, chosen, options).add_all();
}

} // namespace rungtime::tools::options
