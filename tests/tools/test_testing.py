"""rungtime test and rungtime trace."""
import csv
import io
import re
import shutil
import unittest
from xml.etree import ElementTree

from harness import CELL, ROOT, Case, project
from links import message

PULSE = project("In:BOOL Memory:BOOL Pulse:BOOL N:DINT Text:STRING",
                "ADD(N,1,N)GRT(N,500)ONS(Memory)OTE(Pulse);")


class Tests(Case):
    def script(self, lines, *options, status=0):
        self.write("t.plctest", lines)
        return self.rungtime("test", "t.plctest", *options, status=status)

    def test_a_failure_has_its_line_time_operands_and_writers(self):
        shown = self.script('project motor.L5X\ntest "t"\nset Start = 1\nscan 3\n'
                            "expect Motor AND Start AND Stop\n", status=1).stdout
        self.assertIn("t.plctest:5: expect Motor AND Start AND Stop\n", shown)
        self.assertIn("at 2 ms, scan 3\n", shown)
        self.assertIn("Motor = 1  (last written by MainProgram/Main, rung 0, at 2 ms", shown)
        self.assertIn("Start = 1  (last written by the set on line 3", shown)
        self.assertIn("Stop = 0  (never written)", shown)

    def test_an_instruction_that_writes_a_range_is_named_though_it_changed_nothing(self):
        for rung, last in (("COP(From[0],To[0],4)", 3), ("CPS(From[0],To[1],2)", 2),
                           ("FLL(0,To[0],3)", 2), ("FFL(0,To[1],C,2,0)", 1),
                           ("FFU(To[0],N,C,3,1)", 2), ("LFU(To[0],N,C,3,2)", 1),
                           ("BSL(To[0],C,From[0].0,64)", 1), ("SRT(To[0],0,C,3,0)", 2),
                           ("SQL(To[0],0,C,3,0)", 1), ("GSV(Program,THIS,LastScanTime,To[2])", 2)):
            shown = self.script("tag From DINT[8]\ntag To DINT[8]\ntag C CONTROL\ntag N DINT\n"
                                f'test "t"\nrung XIO(S:FS){rung};\nscan 2\n'
                                f"expect To[{last}] > To[{last + 1}]\n", status=1).stdout
            self.assertIn(f"To[{last}] = 0  (last written by Script/Main, rung 0, at 1 ms, scan 2, "
                          f"with {rung})", shown)
            self.assertIn(f"To[{last + 1}] = 0  (never written)", shown)

    def test_so_is_a_message(self):
        self.write("p.L5X", project(message("Read", 3, 0, 2, 4), "MSG(Read);"))
        shown = self.script('project p.L5X\ndevice peer=bank\ntest "t"\nuntil Read.DN within 1s\n'
                            "expect MBTU_MB_4xx[5] > MBTU_MB_4xx[6]\n", status=1).stdout
        self.assertIn("[5] = 0  (last written by the message Read", shown)
        self.assertIn("[6] = 0  (never written)", shown)

    def test_each_check_can_fail(self):
        for line in ("until At_Speed within 1s", "expect NOT At_Speed for 3s", "expect fault 4/20",
                     "always NOT At_Speed\nrun 3s", "expect minor 4/4", "expect 1.2 = 1 +- 0.1",
                     "expect NOT Run_Up.PRE", "expect Start AND NOT Run_Up.PRE",
                     "device robot\nset robot::fault = 4\nexpect NOT robot::fault AND NOT 0",
                     "expect 1 / Run_Up.ACC", "rung LBL(L)JMP(L);\nscan\nexpect Start",
                     "rung LBL(L)JMP(L);\nscan\nexpect fault 4/20", "rung LBL(L)JMP(L);\nscan"):
            with self.subTest(line):
                self.script(f'project motor.L5X\ntest "t"\nset Start = 1\n{line}\n', status=1)

    def test_a_condition_that_never_holds_shows_the_last_values(self):
        shown = self.script('project motor.L5X\ntest "t"\nset Start = 1\n'
                            "until Run_Up.ACC < 0 within 50ms", status=1).stdout
        self.assertIn("Run_Up.ACC = 49", shown)

    def test_a_force_holds_against_logic_until_it_is_lifted(self):
        self.script('project motor.L5X\ntest "t"\nforce Motor = 1\nset Stop = 1\n'
                    "until At_Speed within 3s\nunforce Motor\nscan\nexpect NOT Motor")

    def test_a_mistake_is_placed_before_anything_runs(self):
        for line, place in (("expect Motr", ":4:8:"), ("sett Start = 1", ":4:1:"),
                            ("run 5", ":4:5:"), ("set Start = 2", ":4:13:"),
                            ("rung XIC(Nope);", ":4:10:"), ("until Motor", ":4:12:"),
                            ("device toaster", ":4:8:"), ("network robot down", ":4:9:")):
            result = self.script(f'project motor.L5X\ntest "a"\nprint 1\n{line}\n', status=2)
            self.assertIn("t.plctest" + place, result.stderr)
            self.assertEqual(result.stdout, "")

    def test_no_tests_is_a_failure(self):
        self.script("# nothing\n", status=1)
        self.rungtime("test", "motor.plctest", "--filter", "absent", status=1)

    def test_scripts_as_people_save_them(self):
        clean = 'tag S STRING = \'a # b\'\ntest "x # y" # why\n  print S\n  expect S.LEN = 16#5\n'
        expected = self.script(clean).stdout
        self.assertIn("x # y\nS = 'a # b'\n", expected)
        curly = clean.replace("'a # b'", "‘a # b’").replace('"x # y"', "“x # y”")
        for saved in (clean.replace("\n", "\r\n"), "\ufeff" + clean, clean.encode("utf-16"),
                      clean.encode("utf-16-be"), clean.replace("  ", "\t"), curly,
                      curly.encode("cp1252"), clean.replace("expect S.LEN", "EXPECT\xa0s.len")):
            self.assertEqual(self.script(saved).stdout, expected)

    def test_output_has_the_same_order_on_any_number_of_threads(self):
        for i in range(9):
            self.write(f"{i}.plctest", f'test "t"\nscan {(9 - i) * 5000}\nprint {i}\n')
        self.assertEqual(self.rungtime("test", ".", "-j", "1").stdout,
                         self.rungtime("test", ".", "-j", "8").stdout)

    def test_junit(self):
        self.write("broken.plctest", "what\n")
        self.write("t.plctest", 'test "a <b> & \x01c"\nexpect 0\ntest "fine"\nprint 1\n')
        self.rungtime("test", "t.plctest", "broken.plctest", "--junit", "r.xml", status=2)
        root = ElementTree.parse(self.folder / "r.xml").getroot()
        self.assertEqual([root.get(name) for name in ("tests", "failures", "errors")],
                         ["3", "1", "1"])
        self.assertEqual(root.find("*/testcase[failure]").get("name"), "a <b> & ?c")

    def test_coverage(self):
        self.write("p.L5X", project("A:BOOL B:BOOL Q:BOOL", "XIC(A)OTE(Q);", "XIO(B)NOP();",
                                    "XIC(B)NOP();", "NOP();"))
        shown = self.script('project p.L5X\ntest "off"\nscan\ntest "on"\nrung NOP();\n'
                            "set A = 1\nscan 2", "--coverage", "--lcov", "c.info").stdout
        self.assertEqual([line.strip() for line in shown.splitlines() if line.startswith("  p.")],
                         ["p.L5X:3: P/Main, rung 1: never false",
                          "p.L5X:3: P/Main, rung 1: XIO(B) never blocked",
                          "p.L5X:4: P/Main, rung 2: never true",
                          "p.L5X:4: P/Main, rung 2: XIC(B) never passed"])
        self.assertIn("DA:2,2\nDA:3,3\nDA:4,0\nDA:5,3\nLF:4\nLH:3\n", self.read("c.info"))

    def test_coverage_counts_add_on_instructions_and_their_text(self):
        shown = self.script(f'project {ROOT}/tests/runtime/add_ons.L5X\ntest "t"\ntag T Tally\n'
                            "tag N DINT\nrung Tally(T,1,N);\nscan", "--coverage").stdout
        self.assertIn("Tally/Logic, rung 1: never false", shown)
        self.assertIn("Sum/Logic, line 4: never ran", shown)
        self.assertNotIn("Tally/Logic, rung 0", shown)

    def test_coverage_counts_a_line_next_to_a_block(self):
        lines = ["N := 1;", "FOR K := 1 TO 2 DO", "N := 2;", "END_FOR;", "IF N = 2 THEN", "N := 3;",
                 "END_IF;", "IF N = 9 THEN", "N := 4;", "END_IF;", "N := 5;"]
        shown = self.script('test "t"\ntag N DINT\ntag K DINT\n' +
                            "".join(f"text {line}\n" for line in lines) + "scan",
                            "--coverage").stdout
        self.assertEqual(shown.count("never ran"), 1, shown)
        self.assertIn("line 8: never ran", shown)

    def test_mutants_survive_a_weak_test_and_not_a_strong_one(self):
        weak = self.script('project motor.L5X\ntest "t"\nset Start = 1\nscan\nexpect Motor',
                           "--mutate", "--max-survivors", "0", status=1).stdout
        self.assertIn("XIO(Stop) removed (MainProgram/Main, rung 0)", weak)
        self.assertIn("TON(Run_Up,2000,0) changed to TON(Run_Up,3000,0)", weak)
        self.assertNotIn("XIC(Start) changed", weak)
        self.assertIn(" 0 survived", self.rungtime("test", "motor.plctest", "--mutate").stdout)

    def survivors(self, lines):
        shown = self.script(lines, "--mutate").stdout
        return re.findall(r"survived: (.*) \(", shown)

    def test_mutants_of_structured_text(self):
        tags = "".join(f"tag {name} BOOL\n" for name in "ABQ") + "tag N DINT\ntag X REAL\n"
        for text, head, changes in (
                ("Q := A AND NOT B;", "Q := A AND NOT B",
                 ["", "Q := A OR NOT B", "Q := NOT B", "Q := A", "Q := A AND B"]),
                ("X := (X + 0.5) * N;", "X := (X + 0.5) * N",
                 ["", "X := (X + 0.5) / N", "X := (X - 0.5) * N", "X := (X + 1.5) * N"]),
                ("Q := 1;", "Q := 1", ["", "Q := 0"]),
                ("IF(N <\ntext 10)THEN END_IF;", "IF(N < 10)THEN",
                 ["IF 1 THEN", "IF 0 THEN", "IF(N <= 10)THEN", "IF(N < 11)THEN"]),
                ("CASE N OF 2..4: ; END_CASE;", "2..4", ["3..4", "2..5"]),
                ("FOR N := 0 TO 3 DO END_FOR;", "FOR N := 0 TO 3 DO",
                 ["FOR N := 1 TO 3 DO", "FOR N := 0 TO 4 DO"]),
                ("WHILE A DO END_WHILE;", "WHILE A DO", ["WHILE 0 DO"]),
                ("COP(N,N,1);", "COP(N,N,1)", [""])):
            with self.subTest(text):
                self.assertEqual(self.survivors(f'{tags}text {text}\ntest "t"\nscan\n'),
                                 [f"{head} changed to {new}" if new else f"{head} removed"
                                  for new in changes])

    def test_only_the_term_that_no_test_tries_survives(self):
        script = ("tag A BOOL = 1\ntag B BOOL = 1\ntag Q BOOL\ntext Q := A // why\ntext AND B;\n"
                  'test "on"\nscan\nexpect Q\ntest "off"\nset A = 0\nscan\nexpect NOT Q\n')
        self.assertEqual(self.survivors(script), ["Q := A // why AND B changed to Q := A"])

    def test_a_mutant_that_never_ends_is_noticed(self):
        self.assertEqual(self.survivors("tag N DINT\ntext WHILE N < 3 DO N := N + 1; END_WHILE;\n"
                                        'test "t"\nscan\nexpect N = 3\n'), [])


