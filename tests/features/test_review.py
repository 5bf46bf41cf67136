from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import exc, text

from stresscube import records
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.runs import service as runs
from tests.support import bodies, people
from tests.support.api import open_api, refusal
from tests.support.gates import Gate
from tests.support.people import approved, decide, edit, submit, submitted


@pytest.fixture
def room(api):
    return people.room(api)


def standing(room):
    return [each["hypercube"]["revision"] for each in room.committee.read("/committee")["approved"]]


def test_an_edit_after_approval_leaves_the_approved_revision_standing(room):
    id, _ = approved(room)
    draft = edit(room.economist, id, story="Worse").json()
    assert (draft["state"], draft["approved_revision"], standing(room)) == ("draft", 1, [1])
    assert room.admin.read(f"/hypercubes/{id}", revision=1)["state"] == "approved"
    submit(room, id)
    assert (decide(room.committee, id, "reject").json()["state"], standing(room)) == ("rejected", [1])
    edit(room.economist, id, story="Worse still")
    submit(room, id)
    decide(room.committee, id, comment="Agreed")
    reviews = room.admin.read(f"/hypercubes/{id}/reviews")["items"]
    assert [review["state"] for review in reviews] == ["approved", "rejected", "retired"]
    assert (reviews[0]["comment"], reviews[0]["token_issued_by"]["name"]) == ("Agreed", "Administrator")
    assert standing(room) == [3]
    assert (room.committee.post(f"/hypercubes/{id}/retire").json()["state"], standing(room)) == (
        "retired",
        [],
    )


def test_each_state_allows_only_its_own_steps(room):
    def steps(id, run, *refused):
        for step in refused:
            body = {"submit": {"run_id": run["id"]}, "decision": {"decision": "approve"}}.get(step, {})
            refusal(room.admin.post(f"/hypercubes/{id}/{step}", json=body), 409)

    id, run = submitted(room)
    steps(id, run, "submit", "retire")
    assert room.economist.create(f"/hypercubes/{id}/withdraw", None)["state"] == "draft"
    steps(id, run, "decision", "withdraw", "retire")
    submit(room, id)
    decide(room.committee, id, "reject")
    steps(id, run, "submit", "decision", "withdraw")
    assert room.committee.create(f"/hypercubes/{id}/retire", {})["state"] == "retired"
    steps(id, run, "submit", "decision", "withdraw", "retire")
    assert room.admin.read("/hypercubes", state="retired")["total"] == 1


def test_only_a_finished_run_of_the_latest_revision_can_be_submitted(room, monkeypatch):
    id, other = (room.economist.create("/hypercubes", bodies.hypercube())["id"] for _ in range(2))

    def send(run):
        return room.economist.post(f"/hypercubes/{id}/submit", json={"run_id": run["id"]})

    assert "another hypercube" in refusal(send(people.run(room, other)), at=["run_id"])
    old = people.run(room, id)
    edit(room.economist, id, story="New")
    assert "revision 1" in refusal(send(old), at=["run_id"])
    monkeypatch.setattr(runs, "run", Gate(runs.run))
    held = room.economist.create("/runs", {"model_id": room.model_id, "hypercube_id": id})
    assert "not ready" in refusal(send(held), 409)
    room.economist.create(f"/runs/{held['id']}/cancel", None)
    assert "cancelled" in refusal(send(held), 409)


def test_what_is_in_review_cannot_change_under_the_committee(room):
    id, _ = submitted(room)
    (read,) = room.committee.read("/committee")["awaiting"]
    assert read["review"]["may_decide"]
    assert "in review" in refusal(edit(room.economist, id, story="Slipped in"), 409)
    restore = room.economist.post(
        f"/hypercubes/{id}/restore", json={"revision": 1}, headers={"If-Match": '"1"'}
    )
    refusal(restore, 409)
    room.economist.create(f"/hypercubes/{id}/withdraw", None)
    assert edit(room.economist, id, story="Swapped").json()["revision"] == 2
    submit(room, id)
    assert "anew" in refusal(decide(room.committee, id, review_id=read["review"]["id"]), 409)


def test_nobody_decides_on_what_they_wrote_edited_or_had_copied(room):
    author, editor = people.signed_in(room.admin, "admin"), people.signed_in(room.admin, "economist")
    id = author.create("/hypercubes", bodies.hypercube())["id"]
    edit(editor, id, story="A word")
    edit(room.economist, id, story="Another")
    copy = room.economist.create(f"/hypercubes/{id}/duplicate", {})["id"]
    room.admin.patch(f"/users/{editor.user['id']}", json={"role": "committee"})
    chair = people.signed_in(room.admin, "committee")
    for each in (id, copy):
        submit(room, each)
        for writer in (author, editor):
            assert not writer.read(f"/hypercubes/{each}/reviews")["items"][0]["may_decide"]
            assert "You wrote" in refusal(decide(writer, each), 403)
        assert decide(chair, each).json()["state"] == "approved"


