"""rungtime step, from a pipe and on a terminal."""
import os
import pty
import select
import subprocess
import unittest

from harness import CELL, PATIENCE, ROOT, RUNGTIME, Case, linux_only, project

ROBOT = (CELL, "--device", "robot")


class Debugger(Case):
    def step(self, lines, *arguments, status=0):
        return self.rungtime("step", *(arguments or ["motor.L5X"]), status=status,
                             stdin=lines.replace("; ", "\n") + "\n")

    def printed(self, lines, *arguments):
        shown = self.step(lines, *arguments).stdout.splitlines()
        return [line for line in shown if " = " in line and not line.startswith(" ")]

    def test_a_pipe_gets_only_what_it_asks_for(self):
        result = self.step("set Start = 1; scan; run 10ms; back 3; print Run_Up.ACC")
        self.assertEqual((result.stdout, result.stderr), ("Run_Up.ACC = 7\n", ""))

    def test_stepping_through_a_one_shot(self):
        self.write("p.L5X", project("In:BOOL M:BOOL Q:BOOL", "XIC(In)ONS(M)OTE(Q);"))
        self.assertEqual(
            self.printed("scan; set In = 1; step 2; print M; print Q; step; print Q; next; print Q",
                         "p.L5X"), ["M = 1", "Q = 0", "Q = 1", "Q = 0"])

    def test_time_stands_still_inside_a_timer(self):
        self.assertEqual(self.printed("set Start = 1; run 500ms; next; step; print Run_Up.ACC; "
                                      "show; why Motor; print Run_Up.ACC; step; print Run_Up.ACC"),
                         ["Run_Up.ACC = 499", "Motor = 1", "Run_Up.ACC = 499", "Run_Up.ACC = 500"])

    def test_the_rung_is_drawn_with_its_power_flow(self):
        shown = self.step("set Start = 1; step 3", "motor.L5X", "--ascii").stdout
        self.assertRegex(shown, r"Start=1 +Stop=0 +Motor=0")
        self.assertRegex(shown, r"=\] \[=+\+=+\]/\[=+>\( \)-")

    def test_breakpoints_conditions_and_watches(self):
        self.assertIn("at 0 ms, scan 1", self.step("break Main:2; continue").stdout)
        self.assertEqual(self.printed("set Start = 1; break when Run_Up.ACC > 41; run 1s; "
                                      "print Run_Up.ACC"), ["Run_Up.ACC = 42"])
        self.assertIn("At_Speed = 1  (was 0; at 2000 ms, scan 2001, "
                      "after MainProgram/Main, rung 2)",
                      self.step("set Start = 1; watch At_Speed; continue").stdout)

    def test_into_subroutines_and_across_tasks(self):
        shown = self.step("break Ask:1; continue; where; delete; out; over 99", *ROBOT).stdout
        self.assertIn("  in Control/Ask, rung 1\n"
                      "  called from Control/Fun_ReadCoils, rung 0\n", shown)
        self.assertIn("Control/Fun_ReadCoils, rung 0, in task Control",
                      self.step("break Sequence:0; continue; next", *ROBOT).stdout)
        self.assertIn("in task Communication", self.step("over 7", *ROBOT).stdout)

    def test_into_an_add_on_instruction_and_its_structured_text(self):
        shown = self.step("tag S Sum; tag L DINT[2] = [4,5]; tag B BOOL; rung Sum(S,L,B);; "
                          "break Tally/Logic:0; continue; continue; print Step; out; where",
                          str(ROOT / "tests/runtime/add_ons.L5X")).stdout
        self.assertIn("\nStep = 5\n", shown)
        self.assertIn("  in Sum/Logic, line 1\n", shown)

    def test_going_back_and_forward_gives_the_same_run(self):
        look = "print Step; print Arm; print robot::angle1; print MBTU_Transactions_00[3].TransID"
        lines = self.printed(f"network robot delay 20ms jitter 30ms; run 3s; {look}; run 1s; "
                             f"network robot drop 1; set Speed = 5; run 4s; {look}; "
                             f"back 5000; {look}; scan 5000; {look}", *ROBOT)
        self.assertEqual(lines[:8], lines[8:])
        self.assertNotEqual(lines[:4], lines[4:8])

    def test_a_new_input_replaces_the_future(self):
        self.assertEqual(self.printed("scan 5; set Start = 1; scan 5; back 7; set Stop = 0; "
                                      "scan 7; print Motor"), ["Motor = 0"])

    def test_back_undoes_a_fault(self):
        self.write("p.L5X", project("N:DINT", "ADD(N,1,N)OTE(N.[N]);"))
        self.assertIn("Major fault 4/83", self.step("run 1s", "p.L5X", status=3).stdout)
        self.step("run 1s; back; print N", "p.L5X")

    def test_history_is_bounded_and_says_when_it_runs_out(self):
        self.write("p.L5X", project('<Tag Name="Big" DataType="DINT" Dimensions="500000"/>', ";"))
        lines = "set Big[0] = 1; scan; " * 200 + "back 190"
        self.assertIn("history has run out", self.step(lines, "p.L5X").stderr)
        peak = self.peak_kilobytes("step", "p.L5X", stdin=lines.replace("; ", "\n"))
        self.assert_memory_under(peak, 200_000)

    def test_why_names_what_blocks_a_coil_and_follows_it_to_a_set(self):
        shown = self.step("set Start = 1; run 3s; set Stop = 1; scan 5; why At_Speed").stdout
        self.assertIn("OTE(At_Speed) in MainProgram/Main, rung 2, at 3000 ms, scan 3001", shown)
        self.assertIn("XIC(Run_Up.DN) blocked", shown)
        self.assertIn("XIO(Stop) blocked: Stop = 1", shown)
        self.assertIn("Stop was changed by 'set Stop = 1'", shown)
        self.assertNotIn("XIC(Start)", shown)

    def test_why_names_every_contact_that_blocks(self):
        self.write("p.L5X", project("A:BOOL B:BOOL N:DINT Q:BOOL", "XIC(A)XIO(B)GRT(N,3)OTE(Q);"))
        shown = self.step("scan; why Q", "p.L5X").stdout
        self.assertEqual([line.split()[0] for line in shown.splitlines() if "blocked" in line],
                         ["XIC(A)", "GRT(N,3)"])

    def test_why_follows_a_cause_to_a_modbus_reply(self):
        shown = self.step("until Gripper_Closed within 3s; run 50ms; why Gripper_Closed", *ROBOT)
        self.assertIn("Part_In_Reach was changed by the Modbus reply to the message "
                      "Msg_ReadDiscrete", shown.stdout)

    def test_why_follows_a_timer_that_is_not_done_and_a_returned_value(self):
        self.assertIn("XIC(Start) blocked", self.step("scan 2; why At_Speed").stdout)
        self.assertIn("ACC is 9, and PRE is 2000",
                      self.step("set Start = 1; scan 10; why At_Speed").stdout)
        shown = self.step("run 1s; why Arm.Base", *ROBOT).stdout
        self.assertIn("RET(Value) read", shown)
        self.assertIn("Msg_ReadInput", shown)

    def test_save_after_going_forward_over_an_undone_set(self):
        self.step("scan 2; set Start = 1; scan; back 2; scan 2; print Run_Up.ACC; save t.plctest")
        self.assertTrue(self.read("t.plctest").endswith(
            "  scan 2\n  set Start = 1\n  scan\n  expect Run_Up.ACC = 0\n"))

    def test_save_writes_a_test_that_passes(self):
        (self.folder / "tests").mkdir()
        self.step("scan 3; set Start = 1; run 1s; next; print Motor; scan 9; set Stop = 1; scan; "
                  "back 4; expect Stop; until At_Speed within 1ms; print Run_Up.ACC; "
                  "save tests/t.plctest", status=1)
        self.assertIn("  set Start = 1\n  run 1s\n", self.read("tests/t.plctest"))
        self.assertIn("  expect Run_Up.ACC = 1006\n", self.read("tests/t.plctest"))
        self.rungtime("test", "tests")
        self.assertIn("already exists", self.step("save motor.plctest", status=2).stderr)

    def test_a_mistake_does_not_end_the_session(self):
        result = self.step("prnt Motor; print Motor", status=2)
        self.assertIn("did you mean 'print'?", result.stderr)
        self.assertEqual(result.stdout, "Motor = 0\n")

    @linux_only("tests/windows has the tests of its console")
    def test_a_terminal_has_completion_history_and_ctrl_c(self):
        near, far = pty.openpty()
        process = subprocess.Popen(
            ["setsid", "--ctty", "--wait", RUNGTIME, "step", "motor.L5X"], cwd=self.folder,
            stdin=far, stdout=far, stderr=far, env={"TERM": "xterm"})
        self.addCleanup(process.wait)
        self.addCleanup(os.close, near)
        os.close(far)

        def exchange(keys, *answers):
            os.write(near, keys)
            seen = b""
            for answer in answers:
                while answer not in seen:
                    self.assertTrue(select.select([near], [], [], PATIENCE)[0], seen)
                    seen += os.read(near, 4096)
                seen = seen.split(answer, 1)[1]

        exchange(b"", b"scan 0] ")
        exchange(b"pri\t run_\t.P\t\r", b"Run_Up.PRE = 2000", b"] ")
        exchange(b"\x1b[A\r", b"Run_Up.PRE = 2000", b"] ")
        exchange(b"watch Run_Up.ACC > 5\r", b"Watch 1", b"] ")
        exchange(b"set Start = 1\r", b"\n", b"] ")
        exchange(b"run 999h\r", b"(was 0")
        exchange(b"\x03", b"Between tasks", b"] ")
        exchange(b"quit\r")
        self.assertEqual(process.wait(PATIENCE), 0)


unittest.main()
