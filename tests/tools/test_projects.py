"""Making a whole project through the page's routes, and the files that result."""
import os
import re
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from harness import PATIENCE, ROOT, linux_only
from projects import ProjectCase, controller, ladder, program, tag, text_routine

MAIN = "MainProgram/Main"
MEMBERS = [{"name": "On", "type": "BOOL", "description": "It runs"},
           {"name": "Late", "type": "BOOL"}, {"name": "Label", "type": "STRING"},
           {"name": "Waits", "type": "TIMER", "dimension": "2"}]
# Every edit that writes an element, each of them on the result of the one before.
EDITS = [
    dict(action="add type", name="Pump", description="A pump", members=MEMBERS),
    dict(action="add task", name="Fast", period="2.5", priority=3, description="Quick"),
    dict(action="add task", name="Rare", kind="event", description="Now and then"),
    dict(action="add program", name="Count", task="Fast", description="Counts"),
    dict(action="add routine", program="Count", name="Sum", language="text"),
    dict(action="add routine", program="Count", name="Trap"),
    dict(action="add tag", program="Count", name="N", type="DINT", description="So far"),
    dict(action="add tag", name="Step", type="DINT", value="3", constant=True),
    dict(action="add tag", name="P1", type="Pump"),
    dict(action="add tag", name="Running", alias_for="P1.On"),
    dict(action="add tag", name="Ask", type="MESSAGE"),
    dict(action="change message", tag="Ask", settings={"MessageType": "CIP Generic"}),
    dict(action="change text", routine="Count/Sum", text="N := N + Step; // <&>\nRunning := 1;"),
    dict(action="add rung", routine="Count/Trap", index=0, text="NOP", comment="Nothing"),
    dict(action="change routine", routine="Count/Trap", description="For faults"),
    dict(action="change program", program="Count", fault="Trap"),
    dict(action="change tag", tag="P1", member=".Waits[1].PRE", value="750"),
    dict(action="change tag", tag="P1", member=".Label", value="'a<b'"),
    dict(action="change type", type="Pump", members=[
        {"name": "First", "type": "REAL"}, *({**each, "was": each["name"]} for each in MEMBERS)]),
    dict(action="change task", task="Rare", programs=["MainProgram"]),
    dict(action="change program", program="MainProgram", task="MainTask"),
    dict(action="add program", name="Spare", task="Rare"),
    dict(action="change controller", name="Line", fault_handler="Spare"),
    dict(action="delete program", program="Spare"),
]
# The children that the schema gives these elements, in its order. One with a * must be there.
ORDER = {
    "Controller": "Description *DataTypes *Modules *AddOnInstructionDefinitions *Tags *Programs "
                  "*Tasks *CST *WallClockTime *Trends *DataLogs *TimeSynchronize",
    "DataType": "Description Members",
    "Program": "Description Tags Routines",
    "Routine": "Description RLLContent STContent",
    "Task": "Description EventInfo ScheduledPrograms",
}


class WrittenFiles(ProjectCase):
    def each_written_file(self):
        for path in sorted((ROOT / "programs").rglob("*.L5X")):
            yield path.name, path.read_bytes()
        self.rungtime("new", "fresh")
        self.open((self.folder / "fresh/motor.L5X").read_bytes())
        for request in EDITS:
            self.edit(**request)
            yield request, self.draft()

    def test_elements_are_in_the_order_of_the_schema(self):
        for name, content in self.each_written_file():
            root = ElementTree.fromstring(content)
            self.assertIn("SoftwareRevision", root.attrib, name)
            self.assertNotIn(0, map(len, root.iter("ScheduledPrograms")), name)
            for kind, order in ORDER.items():
                for element in root.iter(kind):
                    present = [child.tag for child in element]
                    self.assertEqual(present, [each.lstrip("*") for each in order.split()
                                               if each in present or each[0] == "*"], name)

    @unittest.skipUnless(os.environ.get("RUNGTIME_L5X_SCHEMA") and shutil.which("xmllint"),
                         "RUNGTIME_L5X_SCHEMA does not name Rockwell's schema, or no xmllint")
    def test_they_keep_to_the_schema_apart_from_the_modbus_message(self):
        for name, content in self.each_written_file():
            content = re.sub(rb'(<MessageParameters MessageType="Modbus")[^>]*', rb"\1/", content)
            result = subprocess.run(
                ["xmllint", "--noout", "--schema", os.environ["RUNGTIME_L5X_SCHEMA"], "-"],
                input=content, capture_output=True, timeout=PATIENCE)
            self.assertEqual(result.returncode, 0, (name, result.stderr))


