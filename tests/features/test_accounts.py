from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select, update

from stresscube.cli import main
from stresscube.db import now
from stresscube.features.accounts import access, attempts, service
from stresscube.features.accounts.access import COOKIE
from stresscube.features.accounts.tables import AttemptsRow, TokenRow, UserRow
from tests.support import bodies, people
from tests.support.api import TOKEN, new_settings, open_api, refusal


@pytest.fixture
def stranger(settings):
    with open_api(settings, headers={}) as client:
        yield client


def link_token(client):
    with client.app.state.database.session() as session:
        return service.issue_link(session, "").partition("#")[2]


def sign_in(client, token):
    return client.post("/auth/sign-in", json={"token": token})


def expire_everything(client):
    with client.app.state.database.session() as session:
        session.execute(update(TokenRow).values(expires_at=now()))


def test_health_and_readiness_are_public(stranger):
    assert stranger.read("/health")["status"] == stranger.read("/ready")["status"] == "ok"


def test_a_link_signs_in_once(stranger):
    token = link_token(stranger)
    cookie = sign_in(stranger, token).headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=strict" in cookie
    assert stranger.read("/auth/me")["role"] == "admin"
    assert "sign-in-link" in refusal(sign_in(stranger, token), 401)


def test_a_link_is_neither_a_cookie_nor_a_bearer_token(stranger):
    token = link_token(stranger)
    refusal(stranger.get("/auth/me", headers={"Cookie": f"{access.COOKIE}={token}"}), 401)
    refusal(stranger.get("/auth/me", headers={"Authorization": f"Bearer {token}"}), 401)


def test_links_and_sign_ins_expire(stranger):
    assert sign_in(stranger, TOKEN).is_success
    token = link_token(stranger)
    expire_everything(stranger)
    refusal(stranger.get("/auth/me"), 401)
    refusal(sign_in(stranger, token), 401)


def test_signing_out_ends_the_sign_in_on_the_server(stranger):
    cookie = sign_in(stranger, TOKEN).cookies[access.COOKIE]
    assert stranger.post("/auth/sign-out").status_code == 204
    refusal(stranger.get("/auth/me", headers={"Cookie": f"{access.COOKIE}={cookie}"}), 401)


def test_the_database_holds_no_token(stranger):
    secrets = [link_token(stranger), sign_in(stranger, TOKEN).cookies[access.COOKIE], TOKEN]
    with stranger.app.state.database.session() as session:
        rows = session.execute(select(TokenRow.__table__)).all()
    assert len(rows) == 2
    assert not any(secret in str(rows) for secret in secrets)


def test_without_an_administrators_token_none_is_accepted(tmp_path):
    with open_api(new_settings(data_dir=tmp_path, admin_token=None)) as client:
        refusal(client.get("/auth/me"), 401)
        refusal(sign_in(client, ""), 401)


def test_a_cookie_writes_only_from_the_servers_own_origin(tmp_path):
    with open_api(new_settings(data_dir=tmp_path, public_url="https://Cube.example:443/")) as api:
        client = people.client(api)
        sign_in(client, TOKEN)
        cookie = {"Cookie": f"{COOKIE}={client.cookies[COOKIE]}"}

        def write(origin, host="testserver"):
            headers = cookie | {"Origin": origin, "Host": host}
            return client.post("/portfolios", json=bodies.portfolio(), headers=headers)

        for foreign in ("http://testserver:3000", "https://other.example", "null", "http://cube.example"):
            assert "another site" in refusal(write(foreign), 403)
        refusal(write("http://cube.example", "cube.example"), 403)
        refusal(client.post("/portfolios", json={}, headers=cookie | {"Sec-Fetch-Site": "same-site"}), 403)
        assert write("http://testserver").status_code == write("https://cube.example").status_code == 201
        assert api.read("/portfolios")["total"] == 2


def with_password(api, email, password=people.PASSWORD):
    return people.client(api).post("/auth/sign-in", json={"email": email, "password": password})


def test_an_invitation_sets_a_password_once(api):
    user, browser = people.new_user(api, "quant"), people.client(api)
    token = {"token": user["invitation"].partition("/welcome#")[2]}
    refusal(with_password(api, user["email"]), 401)
    refusal(sign_in(browser, token["token"]), 401)
    assert browser.create("/auth/invitation", token)["email"] == user["email"]
    refusal(browser.post("/auth/accept", json=token | {"password": "short"}), at=["password"])
    assert "curate" in browser.create("/auth/accept", token | {"password": people.PASSWORD})["permissions"]
    refusal(browser.post("/auth/accept", json=token | {"password": people.PASSWORD}), 401)
    assert with_password(api, user["email"].upper()).json()["id"] == user["id"]
    with api.app.state.database.session() as session:
        assert session.get(UserRow, user["id"]).password_hash.startswith("$argon2id$")
    log = api.get("/audit/log.csv").text
    assert not any(secret in log for secret in ("argon2", people.PASSWORD, token["token"]))


