#!/usr/bin/python3
"""Sends one Zipf trace to a cluster of trihop nodes and to as many separate Unbound instances.

It reports upstream queries, hit rate and latency, and then what a cache hit costs one server of each sort. All traffic
stays on loopback, with this script as the upstream. Needs unbound and dnsperf.
"""
import argparse
import random
import select
import socket
import statistics
import struct
import sys
import time
from collections import deque
from collections.abc import Sequence

from client import RECURSION_DESIRED, Workload, median_rates, query_for
from lab import HOST, SERVER_CORE, TRIHOP, Lab, Server, print_table, require
from nodes import Cluster
from zones import zipf_numbers

HEADER_SIZE = 12
ADDRESS = bytes([192, 0, 2, 7])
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
  use-syslog: no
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


def accepts_connections(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def name_of(number: int) -> str:
    return f"n{number}.bench.test"


def start_unbound(lab: Lab, upstream: Upstream) -> Server:
    server = Server(lab, "Unbound")
    conf = server.folder / "unbound.conf"
    conf.write_text(UNBOUND_CONF.format(host=HOST, port=server.port, folder=server.folder, upstream=upstream.port))
    server.spawn("unbound", "-c", conf)
    server.wait_until("listen", lambda: accepts_connections(server.port))
    return server


def replay(trace: Trace, servers: Sequence[Server], upstream: Upstream, rate: float) -> list[float]:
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
                client.sendto(query_for(name_of(name), sent % 65536, RECURSION_DESIRED), (HOST, servers[server].port))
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


def trace_figures(trace: Trace, servers: Sequence[Server], upstream: Upstream, rate: float) -> list[object]:
    upstream.queries = 0
    taken = [1000 * seconds for seconds in replay(trace, servers, upstream, rate)]
    if len(taken) < 2:
        sys.exit(f"{servers[0].name} gave no right answers")
    latencies = statistics.mean(taken), statistics.median(taken), statistics.quantiles(taken, n=100)[98]
    return [servers[0].name, len(taken), upstream.queries, f"{1 - upstream.queries / len(trace):.1%}",
            *(f"{milliseconds:.2f}" for milliseconds in latencies)]


def compare_on_trace(sides: list[Sequence[Server]], upstream: Upstream, options: argparse.Namespace) -> None:
    chance = random.Random(options.seed)
    names = zipf_numbers(chance, options.names, options.queries)
    trace = [(chance.randrange(options.nodes), name) for name in names]
    print_table(f"{len(trace)} queries for {len(set(names))} distinct names, at {options.rate:g} a second, to "
                f"{options.nodes} servers; the upstream takes {options.upstream_ms:g} ms:",
                ["servers", "answered", "upstream queries", "hit rate", "mean, ms", "median, ms", "p99, ms"],
                (trace_figures(trace, servers, upstream, options.rate) for servers in sides))


def compare_on_hits(lab: Lab, servers: list[Server], upstream: Upstream, seconds: float) -> None:
    warm = Workload(lab.folder / "queries").write(f"{name_of(number)} A" for number in range(WARM_NAMES))
    for server in servers:
        replay([(0, number) for number in range(WARM_NAMES)], [server], upstream, WARM_NAMES)
        server.pin(SERVER_CORE)
    rates = median_rates([(server, warm, []) for server in servers], HIT_ROUNDS, seconds)
    print_table(f"At one server, as the median of {HIT_ROUNDS} rounds:", ["server", "cache hits per processor second"],
                [[server.name, f"{rate.per_processor_second:,.0f}"] for server, rate in zip(servers, rates)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--trihop", default=TRIHOP, help="the program")
    parser.add_argument("--nodes", type=int, default=6, help="servers of each sort")
    parser.add_argument("--names", type=int, default=10_000, help="names that the trace is drawn from")
    parser.add_argument("--queries", type=int, default=36_000, help="the length of the trace")
    parser.add_argument("--rate", type=float, default=2000, help="queries a second")
    parser.add_argument("--upstream-ms", type=float, default=20, help="how long the upstream takes")
    parser.add_argument("--hit-seconds", type=float, default=3, help="the length of a round of cache hits")
    parser.add_argument("--seed", type=int, default=1, help="for the trace")
    options = parser.parse_args()
    require(options.trihop, "unbound", "dnsperf")

    with Lab(options.trihop) as lab:
        upstream = Upstream(options.upstream_ms / 1000)
        cluster = Cluster(lab, "--threads", 1, "--forward", f"{HOST}:{upstream.port}").grow_to(options.nodes)
        sides: list[Sequence[Server]] = [cluster.nodes, [start_unbound(lab, upstream) for _ in range(options.nodes)]]
        compare_on_trace(sides, upstream, options)
        compare_on_hits(lab, [servers[0] for servers in sides], upstream, options.hit_seconds)


if __name__ == "__main__":
    main()
