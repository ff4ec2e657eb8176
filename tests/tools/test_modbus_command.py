"""`rungtime modbus` and `rungtime device`, as typed."""
import json
import socket
import struct
import subprocess
import threading
import unittest

from harness import PATIENCE, RUNGTIME, TERMINATE
from links import LinkCase, endpoint


class ModbusCommand(LinkCase):
    def bank(self, *options, kind="bank"):
        self.server, port = self.device("tcp", *options, kind=kind)
        return f"127.0.0.1:{port}"

    def scripted(self, *replies):
        """A server that gives each reply on a connection of its own. None is no reply at all."""
        listener = socket.create_server(("127.0.0.1", 0))
        self.addCleanup(listener.close)

        def serve():
            for reply in replies:
                with listener.accept()[0] as client:
                    transaction = client.recv(260)[:2]
                    if reply is None:
                        client.recv(1)
                    else:
                        client.sendall(transaction + bytes.fromhex(reply))

        threading.Thread(target=serve, daemon=True).start()
        return f"127.0.0.1:{listener.getsockname()[1]}"

    def test_each_type_in_each_order(self):
        place = self.bank()
        cases = [("INT", "h", -2), ("UINT", "H", 65534), ("int32", "i", -2**31),
                 ("UDINT", "I", 2**32 - 2), ("LINT", "q", -2**63 + 1), ("ULINT", "Q", 2**64 - 2),
                 ("float", "f", -60.5), ("LREAL", "d", -0.1)]
        for name, code, value in cases:
            data = struct.pack(">" + code, value)
            pairs = [data[i:i + 2] for i in range(0, len(data), 2)]
            for order, wire in (("ABCD", data), ("CDAB", b"".join(pairs[::-1])),
                                ("BADC", b"".join(pairs[::-1])[::-1]), ("dcba", data[::-1])):
                with self.subTest(type=name, order=order):
                    form = f"--as {name} --order {order}"
                    self.modbus(f"write holding 0 {value} {form}", place)
                    shown = self.modbus(f"raw 03 0000 000{len(pairs)}", place).stdout
                    self.assertEqual(bytes.fromhex(shown)[2:], wire)
                    self.assertEqual(self.values(f"read holding 0 {form}", place), [str(value)])

    def test_negative_values_are_not_options(self):
        place = self.bank()
        self.modbus("write holding 0 -1 -1e3 -0.5 --as REAL", place)
        self.modbus("write --as REAL -- holding 6 -inf", place)
        self.assertEqual(self.modbus("raw 03 00 00 00 08", place).stdout[6:-1],
                         struct.pack(">4f", -1, -1e3, -.5, float("-inf")).hex(" ").upper())

    def test_text_and_hexadecimal(self):
        place = self.bank()
        self.modbus("write holding 0 It's --as STRING", place)
        self.modbus("write holding 3 BEEF 0x12 --as hex", place)
        self.assertEqual(self.values("read holding 0 5 --as hex", place),
                         ["16#4974", "16#2773", "16#0000", "16#BEEF", "16#0012"])
        self.assertEqual(self.values("read holding 0 3 --as STRING", place), ["'It$'s'"])
        shown = self.modbus("read holding 0 3 --as STRING --json", place).stdout
        self.assertEqual(json.loads(shown)["values"], ["It's"])

    def test_a_long_read_takes_several_requests_and_cuts_no_value(self):
        place = self.bank()
        self.modbus("write holding 124 70000 --as DINT", place)
        self.modbus("write coils 1999 on off true", place)
        shown = self.modbus("read holding 0 100 --as DINT --frames", place).stdout
        self.assertRegex(shown, "(?s)count: 124\n.*address: 124\n.*holding.124. = 70000\n")
        coils = self.values("read coils 0 65536", place)
        self.assertEqual((len(coils), coils.count("1"), coils[1999:2002]), (65536, 2, list("101")))

    def test_which_function_writes(self):
        place = self.bank()
        for line, function in (("coils 0 1", 5), ("coils 0 1 --multiple", 15), ("holding 0 1", 6),
                               ("holding 0 1 --multiple", 16), ("holding 0 1.5 --as REAL", 16)):
            self.assertIn(f"function: {function},",
                          self.modbus(f"write {line} --frames", place).stdout)

    def test_frames_are_explained_on_each_framing(self):
        for transport, frame, last in (("tcp", "00 01 00 00 00 06 11 03 00 6B 00 03", "length: 6"),
                                       ("rtu", "11 03 00 6B 00 03 76 87", "CRC"),
                                       ("ascii", ":1103006B00037E CR LF", "LRC")):
            place = endpoint(transport, self.device(transport)[1])
            shown = self.modbus("read holding 107 3 --unit 17 --frames", place).stdout
            for part in (f"-> {frame}\n", "unit: 17", "read holding registers", "address: 107",
                         "count: 3", last, "\n<- ", "registers: 0 0 0", "holding[109] = 0"):
                self.assertIn(part, shown)

    def test_json_is_alone_on_standard_output(self):
        place = self.bank()

        def shown(line, status=0):
            return json.loads(self.modbus(line + " --json --frames --stats", place, status).stdout)

        self.assertEqual(shown("write holding 2 1.5 nan --as REAL"),
                         {"table": "holding", "address": 2, "written": 4})
        read = shown("read holding 2 2 --as REAL")
        self.assertEqual(read.pop("values")[0], 1.5)
        self.assertEqual(read, {"table": "holding", "address": 2, "type": "REAL"})
        self.assertEqual(shown("raw 07"), {"request": "07", "reply": "07 00"})
        self.assertEqual(shown("call 7")["fields"],
                         [{"name": "status", "bytes": "00", "value": "0"}])
        self.assertEqual(shown("raw 03 FF FF 00 10", 1)["exception"], 2)

    def test_each_callable_function(self):
        place = self.bank()
        self.modbus("write holding 0 2 440 4740", place)
        for line, part in (("event-log", "events: 80 40 80\n"), ("event-counter", "count: 2\n"),
                           ("exception-status", "status: 0\n"), ("diagnostics 14", "data: 5\n"),
                           ("server-id", "rungtime bank"), ("write-file 4 7 1 2", "records: 1 2\n"),
                           ("read-file 4 8 2", "records: 2 0\n"), ("fifo 0", ": 440 4740\n"),
                           ("mask 0 0 0x25", "16#0025"), ("read-write 0 2 1 9", ": 37 9\n")):
            self.assertIn(part, self.modbus("call " + line, place).stdout)
        self.assertIn("product code: 'bank'\n", self.modbus("identify", place).stdout)

    def test_the_40001_notation(self):
        place = self.bank(kind="robot")
        refused = self.modbus("read holding 40001", place, status=1)
        self.assertRegex(refused.stderr, "(?s)illegal data address.*address 0.*--modicon")
        self.assertIn("--modicon", self.modbus("read holding 400001", place, status=2).stderr)
        for table, address, meant in (("holding", "40001", 0), ("input", "300003", 2),
                                      ("discrete", "10002", 1), ("coils", "1", 0)):
            result = self.modbus(f"read {table} {address} --modicon", place)
            self.assertEqual((result.stdout.split()[0], result.stderr), (f"{table}[{meant}]", ""))

    def test_enron(self):
        for transport in ("tcp", "rtu"):
            place = endpoint(transport, self.device(transport, kind="bank,enron")[1])
            self.modbus("write holding 5001 -70000 --enron", place)
            self.modbus("write holding 7062 90 0.5 --enron", place)
            self.assertEqual(self.values("read holding 5001 --enron", place), ["-70000"])
            self.assertEqual(self.modbus("raw 03 1B 96 00 01 --enron", place).stdout,
                             "03 04 42 B4 00 00\n")
            self.assertIn("holding[7063] = 0.5\n",
                          self.modbus("read holding 7001 99 --enron", place).stdout)

    def test_polling_goes_on_after_an_error(self):
        place = self.scripted("0000 0003 01", "0000 0005 01 03 02 0007")
        shown = self.modbus("read holding 0 --poll 1ms --times 2 --json", place, status=1).stdout
        first, second = map(json.loads, shown.splitlines())
        self.assertIn("closed the connection", first["error"])
        self.assertEqual(second["values"], [7])
        self.assertGreater(second["time_ms"], first["time_ms"])

    def test_polling_ends_at_ctrl_c_with_statistics(self):
        place = self.bank("--stats")
        poll = self.start(RUNGTIME, "modbus", "read", place, "coils", "0", "--poll=1h", "--stats",
                          "--timeout=1min")
        self.assertEqual(poll.stdout.readline(), "coils[0] = 0\n")
        self.assertRegex(self.stop(poll), f"{place} +1 +0 ")
        self.modbus("raw 00", place, status=1)
        self.assertRegex(self.stop(self.server), f"{place} +2 +1 +0 +2\n")

    def test_failures_are_told_in_words(self):
        with socket.socket() as unused, socket.socket(type=socket.SOCK_DGRAM) as deaf:
            unused.bind(("127.0.0.1", 0))
            deaf.bind(("127.0.0.1", 0))
            bank = self.bank("--unit=7", "--read-only")
            for line, place, words in (
                    ("raw 00 --unit 7", bank, "exception 1, illegal function"),
                    ("raw 03 FFFF 0010 --unit 7", bank, "exception 2, illegal data address"),
                    ("raw 03 0000 FFFF --unit 7", bank, "exception 3, illegal data value"),
                    ("write coils 0 1 --unit 7", bank, "takes no writes"),
                    ("read coils 0", bank, "is --unit right?"),
                    ("identify", str(unused.getsockname()[1]), "connection was refused"),
                    ("identify --timeout 20ms", endpoint("udp", deaf.getsockname()[1]), "20ms"),
                    ("identify --timeout 200ms", endpoint("rtu", self.cable()[0]), "baud rate"),
                    ("read coils 0 --unit 0", endpoint("rtu", self.cable()[0]), "broadcast"),
                    ("raw 07", self.scripted("0001 0003 01 07 00"), "protocol id is 1, not 0"),
                    ("identify", f"rtu://{self.folder}/absent", "no such serial port"),
                    ("identify", f"rtu://{self.folder}/motor.L5X", "not a serial port")):
                result = self.modbus(line, place, status=1)
                self.assertEqual(result.stdout, "")
                self.assertIn(words, result.stderr)

    def test_bad_input_sends_nothing(self):
        place = self.bank("--stats")
        for line, words in (
                ("read registers 0", "holding"), ("read holding 65536", "0 to 65535"),
                ("read holding -1", "0 to 65535"), ("read holding 0 0", "count"),
                ("read holding 65535 --as REAL", "past 65535"), ("read holding x", "'x'"),
                ("read holding 0 --as BYTE", "LREAL"), ("read holding 0 --order AB", "CDAB"),
                ("read coils 0 --as REAL", "bits"), ("read input 40001 --modicon", "30001"),
                ("read holding 4876 130 --enron", "5001"), ("read holding 5938 70 --enron", "6000"),
                ("read holding 5001 --enron --as INT", "32 bits"),
                ("read coils 0 --unit 256", "255"), ("read coils 0 --times 2", "--poll"),
                ("read coils 0 --poll 0s", "--poll"), ("read coils 0 --timeout 5", "--timeout"),
                ("read coils 0 --pcap absent/file", "absent/file"),
                ("write input 0 1", "cannot be written"), ("write coils 0 2", "0 or 1"),
                ("write holding 0 1.5", "--as REAL"), ("write holding 0 65536", "--as DINT"),
                ("write holding 0 32768 --as INT", "INT"), ("write holding 0 -1 --as UINT", "UINT"),
                ("write holding 0 1e39 --as REAL", "REAL"), ("write holding 0 one", "not a number"),
                ("write holding 0" + " 1" * 124, "123"), ("write holding 0", "required"),
                ("raw 0G", "hexadecimal"), ("raw " + "00" * 254, "253"),
                ("call 3", "--help"), ("call mask 1", "AND-MASK"), ("call 7 1", "no arguments")):
            with self.subTest(line=line[:40]):
                self.assertIn(words, self.modbus(line, place, status=2).stderr)
        self.assertIn("port 0", self.modbus("identify", "127.0.0.1:0", status=2).stderr)
        self.assertRegex(self.stop(self.server), f"{place} +0 +0 +0 +0\n")

    def test_convert(self):
        for line, shown in (("-2 --as DINT --order CDAB", "FFFE FFFF"),
                            ("90 -90 --order ABCD", "42B4 0000 C2B4 0000"),
                            ("--registers 0x077A 0x429B --as REAL --order CDAB", "77.5146"),
                            ("--registers 1 2 --as DINT --order ABCD", "65538"),
                            ("90 --order DCBA --json", '{"DCBA":[0,46146]}'),
                            ("--registers 41FF --as STRING --order ABCD --json",
                             '{"ABCD":["A\ufffd"]}')):
            self.assertEqual(self.rungtime("modbus", "convert", *line.split()).stdout, shown + "\n")
        for line, status, words in (("--registers 1", 2, "2 registers"),
                                    ("--registers ,", 2, "077A"),
                                    ("--registers 1234 5678", 0, "read as hexadecimal"),
                                    ("0x41C1 0x999A", 0, "add --registers")):
            self.assertIn(words,
                          self.rungtime("modbus", "convert", *line.split(), status=status).stderr)

    def test_without_a_command_they_are_listed(self):
        self.assertIn("identify", self.rungtime("modbus", status=2).stderr)
        self.assertIn("reed", self.rungtime("modbus", "reed", status=2).stderr)

    def test_a_device_opens_its_serial_port_again_when_it_is_back(self):
        def plug_in():
            near, far = self.cable()
            (self.folder / "port").unlink(missing_ok=True)
            (self.folder / "port").symlink_to(near)
            return endpoint("rtu", far)

        place = plug_in()
        self.start(RUNGTIME, "device", "bank,unit=1", "--listen",
                   endpoint("rtu", "./port")).stdout.readline()
        self.modbus("write holding 0 5", place)
        unplugged = self.socat
        place = plug_in()
        unplugged.kill()
        poll = self.start(RUNGTIME, "modbus", "read", place, "holding", "0", "--poll=1ms",
                          "--timeout=200ms", "--times=300", stderr=subprocess.DEVNULL)
        self.assertEqual(poll.stdout.readline(), "holding[0] = 5\n")

    def test_a_broadcast_on_a_serial_line(self):
        place = endpoint("rtu", self.device("rtu", "--unit=7")[1])
        self.modbus("write holding 3 9 --unit 0", place)
        self.assertEqual(self.values("read holding 3 --unit 7", place), ["9"])

    def test_a_device_listens_in_several_places_until_it_is_told_to_end(self):
        device = self.start(RUNGTIME, "device", "bank", "--listen=0", "--listen=udp://0")
        tcp, udp = (device.stdout.readline().split()[-1] for _ in range(2))
        self.modbus("write holding 0 5", tcp)
        self.assertEqual(self.values("read holding 0", udp), ["5"])
        self.assertIn("in use", self.rungtime("device", "bank", "--listen", tcp, status=2).stderr)
        device.send_signal(TERMINATE)
        self.assertEqual(device.wait(PATIENCE), 0)
        for kind, words in (("pump", "robot, panel"), ("bank,size=1", "enron"),
                            ("client", "shell")):
            self.assertIn(words, self.rungtime("device", kind, "--listen=0", status=2).stderr)

    def test_polling_ends_when_its_reader_does(self):
        poll = subprocess.Popen([RUNGTIME, "modbus", "read", self.bank(), "coils", "0",
                                 "--poll=1ms"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.addCleanup(poll.kill)
        poll.stdout.close()
        self.assertNotEqual(poll.wait(PATIENCE), 0)


unittest.main()
