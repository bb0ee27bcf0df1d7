"""The zone browser. Each test that writes has a zone of its own."""

import pathlib
import tempfile

from page import DashboardTest, shared_demo

ZONE_TEXT = "$TTL 300\n@ SOA ns admin 1 7200 900 1209600 300\n@ NS ns\nns A 192.0.2.53\nwww A 192.0.2.1\n"
ROWS = ".record-table tbody tr"


class ZonesTest(DashboardTest):
    def setUp(self) -> None:
        super().setUp()
        self.demo = shared_demo()
        self.open(self.demo.link)

    def open_new_zone(self, zone: str) -> None:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(ZONE_TEXT)
            file.flush()
            self.demo.run("import", "--origin", zone, file.name)
        self.go_to(f"#/zones/{zone}")
        self.page.see(ROWS, "www")

    def add_record(self, name: str, record_type: str, data: str) -> None:
        self.page.press("Add record")
        self.page.type("[name=name]", name)
        self.page.type("[name=type]", record_type)
        self.page.type("[name=data]", data)
        self.page.press("Add")

    def test_records_are_paged_and_searched(self) -> None:
        self.page.press("Zones")
        self.page.press("example.com")
        self.page.see(".pager", "1–50 of 2,0")
        first_page = self.page.texts(ROWS)
        self.page.press("Next")
        self.page.see(".pager", "51–100")
        self.assertEqual(set(first_page) & set(self.page.texts(ROWS)), set())
        self.page.press("Previous")
        self.page.see_exactly(ROWS, first_page)
        self.page.type(".search input", "host1234")
        self.page.see_exactly(ROWS, ["host1234 AAAA 3600 2001:db8:1::4d2"])
        self.page.type(".search input", "no such & text")
        self.page.see(".placeholder", "No record matches")

    def test_an_edit_shows_in_the_difference_and_can_be_rolled_back(self) -> None:
        self.open_new_zone("edit.test")
        self.page.press("Edit www A")
        self.page.type("[name=data]", "192.0.2.2")
        self.page.press("Save")
        self.page.see(ROWS, "www A 300 192.0.2.2")
        self.page.see(".page-head", "version 2")
        self.assertIn("192.0.2.2\n", self.demo.run("export", "edit.test"))

        self.page.press("History")
        self.page.see(".removed", "www A 300 192.0.2.1")
        self.page.see(".added", "www A 300 192.0.2.2")
        self.page.press("Version 1")
        self.page.press("Roll back to this")
        self.page.press("Roll back")
        self.page.see(".versions", "Version 3")
        self.assertIn("192.0.2.1\n", self.demo.run("export", "edit.test"))

    def test_the_soa_is_offered_for_editing_with_its_next_serial(self) -> None:
        self.open_new_zone("soa.test")
        self.page.press("Edit @ SOA")
        self.page.type("[name=ttl]", "60")
        self.page.press("Save")
        self.page.see(ROWS, "@ SOA 60 ns.soa.test. admin.soa.test. 2 7200")

    def test_an_edit_of_a_record_that_has_since_changed_is_refused(self) -> None:
        self.open_new_zone("stale.test")
        self.demo.run("record", "add", "--replace", "stale.test", "www", "A", "192.0.2.7")
        self.page.press("Edit www A")
        self.page.press("Save")
        self.page.see("dialog .notice", "Someone has changed")
        self.assertNotIn("192.0.2.1\n", self.demo.run("export", "stale.test"))

    def test_markup_in_names_and_data_stays_text(self) -> None:
        self.open_new_zone("markup.test")
        self.add_record("<i>name</i>", "TXT", '"<i>data</i> &amp;"')
        row = '<i>name</i> TXT 3600 "<i>data</i> &amp;"'
        self.page.see(ROWS, row)
        self.page.press("Delete <i>name</i> TXT")
        self.page.see("dialog", "<i>data</i>")
        self.assertEqual(self.page.texts("i"), [])
        self.page.press("Delete record")
        self.page.see(".page-head", "version 3")
        self.page.press("History")
        self.page.see(".removed", row)
        self.assertEqual(self.page.texts("i"), [])

    def test_a_refused_record_stays_in_its_form(self) -> None:
        self.expected_complaints = ["status of 400"]
        self.open_new_zone("refused.test")
        self.add_record("bad", "A", "192.0.2.999")
        self.page.see("dialog .notice", "192.0.2.999")
        self.assertEqual(self.page.evaluate("document.querySelector('[name=name]').value"), "bad")

    def test_a_zone_is_previewed_imported_exported_and_deleted(self) -> None:
        self.expected_complaints = ["status of 422"]
        self.page.press("Zones")
        self.page.press("Import a zone")
        self.page.type("[name=zone]", "new.test")
        self.page.type("[name=text]", "$TTL 300\nbad A 1.2.3\n")
        self.page.press("Preview")
        self.page.see("dialog .notice", "Line 2")
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(ZONE_TEXT)
            file.flush()
            self.page.type("[name=file]", file.name)
            self.page.press("Preview")
            self.page.see(".forecast", "This creates new.test, with 4 records")
            self.assertNotIn("new.test", self.demo.run("zone", "list"))
            self.page.press("Import")
            self.page.see(ROWS, "www A 300 192.0.2.1")

        self.page.press("Export")
        exported = pathlib.Path(self.page.downloads.name, "new.test.zone")
        self.page.until(lambda: exported.exists() and exported.read_text(), "the download")
        self.assertEqual(exported.read_text(), self.demo.run("export", "new.test"))

        self.page.press("Delete")
        self.page.press("Delete zone")
        self.page.see(".zone-table", "example.com")
        self.assertNotIn("new.test", self.demo.run("zone", "list"))
