"""The overview: health, live figures, the pictures of the key space, and routes."""

import json
import os
import signal
import socket
import struct

from demo_cluster import DemoCluster
from page import DashboardTest, shared_demo

# Puts the given problems into each reply about the nodes.
REPORT_PROBLEMS = """void ((problems, fetchTruly) => {
    window.fetch = async (address, options) => {
        const reply = await fetchTruly(address, options);
        return String(address).includes('nodes') ? Response.json({...await reply.json(), problems}) : reply;
    };
})(arguments[0], window.fetch.bind(window))"""

# The nodes that are painted where the key is. Outlines are rounded, so it also looks a little to each side.
PAINTED_AT_KEY = """[[0, 0], [0.3, 0], [-0.3, 0], [0, 0.3], [0, -0.3]].map(([right, down]) => {
    const {x, y, width, height} = document.querySelector('.route .key').getBBox();
    const key = {x: x + width / 2 + right, y: y + height / 2 + down};
    const {viewBox, dataset} = document.querySelector('figure svg');
    const centre = {x: viewBox.baseVal.width / 2, y: viewBox.baseVal.height / 2};
    const line = Array.from({length: 200}, (_, step) => ({
        fpn: {x: key.x, y: key.y * step / 200},
        chord: {x: centre.x + (key.x - centre.x) * step / 200, y: centre.y + (key.y - centre.y) * step / 200},
        can: key,
    })[dataset.overlay]);
    const crossed = [...document.querySelectorAll('.held')].filter((group) =>
        line.some(({x, y}) => group.querySelector('path').isPointInFill(new DOMPoint(x, y))));
    return crossed.map((group) => group.querySelector('title').textContent.match(/\\((.*)\\)/)[1]).sort();
})"""