class Organizer(ProjectCase):
    def test_the_edits_make_a_project_that_runs_and_each_is_undone(self):
        self.open()
        versions = []
        for request in EDITS:
            versions.append(self.draft())
            self.edit(**request)
        # The task runs at 0, 2.5, 5 and 7.5 ms.
        self.passes("run 10ms", "expect N = 4 * 3", "expect P1.On AND NOT P1.Late",
                    "expect P1.Waits[1].PRE = 750 AND P1.Label = 'a<b'")
        for version in reversed(versions):
            self.edit("undo")
            self.assertEqual(self.draft(), version)

    def test_adding_and_then_deleting_leaves_the_other_bytes(self):
        self.open()
        before = self.draft()
        self.edit("several", edits=[
            dict(action="add task", name="T"),
            dict(action="add program", name="Q", task="MainTask"),
            dict(action="add routine", program="MainProgram", name="R"),
            dict(action="change program", program="MainProgram", fault="R")])
        self.edit("delete routine", routine="MainProgram/R")
        self.edit("delete program", program="Q")
        self.edit("delete task", task="T")
        self.assertEqual(self.draft(), before)

    def test_several_edits_are_all_made_or_none(self):
        self.open()
        edits = [dict(action="add tag", name="Fan"),
                 dict(action="add rung", routine=MAIN, index=3, text="XIC Motor OTE Fan")]
        self.refused("several", "no rung 9",
                     edits=[*edits, dict(action="delete rung", routine=MAIN, index=9)])
        self.edit("several", edits=edits)
        self.assertIn(b"XIC(Motor)OTE(Fan);", self.draft())
        self.assertTrue(self.edit("undo")["project"]["saved"])

    def test_programs_run_in_their_order_also_once_a_file_gets_its_first_task(self):
        self.open(controller(tag("N"), program("Add", ladder("Main", "ADD(N,1,N);"))
                             + program("Double", ladder("Main", "MUL(N,2,N);"))))
        self.edit("add task", name="Other")
        self.passes("scan", "expect N = 2")
        self.edit("change task", task="MainTask", programs=["Double", "Add"])
        self.passes("scan", "expect N = 1")

    def test_the_fault_handler_leaves_its_task(self):
        self.open()
        self.edit("add program", name="Trap", task="MainTask")
        project = self.edit("change controller", name="Line", fault_handler="Trap")["project"]
        self.assertEqual((project["name"], project["organizer"]["fault_handler"]), ("Line", "Trap"))
        self.assertEqual(self.organizer()["tasks"][0]["programs"], ["MainProgram"])
        self.assertIn(b'TargetName="Line"', self.draft())

    def test_what_cannot_work_is_refused(self):
        self.open()
        self.edit(**EDITS[0])
        self.edit("add tag", name="P1", type="Pump")
        for action, reason, request in [
            ("add task", "second continuous", dict(name="T", kind="continuous")),
            ("add task", "from 1 to 15", dict(name="T", priority=16)),
            ("add task", "Rate is 'soon'", dict(name="T", period="soon")),
            ("add task", "already", dict(name="maintask")),
            ("delete task", "needs one task", dict(task="MainTask")),
            ("change task", "only once", dict(task="MainTask", programs=["MainProgram"] * 2)),
            ("add program", "40 characters", dict(name="P" * 41)),
            ("add program", "letters, digits", dict(name='P"/><X')),
            ("change program", "no routine named", dict(program="MainProgram", main="Absent")),
            ("add type", "already", dict(name="timer", members=MEMBERS)),
            ("add type", "at least one", dict(name="U")),
            ("add type", "two members", dict(name="U", members=MEMBERS[:1] * 2)),
            ("add type", "itself", dict(name="U", members=[{"name": "M", "type": "U"}])),
            ("delete type", "in use, by P1", dict(type="Pump")),
            ("add tag", "no such tag", dict(name="A", alias_for="Absent", verify=True)),
            ("change message", "not a MESSAGE", dict(tag="P1", settings={})),
            ("change message", "no setting", dict(tag="P1", settings={'a="': "b"})),
            ("change text", "not Structured Text", dict(routine=MAIN, text="")),
        ]:
            with self.subTest(reason):
                self.refused(action, reason, **request)

    def test_only_the_changed_lines_of_structured_text_are_written(self):
        def project(*lines):
            return controller(tag("N"), program("P", text_routine("Main", *lines)))
        self.open(project("N := 1;", "N := 2;", "N := 3;"))
        for lines in (["N := 1;", "// new", "", "N := 2;", "N := 3;"], ["N := 3;"],
                      ["N := 3;", "N := 4;"]):
            self.edit("change text", routine="P/Main", text="\n".join(lines))
            self.assertEqual(self.draft().decode(), project(*lines))
        self.refused("change text", "meanwhile", routine="P/Main", text="", replaces="N := 1;")
        problems = self.api("check", action="change text", routine="P/Main", text="\n\nM := 1;")
        self.assertEqual([each["line"] for each in problems["problems"]], [2])

    def test_a_message_gets_its_settings(self):
        self.open()
        self.edit("several", edits=[
            dict(action="add device", device="meter=bank"),
            dict(action="add tag", name="Ask", type="MESSAGE"),
            dict(action="change message", tag="Ask", settings={
                "MessageType": "Modbus", "ConnectionPath": "meter", "TransType": "4", "UID": "9"}),
            dict(action="change message", tag="Ask", settings={"BeginAddress": "7", "UID": ""}),
            dict(action="add rung", routine=MAIN, index=0, text="MSG Ask")])
        self.assertNotIn("UID", self.api("properties", tag="Ask")["settings"])
        self.passes("device meter=bank", "set meter::input[7] = 321", "until Ask.DN within 1s",
                    "expect MBTU_MB_3xx[0] = 321")


