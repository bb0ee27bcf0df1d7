"""Holds every #include to the tables of docs/architecture.md. It runs in the project's root."""

import graphlib
import re
import unittest
from collections.abc import Iterator
from pathlib import Path


def table_of(heading: str) -> dict[str, set[str]]:
    """For each folder of the table under the heading, all that it may use, directly or not."""
    section = Path("docs/architecture.md").read_text().split(f"# {heading}\n")[1].split("\n#")[0]
    rows = re.findall(r"^\| `(\w+)/` \|.*\|(.*)\|$", section, re.MULTILINE)
    uses = {folder: set(re.findall(r"\w+", named)) for folder, named in rows}
    for folder in graphlib.TopologicalSorter(uses).static_order():
        uses[folder] |= {further for used in uses[folder] for further in uses[used]}
    return uses


def includes_in(folder: str) -> Iterator[tuple[Path, Path]]:
    for source in sorted(Path(folder).rglob("*")):
        if source.suffix in (".h", ".cpp"):
            for header in re.findall(r'^\s*#\s*include "(.*)"', source.read_text(), re.MULTILINE):
                yield source, Path(header)


def folders_in(folder: str) -> set[str]:
    return {path.name for path in Path(folder).iterdir() if path.is_dir()}


class Layout(unittest.TestCase):
    def test_a_top_folder_uses_only_those_below_it(self) -> None:
        uses = table_of("Source layout")
        self.assertEqual(set(uses), {"wire", "zonefile", "dht", "resolver", "tools"})
        strays = [f"{source} includes {header}" for top in uses for source, header in includes_in(top)
                  if header.parts[0] not in uses[top] | {top} or ".." in header.parts]
        self.assertEqual(strays, [])

    def test_a_room_uses_only_those_that_it_names(self) -> None:
        uses = table_of("The rooms of resolver/")
        self.assertEqual(set(uses), folders_in("resolver"))
        strays = [f"{source} includes {header}" for source, header in includes_in("resolver")
                  if header.parts[0] == "resolver" and header.parts[1] not in uses[source.parts[1]] | {source.parts[1]}]
        self.assertEqual(strays, [])

    def test_the_folders_of_dht_have_no_cycle(self) -> None:
        order: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
        for source, header in includes_in("dht"):
            if source.parts[1] != header.parts[1]:
                order.add(source.parts[1], header.parts[1])
        self.assertIn("overlays", list(order.static_order()))

    def test_the_tests_mirror_the_source(self) -> None:
        tests = {test.parent for top in table_of("Source layout") for test in Path("tests", top).rglob("*_test.cpp")}
        self.assertEqual([folder for folder in tests if not folder.relative_to("tests").is_dir()], [])


if __name__ == "__main__":
    unittest.main()
