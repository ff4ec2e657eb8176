"""The Windows program gives the same bytes as the Linux one, which RUNGTIME_LINUX names.

Run with the argument `survey`, this prints how often each maths function differs between the two.
"""
import csv
import os
import shutil
import struct
import subprocess
import sys
import unittest

from harness import CELL, PATIENCE, ROOT, RUNGTIME, Case, project

LINUX = os.environ.get("RUNGTIME_LINUX") or sys.exit("skipped: run `tools/dev build` first")

# Each function with its operands. U and V are spread evenly from -1 to 1.
FUNCTIONS = {
    "SIN": "SIN(Angle,", "COS": "COS(Angle,", "TAN": "TAN(Angle,", "ASN": "ASN(U,", "ACS": "ACS(U,",
    "ATN": "ATN(Angle,", "ATAN2": "ATAN2(U,V,", "LN": "LN(Size,", "LOG": "LOG(Size,",
    "XPY": "XPY(Size,Power,", "XPY_whole": "XPY(Size,Whole,", "SQR": "SQR(Size,"}


def maths_project(kind, widest_angle):
    """Computes each function in a REAL or an LREAL, from new pseudo-random operands each scan."""
    def draw(tag):  # Park and Miller's generator. Its steps are exact on any system.
        return f"CPT(Seed,(Seed * 48271 + 1) MOD 2147483647)DIV(Seed,Half,Wide)SUB(Wide,1,{tag});"

    numbers = ("U", "V", "Angle", "Size", "Power", *(f"Of_{name}" for name in FUNCTIONS))
    return project(
        "Seed:LINT Half:LREAL Wide:LREAL Whole:DINT "
        + " ".join(f"{name}:{kind}" for name in numbers),
        "MOV(1073741824,Half);", draw("U"), draw("V"),
        f"MUL(U,{widest_angle},Angle)CPT(Size,U * U * 1000 + 0.001)MUL(V,9,Power)MOV(Power,Whole);",
        *(f"{start}Of_{name});" for name, start in FUNCTIONS.items()))


class SameBytes(Case):
    def outputs(self, *arguments, files=()):
        """For Linux and then for Windows: the status, both streams, and each of the files."""
        for program in (LINUX, RUNGTIME):
            result = subprocess.run([program, *arguments], cwd=self.folder, capture_output=True,
                                    timeout=PATIENCE)
            self.assertIn(result.returncode, (0, 1), result.stderr)
            yield [result.returncode, result.stdout, result.stderr,
                   *((self.folder / name).read_bytes() for name in files)]
            for name in files:
                (self.folder / name).unlink()

    def assert_same(self, *arguments, files=()):
        linux, windows = self.outputs(*arguments, files=files)
        self.assertGreater(len(linux[1]), 100)
        for name, first, second in zip(("status", "output", "errors", *files), linux, windows):
            self.assertTrue(first == second, f"{arguments}: {name} differs")

    def differences(self, kind, widest_angle, inputs):
        """For each function, by how many units of the last place each unequal result differs."""
        self.write("p.L5X", maths_project(kind, widest_angle))
        linux, windows = (list(csv.DictReader(each[1].decode().splitlines())) for each in
                          self.outputs("trace", "p.L5X", f"--for={inputs}ms", "--tag=Seed",
                                       *(f"--tag=Of_{name}" for name in FUNCTIONS)))
        self.assertEqual((len(linux), len(windows)), (inputs, inputs))
        real, whole = "fi" if kind == "REAL" else "dq"

        def bits(text):
            return struct.unpack(whole, struct.pack(real, float(text)))[0]

        return {name: [abs(bits(a[f"Of_{name}"]) - bits(b[f"Of_{name}"]))
                       for a, b in zip(linux, windows) if a[f"Of_{name}"] != b[f"Of_{name}"]]
                for name in FUNCTIONS}

    def test_the_cells_trace_frames_pictures_capture_and_state(self):
        shutil.copy(CELL, self.folder)
        cell = ("cell.L5X", "--device=robot", "--for=30s")
        self.assert_same("trace", *cell, "--vcd=t.vcd", "--svg=t.svg", "--pcap=t.pcap",
                         files=("t.vcd", "t.svg", "t.pcap"))
        self.assert_same("trace", *cell, "--frames")
        self.assert_same("run", *cell, "--virtual", "--stats", "--state=s", files=("s",))
        self.assert_same("show", "cell.L5X")
        self.assert_same("show", "cell.L5X", "--bytecode")

    def test_the_other_machines_traces(self):
        for name in ("hand-over", "sorter", "tank"):
            shutil.copytree(ROOT / "programs" / name, self.folder, dirs_exist_ok=True)
            self.assert_same("trace", f"{name}.L5X", f"--script={name}.plctest")

    def test_diagnostics_as_json_marks_as_csv_and_coverage(self):
        self.write("p.L5X", project("A:BOOL", "OTE(A);", "OTE(B);", "MSO(X,Y);"))
        self.assert_same("check", "--json", "motor.L5X", "p.L5X")
        shutil.copytree(ROOT / "programs/motor", self.folder / "class/ann")
        self.assert_same("test", "motor.plctest", "--project", "class", "p.L5X")
        self.assert_same("test", "class", "--coverage", "--lcov=lcov", files=("lcov",))

    def test_maths_functions_agree_for_reals_and_to_the_last_place_for_lreals(self):
        for widest_angle in (7, 100000):
            self.assertEqual(self.differences("REAL", widest_angle, 10000),
                             {name: [] for name in FUNCTIONS})
            for name, units in self.differences("LREAL", widest_angle, 10000).items():
                self.assertLessEqual(max(units, default=0), 2, name)

    def test_maths_functions_agree_at_the_edges(self):
        edges = ("0.0", "-0.0", "1.0", "-1.0", "-8.0", "0.5", "3.0e38", "1.0e-45", "1.0/Zero",
                 "-1.0/Zero", "Zero/Zero")
        rungs = [f"CPT(Angle,{a})CPT(Power,{b})MOV(Angle,U)MOV(Angle,Size)MOV(Power,V);"
                 for a in edges for b in edges]
        self.write("p.L5X", project(
            "N:DINT Whole:DINT " + " ".join(f"{name}:REAL" for name in (
                "Zero", "U", "V", "Angle", "Size", "Power", *(f"Of_{f}" for f in FUNCTIONS))),
            *(f"EQU(N,{number}){rung}" for number, rung in enumerate(rungs)), "ADD(N,1,N);",
            *(f"{start}Of_{name});" for name, start in FUNCTIONS.items())))
        self.assert_same("trace", "p.L5X", f"--for={len(rungs)}ms")


def survey():
    case = SameBytes()
    case.setUp()
    for kind in ("REAL", "LREAL"):
        for widest_angle in (7, 100000):
            print(f"{kind}, 500000 inputs, angles up to {widest_angle}: differing, and most units")
            for name, units in case.differences(kind, widest_angle, 500000).items():
                print(f"  {name:10}{len(units):8}{max(units, default=0):8}")
    case.doCleanups()


survey() if sys.argv[1:] == ["survey"] else unittest.main()
