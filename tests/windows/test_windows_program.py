"""The file rungtime.exe, its machine code, and its ways with ports, signals and open files."""
import os
import re
import subprocess
import unittest

from harness import PATIENCE, RUNGTIME, project
from links import LinkCase
from wine import EXE, WineCase, controlled

# Each of these is part of every Windows 10 and 11.
SYSTEM_LIBRARIES = {"advapi32.dll", "kernel32.dll", "msvcrt.dll", "mswsock.dll", "ole32.dll",
                    "shell32.dll", "shlwapi.dll", "winmm.dll", "ws2_32.dll"}
COUNTING = project("A:DINT", "ADD(A,1,A);")


class File(WineCase):
    def objdump(self, option):
        return subprocess.run(["x86_64-w64-mingw32-objdump", option, EXE], capture_output=True,
                              text=True, check=True).stdout

    def test_it_needs_only_windowss_own_libraries_and_has_no_symbols(self):
        needed = {name.lower() for name in re.findall(r"DLL Name: (\S+)", self.objdump("-p"))}
        self.assertIn("kernel32.dll", needed)
        self.assertEqual(needed - SYSTEM_LIBRARIES, set())
        self.assertIn("no symbols", self.objdump("-t"))

    def test_it_holds_its_icon_version_and_manifest(self):
        def resource(*options):
            return subprocess.run(["wrestool", *options, EXE], capture_output=True,
                                  check=True).stdout

        version = self.rungtime("--version").stdout.split()[1]
        self.assertIn(b"group_icon", resource("--list"))
        self.assertIn(version.encode("utf-16-le"), resource("-x", "--raw", "--type=16"))
        self.assertIn(b">UTF-8</activeCodePage>", resource("-x", "--raw", "--type=24"))


class Engine(WineCase):
    def test_scans_run_as_machine_code_unless_interpreted(self):
        self.write("p.L5X", project("A:DINT", *["ADD(A,1,A);"] * 2000))
        for options, expected in ((["--for=200s"], "found\n"),
                                  (["--for=20s", "--interpret"], "not found\n")):
            control = self.start(*controlled("find", "run", "p.L5X", "--virtual", *options))
            self.assertEqual(control.stdout.read().replace("\r", ""), expected)
            self.assertEqual(control.wait(PATIENCE), 0)

    def test_every_thread_computes_with_64_bits(self):
        # With 53 bits, the root of n * n - 1 seems to be n exactly.
        n = 3_000_000_000
        test = (f'test "%d"\ntag Square LINT = {n * n - 1}\ntag Root LINT\n'
                f"rung SQR(Square,Root);\nrun 20s\nexpect Root = {n - 1}\n")
        self.write("t.plctest", "".join(test % number for number in range(16)))
        self.assertIn("16 passed", self.rungtime("test", "t.plctest", "--jobs=4").stdout)

    def test_the_deepest_nesting_fits_in_the_stack_of_every_thread(self):
        test = ('test "%d"\ntag A DINT\n'
                f'rung {"[" * 62}CPT(A,{"(" * 250}1{"+1" * 400}{")" * 250}){",]" * 62};\n'
                "scan\nexpect A = 401\n")
        self.write("t.plctest", test % 1 + test % 2)
        self.assertIn("2 passed", self.rungtime("test", "t.plctest", "--jobs=2").stdout)

    def test_realtime_is_granted_without_an_administrator(self):
        said = self.rungtime("run", "motor.L5X", "--realtime", "--for=50ms").stderr
        self.assertNotIn("priority", said)


class Stopping(WineCase):
    def test_ctrl_break_and_closing_the_window_save_the_state(self):
        self.write("p.L5X", COUNTING)
        for action in ("break", "close"):
            with self.subTest(action):
                control = self.start(
                    *controlled(action, "run", "p.L5X", "--state", action, "--save-every=1h",
                                "--watch", "A > 20", "--print=A"), stdin=subprocess.PIPE)
                self.wait_for(control, "A > 20 = 1")
                self.nudge(control)
                last = int(control.stdout.read().split()[-1])
                again = self.rungtime("run", "p.L5X", "--state", action, "--virtual", "--for=1ms",
                                      "--print=A")
                self.assertEqual(again.stdout, f"A = {last + 1}\n")

    def test_a_virtual_run_ends_when_its_reader_does(self):
        self.write("p.L5X", COUNTING)
        trace = subprocess.Popen([RUNGTIME, "trace", "p.L5X", "--tag=A", "--for=10000h"],
                                 cwd=self.folder, stdout=subprocess.PIPE)
        self.addCleanup(trace.kill)
        self.assertEqual(trace.stdout.readline(), b"time_ms,scan,A\n")
        trace.stdout.close()
        self.assertNotEqual(trace.wait(PATIENCE), 0)


