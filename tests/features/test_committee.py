"""The approved set and its limits. With A fixed, B is lognormal, so losses have closed forms."""

import math

import pytest
from scipy.stats import norm

from stresscube.cli import main
from tests.support import bodies, people
from tests.support.api import open_api, refusal

MEAN = bodies.CORRELATION * math.log(0.95)
DEVIATION = bodies.SIGMA * math.sqrt(5 * (1 - bodies.CORRELATION**2))
VAR = -math.expm1(MEAN + DEVIATION * norm.ppf(0.01))
ES = 1 - math.exp(MEAN + DEVIATION**2 / 2) * norm.cdf(norm.ppf(0.01) - DEVIATION) / 0.01


def position(value, book="Shares", factor="B"):
    return {"type": "linear", "factor": factor, "value": value, "book": book}


BOOKS = [position(1000), position(400, "Index", "A")]
SECOND = {"If-Match": '"2"'}


@pytest.fixture
def room(api):
    return people.room(api, portfolio={"positions": BOOKS})


def limit(room, **terms):
    return room.committee.create("/limits", {"portfolio_id": room.portfolio_id} | terms)


def hold(room, positions):
    address = f"/portfolios/{room.portfolio_id}"
    tag = {"If-Match": room.admin.get(address).headers["ETag"]}
    assert room.admin.put(address, json={"positions": positions}, headers=tag).is_success


def check(room, *positions):
    return room.economist.post(
        "/limits/check", json={"portfolio_id": room.portfolio_id, "positions": positions}
    )


def rerun(room, **request):
    started = room.committee.create("/committee/reruns", request)
    return [room.admin.ended("/runs", run["id"]) for run in started["runs"]], started["refused"]


def test_usage_agrees_with_closed_forms(room):
    people.approved(room, paths=40_000)
    people.submitted(room, bodies.hypercube(equals=-30))
    limit(room, name="var", measure="var", maximum=80)
    limit(room, name="es", measure="es", book="Shares", maximum=80)
    limit(room, name="chance", measure="chance", book="Shares", loss=50, maximum=0.5)
    limit(room, name="remote", measure="chance", loss=900, maximum=1e-9)
    usage = room.economist.read("/limits/usage")
    found = {item["limit"]["name"]: item for item in usage["items"]}
    expected = {"var": 1000 * VAR + 20, "es": 1000 * ES, "chance": norm.cdf(math.log(0.95), MEAN, DEVIATION)}
    for name, value in expected.items():
        assert found[name]["value"] == pytest.approx(value, abs=4 * found[name]["error"])
        assert found[name]["usage"] == pytest.approx(value / found[name]["limit"]["maximum"], rel=0.05)
    standings = {name: item["standing"] for name, item in found.items()}
    assert standings == {"var": "breach", "es": "near", "chance": "within", "remote": "unknown"}
    assert (len(usage["items"]), usage["breaches"], usage["unknown"]) == (4, 1, 1)


def test_a_level_beyond_the_paths_can_show_a_breach_but_no_pass(room):
    people.approved(room, paths=2000)
    for name, level, maximum in (("far", 0.9999, 1e6), ("low", 0.9999, 1), ("reached", 0.9995, 1e6)):
        limit(room, name=name, measure="var", level=level, maximum=maximum)
    standings = {
        item["limit"]["name"]: item["standing"] for item in room.admin.read("/limits/usage")["items"]
    }
    assert standings == {"far": "unknown", "low": "breach", "reached": "within"}


def test_a_limit_follows_its_hypercube_its_terms_and_the_portfolio(room):
    people.approved(room)
    id, run = people.approved(room, bodies.hypercube(equals=-10))
    terms = {"portfolio_id": room.portfolio_id, "hypercube_id": id, "book": "Index", "measure": "es"}
    address = f"/limits/{limit(room, **terms, maximum=50)['id']}"

    def used(path="/limits/usage"):
        (item,) = room.admin.read(path)["items"]
        return item["usage"]

    assert used() == pytest.approx(0.8)
    for status in (200, 412):
        reply = room.committee.put(address, json=terms | {"maximum": 80}, headers={"If-Match": '"1"'})
        assert reply.status_code == status
    assert room.admin.read("/audit", action="changed")["items"][0]["details"]["maximum"] == {
        "from": 50,
        "to": 80,
    }
    hold(room, [position(800, "Index", "A")])
    assert (used(), used(f"/runs/{run['id']}/limits")) == pytest.approx((1, 0.5))
    hold(room, [position(800, "Renamed", "A")])
    assert used() is None
    assert "limit" in refusal(room.admin.delete(f"/portfolios/{room.portfolio_id}"), 409)


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"measure": "chance"}, "loss"),
        ({"measure": "chance", "loss": 1, "maximum": 5}, "maximum"),
        ({"loss": 1}, "loss"),
        ({"maximum": 0}, "maximum"),
        ({"book": "Sahres"}, "book"),
    ],
)
def test_a_senseless_limit_is_refused(room, terms, field):
    body = {"portfolio_id": room.portfolio_id, "measure": "var", "maximum": 0.5} | terms
    refusal(room.committee.post("/limits", json=body), at=[field])


