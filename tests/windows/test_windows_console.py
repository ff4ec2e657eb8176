"""The Windows program in a console: line editing, Unicode, Ctrl-C, and a start by its icon."""
import os
import select
import unittest
from urllib.parse import urlsplit

from harness import PATIENCE, RUNGTIME
from pages import PageCase
from wine import CONTROL, Console, WineCase, controlled, windows_path

UP, DOWN, RIGHT, LEFT, HOME, DELETE = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[H", "\x1b[3~"


class LineEditing(WineCase):
    def setUp(self):
        super().setUp()
        self.console = Console(self, controlled("modes", "step", "motor.L5X"), TERM="dumb")
        self.console.type("", "scan 0]")
        self.console.wait_until_reading()

    def enter(self, keys, answer):
        self.console.type(keys + "\r", answer, "]")

    def end(self, keys):
        self.console.type(keys, "console unchanged")
        self.assertEqual(self.console.status(), 0)

    def test_tab_completes_commands_tags_and_files(self):
        self.enter("pri\t run_\t.P\t", "Run_Up.PRE = 2000")
        self.enter("print run_.PRE" + LEFT * 4 + "\t", "Run_Up.PRE = 2000")
        self.console.type("print St\t", "Start", "Stop")
        self.enter("o\t", "Stop = 0")
        self.enter("save MOTOR.p\t", "'motor.plctest' already exists")
        self.end("quit\r")

    def test_keys_move_erase_and_recall(self):
        self.enter("print 100 + 1", "= 101")
        self.enter("print 200 + 1x\x7f", "= 201")
        self.enter(UP * 2 + LEFT * 4 + "0", "= 1001")
        self.enter(UP * 3 + DOWN + HOME + RIGHT * 6 + DELETE + "7", "= 701")
        self.enter("print 0" + " + 1" * 60 + HOME + RIGHT * 6 + "5", "= 110")
        self.enter("nonsense\x15print 8 + 9\x1735", "= 43")
        self.end("\x04")

    def test_unicode_goes_in_and_comes_out(self):
        self.enter("show", "┤")
        self.enter("save éЖ搬.plctest", "Saved éЖ搬.plctest")
        self.assertIn("project motor.L5X", self.read("éЖ搬.plctest"))
        self.end("quit\r")

    def test_ctrl_c_drops_a_line_and_stops_a_run(self):
        self.console.type("qui", "qui")
        self.console.type("\x03", "scan 0]")
        self.enter("watch Run_Up.ACC > 5", "Watch 1")
        self.console.type("set Start = 1\rrun 999h\r", "(was 0")
        self.console.type("\x03", "Between tasks", "]")
        self.end("quit\r")


class Running(WineCase):
    def test_ctrl_c_saves_the_state_and_leaves_the_console_as_it_was(self):
        console = Console(self, controlled("modes", "run", "motor.L5X", "--state=s",
                                           "--save-every=1h", "--print=Motor"))
        console.type("", "Ctrl-C stops it")
        console.type("\x03", "Motor = 0", "console unchanged")
        self.assertEqual(console.status(), 0)
        self.assertTrue((self.folder / "s").exists())

    def test_a_console_gets_colour_unless_that_is_not_wanted(self):
        for setting, is_green in (("", True), ("1", False)):
            console = Console(self, controlled("modes", "test", "motor.plctest"), NO_COLOR=setting)
            console.type("", "2 passed", "console unchanged")
            self.assertEqual(b"\x1b[32mok" in console.shown, is_green)

    def test_ctrl_z_ends_the_debugger(self):
        console = Console(self, controlled("z", "step", "motor.L5X", "--print=Motor"), TERM="dumb")
        console.type("", "scan 0]", "Motor = 0")
        self.assertEqual(console.status(), 0)

    def test_in_a_shells_console_no_command_gives_the_help(self):
        console = Console(self, controlled("modes"))
        console.type("", "Usage", "console unchanged")
        self.assertEqual(console.status(), 2)


class Desktop(WineCase, PageCase):
    """A program that Wine starts on a terminal is alone in its console, as after a double click."""

    def launch(self, *files):
        """Starts it with the files dropped on it, and takes the port that the browser is given."""
        os.mkfifo(self.folder / "browser")
        browser = os.open(self.folder / "browser", os.O_RDWR)
        self.addCleanup(os.close, browser)
        console = Console(self, [RUNGTIME, *(windows_path(self.folder / name) for name in files)],
                          BROWSER=windows_path(CONTROL[1]))
        console.type("", "opens in your browser")
        self.assertTrue(select.select([browser], [], [], PATIENCE)[0])
        self.port = urlsplit(os.read(browser, 1000).decode()).port
        return console

    def test_a_double_click_opens_the_start_page(self):
        console = self.launch()
        self.assertEqual(self.request("GET", "/")[0], 200)
        console.type("\x03")
        self.assertEqual(console.status(), 0)

    def test_a_project_that_is_dropped_with_its_test_is_opened(self):
        os.rename(self.folder / "motor.L5X", self.folder / "Mon café.L5X")
        console = self.launch("motor.plctest", "Mon café.L5X")
        self.assertEqual(self.api("project")["file"], "Mon café.L5X")
        console.type("\x03")
        self.assertEqual(console.status(), 0)

    def test_what_cannot_be_opened_keeps_the_window_until_enter(self):
        for files, words in ((["cut.L5X"], "error"), (["plant.ACD"], "saved as L5X"),
                             (["cut.L5X", "plant.ACD.L5X"], "drop one L5X")):
            paths = [windows_path(self.folder / self.write(name, "<")) for name in files]
            console = Console(self, [RUNGTIME, *paths], TERM="dumb")
            console.type("", words, "Press Enter")
            console.wait_until_reading()
            console.type("\r")
            self.assertEqual(console.status(), 2)


unittest.main()