class SavedValues(ProjectCase):
    def test_a_preset_is_set_in_every_format_and_nothing_else_changes(self):
        def project(preset):
            timers = "".join(f'<Element Index="[{i}]"><Structure DataType="TIMER"><DataValueMember '
                             f'Name="PRE" Value="{value}"/></Structure></Element>'
                             for i, value in enumerate([1, preset]))
            raw = b"".join(each.to_bytes(4, "little") for each in (0, 1, 0, 0, preset, 0))
            data = (f'<Data>{raw.hex(" ").upper()}</Data>\n'
                    f'<Data Format="L5K">\n<![CDATA[[[0,1,0],[0,{preset}\n\t\t,0]]]]>\n</Data>\n'
                    f'<Data Format="Decorated"><Array Dimensions="2">{timers}</Array></Data>')
            return controller(tag("T", "TIMER", data, Dimensions=2),
                              program("P", ladder("Main", "TON(Last,?,?);"),
                                      tags=tag("Last", "", AliasFor="T[1]")))
        self.open(project(20))
        self.edit("change tag", program="P", tag="Last", member=".PRE", value="70000")
        self.assertEqual(self.draft().decode(), project(70000))
        self.edit("apply")
        self.assertEqual(self.value("T[1].PRE"), "70000")
        self.refused("change tag", "does not fit", tag="T", member="[0].PRE", value="3000000000")
        self.refused("change tag", "not a number", tag="T", member="[0].PRE", value="soon")
        self.refused("change tag", "constant subscripts", tag="T", member="[T[0].ACC].PRE",
                     value="1")

    def test_values_follow_their_members_when_a_type_changes(self):
        members = "".join(f'<Member Name="{name}" DataType="{kind}"/>' for name, kind in
                          [("A", "INT"), ("Gone", "DINT"), ("On", "BOOL"), ("B", "REAL")])
        self.open(controller(
            tag("X", "U", '<Data Format="L5K">[[1,2,1,3.5],[4,5,0,6.5]]</Data>', Dimensions=2),
            program("P", ladder("Main")),
            f'<DataTypes><DataType Name="U"><Members>{members}</Members></DataType></DataTypes>'))
        self.edit("change type", type="U", members=[
            {"name": "A", "type": "REAL", "was": "B"}, {"name": "New", "type": "BOOL"},
            {"name": "On", "type": "BOOL", "was": "On"}, {"name": "B", "type": "DINT", "was": "A"}])
        self.passes("expect X[0].A = 3.5 AND X[0].B = 1 AND X[0].On AND NOT X[0].New",
                    "expect X[1].A = 6.5 AND X[1].B = 4 AND NOT X[1].On")

    def test_a_type_that_only_saved_data_describes_outlasts_a_change_beside_it(self):
        data = ('<Data Format="Decorated"><Structure DataType="U"><StructureMember Name="Own" '
                'DataType="ALARM"><DataValueMember Name="HLimit" DataType="REAL" Value="9.5"/>'
                "</StructureMember></Structure></Data>")
        members = [{"name": "Own", "type": "ALARM"}, {"name": "I", "type": "Block"}]
        self.open(controller(
            tag("X", "U", data), program("P", ladder("Main")),
            '<DataTypes><DataType Name="U"><Members><Member Name="Own" DataType="ALARM"/></Members>'
            '</DataType></DataTypes><AddOnInstructionDefinitions><AddOnInstructionDefinition '
            'Name="Block"/></AddOnInstructionDefinitions>'))
        self.edit("change type", type="U", members=[members[1], {**members[0], "was": "Own"}])
        self.passes("expect X.Own.HLimit = 9.5")