def test_the_record_says_when_a_writer_issued_the_deciding_token(room):
    # A token made with a token keeps that one's issuer.
    second_hand = people.with_token(room.committee, room.committee.user)
    for author, decider in ((room.admin, room.committee), (room.admin, second_hand), (None, room.committee)):
        id, run = submitted(room, author=author)
        assert decide(decider, id).json()["state"] == "approved"
        (review,) = room.admin.read(f"/hypercubes/{id}/reviews")["items"]
        assert review["token_issued_by"]["name"] == "Administrator"
        assert review["token_from_writer"] == (author is room.admin)
        report = room.admin.get(f"/runs/{run['id']}/report.html").text
        assert ("issued by Administrator, who also wrote it" in report) == (author is room.admin)


def test_of_simultaneous_steps_exactly_one_wins(either_settings):
    with open_api(either_settings) as api, ThreadPoolExecutor(6) as threads:
        room = people.room(api)
        id, _ = submitted(room)
        verdicts = ["approve", "reject"] * 3
        statuses = list(
            threads.map(lambda verdict: decide(room.committee, id, verdict).status_code, verdicts)
        )
        assert sorted(statuses) == [200] + [409] * 5
        assert api.read(f"/hypercubes/{id}/reviews")["items"][0]["decision"] == verdicts[statuses.index(200)]
        for _ in range(4):
            id = room.economist.create("/hypercubes", bodies.hypercube())["id"]
            body = {"run_id": people.run(room, id)["id"]}
            edited = threads.submit(
                room.economist.put, f"/hypercubes/{id}", json=bodies.hypercube(), headers={"If-Match": '"1"'}
            )
            sent = room.economist.post(f"/hypercubes/{id}/submit", json=body)
            assert sent.is_success != edited.result().is_success
        address = f"/hypercubes/{api.create('/hypercubes', bodies.hypercube())['id']}"
        assert (
            sorted(reply.status_code for reply in threads.map(api.delete, [address] * 4)) == [204] + [404] * 3
        )
        assert api.read("/audit", action="deleted")["total"] == 1


def test_a_list_leaves_out_what_is_deleted_while_it_is_read(api, monkeypatch):
    kept, gone = (api.create("/hypercubes", bodies.hypercube())["id"] for _ in range(2))
    newest = records.newest

    def delete_once_found(*arguments):
        found = newest(*arguments)
        with api.app.state.database.session() as other:
            hypercubes.delete(other, gone)
        return found

    monkeypatch.setattr(records, "newest", delete_once_found)
    listed = api.read("/hypercubes")
    assert ([each["id"] for each in listed["items"]], listed["total"]) == ([kept], 1)


def test_what_a_decision_rests_on_cannot_be_deleted(either_settings):
    with open_api(either_settings) as api:
        room = people.room(api)
        id = room.economist.create("/hypercubes", bodies.hypercube())["id"]
        comment = room.economist.create(f"/hypercubes/{id}/comments", {"text": "A doubt"})
        run = submit(room, id)
        decide(room.committee, id)
        room.committee.create(f"/hypercubes/{id}/retire", {})
        for path in (f"/runs/{run['id']}", f"/hypercubes/{id}", f"/hypercubes/{id}/comments/{comment['id']}"):
            assert "review" in refusal(api.delete(path), 409)
        for path in (f"/models/{room.model_id}", f"/portfolios/{room.portfolio_id}"):
            refusal(api.delete(path), 409)
        for table in ("jobs", "hypercube_revisions", "portfolio_revisions"):
            with pytest.raises(exc.IntegrityError), api.app.state.database.session() as session:
                session.execute(text(f"DELETE FROM {table}"))
        id, run = submitted(room)
        room.economist.create(f"/hypercubes/{id}/withdraw", None)
        assert (
            api.delete(f"/runs/{run['id']}").status_code == api.delete(f"/hypercubes/{id}").status_code == 204
        )


@pytest.mark.parametrize(
    ("choice", "caveat"),
    [
        ({}, None),
        ({"portfolio_id": None}, "no portfolio"),
        ({"paths": 100, "levels": [0.5]}, "only 100 paths"),
        ({"dof": 30}, "30 degrees of freedom"),
    ],
)
def test_the_committee_is_told_what_a_submitted_run_leaves_out(room, choice, caveat):
    _, run = submitted(room, **choice)
    (awaiting,) = room.committee.read("/committee")["awaiting"]
    added = set(awaiting["figures"]["warnings"]) - set(run["result"]["warnings"])
    assert [caveat in warning for warning in added] == ([True] if caveat else [])
    assert caveat is None or caveat in room.committee.get(f"/runs/{run['id']}/report.html").text
