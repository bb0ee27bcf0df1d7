"""How large a run is."""
from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    names: int = 1_000_000
    signed_names: int = 100_000
    small_zones: int = 100_000
    questions: int = 500_000
    cold_queries: int = 1000
    nodes: int = 8
    rounds: int = 9
    seconds: float = 0.6


# Shows that every part runs. Its figures mean nothing.
TRIAL = Scale(names=2000, signed_names=100, small_zones=100, questions=2000, cold_queries=20, nodes=4, rounds=1,
              seconds=0.03)