class Scripts(ProjectCase):
    TEXT = "project motor.L5X\ntest t\nscan\n"

    def test_devices_go_into_the_tests_run_after_apply_and_are_undone(self):
        self.open()
        before = self.read("motor.plctest")
        self.edit("add device", device="tank,level=30")
        self.edit("add device", device="hmi=panel")
        self.refused("add device", "two destinations", device="hmi=bank")
        self.refused("add device", "no option", device="robot,arms=2")
        self.refused("add device", "no blanks", device="robot\nseed 1")
        self.edit("apply")
        self.assertEqual(self.api("state")["devices"][0]["state"]["level"], 30)
        self.edit("change device", device="tank,level=30", to="tank,level=40")
        self.edit("delete device", device="hmi=panel")
        self.edit("save")
        self.assertEqual(self.read("motor.plctest"),
                         before.replace("L5X\n", "L5X\ndevice tank,level=40\n"))
        for _ in range(4):
            self.edit("undo")
        self.edit("apply")
        self.assertEqual((self.api("state")["devices"], self.script("motor.plctest")), ([], before))

    def test_a_project_with_no_tests_gets_a_file_for_its_devices(self):
        self.open(self.read("motor.L5X"), "my line.L5X")
        self.edit("add device", device="tank")
        self.edit("save")
        self.assertEqual(self.read("my line.plctest"), 'project "my line.L5X"\ndevice tank\n')

    def test_a_script_is_written_renamed_and_deleted_only_by_save(self):
        self.open()
        self.edit("add script", name="a.plctest", text=self.TEXT)
        self.assertEqual(len(self.api("test")["results"]), 3)
        self.assertFalse((self.folder / "a.plctest").exists())
        self.edit("save")
        self.edit("change script", script="a.plctest", name="b.plctest")
        self.edit("save")
        self.assertEqual(self.read("b.plctest"), self.TEXT)
        self.edit("delete script", script="b.plctest")
        self.edit("save")
        self.assertEqual(sorted(os.listdir(self.folder)), ["motor.L5X", "motor.plctest"])

    def test_a_script_needs_a_plain_free_name_and_its_project(self):
        self.write("other.plctest", "project other.L5X\n")
        self.open()
        for name in ("sub/a.plctest", "../a.plctest", "sub\\a.plctest", "c:a.plctest", "a.txt",
                     "motor.L5X", ".plctest", "NUL.plctest", "com1.x.plctest", "a\0.plctest", ""):
            self.refused("add script", "plain name", name=name, text=self.TEXT)
        for name in ("other.plctest", "MOTOR.plctest"):
            self.refused("add script", "already", name=name, text=self.TEXT)
        self.refused("change script", "no test file", script="other.plctest", text=self.TEXT)
        self.refused("add script", "project motor.L5X", name="a.plctest", text="test t\n")

    def test_a_change_on_disk_is_followed_and_never_overwritten(self):
        self.open()
        self.edit("add tag", name="Fan")
        self.write("motor.plctest", self.TEXT)
        self.assertEqual(len(self.api("test")["results"]), 1)
        self.edit("undo")
        self.assertEqual(self.script("motor.plctest"), self.TEXT)
        self.edit("change tag", tag="Stop", name="Halt")
        self.edit("add script", name="a.plctest", text=self.TEXT)
        self.write("a.plctest", "# Made meanwhile")
        self.refused("save", "a.plctest has changed on disk")
        self.assertEqual(self.read("a.plctest"), "# Made meanwhile")
        self.assertNotIn("Halt", self.read("motor.L5X"))
        self.assertTrue(self.edit("revert")["project"]["saved"])

    @linux_only("it makes symbolic links")
    def test_nothing_is_written_through_a_link(self):
        self.write("kept.txt", self.TEXT)
        (self.folder / "link.plctest").symlink_to("kept.txt")
        (self.folder / "loose.plctest").symlink_to("absent.txt")
        self.open()
        self.refused("add script", "already", name="loose.plctest", text=self.TEXT)
        self.edit("change script", script="link.plctest", text=self.TEXT + "scan\n")
        self.refused("save", "is a link")
        self.assertEqual(self.read("kept.txt"), self.TEXT)


