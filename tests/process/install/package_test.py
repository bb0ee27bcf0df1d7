"""The Debian package: what it holds, and its life on a machine."""

import re
import unittest

from harness import BUILD, ROOT, built_package, main, require_programs, run, scratch_folder, wait_until
from machines import Network
from reader import CONFIG_FILE, configure, follow, section_of

EXAMPLE_ZONE = "/usr/share/doc/trihop/examples/example.com.zone"
UNIT = ROOT / "packaging/trihop.service"


def unit_values(key: str) -> list[str]:
    return re.findall(rf"(?m)^{key}=(.*)$", UNIT.read_text())


def system_calls_in(names: list[str]) -> set[str]:
    calls = {name for name in names if not name.startswith("@")}
    if groups := [name for name in names if name.startswith("@")]:
        calls |= system_calls_in(re.findall(r"(?m)^ +([@\w-]+)$", run("systemd-analyze", "syscall-filter", *groups)))
    return calls


def allowed_system_calls() -> set[str]:
    allowed: set[str] = set()
    for rule in unit_values("SystemCallFilter"):
        calls = system_calls_in(rule.lstrip("~").split())
        allowed = allowed - calls if rule.startswith("~") else allowed | calls
    return allowed


class Contents(unittest.TestCase):
    def test_it_depends_on_the_libraries_that_it_uses(self) -> None:
        depends = run("dpkg-deb", "--field", built_package(), "Depends")
        for library in "libc6 (>=", "libssl3", "libsqlite3-0", "libuv1":
            self.assertIn(library, depends)

    def test_systemd_finds_the_unit_well_confined(self) -> None:
        require_programs("systemd-analyze")
        # The scale runs to 100, and a unit with no sandbox has 96.
        run("systemd-analyze", "security", "--offline=true", "--threshold=20", UNIT)


