"""Answers per processor second, beside other servers."""
from collections.abc import Callable
from pathlib import Path

from client import Trial, Workload, measure_rate, median_rates, serves
from flood import median_flood_rates
from lab import SERVER_CORE, Lab, Server, print_table
from nodes import Cluster, Node
from references import start_gdnsd, start_knot, start_nsd
from scale import Scale
from zones import ORIGIN, Workloads, host, sign_zone, write_zone

Starter = Callable[[Lab, str, Path], Server]
Column = tuple[Workload, list[str]]


def start_trihop(lab: Lab, origin: str, zone_file: Path) -> Server:
    node = Node(lab, "--threads", 1, core=SERVER_CORE).start()
    node.run("import", "--origin", origin, zone_file)
    return node


def load(lab: Lab, zone_file: Path, *starters: Starter) -> dict[Server, float]:
    """Starts each server in turn, and gives its seconds to the first answer."""
    seconds = {}
    for start in starters:
        server = start(lab, ORIGIN, zone_file)
        seconds[server] = server.wait_until("answer", lambda: serves(server.port, host(0)))
    return seconds


def rates_by_server(servers: list[Server], columns: list[Column], scale: Scale) -> list[list[str]]:
    trials: list[Trial] = [(server, workload, flags) for workload, flags in columns for server in servers]
    rates = [f"{rate.per_processor_second:,.0f}" for rate in median_rates(trials, scale.rounds, scale.seconds)]
    return [[server.name, *rates[place::len(servers)]] for place, server in enumerate(servers)]


def compare(lab: Lab, scale: Scale) -> None:
    zone_file = write_zone(lab.folder / "zone", scale.names)
    workloads = Workloads(lab.folder, scale.names, scale.questions)
    kinds = {"popular": workloads.popular(), "uniform": workloads.uniform(), "missing": workloads.missing()}
    loaded = load(lab, zone_file, start_trihop, start_gdnsd, start_nsd, start_knot)
    servers = list(loaded)
    flooded = [median_flood_rates(servers, workload, scale.rounds, scale.seconds) for workload in kinds.values()]
    print_table(f"Answers per processor second under full load, on a zone of {scale.names:,} names:",
                ["server", *kinds, "file to first answer, s", "memory, MB"],
                [[server.name, *(f"{rate:,.0f}" for rate in rates), f"{loaded[server]:.2f}",
                  f"{server.megabytes():.0f}"] for server, rates in zip(servers, zip(*flooded))])
    columns: list[Column] = [(workload, []) for workload in kinds.values()]
    print_table("The same from dnsperf:", ["server", *kinds, "popular, pipelined TCP"],
                rates_by_server(servers, [*columns, (kinds["popular"], ["-m", "tcp"])], scale))


def signed(lab: Lab, scale: Scale) -> None:
    """gdnsd serves no signatures."""
    zone_file = write_zone(lab.folder / "zone", scale.signed_names)
    workloads = Workloads(lab.folder, scale.signed_names, scale.questions)
    uniform, missing = workloads.uniform(), workloads.missing()
    starters = start_trihop, start_nsd, start_knot
    nsec = rates_by_server(list(load(lab, sign_zone(zone_file), *starters)), [(uniform, ["-D"]), (missing, ["-D"])],
                           scale)
    nsec3 = rates_by_server(list(load(lab, sign_zone(zone_file, "-3", "-"), *starters)), [(missing, ["-D"])], scale)
    print_table(f"Signed answers per processor second, on a zone of {scale.signed_names:,} names:",
                ["server", "uniform", "missing, NSEC", "missing, NSEC3"],
                [left + right[1:] for left, right in zip(nsec, nsec3)])


def shapes(lab: Lab, scale: Scale) -> None:
    zone_file = write_zone(lab.folder / "zone", scale.names)
    popular = Workloads(lab.folder, scale.names, scale.questions).popular()
    two_threads = Node(lab, "--threads", 2).start()
    cluster = Cluster(lab, "--threads", 1).grow_to(scale.nodes)
    for node in two_threads, cluster.nodes[0]:
        node.run("import", zone_file)
    cluster.settle()
    member = cluster.nodes[-1]
    member.pin(SERVER_CORE)
    measure_rate(member, popular, 10 * scale.seconds)
    servers = {"alone, one thread": start_trihop(lab, ORIGIN, zone_file), "alone, two threads": two_threads,
               f"warm member of {scale.nodes}, one thread": member}
    rates = median_rates([(server, popular, []) for server in servers.values()], scale.rounds, scale.seconds)
    print_table("Popular names:", ["node", "answers per processor second", "to the first", "answers a second"],
                [[label, f"{rate.per_processor_second:,.0f}",
                  f"{rate.per_processor_second / rates[0].per_processor_second:.2f}", f"{rate.per_second:,.0f}"]
                 for label, rate in zip(servers, rates)])
