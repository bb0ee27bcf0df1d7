"""Asking questions: one at a time, or in bulk with dnsperf."""
import re
import socket
import statistics
import struct
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lab import CLIENT_CORE, HOST, Server, on_core, words

TYPE_A, TYPE_SOA, CLASS_IN = 1, 6, 1
RECURSION_DESIRED = 0x0100


def wire_name(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in name.split(".")) + b"\0"


def query_for(name: str, query_id: int = 0, flags: int = 0) -> bytes:
    return struct.pack("!6H", query_id, flags, 1, 0, 0, 0) + wire_name(name) + struct.pack("!HH", TYPE_A, CLASS_IN)


def exchange(port: int, message: bytes, timeout: float = 10) -> bytes:
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        client.settimeout(timeout)
        client.connect((HOST, port))
        client.send(message)
        return client.recv(4096)


def has_answer(response: bytes) -> bool:
    return response[3] & 15 == 0 and response[6:8] != bytes(2)


def serves(port: int, name: str) -> bool:
    """Whether the server gives an address for the name. A server that is still loading may say nothing."""
    try:
        return has_answer(exchange(port, query_for(name), timeout=0.1))
    except OSError:
        return False


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(int(len(values) * share), len(values) - 1)]


@dataclass
class Workload:
    """A file of questions for dnsperf, and the response code that all of them should get."""
    path: Path
    rcode: str = "NOERROR"

    def write(self, questions: Iterable[str]) -> "Workload":
        with open(self.path, "w") as file:
            file.writelines(f"{question}\n" for question in questions)
        return self


@dataclass
class Rate:
    """Of answers with the right response code."""
    per_second: float
    per_processor_second: float


def dnsperf(server: Server, workload: Workload, seconds: float, *flags: object) -> list[str]:
    return on_core(CLIENT_CORE) + words(["dnsperf", "-s", HOST, "-p", server.port, "-d", workload.path, "-l", seconds,
                                         "-e", "-t", 1, *flags])


def measure_rate(server: Server, workload: Workload, seconds: float, *flags: object) -> Rate:
    before = server.processor_seconds()
    report = subprocess.check_output(dnsperf(server, workload, seconds, "-c", 8, "-q", 160, *flags), text=True,
                                     stderr=subprocess.STDOUT)
    used = server.processor_seconds() - before
    found = re.search(rf"{workload.rcode} (\d+).*Run time \(s\):\s+([\d.]+)", report, re.DOTALL)
    if found is None:
        sys.exit(f"{server.name} gave no {workload.rcode} answer:\n{report[-1500:]}")
    return Rate(int(found[1]) / float(found[2]), int(found[1]) / used)


Trial = tuple[Server, Workload, Sequence[object]]
"""A server, its questions, and more flags for dnsperf."""


def median_rates(trials: Sequence[Trial], rounds: int, seconds: float) -> list[Rate]:
    """The rounds are interleaved, so that a change in the machine's speed touches all trials alike."""
    taken = [[measure_rate(server, workload, seconds, *flags) for server, workload, flags in trials]
             for _ in range(rounds)]
    return [Rate(statistics.median(rate.per_second for rate in rates),
                 statistics.median(rate.per_processor_second for rate in rates)) for rates in zip(*taken)]