class Recording(ProjectCase):
    def record(self):
        answer = self.edit("record test", name="It's #1", script="r.plctest")
        self.edit("save")
        self.rungtime("test", "r.plctest")
        lines = self.read("r.plctest").split("test \"It's #1\"\n")[-1].splitlines()
        return [line.strip() for line in lines], answer["notes"]

    def test_inputs_times_and_values_become_a_test_and_what_back_undid_does_not(self):
        self.open()
        self.refused("record test", "no double quotes", name='"', script="r.plctest")
        self.scan(2)
        self.command("set", "Start = 1")
        self.scan(3)
        self.command("set", "Run_Up.ACC = 2000")
        self.scan(2)
        self.command("back", "3")
        self.command("force", "Stop = 1")
        self.scan()
        self.assertEqual(self.record(), ([
            "run 2ms", "expect NOT Motor", "expect NOT At_Speed", "set Start = 1",
            "run 2ms", "expect Motor", "expect NOT At_Speed", "force Stop = 1",
            "run 1ms", "expect NOT Motor", "expect NOT At_Speed"], []))

    def test_a_value_that_needs_the_run_before_an_apply_is_left_out_and_reported(self):
        self.open()
        for value in (1, 0):
            self.command("set", f"Start = {value}")
            self.scan()
        self.edit("add tag", name="Fan")
        self.refused("record test", "press Apply", name="t", script="r.plctest")
        self.edit("apply")
        self.scan()
        lines, notes = self.record()
        self.assertEqual(lines, ["run 1ms", "expect NOT At_Speed"])
        self.assertIn("1 of its lines", notes[0])

    def test_what_an_input_changes_is_checked_however_much_changed_before_it(self):
        busy = [f"N{i}" for i in range(20)]
        self.open(controller("".join(map(tag, busy)) + tag("Go", "BOOL") + tag("Out", "BOOL"),
                             program("P", ladder("Main", *(f"MOV(1,{each});" for each in busy),
                                                 "XIC(Go)OTL(Out);"))))
        for value in (1, 0):
            self.scan()
            self.command("set", f"Go = {value}")
        self.scan()
        self.assertEqual(self.record()[0][-6:], ["set Go = 1", "run 1ms", "expect Out",
                                                 "set Go = 0", "run 1ms", "expect Out"])

    def test_a_major_fault_is_expected(self):
        self.open(controller(tag("I") + tag("List", Dimensions=2),
                             program("P", ladder("Main", "CLR(List[I]);"))))
        self.scan()
        self.refused("record test", "nothing to check", name="t", script="r.plctest")
        self.command("set", "I = 2")
        self.scan()
        self.assertEqual(self.record()[0], ["run 1ms", "set I = 2", "run 1ms", "expect fault 4/20"])


unittest.main(verbosity=2)  # It then says why a test is skipped.
