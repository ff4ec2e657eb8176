"""`rungtime learn`, the lessons themselves, and marking with `rungtime test --project`."""
import csv
import io
import re
import shlex
import unittest

from harness import ROOT, SEPARATOR, Case, linux_only, project

LESSONS = ["seal-in", "one-shots", "traffic-lights", "counters", "analog", "first-msg", "floats",
           "race"]
MOTOR = "Start:BOOL Stop:BOOL Motor:BOOL"
RIGHT = "[XIC(Start),XIC(Motor)]XIO(Stop)OTE(Motor);"
START_WINS = "[XIC(Start),XIC(Motor)XIO(Stop)]OTE(Motor);"

# A lesson, a piece of its solution, what students write instead, and the advice that they get.
MISTAKES = [
    ("seal-in", RIGHT, START_WINS, "Put Stop outside the branch"),
    ("seal-in", "[XIC(Start),XIC(Motor)]", "XIC(Start)", "a second path"),
    ("one-shots", "ONS(Was_Pressed)", "", "Put an ONS"),
    ("one-shots", "[XIC(Pulse)XIO(Lamp),XIO(Pulse)XIC(Lamp)]OTE(Lamp)",
     "XIC(Pulse)[XIO(Lamp)OTL(Lamp),XIC(Lamp)OTU(Lamp)]", "undo it"),
    ("traffic-lights", "Green_Time.TT", "Run", "Two lamps are lit"),
    ("traffic-lights", "XIO(Red_Time.DN)", "", "take the power from the first"),
    ("counters", "ONS(Box_Seen)", "", "counted again"),
    ("analog", "[LES(Level,40),XIC(Fill)]", "LES(Level,40)", "Seal Fill in"),
    ("analog", "XIO(Sensor_Fault)", "", "break the seal-in too"),
    ("first-msg", "XIO(Read_Buttons.EN)", "XIO(Read_Buttons.DN)", "must turn off"),
    ("first-msg", "[XIC(Read_Buttons.ER),XIC(Link_Lost)]", "XIC(Read_Buttons.ER)", "seal the"),
    ("floats", "To_Send[0],2", "To_Send[0],1", "counts the destination"),
    ("floats", "COP(Raw,Level,1)", "MOV(Raw,Level)", "not MOV"),
    ("race", "XIO(Order_Ready)", "", "Send only while the flag is off"),
    ("race", "OTL(Busy)", "OTL(Busy)OTU(Order_Ready)", "turn it off only once"),
]


class Learning(Case):
    def test_the_list_has_a_line_for_each_with_its_name_first(self):
        lines = self.rungtime("learn").stdout.splitlines()
        self.assertEqual([line.split()[0] for line in lines], LESSONS)

    def test_every_starter_runs_and_fails(self):
        for name in LESSONS:
            with self.subTest(name):
                advice = self.rungtime("learn", name).stdout
                self.assertCountEqual([each.name for each in (self.folder / name).iterdir()],
                                      ["lesson.md", f"{name}.L5X", f"{name}.plctest"])
                self.assertIn("\n    # ", self.rungtime("test", name, status=1).stdout)
                run = re.search(r"rungtime (run .*) --web 8080(.*)", advice.replace(SEPARATOR, "/"))
                shown = self.rungtime(*shlex.split(run[1] + run[2]), "--virtual", "--for", "1s")
                self.assertNotIn("--connect", shown.stderr)

    def test_every_solution_passes(self):
        for number, name in enumerate(LESSONS, 1):
            with self.subTest(name):
                self.rungtime("learn", str(number), "--solution")
                self.rungtime("test", name)

    def test_the_usual_mistakes_get_their_advice(self):
        for number, (name, right, wrong, advice) in enumerate(MISTAKES):
            with self.subTest(name, wrong=wrong):
                self.rungtime("learn", name, f"try{number}", "--solution")
                path = f"try{number}/{name}.L5X"
                self.write(path, self.read(path).replace(right, wrong))
                self.assertIn(advice, self.rungtime("test", f"try{number}", status=1).stdout)

    def test_programs_and_solutions_draw_no_warning(self):
        paths = [*ROOT.glob("programs/*/*.L5X"), *ROOT.glob("programs/lessons/*/solution.L5X")]
        shown = self.rungtime("check", *paths)
        self.assertNotIn("warning", shown.stdout + shown.stderr)

    def test_it_never_overwrites(self):
        self.write("seal-in.L5X", "mine")
        self.assertIn("already exists", self.rungtime("learn", "seal-in", ".", status=2).stderr)
        self.assertEqual(self.read("seal-in.L5X"), "mine")
        self.assertFalse((self.folder / "lesson.md").exists())

    def test_a_mistyped_name_gets_a_suggestion(self):
        self.assertIn("'seal-in'", self.rungtime("learn", "sealin", status=2).stderr)

    def test_the_next_commands_can_be_pasted(self):
        last = self.rungtime("learn", "1", "Jo's work", "--solution").stdout.splitlines()[-1]
        self.rungtime(*shlex.split(last)[1:])

    def test_a_robot_takes_parts_only_from_an_earlier_robot(self):
        for first, second in (("a=robot", "b=robot,from=c"), ("a=tank", "b=robot,from=a")):
            shown = self.rungtime("run", "motor.L5X", "--device", first, "--device", second,
                                  "--for", "0", status=2)
            self.assertIn("must name another robot", shown.stderr)


