"""The page's server, without a browser: who may use it, and what its edits do to the file."""
import base64
import json
import os
import re
import socket
import subprocess
import unittest

from harness import PATIENCE, WINDOWS, project
from pages import JSON, PageCase

MAIN = "MainProgram/Main"


class Access(PageCase):
    def test_a_wrong_host_origin_or_content_type_is_refused(self):
        self.serve("run", "motor.L5X")
        body = json.dumps({"verb": "set", "text": "Start = 1"})
        for headers in ({**JSON, "Host": f"plant.example:{self.port}"},
                        {**JSON, "Host": "127.0.0.1.plant.example"},
                        {**JSON, "Origin": "http://plant.example"}, {**JSON, "Origin": "null"},
                        {**JSON, "Origin": "http://127.0.0.1:1"},
                        {**JSON, "Sec-Fetch-Site": "cross-site"}, {"Content-Type": "text/plain"}):
            self.assertEqual(self.request("POST", "/api/command", body, headers)[0], 403, headers)
        self.assertEqual(self.request("GET", "/api/state")[0], 403)
        self.assertEqual(self.request("GET", "/", None, {"Host": "plant.example"})[0], 403)
        self.assertEqual(self.value("Start"), "0")
        origin = {**JSON, "Origin": f"http://127.0.0.1:{self.port}"}
        self.assertEqual(self.request("POST", "/api/command", body, origin)[0], 200)
        self.assertEqual(self.value("Start"), "1")

    def test_only_its_own_files_are_served(self):
        self.serve("run", "motor.L5X")
        status, _, reply = self.request("GET", "/")
        self.assertEqual(status, 200)
        self.assertIn("frame-ancestors 'none'", reply.getheader("Content-Security-Policy"))
        for path in ("/motor.L5X", "/../../../programs/motor/motor.L5X", "/%2e%2e/http.cpp"):
            self.assertEqual(self.request("GET", path)[0], 404)

    def test_beyond_loopback_it_needs_its_token(self):
        # The rule goes by the text of the address, and this one is loopback under another spelling.
        token = re.search(r"token=(\w{32})", self.serve("run", "motor.L5X", where="127.1:0"))[1]
        for path in ("/", "/main.js", "/?token=" + token[:-1], "/?token="):
            self.assertEqual(self.request("GET", path)[0], 403)
        self.assertEqual(self.request("POST", "/api/project", "{}")[0], 403)
        cookie = self.request("GET", "/?token=" + token)[2].getheader("Set-Cookie").split(";")[0]
        for proof in ({"Cookie": cookie}, {"Authorization": "Bearer " + token}):
            self.assertEqual(self.request("POST", "/api/project", "{}", {**JSON, **proof})[0], 200)

    def test_a_port_in_use_is_an_error(self):
        self.serve("run", "motor.L5X")
        second = self.rungtime("run", "motor.L5X", "--web", str(self.port), status=2)
        self.assertIn("in use", second.stderr)

    def test_bad_requests_get_errors_and_reach_no_other_file(self):
        self.serve("step", "motor.L5X", stdin=subprocess.DEVNULL)
        for body in ("", "{", "[" * 100000, '{"verb": 3}', '{"verb": "save", "text": "x"}',
                     '{"verb": "set", "text": "Start = 1\\nsave x"}'):
            self.assertIn(self.request("POST", "/api/command", body)[0], (400, 409), body[:50])
        self.assertIn("did you mean 'Start'",
                      self.api("command", 409, verb="set", text="Strat = 1")["error"])
        self.api("nothing", 404)
        self.edit("delete rung", 409, routine=MAIN, index=99)
        self.edit("add rung", 409, routine=MAIN, index=0, text="NOP();", comment="\x07")
        self.edit("add tag", 409, name='A"/><B')
        self.edit("delete rung", 409, routine=MAIN, index=1e40)
        self.api("check", 409, action="delete rung", routine=MAIN, index=0)
        self.api("edit", 409, action="delete rung", routine=MAIN, index=0, revision=99)
        self.assertEqual(sorted(os.listdir(self.folder)), ["motor.L5X", "motor.plctest"])

    def test_ranges_and_endless_headers_cost_nothing(self):
        self.serve("run", "motor.L5X")
        ranges = {"Range": "bytes=" + "0-," * 99 + "0-"}
        self.assertEqual(self.request("GET", "/", None, ranges)[:2],
                         self.request("GET", "/", None, {})[:2])
        with socket.create_connection(("127.0.0.1", self.port), PATIENCE) as endless:
            with self.assertRaises(ConnectionError):
                endless.sendall(b"GET / HTTP/1.1\r\n" + b"a:b\r\n" * 10_000_000)
        self.assertEqual(self.value("Motor"), "0")

    def exchange(self, *pieces):
        """Sends raw bytes, and gives all that comes back."""
        with socket.create_connection(("127.0.0.1", self.port), PATIENCE) as connection:
            for piece in pieces:
                connection.sendall(piece)
            return connection.makefile("rb").read()

    def test_headers_may_have_32_kb_and_a_body_2_mb(self):
        self.serve("run", "motor.L5X")
        start = b"GET / HTTP/1.1\r\nHost: localhost\r\n" + b"A: b\r\n" * 5000 + b"Last: "
        for size, status in ((32 * 1024, b"200"), (32 * 1024 + 1, b"431")):
            self.assertEqual(self.exchange(start.ljust(size - 4, b"x"), b"\r\n\r\n").split()[1],
                             status)
        for size, status in ((2 ** 21, 200), (2 ** 21 + 1, 413), (2 ** 24, 413)):
            self.assertEqual(self.request("POST", "/api/project", "{}".ljust(size))[0], status)

    def test_head_expect_nonsense_and_a_second_request(self):
        self.serve("run", "motor.L5X")
        self.assertRegex(self.exchange(b"HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n"),
                         rb"(?s)^HTTP/1.1 200 .*Content-Length: [1-9].*\r\n\r\n$")
        self.assertRegex(self.exchange(b"\x16\x03\x01 hello\r\n\r\n"), rb"^HTTP/1.1 400 ")
        post = (b"POST /api/tags HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n"
                b"Content-Type: application/json\r\n%s\r\n{}")
        self.assertRegex(self.exchange(post % b"Expect: 100-continue\r\n"),
                         rb"^HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 ")
        self.assertEqual(self.exchange(post % b"" * 2).count(b"HTTP/1.1 "), 1)

    def test_stalled_tabs_do_not_hold_up_the_scan(self):
        self.write("p.L5X", project("N:DINT Go:BOOL", "XIC(Go)ADD(N,1,N);"))
        self.serve("run", "p.L5X", "--until", "N >= 500")
        for start in (b"", b"POST /api/state HTTP/1.1\r\nHost: localhost\r\n") * 4:
            stalled = socket.create_connection(("127.0.0.1", self.port))
            self.addCleanup(stalled.close)
            stalled.sendall(start)
        self.api("command", verb="set", text="Go = 1")
        self.assertEqual(self.process.wait(PATIENCE), 0)


