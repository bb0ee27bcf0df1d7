"""Answers per processor second, beside other servers."""
from collections.abc import Callable
from pathlib import Path

from client import Workload, measure_rate, serves
from flood import Flood
from lab import SERVER_CORE, Lab, Server, print_table
from nodes import Cluster, Node
from references import start_gdnsd, start_knot, start_nsd
from rounds import median_rate, paired_ratio, take_turns
from scale import Scale
from zones import ORIGIN, Workloads, host, sign_zone, write_zone

Starter = Callable[[Lab, str, Path], Server]

LEGEND = ("The first row is trihop's median rate. The others are trihop's rate over that server's in the same round: "
          "median (lowest-highest).")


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


def column(rates: list[list[float]]) -> list[str]:
    """The cells that LEGEND describes, from each server's rates by round. trihop's come first."""
    ours, *others = rates
    return [median_rate(ours), *(paired_ratio(ours, theirs) for theirs in others)]


def flood_column(servers: list[Server], scale: Scale, workload: Workload) -> list[str]:
    flood = Flood(workload)
    return column(take_turns(servers, scale.rounds,
                             lambda server: flood.answers_per_processor_second(server, scale.seconds)))


def dnsperf_column(servers: list[Server], scale: Scale, workload: Workload, *flags: str) -> list[str]:
    return column(take_turns(servers, scale.rounds,
                             lambda server: measure_rate(server, workload, scale.seconds, *flags).per_processor_second))


def print_comparison(title: str, servers: list[Server], columns: dict[str, list[str]]) -> None:
    print_table(f"{title}\n{LEGEND}", ["server", *columns], zip([server.name for server in servers], *columns.values()))


def compare(lab: Lab, scale: Scale) -> None:
    zone_file = write_zone(lab.folder / "zone", scale.names)
    workloads = Workloads(lab.folder, scale.names, scale.questions)
    kinds = {"popular": workloads.popular(), "uniform": workloads.uniform(), "missing": workloads.missing()}
    loaded = load(lab, zone_file, start_trihop, start_gdnsd, start_nsd, start_knot)
    servers = list(loaded)
    columns = {kind: flood_column(servers, scale, workload) for kind, workload in kinds.items()}
    columns["file to first answer, s"] = [f"{loaded[server]:.2f}" for server in servers]
    columns["memory, MB"] = [f"{server.megabytes():.0f}" for server in servers]
    print_comparison(f"Answers per processor second under full load, on a zone of {scale.names:,} names.", servers,
                     columns)
    columns = {kind: dnsperf_column(servers, scale, workload) for kind, workload in kinds.items()}
    columns["popular, pipelined TCP"] = dnsperf_column(servers, scale, kinds["popular"], "-m", "tcp")
    print_comparison("The same from dnsperf.", servers, columns)


def signed(lab: Lab, scale: Scale) -> None:
    """gdnsd serves no signatures."""
    zone_file = write_zone(lab.folder / "zone", scale.signed_names)
    workloads = Workloads(lab.folder, scale.signed_names, scale.questions)
    uniform, missing = workloads.uniform(), workloads.missing()
    starters = start_trihop, start_nsd, start_knot
    nsec = list(load(lab, sign_zone(zone_file), *starters))
    columns = {"uniform": dnsperf_column(nsec, scale, uniform, "-D"),
               "missing, NSEC": dnsperf_column(nsec, scale, missing, "-D")}
    nsec3 = list(load(lab, sign_zone(zone_file, "-3", "-"), *starters))
    columns["missing, NSEC3"] = dnsperf_column(nsec3, scale, missing, "-D")
    print_comparison(f"Signed answers per processor second, on a zone of {scale.signed_names:,} names.", nsec, columns)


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
    taken = take_turns(list(servers.values()), scale.rounds,
                       lambda server: measure_rate(server, popular, scale.seconds))
    per_processor = [[rate.per_processor_second for rate in rates] for rates in taken]
    print_table("Popular names. A ratio is the node's rate over the first's in the same round: "
                "median (lowest-highest).",
                ["node", "answers per processor second", "to the first", "answers a second"],
                zip(servers, map(median_rate, per_processor),
                    ["1", *(paired_ratio(rates, per_processor[0]) for rates in per_processor[1:])],
                    [median_rate([rate.per_second for rate in rates]) for rates in taken]))