class Marking(Case):
    TESTS = "seal-in/seal-in.plctest"

    def setUp(self):
        super().setUp()
        self.rungtime("learn", "seal-in")
        (self.folder / "class").mkdir()
        self.write("class/ann.L5X", project(MOTOR, RIGHT))
        self.write("class/bob.l5x", project(MOTOR, START_WINS))

    def mark(self, *arguments, status=1):
        return list(csv.reader(io.StringIO(self.rungtime("test", *arguments,
                                                         status=status).stdout)))

    def test_a_row_for_each_submission_and_a_column_for_each_test(self):
        head, ann, bob = self.mark(self.TESTS, "--project", "class")
        self.assertEqual(head[:3] + head[-3:], [
            "submission", "passed", "failed", "Stop turns the motor off, and it stays off",
            "Stop wins when both buttons are pressed", "error"])
        self.assertEqual(ann, ["class/ann.L5X", "5", "0", *["pass"] * 5, ""])
        self.assertEqual(bob, ["class/bob.l5x", "4", "1", *["pass"] * 4, "fail", ""])

    def test_refused_rungs_and_files_that_are_passed_over_are_named(self):
        self.write("class/cy.L5X", project(MOTOR, RIGHT, "XIC(Start);", "[XIC(Start),]NOP();"))
        for name in ("dee.ACD", "eve.L5X.txt", ".fay.L5X"):
            self.write("class/" + name, "")
        result = self.rungtime("test", self.TESTS, "--project", "class", status=1)
        self.assertRegex(result.stdout, r"(?m)^class/cy.L5X,\d+,0,.*,$")
        self.assertRegex(result.stderr, r"class/cy.L5X:3:.*rung 1\) \[no-output\]")
        self.assertRegex(result.stderr, r"class/cy.L5X:4:.*rung 2\) \[shorted-branch\]")
        self.assertEqual(re.findall(r"class/(\S+) is not marked", result.stderr),
                         [".fay.L5X", "dee.ACD", "eve.L5X.txt"])
        self.assertNotIn("ann", result.stderr)

    def test_the_tests_may_come_last(self):
        expected = self.mark(self.TESTS, "--project", "class")
        self.assertEqual(self.mark("--project", "class/ann.L5X", "class/bob.l5x", self.TESTS),
                         expected)
        self.assertEqual(self.mark("--project", "class", "seal-in"), expected)

    def test_it_succeeds_when_all_pass(self):
        self.mark(self.TESTS, "--project", "class/ann.L5X", status=0)

    def test_broken_submissions_do_not_stop_the_rest(self):
        self.write("cut.L5X", "<RSLogix5000Content><Contr")
        self.write("loop.L5X", project(MOTOR, "LBL(Again)JMP(Again);"))
        self.write("no-stop.L5X", project("Start:BOOL Motor:BOOL", "XIC(Start)OTL(Motor);"))
        _, cut, gone, loop, no_stop, ann = self.mark(
            self.TESTS, "--project", "cut.L5X", "gone.L5X", "loop.L5X", "no-stop.L5X",
            "class/ann.L5X")
        self.assertEqual([row[1] for row in (cut, gone, loop, no_stop, ann)], list("00035"))
        self.assertIn("cut.L5X:1", cut[-1])
        self.assertIn("gone.L5X", gone[-1])
        self.assertIn("no tag named 'Stop'", no_stop[-1])

    def test_one_that_outwits_the_watchdog_meets_the_time_limit(self):
        tasks = ('<Tasks><Task Name="T" Type="CONTINUOUS" Watchdog="2000000"><ScheduledPrograms>'
                 '<ScheduledProgram Name="P"/></ScheduledPrograms></Task></Tasks></Controller>')
        self.write("class/abe.L5X", project(MOTOR, "LBL(Again)XIC(Start)JMP(Again);").replace(
            "</Controller>", tasks))
        _, abe, ann, _ = self.mark(self.TESTS, "--project", "class", "--time-limit", "500ms")
        self.assertEqual((abe[1], ann[1]), ("1", "5"))
        self.assertIn("time limit", abe[-1])

    @linux_only("on Windows, no file's name holds a quotation mark")
    def test_a_name_cannot_become_a_formula_or_a_second_cell(self):
        name = self.write('=1+1,"x".L5X', project(MOTOR, RIGHT))
        self.assertEqual(self.mark(self.TESTS, "--project", name, status=0)[1][:2],
                         ["'" + name, "5"])

    def test_the_teachers_own_mistakes_are_wrong_usage(self):
        (self.folder / "empty").mkdir()
        self.assertEqual(self.mark(self.TESTS, "--project", "empty", status=2), [])
        self.assertEqual(self.mark("--project", "class", status=2), [])
        self.write("bad.plctest", 'test "t"\nexpekt Motor\n')
        self.assertEqual(self.mark("bad.plctest", "--project", "class", status=2), [])


unittest.main()
