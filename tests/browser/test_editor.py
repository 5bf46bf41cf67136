import pytest

from tests.browser.desk import centre, expect, field, press


def test_typing_keys_and_undo(new_desk):
    desk = new_desk()
    desk.type("Value", "-15")
    desk.type("Step", "12")
    desk.expect_point("−15% on day 12")

    desk.point().press("ArrowRight")
    desk.point().press("ArrowDown")
    [point] = desk.stored_points()
    assert point["step"] == 13
    assert -16 <= point["equals"] < -15

    for words in ("−15% on day 13", "−15% on day 12", "−15% on day 10", "−10% on day 10"):
        desk.page.keyboard.press("Control+z")
        desk.expect_point(words)
    press(desk.page, "Redo")
    assert desk.stored_points() == [{"step": 10, "equals": -15, "counts": True}]


def test_a_click_adds_a_point_and_a_drag_is_one_undo(new_desk):
    desk = new_desk()
    desk.answered()
    page, (x, y), (today_x, _) = desk.page, centre(desk.point()), centre(desk.page.locator(".today"))
    day = (x - today_x) / 10
    page.mouse.click(x + 5 * day, y)
    desk.expect_point("−10% on day 15", place=2)

    page.mouse.down()
    page.mouse.move(x + 8 * day, y - 30, steps=6)
    page.mouse.up()
    moved = desk.stored_points()[1]
    assert moved["step"] == 18
    assert moved["equals"] > -9

    press(page, "Undo")
    desk.expect_point("−10% on day 15", place=2)
    desk.point(place=2).press("Delete")
    assert len(desk.stored_points()) == 1


def test_bounds_units_and_what_counts(new_desk):
    desk = new_desk()
    page = desk.page
    field(page, "Condition").select_option(label="at or below")
    desk.expect_point("−10% or lower on day 10")
    field(page, "Condition").select_option(label="between")
    desk.type("Lowest value", "-25")
    in_per_cent = desk.waiting_years()

    field(page, "Unit of S&P 500").select_option("level")
    level = desk.api.read(f"/models/{field(page, 'Model').input_value()}")["factors"][0]["level"]
    [band] = desk.stored_points()
    assert (band["at_least"], band["at_most"]) == pytest.approx((0.75 * level, 0.9 * level))
    assert desk.waiting_years() == pytest.approx(in_per_cent, rel=0.2)

    field(page, "Counts").uncheck()
    expect(page.get_by_role("region", name="How rare")).to_contain_text("No point counts")


def test_a_second_factor_and_factors_held_still(new_desk):
    desk = new_desk()
    page, alone = desk.page, desk.waiting_years()
    press(page, "Add a core factor")
    page.get_by_role("dialog").get_by_role("searchbox").fill("oil")
    page.keyboard.press("Enter")
    desk.type("Value", "15")
    assert desk.waiting_years() > 2 * alone

    press(page, "Affects all")
    press(page, "None")
    page.get_by_role("checkbox", name="Nasdaq").check()
    page.keyboard.press("Escape")
    assert desk.stored()["affects"] == ["Nasdaq"]
    panel = desk.tab("Other factors")
    expect(panel.get_by_role("figure")).to_have_count(1)
    expect(panel).to_contain_text("Held still")


def test_errors_stand_beside_their_cause_and_change_nothing(new_desk):
    desk = new_desk()
    for label, text, reason in [
        ("Value", "-100", "takes the price to zero"),
        ("Value", "1,5", "Type a number"),
        ("Step", "21", "from 1 to 20"),
        ("Horizon", "5", "A point is on day 10"),
    ]:
        desk.type(label, text)
        expect(field(desk.page, label).locator("..").get_by_role("alert")).to_contain_text(reason)
    assert desk.stored()["revision"] == 1


def test_a_factor_that_the_model_lacks_is_named_and_can_be_removed(new_desk):
    desk = new_desk(core=[{"factor": "Tulips", "unit": "percent", "points": [{"step": 5, "equals": -90}]}])
    expect(desk.page.get_by_role("region", name="Tulips").get_by_role("alert")).to_contain_text("Tulips")
    press(desk.page, "Remove Tulips")
    stressed, unstressed = desk.losses("VaR 99%")
    assert stressed == pytest.approx(unstressed, rel=0.05)


def test_the_old_answer_stays_dimmed_and_only_the_newest_question_follows(new_desk):
    desk = new_desk()
    page, before = desk.page, desk.waiting_years()
    old_words, held = page.locator(".waiting-time").inner_text(), []
    page.route("**/previews", lambda route: held.append(route))
    for value in ("-12", "-14", "-20"):
        desk.type("Value", value)
    desk.stored()
    expect(page.locator(".answer.stale .waiting-time")).to_have_text(old_words, use_inner_text=True)
    assert len(held) == 1

    with page.expect_request("**/previews") as following:
        page.unroute("**/previews")
    assert following.value.post_data_json["hypercube"]["core"][0]["points"][0]["equals"] == -20
    assert desk.waiting_years() > 3 * before


def test_a_finger_drags_the_point_and_not_the_page(new_desk):
    desk = new_desk()
    desk.answered()
    page, (x, y) = desk.page, centre(desk.point())
    touch = page.context.new_cdp_session(page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for kind, rise in [("touchStart", 0), *(("touchMove", rise) for rise in range(20, 141, 20))]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert desk.stored_points()[0]["equals"] > 0
    assert page.evaluate("scrollY") == 0
