"""`trihop demo`, driven by what it prints, as a newcomer would."""

import os
import pty
import re
import subprocess

PROGRAM = os.path.abspath(os.environ.get("TRIHOP", "build/trihop"))

# Apart from the ports of other tests, since the demo takes several.
FIRST_PORT = 5500 + os.getpid() % 12 * 40


class DemoCluster:
    """A demo on a terminal of its own."""

    def __init__(self, *options: str, first_port: int = FIRST_PORT) -> None:
        self._terminal, far_end = pty.openpty()
        self._process = subprocess.Popen(
            ["setsid", "--ctty", PROGRAM, "demo", "--port", str(first_port), *options],
            stdin=far_end, stdout=far_end, stderr=far_end)
        os.close(far_end)
        self.process_id = self._process.pid
        self.welcome = self.read_until("delete its data.")
        self.link = self.printed(r"http://\S+")
        self.origin = self.link.split("#")[0]

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()
        os.close(self._terminal)

    def read_until(self, text: str) -> str:
        output = ""
        while text not in output:
            try:
                output += os.read(self._terminal, 4096).decode()
            except OSError:
                raise AssertionError(f"the demo ended without printing {text!r}:\n{output}") from None
        return output

    def printed(self, pattern: str) -> str:
        """The first match in the welcome, or its last group."""
        match = re.search(pattern, self.welcome)
        assert match, f"no {pattern!r} in:\n{self.welcome}"
        return match[match.lastindex or 0]

    def follow(self, pattern: str) -> None:
        """Runs a command that the welcome suggests."""
        subprocess.run(self.printed(pattern), shell=True, check=True)

    def press_enter(self) -> None:
        os.write(self._terminal, b"\n")

    def run(self, *arguments: str) -> str:
        """Runs a trihop command at the node that serves the page."""
        command = [PROGRAM, *arguments, "--data", self.printed(r"status --data (\S+)")]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