class OverviewTest(DashboardTest):
    def trace_a_distant_name(self, demo: DemoCluster) -> list[str]:
        """Checks the route of a name that the page's node does not hold, and returns its holders."""
        traces = (json.loads(demo.run("trace", "--json", f"name{number}.example.org")) for number in range(200))
        trace = next(trace for trace in traces if trace["hops"] > 0)
        self.page.type(".trace-form input", trace["name"] + "\n")
        self.page.see(".trace-result", trace["key"])
        holders = [chip.split()[-1] for chip in self.page.texts(".holders .chip")]
        self.assertCountEqual(holders, trace["holders"])
        path = self.page.texts(".path .node-badge")
        self.assertEqual(path[0], "1")
        self.assertEqual(self.page.texts(".route .stop"), path)
        self.assertEqual(len(self.page.texts(".route .hop")), len(path) - 1)
        return holders

    def check_picture(self, demo: DemoCluster, title: str) -> list[str]:
        self.open(demo.link)
        self.page.see(".health h2", "Healthy")
        self.page.see(".key-space .pill", title)
        self.assertEqual(len(self.page.texts(".held")), 4)
        self.assertEqual(self.page.texts(".missing-legend"), [])
        return self.trace_a_distant_name(demo)

    def test_fpn_is_a_tree_with_the_holders_in_the_keys_column(self) -> None:
        holders = self.check_picture(shared_demo(), "prefix tree")
        self.assertIn(sorted(holders), self.page.evaluate(PAINTED_AT_KEY))

    def test_chord_is_a_ring_with_the_holders_on_the_keys_radius(self) -> None:
        holders = self.check_picture(self.start_demo("--nodes", "4", "--overlay", "chord"), "ring")
        self.assertIn(sorted(holders), self.page.evaluate(PAINTED_AT_KEY))

    def test_can_is_a_torus_with_the_key_in_a_holders_box(self) -> None:
        holders = self.check_picture(self.start_demo("--nodes", "4", "--overlay", "can"), "torus")
        owners = {owner for painted in self.page.evaluate(PAINTED_AT_KEY) for owner in painted}
        self.assertTrue(owners & set(holders), f"{owners} among {holders}")

    def test_weighted_has_lanes_that_add_up_to_three_copies(self) -> None:
        self.check_picture(self.start_demo("--nodes", "4", "--overlay", "weighted"), "Weighted")
        shares = [int(text[:-1]) for text in self.page.texts(".trim text") if text.endswith("%")]
        self.assertAlmostEqual(sum(shares), 300, delta=2)

    def test_a_killed_node_shows_as_down_then_healed_then_back(self) -> None:
        demo = self.start_demo()
        self.open(demo.link)
        self.page.see(".health h2", "Healthy")
        demo.follow(r"kill -9 \d+")
        self.page.see(".health[data-state=down]", "Node 5 is down")
        self.page.see(".nodes", "4 of 5 up")
        self.page.see(".missing-legend")
        self.page.see(".health [aria-current]", "Healed")
        self.assertEqual(self.page.texts(".missing-legend"), [])
        self.page.see(".problems [data-kind=member_down] code", "trihop remove")
        demo.press_enter()
        self.page.see(".events", "came back")
        self.page.see(".nodes", "5 of 5 up")

    def test_problems_show_with_their_cures_and_stay_text(self) -> None:
        demo = shared_demo()
        self.open(demo.link)
        self.page.see(".health h2", "Healthy")
        problems = [{"kind": "odd_zone", "subject": f"<i>{number}</i>", "cause": "<i>why</i>", "cure": "run `<i>`"}
                    for number in range(5)]
        self.page.evaluate(REPORT_PROBLEMS, problems)
        self.page.see(".health[data-state=failing] h2", "5 problems")
        self.page.see(".problems li", "Odd zone: <i>0</i> – <i>why</i>. Run <i>.")
        self.page.see(".problems li", "And 2 more")
        self.assertEqual(self.page.texts("main i"), [])

    def test_the_page_waits_for_its_own_node(self) -> None:
        self.expected_complaints = ["net::ERR_", "status of 503"]
        # The next free port would be 6000, which browsers refuse.
        demo = DemoCluster("--nodes", "1", "--queries", "0", first_port=5998)
        self.addCleanup(demo.stop)
        self.open(demo.link)
        self.page.see(".hottest", "No name is being asked for")
        os.kill(int(demo.printed(r"(\d+) +\S+node1")), signal.SIGKILL)
        self.page.see("#connection", "unreachable")
        self.page.see(".stale .health", "out of date")
        demo.read_until(f"kill -USR1 {demo.process_id}")
        os.kill(demo.process_id, signal.SIGUSR1)
        self.page.see(".health h2", "Healthy")
        self.page.see_exactly("#connection", [""])

    def test_the_demos_traffic_shows_and_a_hot_name_can_be_traced(self) -> None:
        self.open(shared_demo().link)
        self.page.see(".hottest", "www.example.com")
        self.assertGreater(float(self.page.texts(".rate strong")[0]), 0)
        self.page.see(".hits strong", "%")
        self.page.press("www.example.com")
        self.page.see(".trace-result", "is in a bucket of example.com")

    def test_markup_in_a_hot_name_stays_text(self) -> None:
        demo = shared_demo()
        self.open(demo.link)
        query = struct.pack("!6H", 1, 0, 1, 0, 0, 0) + b"\x08<i>x</i>\x07example\x03com\x00" + struct.pack("!2H", 1, 1)

        def ask_and_look() -> bool:
            with socket.socket(type=socket.SOCK_DGRAM) as client:
                for _ in range(20):
                    client.sendto(query, ("127.0.0.1", int(demo.printed(r"-p (\d+)"))))
            return "<i>x</i>.example.com" in self.page.texts(".hot-name")

        self.page.until(ask_and_look, "the name among the hottest")
        self.page.type(".trace-form input", "<i>x</i>.example.com\n")
        self.page.see(".trace-result", "<i>x</i>.example.com")
        self.assertEqual(self.page.texts("main i"), [])

    def test_a_malformed_name_is_explained(self) -> None:
        self.expected_complaints = ["status of 400"]
        self.open(shared_demo().link)
        self.page.type(".trace-form input", "two..dots\n")
        self.page.see(".trace-result .notice", "label")