class Units(Case):
    """What tests/runtime/units.plctest cannot show: refusals, reports and other commands."""

    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "tests/runtime/units.L5X", self.folder)

    def script(self, lines, *options, status=0):
        self.write("t.plctest", f'project units.L5X\ntest "t"\n{lines}\n')
        return self.rungtime("test", "t.plctest", *options, status=status)

    def test_a_wrong_name_is_placed_and_explained(self):
        for lines, place, hint in (
                ("only Mixr", ":3:6:", "did you mean 'Mixer'?"),
                ("only Square", ":3:6:", "write Mixer/Square"),
                ("only Mixer/Sqare", ":3:12:", "did you mean 'Square'?"),
                ("only Twice", ":3:6:", "declare an instance"),
                ("only", ":3:5:", "PROGRAM/ROUTINE"),
                ("stub Secrt", ":3:6:", "did you mean 'Secret'?"),
                ("stub Main", ":3:6:", "write Mixer/Main or Filler/Main or"),
                ("stub Twice/Main", ":3:12:", "write Logic, Prescan or EnableInFalse"),
                ("only Mixer\nroutine Square", ":4:9:", "stub Square"),
                ("only Mixer\ntag Count DINT", ":4:5:", "already has a tag"),
                ("only Mixer\nstub Weigh\nrung XIC(Nope);", ":5:10:", "no tag named 'Nope'"),
                ("scan\nonly Mixer", ":4:1:", "before the first scan")):
            with self.subTest(lines):
                shown = self.script(lines, status=2).stderr
                self.assertIn("t.plctest" + place, shown)
                self.assertIn(hint, shown)
                self.assertNotIn("units.L5X", shown)

    def test_it_refuses_what_is_within_reach_and_names_nothing_else(self):
        shown = self.script("only Filler\nstub Secret", status=2).stderr
        self.assertIn("Filler/Diagram is a function block diagram", shown)
        self.assertNotIn("Nope", shown)
        self.assertNotIn("protected", shown)
        self.assertIn("Secret is protected source",
                      self.script("only Filler\nstub Diagram", status=2).stderr)
        shown = self.script("only Spare/Mistaken", status=2).stderr
        self.assertIn("error: no tag named 'Nope'", shown)
        self.assertIn("error: no data type named 'NoSuchType'", shown)
        self.assertIn("Diagram", self.script("only Filler\nskip-unsupported\nscan\n"
                                             "expect Count = 1").stderr)

    def test_a_test_overrules_the_header_and_its_rungs_are_its_own(self):
        self.write("t.plctest", "project units.L5X\nonly Spare\nstub Square\nrung RET(5);\n"
                   'test "a"\nscan\nexpect Count = 5\n'
                   'test "b"\nrung ADD(Result,1,A);\nonly Mixer\nscan\nexpect A = 6\n')
        self.rungtime("test", "t.plctest")

    def test_coverage_and_mutants_keep_to_the_unit(self):
        shown = self.script("only Mixer/Square\nrung XIC(Faulted)NOP();\nscan", "--coverage",
                            "--mutate").stdout
        self.assertIn("Coverage of units.L5X: 1 of 1 rungs", shown)
        self.assertIn("1 mutants:", shown)
        shown = self.script("only Mixer\nstub Square\nrung MUL(A,A,B)RET(B);\nscan\n"
                            "expect Count = 1", "--coverage", "--mutate").stdout
        self.assertIn("3 of 4 rungs", shown)  # The fault routine never ran.
        self.assertNotIn("Square", shown)

    def test_a_routine_that_an_export_leaves_out_can_be_stubbed(self):
        self.write("units.L5X", project("N:DINT", "JSR(Elsewhere,0)ADD(N,1,N);")
                   .replace("<RSLogix5000Content>", '<RSLogix5000Content TargetType="Routine">')
                   .replace('Name="P"', 'Use="Context" Name="P"')
                   .replace('Routine Name="Main"', 'Routine Use="Target" Name="Main"'))
        self.script("only P\nstub Elsewhere\nrung MOV(4,N);\nscan\nexpect N = 5")

    def test_marking_tracing_and_stepping(self):
        self.write("t.plctest", 'only Spare\ntest "t"\nscan 2\nexpect Count = 10\n')
        shown = self.rungtime("test", "t.plctest", "--project", "units.L5X").stdout
        self.assertRegex(shown, r"units.L5X.*1")
        self.assertEqual(self.rungtime("trace", "units.L5X", "--script", "t.plctest", "--tag",
                                       "Count").stdout, "time_ms,scan,Count\n0,1,5\n1,2,10\n")
        shown = self.rungtime("step", "units.L5X", "--skip-unsupported",
                              stdin="only Filler/Weigh\nstub Secret\nrung MOV(8,Out);\nscan\n"
                                    "print Weight\n").stdout
        self.assertIn("Weight = 8", shown)


