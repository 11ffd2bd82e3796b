"""WebKitGTK, the engine of Safari, through Selenium. It has no headless mode, hence Xvfb."""

import shutil
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver.remote.client_config import ClientConfig
from selenium.webdriver.remote.command import Command
from selenium.webdriver.remote.remote_connection import RemoteConnection

from tests.support.browser.other_engines.remote import (
    HEIGHT,
    PATIENCE,
    WIDTH,
    Remote,
    free_port,
    listening,
    missing,
)


class WebKit(Remote):
    def __init__(self, driver):
        self._driver = driver

    def new_tab(self, url):
        # A new tab stays in the background, where the driver waits for ever on its input.
        self._driver.switch_to.new_window("window")
        self._driver.set_window_size(WIDTH, HEIGHT)
        self._driver.get(url)

    def evaluate(self, expression):
        return self._driver.execute_script(f"return {expression}")

    def perform(self, source):
        self._driver.execute(Command.W3C_ACTIONS, {"actions": [source]})


@contextmanager
def webkit(home):
    for program in ("WebKitWebDriver", "xvfb-run"):
        if not shutil.which(program):
            missing(program)
    port = free_port()
    screen = ["xvfb-run", "--auto-servernum", f"--server-args=-screen 0 {WIDTH}x{HEIGHT}x24"]
    client = ClientConfig(f"http://127.0.0.1:{port}", timeout=PATIENCE)
    options = webdriver.WebKitGTKOptions()
    # With no graphics card, compositing costs more than all the rest.
    plain = ["env", "WEBKIT_DISABLE_COMPOSITING_MODE=1"]
    with listening([*screen, *plain, "WebKitWebDriver", f"--port={port}"], port, home):
        driver = webdriver.Remote(RemoteConnection(client_config=client), options=options)
        yield WebKit(driver)
