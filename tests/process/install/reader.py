"""Follows a page of the manual as its reader would.

Each line of an `sh` block is a command, which must succeed. If its comment starts with "prints", it must print the
rest; with "soon prints", it is repeated until it does.
A `toml` block holds settings to make in the service's file, where ADDRESS stands for the machine's own.
A line such as "# On ns2 and ns3:" or "# On each machine:" says where the lines after it go. At first, that is ns1.
"""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import wait_until
from machines import Machine

CONFIG_FILE = "/etc/trihop/trihop.toml"


@dataclass
class Step:
    language: str
    text: str
    comment: str
    machines: list[Machine]


def steps_of(page: str, machines: list[Machine]) -> Iterator[Step]:
    for language, block in re.findall(r"^```(sh|toml)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        chosen = machines[:1]
        for line in block.splitlines():
            text, _, comment = (part.strip() for part in line.partition("# "))
            if text:
                yield Step(language, text, comment, chosen)
            elif comment.startswith("On "):
                chosen = [machines[int(number) - 1] for number in re.findall(r"ns(\d)", comment)] or machines


def section_of(page: Path, heading: str) -> str:
    return page.read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]


def configure(machine: Machine, setting: str) -> None:
    """Puts a `key = value` line in the place of the file's line for that key, which may be commented out."""
    setting = setting.replace("ADDRESS", machine.address)
    text, count = re.subn(rf"(?m)^#?{setting.split()[0]} = .*$", setting, machine.run(f"cat {CONFIG_FILE}"))
    assert count == 1, f"{CONFIG_FILE} has {count} places for {setting}"
    machine.run(f"printf %s {shlex.quote(text)} >{CONFIG_FILE}")


def take(step: Step) -> None:
    for machine in step.machines:
        if step.language == "toml":
            configure(machine, step.text)
        elif step.comment.startswith("soon prints "):
            expected = step.comment.removeprefix("soon prints ")
            wait_until(lambda: expected in machine.run(step.text), f"`{step.text}` to print {expected}")
        else:
            printed = machine.run(step.text)
            expected = step.comment.removeprefix("prints ") if step.comment.startswith("prints ") else ""
            assert expected in printed, f"`{step.text}` on {machine.address} did not print {expected}:\n{printed}"


def follow(page: str, machines: list[Machine]) -> None:
    steps = list(steps_of(page, machines))
    assert steps, "the page has no commands"
    for step in steps:
        take(step)