def test_a_new_invitation_ends_the_last_and_an_address_is_used_once(api):
    user = people.new_user(api, "viewer")
    api.create(f"/users/{user['id']}/invitation", None)
    refusal(api.post("/auth/invitation", json={"token": user["invitation"].partition("#")[2]}), 401)
    for email in (user["email"].upper(), "no address"):
        refusal(api.post("/users", json={"email": email, "role": "viewer"}), at=["email"])


def test_a_new_password_needs_the_old_and_ends_other_sign_ins(api):
    browser, new = people.signed_in(api, "viewer"), {"password": "another long password"}
    email = browser.user["email"]
    other = people.client(api, Cookie=f"{access.COOKIE}={with_password(api, email).cookies[access.COOKIE]}")
    change = new | {"current": people.PASSWORD}
    refusal(people.with_token(api, browser.user).put("/auth/password", json=change), 403)
    refusal(browser.put("/auth/password", json=new), at=["current"])
    assert browser.put("/auth/password", json=change).status_code == 204
    assert browser.get("/auth/me").is_success
    refusal(other.get("/auth/me"), 401)
    assert with_password(api, email, new["password"]).is_success


def test_sign_ins_and_tokens_are_listed_and_revoked(api):
    browser, other = people.signed_in(api, "viewer"), people.member(api, "viewer")
    script, own = people.with_token(browser, browser.user), f"/users/{browser.user['id']}"
    for holder, kind in ((script, "tokens"), (browser, "sign-ins")):
        (listed,) = holder.read(f"{own}/{kind}")["items"]
        assert listed["current"] and listed["used_at"] and "token" not in listed
        refusal(other.delete(f"/users/{other.user['id']}/{kind}/{listed['id']}"), 404)
        assert browser.delete(f"{own}/{kind}/{listed['id']}").status_code == 204
        refusal(holder.get("/auth/me"), 401)


def test_a_change_of_role_or_a_deactivation_holds_at_once(api):
    browser = people.signed_in(api, "quant")
    script, address = people.with_token(api, browser.user), f"/users/{browser.user['id']}"
    api.patch(address, json={"role": "viewer"})
    refusal(script.post("/portfolios", json=bodies.portfolio()), 403)
    api.patch(address, json={"active": False})
    assert "deactivated" in refusal(with_password(api, browser.user["email"]), 401)
    api.patch(address, json={"active": True})
    for holder in (browser, script):
        refusal(holder.get("/auth/me"), 401)
    refusal(api.patch(f"/users/{api.read('/auth/me')['id']}", json={"active": False}), 409)


def test_tries_are_limited_across_servers_even_when_made_at_once(either_settings):
    with open_api(either_settings) as one, open_api(either_settings) as two, ThreadPoolExecutor(8) as threads:
        email = people.signed_in(one, "viewer").user["email"]
        replies = threads.map(lambda api: with_password(api, email, "wrong").status_code, [one, two] * 4)
        assert sorted(replies) == [401] * attempts.PER_ACCOUNT + [429] * (8 - attempts.PER_ACCOUNT)
        assert 0 < int(with_password(two, email).headers["Retry-After"]) <= 900
        refusal(with_password(two, "unknown@example.com"), 401)
        with one.app.state.database.session() as session:
            session.execute(update(AttemptsRow).values(expires_at=now()))
        assert with_password(two, email).is_success


def test_only_failures_count_against_an_address(stranger, monkeypatch):
    monkeypatch.setattr(attempts, "PER_ADDRESS", 2)
    tokens = [TOKEN, TOKEN, TOKEN, "wrong", "wrong", TOKEN]
    assert [sign_in(stranger, token).status_code for token in tokens] == [200, 200, 200, 401, 401, 429]


def test_a_command_lets_a_locked_out_administrator_back_in(api, settings, monkeypatch, capsys):
    user, browser = people.signed_in(api, "admin").user, people.client(api)
    api.patch(f"/users/{user['id']}", json={"active": False})
    monkeypatch.setattr(attempts, "PER_ACCOUNT", 1)
    assert [with_password(api, user["email"]).status_code for _ in range(2)] == [401, 429]
    monkeypatch.setenv("STRESSCUBE_DATA_DIR", str(settings.data_dir))
    main(["reset-admin", "--email", user["email"]])
    assert sign_in(browser, capsys.readouterr().out.strip().partition("#")[2]).json()["id"] == user["id"]
    assert browser.put("/auth/password", json={"password": "a new and long one"}).status_code == 204
    assert with_password(api, user["email"], "a new and long one").is_success
    assert api.read("/audit", action="reset")["items"][0]["via"] == "command"
    with pytest.raises(SystemExit, match="No administrator"):
        main(["reset-admin", "--email", people.new_user(api, "viewer")["email"]])
