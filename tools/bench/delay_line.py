"""Stands between trihop nodes as a slow network would, without root or kernel support."""
import multiprocessing
import select
import socket
import time
from collections import deque
from contextlib import suppress

from lab import HOST, Lab

TLS_HEADER_SIZE = 5


class DelayLine:
    """Forwards TCP connections, in a process of its own, and holds all bytes back for `delay` seconds each way.

    It counts the TLS records that pass. A node that is not busy sends each message in a record of its own.
    """

    def __init__(self, lab: Lab, target_ports: list[int]) -> None:
        listeners = [lab.enter_context(socket.create_server((HOST, 0))) for _ in target_ports]
        self.ports: list[int] = [listener.getsockname()[1] for listener in listeners]
        self.delay = multiprocessing.RawValue("d", 0)
        self.records = multiprocessing.RawValue("q", 0)
        self._targets = dict(zip(listeners, target_ports))
        self._other_end: dict[socket.socket, socket.socket] = {}
        self._unfinished: dict[socket.socket, bytes] = {}
        self._held: deque[tuple[float, socket.socket, bytes]] = deque()
        process = multiprocessing.get_context("fork").Process(target=self._run, daemon=True)
        process.start()
        lab.callback(process.kill)

    def _run(self) -> None:
        while True:
            pause = max(0.0, self._held[0][0] - time.monotonic()) if self._held else None
            for ready in select.select([*self._targets, *self._other_end], [], [], pause)[0]:
                # A node that is not up yet, or has gone, is its peer's to notice.
                with suppress(OSError):
                    (self._accept if ready in self._targets else self._receive)(ready)
            while self._held and self._held[0][0] <= time.monotonic():
                _, to, data = self._held.popleft()
                with suppress(OSError):
                    if data:
                        to.sendall(data)
                    else:
                        to.shutdown(socket.SHUT_WR)

    def _accept(self, listener: socket.socket) -> None:
        near = listener.accept()[0]
        far = socket.create_connection((HOST, self._targets[listener]))
        for end, other in (near, far), (far, near):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._other_end[end] = other

    def _receive(self, end: socket.socket) -> None:
        data = b""
        with suppress(OSError):
            data = end.recv(1 << 18)
        self._held.append((time.monotonic() + self.delay.value, self._other_end[end], data))
        if not data:
            del self._other_end[end]
        rest = self._unfinished.pop(end, b"") + data
        while len(rest) >= (size := TLS_HEADER_SIZE + int.from_bytes(rest[3:TLS_HEADER_SIZE], "big")):
            rest = rest[size:]
            self.records.value += 1
        self._unfinished[end] = rest
