// Edits the project's scripts. Its devices are lines at the top of those.
#include "ladder/source/text.hpp"
#include "tools/workbench/api/edits/edits.hpp"
#include "tools/workbench/api/edits/script_files.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace rungtime::tools::api {
namespace {

// A script that does not name the project would be gone when that is next opened.
void require_project_line(const Source& source, const std::string& text) {
    const std::vector<Script> scripts = scripts_for(source);
    const bool is_renamed = !scripts.empty() && !names_project(scripts.front(), source);
    const bool names_it = names_project(parse_script(text, ""), source);
    if (ladder::trim(text).empty() || (is_renamed ? names_it && scripts.size() > 1 : !names_it)) {
        throw std::runtime_error(
            fmt::format("a test file must have the line: {}", project_line(source)));
    }
    if (text.size() > largest_script / 2) {
        throw std::runtime_error(
            fmt::format("the page keeps a test file of at most {} MB", largest_script >> 21U));
    }
}

// Refuses text that would not stay one word of one line.
std::string checked_device(const std::string& device) {
    if (device.empty() || ladder::printable(device) != device ||
        device.find_first_of(" #'\"") != std::string::npos) {
        throw std::runtime_error("a device is [ADDRESS=]KIND[,KEY=VALUE]..., with no blanks");
    }
    return device;
}

// Throws io::SetupError unless the devices can run together.
void check_devices(Editing& editing, const std::vector<std::string>& devices) {
    const Session trial(editing.draft().compiled().executable, {.devices = devices});
}

// Whether each test of the script can have one more device. It may have its own at that address.
bool can_take_device(Editing& editing, const Script& script, const std::string& device) {
    return std::ranges::all_of(script.tests, [&](const Test& test) {
        std::vector<std::string> devices = devices_in(test.lines);
        if (devices.size() == devices_in(script.header).size()) {
            return true;
        }
        devices.push_back(device);
        try {
            check_devices(editing, devices);
        } catch (const io::SetupError&) {
            return false;
        }
        return true;
    });
}

// The index of the line before which a new device goes: after the other devices, or else after the
// `project` line, but before any line that takes time.
std::size_t place_for_device(const Script& script) {
    std::size_t place = 0;
    for (const Line& line : script.header) {
        if (line.kind == Line::Kind::device || (line.kind == Line::Kind::project && place == 0)) {
            place = line.number;
        }
    }
    return place;
}

// The name for a script that is made to hold the devices.
std::string free_script_name(Editing& editing) {
    const std::string stem = std::filesystem::path(editing.source().setup.project).stem().string();
    for (const std::string& name : {stem + ".plctest", std::string("devices.plctest")}) {
        try {
            check_new_script_name(editing.source(), editing.draft().saved_scripts(), name);
            return name;
        } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
        }
    }
    throw std::runtime_error("the device needs a test file to go in; add one first");
}

// Gives the lines of each script that has the page's machine to `change`, with the script as
// parsed. A script with other devices describes a machine of its own, and stays as it is.
void change_machine_scripts(Editing& editing, const auto& change) {
    const std::vector<std::string> machine =
        devices_in(machine_lines(scripts_for(editing.source())));
    for (auto& [name, bytes] : editing.scripts()) {
        const Script script = parse_script(bytes, name);
        std::vector<std::string> lines = script_lines(bytes);
        if (devices_in(script.header) == machine && change(script, lines)) {
            bytes = script_bytes(lines, bytes);
        }
    }
}

void add_device(Editing& editing, const std::string& device) {
    std::vector<std::string> machine = devices_in(machine_lines(scripts_for(editing.source())));
    std::vector<std::string> running = editing.draft().devices();
    for (const std::string& each :
         devices_in(machine_lines(scripts_for(editing.draft().source())))) {
        std::erase(running, each);
    }
    machine.push_back(device);
    running.insert(running.end(), machine.begin(), machine.end());
    check_devices(editing, running);
    bool is_added = false;
    change_machine_scripts(editing, [&](const Script& script, std::vector<std::string>& lines) {
        const bool can = can_take_device(editing, script, device);
        if (can) {
            const auto place = static_cast<std::ptrdiff_t>(place_for_device(script));
            lines.insert(lines.begin() + place, "device " + device);
        }
        is_added = is_added || can;
        return can;
    });
    if (!is_added && machine.size() == 1) {
        const std::string text =
            fmt::format("{}\ndevice {}\n", project_line(editing.source()), device);
        const std::string name = free_script_name(editing);
        editing.scripts()[name] = text;
    }
    if (devices_in(machine_lines(scripts_for(editing.source()))) != machine) {
        throw std::runtime_error("a test has a device of its own at that address; choose another");
    }
}

// Replaces the device's line with that of `other`, or removes it if that is empty.
void replace_device(Editing& editing, const std::string& device, const std::string& other) {
    std::vector<std::string> machine = devices_in(machine_lines(scripts_for(editing.source())));
    const auto found = std::ranges::find(machine, device);
    if (found == machine.end()) {
        throw std::runtime_error(fmt::format(
            "no test file has the device {}; one from the command line stays for this run",
            device));
    }
    if (other.empty()) {
        machine.erase(found);
    } else {
        *found = other;
        check_devices(editing, machine);
    }
    change_machine_scripts(editing, [&](const Script& script, std::vector<std::string>& lines) {
        const auto line = std::ranges::find_if(script.header, [&](const Line& each) {
            return each.kind == Line::Kind::device && each.of(each.subject) == device;
        });
        const auto text = lines.begin() + static_cast<std::ptrdiff_t>(line->number - 1);
        if (other.empty()) {
            lines.erase(text);
        } else {
            text->replace(text->rfind(device, text->find(" #")), device.size(), other);
        }
        return true;
    });
}

} // namespace

bool edit_script(Editing& editing, std::string_view verb, const Json& request) {
    if (verb != "add" && verb != "change" && verb != "delete") {
        return false;
    }
    Files& scripts = editing.scripts();
    const std::string present = verb == "add" ? "" : request.at("script").get<std::string>();
    if (verb != "add" && !scripts.contains(present)) {
        throw std::runtime_error(fmt::format("there is no test file {}", present));
    }
    std::string bytes = bytes_in(scripts, present);
    const std::string text = ladder::decode_text(bytes);
    if (request.value("replaces", text) != text) {
        throw std::runtime_error(
            fmt::format("{} has changed meanwhile, in another tab or on disk", present));
    }
    if (verb != "delete") {
        const std::string name = request.value("name", present);
        if (name != present || verb == "add") {
            check_new_script_name(editing.source(), editing.draft().saved_scripts(), name);
        }
        if (const std::string wanted = request.value("text", text);
            wanted != text || verb == "add") {
            require_project_line(editing.source(), wanted);
            bytes = script_bytes(script_lines(wanted), bytes);
        }
        scripts.erase(present);
        scripts[name] = bytes;
    } else {
        scripts.erase(present);
    }
    return true;
}

bool edit_device(Editing& editing, std::string_view verb, const Json& request) {
    if (verb == "add") {
        add_device(editing, checked_device(request.at("device")));
    } else if (verb == "change") {
        replace_device(editing, request.at("device"), checked_device(request.at("to")));
    } else if (verb == "delete") {
        replace_device(editing, request.at("device"), "");
    } else {
        return false;
    }
    return true;
}

} // namespace rungtime::tools::api
