#!/usr/bin/env python3
"""Measures signed dynamic updates against Knot, one trihop node and three, all on loopback.

Each server starts with the same zone, and stores every update durably before it answers. dnsperf adds new names for the
rate. Then updates are sent one at a time, each timed until every node has answered a query for the new name.
"""
import argparse
import base64
import hmac
import json
import os
import re
import shutil
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

HOST = "127.0.0.1"
ZONE = "bench.test"
KEY = "bench"
SECRET = os.urandom(32)
SECRET_TEXT = base64.b64encode(SECRET).decode()
ADDRESS = bytes([192, 0, 2, 1])
TYPE_A, TYPE_SOA, TYPE_TSIG, CLASS_IN, CLASS_ANY, OPCODE_UPDATE = 1, 6, 250, 1, 255, 5

# The input must outlast the run, since a repeated update changes nothing.
MOST_UPDATES_PER_SECOND = 30_000


@dataclass
class Figures:
    server: str
    updates_per_second: float
    failed: int
    cpu_microseconds_per_update: float
    visible_median_ms: float
    visible_p99_ms: float


def wire_name(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in name.split(".")) + b"\0"


def signed_update(name: str) -> bytes:
    """An UPDATE that gives the name an address (RFC 2136), with ID 0 and its TSIG record (RFC 8945)."""
    body = wire_name(ZONE) + struct.pack("!HH", TYPE_SOA, CLASS_IN)
    body += wire_name(name) + struct.pack("!HHIH", TYPE_A, CLASS_IN, 60, len(ADDRESS)) + ADDRESS
    unsigned, signed = (struct.pack("!6H", 0, OPCODE_UPDATE << 11, 1, 0, 1, count) + body for count in (0, 1))
    stamp = wire_name("hmac-sha256") + int(time.time()).to_bytes(6, "big") + struct.pack("!H", 300)
    mac = hmac.digest(SECRET, unsigned + wire_name(KEY) + struct.pack("!HI", CLASS_ANY, 0) + stamp + bytes(4), "sha256")
    data = stamp + struct.pack("!H", len(mac)) + mac + bytes(6)
    return signed + wire_name(KEY) + struct.pack("!HHIH", TYPE_TSIG, CLASS_ANY, 0, len(data)) + data


def exchange(port: int, message: bytes) -> bytes:
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        client.settimeout(10)
        client.connect((HOST, port))
        client.send(message)
        return client.recv(4096)


def serves(port: int, name: str) -> bool:
    query = struct.pack("!6H", 0, 0, 1, 0, 0, 0) + wire_name(name) + struct.pack("!HH", TYPE_A, CLASS_IN)
    try:
        return ADDRESS in exchange(port, query)
    except OSError:
        return False


def wait_until(what: str, condition: Callable[[], bool], pause: float = 0.1) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting for {what}")
        time.sleep(pause)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


class Servers(ExitStack):
    """Server processes and their folder, which last as long as the `with` block."""

    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__()
        self.options = options
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(dir=options.folder)))
        self.ports: list[int] = []
        self.process_ids: list[int] = []
        self.zone_file = self.folder / "zone"
        self.zone_file.write_text(
            f"$ORIGIN {ZONE}.\n$TTL 60\n@ SOA h0 admin 1 3600 600 86400 60\n@ NS h0\n"
            + "".join(f"h{index} A 192.0.2.1\n" for index in range(options.names)))

    def spawn(self, port: int, *command: object) -> None:
        process = subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL)
        self.callback(process.wait)
        self.callback(process.kill)
        self.ports.append(port)
        self.process_ids.append(process.pid)

    def cpu_seconds(self) -> float:
        stats = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in self.process_ids]
        return sum(int(stat[11]) + int(stat[12]) for stat in stats) / os.sysconf("SC_CLK_TCK")

    def start_knot(self, zone_settings: str = "") -> None:
        port = free_port()
        (self.folder / "knot.conf").write_text(
            f"server:\n  listen: {HOST}@{port}\n  rundir: {self.folder}\ndatabase:\n  storage: {self.folder}\n"
            f"log:\n  - target: stderr\n    any: error\n"
            f"key:\n  - id: {KEY}\n    algorithm: hmac-sha256\n    secret: {SECRET_TEXT}\n"
            f"acl:\n  - id: update\n    key: {KEY}\n    action: update\n"
            f"zone:\n  - domain: {ZONE}\n    file: {self.zone_file}\n    acl: update\n    {zone_settings}\n")
        self.spawn(port, "knotd", "-c", self.folder / "knot.conf")

    def trihop(self, *words: object, text: str = "") -> "subprocess.CompletedProcess[str]":
        command = [self.options.trihop, *map(str, words), "--data", str(self.folder / "node0")]
        return subprocess.run(command, input=text, capture_output=True, text=True)

    def has_settled(self) -> bool:
        status = json.loads(self.trihop("status", "--json").stdout or "{}")
        return bool(status.get("settled")) and status["nodes"] == len(self.ports)

    def start_trihop(self, nodes: int) -> None:
        secret = self.folder / "secret"
        subprocess.run([self.options.trihop, "secret", secret], check=True, capture_output=True)
        peers = [f"{HOST}:{free_port()}" for _ in range(nodes)]
        for index, peer in enumerate(peers):
            port = free_port()
            cluster = ["--cluster", peer, "--secret-file", secret] if nodes > 1 else []
            self.spawn(port, self.options.trihop, "serve", "--data", self.folder / f"node{index}", *cluster,
                       "--listen", f"{HOST}:{port}", "--log-level", "error", *(["--join", peers[0]] if index else []))
            wait_until("the cluster to form", self.has_settled)
        key = f'key "{KEY}" {{ algorithm hmac-sha256; secret "{SECRET_TEXT}"; }};'
        for done in (self.trihop("import", self.zone_file), self.trihop("key", "import", "-", text=key),
                     self.trihop("zone", "set", ZONE, "--update-key", KEY)):
            if done.returncode != 0:
                sys.exit(done.stderr)


