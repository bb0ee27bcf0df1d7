"""docs/tutorial.md, on three machines."""

import shutil
import unittest

from harness import ROOT, built_package, main
from machines import Network
from reader import follow


class Tutorial(unittest.TestCase):
    def test_every_step_does_what_the_page_says(self) -> None:
        network = Network(self)
        shutil.copy(built_package(), network.home)
        follow((ROOT / "docs/tutorial.md").read_text(), [network.add_machine() for _ in range(3)])


if __name__ == "__main__":
    main()