class Edits(PageCase):
    def test_apply_is_an_online_edit_and_an_error_stops_apply_and_save(self):
        self.serve("run", "motor.L5X", "--set", "Motor=1", "--set", "Start=1")
        self.api("command", verb="set", text="Start = 0")
        before = self.read("motor.L5X")
        self.edit("add rung", routine=MAIN, index=3, text="XIC(Motor)ADD(Runs,1,Runs);")
        for action in ("apply", "save"):
            self.assertIn("no tag named 'Runs'", self.edit(action, 409)["error"])
        self.edit("add tag", name="Runs", type="DINT", value="7")
        self.edit("apply")
        while self.value("Runs") == "7":
            pass
        self.assertGreater(int(self.value("Runs")), 7)
        self.assertEqual(self.value("Motor"), "1")
        self.assertEqual(self.read("motor.L5X"), before)

    def test_save_keeps_links_and_permissions_and_refuses_a_changed_file(self):
        os.chmod(self.folder / "motor.L5X", 0o640)
        os.symlink("motor.L5X", self.folder / "link.L5X")
        before = self.read("motor.L5X")
        self.serve("run", "motor.L5X" if WINDOWS else "link.L5X")  # Wine shows no links.
        self.edit("change rung", routine=MAIN, index=2, text="AFI()OTE(At_Speed);")
        self.edit("save")
        saved = before.replace("XIC(Run_Up.DN)", "AFI()")
        self.assertEqual(self.read("motor.L5X"), saved)
        kept = 0o666 if WINDOWS else 0o777  # Wine lets whoever may read a file execute it.
        self.assertEqual((self.folder / "motor.L5X").stat().st_mode & kept, 0o640)
        self.write("motor.L5X", saved + " ")
        self.edit("undo")
        self.assertIn("changed on disk", self.edit("save", 409)["error"])
        self.assertEqual(self.read("motor.L5X"), saved + " ")
        self.assertTrue(self.edit("revert")["project"]["saved"])

    def test_a_halted_controller_goes_on_serving_and_takes_a_corrected_file(self):
        self.write("p.L5X", project("T:TIMER N:DINT", "MOV(-1,T.PRE)TON(T,?,?);"))
        self.serve("run", "p.L5X", "--reload", "--serve=0", "--map=holding:0=N")
        next(line for line in self.process.stdout if "major fault" in line)
        self.rungtime("modbus", "read", self.said.split()[-1], "holding", "0", "--timeout=1min")
        self.write("p.L5X", project("T:TIMER N:DINT", "MOV(5,N);"))
        next(line for line in self.process.stdout if "reloaded" in line)
        while self.value("N") == "0":
            pass
        self.assertEqual(self.value("N"), "5")

    def test_a_rung_that_studio_5000_refuses_gets_a_warning(self):
        self.serve("run", "motor.L5X")
        for text, words in (("XIC(Start);", "has no output"), ("[XIC(Start),]NOP();", "shorted")):
            self.assertIn(words, str(self.api("check", action="add rung", routine=MAIN, index=0,
                                              text=text)["problems"]))

    def test_an_old_mistake_may_stay_and_a_new_one_is_not_applied(self):
        self.write("p.L5X", project("N:DINT", "OTE(Old);"))
        self.serve("run", "p.L5X", "--skip-unsupported")
        self.edit("add rung", routine="P/Main", index=0, text="MOV(1,N);")
        self.edit("apply")
        self.edit("add rung", routine="P/Main", index=0, text="OTE(New);")
        self.assertIn("no tag named 'New'", self.edit("apply", 409)["error"])

    def test_tests_run_on_the_draft(self):
        self.serve("run", "motor.L5X")
        self.assertEqual([each["passed"] for each in self.api("test")["results"]], [True, True])
        self.edit("delete rung", routine=MAIN, index=2)
        self.assertEqual([each["passed"] for each in self.api("test")["results"]], [True, False])

    def test_why_names_the_contacts_of_a_coil_that_came_on_before_an_apply(self):
        self.serve("step", "motor.L5X", stdin=subprocess.PIPE)
        self.api("command", verb="set", text="Start = 1")
        self.api("command", verb="scan")
        self.edit("add rung", routine=MAIN, index=3, text="NOP();")
        self.edit("apply")
        self.api("command", verb="scan")
        self.assertRegex(self.api("command", verb="why", text="Motor")["said"],
                         r"OTE\(Motor\) .* has power\n +XIC\(Start\) passed")

    def test_a_file_to_compare_with_may_be_longer_than_any_other_request(self):
        self.serve("run", "motor.L5X")
        padded = self.read("motor.L5X").replace("XIO(Stop)", "XIC(Stop)") + " " * 2 ** 22
        encoded = base64.b64encode(padded.encode()).decode()
        self.assertEqual(self.api("diff", name="old.L5X", bytes=encoded)["total"], 1)

    def test_the_terminal_and_the_page_share_one_debugger(self):
        self.serve("step", "motor.L5X", stdin=subprocess.PIPE)
        self.api("command", verb="set", text="Start = 1")
        self.api("command", verb="scan")
        output, _ = self.process.communicate("print Motor\nquit\n", PATIENCE)
        self.assertEqual((output, self.process.returncode), ("Motor = 1\n", 0))


unittest.main()
