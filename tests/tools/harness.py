"""Runs the built program, which the RUNGTIME environment variable names, in a scratch folder."""
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile
import unittest

RUNGTIME = os.environ["RUNGTIME"]
ROOT = pathlib.Path(__file__).resolve().parents[2]
CELL = str(ROOT / "programs/pick-and-place/cell.L5X")
SANITIZED = "RUNGTIME_SANITIZED" in os.environ
# Seconds before a hang is called one. It is no limit on speed.
PATIENCE = 600 if SANITIZED else 120
# The program is the Windows build, which RUNGTIME starts under Wine.
WINDOWS = "RUNGTIME_EXE" in os.environ
# Asks the program to end. Under Wine, SIGTERM kills it, and SIGINT becomes Ctrl-C.
TERMINATE = signal.SIGINT if WINDOWS else signal.SIGTERM
SEPARATOR = "\\" if WINDOWS else "/"


def linux_only(reason):
    return unittest.skipIf(WINDOWS, reason)


def project(tags, *rungs, comment=""):
    """L5X text. `tags` is "Name:TYPE ...", or XML."""
    if not tags.startswith("<"):
        tags = "".join('<Tag Name="%s" DataType="%s"/>' % tuple(t.split(":")) for t in tags.split())
    body = "".join(f"<Rung><Comment><![CDATA[{comment}]]></Comment>"
                   f"<Text><![CDATA[{rung}]]></Text></Rung>\n" for rung in rungs)
    return (f'<RSLogix5000Content><Controller Name="C"><Tags>{tags}</Tags><Programs>'
            '<Program Name="P" MainRoutineName="Main"><Routines><Routine Name="Main" Type="RLL">'
            f"<RLLContent>\n{body}</RLLContent></Routine></Routines></Program></Programs>"
            "</Controller></RSLogix5000Content>")


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = pathlib.Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        for name in ("motor.L5X", "motor.plctest"):
            shutil.copy(ROOT / "programs/motor" / name, self.folder)

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def rungtime(self, *arguments, status=0, stdin="", env=None):
        result = subprocess.run([RUNGTIME, *arguments], cwd=self.folder, input=stdin, env=env,
                                capture_output=True, encoding="utf-8", timeout=PATIENCE)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def start(self, *command, **options):
        """Starts a program that is stopped when the test ends."""
        process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE,
                                   encoding="utf-8", **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def assert_memory_under(self, kilobytes, limit):
        """A sanitizer keeps freed memory back, so under one the figure means nothing."""
        if not SANITIZED:
            self.assertLess(kilobytes, limit)

    def peak_kilobytes(self, *arguments, stdin=""):
        self.write("input", stdin)
        with open(self.folder / "input") as source:
            process = subprocess.Popen([RUNGTIME, *arguments], cwd=self.folder, stdin=source,
                                       stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        self.assertEqual(status, 0)
        return usage.ru_maxrss
