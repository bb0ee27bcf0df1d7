"""Server processes on loopback, and what they cost."""
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

HOST = "127.0.0.1"
TRIHOP = os.environ.get("TRIHOP", "build/trihop")
SERVER_CORE, CLIENT_CORE = min(os.sched_getaffinity(0)), max(os.sched_getaffinity(0))


def require(*programs: str) -> None:
    os.environ["PATH"] += ":/usr/sbin"
    for program in programs:
        if shutil.which(program) is None:
            sys.exit(f"{program} is missing. Build trihop, and install Debian's package for any other")


def words(command: Iterable[object]) -> list[str]:
    return [str(word) for word in command]


def on_core(core: int | None) -> list[str]:
    """What goes before a command to keep it on one core."""
    return [] if core is None else ["taskset", "-c", str(core)]


def free_port() -> int:
    """One that is free for both TCP and UDP."""
    while True:
        with socket.create_server((HOST, 0)) as stream, socket.socket(type=socket.SOCK_DGRAM) as datagram:
            with suppress(OSError):
                datagram.bind(stream.getsockname())
                return int(stream.getsockname()[1])


def wait_until(what: str, condition: Callable[[], bool], pause: float = 0.05, limit: float = 600) -> None:
    deadline = time.monotonic() + limit
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting for {what}")
        time.sleep(pause)


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n| --- |" + " ---: |" * (len(headings) - 1), flush=True)
    for row in rows:
        print(f"| {' | '.join(words(row))} |", flush=True)


class Lab(ExitStack):
    """A folder, and the servers started in it. All last as long as the `with` block."""

    def __init__(self, trihop: str, parent_folder: str | None = None) -> None:
        super().__init__()
        self.trihop = trihop
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="trihop-bench-", dir=parent_folder)))


class Server:
    """A DNS server with a folder and a port of its own. Its figures take in any processes that it forks."""

    def __init__(self, lab: Lab, name: str) -> None:
        self.name = name
        self.folder = Path(tempfile.mkdtemp(dir=lab.folder))
        self.port = free_port()
        self.started = 0.0
        self._process: subprocess.Popen[bytes] | None = None
        lab.callback(self.stop, signal.SIGKILL)

    def spawn(self, *command: object, core: int | None = None) -> None:
        self.started = time.monotonic()
        with open(self.folder / "log", "ab") as log:
            self._process = subprocess.Popen(on_core(core) + words(command), stdin=subprocess.DEVNULL, stdout=log,
                                             stderr=log, start_new_session=True)

    def stop(self, how: signal.Signals = signal.SIGTERM) -> None:
        if self._process is not None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, how)
            self._process.wait()
            self._process = None

    def wait_until(self, what: str, condition: Callable[[], bool], pause: float = 0.005) -> float:
        """Returns the seconds since the server was started."""
        def holds() -> bool:
            if self._process is None or self._process.poll() is not None:
                sys.exit(f"{self.name} has stopped:\n{(self.folder / 'log').read_text()[-2000:]}")
            return condition()

        wait_until(f"{self.name} to {what}", holds, pause)
        return time.monotonic() - self.started

    def pin(self, core: int) -> None:
        for process in self._processes():
            for thread in (process / "task").iterdir():
                os.sched_setaffinity(int(thread.name), {core})

    def processor_seconds(self) -> float:
        return sum(int(thread.read_text().split()[0]) for process in self._processes()
                   for thread in process.glob("task/*/schedstat")) / 1e9

    def megabytes(self) -> float:
        """The proportional set size, which counts a page that the processes share once."""
        return self._sum_megabytes("smaps_rollup", "Pss")

    def peak_megabytes(self) -> float:
        return self._sum_megabytes("status", "VmHWM")

    def _sum_megabytes(self, file: str, field: str) -> float:
        text = "".join((process / file).read_text() for process in self._processes())
        return sum(int(kilobytes) for kilobytes in re.findall(rf"^{field}:\s+(\d+)", text, re.MULTILINE)) / 1024

    def _processes(self) -> list[Path]:
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(ProcessLookupError):
                if self._process is not None and os.getpgid(int(process.name)) == self._process.pid:
                    found.append(process)
        return found
