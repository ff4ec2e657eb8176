"""Devices that bend the specification, on real sockets, against the MSG and `rungtime modbus`."""
import socket
import struct
import threading
import unittest

from harness import project
from links import LinkCase, endpoint, message


def reply_to(request, transaction=None, length=None):
    """Each register holds its address plus 100. A write is echoed."""
    asked, _, _, unit, function, address, count = struct.unpack(">HHHBBHH", request)
    pdu = request[7:] if function == 6 else struct.pack(
        f">BB{count}H", function, 2 * count, *range(address + 100, address + 100 + count))
    return struct.pack(">HHHB", asked if transaction is None else transaction, 0,
                       length or len(pdu) + 1, unit) + pdu


class OddDevices(LinkCase):
    def play(self, answer, closes=False):
        """Serves on a free port, which it gives. `answer` makes the bytes for each request."""
        listener = socket.create_server(("127.0.0.1", 0))
        self.requests = []

        def serve():
            try:
                while True:
                    with listener.accept()[0] as connection:
                        self.talk(connection, answer, closes)
            except OSError:  # The test has ended.
                pass

        thread = threading.Thread(target=serve)
        thread.start()
        self.addCleanup(listener.close)
        self.addCleanup(thread.join)
        self.addCleanup(listener.shutdown, socket.SHUT_RDWR)
        return f"127.0.0.1:{listener.getsockname()[1]}"

    def talk(self, connection, answer, closes):
        try:
            while request := connection.recv(12, socket.MSG_WAITALL):
                self.requests.append(request)
                connection.sendall(answer(request))
                if closes:
                    break
        except ConnectionError:
            pass

    def run_messages(self, place, path="peer", timeout=60000):
        """Three reads start together. Gives what the run printed and said."""
        tags = "".join(message(name, 3, 10 * i, 2, 2 * i) for i, name in enumerate("ABC"))
        tags = tags.replace('"peer"', f'"{path}"').replace("60000", str(timeout))
        self.write("p.L5X", project(tags, "MSG(A)MSG(B)MSG(C);"))
        ended = " AND ".join(f"({name}.DN OR {name}.ER)" for name in "ABC")
        result = self.rungtime("run", "p.L5X", f"--connect=peer={place}", "--until", ended,
                               *(f"--print=MBTU_MB_4xx[{i}]" for i in (0, 3, 5)))
        return [line.split()[-1] for line in result.stdout.splitlines()], result.stderr

    def test_a_wrong_field_is_named_and_its_setting_works(self):
        for wrong, words, setting in (
                ({"transaction": 0}, "its transaction id is 0, not 1", "check-id=0"),
                ({"length": 6}, "its length field is 6, not 7", "check-length=0")):
            place = self.play(lambda request, wrong=wrong: reply_to(request, **wrong))
            said = self.modbus("read holding 0 2 --timeout 1s", place, status=1).stderr
            self.assertIn(f"{words} ({setting} accepts that)", said)
            self.assertEqual(self.values("read holding 0 2", f"{place}?{setting}"), ["100", "101"])
            values, said = self.run_messages(place, timeout=1000)
            self.assertEqual(values, ["0", "0", "0"])
            self.assertIn(f"{words} ({setting} accepts that)", said)
            for given in ((f"{place}?{setting}", "peer"), (place, f"peer?{setting}")):
                self.assertEqual(self.run_messages(*given)[0], ["100", "111", "121"])

    def test_a_stray_byte_after_each_reply(self):
        place = self.play(lambda request: reply_to(request) + b"\xff")
        self.assertEqual(self.values("read holding 0 --poll 1ms --times 6", place), ["100"] * 6)
        self.assertEqual(self.run_messages(place)[0], ["100", "111", "121"])

    def test_a_peer_that_closes_after_each_reply(self):
        place = self.play(reply_to, closes=True)
        self.assertEqual(self.values("read holding 0 500", place),
                         [str(100 + i) for i in range(500)])
        self.assertEqual(self.run_messages(place + "?inflight=1")[0], ["100", "111", "121"])

    def test_a_write_that_is_not_answered_is_not_sent_again(self):
        place = self.play(lambda request: b"", closes=True)
        self.modbus("write holding 0 7", place, status=1)
        self.assertEqual(len(self.requests), 1)

    def test_silence_gets_a_hint(self):
        place = self.play(lambda request: b"")
        self.assertIn("?settle=", self.modbus("read holding 0 --timeout 1s", place, 1).stderr)
        self.assertIn("?settle=", self.run_messages(place, timeout=1000)[1])

    def test_a_driver_that_refuses_rts_is_a_clear_error(self):
        place = endpoint("rtu", self.cable()[0]) + "?rts=1"
        self.assertIn("driver refuses rts=1", self.modbus("read holding 0", place, 1).stderr)
        self.assertIn("driver refuses rts=1",
                      self.rungtime("device", "bank", "--listen", place, status=2).stderr)

    def test_gaps_read_as_zero_and_cannot_be_written(self):
        self.write("p.L5X", project("A:INT B:INT"))
        _, port = self.serve("tcp", "run", "p.L5X", "--set=A=7", "--set=B=9", "--map=holding:0=A",
                             "--map=holding:4=B", "--fill-gaps", "--serve")
        place = f"127.0.0.1:{port}"
        self.assertEqual(self.values("read holding 0 6", place), list("700090"))
        self.assertEqual(self.values("read coils 0 2", place), ["0", "0"])
        for write in ("write holding 0 1 2", "call mask 1 0 0"):
            self.assertIn("exception 2", self.modbus(write, place, status=1).stderr)
        self.assertEqual(self.values("read holding 0", place), ["7"])


unittest.main()
