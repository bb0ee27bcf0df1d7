"""What more names and more zones cost one node."""
import random
import time
from collections.abc import Callable
from pathlib import Path

from client import Workload, measure_rate, median_rates, serves
from lab import SERVER_CORE, Lab, print_table, wait_until
from nodes import Node
from scale import Scale
from zones import Workloads, host, question, write_zone

NAMES_PER_SMALL_ZONE = 10
SMALL_CACHE_MB, AMPLE_CACHE_MB = 32, 1024


def import_and_restart(node: Node, source: Path, name: str) -> list[str]:
    node.start()
    start = time.monotonic()
    node.run("import", source)
    seconds, peak = time.monotonic() - start, node.peak_megabytes()
    node.stop()
    node.launch()
    restart = node.wait_until("answer", lambda: serves(node.port, name), pause=0.001)
    return [f"{seconds:.2f}", f"{peak:,.0f}", f"{node.store_megabytes():,.0f}", f"{restart:.3f}"]


def stays_the_same(measure: Callable[[], int]) -> Callable[[], bool]:
    readings = [-1]

    def condition() -> bool:
        readings.append(measure())
        return readings[-1] == readings[-2]

    return condition


def serve(node: Node, workload: Workload, scale: Scale) -> list[str]:
    wait_until("the cache to fill", stays_the_same(node.cached_blocks), pause=scale.seconds)
    measure_rate(node, workload, scale.seconds)
    rate = median_rates([(node, workload, [])], scale.rounds, scale.seconds)[0]
    megabytes = node.megabytes()
    node.stop()
    return [f"{rate.per_processor_second:,.0f}", f"{megabytes:,.0f}"]


def one_zone(lab: Lab, names: int, scale: Scale, *cache_sizes: int) -> list[list[str]]:
    node = Node(lab, "--threads", 1, core=SERVER_CORE)
    zone_file = write_zone(lab.folder / "zone", names)
    uniform = Workloads(lab.folder, names, scale.questions).uniform()
    costs = import_and_restart(node, zone_file, host(names - 1))
    rows = [[f"{names:,} names", *costs, *serve(node, uniform, scale)]]
    for megabytes in cache_sizes:
        node.start("--cache-mb", megabytes)
        rows.append([f"the same, `--cache-mb {megabytes}`", *[""] * len(costs), *serve(node, uniform, scale)])
    return rows


def many_zones(lab: Lab, count: int, scale: Scale) -> list[str]:
    folder = lab.folder / f"zones{count}"
    folder.mkdir()
    origins = [f"customer{number}.test" for number in range(count)]
    for origin in origins:
        write_zone(folder / f"{origin}.zone", NAMES_PER_SMALL_ZONE, origin)
    chance = random.Random(1)
    uniform = Workload(lab.folder / "uniform").write(
        question(chance.randrange(NAMES_PER_SMALL_ZONE), chance.choice(origins)) for _ in range(scale.questions))
    node = Node(lab, "--threads", 1, core=SERVER_CORE)
    return [f"{count:,} zones of {NAMES_PER_SMALL_ZONE} names", *import_and_restart(node, folder, host(0, origins[-1])),
            *serve(node, uniform, scale)]


def growth(lab: Lab, scale: Scale) -> None:
    rows = one_zone(lab, scale.names, scale) + one_zone(lab, 10 * scale.names, scale, AMPLE_CACHE_MB, SMALL_CACHE_MB)
    rows += [many_zones(lab, count, scale) for count in (scale.small_zones // 10, scale.small_zones)]
    print_table("One node on one core, asked for uniformly drawn names:",
                ["data", "import, s", "peak in import, MB", "store, MB", "restart to first answer, s",
                 "answers per processor second", "memory, MB"], rows)
