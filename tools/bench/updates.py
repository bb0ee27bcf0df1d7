#!/usr/bin/env python3
"""Measures signed dynamic updates against Knot, one trihop node and three, all on loopback.

Each server starts with the same zone, and stores every update durably before it answers. dnsperf adds new names for the
rate. Then updates are sent one at a time, each timed until every node has answered a query for the new name.
"""
import argparse
import base64
import hmac
import os
import re
import statistics
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from client import CLASS_IN, TYPE_A, TYPE_SOA, exchange, percentile, serves, wire_name
from lab import HOST, TRIHOP, Lab, Server, print_table, require, wait_until, words
from nodes import Cluster, Node

ZONE = "bench.test"
KEY = "bench"
SECRET = os.urandom(32)
SECRET_TEXT = base64.b64encode(SECRET).decode()
ADDRESS = bytes([192, 0, 2, 1])
TYPE_TSIG, CLASS_ANY, OPCODE_UPDATE = 250, 255, 5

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


def signed_update(name: str) -> bytes:
    """An UPDATE that gives the name an address (RFC 2136), with ID 0 and its TSIG record (RFC 8945)."""
    body = wire_name(ZONE) + struct.pack("!HH", TYPE_SOA, CLASS_IN)
    body += wire_name(name) + struct.pack("!HHIH", TYPE_A, CLASS_IN, 60, len(ADDRESS)) + ADDRESS
    unsigned, signed = (struct.pack("!6H", 0, OPCODE_UPDATE << 11, 1, 0, 1, count) + body for count in (0, 1))
    stamp = wire_name("hmac-sha256") + int(time.time()).to_bytes(6, "big") + struct.pack("!H", 300)
    mac = hmac.digest(SECRET, unsigned + wire_name(KEY) + struct.pack("!HI", CLASS_ANY, 0) + stamp + bytes(4), "sha256")
    data = stamp + struct.pack("!H", len(mac)) + mac + bytes(6)
    return signed + wire_name(KEY) + struct.pack("!HHIH", TYPE_TSIG, CLASS_ANY, 0, len(data)) + data


def start_knot(lab: Lab, zone_file: Path, zone_settings: str = "") -> Sequence[Server]:
    server = Server(lab, "Knot")
    (server.folder / "knot.conf").write_text(
        f"server:\n  listen: {HOST}@{server.port}\n  rundir: {server.folder}\ndatabase:\n  storage: {server.folder}\n"
        f"log:\n  - target: stderr\n    any: error\n"
        f"key:\n  - id: {KEY}\n    algorithm: hmac-sha256\n    secret: {SECRET_TEXT}\n"
        f"acl:\n  - id: update\n    key: {KEY}\n    action: update\n"
        f"zone:\n  - domain: {ZONE}\n    file: {zone_file}\n    acl: update\n    {zone_settings}\n")
    server.spawn("knotd", "-c", server.folder / "knot.conf")
    return [server]


def start_trihop(lab: Lab, zone_file: Path, count: int) -> Sequence[Server]:
    nodes = Cluster(lab).grow_to(count).nodes if count > 1 else [Node(lab).start()]
    nodes[0].run("import", zone_file)
    nodes[0].run("key", "import", "-", text=f'key "{KEY}" {{ algorithm hmac-sha256; secret "{SECRET_TEXT}"; }};')
    nodes[0].run("zone", "set", ZONE, "--update-key", KEY)
    return nodes


def run_dnsperf(lab: Lab, ports: list[int], options: argparse.Namespace) -> tuple[float, int, int]:
    """Shares the updates in flight among the nodes. Gives the rate, and the counts of good and other updates."""
    count = len(ports)
    commands = []
    for index, port in enumerate(ports):
        updates = lab.folder / f"updates{index}"
        numbers = range(index, options.seconds * MOST_UPDATES_PER_SECOND, count)
        updates.write_text("".join(f"{ZONE}\nadd u{number} 60 A 192.0.2.1\nsend\n" for number in numbers))
        commands.append(["dnsperf", "-u", "-s", HOST, "-p", port, "-d", updates, "-n", 1, "-l", options.seconds,
                         "-q", (options.in_flight + index) // count, "-y", f"hmac-sha256:{KEY}:{SECRET_TEXT}"])
    clients = [subprocess.Popen(words(command), stdout=subprocess.PIPE, text=True) for command in commands]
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


def measure(label: str, start: Callable[[Lab, Path], Sequence[Server]], options: argparse.Namespace) -> Figures:
    print(f"measuring {label}", file=sys.stderr)
    with Lab(options.trihop, options.folder) as lab:
        zone_file = lab.folder / "zone"
        zone_file.write_text(f"$ORIGIN {ZONE}.\n$TTL 60\n@ SOA h0 admin 1 3600 600 86400 60\n@ NS h0\n"
                             + "".join(f"h{index} A 192.0.2.1\n" for index in range(options.names)))
        servers = start(lab, zone_file)
        ports = [server.port for server in servers]
        wait_until(label, lambda: all(serves(port, f"h0.{ZONE}") for port in ports))
        times = [milliseconds_until_visible(ports, number) for number in range(options.samples)]
        used_before = sum(server.processor_seconds() for server in servers)
        rate, good, failed = run_dnsperf(lab, ports, options)
        used = sum(server.processor_seconds() for server in servers) - used_before
    return Figures(label, rate, failed, used / good * 1e6, statistics.median(times), percentile(times, 0.99))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trihop", default=TRIHOP, help="the program to measure")
    parser.add_argument("--names", type=int, default=100_000, help="names in the zone (%(default)s)")
    parser.add_argument("--seconds", type=int, default=10, help="length of each dnsperf run (%(default)s)")
    parser.add_argument("--in-flight", type=int, default=50, help="updates in flight (%(default)s)")
    parser.add_argument("--samples", type=int, default=100, help="updates timed until visible (%(default)s)")
    parser.add_argument("--folder", help="where the servers keep their data; it should be on a real disk")
    options = parser.parse_args()
    require(options.trihop, "knotd", "dnsperf")

    rows = [measure("Knot", start_knot, options),
            # By default it also rewrites the zone file, though its journal alone makes an update durable.
            measure("Knot, journal only", lambda lab, zone: start_knot(lab, zone, "zonefile-sync: -1"), options),
            measure("trihop, 1 node", lambda lab, zone: start_trihop(lab, zone, 1), options),
            measure("trihop, 3 nodes", lambda lab, zone: start_trihop(lab, zone, 3), options)]
    print_table(f"Updates to a zone of {options.names:,} names, {options.in_flight} in flight:",
                ["server", "updates a second", "to Knot", "failed", "CPU µs an update", "visible, median ms",
                 "visible, p99 ms"],
                [[row.server, f"{row.updates_per_second:,.0f}",
                  f"{row.updates_per_second / rows[0].updates_per_second:.2f}", row.failed,
                  f"{row.cpu_microseconds_per_update:.0f}", f"{row.visible_median_ms:.1f}", f"{row.visible_p99_ms:.1f}"]
                 for row in rows])


if __name__ == "__main__":
    main()
