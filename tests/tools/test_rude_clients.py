"""Clients that flood, stall or never read, beside one that behaves."""
import os
import pathlib
import re
import resource
import select
import socket
import struct
import subprocess
import threading
import unittest

from harness import PATIENCE, RUNGTIME, WINDOWS, project
from links import LinkCase

READ_MOST = struct.pack(">HHHBBHH", 1, 0, 6, 1, 3, 0, 125)
READ_SCANS = struct.pack(">HHHBBHH", 1, 0, 6, 1, 4, 0, 2)
TAGS = '<Tag Name="Scans" DataType="DINT"/><Tag Name="Words" DataType="INT" Dimensions="125"/>'


def peak_kilobytes(process):
    status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1])


class RudeClients(LinkCase):
    def serve_scans(self, *options):
        self.write("p.L5X", project(TAGS, "ADD(Scans,1,Scans);"))
        self.server, self.port = self.serve("tcp", "run", "p.L5X", "--map=input:0=Scans",
                                            "--map=holding:0=Words", *options, "--serve")

    def connect(self):
        client = socket.create_connection(("127.0.0.1", self.port), PATIENCE)
        self.addCleanup(client.close)
        return client

    def scans(self, client):
        client.sendall(READ_SCANS)
        with client.makefile("rb") as replies:
            return struct.unpack(">9xi", replies.read(13))[0]

    def check_that_scans_and_replies_go_on(self):
        client = self.connect()
        goal = self.scans(client) + 200
        self.assertTrue(any(self.scans(client) >= goal for _ in range(1_000_000)))

    def test_idle_clients_cannot_use_up_the_descriptors(self):
        self.serve_scans()
        resource.prlimit(self.server.pid, resource.RLIMIT_NOFILE, (64, 64))
        for _ in range(70):
            self.connect()
        self.check_that_scans_and_replies_go_on()

    def test_a_serial_port_has_one_user_and_an_echo_is_no_request(self):
        near, far = self.cable()
        server = self.start(RUNGTIME, "device", "bank", "--listen", f"rtu://{near}?echo=1",
                            stderr=subprocess.STDOUT)
        self.assertIn("listening", server.stdout.readline())
        if not WINDOWS:  # Wine lets two programs open a port.
            self.assertIn("another program", self.rungtime("device", "bank", "--listen",
                                                           f"rtu://{near}", status=2).stderr)
        write, read = bytes.fromhex("01050000FF008C3A"), bytes.fromhex("010100000001FDCA")
        with open(os.open(far, os.O_RDWR | os.O_NOCTTY), "rb") as line:
            os.write(line.fileno(), write)
            self.assertEqual(line.read(8), write)
            os.write(line.fileno(), write + read)
            self.assertEqual(line.read(6), bytes.fromhex("010101019048"))

    def test_clients_that_flood(self):
        self.serve_scans()
        before = peak_kilobytes(self.server)
        enough = threading.Event()

        def flood(client, going):
            client.setblocking(False)
            unsent = b""
            while not enough.is_set():
                readable, writable, _ = select.select([client], [client], [])
                if readable and client.recv(1 << 20):
                    going.set()
                if writable:
                    unsent = unsent or READ_MOST * 5000
                    unsent = unsent[client.send(unsent):]

        threads = []
        for going in (threading.Event() for _ in range(3)):
            threads.append(threading.Thread(target=flood, args=(self.connect(), going)))
            threads[-1].start()
            self.addCleanup(threads[-1].join)
            self.addCleanup(enough.set)
            self.assertTrue(going.wait(PATIENCE))
        self.check_that_scans_and_replies_go_on()
        self.assertTrue(all(thread.is_alive() for thread in threads))
        self.assert_memory_under(peak_kilobytes(self.server) - before, 4000)

    def test_a_client_that_never_reads_is_held_back_and_loses_nothing(self):
        self.serve_scans()
        before = peak_kilobytes(self.server)
        deaf = self.connect()
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 16)
        deaf.setblocking(False)
        other = self.connect()
        burst = READ_MOST * 5000
        sent = refusals = 0
        while refusals < 500:  # Each of the other's replies shows that the server has had a turn.
            try:
                sent += deaf.send(burst[sent % len(READ_MOST):])
                refusals = 0
            except BlockingIOError:
                refusals += 1
                self.scans(other)
            self.assertLess(sent, 100_000_000, "the server never stopped reading")
        self.check_that_scans_and_replies_go_on()
        self.assert_memory_under(peak_kilobytes(self.server) - before, 2000)
        deaf.settimeout(PATIENCE)
        reply = struct.pack(">HHHBBB250x", 1, 0, 253, 1, 3, 250)
        count = min(sent // len(READ_MOST), 100_000)
        with deaf.makefile("rb") as replies:
            self.assertTrue(replies.read(count * len(reply)) == reply * count)

    def test_clients_that_stall_in_mid_frame_or_talk_nonsense(self):
        self.serve_scans()
        stalled = {cut: self.connect() for cut in range(1, len(READ_SCANS))}
        for cut, client in stalled.items():
            client.sendall(READ_SCANS[:cut])
        rude = self.connect()
        rude.sendall(b"GET / HTTP/1.0\r\n\r\n")
        self.assertEqual(rude.recv(1), b"")
        self.check_that_scans_and_replies_go_on()
        for cut, client in stalled.items():
            client.sendall(READ_SCANS[cut:])
            self.assertEqual(client.recv(9), bytes.fromhex("0001 0000 0007 01 04 04"))

    def test_the_connection_limit(self):
        self.serve_scans("--max-connections=2")
        working = self.connect()
        self.scans(working)
        silent = self.connect()
        self.scans(self.connect())
        self.assertEqual(silent.recv(1), b"")
        self.scans(working)

    def test_the_idle_limit(self):
        _, self.port = self.device("tcp", "--idle-timeout=50ms")
        self.assertEqual(self.connect().recv(1), b"")


unittest.main()
