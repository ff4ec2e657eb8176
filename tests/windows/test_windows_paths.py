"""Names, drives, shares and wildcards on Windows, and what its shells are told to type."""
import os
import shutil
import subprocess
import unittest

from harness import PATIENCE, RUNGTIME
from pages import PageCase
from wine import EXE, WineCase, windows_path

NAMES = ("Chaîne à café", "Конвейер 搬送 🏭")


class Names(WineCase, PageCase):
    def test_accents_and_other_scripts_in_arguments_scripts_folders_and_output(self):
        for name in NAMES:
            with self.subTest(name):
                self.assertIn(f'"{name}\\motor.L5X"', self.rungtime("new", name).stdout)
                os.rename(self.folder / name / "motor.L5X", self.folder / name / f"{name}.L5X")
                self.write(f"{name}/motor.plctest",
                           f'project "..\\{name}\\{name}.L5X"\ntest "{name}"\nexpect NOT Motor\n')
                shown = self.rungtime("test", name, "--junit", f"{name}\\{name}.xml").stdout
                self.assertEqual(shown,
                                 f"{name}/motor.plctest\n  ok    {name}\n1 passed, 0 failed\n")
                self.assertIn(name, self.read(f"{name}/{name}.xml"))
                self.assertIn(f"\n{name}/{name}.L5X,1,0,",
                              self.rungtime("test", name, "--project", name).stdout)
                self.assertIn(f"'{name}.L5X': No such file",
                              self.rungtime("run", f"{name}.L5X", status=2).stderr)

    def test_the_program_itself_may_lie_in_such_a_folder(self):
        (self.folder / NAMES[1]).mkdir()
        copy = shutil.copy(EXE, self.folder / NAMES[1])
        marking = self.start("wine", copy, "test", "motor.plctest", "--project", "motor.L5X")
        self.wait_for(marking, "motor.L5X,2,0,")

    def test_drives_and_shares(self):
        self.link_device("unc/server/share", self.folder)
        for number, root in enumerate((windows_path(self.folder), r"\\server\share")):
            with self.subTest(root):
                folder = f"{root}\\{NAMES[0]}\\{number}"
                self.rungtime("new", folder)
                self.assertEqual(self.rungtime("test", folder).stdout.splitlines()[0],
                                 folder.replace("\\", "/") + "/motor.plctest")
                run = ("run", folder + r"\motor.L5X", "--virtual", "--for=1ms",
                       "--state", folder + r"\état", "--print=Run_Up.PRE")
                self.rungtime(*run, "--set=Run_Up.PRE=7")
                self.assertEqual(self.rungtime(*run).stdout, "Run_Up.PRE = 7\n")
                self.assertTrue((self.folder / NAMES[0] / str(number) / "état").exists())
                self.rungtime("step", folder + r"\motor.L5X", stdin="scan\nsave s.plctest\n")
                saved = windows_path(self.folder / "s.plctest")
                self.assertIn("1 passed", self.rungtime("test", saved).stdout)
                (self.folder / "s.plctest").unlink()

    def test_a_folder_is_called_one(self):
        self.assertIn("Is a directory", self.rungtime("run", ".", status=2).stderr)


class Shells(WineCase):
    def test_wildcards_are_expanded_in_paths_and_nowhere_else(self):
        for name in ("b", "a", ".hidden"):
            self.rungtime("new", f"class\\{name}")
        self.write("class/a/motor.L5Xold", "")
        self.assertIn("2 passed", self.rungtime("test", "*.PLCTEST").stdout)
        rows = self.rungtime("test", "m?tor.plctest", "--project", r"class\*\*.l5x").stdout
        self.assertEqual([row.split(",")[0] for row in rows.splitlines()[1:]],
                         [r"class\a\motor.L5X", r"class\b\motor.L5X"])
        self.assertEqual(self.rungtime("check", "--json", "class/*/*.L5X").stdout.count("\n"), 2)
        self.assertIn("no file matches '*.L5K'", self.rungtime("check", "*.L5K", status=2).stderr)
        self.assertIn("contains '*'", self.rungtime("test", ".", "--filter", "*", status=1).stderr)

    def test_the_next_command_can_be_pasted_into_cmd(self):
        for command, name in ((["learn", "1", "--solution"], "Jo's work & (play)"),
                              (["new"], "a b\\")):
            hint = next(line for line in self.rungtime(*command, name).stdout.splitlines()
                        if "rungtime test" in line)
            self.write("paste.bat", f"@set PATH={windows_path(EXE.parent)}\r\n{hint}\r\n")
            self.wait_for(self.start("wine", "cmd", "/c", "paste.bat"), " passed, 0 failed")

    def test_a_dollar_is_kept_from_powershell(self):
        self.assertIn("rungtime test 'Jo''s $5'\n", self.rungtime("new", "Jo's $5").stdout)

    def test_standard_input_may_have_crlf_or_be_utf_16(self):
        lines = "set Start = 1\r\nscan # \x1a would end a text stream\r\nprint Motor\r\n"
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            shown = subprocess.run([RUNGTIME, "step", "motor.L5X"], input=lines.encode(encoding),
                                   cwd=self.folder, capture_output=True, timeout=PATIENCE).stdout
            self.assertTrue(shown.endswith(b"Motor = 1\n"), shown)


unittest.main()
