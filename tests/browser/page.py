"""Headless Chromium, and the base of the tests that use it."""

import atexit
import functools
import importlib
import json
import os
import shutil
import tempfile
import time
import unittest
from collections.abc import Callable
from typing import Any, TypeVar

from demo_cluster import DemoCluster

# Selenium is only partly typed, and need not be installed where the types are checked.
webdriver: Any = importlib.import_module("selenium.webdriver")

T = TypeVar("T")

PATIENCE_SECONDS = 30
DESKTOP_WIDTH = 1280
PHONE_WIDTH = 375

# Without these, Chromium calls its maker's servers.
QUIET_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
               "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

# Only what is in the topmost dialog can be used while one is open.
FIND_CONTROL = """
    const controls = (document.querySelector('dialog') ?? document).querySelectorAll('a, button');
    return [...controls].find((control) => (control.ariaLabel ?? control.innerText).startsWith(arguments[0]));"""


class Page:
    """One tab. Controls are found by the names that a screen reader would give them."""

    def __init__(self) -> None:
        self.downloads = tempfile.TemporaryDirectory()
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ["--headless", "--disable-gpu", "--disable-dev-shm-usage", *QUIET_FLAGS]:
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        options.add_experimental_option("prefs", {"download.default_directory": self.downloads.name})
        service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
        self.driver = webdriver.Chrome(service=service, options=options)

    def close(self) -> None:
        self.driver.quit()
        self.downloads.cleanup()

    def evaluate(self, expression: str, *arguments: object) -> Any:
        return self.driver.execute_script(f"return {expression}", *arguments)

    def emulate(self, width: int = DESKTOP_WIDTH, scheme: str = "light") -> None:
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                    {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia",
                                    {"features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def until(self, probe: Callable[[], T], what: str) -> T:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (result := probe()):
            assert time.monotonic() < deadline, f"waited in vain for {what}. The page says:\n{self.texts('body')[0]}"
            time.sleep(0.05)
        return result

    def texts(self, selector: str) -> list[str]:
        script = "[...document.querySelectorAll(arguments[0])].map((found) => found.innerText ?? found.textContent)"
        return [" ".join(text.split()) for text in self.evaluate(script, selector)]

    def see(self, selector: str, text: str = "") -> None:
        self.until(lambda: any(text in found for found in self.texts(selector)), f"{text!r} in {selector}")

    def see_exactly(self, selector: str, texts: list[str]) -> None:
        self.until(lambda: self.texts(selector) == texts, f"{texts} in {selector}")

    def find_control(self, name: str) -> Any:
        return self.driver.execute_script(FIND_CONTROL, name)

    def press(self, name: str) -> None:
        self.until(lambda: self.find_control(name) is not None, f"a control named {name!r}")
        self.find_control(name).click()

    def type(self, selector: str, text: str) -> None:
        self.see(selector)
        field = self.driver.find_element("css selector", selector)
        field.clear()
        field.send_keys(text)

    def take_requests(self) -> list[str]:
        """The addresses that the page has asked for since the last call."""
        events = [json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance")]
        return [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]

    def take_complaints(self) -> list[str]:
        """The console's warnings and errors since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] in ("WARNING", "SEVERE")]


@functools.cache
def shared_page() -> Page:
    page = Page()
    atexit.register(page.close)
    return page


@functools.cache
def shared_demo() -> DemoCluster:
    """For tests that leave its nodes up, and example.com as it is."""
    demo = DemoCluster("--nodes", "4")
    atexit.register(demo.stop)
    return demo


class DashboardTest(unittest.TestCase):
    """Every test also checks that the page stays within its origin, and that the console stays quiet."""

    def setUp(self) -> None:
        self.page = shared_page()
        self.page.emulate()
        self.page.take_requests()
        self.page.take_complaints()
        self.origin = ""
        # Chromium reports each refused call in the console. A test that causes one lists its words here.
        self.expected_complaints: list[str] = []

    def tearDown(self) -> None:
        self.page.evaluate("[sessionStorage.clear(), localStorage.clear()]")
        self.page.driver.get("about:blank")
        requests = self.page.take_requests()
        self.assertIn(self.origin + "main.js", requests)
        # The browser's own controls draw some of their parts from data: addresses.
        self.assertEqual([url for url in requests if not url.startswith((self.origin, "data:"))], [])
        complaints = self.page.take_complaints()
        self.assertEqual([text for text in complaints if not any(map(text.count, self.expected_complaints))], [])

    def start_demo(self, *options: str) -> DemoCluster:
        demo = DemoCluster(*options)
        self.addCleanup(demo.stop)
        return demo

    def open(self, link: str) -> None:
        self.origin = link.split("#")[0]
        self.page.driver.get(link)

    def go_to(self, fragment: str) -> None:
        self.page.see("header nav")
        self.page.driver.get(self.origin + fragment)
