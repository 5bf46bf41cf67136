"""The editor, as a user finds things on it."""

import re

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="install playwright").expect

_MULTIPLES = {"": 1, "K": 1e3, "M": 1e6, "B": 1e9, " million": 1e6, " billion": 1e9}
_YEARS = {"year": 1, "month": 1 / 12, "day": 1 / 365.25}


def number(text):
    """The first figure in the text, such as −1.2M."""
    digits, multiple = re.search(r"([−+]?\d[\d,.]*)([KMB]| [mb]illion|)", text).groups()
    return float(digits.replace("−", "-").replace(",", "")) * _MULTIPLES[multiple]


def years(text):
    return number(text) * _YEARS[re.search("year|month|day", text)[0]]


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def field(scope, label):
    return scope.get_by_label(label, exact=True)


class Desk:
    def __init__(self, page, web):
        self.page, self.api = page, web.api

    @property
    def id(self):
        return re.search(r"/hypercubes/([^?]+)", self.page.url)[1]

    def point(self, factor="S&P 500", place=1):
        return self.page.get_by_role("slider", name=f"{factor}, point {place}", exact=True)

    def expect_point(self, words, **which):
        expect(self.point(**which)).to_have_attribute("aria-valuetext", re.compile(f"^{re.escape(words)}"))

    def type(self, label, text):
        field(self.page, label).fill(text)
        field(self.page, label).press("Enter")

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.page.get_by_role("tabpanel")

    def answered(self):
        expect(self.page.locator(".answers")).to_have_attribute("data-stage", "refined")
        expect(self.page.locator(".answers .stale")).to_have_count(0)

    def waiting_years(self):
        self.answered()
        return years(self.page.locator(".waiting-time").inner_text())

    def losses(self, measure):
        """In this story, and unstressed."""
        self.answered()
        cells = (
            self.page.get_by_role("table", name="Losses").get_by_role("row", name=measure).get_by_role("cell")
        )
        expect(cells.last).not_to_have_text("–")
        return [number(text) for text in cells.all_inner_texts()]

    def stored(self):
        """The hypercube on the server, once the screen says that it is saved."""
        expect(self.page.locator(".save-status")).to_contain_text(", saved")
        return self.api.read(f"/hypercubes/{self.id}")

    def stored_points(self, place=0):
        points = self.stored()["core"][place]["points"]
        return [{key: value for key, value in point.items() if value is not None} for point in points]


def visit(page, address):
    """Opens a page, and waits until it has loaded all that it shows."""
    waiting = set()
    listeners = {
        "request": lambda request: request.url.endswith("/events") or waiting.add(request),
        "requestfinished": lambda request: waiting.discard(request),
        "requestfailed": lambda request: waiting.discard(request),
    }
    page.goto("about:blank")
    for event, listener in listeners.items():
        page.on(event, listener)
    assert page.goto(address).ok, address
    expect(page.locator("h1, h2").first).to_be_attached()
    expect(page.locator(".loading, .answer.stale, .answers:not([data-stage=refined])")).to_have_count(0)
    quiet = 0
    while quiet < 3:
        page.wait_for_timeout(60)
        quiet = 0 if waiting else quiet + 1
    for event, listener in listeners.items():
        page.remove_listener(event, listener)


def confirm(page, button, action, **fields):
    """Opens a dialog, fills in its fields by the start of their labels, and sees it through."""
    press(page, button)
    dialog = page.get_by_role("dialog")
    for label, text in fields.items():
        dialog.get_by_label(re.compile(f"^{label}")).fill(text)
    press(dialog, action)
    expect(dialog).to_have_count(0)
