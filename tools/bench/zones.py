"""Made-up zones, and questions about them. A name follows from its number, so no list of names is kept."""
import itertools
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

from client import Workload

ORIGIN = "bench.test"
ZIPF_EXPONENT = 0.9

# Of each ten names: six hosts, of which two also have IPv6, two aliases, a mail domain and a delegation.
HOSTS, DUAL_STACK, ALIASES, MAIL = range(6), range(2), (6, 7), 8


def owner(number: int) -> str:
    """Every third name is two labels below the apex."""
    return f"{number * 2654435761 % 2**32:x}{'' if number % 3 else f'.dc{number % 50}'}"


def records(number: int, address_octet: int) -> str:
    name, kind = owner(number), number % 10
    if kind in HOSTS:
        ipv6 = f"{name} AAAA 2001:db8::{number >> 16:x}:{number & 0xffff:x}\n" if kind in DUAL_STACK else ""
        return f"{name} A 198.{address_octet}.{number >> 8 & 255}.{number & 255}\n{ipv6}"
    if kind in ALIASES:
        return f"{name} CNAME {owner(number - 6)}\n"
    if kind == MAIL:
        return f'{name} MX 10 mail.example.org.\n{name} TXT "v=spf1 mx -all"\n'
    return f"{name} NS a.ns.example.org.\n{name} NS b.ns.example.org.\n"


def zone_text(origin: str, names: int, serial: int = 1) -> Iterator[str]:
    """An even serial gives every host another address than an odd one."""
    yield f"$ORIGIN {origin}.\n$TTL 3600\n@ SOA ns hostmaster {serial} 7200 900 1209600 300\n@ NS ns\nns A 192.0.2.53\n"
    yield from (records(number, 18 + serial % 2) for number in range(names))


def write_zone(path: Path, names: int, origin: str = ORIGIN, serial: int = 1) -> Path:
    with open(path, "w") as file:
        file.writelines(zone_text(origin, names, serial))
    return path


def sign_zone(path: Path, *flags: str) -> Path:
    """With one ECDSA P-256 key, made for the purpose. The flags are those of dnssec-signzone."""
    folder = path.with_name("".join(["signed", *flags]))
    folder.mkdir()
    subprocess.run(["dnssec-keygen", "-q", "-a", "ECDSAP256SHA256", "-f", "KSK", ORIGIN], cwd=folder, check=True,
                   capture_output=True)
    subprocess.run(["dnssec-signzone", "-S", "-z", "-P", "-O", "full", *flags, "-o", ORIGIN, "-f", "zone", path],
                   cwd=folder, check=True, capture_output=True)
    return folder / "zone"


def host(number: int, origin: str = ORIGIN) -> str:
    """The name of a host near that number."""
    return f"{owner(number - number % 10 + number % len(HOSTS))}.{origin}"


def question(number: int, origin: str = ORIGIN) -> str:
    kind = number % 10
    return f"{owner(number)}.{origin} {'AAAA' if kind == 0 else 'MX' if kind == MAIL else 'A'}"


def zipf_numbers(chance: random.Random, names: int, count: int) -> list[int]:
    weights = list(itertools.accumulate(rank ** -ZIPF_EXPONENT for rank in range(1, names + 1)))
    return chance.choices(range(names), cum_weights=weights, k=count)


class Workloads:
    def __init__(self, folder: Path, names: int, count: int) -> None:
        self.folder, self.names, self.count = folder, names, count
        self.chance = random.Random(1)

    def popular(self) -> Workload:
        numbers = zipf_numbers(self.chance, self.names, self.count)
        return Workload(self.folder / "popular").write(map(question, numbers))

    def uniform(self) -> Workload:
        numbers = self.chance.choices(range(self.names), k=self.count)
        return Workload(self.folder / "uniform").write(map(question, numbers))

    def missing(self) -> Workload:
        names = (f"no-{self.chance.getrandbits(40):x}.{ORIGIN} A" for _ in range(self.count))
        return Workload(self.folder / "missing", "NXDOMAIN").write(names)
