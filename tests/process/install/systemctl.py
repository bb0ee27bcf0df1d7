#!/usr/bin/python3
"""Stands in for systemctl on a test's machines, where systemd does not run.

It starts the installed unit's command as the unit's user, with the unit's capabilities, and waits for its notice of
readiness. It does not apply the sandbox; package_test.py holds that against what the node does. $SERVICE_WRAPPER is
put before the command.
"""

import os
import select
import shlex
import signal
import socket
import subprocess
import sys
from pathlib import Path

UNIT_FOLDERS = [Path("/usr/local/lib/systemd/system"), Path("/usr/lib/systemd/system")]
LINK = Path("/etc/systemd/system/multi-user.target.wants/trihop.service")
PID_FILE = Path("/run/trihop.pid")
LOG = Path("/run/trihop.log")
NOTICES = "@trihop-notices"


def unit_file() -> Path:
    return next(folder / LINK.name for folder in UNIT_FOLDERS if (folder / LINK.name).exists())


def settings() -> dict[str, str]:
    lines = unit_file().read_text().splitlines()
    return dict(line.split("=", 1) for line in lines if "=" in line and not line.startswith("#"))


def has_ended(pid: int, patience: float) -> bool:
    try:
        return bool(select.select([os.pidfd_open(pid)], [], [], patience)[0])
    except ProcessLookupError:
        return True


def main_pid() -> int | None:
    pid = int(PID_FILE.read_text()) if PID_FILE.exists() else None
    return None if pid is None or has_ended(pid, 0) else pid


def start() -> None:
    unit = settings()
    user = unit["User"]
    for kind, parent in ("State", "/var/lib"), ("Logs", "/var/log"):
        subprocess.run(["install", "-d", "-o", user, "-g", user, "-m", unit[f"{kind}DirectoryMode"],
                        f"{parent}/{unit[f'{kind}Directory']}"], check=True)
    capabilities = "-all" + unit["AmbientCapabilities"].lower().replace("cap_", ",+").replace(" ", "")
    as_user = ["setpriv", f"--reuid={user}", f"--regid={user}", "--init-groups", "--no-new-privs",
               *(f"--{kind}={capabilities}" for kind in ("inh-caps", "ambient-caps", "bounding-set"))]
    command = as_user + shlex.split(os.environ.get("SERVICE_WRAPPER", "")) + shlex.split(unit["ExecStart"])
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices, LOG.open("w") as log:
        notices.bind(NOTICES.replace("@", "\0"))
        node = subprocess.Popen(command, env={"NOTIFY_SOCKET": NOTICES, "PATH": os.defpath}, cwd="/", umask=0o027,
                                stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
        PID_FILE.write_text(str(node.pid))
        woken = select.select([notices.fileno(), os.pidfd_open(node.pid)], [], [], 60)[0]
        if notices.fileno() not in woken or notices.recv(100) != b"READY=1":
            sys.exit(f"trihop.service did not start:\n{LOG.read_text()}")


def stop(how: signal.Signals = signal.SIGTERM) -> None:
    if pid := main_pid():
        os.kill(pid, how)
        if not has_ended(pid, 60):
            sys.exit("trihop.service did not stop")


def systemctl(verb: str, flags: list[str]) -> None:
    match verb:
        case "start" if not main_pid():
            start()
        case "stop":
            stop()
        case "kill" if "--signal=KILL" in flags:
            stop(signal.SIGKILL)
        case "restart" | "try-restart" if verb == "restart" or main_pid():
            stop()
            start()
        case "reload":
            subprocess.run(shlex.split(settings()["ExecReload"].replace("$MAINPID", str(main_pid()))), check=True)
        case "enable":
            LINK.parent.mkdir(parents=True, exist_ok=True)
            LINK.symlink_to(unit_file())
            if "--now" in flags:
                systemctl("start", [])
        case "disable":
            LINK.unlink(missing_ok=True)
            if "--now" in flags:
                stop()
        case "is-enabled":
            print("enabled" if LINK.is_symlink() else "disabled")
            sys.exit(0 if LINK.is_symlink() else 1)
        case "is-active":
            sys.exit(0 if main_pid() else 3)
        case "start" | "try-restart" | "daemon-reload":
            pass
        case _:
            sys.exit(f"this stand-in cannot {verb}")


if __name__ == "__main__":
    systemctl(next(word for word in sys.argv[1:] if not word.startswith("-")), sys.argv[1:])
