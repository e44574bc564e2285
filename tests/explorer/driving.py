"""A running explorer, and a browser on it."""

import re
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from ecobox.explorer.server import Explorer

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
CHROMIUM = CHROMIUM or shutil.which("google-chrome")


@contextmanager
def running(path=None):
    explorer = Explorer(path, port=0)
    thread = threading.Thread(target=explorer.serve)
    thread.start()
    try:
        yield explorer
    finally:
        explorer.stop()
        thread.join()


@contextmanager
def as_a_process(*arguments, then_awaits=""):
    """Start `ecobox explore`, give the address that it prints, and end it as Ctrl+C does."""
    command = [sys.executable, "-m", "ecobox", "explore", *map(str, arguments)]
    with subprocess.Popen(
        [*command, "--port", "0", "--no-browser"], stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", process.stderr.readline())[0]
            assert not then_awaits or then_awaits in process.stderr.readline()
            yield url
        finally:
            process.send_signal(signal.SIGINT)
            told = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in told) == (0, False), told


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        yield browser
        browser.close()


def settle(page):
    """Wait until the page has all its replies."""
    page.wait_for_function("() => !document.querySelector('[aria-busy]')", timeout=120_000)
