"""Signing in, and what each kind of token is offered."""

from page import DashboardTest, shared_demo


class AccessTest(DashboardTest):
    def open_with_new_token(self, name: str, *rights: str) -> None:
        demo = shared_demo()
        self.open(f"{demo.origin}#token={demo.run('token', 'add', name, *rights).strip()}")

    def test_the_demos_link_signs_in_and_its_token_leaves_the_address_bar(self) -> None:
        self.open(shared_demo().link)
        self.page.see(".nodes", "4 of 4 up")
        self.assertEqual(self.page.driver.current_url, self.origin)
        self.page.driver.refresh()
        self.page.see(".nodes", "4 of 4 up")
        self.page.press("Sign out")
        self.page.driver.refresh()
        self.page.see("h1", "Sign in")

    def test_the_form_explains_a_mistyped_token_and_then_goes_where_the_link_led(self) -> None:
        self.expected_complaints = ["status of 401"]
        demo = shared_demo()
        self.open(demo.origin + "#/zones/example.com")
        self.page.type("[name=token]", "mistypéd\n")
        self.page.see(".notice", "not valid")
        self.page.type("[name=token]", demo.printed(r"#token=(\S+)") + "\n")
        self.page.see(".record-table", "hostmaster")

    def test_a_read_only_token_is_offered_no_change(self) -> None:
        self.open_with_new_token("reader", "--read-only")
        self.go_to("#/zones/example.com")
        self.page.see(".record-table", "hostmaster")
        self.page.see("header", "Read-only")
        self.assertEqual(self.page.texts("main button"), ["Export", "Previous", "Next"])

    def test_a_token_for_one_zone_has_that_zone_alone(self) -> None:
        self.open_with_new_token("tenant", "--zone", "example.com")
        self.page.see(".record-table", "hostmaster")
        self.assertEqual(self.page.texts("header nav a"), ["Zone"])
        self.assertEqual(self.page.texts(".actions button"), ["Export", "Import"])
        self.assertTrue(self.page.find_control("Add record"))

    def test_a_token_for_a_zone_to_come_is_offered_an_import(self) -> None:
        self.expected_complaints = ["status of 404"]
        self.open_with_new_token("newcomer", "--zone", "later.test")
        self.page.press("Import it")
        self.page.see("dialog h2", "Import later.test")
