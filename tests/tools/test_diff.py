"""rungtime diff."""
import json
import os
import pathlib
import random
import re
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from harness import PATIENCE, ROOT, RUNGTIME, Case, linux_only, project

BITS = "A:BOOL B:BOOL C:BOOL Q:BOOL R:BOOL N:DINT T:TIMER"
RUNGS = ["XIC(A)OTE(Q);", "XIC(B)TON(T,500,0);", "[XIC(A),XIO(C)]ADD(N,1,N);", "GRT(N,9)OTL(R);"]


def with_parts(parts):
    return project("A:BOOL", "NOP();").replace("</Controller>", parts + "</Controller>")


def with_routine(kind, content):
    routine = f'<Routine Name="Other" Type="{kind}">{content}</Routine></Routines>'
    return project(BITS, "NOP();").replace("</Routines>", routine)


def with_text(*lines):
    return with_routine("ST", "<STContent>%s</STContent>" % "".join(
        f'<Line Number="{i}"><![CDATA[{line}]]></Line>' for i, line in enumerate(lines)))


def timer(form, preset, accumulated=0):
    """The tag T, with its data in one of the forms that exports have."""
    data = {"L5K": f'<Data Format="L5K">[0,{preset},{accumulated}]</Data>',
            "raw": "<Data>%s</Data>" % b"".join(
                each.to_bytes(4, "little") for each in (0, preset, accumulated)).hex(" "),
            "Decorated": '<Data Format="Decorated"><Structure DataType="TIMER">'
                         f'<DataValueMember Name="PRE" DataType="DINT" Value="{preset}"/>'
                         f'<DataValueMember Name="ACC" DataType="DINT" Value="{accumulated}"/>'
                         "</Structure></Data>"}[form]
    return f'<Tag Name="T" DataType="TIMER">{data}</Tag>'


def saved_again(path):
    """The file with other dates, values, numbers, order, positions, blanks and encoding."""
    root = ElementTree.parse(path).getroot()
    shuffle = random.Random(1).shuffle
    for element in root.iter():
        for name, value in element.items():
            if name.endswith("Date"):
                element.set(name, "Fri Jan 01 00:00:00 2100")
            elif name in ("X", "Y") or name == "Number" and element.tag in ("Rung", "Line"):
                element.set(name, str(int(value) + 20))
            elif name in ("ID", "FromID", "ToID"):
                element.set(name, str(9000 - int(value)) if value.isdigit() else value)
        if element.tag in ("Tags", "Routines", "DataTypes", "Tasks", "Sheet"):
            children = list(element)
            shuffle(children)
            element[:] = children
        if element.tag == "Text" and (element.text or "").strip().endswith(";"):
            element.text = re.sub(r"\b((?:TON|TOF|RTO|CTU)\([^,]*,[^,]*,)[?\d]+\)", r"\g<1>7) ",
                                  element.text).replace(")X", ")\n X")
        if element.tag in ("Tag", "InputTag") and element.get("Constant") != "true":
            for value in element.iter():
                is_live = value.tag == "DataValue" or value.get("Name") in ("ACC", "DN", "Data")
                if is_live and value.get("Value"):
                    value.set("Value", "0" if value.get("Value") == "1" else "1")
    ElementTree.indent(root, "\t")
    return ElementTree.tostring(root, "unicode").replace("\n", "\r\n").encode("utf-16")


