"""Runs that are left running: the state file, reloading, signals, logs and blocked output."""
import json
import os
import random
import resource
import socket
import struct
import subprocess
import unittest
import zlib

from harness import (PATIENCE, ROOT, RUNGTIME, SANITIZED, TERMINATE, WINDOWS, Case, linux_only,
                     project)

# A and B are equal between scans, and never during one.
COUNTING = ("A:DINT B:DINT", "ADD(A,1,A);", *["NOP();"] * 3000, "ADD(B,1,B);")


def saved_values(data):
    """Reads the DINTs of a state file, as the docs describe it."""
    assert zlib.crc32(data[:-4]) == struct.unpack("<I", data[-4:])[0]
    first, listing, both = data[:-4].split(b"\n", 2)
    assert first == b"rungtime state 1"
    memory = both[len(both) // 2:]
    return {name: struct.unpack_from("<i", memory, address // 8)[0]
            for name, _, _, address in json.loads(listing)["tags"]}


class Service(Case):
    def running(self, *arguments, **options):
        """Starts `run` with standard error in its output."""
        return self.start(RUNGTIME, "run", "p.L5X", *arguments, stderr=subprocess.STDOUT, **options)

    def wait_for(self, process, text):
        lines = []
        for line in process.stdout:
            lines.append(line)
            if text in line:
                return "".join(lines)
        self.fail(f"no '{text}' in: {''.join(lines[-20:])}")

    def virtual(self, length, *arguments, status=0):
        return self.rungtime("run", "p.L5X", "--virtual", "--for", length, "--state", "s",
                             *arguments, status=status)

    def serving(self, *arguments, **options):
        process = self.running("--serve", "0", *arguments, **options)
        port = int(self.wait_for(process, "serving Modbus").rsplit(":", 1)[1])
        connection = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.addCleanup(connection.close)
        return process, connection

    def ask(self, connection, pdu):
        connection.sendall(struct.pack(">HHHB", 1, 0, len(pdu) + 1, 1) + pdu)
        length = struct.unpack(">4xHx", connection.recv(7, socket.MSG_WAITALL))[0]
        return connection.recv(length - 1, socket.MSG_WAITALL)

    def dints(self, connection, count):
        reply = self.ask(connection, struct.pack(">BHH", 3, 0, 2 * count))
        return struct.unpack(f">2x{count}i", reply)


class State(Service):
    def test_values_outlast_a_run_and_an_edit_and_set_comes_after(self):
        self.write("p.L5X", project(*COUNTING))
        self.virtual("10ms")
        self.assertEqual(self.virtual("5ms", "--print", "A").stdout, "A = 15\n")
        self.write("p.L5X", project("New:DINT b:REAL a:DINT", "ADD(A,1,A);"))
        result = self.virtual("1ms", "--set", "New=4", "--print", "A + New", "--print", "B")
        self.assertEqual(result.stdout, "A + New = 20\nB = 0\n")
        self.assertIn("b has changed from DINT to REAL", result.stderr)
        self.assertEqual(sorted(p.name for p in self.folder.glob("s*")), ["s"])

    def test_prescan_follows_as_at_power_up(self):
        self.write("p.L5X", project("Seal:BOOL Latch:BOOL On:TIMER Total:TIMER",
                                    "XIC(Seal)OTE(Seal)OTL(Latch);",
                                    "TON(On,9000,0)RTO(Total,9000,0);"))
        self.virtual("101ms", "--set", "Latch=1")
        shown = self.virtual("11ms", *("--print=" + t for t in ("Latch", "On.ACC", "Total.ACC")))
        self.assertEqual(shown.stdout, "Latch = 1\nOn.ACC = 10\nTotal.ACC = 110\n")

    def test_a_file_of_format_1_opens(self):
        self.write("p.L5X", project("Count:DINT Name:STRING Delay:TIMER"))
        self.write("s", (ROOT / "tests/tools/format-1.state").read_bytes())
        shown = self.virtual("1ms", "--print", "Count", "--print", "Name", "--print", "Delay.PRE")
        self.assertEqual(shown.stdout, "Count = -123456\nName = 'kept'\nDelay.PRE = 750\n")

    def test_a_damaged_or_newer_file_is_refused_and_left_alone(self):
        self.write("p.L5X", project(*COUNTING))
        self.virtual("1ms")
        good = (self.folder / "s").read_bytes()

        def sealed(data):
            return data + struct.pack("<I", zlib.crc32(data))

        flipped = [good[:n] + bytes([good[n] ^ 1]) + good[n + 1:] for n in (40, 3000, -9)]
        cases = [(data, "damaged") for data in (b"", good[:10], good[:-1], good + b"\n", *flipped)]
        cases += [(sealed(good[:-4].replace(b"state 1", b"state 2")), "newer"),
                  (sealed(good[:-4].replace(b'"bits":32', b'"bits":99999999')), "damaged"),
                  (self.read("p.L5X").encode(), "not a state file")]
        for data, cause in cases:
            self.write("s", data)
            self.assertIn(cause, self.virtual("1ms", status=2).stderr)
            self.assertEqual((self.folder / "s").read_bytes(), data)

    def test_two_runs_cannot_share_a_file_and_sigterm_saves(self):
        self.write("p.L5X", project(*COUNTING))
        first = self.running("--state", "s", "--save-every=1h", "--watch", "A > 20", "--print=A")
        self.wait_for(first, "A > 20 = 1")
        os.symlink("s", self.folder / "link")
        self.assertIn("in use by another run", self.virtual("1ms", status=2).stderr)
        if not WINDOWS:  # Wine shows a link as a file of its own.
            self.rungtime("run", "p.L5X", "--state", "link", status=2)
        first.send_signal(TERMINATE)
        last = int(self.wait_for(first, "A = ").split()[-1])
        self.assertEqual(first.wait(PATIENCE), 0)
        saved = saved_values((self.folder / "s").read_bytes())
        self.assertEqual((saved["A"], saved["B"]), (last, last))

    @linux_only("Wine dies at the limit on a file's size")
    def test_a_full_disk_gives_a_warning_and_the_last_save_stays(self):
        self.write("p.L5X", project(*COUNTING))
        self.virtual("3ms")
        good = (self.folder / "s").read_bytes()
        process = self.running(
            "--state", "s", "--for", "50ms", "--save-every", "1ms",
            env={**os.environ, "LLVM_PROFILE_FILE": os.devnull},  # Coverage would pass the limit.
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        said = process.stdout.read()
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertIn(said.count("warning: cannot save"), (1, 2))
        self.assertEqual((self.folder / "s").read_bytes(), good)

    def test_killed_at_200_random_moments_it_holds_one_moment_between_scans(self):
        self.write("p.L5X", project(*COUNTING))
        self.virtual("1ms")
        chance = random.Random(1)
        seen = [0]
        for _ in range(200):
            with subprocess.Popen([RUNGTIME, "run", "p.L5X", "--state", "s", "--save-every", "1ms",
                                   "--scan-time", "50us", "--watch", "A"], cwd=self.folder,
                                  stdout=subprocess.PIPE, encoding="utf-8") as process:
                lines = [process.stdout.readline() for _ in range(chance.randint(1, 150))]
                process.kill()
            self.assertEqual(int(lines[0].split()[-1]), max(seen[-1], 1) + 1)
            saved = saved_values((self.folder / "s").read_bytes())
            self.assertEqual(saved["A"], saved["B"])
            seen.append(saved["A"])
        self.assertEqual(seen, sorted(seen))
        self.assertGreater(len(set(seen)), 10)


class Reload(Service):
    @staticmethod
    def version(number):
        """Its tags lie elsewhere in each version. Taken counts each Give that a client sets."""
        padding = " ".join(f"Pad{n}:LINT" for n in range(number % 5))
        return project(padding + " Version:DINT Taken:DINT Starts:DINT Give:BOOL",
                       f"MOV({number},Version);", "XIC(Give)OTU(Give)ADD(Taken,1,Taken);",
                       "XIC(S:FS)ADD(Starts,1,Starts);")

    def reloading(self):
        self.write("p.L5X", self.version(0))
        return self.serving("--reload", "--map=holding:0=Version", "--map=holding:2=Taken",
                            "--map=holding:4=Starts", "--map=coils:0=Give")

    def replace(self, text):
        os.replace(self.folder / self.write("draft", text), self.folder / "p.L5X")

    def test_a_thousand_reloads_under_traffic_lose_no_count_and_no_memory(self):
        process, connection = self.reloading()
        given = 0
        resident = {}
        for number in range(1, 1001):
            self.replace(self.version(number))
            while self.dints(connection, 1) != (number,):
                self.ask(connection, b"\x05\0\0\xff\0")
                given += 1
                while self.ask(connection, b"\x01\0\0\0\1") != b"\x01\x01\x00":
                    pass
            self.wait_for(process, "reloaded")
            with open(f"/proc/{process.pid}/statm") as memory:
                resident[number] = int(memory.read().split()[1]) * resource.getpagesize()
        self.assertEqual(self.dints(connection, 3), (1000, given, 1))
        self.assertGreater(given, 1000)
        self.assert_memory_under((resident[1000] - resident[200]) / 1024, 400)

    def test_a_version_that_does_not_load_leaves_the_old_logic_running(self):
        process, connection = self.reloading()
        for text, cause in ((self.version(1).replace("(Give)", "(Gvie)"), "no tag named 'Gvie'"),
                            (self.version(1).replace("Starts", "Begins"), "cannot map"),
                            (self.version(1)[:200], "error"), (None, "cannot read")):
            self.replace(text) if text else os.remove(self.folder / "p.L5X")
            self.assertIn(cause, self.wait_for(process, "the old logic keeps running"))
            self.assertEqual(self.dints(connection, 1), (0,))
        with open(self.folder / "p.L5X", "w") as file:  # In place, and in two writes.
            file.write(self.version(2)[:200])
            file.flush()
            self.dints(connection, 1)
            file.write(self.version(2)[200:])
        self.wait_for(process, "reloaded")
        while self.dints(connection, 1) != (2,):
            pass
        self.assertEqual(self.dints(connection, 3), (2, 0, 1))


class Logging(Service):
    def test_a_repeating_fault_is_told_once_for_each_place_and_then_counted(self):
        self.write("p.L5X", project("A:DINT Zero:DINT", "DIV(A,Zero,A);", "MOD(A,Zero,A);"))
        said = self.rungtime("run", "p.L5X", "--virtual", "--for", "10min", "--scan-time", "10ms")
        lines = said.stderr.splitlines()
        self.assertRegex(lines[0], r"minor fault 4/4, .*\(task .*, P/Main, rung 0\), at 0 ms")
        self.assertIn("rung 1), at 0 ms", lines[1])
        self.assertIn("rung 0), 6000 more times by 60000 ms", lines[2])
        self.assertEqual(len(lines), 2 * 5)  # At first, after 1, 3 and 7 minutes, and at the end.

    def test_a_fault_beyond_the_sixth_place_is_not_blamed_on_the_sixth(self):
        self.write("p.L5X", project("A:DINT Zero:DINT", *["XIC(S:FS)DIV(A,Zero,A);"] * 9,
                                    "DIV(A,Zero,A);"))
        said = self.rungtime("run", "p.L5X", "--virtual", "--for", "1s").stderr
        self.assertRegex(said.splitlines()[-1], r"at several places, last in .* rung 9\)")

    def test_in_real_time_a_fault_has_the_date(self):
        self.write("p.L5X", project("T:TIMER", "MOV(-1,T.PRE)TON(T,?,?);"))
        self.assertRegex(self.rungtime("run", "p.L5X", status=3).stderr,
                         r"major fault 4/34.*rung 0\), at .* ms \(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\)")

    def test_output_that_nobody_reads_holds_up_neither_the_scan_nor_the_end(self):
        self.write("p.L5X", project(*COUNTING))
        watches = ["--watch", "A" + " + 0" * 200] * 4
        process, connection = self.serving("--map=holding:0=A", "--scan-time", "50us", *watches)
        while self.dints(connection, 1)[0] < 1000:  # Three megabytes of lines.
            pass
        process.send_signal(TERMINATE)
        self.assertEqual(process.wait(PATIENCE), 0)

    @linux_only("it takes away Linux's privileges")
    def test_realtime_says_what_was_refused(self):
        def without_privileges():
            resource.setrlimit(resource.RLIMIT_RTPRIO, (0, 0))
            resource.setrlimit(resource.RLIMIT_MEMLOCK, (0, 0))

        self.write("p.L5X", project(*COUNTING))
        drop = ["setpriv", "--bounding-set=-sys_nice,-ipc_lock"] if os.geteuid() == 0 else []
        result = subprocess.run([*drop, RUNGTIME, "run", "p.L5X", "--realtime", "--for", "5ms"],
                                cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE,
                                preexec_fn=without_privileges)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("real-time priority was refused", result.stderr)
        if not SANITIZED:  # A sanitizer puts its own mlockall in, which does nothing.
            self.assertIn("locking memory was refused", result.stderr)


class FiftyDays(Service):
    def test_timers_and_schedules_pass_the_32_bit_millisecond_and_memory_stays_flat(self):
        tasks = ('</Programs><Tasks><Task Name="T" Type="PERIODIC" Rate="30000"><ScheduledPrograms>'
                 '<ScheduledProgram Name="P"/></ScheduledPrograms></Task></Tasks>')
        self.write("p.L5X", project(
            "Runs:DINT Hour:TIMER Hours:DINT Longest:TIMER Date:LINT", "ADD(Runs,1,Runs);",
            "RTO(Hour,2000000000,0)GEQ(Hour.ACC,3600000)SUB(Hour.ACC,3600000,Hour.ACC)"
            "ADD(Hours,1,Hours);", "TON(Longest,2147483647,0);",
            "GSV(WallClockTime,,CurrentValue,Date);").replace("</Programs>", tasks))
        days = 50
        expected = {"Runs": days * 86400 // 30 + 1, "Hours": days * 24, "Hour.ACC": 0,
                    "Longest.ACC": 2**31 - 1, "Longest.DN": 1,
                    "Date": (1735689600 + days * 86400) * 10**6}
        run = ("run", "p.L5X", "--virtual", "--for")
        shown = self.rungtime(*run, f"{days * 86400 + 1}s", *("--print=" + t for t in expected))
        self.assertEqual(shown.stdout.splitlines(), [f"{t} = {v}" for t, v in expected.items()])
        growth = self.peak_kilobytes(*run, "1200h") - self.peak_kilobytes(*run, "1h")
        self.assert_memory_under(growth, 500)


unittest.main()