class Traces(Case):
    def test_csv_has_a_row_a_change_and_shows_a_one_scan_pulse(self):
        self.write("p.L5X", PULSE)
        shown = self.rungtime("trace", "p.L5X", "--for", "10s", "--tag", "Pulse", "--vcd", "t.vcd",
                              "--svg", "t.svg").stdout
        self.assertEqual(shown, "time_ms,scan,Pulse\n0,1,0\n500,501,1\n501,502,0\n")
        self.assertTrue(self.read("t.vcd").endswith(
            "#0\n0a\n#500000\n1a\n#501000\n0a\n#10000000\n"))
        lane = [each for each in ElementTree.parse(self.folder / "t.svg").iter()
                if each.get("class") == "bit"][0]
        self.assertEqual(len({step.split("H")[0] for step in lane.get("d").split("V")[1:]}), 2)

    def test_with_no_tag_it_traces_what_changes(self):
        self.write("p.L5X", PULSE)
        shown = self.rungtime("trace", "p.L5X", "--for", "1s").stdout
        self.assertEqual(shown.splitlines()[0], "time_ms,scan,Memory,Pulse,N")

    def test_a_string_stays_text(self):
        self.write("p.L5X", PULSE)
        self.write("s.txt", "scan\nset Text = '=1+1,\"x\"$L'\nscan\n")
        shown = self.rungtime("trace", "p.L5X", "--script", "s.txt", "--tag", "Text").stdout
        self.assertEqual(list(csv.reader(io.StringIO(shown)))[2], ["1", "2", "'=1+1,\"x\"$0A'"])

    def test_rungs_and_frames(self):
        rungs = self.rungtime("trace", "motor.L5X", "--set", "Start=1", "--for", "1ms", "--rungs")
        self.assertEqual([line.split("  ")[2] for line in rungs.stdout.splitlines()],
                         ["true", "true", "false"])
        frames = self.rungtime("trace", CELL, "--device", "robot", "--for", "5ms", "--frames")
        self.assertIn("read coils 0..1  [00 01 00 00 00 06 01 01 00 00 00 02]", frames.stdout)

    def test_ten_times_the_length_takes_the_same_memory(self):
        self.write("p.L5X", PULSE)
        short, long = (self.peak_kilobytes("trace", "p.L5X", "--for", length, "--svg", "t.svg",
                                           "--vcd", "t.vcd") for length in ("1min", "10min"))
        self.assert_memory_under(long - short, 1024)


unittest.main()
