"""Phone width, dark mode and the keyboard."""

from page import PHONE_WIDTH, DashboardTest, shared_demo

# Boxes that scroll or clip can hide an overflow from the page's own width.
OVERFLOWING = """[document.documentElement, ...document.querySelectorAll('.card, .node-list, .dialog-body')]
    .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className || box.tagName)"""


class AppearanceTest(DashboardTest):
    def setUp(self) -> None:
        super().setUp()
        self.open(shared_demo().link)

    def is_dark(self) -> bool:
        colours = "['backgroundColor', 'color'].map((part) => +getComputedStyle(document.body)[part].match(/\\d+/))"
        background, text = self.page.evaluate(colours)
        self.assertGreater(abs(background - text), 180)
        return bool(background < text)

    def check_fit(self, selector: str, text: str = "") -> None:
        self.page.see(selector, text)
        self.assertEqual(self.page.evaluate(OVERFLOWING), [], selector)

    def test_nothing_scrolls_sideways_on_a_phone(self) -> None:
        long_name = "n" * 60 + ".example.com"
        self.page.emulate(width=PHONE_WIDTH)
        self.page.see(".hottest li")
        self.page.type(".trace-form input", long_name + "\n")
        self.check_fit(".route")
        self.page.press("Zones")
        self.check_fit(".zone-table")
        self.page.press("example.com")
        self.check_fit(".record-table")
        self.page.press("Edit @ SOA")
        self.check_fit("dialog")
        self.page.press("Cancel")
        self.page.press("History")
        self.check_fit(".versions")
        self.page.press("Sign out")
        self.check_fit(".sign-in")

    def test_the_theme_follows_the_system_until_it_is_switched(self) -> None:
        self.assertFalse(self.is_dark())
        self.page.emulate(scheme="dark")
        self.assertTrue(self.is_dark())
        self.page.press("Switch between light and dark")
        self.page.driver.refresh()
        self.page.see("header nav")
        self.assertFalse(self.is_dark())

    def test_the_keyboard_picks_out_a_node_and_keeps_its_place_through_refreshes(self) -> None:
        self.page.see(".node-name")
        self.page.driver.find_element("css selector", ".node-name").send_keys("\n")
        self.assertEqual(len(self.page.texts(".held.faded")), 3)
        rates = self.page.texts(".node-table")
        self.page.until(lambda: self.page.texts(".node-table") != rates, "a refresh")
        self.assertEqual(self.page.evaluate("document.activeElement.ariaPressed"), "true")
