"""Servers on each transport, all on loopback or pseudo-terminals, and stopped with the test."""
import re
import signal
import subprocess
import sys

from harness import PATIENCE, ROOT, RUNGTIME, WINDOWS, Case

TRANSPORTS = ("tcp", "udp", "rtu+tcp", "rtu", "ascii")
SERIAL = ("rtu", "ascii")
# A pseudo-terminal refuses parity and 7 bits, and under Wine it looks like a real port.
PLAIN_LINE = "?parity=N&data=8" if WINDOWS else ""


def message(name, function, address, count, offset, more=""):
    return (f'<Tag Name="{name}" DataType="MESSAGE"><Data Format="Message"><MessageParameters '
            f'MessageType="Modbus" ConnectionPath="peer" TransType="{function}" UID="1" {more} '
            f'BeginAddress="{address}" Count="{count}" LocalOffset="{offset}" Timeout="60000"/>'
            "</Data></Tag>")


def endpoint(transport, place):
    """`place` is a port, or the path of a pseudo-terminal."""
    if transport in SERIAL:
        return f"{transport}://{place}{PLAIN_LINE}"
    return f"{transport}://127.0.0.1:{place}"


class LinkCase(Case):
    def cable(self):
        """The paths of two pseudo-terminals, which `self.socat` joins."""
        self.socat = self.start("socat", "-d", "-d", "pty,raw,echo=0", "pty,raw,echo=0",
                                stderr=subprocess.STDOUT)
        ends = []
        for line in self.socat.stdout:
            ends += re.findall(r"PTY is (\S+)", line)
            if "starting data transfer loop" in line:
                break
        return ends

    def serve(self, transport, *command):
        """Starts rungtime, with the endpoint after `command`. Gives it, and the client's place."""
        near, far = self.cable() if transport in SERIAL else (0, None)
        process = self.start(RUNGTIME, *command, endpoint(transport, near),
                             stderr=subprocess.STDOUT)
        line = process.stdout.readline()
        self.assertRegex(line, "(listening|serving Modbus) on")
        return process, far or int(line.rsplit(":", 1)[1])

    def device(self, transport, *options, kind="bank"):
        return self.serve(transport, "device", kind, *options, "--listen")

    def peer(self, library, transport):
        """Starts LIBRARY_server.py, and gives its endpoint."""
        near, far = self.cable() if transport in SERIAL else ("", None)
        server = self.start(sys.executable, "-B", ROOT / f"tests/tools/{library}_server.py",
                            transport, near, stderr=subprocess.DEVNULL)
        port = int(server.stdout.readline())
        return endpoint(transport, far or port)

    def stop(self, process):
        """Gives what it had still to say."""
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), 0)
        return process.stdout.read()

    def modbus(self, line, place, status=0):
        """`line` is a `rungtime modbus` command without its endpoint."""
        command, *arguments = line.split()
        patience = [] if "--timeout" in arguments else [f"--timeout={PATIENCE // 2}s"]
        return self.rungtime("modbus", command, place, *patience, *arguments, status=status)

    def values(self, line, place):
        return [each.split(" = ")[1] for each in self.modbus(line, place).stdout.splitlines()]
