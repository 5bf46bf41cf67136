"""A workshop and a committee with something on every page."""

from types import SimpleNamespace

from tests.support.people import new_user


def call(page, path, body=None):
    """A POST as the page's user."""
    reply = page.request.post(f"/api/v1{path}", data=body or {})
    assert reply.ok, reply.text()
    return reply.json()


def fall(per_cent, factor="S&P 500"):
    return [{"factor": factor, "unit": "percent", "points": [{"step": 10, "equals": -per_cent}]}]


def prepare(web, chair, say=str, model_id=None, factor="S&P 500"):
    """The administrator writes and `chair` decides. Every name and text goes through `say`."""
    api, model_id = web.api, model_id or web.demo["model"]
    position = {"type": "linear", "factor": factor, "value": 5e7, "name": say("Index"), "book": say("Shares")}
    portfolio = {"name": say("Equity desk"), "positions": [position]}
    basis = {"model_id": model_id, "portfolio_id": api.create("/portfolios", portfolio)["id"]}

    def draft(name, per_cent):
        texts = {field: say(field) for field in ("story", "assumptions", "management_actions")}
        body = {"name": say(name), "horizon": 10, "core": fall(per_cent, factor), "probability": 0.05} | texts
        id = api.create("/hypercubes", body | {"core": fall(5, factor), "story": "First"})["id"]
        assert api.put(f"/hypercubes/{id}", json=body, headers={"If-Match": '"1"'}).is_success
        api.create(f"/hypercubes/{id}/comments", {"text": say("Why so fast?")})
        return id

    def submit(id):
        run = api.job("/runs", basis | {"hypercube_id": id, "paths": 2000})["id"]
        api.create(f"/hypercubes/{id}/submit", {"run_id": run})
        return run

    approved, awaiting, drafted = draft("Crash", 20), draft("Correction", 12), draft("Dip", 8)
    runs = [submit(approved), submit(awaiting)]
    call(chair, f"/hypercubes/{approved}/decision", {"decision": "approve", "comment": say("Agreed")})
    limit = {"name": say("Appetite"), "portfolio_id": basis["portfolio_id"], "book": say("Shares")}
    call(chair, "/limits", limit | {"measure": "var", "maximum": 9e6})
    call(chair, "/committee/meetings", {"name": say("Spring"), "minutes": say("Noted")})
    workshop = {"name": say("Review"), "question": say("What hurts?"), "hypercube_ids": [approved, awaiting]}
    workshop_id = api.create("/workshops", basis | workshop)["id"]
    user = new_user(api, "viewer", say("Reader"))
    api.create(f"/users/{user['id']}/tokens", {"name": say("Script")})

    on = f"?model={model_id}&portfolio={basis['portfolio_id']}"
    tabs = ("factors", "assumptions", "comments", "history")
    pages = [
        *(f"/hypercubes/{drafted}{on}&tab={tab}" for tab in tabs),
        f"/hypercubes/{approved}{on}&workshop={workshop_id}&tab=who",
        f"/present/{approved}{on}&workshop={workshop_id}",
        *("/workshops", f"/workshops/{workshop_id}", f"/review/{approved}", f"/review/{awaiting}"),
        *("/committee", f"/committee/compare?run={runs[0]}&run={runs[1]}"),
        *("/limits", f"/limits/check?portfolio={basis['portfolio_id']}"),
        *("/audit", "/users", f"/users/{user['id']}"),
        *("/runs", f"/runs/{runs[0]}", "/portfolios", f"/portfolios/{basis['portfolio_id']}"),
        *("/models", f"/models/{model_id}"),
    ]
    documents = [f"/api/v1/runs/{runs[0]}/report.html", f"/api/v1/workshops/{workshop_id}/pack.html"]
    return SimpleNamespace(pages=pages, documents=documents, invitation=user["invitation"], drafted=drafted)