def test_a_trade_check_gives_what_a_new_run_would(room):
    id, _ = people.approved(room)
    assert check(room, position(1)).json()["verdict"] == "no_limits"
    limit(room, measure="es", maximum=120)
    limit(room, measure="es", book="Index", maximum=30)
    trade = [position(700), {"type": "sensitivity", "factor": "R", "per_bp": 1}]
    answer = check(room, *trade).json()
    whole, untouched = answer["effects"]
    assert (answer["verdict"], whole["before"]["standing"]) == ("breach", "within")
    assert untouched["before"] == untouched["after"]
    assert check(room, position(-100)).json()["verdict"] == "within"
    assert room.admin.read("/runs")["total"] == 1
    hold(room, BOOKS + trade)
    assert whole["after"]["value"] == pytest.approx(people.run(room, id)["result"]["risk"][1]["es"], rel=1e-6)
    assert [check(room, position(size)).json()["verdict"] for size in (-1, 1)] == [
        "existing_breach",
        "breach",
    ]


def test_a_trade_that_cannot_be_measured_never_passes(room):
    people.approved(room)
    limit(room, measure="var", maximum=1e6)
    refusal(check(room, position(1), position(1, "Sahres")), at=["positions", 1, "book"])
    refusal(check(room, position(1, factor="Z")), at=["positions", 0, "factor"])
    option = {"type": "option", "factor": "B", "right": "put", "strike": 99, "quantity": -1, "volatility": 20}
    answer = check(room, option | {"rate": 0, "expiry_years": 2 / 260}).json()
    assert answer["verdict"] == "unknown" and "new run" in answer["effects"][0]["after"]["note"]


def test_a_rerun_moves_the_approved_figures_since_the_meeting(either_settings):
    with open_api(either_settings) as api:
        room = people.room(api)
        id, first = people.approved(room, rarity=True)
        people.edit(room.economist, id, **bodies.hypercube(equals=-30))
        hold(room, [position(2000)])
        (seen,), _ = rerun(room)
        room.committee.create("/committee/meetings", {"name": "March"})
        api.put(f"/portfolios/{room.portfolio_id}", json={"name": "New", "positions": BOOKS}, headers=SECOND)
        people.approved(room)
        tripled = api.create("/portfolios", bodies.portfolio(value=3000))["id"]
        (overtaken, _), _ = rerun(room, portfolio_id=tripled)
        assert "latest runs" in refusal(api.delete(f"/runs/{overtaken['id']}"), 409)
        rerun(room)
        rerun(room)
        home = room.committee.read("/committee")
        old, new = home["approved"]
        losses = [old[when]["median_loss"] for when in ("at_approval", "at_meeting", "figures")]
        assert losses == pytest.approx([first["result"]["median_loss"] * times for times in (1, 2, 3)])
        assert (home["meeting"]["name"], new["at_meeting"]) == ("March", None)
        assert old["at_meeting"]["source"]["portfolio_name"] != "New"
        assert "meeting" in refusal(api.delete(f"/runs/{seen['id']}"), 409)
        assert api.delete(f"/runs/{overtaken['id']}").status_code == 204
        left, right = api.read("/committee/comparison", run_id=[first["id"], seen["id"]])
        assert left["moves"]["A"]["median"] == right["moves"]["A"]["median"] == pytest.approx(-5)


def test_a_scenario_that_does_not_suit_the_new_model_is_named_and_the_rest_run(room):
    people.approved(room)
    id, _ = people.approved(room, bodies.hypercube("R", "bp", equals=50))
    runs, refused = rerun(room, model_id=room.admin.create("/models/import", bodies.model("ABC"))["id"])
    assert ([run["status"] for run in runs], [each["hypercube_id"] for each in refused]) == (["done"], [id])
    refusal(room.committee.post("/committee/reruns", json={"model_id": "none"}), at=["model_id"])


def test_the_command_reruns_and_tells_cron_what_it_found(room, settings, monkeypatch, capsys):
    def status(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["rerun", *arguments])
        return stop.value.code

    monkeypatch.setenv("STRESSCUBE_DATA_DIR", str(settings.data_dir))
    people.approved(room)
    limit(room, measure="var", maximum=100)
    newer = room.admin.create("/models/import", bodies.model())["id"]
    assert status("--model", "latest") == 0
    assert room.admin.read("/committee")["approved"][0]["figures"]["source"]["model_id"] == newer
    hold(room, [position(5000)])
    assert status() == 3 and "breach" in capsys.readouterr().out
    assert status("--model", room.admin.create("/models/import", bodies.model("XYZ"))["id"]) == 1
    assert "no model" in status("--model", "none")


def test_an_es_that_does_not_exist_is_breached_once_var_is(api):
    model = bodies.model()
    model["factors"][1] = bodies.factor("B", sigma=1.0) | {"innovations": {"family": "t", "dof": 2.5}}
    room = people.room(api, model, bodies.portfolio("B", -1000))
    _, run = people.approved(room, bodies.hypercube("R", "bp", horizon=1, equals=1), paths=20_000)
    risk = run["result"]["risk"][1]
    assert risk["es"] is None
    for name, share in (("below", 0.5), ("above", 2)):
        made = limit(room, name=name, measure="es", maximum=share * risk["var"])
        assert made["near_from"] == pytest.approx(0.9 * share * risk["var"])
    found = {item["limit"]["name"]: item for item in api.read("/limits/usage")["items"]}
    assert (found["below"]["standing"], found["above"]["standing"]) == ("breach", "unknown")
    assert found["below"]["usage"] == pytest.approx(2) and "is VaR" in found["below"]["note"]
