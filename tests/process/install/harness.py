"""What the tests of this folder share. They run in the project's root."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

ROOT = Path.cwd()
BUILD = Path(os.environ.get("TRIHOP_BUILD", "build")).resolve()
TRIHOP = Path(os.environ.get("TRIHOP", BUILD / "trihop")).resolve()
PACKAGES = Path(os.environ.get("TRIHOP_PACKAGES", BUILD / "tests/process/install/packages"))

# CTest's SKIP_RETURN_CODE.
SKIPPED = 77

os.environ["PATH"] += ":/usr/sbin:/sbin"


def run(*command: str | Path, status: int = 0, given: str = "") -> str:
    """All that a program prints. It must exit with this status."""
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode != status:
        raise AssertionError(f"{command[-1]}: the status is {done.returncode}, not {status}\n{done.stdout}")
    return done.stdout


def wait_until(condition: Callable[[], object], what: str, seconds: float = 60) -> None:
    """The limit is generous, since it is reached only when a test fails."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(0.02)


def require_programs(*names: str) -> None:
    for name in names:
        if shutil.which(name) is None:
            raise unittest.SkipTest(f"{name} is not installed")


def scratch_folder(test: unittest.TestCase) -> Path:
    folder = Path(test.enterContext(tempfile.TemporaryDirectory(prefix="trihop-test-")))
    folder.chmod(0o755)
    return folder


def built_package() -> Path:
    """The one that make_package.py has made."""
    for package in PACKAGES.glob("trihop_*.deb"):
        return package
    raise unittest.SkipTest("no Debian package was made")


def main() -> None:
    result = unittest.main(exit=False, verbosity=2).result
    sys.exit(1 if not result.wasSuccessful() else SKIPPED if result.skipped else 0)
