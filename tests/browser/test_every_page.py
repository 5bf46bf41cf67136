"""What must hold on every page."""

import json
import re
from pathlib import Path

import pytest

from tests.browser.desk import expect, press, visit
from tests.browser.meeting import prepare

FRONTEND = Path(__file__).parents[2] / "frontend"
AXE = FRONTEND / "node_modules" / "axe-core" / "axe.min.js"
FAULTS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 160)}`))"""
DIALOGS = {"/users": "Invite someone", "/limits": "New limit", "/workshops": "New workshop"}


def routes():
    """The paths in the front end's route tables."""
    tables = [*FRONTEND.glob("src/app/router.tsx"), *FRONTEND.glob("src/features/*/routes.ts*")]
    found = (path for table in tables for path in re.findall(r'path: "/?([^"*]+)"', table.read_text()))
    return [f"/{path}" for path in found]


def leads_to(address, route):
    return re.fullmatch(re.sub(r":\w+\??", "[^/]+", route), re.split("[?#]", address)[0])


def quants_pages(page, web):
    """The form of each kind of study, and a finished study for each route that shows one."""
    dataset, model, portfolio = (web.demo[name] for name in ("dataset", "model", "portfolio"))
    copulas = {"factors": ["S&P 500", "Nasdaq"], "families": ["gaussian", "clayton"], "replicates": 0}
    studies = {
        "/studies": {"kind": "sensitivities", "model_id": model, "portfolio_id": portfolio},
        "/toolbox/studies": {"kind": "threshold", "dataset_id": dataset, "factor": "S&P 500"},
        "/toolbox/copulas": {"kind": "copulas", "dataset_id": dataset} | copulas,
    }
    addresses = [f"{folder}/{web.api.job('/studies', body)['id']}" for folder, body in studies.items()]
    for menu in ("/studies", "/toolbox"):
        visit(page, menu)
        addresses += [link.get_attribute("href") for link in page.locator("main a[href*='/new/']").all()]
    return [*addresses, f"/data/{dataset}", f"/models/{model}/evidence", f"/toolbox/tails/{model}"]


@pytest.fixture
def axe():
    """To be evaluated rather than added as a script, which the content security policy forbids."""
    if not AXE.is_file():
        pytest.skip("axe is not installed: run `npm ci` in frontend/")
    return f"{AXE.read_text()}; null"


def test_axe_sees_a_planted_fault(stranger, axe):
    visit(stranger, "/sign-in")
    stranger.evaluate(axe)
    stranger.evaluate("document.body.append(document.createElement('button'))")
    assert stranger.evaluate(FAULTS) == ["button-name: <button></button>"]


def test_axe_finds_no_serious_fault(page, colleague, web, axe):
    meeting = prepare(web, colleague("committee"))
    addresses = [
        *meeting.pages,
        *quants_pages(page, web),
        meeting.invitation.removeprefix(web.url),
        "/nowhere",
    ]
    addresses += [
        r for r in routes() if ":" not in r and not any(re.match(f"{r}($|[?#])", a) for a in addresses)
    ]
    assert [route for route in routes() if not any(leads_to(address, route) for address in addresses)] == []

    faults = {}
    for address in addresses + meeting.documents:
        visit(page, address)
        page.evaluate(axe)
        faults[address] = page.evaluate(FAULTS)
        if page.get_by_text("This page has stopped working").count():
            faults[address].append("it has stopped working")
        if address in DIALOGS:
            press(page, DIALOGS[address])
            faults[address] += page.evaluate(FAULTS)
    assert {address: found for address, found in faults.items() if found} == {}


def test_a_viewer_is_not_led_to_forms_that_they_cannot_send(colleague):
    page = colleague("viewer")
    visit(page, "/studies")
    expect(page.locator("main a[href*='/new/']")).to_have_count(0)
    visit(page, "/models/new")
    expect(page.get_by_role("button", name="Fit", exact=True)).to_be_disabled()
    for address in ("/data/new", "/portfolios/new", "/hypercubes/import"):
        visit(page, address)
        expect(page.get_by_role("heading")).to_have_text("This page is not for your role")


def hostile(text):
    return f'=1+1 <b class="injected">{text}</b> <a href="/injected">&amp;</a>'


def test_markup_and_formulas_in_names_stay_plain_text(page, colleague, web):
    factor, document = hostile("Factor"), web.api.get(f"/models/{web.demo['model']}/export").text
    renamed = json.loads(document.replace(json.dumps("S&P 500"), json.dumps(factor)))
    model = web.api.create("/models/import", renamed | {"name": hostile("Model")})["id"]
    meeting = prepare(web, colleague("committee", hostile("Chair")), hostile, model, factor)

    for address in meeting.pages + meeting.documents:
        visit(page, address)
        # Charts are drawn as they come into sight.
        for chart in page.locator("div[role=img]:empty").element_handles()[:3]:
            chart.scroll_into_view_if_needed()
        expect(page.locator("body"), address).to_contain_text(
            re.compile(re.escape(hostile("@")).replace("@", ".+?"))
        )
        # Plotly would turn the markup into a bold span and a link.
        expect(page.locator(".injected, [href='/injected'], svg a"), address).to_have_count(0)
