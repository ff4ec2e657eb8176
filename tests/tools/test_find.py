"""rungtime find: its output and its exit status. tests/workbench/search_test.cpp tests the rest."""
import json
import unittest

from harness import ROOT, Case, project

PLANT = (ROOT / "tests/workbench/plant.L5X").read_text()
FIELDS = ("routine", "rung", "instruction", "operand", "access")


class Find(Case):
    def find(self, *arguments, status=0, text=PLANT):
        return self.rungtime("find", self.write("p.L5X", text), *arguments, status=status)

    def uses(self, name, **options):
        return [tuple(use[field] for field in FIELDS)
                for use in json.loads(self.find(name, "--json", **options).stdout)]

    def test_json_is_one_array_with_the_writers_first(self):
        self.assertEqual(self.uses("Given")[1:3], [("Line/Twice", 0, "MUL", "Given", "write"),
                                                   ("Line/Twice", 0, "MUL", "Given", "read")])
        self.assertEqual(self.uses("Averaging.DN"),
                         [("Line/Main", 5, "AVE", "Averaging", "read-write")])
        self.assertEqual(self.uses("Twice"), [("Line/Main", 7, "JSR", "Twice", "call")])

    def test_text_marks_what_is_uncertain_or_left_out(self):
        self.assertEqual(self.find("Log[8]").stdout,
                         "Log[8]\n"
                         "  write       Line/Main, rung 9  FLL(0,Log[8],1)  (left out of a run)\n"
                         "  read        Line/Main, rung 5  AVE(Log[6],0,Total,Averaging,?,?)  "
                         "(possibly)\n")

    def test_finding_nothing_is_status_1(self):
        for arguments, message in ((["Spare"], "no logic uses 'Spare'"),
                                   (["Sprae"], "did you mean 'Spare'?"),
                                   (["--text", "zebra"], "nothing matches 'zebra'")):
            self.assertIn(message, self.find(*arguments, status=1).stderr)
            self.assertEqual(self.find(*arguments, "--json", status=1).stdout, "[]\n")

    def test_a_file_that_does_not_load_is_status_2(self):
        self.assertIn("p.L5X", self.find("A", status=2, text="<RSLogix5000Content").stderr)

    def test_a_project_with_errors_is_searched(self):
        result = self.find("Q", text=project("Q:BOOL", "XIC(Typo)OTE(Q);"))
        self.assertIn("OTE(Q)  (left out of a run)", result.stdout)
        self.assertIn("the project has 1 error", result.stderr)

    def test_notes_do_not_spoil_the_json(self):
        text = PLANT.replace('<Routine Name="Twice"', '<Routine Name="Mix" Type="SFC"/>\n'
                             '<Routine Name="Twice"')
        result = self.find("Spare", "--json", status=1, text=text)
        self.assertEqual(json.loads(result.stdout), [])
        self.assertIn("more in logic that cannot be read: Line/Mix", result.stderr)

    def test_a_search_of_text_crosses_line_breaks_in_any_encoding(self):
        for text in (PLANT, PLANT.replace("\n", "\r\n").encode("utf-16")):
            found = json.loads(self.find("--text", "GUARD doors", "--json", text=text).stdout)
            self.assertEqual([(each["name"], each["text"]) for each in found],
                             [("Inputs.1", "Guard Doors Closed")])

    def test_a_comment_cannot_steer_the_terminal(self):
        text = project("Q:BOOL", "OTE(Q);", comment="red \x1b[31m alert")
        self.assertIn("red ?[31m alert", self.find("--text", "alert", text=text).stdout)


unittest.main()
