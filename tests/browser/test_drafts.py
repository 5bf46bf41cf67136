import pytest

from tests.browser.desk import expect, field, press


def test_work_survives_a_silent_server_and_a_reload(new_desk):
    desk = new_desk()
    page = desk.page
    page.route(
        "**/hypercubes/*", lambda route: route.abort() if route.request.method == "PUT" else route.fallback()
    )
    field(page, "Story").fill("Typed while the server was away.")
    desk.type("Value", "-17")
    expect(page.get_by_text("Not saved yet, but kept in this browser")).to_be_visible()

    page.reload()
    desk.expect_point("−17% on day 10")
    page.unroute("**/hypercubes/*")
    assert desk.stored()["story"] == "Typed while the server was away."


def test_the_second_of_two_editors_keeps_their_work(new_desk, page):
    # Otherwise their revision would arrive before there is any work to keep.
    page.route("**/api/v1/events", lambda route: route.abort())
    desk = new_desk()
    desk.answered()
    first_id = desk.id
    theirs = {"name": "Theirs", "horizon": 5}
    assert desk.api.put(f"/hypercubes/{first_id}", json=theirs, headers={"If-Match": '"1"'}).is_success
    desk.type("Value", "-17")
    expect(desk.page.get_by_text("Administrator saved revision 2")).to_be_visible()

    press(desk.page, "Keep both")
    expect(field(desk.page, "Name")).to_have_value("Copy of A test")
    assert desk.stored_points()[0]["equals"] == -17
    assert desk.api.read(f"/hypercubes/{first_id}")["name"] == "Theirs"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda route: route.abort(), "The server does not answer. Your drafts"),
        (lambda route: route.fulfill(status=503, json={"detail": "Away."}), "cannot reach its database"),
    ],
    ids=["server", "database"],
)
def test_an_outage_is_named_and_the_draft_is_saved_after_it(new_desk, page, answer, words):
    page.route("**/api/v1/events", answer)
    desk = new_desk()
    desk.answered()
    page.route("**/api/v1/**", answer)
    field(page, "Story").fill("Typed in the dark.")
    expect(page.get_by_role("status")).to_contain_text(words)
    expect(page.get_by_text("Not saved yet, but kept in this browser")).to_be_visible()

    page.unroute_all()
    assert desk.stored()["story"] == "Typed in the dark."
    expect(page.get_by_role("status")).to_be_empty()


def test_a_difference_shows_both_paths_and_an_old_revision_comes_back(new_desk):
    desk = new_desk(story="Shares fall slowly.")
    field(desk.page, "Story").fill("Shares fall fast.")
    desk.type("Value", "-17")
    latest = desk.stored()["revision"]
    history = desk.tab("History")
    field(history, "Compare with").select_option("1")
    expect(history.get_by_role("deletion")).to_contain_text(["slowly", "−10%"])
    expect(history.get_by_role("insertion")).to_contain_text(["fast", "−17%"])
    history.get_by_role("figure").scroll_into_view_if_needed()
    expect(history.locator(".scatterlayer .point")).to_have_count(2)

    history.get_by_role("button", name="r1 Administrator").click()
    press(history, "Restore r1")
    desk.expect_point("−10% on day 10")
    assert (desk.stored()["revision"], desk.stored()["story"]) == (latest + 1, "Shares fall slowly.")


def test_new_duplicate_and_delete(new_desk):
    desk = new_desk()
    page = desk.page
    press(page, "New")
    expect(page.get_by_role("heading", name="What happens?")).to_be_visible()
    field(page, "Name").fill("Short-lived")
    press(page, "Duplicate")
    expect(field(page, "Name")).to_have_value("Copy of Short-lived")
    copy_id, listed = desk.id, page.get_by_role("list", name="Hypercubes").get_by_text("Short-lived")
    expect(listed).to_have_count(2)

    press(page, "Delete")
    press(page.get_by_role("dialog"), "Delete")
    expect(listed).to_have_count(1)
    assert desk.api.get(f"/hypercubes/{copy_id}").status_code == 404
