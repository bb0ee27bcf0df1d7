"""A client that can keep a fast server's core busy.

dnsperf makes a system call for each packet, and so tires before the fastest servers do. They then sleep between small
batches, and most of their time goes to waking up. This client sends and receives up to 64 packets with each call.
"""
import ctypes
import os
import socket
import struct
import sys
import time
from collections.abc import Sequence

from client import CLASS_IN, Workload, wire_name
from lab import CLIENT_CORE, HOST, Server

BATCH, IN_FLIGHT, RESPONSE_ROOM = 64, 192, 1232
SILENCE_UNTIL_LOST = 0.1
# A rate of zero makes no ratio, so a short round on a busy machine may run this many seconds over for one answer.
PATIENCE = 5
TYPES = {"A": 1, "MX": 15, "AAAA": 28}
RCODES = {"NOERROR": 0, "NXDOMAIN": 3}
OPT_RECORD = struct.pack("!BHHIH", 0, 41, RESPONSE_ROOM, 0, 0)

# The kernel's struct iovec, and its struct mmsghdr with the padding at the end of each part.
IOVEC, MMSGHDR = struct.Struct("PN"), struct.Struct("PIPNPNi0PI0P")
LIBC = ctypes.CDLL(None)


class Packets:
    """Datagrams, laid out for sendmmsg and recvmmsg."""

    def __init__(self, packets: Sequence[bytes]) -> None:
        self.count = len(packets)
        self.bytes = bytearray().join(packets)
        self._vectors = bytearray(IOVEC.size * self.count)
        self._headers = bytearray(MMSGHDR.size * self.count)
        data, vectors, self._first_header = (ctypes.addressof(ctypes.c_char.from_buffer(buffer))
                                             for buffer in (self.bytes, self._vectors, self._headers))
        for index, packet in enumerate(packets):
            IOVEC.pack_into(self._vectors, index * IOVEC.size, data, len(packet))
            MMSGHDR.pack_into(self._headers, index * MMSGHDR.size, 0, 0, vectors + index * IOVEC.size, 1, 0, 0, 0, 0)
            data += len(packet)

    def send(self, udp: socket.socket, first: int, most: int) -> int:
        headers = ctypes.c_void_p(self._first_header + first * MMSGHDR.size)
        return max(int(LIBC.sendmmsg(udp.fileno(), headers, min(most, self.count - first), 0)), 0)

    def receive(self, udp: socket.socket) -> int:
        headers = ctypes.c_void_p(self._first_header)
        return max(int(LIBC.recvmmsg(udp.fileno(), headers, self.count, int(socket.MSG_DONTWAIT), None)), 0)


class Flood:
    def __init__(self, workload: Workload) -> None:
        with open(workload.path) as lines:
            self._queries = Packets([struct.pack("!6H", index % 65536, 0, 1, 0, 0, 1) + wire_name(name)
                                     + struct.pack("!HH", TYPES[kind], CLASS_IN) + OPT_RECORD
                                     for index, (name, kind) in enumerate(map(str.split, lines))])
        self._responses = Packets([bytes(RESPONSE_ROOM)] * BATCH)
        self._rcode = RCODES[workload.rcode]
        self._next = 0

    def answers_per_processor_second(self, server: Server, seconds: float) -> float:
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {CLIENT_CORE})
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
            udp.connect((HOST, server.port))
            before = server.processor_seconds()
            answers = self._count_right_answers(udp, time.monotonic() + seconds)
        used = server.processor_seconds() - before
        os.sched_setaffinity(0, cores)
        if answers == 0:
            sys.exit(f"{server.name} gave no right answer")
        return answers / used

    def _count_right_answers(self, udp: socket.socket, end: float) -> int:
        right = in_flight = 0
        last_heard = time.monotonic()
        while (now := time.monotonic()) < (end if right else end + PATIENCE):
            if in_flight <= IN_FLIGHT - BATCH // 2:
                sent = self._queries.send(udp, self._next, BATCH // 2)
                in_flight, self._next = in_flight + sent, (self._next + sent) % self._queries.count
            received = self._responses.receive(udp)
            # No server here sets any other bit of the header's fourth byte.
            right += self._responses.bytes[3:received * RESPONSE_ROOM:RESPONSE_ROOM].count(self._rcode)
            if received or now - last_heard > SILENCE_UNTIL_LOST:
                in_flight, last_heard = max(in_flight - received, 0) if received else 0, now
        return right
