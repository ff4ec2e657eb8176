"""What the tests of the Windows program share: Wine's paths, control.exe, and a console."""
import fcntl
import os
import pathlib
import pty
import re
import select
import struct
import subprocess
import termios
import time

from harness import PATIENCE, Case

EXE = pathlib.Path(os.environ["RUNGTIME_EXE"])
CONTROL = ("wine", EXE.with_name("control.exe"))
DEVICES = pathlib.Path(os.environ["WINEPREFIX"]) / "dosdevices"


def windows_path(path):
    """Wine's drive Z: is the root folder."""
    return "Z:" + str(path).replace("/", "\\")


def controlled(action, *arguments):
    """The command that runs rungtime.exe under control.exe, which control.cpp describes."""
    return [*CONTROL, action, subprocess.list2cmdline([windows_path(EXE), *arguments])]


class WineCase(Case):
    def link_device(self, name, target):
        """Gives Wine a COM port or a server's share until the test ends."""
        link = DEVICES / name
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(target)
        self.addCleanup(link.unlink)

    def wait_for(self, process, text):
        """Gives the lines that the process prints, up to the first that holds `text`."""
        said = ""
        for line in process.stdout:
            said += line
            if text in line:
                return said
        self.fail(f"no '{text}' in: {said}")

    def hold(self, name):
        """Opens a file as a virus scanner might. Gives the function that closes it."""
        holder = self.start(*CONTROL, "hold", name, stdin=subprocess.PIPE)
        self.wait_for(holder, "held")
        return lambda: self.nudge(holder)

    def nudge(self, control):
        """Has control.exe do what it is waiting to do, and gives its exit status."""
        control.stdin.write("\n")
        control.stdin.flush()
        return control.wait(PATIENCE)


class Console:
    """A program in a console of its own, which Wine shows on a pseudo-terminal."""

    # Wine draws the console with sequences of its own, and moves the cursor over spaces.
    UNSEEN = re.compile(rb"\x1b\[[0-9;?]*[A-Za-z]|\s")

    def __init__(self, case, command, **environment):
        self.case = case
        self.shown = b""  # All that it has printed.
        self.unread = b""
        self.terminal, far = pty.openpty()
        fcntl.ioctl(far, termios.TIOCSWINSZ, struct.pack("4H", 50, 100, 0, 0))
        self.process = subprocess.Popen(
            ["setsid", "--ctty", "--wait", *command], cwd=case.folder, stdin=far, stdout=far,
            stderr=far, env={**os.environ, "TERM": "xterm", **environment})
        os.close(far)
        case.addCleanup(self.process.wait)
        case.addCleanup(self.process.kill)
        case.addCleanup(os.close, self.terminal)

    def wait_until_reading(self):
        """Until the program first reads, Wine leaves the terminal to edit lines by itself."""
        deadline = time.monotonic() + PATIENCE
        while termios.tcgetattr(self.terminal)[3] & termios.ICANON:
            self.case.assertIsNone(self.process.poll())
            self.case.assertLess(time.monotonic(), deadline)
            os.sched_yield()

    def type(self, keys, *answers):
        """Types the keys, and waits for each answer in turn. Spaces do not count."""
        os.write(self.terminal, keys.encode())
        for answer in answers:
            wanted = self.UNSEEN.sub(b"", answer.encode())
            while wanted not in (seen := self.UNSEEN.sub(b"", self.unread)):
                self.case.assertTrue(select.select([self.terminal], [], [], PATIENCE)[0],
                                     (answer, seen))
                more = os.read(self.terminal, 4096)
                self.shown += more
                self.unread += more
            self.unread = seen.split(wanted, 1)[1]

    def status(self):
        return self.process.wait(PATIENCE)
