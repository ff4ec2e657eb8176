"""Builds L5X text, and edits a project through the page's routes under a paused virtual clock."""
import subprocess

from pages import PageCase


def tag(name, kind="DINT", inside="", **attributes):
    more = "".join(f' {key}="{value}"' for key, value in attributes.items())
    kind = f' DataType="{kind}"' if kind else ""
    return f'<Tag Name="{name}"{kind}{more}>{inside}</Tag>\n'


def ladder(name, *rungs):
    body = "".join(f"<Rung><Text><![CDATA[{rung}]]></Text></Rung>\n" for rung in rungs)
    return f'<Routine Name="{name}" Type="RLL"><RLLContent>\n{body}</RLLContent></Routine>\n'


def text_routine(name, *lines):
    body = "".join(f'<Line Number="{i}"><![CDATA[{line}]]></Line>\n'
                   for i, line in enumerate(lines))
    return f'<Routine Name="{name}" Type="ST"><STContent>\n{body}</STContent></Routine>\n'


def program(name, *routines, tags="", main="Main"):
    return (f'<Program Name="{name}" MainRoutineName="{main}"><Tags>{tags}</Tags>\n'
            f'<Routines>{"".join(routines)}</Routines></Program>\n')


def controller(tags, programs, before="", after=""):
    return (f'<RSLogix5000Content><Controller Name="C">\n{before}<Tags>\n{tags}</Tags>\n'
            f"<Programs>\n{programs}</Programs>\n{after}</Controller></RSLogix5000Content>\n")


class ProjectCase(PageCase):
    def open(self, content=None, name="p.L5X"):
        """Opens this text as a project, or else the motor, and goes back to its start."""
        name = "motor.L5X" if content is None else self.write(name, content)
        self.serve("open", name, "--no-browser", stdin=subprocess.DEVNULL)
        self.command("pause")
        self.command("start over")

    def command(self, verb, text=""):
        self.api("command", verb=verb, text=text)

    def scan(self, count=1):
        for _ in range(count):
            self.command("scan")

    def draft(self):
        return bytes.fromhex(self.api("download")["bytes"])

    def script(self, name):
        return self.api("properties", script=name)["text"]

    def organizer(self):
        return self.api("project")["organizer"]

    def refused(self, action, reason, **request):
        """The edit must be refused for this reason, and change nothing."""
        before = self.api("project")["digest"]
        self.assertIn(reason, self.edit(action, 409, **request)["error"])
        self.assertEqual(self.api("project")["digest"], before)

    def passes(self, *lines):
        """Saves the project, and runs these lines as a test of the file."""
        self.edit("save")
        name = self.api("project")["file"]
        self.write("check.txt", "\n".join([f"project {name}", "test t", *lines]))
        self.rungtime("test", "check.txt")
