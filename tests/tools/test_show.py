"""Tests what `rungtime show` and `step` draw round each instruction."""
import os
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import ROOT, Case


class Show(Case):
    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "tests/web/plant.L5X", self.folder)

    def drawn(self, routine, width=100):
        return self.rungtime("show", "plant.L5X", routine, f"--width={width}").stdout.splitlines()

    def column_at(self, lines, word):
        """The words above and below `word`, in the columns that it covers."""
        row = next(line for line in lines if word in line)
        middle = row.index(word) + len(word) // 2
        cells = (re.finditer(r"[^\s│]+( [^\s│]+)*", line) for line in lines)
        return [cell[0] for line in cells for cell in line if cell.start() <= middle < cell.end()]

    def test_a_comment_stands_above_an_alias_and_its_target_below(self):
        column = self.column_at(self.drawn("Main"), "<Inputs.1>")
        start = column.index("Guard Doors")
        self.assertEqual(column[start:start + 4], ["Guard Doors", "Closed", "Guard", "<Inputs.1>"])

    def test_what_a_description_says_to_rungtime_is_not_shown(self):
        text = "\n".join(self.drawn("Main"))
        self.assertIn("Ram down", text)
        self.assertNotRegex(text, r"\[lamp|allow")

    def test_a_member_gets_its_types_description_after_its_elements(self):
        text = " ".join(re.sub(r"[^\w\[\].:]+", " ", "\n".join(self.drawn("Gates"))).split())
        self.assertIn("Stations[1].Code: The press Its code", text)

    def test_a_timer_shows_its_status_bits(self):
        self.assertRegex("\n".join(self.drawn("Main")), "EN=0 TT=0 DN=0")

    def test_a_comment_keeps_its_lines_and_its_rules_are_shortened(self):
        lines = [line.strip()[2:-1].rstrip() for line in self.drawn("Main", 60)[1:7]]
        self.assertRegex(lines[0], "^={40,}$")
        self.assertEqual(lines[1:], ["The ram", "", "Needs:", "  the guard", lines[0]])

    def test_nothing_is_wider_than_asked(self):
        for width in (40, 57, 80):
            lines = self.rungtime("show", "plant.L5X", f"--width={width}").stdout.splitlines()
            self.assertLessEqual(max(map(len, lines)), width)

    def test_step_lights_a_true_contact_that_no_power_reaches(self):
        told = self.rungtime("step", "plant.L5X", stdin="scan\nshow Main\n").stdout
        self.assertRegex(told, "━┤ ├─+┫ ┣─+┤/├─")

    def test_an_svg_keeps_a_description_as_text(self):
        self.rungtime("show", "plant.L5X", "Main", "--svg=main.svg")
        texts = [each.text for each in ElementTree.fromstring(self.read("main.svg")).iter()]
        self.assertIn("<img src=x", texts)

    @unittest.skipUnless("RUNGTIME_L5X_DIR" in os.environ, "RUNGTIME_L5X_DIR is not set")
    def test_each_comment_on_a_contact_or_coil_of_a_real_export_is_drawn(self):
        checked = 0
        for path in Path(os.environ["RUNGTIME_L5X_DIR"]).rglob("SD168700*.L5X"):
            root = ElementTree.parse(path)
            logic = " ".join(each.text or "" for each in root.iter("Text")).upper()
            words = set(re.findall(r"\w+", self.rungtime("show", str(path), "--width=200").stdout))
            for tag in root.iter("Tag"):
                for comment in tag.iter("Comment"):
                    if f"({tag.get('Name').upper()}{comment.get('Operand')})" in logic:
                        self.assertLessEqual(set(re.findall(r"\w+", comment.text)), words)
                        checked += 1
        self.assertGreater(checked, 0)


unittest.main()
