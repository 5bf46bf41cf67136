from tests.browser.desk import Desk, confirm, expect, field, press, visit
from tests.browser.meeting import fall
from tests.support.people import PASSWORD


def sign_in(page, email, password):
    field(page, "Email").fill(email)
    field(page, "Password").fill(password)
    press(page, "Sign in")


def test_from_an_invitation_to_a_password_and_back_in(page):
    page.goto("/users")
    press(page, "Invite someone")
    field(page, "Name").fill("Newcomer")
    field(page, "Email").fill("newcomer@example.com")
    field(page, "Role").select_option("committee")
    press(page, "Make the link")
    link = field(page, "Invitation link").input_value()

    page.context.clear_cookies()
    page.goto(link)
    field(page, "New password").fill(PASSWORD)
    field(page, "The same again").fill(PASSWORD + "!")
    press(page, "Set the password and sign in")
    expect(field(page, "The same again")).to_have_attribute("aria-invalid", "true")
    field(page, "The same again").fill(PASSWORD)
    press(page, "Set the password and sign in")
    expect(page.get_by_role("heading", name="Risk committee")).to_be_visible()

    press(page, "Sign out")
    sign_in(page, "newcomer@example.com", "not the password")
    expect(field(page, "Password")).to_have_attribute("aria-invalid", "true")
    sign_in(page, "newcomer@example.com", PASSWORD)
    expect(page.get_by_role("button", name="Menu of Newcomer")).to_be_visible()
    page.goto(link)
    expect(page.get_by_role("link", name="Go to the sign-in")).to_be_visible()


def test_a_token_works_until_it_is_revoked(colleague, web):
    page = colleague("quant")
    page.goto("/account")
    expect(page.get_by_role("table", name="Sign-ins")).to_contain_text("This browser")
    press(page, "New token")
    field(page, "What it is for").fill("Nightly job")
    press(page, "Make the token")
    bearer = {"Authorization": f"Bearer {field(page, 'Token').input_value()}"}
    assert web.api.get("/auth/me", headers=bearer).json()["id"] == page.user["id"]
    press(page, "Close")
    confirm(page, "Revoke", "Revoke")
    assert web.api.get("/auth/me", headers=bearer).status_code == 401


def test_a_viewer_reads_and_presents_but_is_offered_no_change(colleague, web):
    page = colleague("viewer")
    id = web.api.create("/hypercubes", {"name": "To read", "horizon": 10, "core": fall(10)})["id"]
    page.goto(f"/hypercubes/{id}?model={web.demo['model']}&portfolio={web.demo['portfolio']}&tab=comments")
    assert Desk(page, web).losses("Median")[0] > 0
    expect(field(page, "Name")).not_to_be_editable()
    for name in ("New", "Add a core factor", "Save as a run", "Submit", "Delete", "Add the comment"):
        expect(page.get_by_role("button", name=name, exact=True)).to_have_count(0)

    page.get_by_role("link", name="Present", exact=True).click()
    expect(page.get_by_role("navigation", name="Sections")).to_have_count(0)
    expect(page.get_by_role("heading", name="To read")).to_be_visible()
    page.keyboard.press("ArrowRight")
    expect(page.get_by_role("heading", name="To read")).to_have_count(0)

    page.goto("/users")
    expect(page.get_by_role("heading", name="This page is not for your role")).to_be_visible()


def test_single_sign_on_is_offered_only_if_set_up_and_its_refusal_is_shown(stranger):
    offer = stranger.get_by_role("link", name="Use your organisation's sign-in")
    visit(stranger, "/sign-in")
    expect(offer).to_have_count(0)
    stranger.route("**/auth/methods", lambda route: route.fulfill(json={"single_sign_on": True}))
    stranger.goto("/sign-in?error=You+have+no+account+here.")
    expect(offer).to_have_attribute("href", "/api/v1/auth/oidc/start")
    expect(stranger.get_by_role("alert")).to_have_text("You have no account here.")
