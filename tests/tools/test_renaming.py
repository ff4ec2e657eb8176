"""A new name reaches every use, and nothing else. Each text here has @ where the name must change,
and the old name spelt out where it must not."""
import unittest

from projects import ProjectCase, controller, ladder, program, tag, text_routine

DIAGRAM = ('<Routine Name="Drawn" Type="FBD"><FBDContent><Sheet><IRef Operand="@"/>'
           '<AddOnInstruction Name="Own" Operand="I"><InOutParameter Name="Word" Argument="@"/>'
           '</AddOnInstruction><JSR Routine="Word" In="N @" Ret="@"/>'
           "<TextBox><Text>Word</Text></TextBox></Sheet></FBDContent></Routine>")
CHART = ('<Routine Name="Chart" Type="SFC"><SFCContent><Transition Operand="N"><Condition>'
         "<STContent><Line>@ &gt; 3 &amp; S = &apos;Word&apos;</Line></STContent></Condition>"
         "</Transition></SFCContent></Routine>")
TYPES = ('<DataTypes><DataType Name="U"><Members><Member Name="Word" DataType="DINT"/></Members>'
         '</DataType></DataTypes><AddOnInstructionDefinitions><AddOnInstructionDefinition '
         'Name="Own"><LocalTags><LocalTag Name="Word" DataType="DINT"/></LocalTags><Routines>'
         f'{ladder("Logic", "CLR(Word);")}</Routines></AddOnInstructionDefinition>'
         "</AddOnInstructionDefinitions>")
MESSAGE = ('<Data Format="Message"><MessageParameters MessageType="CIP Data Table Read" '
           'RemoteElement="Word" LocalElement="@"/></Data>')
USES_OF_A_TAG = controller(
    tag("@", inside="<Description>Word, \u00e9</Description>") + tag("N") + tag("Words")
    + tag("List", Dimensions=9) + tag("Pair", "U") + tag("S", "STRING") + tag("B", "BOOL")
    + tag("Low", "", AliasFor="@.0") + tag("M", "MESSAGE", MESSAGE),
    program("P",
            ladder("Main", "[XIC(@.1),XIC(N.[@])]MOV(List[@+1],Pair.Word)JMP(Word);",
                   "LBL(Word)SWPB(@,Word,Words)JSR(Word,1,@)CPT(N,ABS(@)*2);"),
            text_routine("Word", "SBR(N); @:=@+1; // Word", "(* Word", "Word *) S := 'Word';",
                         "IF (@>1) THEN\u00a0@ := \\Q.Word; END_IF;"),
            DIAGRAM, CHART)
    + program("Q", ladder("Main", "CLR(Word);"), tags=tag("Word", Usage="Input"))
    + program("R", ladder("Main", "CLR(Word);"), tags=tag("Word", "", AliasFor="@")),
    TYPES,
    '<Tasks><Task Name="E" Type="EVENT"><EventInfo EventTrigger="Consumed Tag" EventTag="@"/>'
    '</Task></Tasks><ParameterConnections><ParameterConnection EndPoint1="\\Q.Word" EndPoint2="@"/>'
    '</ParameterConnections><Trends><Trend><Pens><Pen Name="@"/></Pens></Trend></Trends>')
SCRIPT = """project p.L5X
map holding:0=@
test "Word"   # Word
  tag Own DINT = @
  rung MOV(@,Pair.Word);
  set S = \u2018Word\u2019
  set\u00a0@ = List[@]
  until @ = Program:Q.Word +- @ within 1s
test "In Q"
  expect Word = 0
  only Q
test "A stub"
  stub Q/Main
  rung CLR(Word);
  stub P/Word
  text @ := 1;
"""
TWO_SCOPES = controller(
    tag("Total") + tag("Spare"),
    program("P", ladder("Main", "ADD(Total,Step,Total);"), tags=tag("Step"))
    + program("Q", ladder("Main", "CLR(Count);"), tags=tag("Count")))


