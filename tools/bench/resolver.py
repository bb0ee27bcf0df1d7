#!/usr/bin/python3
"""Sends one Zipf trace to a cluster of trihop nodes and to as many separate Unbound instances.

It reports upstream queries, hit rate and latency, and then what a cache hit costs one server of each sort. All traffic
stays on loopback, with this script as the upstream. Needs unbound and dnsperf.
"""
import argparse
import contextlib
import itertools
import json
import os
import random
import re
import select
import shutil
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HOST = "127.0.0.1"
HEADER_SIZE = 12
ADDRESS = bytes([192, 0, 2, 7])
ZIPF_EXPONENT = 0.9
START_LIMIT = 60
RESPONSE_LIMIT = 5
WARM_NAMES = 1000
HIT_ROUNDS = 3

UNBOUND_CONF = """server:
  interface: {host}@{port}
  num-threads: 1
  do-daemonize: no
  username: ""
  chroot: ""
  pidfile: ""
  directory: "{folder}"
  logfile: "unbound.log"
  verbosity: 0
  do-ip6: no
  module-config: "iterator"
  do-not-query-localhost: no
  local-zone: "test." nodefault
  msg-cache-size: 128m
  rrset-cache-size: 128m
forward-zone:
  name: "."
  forward-addr: {host}@{upstream}
"""

Trace = list[tuple[int, int]]
"""For each query, the number of its server and of its name."""


@dataclass
class Server:
    process: subprocess.Popen[bytes]
    port: int

    def processor_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def pin(self, core: int) -> None:
        for thread in Path(f"/proc/{self.process.pid}/task").iterdir():
            os.sched_setaffinity(int(thread.name), {core})


class Upstream:
    """Gives every name one address, after a delay, and counts the queries."""

    def __init__(self, delay: float) -> None:
        self.socket = udp_socket()
        self.port: int = self.socket.getsockname()[1]
        self.delay = delay
        self.queries = 0
        self.due: deque[tuple[float, bytes, tuple[str, int]]] = deque()

    def receive(self) -> None:
        query, client = self.socket.recvfrom(4096)
        self.queries += 1
        question = query[HEADER_SIZE:query.index(0, HEADER_SIZE) + 5]
        record = struct.pack("!HHHIH", 0xc000 + HEADER_SIZE, 1, 1, 3600, len(ADDRESS)) + ADDRESS
        opt = struct.pack("!BHHIH", 0, 41, 1232, 0, 0)
        response = query[:2] + struct.pack("!5H", 0x8180, 1, 1, 0, 1) + question + record + opt
        self.due.append((time.monotonic() + self.delay, response, client))

    def send_due(self) -> float:
        """Returns when the next response is due."""
        while self.due and self.due[0][0] <= time.monotonic():
            self.socket.sendto(*self.due.popleft()[1:])
        return self.due[0][0] if self.due else float("inf")


def udp_socket() -> socket.socket:
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
    udp.bind((HOST, 0))
    return udp


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return int(listener.getsockname()[1])


def accepts_connections(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def name_of(number: int) -> str:
    return f"n{number}.bench.test"


def query_for(number: int, query_id: int) -> bytes:
    name = b"".join(bytes([len(label)]) + label.encode() for label in name_of(number).split("."))
    return struct.pack("!6H", query_id, 0x0100, 1, 0, 0, 0) + name + struct.pack("!BHH", 0, 1, 1)


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + START_LIMIT
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"{what} within {START_LIMIT} s")
        time.sleep(0.05)


def launch(stack: contextlib.ExitStack, command: list[str], port: int) -> Server:
    process = stack.enter_context(subprocess.Popen(command))
    stack.callback(process.kill)
    wait_until(lambda: process.poll() is not None or accepts_connections(port), f"{command[0]} did not start")
    if process.poll() is not None:
        sys.exit(f"{command[0]} ended with status {process.returncode}")
    return Server(process, port)


def start_trihop(stack: contextlib.ExitStack, program: str, folder: Path, count: int, upstream: int) -> list[Server]:
    secret = str(folder / "secret")
    subprocess.run([program, "secret", secret], check=True, capture_output=True)
    servers: list[Server] = []
    peers: list[str] = []
    for index in range(count):
        port = free_port()
        peers.append(f"{HOST}:{free_port()}")
        command = [program, "serve", "--data", str(folder / f"node{index}"), "--listen", f"{HOST}:{port}",
                   "--threads", "1", "--log-level", "error", "--forward", f"{HOST}:{upstream}",
                   "--cluster", peers[-1], "--secret-file", secret]
        servers.append(launch(stack, command + (["--join", peers[0]] if index else []), port))

    def is_settled() -> bool:
        status = json.loads(subprocess.check_output([program, "status", "--json", "--data", folder / "node0"]))
        return bool(status["settled"] and status["nodes"] == count)

    wait_until(is_settled, "the cluster did not settle")
    return servers


def start_unbound(stack: contextlib.ExitStack, folder: Path, count: int, upstream: int) -> list[Server]:
    servers = []
    for index in range(count):
        port = free_port()
        conf = folder / f"unbound{index}.conf"
        conf.write_text(UNBOUND_CONF.format(host=HOST, port=port, folder=folder, upstream=upstream))
        servers.append(launch(stack, ["unbound", "-c", str(conf)], port))
    return servers