def run_dnsperf(servers: Servers) -> tuple[float, int, int]:
    """Shares the updates in flight among the nodes. Gives the rate, and the counts of good and other updates."""
    options, count = servers.options, len(servers.ports)
    commands = []
    for index, port in enumerate(servers.ports):
        updates = servers.folder / f"updates{index}"
        numbers = range(index, options.seconds * MOST_UPDATES_PER_SECOND, count)
        updates.write_text("".join(f"{ZONE}\nadd u{number} 60 A 192.0.2.1\nsend\n" for number in numbers))
        commands.append(["dnsperf", "-u", "-s", HOST, "-p", port, "-d", updates, "-n", 1, "-l", options.seconds,
                         "-q", (options.in_flight + index) // count, "-y", f"hmac-sha256:{KEY}:{SECRET_TEXT}"])
    clients = [subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE, text=True) for words in commands]
    rate, good, sent = 0.0, 0, 0
    for client in clients:
        report = client.communicate()[0]
        found = re.search(r"Updates sent:\s+(\d+).*NOERROR (\d+).*Run time \(s\):\s+([\d.]+)", report, re.DOTALL)
        if found is None:
            sys.exit(f"no update succeeded:\n{report}")
        rate, good, sent = rate + int(found[2]) / float(found[3]), good + int(found[2]), sent + int(found[1])
    return rate, good, sent - good


def milliseconds_until_visible(ports: list[int], number: int) -> float:
    name = f"v{number}.{ZONE}"
    update = signed_update(name)
    start = time.perf_counter()
    if exchange(ports[number % len(ports)], update)[3] & 15 != 0:
        sys.exit(f"the update of {name} failed")
    wait_until(name, lambda: all(serves(port, name) for port in ports), pause=0)
    return (time.perf_counter() - start) * 1000


def measure(server: str, start: Callable[[Servers], None], options: argparse.Namespace) -> Figures:
    print(f"measuring {server}", file=sys.stderr)
    with Servers(options) as servers:
        start(servers)
        wait_until(server, lambda: all(serves(port, f"h0.{ZONE}") for port in servers.ports))
        times = sorted(milliseconds_until_visible(servers.ports, number) for number in range(options.samples))
        cpu_before = servers.cpu_seconds()
        rate, good, failed = run_dnsperf(servers)
        cpu = (servers.cpu_seconds() - cpu_before) / good * 1e6
    return Figures(server, rate, failed, cpu, statistics.median(times), times[len(times) * 99 // 100])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trihop", default=os.environ.get("TRIHOP", "build/trihop"), help="the program to measure")
    parser.add_argument("--names", type=int, default=100_000, help="names in the zone (%(default)s)")
    parser.add_argument("--seconds", type=int, default=10, help="length of each dnsperf run (%(default)s)")
    parser.add_argument("--in-flight", type=int, default=50, help="updates in flight (%(default)s)")
    parser.add_argument("--samples", type=int, default=100, help="updates timed until visible (%(default)s)")
    parser.add_argument("--folder", help="where the servers keep their data; it should be on a real disk")
    options = parser.parse_args()
    os.environ["PATH"] += ":/usr/sbin"
    for program, cure in (("knotd", "install knot"), ("dnsperf", "install dnsperf"), (options.trihop, "build it")):
        if shutil.which(program) is None:
            sys.exit(f"{program} is missing; {cure}")

    rows = [measure("Knot", Servers.start_knot, options),
            # By default it also rewrites the zone file, though its journal alone makes an update durable.
            measure("Knot, journal only", lambda servers: servers.start_knot("zonefile-sync: -1"), options),
            measure("trihop, 1 node", lambda servers: servers.start_trihop(1), options),
            measure("trihop, 3 nodes", lambda servers: servers.start_trihop(3), options)]
    print("| server | updates a second | to Knot | failed | CPU µs an update | visible, median ms | visible, p99 ms |")
    print("| --- |" + " ---: |" * 6)
    for row in rows:
        ratio = row.updates_per_second / rows[0].updates_per_second
        print(f"| {row.server} | {row.updates_per_second:,.0f} | {ratio:.2f} | {row.failed}"
              f" | {row.cpu_microseconds_per_update:.0f} | {row.visible_median_ms:.1f} | {row.visible_p99_ms:.1f} |")


if __name__ == "__main__":
    main()
