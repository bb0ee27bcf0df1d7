"""Debian's authoritative servers, each set up with one query thread, minimal responses and no rate limit."""
from pathlib import Path

from lab import HOST, SERVER_CORE, Lab, Server


def start_gdnsd(lab: Lab, origin: str, zone_file: Path) -> Server:
    server = Server(lab, "gdnsd")
    (server.folder / "zones").mkdir()
    (server.folder / "zones" / origin).hardlink_to(zone_file)
    (server.folder / "config").write_text(f"""
options => {{
  listen => {HOST}:{server.port}
  udp_threads => 1
  tcp_threads => 1
  run_dir => {server.folder}/run
  state_dir => {server.folder}/state
}}
""")
    server.spawn("gdnsd", "-c", server.folder, "start", core=SERVER_CORE)
    return server


def start_nsd(lab: Lab, origin: str, zone_file: Path) -> Server:
    server = Server(lab, "NSD")
    (server.folder / "nsd.conf").write_text(f"""
server:
  ip-address: {HOST}@{server.port}
  server-count: 1
  minimal-responses: yes
  rrl-ratelimit: 0
  rrl-whitelist-ratelimit: 0
  username: ""
  database: ""
  pidfile: ""
  xfrdfile: ""
  xfrdir: {server.folder}
  zonelistfile: {server.folder}/zone.list
remote-control:
  control-enable: no
zone:
  name: {origin}
  zonefile: {zone_file}
""")
    server.spawn("nsd", "-d", "-c", server.folder / "nsd.conf", core=SERVER_CORE)
    return server


def start_knot(lab: Lab, origin: str, zone_file: Path) -> Server:
    server = Server(lab, "Knot")
    (server.folder / "knot.conf").write_text(f"""
server:
  listen: {HOST}@{server.port}
  rundir: {server.folder}
  udp-workers: 1
  tcp-workers: 1
database:
  storage: {server.folder}
zone:
  - domain: {origin}
    file: {zone_file}
    journal-content: none
    zonefile-sync: -1
""")
    server.spawn("knotd", "-c", server.folder / "knot.conf", core=SERVER_CORE)
    return server