class Service(unittest.TestCase):
    def setUp(self) -> None:
        self.machine = Network(self).add_machine()
        self.machine.run(f"dpkg --install '{built_package()}'")

    def address_of(self, name: str) -> str:
        return self.machine.run(f"dig @127.0.0.1 +short {name}").strip()

    def test_from_install_to_purge(self) -> None:
        sh = self.machine.run
        self.assertEqual(sh("systemd-analyze verify /usr/lib/systemd/system/trihop.service"), "")
        self.assertEqual(sh("ss -Hlntu; systemctl is-enabled trihop", status=1), "disabled\n")
        self.assertIn("systemctl start trihop", sh("trihop status", status=1))
        self.assertIn("belongs to the service", sh(f"trihop serve --config {CONFIG_FILE}", status=1))

        configure(self.machine, 'nsid = "edited"')
        sh(f"systemctl enable --now trihop; trihop import {EXAMPLE_ZONE}")
        self.assertEqual(self.address_of("mail.example.com"), "192.0.2.25")
        self.assertEqual(sh("stat -c %U /proc/$(cat /run/trihop.pid)/"), "trihop\n")
        self.assertIn("CapEff:\t0000000000000400", sh("cat /proc/$(cat /run/trihop.pid)/status"))
        self.assertIn("with sudo", sh("setpriv --reuid=nobody trihop status", status=1))

        # An upgrade restarts the node, and keeps its settings.
        before = sh("cat /run/trihop.pid")
        sh(f"dpkg --install '{built_package()}'")
        self.assertNotEqual(sh("cat /run/trihop.pid"), before)
        self.assertIn('"edited"', sh("dig @127.0.0.1 +nsid example.com"))

        sh("dpkg --remove trihop")
        self.assertEqual(sh("ss -Hlntu"), "")
        sh(f"grep edited {CONFIG_FILE}")
        self.assertIn("kept in /var/lib/trihop", sh("dpkg --purge trihop"))
        self.assertEqual(sh("find /etc/trihop* /etc/systemd -name '*trihop*' 2>/dev/null || true"), "")

        sh(f"dpkg --install '{built_package()}'; systemctl start trihop")
        self.assertEqual(self.address_of("mail.example.com"), "192.0.2.25")

    def test_a_start_that_fails_says_what_to_do(self) -> None:
        sh = self.machine.run
        self.assertIn("CAP_NET_BIND_SERVICE", sh("setpriv --reuid=trihop trihop serve --data /var/lib/trihop "
                                                 "--listen 127.0.0.1:53", status=1))

        sh("trihop serve --listen 127.0.0.53:53 >/run/stub.log 2>&1 &")
        wait_until(lambda: "answering on" in sh("cat /run/stub.log"), "a stand-in for the stub resolver")
        configure(self.machine, 'listen = ["0.0.0.0:53"]')
        self.assertIn("own addresses and not a wildcard", sh("systemctl start trihop", status=1))
        configure(self.machine, 'listen = ["ADDRESS:53"]')

        sh("trihop secret /etc/trihop/secret")
        configure(self.machine, 'cluster = "ADDRESS:5400"')
        configure(self.machine, 'secret-file = "/etc/trihop/secret"')
        sh(re.findall(r"run `(.*)`", sh("systemctl start trihop", status=1))[0])
        sh("systemctl start trihop")

        # The user's own node, which is the stub, comes before the service.
        self.assertNotIn(":5400", sh("trihop status"))
        self.assertIn(":5400", sh("XDG_STATE_HOME=/nowhere trihop status"))

    def test_the_sandbox_allows_what_a_node_does(self) -> None:
        require_programs("strace", "systemd-analyze", "openssl")
        sh = self.machine.run
        sh(f"cp {EXAMPLE_ZONE} /etc/trihop; cd /etc/trihop; trihop secret secret; openssl req -x509 -subj /CN=test "
           "-newkey ed25519 -nodes -keyout key.pem -out chain.pem; chgrp trihop *; chmod 640 *; "
           "printf '127.0.0.1 seed\\n::1 seed\\n' >/run/hosts; mount --bind /run/hosts /etc/hosts")
        for setting in ('listen = ["127.0.0.1:53", "[::1]:53"]', 'zone = ["/etc/trihop/example.com.zone"]',
                        'tls-listen = ["127.0.0.1:853"]', 'tls-cert = "/etc/trihop/chain.pem"',
                        'tls-key = "/etc/trihop/key.pem"', 'cluster = "127.0.0.1:5400"',
                        'secret-file = "/etc/trihop/secret"', 'forward = ["127.0.0.1:5300"]',
                        'query-log = "/var/log/trihop/queries.log"', 'http = ["127.0.0.1:8053"]'):
            configure(self.machine, setting)
        sh("systemctl start trihop; trihop serve --data /run/peer --cluster 127.0.0.1:5401 --join 127.0.0.1:5400 "
           "--secret-file /etc/trihop/secret >/run/peer.log 2>&1 &")
        wait_until(lambda: "answering on" in sh("cat /run/peer.log"), "a second node")
        configure(self.machine, 'join = ["seed:5401"]')

        trace = "/var/log/trihop/trace"
        sh(f"SERVICE_WRAPPER='strace --daemonize --follow-forks --output={trace}' systemctl restart trihop")
        sh("echo 'new A 192.0.2.99' >>/etc/trihop/example.com.zone; systemctl reload trihop")
        wait_until(lambda: self.address_of("new.example.com") == "192.0.2.99", "the reload")
        sh("dig @::1 +tcp example.com; dig @127.0.0.1 +tls example.com; dig @127.0.0.1 elsewhere.test; "
           "curl -fsS 127.0.0.1:8053/metrics; "
           "trihop record add example.com other A 192.0.2.98; trihop backup /run/backup; systemctl stop trihop")
        wait_until(lambda: sh(f"tail -n 1 {trace}").endswith("+++ exited with 0 +++\n"), "a clean stop")

        calls = sh(f"cat {trace}")
        made = set(re.findall(r"(?m)^\d+ +(\w+)\(", calls))
        self.assertLessEqual({"bind", "connect", "fdatasync"}, made)
        self.assertEqual(made - allowed_system_calls(), set())
        families = set(re.findall(r" socket\((\w+)", calls))
        self.assertEqual(families, set(unit_values("RestrictAddressFamilies")[0].split()))
        self.assertNotRegex(calls, r"PROT_WRITE\|PROT_EXEC|mprotect\(.*PROT_EXEC")
        for path in re.findall(r'openat\(AT_FDCWD, "(.*?)", O_(?:RDWR|WRONLY)', calls):
            self.assertRegex(path, "^/(var/lib/trihop|var/log/trihop|proc/self)/")


class CMakeInstall(unittest.TestCase):
    def test_the_manual_s_steps_give_a_service(self) -> None:
        machine = Network(self).add_machine()
        machine.folder = ROOT
        steps = section_of(ROOT / "docs/install.md", "Without the package")
        # The program has been built already.
        follow(re.sub(r"(?m)^cmake -S .*\n^cmake --build .*\n", "", steps).replace("install build", f"install {BUILD}"),
               [machine])
        machine.folder = scratch_folder(self)
        machine.run(f"mount -t tmpfs nothing '{ROOT}'; trihop import {EXAMPLE_ZONE.replace('/usr', '/usr/local')}")
        self.assertEqual(machine.run("dig @127.0.0.1 +short mail.example.com"), "192.0.2.25\n")
        self.assertEqual(machine.run("readlink /proc/$(cat /run/trihop.pid)/exe"), "/usr/local/bin/trihop\n")

    def test_any_prefix_will_do(self) -> None:
        prefix = scratch_folder(self)
        run("cmake", "--install", BUILD, "--prefix", prefix)
        self.assertIn(f"ExecStart={prefix}/bin/trihop ", (prefix / "lib/systemd/system/trihop.service").read_text())
        run(prefix / "bin/trihop", "check", prefix / "share/doc/trihop/examples/example.com.zone")


if __name__ == "__main__":
    main()