class Renaming(ProjectCase):
    def check(self, project, script, old, encode=str.encode, **request):
        self.write("t.plctest", encode(script.replace("@", old)))
        self.open(encode(project.replace("@", old)))
        self.edit(**request)
        self.assertEqual(self.draft(), encode(project.replace("@", "New")))
        self.assertEqual(self.script("t.plctest"), script.replace("@", "New"))
        self.edit("save")
        self.assertEqual((self.folder / "t.plctest").read_bytes(),
                         encode(script.replace("@", "New")))
        self.assertFalse(self.edit("undo")["project"]["can_undo"])
        self.assertEqual(self.draft(), encode(project.replace("@", old)))
        self.assertEqual(self.script("t.plctest"), script.replace("@", old))

    def test_a_controller_tag_in_each_encoding(self):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            with self.subTest(encoding):
                self.check(USES_OF_A_TAG, SCRIPT, "Word",
                           lambda text: text.replace("\n", "\r\n").encode(encoding),
                           action="change tag", tag="WORD", name="New")

    def test_a_program_tag(self):
        project = controller(tag("X") + tag("Far", "", AliasFor="\\P.@"),
                             program("P", ladder("Main", "CLR(@);"), tags=tag("@", Usage="Public"))
                             + program("Q", ladder("Main", "MOV(X,\\P.@);")))
        script = "project p.L5X\ntest a\nset X = Program:P.@\ntest b\nonly P/Main\nset @ = 1\n"
        self.check(project, script, "X", action="change tag", program="P", tag="X", name="New")

    def test_a_routine(self):
        project = controller(
            tag("Sub") + tag("S", "STRING"),
            program("P", ladder("Main", "JSR(@,0)FOR(@,Sub,0,1,1)GSV(Routine,@,Name,S);"),
                    text_routine("Text", "JSR(@);"), ladder("@"), main="@")
            + program("Q", ladder("Main", "JSR(Sub,0);"), ladder("Sub")))
        script = "project p.L5X\ntest a\nonly P/@\nstub Q/Sub\ntest b\nonly P\nstub @\n"
        self.check(project, script, "Sub", action="change routine", routine="P/Sub", name="New")

    def test_a_program_and_a_task(self):
        def project(name, task):
            return controller(
                tag("Old") + tag("Far", "", AliasFor=f"\\{name}.X"),
                program(name, ladder("Main", f"GSV(Program,{name},Instance,Old)EVENT({task})"
                                             f"GSV(Task,{task},Priority,Old);"),
                        tags=tag("X", Usage="Public")),
                after=f'<Tasks><Task Name="{task}" Type="EVENT"><ScheduledPrograms>'
                      f'<ScheduledProgram Name="{name}"/></ScheduledPrograms></Task></Tasks>')
        script = "project p.L5X\nonly @/Main\ntest a\nset Old = Program:@.X\n"
        self.check(project("@", "Old"), script, "Old", action="change program", program="Old",
                   name="New")
        self.check(project("Old", "@"), "project p.L5X\n", "Old", action="change task", task="Old",
                   name="New")

    def test_a_type_and_a_member(self):
        def project(name, member):
            data = (f'<Comments><Comment Operand="[1].{member}">Old</Comment></Comments>'
                    f'<Data Format="Decorated"><Array DataType="{name}" Dimensions="2">'
                    f'<Element Index="[1]"><Structure DataType="{name}"><DataValueMember '
                    f'Name="{member}" DataType="DINT" Value="5"/></Structure></Element></Array>'
                    "</Data>")
            return controller(
                tag("A", name, data, Dimensions=2) + tag("Old", "Outer")
                + tag("Second", "", AliasFor="A[1]"),
                program("P", ladder("Main", f"ADD(A[Old.Old].{member},Second.{member},"
                                            f"Old.Inner.{member});")),
                f'<DataTypes><DataType Name="{name}"><Members><Member Name="{member}" '
                'DataType="DINT"/></Members></DataType><DataType Name="Outer"><Members><Member '
                f'Name="Old" DataType="DINT"/><Member Name="Inner" DataType="{name}"/></Members>'
                "</DataType></DataTypes>")
        self.check(project("@", "Old"), "project p.L5X\ntag T @[2]\n", "Old", action="change type",
                   type="Old", name="New")
        self.check(project("Old", "@"), "project p.L5X\ntag T Old\nset T.@ = Old.Old\n", "Old",
                   action="change type", type="Old",
                   members=[{"name": "New", "type": "DINT", "was": "Old"}])

    def test_a_module_with_the_name_of_a_tag_keeps_it(self):
        project = controller(
            tag("@") + tag("I", "Own"), program("P", ladder("Main", "Own(I,Drive,@);")),
            '<Modules><Module Name="Drive"/></Modules><AddOnInstructionDefinitions>'
            '<AddOnInstructionDefinition Name="Own"><Parameters>'
            '<Parameter Name="M" DataType="MODULE" Usage="InOut"/>'
            '<Parameter Name="N" DataType="DINT" Usage="InOut"/>'
            "</Parameters></AddOnInstructionDefinition></AddOnInstructionDefinitions>")
        self.check(project, "project p.L5X\n", "Drive", action="change tag", tag="Drive",
                   name="New")

    def test_a_name_that_would_capture_uses_is_refused(self):
        self.write("t.plctest", "project p.L5X\ntag Own DINT\n")
        self.open(TWO_SCOPES)
        self.refused("change tag", "would hide", tag="Total", name="step")
        self.refused("change tag", "would hide", program="P", tag="Step", name="Total")
        self.refused("change tag", "named Spare already", tag="Total", name="Spare")
        self.refused("change tag", "tag of its own", tag="Total", name="Own")
        self.refused("change tag", "word of Structured Text", tag="Total", name="Then")
        self.edit("change tag", program="P", tag="Step", name="Spare")

    def test_a_script_names_the_program_once_it_must(self):
        self.write("t.plctest", "project p.L5X\ntest a\nset Step = Count + 2\n")
        self.open(TWO_SCOPES)
        self.edit("change tag", program="P", tag="Step", name="Count")
        self.assertIn("set Program:P.Count = Program:Q.Count + 2", self.script("t.plctest"))

    def test_protected_logic_is_reported(self):
        hidden = '<EncodedData EncodedType="Routine" Name="Secret" Type="RLL">AAAA</EncodedData>'
        self.open(controller(tag("A"), program("P", ladder("Main"), hidden)))
        notes = self.edit("change tag", tag="A", name="B")["notes"]
        self.assertIn("P/Secret is protected", notes[0])


unittest.main()
