"""What keeps pages quick however many runs are stored. `benchmarks/lists.py` times them."""

import re
from contextlib import contextmanager

from sqlalchemy import event

from benchmarks.lists import pages
from benchmarks.room import Room, repeat
from stresscube.features.accounts import actors
from tests.support import bodies, people
from tests.support.api import open_api

_LARGE = "(jobs|runs|studies|audit_log)"


@contextmanager
def furnished(settings):
    with open_api(settings) as api:
        room = people.room(api)
        approved, _ = people.approved(room)
        draft = api.create("/hypercubes", bodies.hypercube())["id"]
        run = people.run(room, draft)
        setting = {"model_id": room.model_id, "portfolio_id": room.portfolio_id}
        workshop = api.create("/workshops", setting | {"hypercube_ids": [approved, draft]})
        yield api, Room(setting, workshop["id"], [draft], [run["id"]])


def queries(api, path):
    """Of the request alone, and not of the sweeper, say."""
    made, engine = [], api.app.state.database.engine

    def note(_connection, _cursor, statement, parameters, *_):
        if actors._of_request.get():
            made.append((statement, parameters))

    event.listen(engine, "before_cursor_execute", note)
    api.get(path).raise_for_status()
    event.remove(engine, "before_cursor_execute", note)
    assert made or "events" in path
    return made


def test_pages_are_in_order_and_counted_at_every_offset(either_settings):
    with furnished(either_settings) as (api, room):
        repeat(api.app.state.database, "runs", room.run_ids[0], 5, room.hypercube_ids)
        every = api.read("/runs")["items"]
        times = [run["created_at"] for run in every]
        assert len(every) == 7 and times == sorted(times, reverse=True)
        own = [run for run in every if run["hypercube_id"] == room.hypercube_ids[0]]
        for matches, filters in ((every, {}), (own, {"hypercube_id": room.hypercube_ids[0]} | room.setting)):
            for offset in range(9):
                page = api.read("/runs", limit=3, offset=offset, **filters)
                assert page == {"items": matches[offset : offset + 3], "total": len(matches)}


def test_more_rows_take_no_more_queries_and_none_reads_a_whole_table(settings):
    with furnished(settings) as (api, room):
        database, paths = api.app.state.database, pages(room)
        # The second time, the caches are full, but for the list that a new hypercube outdates.
        for _ in range(2):
            people.member(api, "economist").create("/hypercubes", bodies.hypercube())
            before = {what: len(queries(api, path)) for what, path in paths.items()}
        repeat(database, "runs", room.run_ids[0], 150, room.hypercube_ids)
        for _ in range(3):
            people.member(api, "economist").create("/hypercubes", bodies.hypercube())

        for what, path in paths.items():
            made = queries(api, path)
            # A full page also has to count the rest.
            assert len(made) <= before[what] + 1, what
            for statement, parameters in made:
                assert "runs.result" not in statement or what == "a run"
                with database.engine.connect() as connection:
                    plan = connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {statement}", parameters)
                    steps = [step.detail for step in plan]
                assert not [step for step in steps if reads_many_rows(step, statement)], (what, steps)


def reads_many_rows(step, statement):
    """Only an index may be walked. The rows are found by their key, or by the one hypercube they are of."""
    if not re.match(rf"(SCAN|SEARCH) {_LARGE}\b", step) or "COVERING INDEX" in step:
        return False
    # The log's own order needs no index.
    newest_entries = step == "SCAN audit_log" and "LIMIT" in statement
    return not (newest_entries or re.search(r"\((id|rowid|hypercube_id)=|SEARCH audit_log$", step))


def test_the_list_of_hypercubes_follows_every_change(api):
    room = people.room(api)
    id = room.economist.create("/hypercubes", bodies.hypercube())["id"]
    for change in (
        lambda: people.edit(room.economist, id, story="A new one."),
        lambda: api.patch(f"/users/{room.economist.user['id']}", json={"name": "Renamed"}),
        lambda: people.submit(room, id),
        lambda: people.decide(room.committee, id),
        lambda: room.committee.create(f"/hypercubes/{id}/retire", {}),
    ):
        before = api.read("/hypercubes")["items"]
        change()
        assert before != api.read("/hypercubes")["items"] == [api.read(f"/hypercubes/{id}")]