def replay(trace: Trace, servers: list[Server], upstream: Upstream, rate: float) -> list[float]:
    """Sends the queries at a steady rate, and returns the seconds that each right answer took."""
    latencies = []
    sent_at: dict[int, float] = {}
    sent = 0
    start = time.monotonic()
    deadline = start + len(trace) / rate + RESPONSE_LIMIT
    with udp_socket() as client:
        while (sent < len(trace) or sent_at) and time.monotonic() < deadline:
            next_query = start + sent / rate if sent < len(trace) else deadline
            if next_query <= time.monotonic() and sent < len(trace):
                server, name = trace[sent]
                sent_at[sent % 65536] = time.monotonic()
                client.sendto(query_for(name, sent % 65536), (HOST, servers[server].port))
                sent += 1
            pause = max(0.0, min(next_query, upstream.send_due()) - time.monotonic())
            ready = select.select([client, upstream.socket], [], [], pause)[0]
            if upstream.socket in ready:
                upstream.receive()
            if client in ready:
                response = client.recv(4096)
                asked = sent_at.pop(int.from_bytes(response[:2], "big"), None)
                if asked is not None and response.endswith(ADDRESS):
                    latencies.append(time.monotonic() - asked)
    return latencies


def hits_per_processor_second(server: Server, queries: Path, seconds: float) -> float:
    cores = sorted(os.sched_getaffinity(0))
    server.pin(cores[0])
    before = server.processor_seconds()
    report = subprocess.check_output(["taskset", "-c", str(cores[-1]), "dnsperf", "-s", HOST, "-p", str(server.port),
                                      "-d", queries, "-l", str(seconds), "-q", "100"], text=True)
    answered = re.search(r"NOERROR (\d+)", report)
    if answered is None:
        sys.exit(f"dnsperf got no answers:\n{report}")
    return int(answered[1]) / (server.processor_seconds() - before)


def compare_on_trace(sides: dict[str, list[Server]], upstream: Upstream, options: argparse.Namespace) -> None:
    chance = random.Random(options.seed)
    weights = list(itertools.accumulate(rank ** -ZIPF_EXPONENT for rank in range(1, options.names + 1)))
    names = chance.choices(range(options.names), cum_weights=weights, k=options.queries)
    trace = [(chance.randrange(options.nodes), name) for name in names]
    print(f"{len(trace)} queries for {len(set(names))} distinct names, at {options.rate:g} a second, to "
          f"{options.nodes} servers; the upstream takes {options.upstream_ms:g} ms.\n")
    print("| servers | answered | upstream queries | hit rate | mean, ms | median, ms | 99th percentile, ms |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for label, servers in sides.items():
        upstream.queries = 0
        taken = [1000 * seconds for seconds in replay(trace, servers, upstream, options.rate)]
        if len(taken) < 2:
            sys.exit(f"{label} gave no right answers")
        print(f"| {label} | {len(taken)} | {upstream.queries} | {1 - upstream.queries / len(trace):.1%} "
              f"| {statistics.mean(taken):.2f} | {statistics.median(taken):.2f} "
              f"| {statistics.quantiles(taken, n=100)[98]:.2f} |", flush=True)


def compare_on_hits(sides: dict[str, list[Server]], upstream: Upstream, folder: Path, seconds: float) -> None:
    queries = folder / "queries"
    queries.write_text("".join(f"{name_of(number)} A\n" for number in range(WARM_NAMES)))
    rates: dict[str, list[float]] = {label: [] for label in sides}
    for servers in sides.values():
        replay([(0, number) for number in range(WARM_NAMES)], servers, upstream, WARM_NAMES)
    for _ in range(HIT_ROUNDS):
        for label, servers in sides.items():
            rates[label].append(hits_per_processor_second(servers[0], queries, seconds))
    print(f"\nCache hits per processor second at one server, as the median of {HIT_ROUNDS} rounds:")
    medians = {label: statistics.median(rounds) for label, rounds in rates.items()}
    for label, median in medians.items():
        print(f"  {label}: {median:,.0f}")
    print(f"  trihop over Unbound: {medians['trihop'] / medians['Unbound']:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--trihop", default=os.environ.get("TRIHOP", "build/trihop"), help="the program")
    parser.add_argument("--nodes", type=int, default=6, help="servers of each sort")
    parser.add_argument("--names", type=int, default=10_000, help="names that the trace is drawn from")
    parser.add_argument("--queries", type=int, default=36_000, help="the length of the trace")
    parser.add_argument("--rate", type=float, default=2000, help="queries a second")
    parser.add_argument("--upstream-ms", type=float, default=20, help="how long the upstream takes")
    parser.add_argument("--hit-seconds", type=float, default=3, help="the length of a round of cache hits")
    parser.add_argument("--seed", type=int, default=1, help="for the trace")
    options = parser.parse_args()
    os.environ["PATH"] += ":/usr/sbin"
    for program in options.trihop, "unbound", "dnsperf":
        if shutil.which(program) is None:
            sys.exit(f"{program} is not there: build trihop, and install the packages unbound and dnsperf")

    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        upstream = Upstream(options.upstream_ms / 1000)
        sides = {"trihop": start_trihop(stack, options.trihop, folder, options.nodes, upstream.port),
                 "Unbound": start_unbound(stack, folder, options.nodes, upstream.port)}
        compare_on_trace(sides, upstream, options)
        compare_on_hits(sides, upstream, folder, options.hit_seconds)


if __name__ == "__main__":
    main()
