"""Runs the browser tests, or says what is missing and exits as a skipped test does.

usage: TRIHOP=build/trihop /usr/bin/python3 tests/browser/run.py [-k PATTERN]
"""

import importlib.util
import os
import shutil
import sys
import unittest

SKIPPED = 77


def main() -> None:
    missing = [program for program in ("chromium", "chromedriver") if shutil.which(program) is None]
    if importlib.util.find_spec("selenium") is None:
        missing.append(f"selenium for {sys.executable}")
    if missing:
        print(f"Not installed: {', '.join(missing)}. See `tools/scripts/install-packages --ci`: Skipped")
        sys.exit(SKIPPED)
    folder = os.path.dirname(os.path.abspath(__file__))
    # Each failure waits out its patience, so a broken page would otherwise take many minutes to say so.
    options = ["--verbose", "--failfast", "-s", folder, "-p", "*_test.py"]
    unittest.main(module=None, argv=["run.py", "discover", *options, *sys.argv[1:]])


if __name__ == "__main__":
    main()