class Diff(Case):
    def diff(self, old, new, *options, status=1):
        return self.rungtime("diff", self.write("old.L5X", old), self.write("new.L5X", new),
                             *options, status=status)

    def shows(self, old, new, *options):
        """The lines that it prints, without the count at the end."""
        return self.diff(old, new, *options).stdout.splitlines()[:-1]

    def assert_same(self, old, new):
        self.assertEqual(self.diff(old, new, status=0).stdout, "")

    def assert_each_is_found(self, old, edits):
        for before, after, expected in edits:
            with self.subTest(after or before):
                self.assertIn(before, old)
                self.assertIn(expected, self.diff(old, old.replace(before, after, 1)).stdout)

    def assert_same_when_saved_again(self, paths):
        self.assertTrue(paths)
        for path in paths:
            with self.subTest(path.name):
                result = self.diff(path.read_bytes(), saved_again(path), "--comments", status=0)
                self.assertEqual(result.stdout + result.stderr, "")

    def test_each_of_our_projects_is_the_same_when_saved_again(self):
        self.assert_same_when_saved_again(
            [*(ROOT / "programs").glob("*/*.L5X"), *(ROOT / "tests/runtime").glob("*.L5X")])

    @unittest.skipUnless("RUNGTIME_L5X_DIR" in os.environ, "RUNGTIME_L5X_DIR is not set")
    def test_so_is_each_outside_export(self):
        self.assert_same_when_saved_again(
            sorted(pathlib.Path(os.environ["RUNGTIME_L5X_DIR"]).rglob("*.L5X")))

    def test_rungs_added_removed_moved_and_changed(self):
        a, b, c, d = RUNGS
        for rungs, expected in (
                (["NOP();", a, b, c, d], ["P/Main: rung 0 added", "  + NOP();"]),
                ([a, c, d], ["P/Main: rung 1 removed", "  - " + b]),
                ([b, c, d, a], ["P/Main: rung 0 moved to rung 3", "    " + a]),
                ([a, b, c, "GEQ(N,9)OTL(R);"],
                 ["P/Main: rung 3 changed", "  - " + d, "  + GEQ(N,9)OTL(R);"]),
                ([a, b, "XIC(A)XIO(C)ADD(N,1,N);", d],
                 ["P/Main: rung 2 changed", "  - " + c, "  + XIC(A)XIO(C)ADD(N,1,N);"]),
                (["XIO(A)OTE(Q);", "NOP();", b, c, d],
                 ["P/Main: rung 0 changed", "  - " + a, "  + XIO(A)OTE(Q);",
                  "P/Main: rung 1 added", "  + NOP();"])):
            self.assertEqual(self.shows(project(BITS, *RUNGS), project(BITS, *rungs)), expected)

    def test_a_rung_moves_to_another_routine(self):
        moved = with_routine("RLL", "<RLLContent><Rung><Text>OTE(Q);</Text></Rung></RLLContent>")
        old = with_routine("RLL", "").replace("NOP();", "OTE(Q);")
        new = re.sub(r"<Rung><Comment>.*?</Rung>", "", moved)
        self.assertEqual(self.shows(old, new)[0], "P/Main: rung 0 moved to P/Other, rung 0")

    def test_a_long_routine_with_changes_at_both_ends(self):
        rungs = [f"MOV({i},N);" for i in range(2500)]
        changed = [rungs[-1], *rungs[1:1200], "MOV(1200,T.PRE);", *rungs[1201:-1], "NOP();"]
        shown = self.shows(project(BITS, *rungs), project(BITS, *changed))
        self.assertEqual(sorted(line for line in shown if line.startswith("P/")),
                         ["P/Main: rung 0 removed", "P/Main: rung 1200 changed",
                          "P/Main: rung 2499 added", "P/Main: rung 2499 moved to rung 0"])

    def test_how_a_rung_is_written_does_not_count(self):
        self.assert_same(
            project(BITS, "[XIC(A),EQU(N,16#10)]MOV(1.0,N)CPT(N,N+1)TON(T,500,0);"),
            project(BITS, "[ xic( a ) ,\nEQ(N,16) ] MOVE(1.000e0,n)CPT(N, N + 1)TON(T,500,321)"))
        self.diff(project(BITS, "MOV('a',N);"), project(BITS, "MOV('A',N);"))
        self.diff(project(BITS, "DIV(N,2,N);"), project(BITS, "DIV(N,2.0,N);"))

    def test_presets_in_any_form(self):
        for old in ("L5K", "raw", "Decorated"):
            before = project(timer(old, 500), "TON(T,?,?);")
            for new in ("L5K", "raw", "Decorated"):
                self.assert_same(before, project(timer(new, 500, 77), "TON(T,?,?);"))
                self.assertEqual(self.shows(before, project(timer(new, 750), "TON(T,?,?);")),
                                 ["tag T changed", "    T.PRE: 500 -> 750",
                                  "P/Main: rung 0 changed", "  - TON(T,500,?);",
                                  "  + TON(T,750,?);"])
            self.assert_same(before, project("T:TIMER", "TON(T,500,0);"))
        self.assertIn("    T.PRE: 500 -> 750", self.shows(
            project(timer("L5K", 500), "TON(T,500,0);"),
            project(timer("L5K", 750), "TON(T,500,0);")))

    def test_a_preset_that_became_0_in_the_rung_alone(self):
        self.assertEqual(self.shows(project(timer("L5K", 500), "TON(T,500,0);"),
                                    project(timer("L5K", 500), "TON(T,0,0);")),
                         ["P/Main: rung 0 changed", "  - TON(T,500,0);", "  + TON(T,0,0);"])

    def test_presets_inside_structures_and_arrays(self):
        old = with_parts(
            '<DataTypes><DataType Name="Axis"><Members><Member Name="Speed" DataType="DINT"/>'
            '<Member Name="Wait" DataType="TIMER" Dimension="2"/></Members></DataType></DataTypes>'
            '<Tags><Tag Name="X" DataType="Axis"><Data Format="L5K">[7,[[0,10,0],[0,20,3]]]</Data>'
            '</Tag><Tag Name="Q" DataType="CONTROL"><Data Format="L5K">[0,8,2]</Data></Tag></Tags>')
        self.assert_same(old, old.replace("[7,", "[9,").replace(",3]", ",4]").replace(",2]", ",5]"))
        self.assert_each_is_found(old, [("20,3", "25,3", "X.Wait[1].PRE: 20 -> 25"),
                                        ("8,2", "9,2", "Q.LEN: 8 -> 9")])
        self.assertIn("    X.Speed: 7 -> 9", self.shows(old, old.replace("[7,", "[9,"), "--values"))

    def test_the_preset_of_an_instances_local_timer(self):
        listed = '<Data Format="L5K">[1,[0,40,0]]</Data>'
        old = with_parts(
            '<AddOnInstructionDefinitions><AddOnInstructionDefinition Name="V"><LocalTags>'
            '<LocalTag Name="Wait" DataType="TIMER"/></LocalTags></AddOnInstructionDefinition>'
            f'</AddOnInstructionDefinitions><Tags><Tag Name="X" DataType="V">{listed}</Tag></Tags>')
        self.assert_each_is_found(old, [("40", "45", "X.Wait.PRE: 40 -> 45")])
        # Decorated data has no local tags, so it says nothing about that preset.
        self.assert_same(old, old.replace(
            listed, '<Data Format="Decorated"><Structure DataType="V"/></Data>'))

    def test_declarations(self):
        self.assert_each_is_found(with_parts(
            '<DataTypes><DataType Name="Pair"><Members><Member Name="X" DataType="INT"/>'
            '<Member Name="Y" DataType="SINT"/></Members></DataType></DataTypes>'
            '<Modules><Module Name="Drive" Inhibited="false"><Ports><Port Id="2" Address="1"/>'
            '</Ports><Communications><ConfigData><Data Format="L5K">[4,60]</Data></ConfigData>'
            '<Connections><Connection Name="Output" RPI="20000"/></Connections></Communications>'
            '</Module></Modules><AddOnInstructionDefinitions><AddOnInstructionDefinition Name="V">'
            '<Parameters><Parameter Name="In" DataType="DINT" Usage="Input">'
            '<DefaultData Format="L5K">33</DefaultData></Parameter>'
            '<Parameter Name="Out" DataType="DINT" Usage="Output"/></Parameters><Routines>'
            '<Routine Name="Logic"><RLLContent><Rung><Text>MOV(In,Out);</Text></Rung></RLLContent>'
            "</Routine></Routines></AddOnInstructionDefinition></AddOnInstructionDefinitions><Tags>"
            '<Tag Name="K" DataType="REAL" Dimensions="2" Constant="true">'
            '<Data Format="L5K">[1.5,2.5]</Data></Tag><Tag Name="Go" AliasFor="A"/>'
            '<Tag Name="U" DataType="Other" Constant="true"><Data Format="L5K">[1,44]</Data></Tag>'
            '<Tag Name="M" DataType="MESSAGE"><Data Format="Message"><MessageParameters '
            'MessageType="CIP Generic" TargetObject="1"/></Data></Tag><Tag Name="H" '
            'DataType="ALARM_ANALOG"><Data Format="Alarm"><AlarmAnalogParameters HLimit="80.0"/>'
            '</Data></Tag></Tags><Programs><Program Name="Z"/></Programs><Tasks>'
            '<Task Name="Fast" Type="PERIODIC" Rate="10"><ScheduledPrograms>'
            '<ScheduledProgram Name="P"/><ScheduledProgram Name="Z"/></ScheduledPrograms></Task>'
            '</Tasks><Future Speed="1"/>'), [
            ("2.5]", "2.75]", "tag K changed\n    K[1]: 2.5 -> 2.75"),
            ("44]", "45]", "44 -> 45"),
            ('Name="A" DataType="BOOL"', 'Name="A" DataType="DINT"', "DataType: BOOL -> DINT"),
            ('Dimensions="2"', 'Dimensions="3"', "Dimensions: 2 -> 3"),
            ('AliasFor="A"', 'AliasFor="K[0]"', "tag Go changed\n    AliasFor: A -> K[0]"),
            ('<Tag Name="Go" AliasFor="A"/>', "", "tag Go removed\n  - AliasFor=A"),
            ('<Program Name="Z"/>', '<Program Name="Z"><Tags><Tag Name="A" DataType="INT"/></Tags>'
             "</Program>", "tag Program:Z.A added"),
            ('<Program Name="Z"/>', '<Program Name="Z" Disabled="true"/>', "program Z changed"),
            ('TargetObject="1"', 'TargetObject="2"', "tag M changed\n    TargetObject: 1 -> 2"),
            ("80.0", "85.0", "HLimit: 80.0 -> 85.0"),
            ('"SINT"', '"DINT"', "data type Pair changed\n    Member Y / DataType: SINT -> DINT"),
            ("<Members>", '<Members><Member Name="W" DataType="INT"/>', "+ Member W: DataType=INT"),
            ('"X" DataType="INT"/><Member Name="Y" DataType="SINT"',
             '"Y" DataType="SINT"/><Member Name="X" DataType="INT"', "Order: X, Y -> Y, X"),
            ("20000", "5000", "module Drive changed\n    Connection Output / RPI: 20000 -> 5000"),
            ("60]", "61]", "60 -> 61"),
            (">33<", ">34<", "parameter V.In changed\n    In: 33 -> 34"),
            ("MOV(In,Out)", "MOV(Out,In)", "V/Logic: rung 0 changed"),
            ('Name="V"', 'Name="V" ExecutePrescan="true"', "Add-On Instruction V changed"),
            ('Rate="10"', 'Rate="20"', "task Fast changed\n    Rate: 10 -> 20"),
            ('"P"/><ScheduledProgram Name="Z"', '"Z"/><ScheduledProgram Name="P"', "P, Z -> Z, P"),
            ('<ScheduledProgram Name="Z"/>', "", "- ScheduledProgram Z"),
            ('Speed="1"', 'Speed="2"', "controller changed\n    Future / Speed: 1 -> 2"),
            ("<Rung>", '<Rung Type="e">', "Runs: yes -> no")])

    def test_a_modules_configuration_counts_and_its_inputs_do_not(self):
        def data(listed, value):
            return (f'<Data Format="L5K">[{listed}]</Data><Data Format="Decorated">'
                    '<Structure DataType="AB:Card:0"><DataValueMember Name="Filter" '
                    f'DataType="INT" Value="{value}"/></Structure></Data>')
        old = with_parts(f'<Modules><Module Name="Card"><Communications><ConfigTag>{data("7,2", 2)}'
                         f'</ConfigTag><Connections><Connection><InputTag>{data("5", 5)}</InputTag>'
                         "</Connection></Connections></Communications></Module></Modules>")
        self.assert_same(old, old.replace(data("5", 5), data("6", 6)))
        self.assert_same(old, re.sub('<Data Format="L5K">.*?</Data>', "", old))
        self.assertEqual(self.shows(old, old.replace(data("7,2", 2), data("7,3", 3))),
                         ["module Card changed", "    ConfigTag / Filter / Value: 2 -> 3"])
        self.assert_each_is_found(old, [("7,2", "8,2", "item 0: 7 -> 8")])

    def test_defaults_and_letter_case_do_not_count(self):
        self.assert_same(project("Motor:BOOL", "OTE(Motor);"), project(
            '<Tag Name="MOTOR" TagType="Base" DataType="bool" Radix="Binary" Constant="false" '
            'ExternalAccess="Read/Write"/>', "OTE(motor);").replace('"Main"', '"MAIN"'))

    def test_structured_text(self):
        old = with_text("IF A THEN", "  N := N + 1; // count", "END_IF;", "Q := B;")
        self.assert_same(old, with_text("if A then N:=N", "+1; end_if", "", "(* c *) Q := B;"))
        self.assertEqual(self.shows(old, old.replace("+ 1", "+ 2")),
                         ["P/Other: statement in line 1 changed", "  - N := N + 1;",
                          "  + N := N + 2;"])
        self.assert_each_is_found(old, [("Q := B;", "// Q := B;", "line 3 removed"),
                                        ("IF A", "IF NOT A", "+ IF NOT A THEN")])
        self.diff(with_text('S := "a b";'), with_text('S := "A b";'))
        self.diff(with_text("N := 1; (* never closed 1"), with_text("N := 1; (* never closed 2"))

    def test_logic_that_cannot_be_run(self):
        blocks = ['<IRef ID="0" X="1" Y="1" Operand="A"/>',
                  '<IRef ID="1" X="1" Y="9" Operand="A"/>',
                  '<Block ID="2" Type="BAND" X="5" Y="5" Operand="And_1"/>',
                  '<Wire FromID="0" ToID="2" ToParam="In1"/>',
                  '<Wire FromID="1" ToID="2" ToParam="In2"/>']
        diagram, reordered = (
            with_routine("FBD", '<FBDContent><Sheet Number="1">%s</Sheet></FBDContent>'
                         % "".join(each))
            for each in (blocks, blocks[::-1]))
        self.assert_same(diagram, reordered.replace('X="5"', 'X="80"').replace('ID="2"', 'ID="7"'))
        self.assert_each_is_found(diagram, [
            ('"In2"', '"In3"', "to Block BAND And_1.In3"), ('Type="BAND"', 'Type="BOR"', "BOR"),
            ('Y="9" Operand="A"', 'Y="9" Operand="B"', "+ Sheet 1 / IRef B")])
        self.assert_each_is_found(with_routine("SFC", (
            '<SFCContent><Step ID="0" Operand="Fill" InitialStep="true"/><Transition ID="1" '
            'Operand="Full"><Condition><STContent><Line>N > 5</Line></STContent></Condition>'
            '</Transition><DirectedLink FromID="0" ToID="1"/></SFCContent>')), [
            ("N > 5", "N > 6", "N > 5 -> N > 6"), ('"true"', '"false"', "InitialStep"),
            ('FromID="0" ToID="1"', 'FromID="1" ToID="0"', "from Transition Full to Step Fill")])
        protected = with_parts('<AddOnInstructionDefinitions><EncodedData Name="S" EncodedType='
                               '"AddOnInstructionDefinition"><Parameters/>QUJD</EncodedData>'
                               "</AddOnInstructionDefinitions>")
        self.assert_same(protected, protected.replace("QUJD", "\nQU\nJD\n"))
        self.assert_each_is_found(protected, [("QUJD", "QUJd", "Protected source")])
        self.assert_each_is_found(project(BITS, "MAM(Axis,1)XIC(Nope);", "XIC(A"), [
            ("Axis,1", "Axis,2", "+ MAM(Axis,2)XIC(Nope);"), ("XIC(A]]", "XIC(B]]", "+ XIC(B")])

    def test_comments_are_listed_only_when_asked_for(self):
        old = project(BITS, "NOP();", comment="Stops\nthe pump")
        self.assertEqual(self.diff(old, old.replace("s\nt", "s t"), status=0).stderr, "")
        for before, after, expected in (
                (old, old.replace("pump", "fan"), "    Comment: Stops the pump -> Stops the fan"),
                (old, old.replace('"BOOL"/>', '"BOOL"><Description>On</Description></Tag>', 1),
                 "  + Description: On"),
                (with_text("N := 1; // one"), with_text("N := 1;"), "  - // one")):
            result = self.diff(before, after, status=0)
            self.assertEqual(result.stdout, "")
            self.assertIn("differ in 1 place; --comments", result.stderr)
            self.assertIn(expected, self.shows(before, after, "--comments"))

    def test_json(self):
        old = project(BITS, *RUNGS)
        self.assertEqual(json.loads(self.diff(old, old, "--json", status=0).stdout), [])
        new = old.replace("OTL", "OTU").replace('"DINT"', '"INT"')
        shown = self.diff(old, new, "--json").stdout
        self.assertEqual(json.loads(shown), [
            {"change": "changed", "kind": "tag", "name": "N",
             "old": {"line": 1, "text": "DataType=DINT"},
             "new": {"line": 1, "text": "DataType=INT"},
             "details": [{"name": "DataType", "old": "DINT", "new": "INT"}]},
            {"change": "changed", "kind": "rung", "name": "P/Main", "details": [],
             "old": {"line": 5, "text": "GRT(N,9)OTL(R);", "routine": "P/Main", "rung": 3},
             "new": {"line": 5, "text": "GRT(N,9)OTU(R);", "routine": "P/Main", "rung": 3}}])

    def test_text_cannot_steer_a_terminal(self):
        shown = self.diff(project(BITS), project("\x1b[2J:BOOL", "\x1b[2J")).stdout
        self.assertIn("tag ?[2J added", shown)
        self.assertNotIn("\x1b", shown)

    def test_a_file_that_does_not_load(self):
        good = project(BITS)
        for bad, cause in (("", "empty"), (good[:-30], "XML is broken"), ("<a/>", "not an L5X"),
                           (with_parts("<a>" * 300 + "</a>" * 300), "nested deeper")):
            result = self.diff(good, bad, status=2)
            self.assertRegex(result.stderr, f"new.L5X.*{cause}")
            self.assertEqual(result.stdout, "")
        self.assertIn("absent.L5X", self.rungtime("diff", "absent.L5X", "old.L5X", status=2).stderr)
        self.diff(good, good, "--html", "old.L5X", status=2)
        self.assertEqual(self.read("old.L5X"), good)

    @linux_only("it needs git and its shell")
    @unittest.skipUnless(shutil.which("git"), "git is not installed")
    def test_as_the_diff_tool_of_git(self):
        def run(commands):
            environment = {"PATH": os.path.dirname(RUNGTIME) + os.pathsep + os.environ["PATH"],
                           "HOME": str(self.folder), "GIT_CONFIG_NOSYSTEM": "1"}
            return subprocess.run(["sh", "-ec", commands], cwd=self.folder, env=environment,
                                  stdout=subprocess.PIPE, check=True, encoding="utf-8",
                                  timeout=PATIENCE).stdout
        manual = (ROOT / "docs/comparing.md").read_text()
        for name in ("a b.L5X", "gone.L5X", "same.L5X"):
            self.write(name, project(BITS, *RUNGS))
        run("git init -q\n" + "".join(re.findall(r"(?s)```sh\n(.*?)```", manual))
            + "git add .\ngit -c user.name=T -c user.email=t@example.org commit -qm First")
        self.write("a b.L5X", project(BITS, *RUNGS[1:]))
        self.write("same.L5X", project(BITS, *RUNGS).replace("\n", "\r\n"))
        self.write("new.l5x", project("Z:BOOL", "OTE(Z);"))
        shown = run("git rm -q gone.L5X\ngit add .\ngit diff --cached --no-renames")
        files = dict(re.findall(r"(?s)=== (.*?)\n(.*?)(?====|\Z)", shown))
        self.assertEqual(files["a b.L5X"],
                         f"P/Main: rung 0 removed\n  - {RUNGS[0]}\n1 difference\n")
        self.assertEqual(files["same.L5X"], "")
        self.assertIn("P/Main: rung 3 removed", files["gone.L5X"])
        self.assertIn("tag Z added", files["new.l5x"])
        self.assertIn("tag Z added", run("git diff --cached -- new.l5x"))
        run("git config --unset diff.l5x.command\ngit difftool --cached -y -t rungtime -- '*.L5X'")
        self.assertIn("rung 3 removed", self.read("gone.L5X.html"))
        self.assertIn("rung 0 removed", self.read("a b.L5X.html"))


unittest.main()
