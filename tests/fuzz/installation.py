"""An installation with things of every kind, and for each operation a request that it grants."""

import itertools
from dataclasses import dataclass, field

from tests.fuzz import samples
from tests.support import bodies, people


@dataclass
class Request:
    path: dict = field(default_factory=dict)
    body: object = None
    query: dict = field(default_factory=dict)
    headers: dict = field(default_factory=dict)


class Installation:
    """An operation that uses a thing up gets a new one each time. None is aimed at the administrator."""

    def __init__(self, api):
        self.api, self._count = api, itertools.count()
        room = self.room = people.room(api, portfolio=samples.PORTFOLIO)
        dataset_id = bodies.upload_history(api)["id"]
        model_id = api.job("/models", {"dataset_id": dataset_id})["id"]
        hypercube_id, run = people.approved(room, samples.HYPERCUBE, model_id=model_id, rarity=True)
        self.subjects = {"model_id": model_id, "dataset_id": dataset_id, "portfolio_id": room.portfolio_id}
        self.subjects |= {"hypercube_id": hypercube_id, "run_id": run["id"]}
        self.ids = dict(self.subjects)
        self.studies = samples.studies(**self.subjects)
        self._study = next(study for study in self.studies if "sample" in study)
        self.ids["study_id"] = api.job("/studies", self._study)["id"]
        self.ids["user_id"] = people.new_user(api, "viewer")["id"]
        self.ids["meeting_id"] = api.create("/committee/meetings", None)["id"]
        self.ids["limit_id"] = self._new("limits")
        self.ids["workshop_id"] = self._new("workshops")
        self._member = people.signed_in(api, "viewer").user
        self._browser = people.signed_in(api, "viewer")

    def _ids(self, *nouns):
        return {f"{noun}_id": self.ids[f"{noun}_id"] for noun in nouns}

    def _body(self, things):
        """To make or revise one."""
        match things:
            case "users":
                return {"name": "User", "email": f"user{next(self._count)}@example.com", "role": "viewer"}
            case "models":
                return samples.FIT | self._ids("dataset") | {"name": "Fit"}
            case "hypercubes":
                return samples.HYPERCUBE
            case "portfolios":
                return samples.PORTFOLIO
            case "runs":
                more = {"name": "Run", "paths": 500, "seed": 1, "thresholds": [10], "portfolio_revision": 1}
                return self._ids("model", "hypercube", "portfolio") | more | {"details": True, "dof": 5}
            case "studies":
                return self._study
            case "workshops":
                return self._ids("model", "portfolio") | {"name": "Spring", "question": "What if?"}
            case "limits":
                terms = {"book": "Shares", "measure": "es", "level": 0.9, "maximum": 50, "name": "Most"}
                return self._ids("portfolio", "hypercube") | terms

    def _new(self, things):
        if things == "datasets":
            return self.api.upload(samples.HISTORY)["id"]
        if things == "models":
            return self.api.create("/models/import", bodies.model())["id"]
        members = {"hypercube_ids": [self.ids["hypercube_id"]]} if things == "workshops" else {}
        return self.api.create(f"/{things}", self._body(things) | members)["id"]

    def _invitation(self):
        return people.new_user(self.api, "viewer")["invitation"].partition("#")[2]

    def _in_review(self, decision=None):
        id, _ = people.submitted(self.room, paths=100)
        if decision:
            people.decide(self.room.committee, id, decision)
        return {"id": id}

    def request(self, operation, method, path):
        things, first = path.split("/")[3], {"if-match": '"1"'}
        kept = {"id": self.ids.get(f"{things[:-1].replace('studie', 'study')}_id")} if "{id}" in path else {}
        if special := self._special(operation, kept, first):
            return special
        match method, path.split("/")[4:]:
            case "GET", []:
                return Request(query={"limit": 3, "offset": 1} if things != "committee" else {})
            case "GET", _:
                return Request(kept)
            case "POST", []:
                return Request(body=self._body(things))
            case "PATCH", ["{id}"]:
                return Request(kept, {"name": "Renamed"})
            case "PUT", ["{id}"]:
                return Request({"id": self._new(things)}, self._body(things), headers=first)
            case ("DELETE", ["{id}"]) | ("POST", ["{id}", "cancel"]):
                return Request({"id": self._new(things)})
        return Request(kept)

    def _special(self, operation, kept, first):
        api, ids, password = self.api, self.ids, {"password": people.PASSWORD}
        match operation:
            case "sign_in":
                return Request(body={"email": self._member["email"]} | password)
            case "read_invitation":
                return Request(body={"token": self._invitation()})
            case "accept_invitation":
                return Request(body={"token": self._invitation()} | password)
            case "change_password":
                cookie = "=".join(*self._browser.cookies.items())
                body = {"current": people.PASSWORD} | password
                return Request(body=body, headers={"Authorization": "", "Cookie": cookie})
            case "change_user":
                return Request({"id": self._new("users")}, self._body("users") | {"active": False})
            case "issue_token":
                return Request(kept, {"name": "Token", "days": 3})
            case "revoke_token":
                return Request(kept | {"token_id": api.create(f"/users/{kept['id']}/tokens", {})["id"]})
            case "revoke_sign_in":
                id = people.signed_in(api, "viewer").user["id"]
                return Request({"id": id, "sign_in_id": api.read(f"/users/{id}/sign-ins")["items"][0]["id"]})
            case "upload_dataset":
                more = {"kinds": '{"A": "price"}', "name": "Data", "append_to": self._new("datasets")}
                return Request(body={"file": samples.HISTORY, "options": samples.READ_OPTIONS} | more)
            case "preview_upload":
                return Request(body={"file": samples.HISTORY, "options": samples.READ_OPTIONS})
            case "get_series":
                return Request(kept, query={"factor": "A", "limit": 5, "end": "2008-01-01"})
            case "replay_dates":
                dates = {"start": "2008-09-12", "end": "2008-10-10", "factors": ["A", "R"]}
                return Request(kept, dates | self._ids("model"))
            case "import_model":
                return Request(body=bodies.model(name="Stated", today="2009-12-31"))
            case "refit_model":
                return Request(kept, samples.FIT)
            case "get_model_history":
                return Request(kept, query={"factor": "A", "steps": 5})
            case "get_factor_evidence":
                return Request(kept, query={"factor": "A"})
            case "get_joint_evidence":
                return Request(kept, query={"factors": ["A", "B"]})
            case "restore_hypercube":
                return Request({"id": self._new("hypercubes")}, {"revision": 1}, headers=first)
            case "duplicate_hypercube":
                return Request(kept, {"name": "Copy", "revision": 1})
            case "import_hypercube":
                points = "factor,step,equals\nA,3,-4\n"
                return Request(body={"text": points, "options": '{"unit": "percent"}'} | self._ids("model"))
            case "import_portfolio":
                return Request(body={"file": "type,factor,value\nlinear,A,5\n"} | self._ids("model"))
            case "import_loss_events":
                return Request(body={"text": samples.LOSSES, "options": '{"date_order": "ymd"}'})
            case "value_on_run":
                return Request(kept, {"positions": samples.POSITIONS, "levels": [0.9], "thresholds": [1]})
            case "preview_hypercube":
                drawn = {"hypercube": samples.HYPERCUBE, "quick": True, "fans": ["A"], "through_time": True}
                return Request(body=self._ids("model", "portfolio") | drawn | {"paths": 500})
            case "add_to_workshop" | "remove_from_workshop":
                return Request({"id": self._new("workshops")} | self._ids("hypercube"))
            case "add_comment":
                return Request(kept, {"text": "Why?", "revision": 1})
            case "delete_comment":
                id = self._new("hypercubes")
                comment = api.create(f"/hypercubes/{id}/comments", {"text": "Why?"})
                return Request({"id": id, "comment_id": comment["id"]})
            case "submit_hypercube":
                id = self._new("hypercubes")
                return Request({"id": id}, {"run_id": people.run(self.room, id, paths=100)["id"]})
            case "withdraw_hypercube":
                return Request(self._in_review())
            case "decide_on_hypercube":
                return Request(self._in_review(), {"decision": "reject", "comment": "Too mild."})
            case "retire_hypercube":
                return Request(self._in_review("reject"), {"comment": "Past."})
            case "compare_runs":
                return Request(query={"run_id": [ids["run_id"]]})
            case "rerun_approved":
                return Request(body=self._ids("model", "portfolio") | {"paths": 500})
            case "record_meeting":
                return Request(body={"name": "May", "minutes": "Agreed."})
            case "check_trade":
                return Request(body=self._ids("portfolio") | {"positions": samples.POSITIONS})
            case "follow_events":
                return Request(query={"after": 1}, headers={"last-event-id": "2"})
        return None
