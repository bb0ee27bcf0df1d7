"""Comparing servers on a machine whose speed drifts.

The servers of one round are measured back to back, so they meet nearly the same machine. A ratio within a round is
therefore steadier than a ratio of two medians, which may come from different rounds.
"""
import statistics
from collections.abc import Callable, Sequence
from typing import TypeVar

from lab import Server

Result = TypeVar("Result")


def take_turns(servers: Sequence[Server], rounds: int, measure: Callable[[Server], Result]) -> list[list[Result]]:
    """Gives each server's results, by round. Each round starts one server later, so that none is always first."""
    results: list[list[Result]] = [[] for _ in servers]
    for first in range(rounds):
        for turn in range(len(servers)):
            place = (first + turn) % len(servers)
            results[place].append(measure(servers[place]))
    return results


def median_rate(rates: Sequence[float]) -> str:
    return f"{statistics.median(rates):,.0f}"


def paired_ratio(dividends: Sequence[float], divisors: Sequence[float]) -> str:
    """The median of the rounds' ratios, then the lowest and the highest."""
    ratios = [dividend / divisor for dividend, divisor in zip(dividends, divisors, strict=True)]
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"
