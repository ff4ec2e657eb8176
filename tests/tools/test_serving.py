"""The controller's own Modbus server, and its MSG on each transport, over real links."""
import os
import select
import signal
import subprocess
import unittest

from harness import PATIENCE, ROOT, RUNGTIME, Case, linux_only
from pymodbus_versions import connect

SERVED = str(ROOT / "tests/runtime/serving.L5X")
MESSAGES = str(ROOT / "tests/runtime/transports.L5X")


class Serving(Case):
    def serve(self, *options):
        process = self.start(RUNGTIME, "run", SERVED, "--serve=0", f"--for={PATIENCE}s", *options,
                             stderr=subprocess.STDOUT)
        line = process.stdout.readline()
        self.assertIn("serving Modbus on 127.0.0.1:", line)
        client = connect(int(line.rsplit(":", 1)[1]))
        self.addCleanup(client.close)
        return process, client

    def test_pymodbus_reads_and_writes_tags_and_is_counted(self):
        process, client = self.serve("--map=holding:0=Drives[0].Speed,CDAB", "--map=holding:2=Word",
                                     "--map=input:0=Counts", "--print=Drives[0].Speed", "--stats")
        client.write_registers(0, [0, 0x3FC0, 0x12])
        self.assertEqual(client.write_register(1, 0).exception_code, 2)
        client.mask_write_register(address=2, and_mask=0xF2, or_mask=0x25)
        self.assertEqual(client.read_holding_registers(0, count=3).registers, [0, 0x3FC0, 0x17])
        for _ in range(200):
            counts = client.read_input_registers(0, count=4).registers
            self.assertEqual(counts[0::2], counts[1::2])
        process.send_signal(signal.SIGINT)
        shown = process.stdout.read()
        self.assertIn("Drives[0].Speed = 1.5\n", shown)
        self.assertRegex(shown, r"Served on .*\n127\.0\.0\.1:\d+ +204 +1 +0 +1\n")

    def test_read_only_refuses_every_write(self):
        _, client = self.serve("--read-only", "--set=MBTU_MB_4xx[0]=7")
        for reply in (client.write_coil(0, True), client.write_coils(0, [True]),
                      client.write_register(0, 1), client.write_registers(0, [1]),
                      client.mask_write_register(address=0, and_mask=0, or_mask=1),
                      client.read_write(0, 1, [1])):
            self.assertEqual(reply.exception_code, 1)
        self.assertEqual(client.read_holding_registers(0, count=1).registers, [7])
        self.assertFalse(client.read_coils(0, count=1).bits[0])

    def test_function_23_writes_nothing_if_its_read_is_refused(self):
        _, client = self.serve("--map=holding:0=Word")
        reply = client.read_write(1, 1, [1])
        self.assertEqual(reply.exception_code, 2)
        self.assertEqual(client.read_holding_registers(0, count=1).registers, [0])

    def test_a_bad_map_is_refused_at_the_start(self):
        for maps, words in (
                ("holding:0=Counts holding:3=Word",
                 "'holding:0=Counts' and 'holding:3=Word' overlap at holding 3"),
                ("coils:15=Torn coils:0=Word", "overlap at coils 15"),
                ("holding:65535=Drives[0].Speed", "past address 65535"),
                ("holding:65536=Word", "from 0 to 65535"),
                ("holding:-1=Word", "from 0 to 65535"),
                ("holding:=Word", "from 0 to 65535"),
                ("holding:0=Secret", "external access"),
                ("coils:0=Drives", "a REAL is not made of bits"),
                ("coils:0=Names", "not made of bits"),
                ("holding:0=Wrod", "did you mean 'Word'"),
                ("holding:0=Counts[Word]", "constant subscripts"),
                ("holding:0=Counts[4]", "Counts[4]"),
                ("holding:0=Word+1", "must name a tag"),
                ("holding:0=5", "must name a tag"),
                ("holding:0=", "cannot map"),
                ("holding:0=Word,ACBD", "ABCD, CDAB, BADC or DCBA"),
                ("registers:0=Word", "holding"),
                ("Word", "TABLE:ADDRESS=TAG")):
            with self.subTest(maps):
                shown = self.rungtime("run", SERVED, "--serve=0", "--for=1ms",
                                      *(f"--map={each}" for each in maps.split()), status=2)
                self.assertIn(words, shown.stderr)

    def test_a_simulated_client_with_bad_options(self):
        for option, words in (("to=192.0.2.10:502", "only loopback"), ("holding=5", "FIRST:COUNT"),
                              ("holding=0:126", "up to 125"), ("coils=0:0", "FIRST:COUNT")):
            shown = self.rungtime("run", SERVED, "--virtual", "--for=1ms",
                                  f"--device=hmi=client,{option}", status=2)
            self.assertIn(words, shown.stderr)


class Messages(Case):
    def read_one(self, path, *options):
        """Arguments for a run that reads holding register 107 of unit 17, and expects 555."""
        text = (ROOT / MESSAGES).read_text().replace('Timeout="100"', 'Timeout="60000"')
        self.write("p.L5X", text.replace("</Tags>", """</Tags><Programs>
            <Program Name="P" MainRoutineName="Main"><Routines><Routine Name="Main" Type="RLL">
            <RLLContent><Rung><Text>MSG(M);</Text></Rung></RLLContent></Routine></Routines>
            </Program></Programs>"""))
        return ["run", "p.L5X", f"--set=M.Path='{path}'", "--set=T.TransType=3", "--set=T.UID=17",
                "--set=T.BeginAddress=107", "--set=T.Count=1", "--until=MBTU_MB_4xx[0] = 555",
                "--for=1min", *options]

    def test_a_simulated_device_on_each_transport_in_real_time(self):
        for path in ("udp://meter", "rtu+tcp://meter", "rtu:///dev/line", "ascii:///dev/line"):
            with self.subTest(path):
                shown = self.rungtime(*self.read_one(path, f"--device={path}=bank,name=far",
                                                     "--set=far::holding[107]=555", "--stats"))
                self.assertRegex(shown.stdout + shown.stderr, rf"{path[-8:]} +1 +0 ")

    @linux_only("under Wine, a pseudo-terminal refuses the 7 bits of ASCII")
    def test_a_serial_port_is_reached_as_connect_says(self):
        for route in ("ascii://{0}", "ascii://{0}?baud=9600&parity=N", "meter=ascii://{0}?data=8",
                      "ascii:///dev/line?baud=9600=ascii://{0}?baud=9600"):
            far, near = os.openpty()
            self.addCleanup(os.close, far)
            self.addCleanup(os.close, near)
            route = route.format(os.ttyname(near))
            path = "meter" if route.startswith("meter") else route.split("?")[0] + "?baud=9600"
            process = self.start(RUNGTIME, *self.read_one(path, f"--connect={route}"))
            request = b""
            while not request.endswith(b"\n") and select.select([far], [], [], PATIENCE)[0]:
                request += os.read(far, 100)
            # The LRC makes the bytes sum to zero: 11+03+6B+01 is 80, and 11+03+02+02+2B is 43.
            self.assertEqual(request, b":1103006B000180\r\n", route)
            os.write(far, b":110302022BBD\r\n")
            self.assertEqual(process.wait(PATIENCE), 0, route)

    def test_a_serial_port_is_not_opened_without_connect(self):
        shown = self.rungtime(*self.read_one("rtu:///dev/line?baud=9600", "--virtual"), status=1)
        self.assertIn("--connect rtu:///dev/line", shown.stderr)


unittest.main()
