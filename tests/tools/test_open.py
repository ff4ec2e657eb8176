"""`rungtime open` without a browser: what it starts, and the routes behind its start page."""
import base64
import fcntl
import os
import shutil
import unittest

from harness import PATIENCE, ROOT, WINDOWS, linux_only, project
from pages import PageCase


def encoded(text):
    return base64.b64encode(text.encode()).decode()


class Open(PageCase):
    def test_a_project_runs_under_the_virtual_clock_with_the_machine_of_its_tests(self):
        shutil.copytree(ROOT / "programs/tank", self.folder, dirs_exist_ok=True)
        self.serve("open", "tank.L5X", "--no-browser")
        self.api("command", verb="back", text="1000000")
        for _ in range(3):
            self.api("command", verb="scan")
        state = self.api("state")
        self.assertEqual([device["kind"] for device in state["devices"]], ["tank"])
        self.assertEqual((state["scans"], int(state["time"])), (3, 10))  # Its scan-time is 5ms.
        self.assertEqual(self.api("host"), {"start_page": False})
        self.api("open", 404)

    @linux_only("its browser is a shell script; tests/windows has another")
    def test_the_browser_is_given_the_address(self):
        os.mkfifo(os.path.join(self.folder, "seen"))
        os.chmod(os.path.join(self.folder, self.write("browser", '#!/bin/sh\necho "$1" >seen\n')),
                 0o755)
        self.serve("open", env={**os.environ, "BROWSER": "./browser"})
        with open(os.path.join(self.folder, "seen")) as seen:
            self.assertEqual(seen.read(), f"http://127.0.0.1:{self.port}/\n")
        self.process.terminate()
        self.assertEqual(self.process.wait(PATIENCE), 0)

    @linux_only("Wine would start its desktop, which keeps the output open")
    def test_with_no_browser_it_says_so_and_goes_on(self):
        self.serve("open", "motor.L5X", env={**os.environ, "BROWSER": "./absent"})
        self.assertIn("open that address yourself", next(self.process.stdout))
        self.assertEqual(self.value("Motor"), "0")

    @linux_only("it takes the lock as Linux does")
    def test_a_second_start_points_to_the_first_and_ends(self):
        with open(os.path.join(self.folder, "rungtime-open.lock"), "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            said = self.rungtime("open", env={**os.environ, "TMPDIR": self.folder,
                                              "BROWSER": "./absent"}).stderr
        self.assertRegex(said, r"running rungtime already.* http://127\.0\.0\.1:18650/")
        self.assertIn("open that address yourself", said)
        self.assertNotIn("Ctrl-C", said)

    def test_what_cannot_run_is_left_out_and_named(self):
        self.write("p.L5X", project("A:BOOL", "OTE(A);", "OTE(Missing);"))
        self.serve("open", "p.L5X", "--no-browser")
        self.assertIn("Missing", self.said)
        self.assertEqual(self.api("project")["left_out"], 1)
        self.write("cut.L5X", "<RSLogix5000Content>")
        for name in ("cut.L5X", "absent.L5X"):
            self.assertIn(name, self.rungtime("open", name, "--no-browser", status=2).stderr)

    def test_a_picture_comes_only_from_the_projects_own_folder(self):
        self.rungtime("new", "inner")
        self.write("inner/a.svg", "<svg/>")
        secret = os.path.join(self.folder, self.write("secret.svg", "<svg/>"))
        os.symlink(secret, os.path.join(self.folder, "inner/link.svg"))
        os.symlink(self.folder, os.path.join(self.folder, "inner/up"))
        self.serve("open", "inner/motor.L5X", "--no-browser")
        self.assertEqual(self.api("picture", path="./a.svg")["url"],
                         "data:image/svg+xml;base64," + encoded("<svg/>"))
        # Wine shows a link as a file of its own, so there Windows's forms of path are tried.
        others = (("..\\secret.svg", "Z:" + secret, "Z:secret.svg", "a/Z:../secret.svg")
                  if WINDOWS else ("link.svg", "up/secret.svg"))
        for path in ("../secret.svg", secret, "motor.L5X", "motor.L5X\0.svg", *others):
            self.api("picture", 409, path=path)


class Workspaces(PageCase):
    def setUp(self):
        super().setUp()
        self.serve("open", "--no-browser")

    def open(self, workspace, name, text, status=200):
        return self.api(f"workspaces/{workspace}/open", status, project=name,
                        files={name: encoded(text)})

    def test_each_has_its_own_project_and_a_bare_route_reaches_the_latest(self):
        self.assertEqual(self.api("project", 409)["error"], "no project is open")
        for name in "ab":
            self.open(name, f"{name}.L5X", project("A:BOOL", "OTE(A);"))
        self.assertEqual(self.api("workspaces/a/project")["file"], "a.L5X")
        self.assertEqual(self.api("project")["file"], "b.L5X")
        self.open("a", "c.L5X", project("A:BOOL", "OTE(A);"), 409)
        self.api("workspaces/a/close")
        self.api("workspaces/a/project", 409)

    def test_the_seventeenth_takes_the_place_of_the_longest_unused(self):
        for number in range(17):
            self.open(number, "p.L5X", project("A:BOOL", "OTE(A);"))
            self.api("workspaces/0/project")
        self.api("workspaces/2/project")
        self.api("workspaces/1/project", 409)

    def test_no_route_reads_or_writes_the_disk(self):
        self.api("workspaces/a/open", 409, project="motor.L5X", files={})
        self.api("workspaces/a/open", 409, project="p.L5X", files={"p.L5X": "not Base64"})
        self.api("workspaces/a/open", 400, project="p.L5X", files=[])
        self.open("a", "p.L5X", project("A:BOOL", "OTE(A);"))
        self.edit("add tag", name="B", type="BOOL")
        self.edit("save")
        self.assertIn('Name="B"', base64.b64decode(self.api("files")["files"]["p.L5X"]).decode())
        self.assertEqual(self.api("test")["results"], [])
        self.assertEqual(sorted(os.listdir(self.folder)), ["motor.L5X", "motor.plctest"])

    def test_a_project_may_be_larger_than_another_request(self):
        self.open("a", "p.L5X", project("A:BOOL", "OTE(A);") + " " * (3 << 20))
        self.assertEqual(self.api("project")["file"], "p.L5X")


unittest.main()
