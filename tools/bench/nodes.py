"""trihop nodes and clusters."""
import json
import subprocess
import sys
from typing import Any

from lab import HOST, Lab, Server, free_port, on_core, wait_until, words


class Node(Server):
    def __init__(self, lab: Lab, *flags: object, core: int | None = None) -> None:
        super().__init__(lab, "trihop")
        self.program = lab.trihop
        self.flags = list(flags)
        self.core = core

    def launch(self, *more_flags: object) -> None:
        self.spawn(self.program, "serve", "--data", self.folder / "data", "--listen", f"{HOST}:{self.port}",
                   *self.flags, *more_flags, core=self.core)

    def start(self, *more_flags: object) -> "Node":
        self.launch(*more_flags)
        self.wait_until("be ready", lambda: bool(self.status().get("ready")))
        return self

    def command(self, *arguments: object) -> list[str]:
        return on_core(self.core) + words([self.program, *arguments, "--data", self.folder / "data"])

    def run(self, *arguments: object, text: str = "") -> None:
        done = subprocess.run(self.command(*arguments), input=text, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(done.stderr)

    def status(self) -> dict[str, Any]:
        return dict(json.loads(subprocess.run(self.command("status", "--json"), capture_output=True).stdout or "{}"))

    def cached_blocks(self) -> int:
        return int(json.loads(subprocess.check_output(self.command("cache", "stats", "--json")))["blocks"]["count"])

    def store_megabytes(self) -> float:
        return sum(file.stat().st_size for file in (self.folder / "data").iterdir()) / 2**20


class Cluster:
    def __init__(self, lab: Lab, *flags: object) -> None:
        self.lab = lab
        self.secret = lab.folder / "secret"
        self.flags = flags
        self.nodes: list[Node] = []
        self.addresses: list[str] = []
        if not self.secret.exists():
            subprocess.run([lab.trihop, "secret", self.secret], check=True, capture_output=True)

    def add(self, *flags: object, peer_port: int | None = None) -> Node:
        self.addresses.append(f"{HOST}:{peer_port or free_port()}")
        join = ["--join", self.addresses[0]] if self.nodes else []
        node = Node(self.lab, "--cluster", self.addresses[-1], "--secret-file", self.secret, *join, *self.flags)
        self.nodes.append(node.start(*flags))
        return node

    def grow_to(self, count: int) -> "Cluster":
        while len(self.nodes) < count:
            self.add()
        self.settle()
        return self

    def is_settled(self) -> bool:
        statuses = (node.status() for node in self.nodes)
        return all(status.get("settled") and status["nodes"] == len(self.nodes) for status in statuses)

    def settle(self) -> None:
        wait_until("the cluster to settle", self.is_settled, pause=0.2)
