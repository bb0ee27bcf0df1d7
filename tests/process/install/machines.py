"""Throwaway machines on a network of their own, made of namespaces.

A machine starts with this one's files. What it changes in /etc, /usr and /var is kept in memory, and goes with it.
"""

import subprocess
import unittest
from pathlib import Path

from harness import require_programs, run, scratch_folder

# A shell that has nothing to read ends, and its namespaces with it, even if the test is killed.
STAY = "echo ready; read -r _"

BOOT = f"""
mount -t tmpfs changes "$1"
for folder in etc usr var; do
  mkdir "$1/$folder" "$1/$folder.work"
  mount -t overlay -o "lowerdir=/$folder,upperdir=$1/$folder,workdir=$1/$folder.work" overlay "/$folder"
done
mount -t tmpfs -o mode=755 run /run
ip link set lo up

# Services are run by a stand-in, and the tests are root already.
mkdir -p /run/systemd/system
rm -f /usr/bin/systemctl /usr/bin/sudo /usr/sbin/policy-rc.d
install "$2/systemctl.py" /usr/bin/systemctl
ln -s env /usr/bin/sudo

# Spares apt from reading its lists, and man-db from indexing.
mount -t tmpfs lists /var/lib/apt/lists
rm -f /var/lib/man-db/auto-update
{STAY}
"""


def _hold_namespaces(test: unittest.TestCase, *command: str | Path) -> int:
    """Runs `unshare` until the test ends, and returns its process id."""
    process = test.enterContext(subprocess.Popen(("unshare", *command), stdin=subprocess.PIPE, stdout=subprocess.PIPE))
    if process.stdout is None or process.stdout.readline() != b"ready\n":
        raise unittest.SkipTest("making namespaces and overlay mounts needs root, with CAP_SYS_ADMIN")
    return process.pid


class Machine:
    def __init__(self, test: unittest.TestCase, address: str, home: Path) -> None:
        self.address = address
        self.folder = home
        self.variables = {"XDG_STATE_HOME": "/var/lib/user-state", "no_proxy": "*"}
        self.holder = _hold_namespaces(test, "--mount", "--net", "--pid", "--fork", "--mount-proc", "bash", "-ec", BOOT,
                                       "boot", scratch_folder(test), Path(__file__).resolve().parent)

    def run(self, script: str, status: int = 0) -> str:
        """Runs a shell script as root, in the machine's `folder`."""
        namespaces = f"/proc/{self.holder}/ns"
        variables = [f"{name}={value}" for name, value in self.variables.items()]
        return run("nsenter", f"--mount={namespaces}/mnt", f"--net={namespaces}/net",
                   f"--pid={namespaces}/pid_for_children", "env", "--unset=TRIHOP_DATA", f"--chdir={self.folder}",
                   *variables, "bash", "-e", "-o", "pipefail", "-c", script, status=status)


class Network:
    """Its machines are 192.0.2.1, 192.0.2.2 and so on. They share a home folder, which saves copying files about."""

    def __init__(self, test: unittest.TestCase) -> None:
        require_programs("unshare", "nsenter", "setpriv", "ip", "dig", "curl", "apt", "systemd-sysusers")
        if Path("/etc/trihop").exists() or Path("/var/lib/trihop").exists():
            raise unittest.SkipTest("trihop is installed on this machine")
        self.home = scratch_folder(test)
        self._test = test
        self._size = 0
        self._switch = _hold_namespaces(test, "--net", "bash", "-ec", f"ip link add switch up type bridge; {STAY}")

    def add_machine(self) -> Machine:
        self._size += 1
        machine = Machine(self._test, f"192.0.2.{self._size}", self.home)
        run("nsenter", f"--net=/proc/{self._switch}/ns/net", "ip", "link", "add", f"port{self._size}", "up", "master",
            "switch", "type", "veth", "peer", "name", "eth0", "netns", str(machine.holder))
        machine.run(f"ip address add {machine.address}/24 dev eth0; ip link set eth0 up")
        return machine
