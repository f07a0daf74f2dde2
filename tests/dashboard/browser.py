"""The system's Chromium, and what it means for a page to be drawn. Benchmarks use it too."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

# The address bar of a window that nobody sees would cost more than the page.
FLAGS = ["--disable-gpu", "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI"]
DRAWN = """() => ["#front .lines path", "#designs tbody tr", "#short-list li"]
    .every((part) => document.querySelector(part))
    && !document.querySelector("[aria-busy=true]:not(#model, #what-if)")"""
SETTLED = """() => document.querySelector("#model table, #model .empty:not(.waiting)")
    && !document.querySelector("[aria-busy=true], .waiting")"""


def program():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program(), args=FLAGS)
        yield browser
        browser.close()


def until(page, condition, seconds=90):
    """Playwright's own `wait_for_function` needs eval, which the page forbids."""
    page.evaluate(
        f"""async (deadline) => {{
            for (const end = Date.now() + deadline; !({condition})(); ) {{
                if (Date.now() > end) throw new Error("The condition never held");
                await new Promise((resolve) => setTimeout(resolve, 20));
            }}
        }}""",
        seconds * 1000,
    )