class OpenFiles(WineCase):
    def test_a_state_file_that_is_held_open_is_saved_once_it_is_free(self):
        self.write("p.L5X", COUNTING)
        self.rungtime("run", "p.L5X", "--state=s", "--virtual", "--for=1ms")
        run = self.start(RUNGTIME, "run", "p.L5X", "--state=s", "--save-every=100ms",
                         "--watch", "A > 0", stderr=subprocess.STDOUT)
        self.wait_for(run, "A > 0")
        release = self.hold("s")
        self.assertIn("another program", self.wait_for(run, "The last good save stays"))
        release()
        self.wait_for(run, "the state is being saved to 's' again")

    def test_a_project_that_is_held_open_is_reloaded_once_it_is_free(self):
        self.write("p.L5X", project("A:DINT", "MOV(1,A);"))
        run = self.start(RUNGTIME, "run", "p.L5X", "--reload", "--watch=A",
                         stderr=subprocess.STDOUT)
        self.wait_for(run, "A = 1")
        release = self.hold("p.L5X")
        self.write("p.L5X", project("A:DINT", "MOV(22,A);"))
        self.assertIn("cannot read", self.wait_for(run, "the old logic keeps running"))
        release()
        self.wait_for(run, "A = 22")


class Ports(WineCase, LinkCase):
    def test_com_ports_of_one_and_two_digits_reach_pymodbus(self):
        for name, port in (("COM9", "com9"), ("com77", "com77"), (r"\\.\COM200", "com200")):
            with self.subTest(name):
                self.link_device(port, self.peer("pymodbus", "rtu").split("?")[0][len("rtu://"):])
                self.assertEqual(self.values("read input 7 2", f"rtu://{name}?parity=N"),
                                 ["1007", "1008"])

    def test_a_port_that_is_absent_or_no_serial_port_is_told_so(self):
        for name, words in (("COM201", "no such serial port"), ("./motor.L5X", "not a serial")):
            self.assertIn(words, self.modbus("read input 0", f"rtu://{name}", status=1).stderr)

    def test_a_port_cannot_be_listened_on_twice(self):
        taken = f"127.0.0.1:{self.device('tcp')[1]}"
        for option in ("--serve", "--web"):
            said = self.rungtime("run", "motor.L5X", option, taken, "--for=1s", status=2).stderr
            self.assertIn("Address already in use", said)

    def test_localhost_reaches_a_server_on_127_0_0_1(self):
        self.assertEqual(self.values("read holding 0", f"localhost:{self.device('tcp')[1]}"), ["0"])


class Marking(WineCase):
    def test_no_submission_gets_anothers_marks_when_the_folder_changes(self):
        (self.folder / "class").mkdir()
        slow = project("A:DINT", "LBL(Again)JMP(Again);").replace(
            "</Controller>", '<Tasks><Task Name="T" Type="CONTINUOUS" Watchdog="2000000">'
            '<ScheduledPrograms><ScheduledProgram Name="P"/></ScheduledPrograms></Task></Tasks>'
            "</Controller>")
        for name in "bcdefghijk":
            self.write(f"class/{name}.L5X", slow)
        self.write("class/notes.txt", "")
        self.write("t.plctest", 'test "t"\nscan\nexpect A = 0\n')
        marking = self.start(RUNGTIME, "test", "t.plctest", "--project=class", "--jobs=1",
                             "--time-limit=5s", stderr=subprocess.STDOUT)
        self.wait_for(marking, "notes.txt is not marked")  # So the folder has been listed.
        os.rename(self.folder / "class/k.L5X", self.folder / "class/a.L5X")
        self.wait_for(marking, "renamed meanwhile")
        self.assertEqual(marking.wait(PATIENCE), 2)


unittest.main()
