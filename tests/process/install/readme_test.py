"""README.md's commands in a fresh clone, and then the package that the clone makes."""

import os
import re
import unittest
from pathlib import Path

from harness import BUILD, ROOT, main, require_programs, run, scratch_folder, wait_until
from machines import Machine, Network
from reader import steps_of, take

# The README itself installs no service.
INSTALLING = """
```sh
tools/scripts/package
sudo apt install ./build/trihop_*.deb
sudo systemctl enable --now trihop
sudo trihop import examples/example.com.zone
dig @127.0.0.1 +short mail.example.com            # prints 192.0.2.25
```
"""


def clone_into(folder: Path) -> Path:
    """Clones a repository that holds the tree as it is now, committed or not."""
    origin = folder / "origin.git"
    git = ("git", f"--git-dir={origin}", f"--work-tree={ROOT}", "-c", "user.name=test", "-c", "user.email=test@test")
    run("git", "init", "--bare", origin)
    run(*git, "add", "--all")
    run(*git, "commit", "--no-gpg-sign", "--message=The tree")
    run("git", "clone", f"file://{origin}", folder / "clone")
    return folder / "clone"


def settings_of_this_build() -> list[str]:
    wanted = r"(?m)^(?:TRIHOP_\w+|CCACHE_PROGRAM|CMAKE_BUILD_TYPE|CMAKE_CXX_COMPILER|CMAKE_CXX_FLAGS):\w+=.*$"
    return [f"'-D{entry}'" for entry in re.findall(wanted, (BUILD / "CMakeCache.txt").read_text())]


class Readme(unittest.TestCase):
    def setUp(self) -> None:
        require_programs("git", "ccache", "dpkg-shlibdeps")
        if BUILD != ROOT / "build":
            self.skipTest("only a build in build/ leaves ccache with what the clone needs")
        self.network = Network(self)
        self.scratch = scratch_folder(self)
        self.clone = clone_into(self.scratch)

    def machine_with_clone(self) -> Machine:
        """The clone takes the checkout's place. That hides the checkout, and lets ccache recognise every file."""
        machine = self.network.add_machine()
        cache = run("ccache", "--get-config", "cache_dir").strip()
        machine.run(f"mkdir /run/ccache; mount --bind '{cache}' /run/ccache; mount --bind '{self.clone}' '{ROOT}'")
        machine.variables |= {"CCACHE_DIR": "/run/ccache", "TMPDIR": str(self.scratch)}
        machine.folder = ROOT
        return machine

    def start(self, machine: Machine, command: str, sign_of_readiness: str) -> str:
        """Starts a command that stays in the foreground, and returns what it has printed when it is ready."""
        log = self.scratch / "foreground.log"
        log.write_text("")
        machine.run(f"({command} & echo $! >/run/foreground.pid; wait $! || true; echo '(ended)') >{log} 2>&1 &")
        wait_until(lambda: re.search(rf"{sign_of_readiness}|\(ended\)", log.read_text()), command, seconds=240)
        self.assertNotIn("(ended)", log.read_text())
        return log.read_text()

    def stop(self, machine: Machine) -> None:
        machine.run("kill $(cat /run/foreground.pid)")
        wait_until(lambda: "(ended)" in (self.scratch / "foreground.log").read_text(), "the command to stop")

    def try_demo(self, machine: Machine, command: str) -> None:
        welcome = self.start(machine, command, "Ctrl-C")
        self.assertIn("192.0.2.10", machine.run(re.findall(r"dig @.*", welcome)[0]))
        self.stop(machine)

    def test_every_command_does_what_the_page_says(self) -> None:
        machine = self.machine_with_clone()
        machine.run(f"cmake -S . -B build -G Ninja {' '.join(settings_of_this_build())}")
        for step in steps_of((self.clone / "README.md").read_text() + INSTALLING, [machine]):
            if step.text == "tools/scripts/test":
                # It is what runs this test.
                self.assertTrue(os.access(self.clone / step.text, os.X_OK))
            elif step.text == "tools/scripts/demo":
                self.try_demo(machine, step.text)
            elif "trihop serve" in step.text:
                self.start(machine, step.text, "answering on")
            else:
                if step.text == "tools/scripts/package":
                    self.stop(machine)
                take(step)

        # What was installed needs neither the checkout nor the clone.
        machine.folder = self.network.home
        machine.run(f"mount -t tmpfs nothing '{ROOT}'; systemctl restart trihop")
        self.assertEqual(machine.run("dig @127.0.0.1 +short mail.example.com"), "192.0.2.25\n")


if __name__ == "__main__":
    main()
