"""How long single queries take: when their blocks are on other nodes, and while the node is busy."""
import random
import signal
import subprocess
import sys
import time
from collections.abc import Callable

from client import Workload, dnsperf, exchange, has_answer, measure_rate, percentile, query_for
from delay_line import DelayLine
from lab import HOST, Lab, Server, free_port, print_table, wait_until
from nodes import Cluster
from scale import Scale
from zones import Workloads, host, write_zone

ONE_WAY_DELAY = 0.005
QUERIES_PER_SECOND = 5000
LONGEST_WORK = 120


def milliseconds(seconds: list[float], *shares: float) -> list[str]:
    return [f"{1000 * percentile(seconds, share):.2f}" for share in shares]


def ask_in_turn(server: Server, names: list[str], line: DelayLine, upkeep_per_second: float) -> list[str]:
    taken = []
    records_before = line.records.value
    for name in names:
        start = time.perf_counter()
        if not has_answer(exchange(server.port, query_for(name))):
            sys.exit(f"no answer for {name}")
        taken.append(time.perf_counter() - start)
    messages = line.records.value - records_before - upkeep_per_second * sum(taken)
    return [*milliseconds(taken, 0.5, 0.99), f"{messages / len(names):.1f}"]


def cold(lab: Lab, scale: Scale) -> None:
    own_ports = [free_port() for _ in range(scale.nodes)]
    line = DelayLine(lab, own_ports)
    cluster = Cluster(lab, "--threads", 1)
    for own_port, port in zip(own_ports, line.ports):
        last_flags = ["--cache-mb", 0] if port == line.ports[-1] else []
        cluster.add("--cluster-listen", f"{HOST}:{own_port}", *last_flags, peer_port=port)
    cluster.settle()
    cluster.nodes[0].run("import", write_zone(lab.folder / "zone", scale.names))
    cluster.settle()
    records_before = line.records.value
    time.sleep(5 * scale.seconds)
    upkeep = (line.records.value - records_before) / (5 * scale.seconds)

    chance = random.Random(1)
    rows = []
    for delay, fresh in (0, cluster.nodes[1]), (ONE_WAY_DELAY, cluster.nodes[2]):
        line.delay.value = delay
        for label, node in ("empty at first", fresh), ("none", cluster.nodes[-1]):
            names = [host(chance.randrange(scale.names)) for _ in range(scale.cold_queries)]
            rows.append([f"{1000 * delay:g}", label, *ask_in_turn(node, names, line, upkeep)])
    print_table(f"{scale.cold_queries:,} queries, in turn, to one of {scale.nodes} nodes with {scale.names:,} names:",
                ["delay each way, ms", "cache", "median, ms", "99th percentile, ms", "messages a query"], rows)


def latency_during(server: Server, workload: Workload, work: Callable[[], None]) -> list[str]:
    with open(server.folder / "latencies", "w+") as report:
        command = dnsperf(server, workload, LONGEST_WORK, "-Q", QUERIES_PER_SECOND, "-q", 2000, "-v")
        with subprocess.Popen(command, stdout=report) as client:
            try:
                wait_until("dnsperf to start", lambda: report.seek(0, 2) > 0, pause=0.01)
                start = time.monotonic()
                work()
                seconds = time.monotonic() - start
            finally:
                client.send_signal(signal.SIGINT)
        report.seek(0)
        outcomes = [line.split() for line in report if line.startswith("> ")]
    taken = [float(outcome[-1]) for outcome in outcomes if outcome[1] == workload.rcode]
    # dnsperf marks with an I the queries that were under way when it was stopped.
    failed = sum(outcome[1] not in (workload.rcode, "I") for outcome in outcomes)
    return [f"{seconds:.1f}", *milliseconds(taken, 0.5, 0.99, 1), f"{failed} of {failed + len(taken):,}"]


def busy(lab: Lab, scale: Scale) -> None:
    cluster = Cluster(lab, "--repair-after", 1).grow_to(4)
    node = cluster.nodes[0]
    node.run("import", write_zone(lab.folder / "zone", scale.names))
    cluster.settle()
    changed = write_zone(lab.folder / "changed", scale.names, serial=2)
    uniform = Workloads(lab.folder, scale.names, scale.questions).uniform()
    measure_rate(node, uniform, 3 * scale.seconds)

    def lose_a_node() -> None:
        cluster.nodes.pop().stop(signal.SIGKILL)
        cluster.settle()

    works: dict[str, Callable[[], None]] = {
        "nothing": lambda: time.sleep(5 * scale.seconds),
        "importing the zone again, with every address changed": lambda: node.run("import", changed),
        "repairing after a node is killed": lose_a_node,
    }
    print_table(f"{QUERIES_PER_SECOND:,} queries a second to one of four nodes with {scale.names:,} names:",
                ["meanwhile", "for, s", "median, ms", "99th percentile, ms", "longest, ms", "failed"],
                ([label, *latency_during(node, uniform, work)] for label, work in works.items()))
