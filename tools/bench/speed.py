#!/usr/bin/env python3
"""Measures trihop beside gdnsd, NSD and Knot, and shows how its costs grow. All traffic stays on loopback.

Run nothing else meanwhile. docs/performance.md explains the parts.
"""
import argparse

from growth import growth
from lab import TRIHOP, Lab, require
from latency import busy, cold
from scale import TRIAL, Scale
from throughput import compare, shapes, signed

PARTS = {part.__name__: part for part in (compare, signed, shapes, growth, cold, busy)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--trihop", default=TRIHOP, help="the program to measure")
    parser.add_argument("--trial", action="store_true", help="run at a tiny size, only to see that all works")
    parser.add_argument("--folder", help="where the servers keep their data; it should be on a real disk")
    options = parser.parse_args()
    for name in set(options.parts) - set(PARTS):
        parser.error(f"there is no part {name}; choose from {', '.join(PARTS)}")
    require(options.trihop, "dnsperf", "gdnsd", "nsd", "knotd", "dnssec-signzone")
    for name in options.parts or PARTS:
        with Lab(options.trihop, options.folder) as lab:
            PARTS[name](lab, TRIAL if options.trial else Scale())


if __name__ == "__main__":
    main()
