import pytest
from pydantic import ValidationError

from stresscube.app import create_app
from stresscube.settings import Settings
from tests.support.api import BEARER, TOKEN, LocalApi, new_settings, open_api, refusal

OWN = ["localhost:8000", "127.0.0.1", "[::1]:80", "192.0.2.7:8000", "Cube.Example", "b.example.:8443"]
FOREIGN = [
    "other.example",
    "localhost.other.example",
    "127.0.0.1.other.example",
    "www.cube.example",
    "cube.example:80@other.example",
    "cube.example/path",
    "",
]


def test_the_server_answers_only_to_its_own_names(tmp_path, monkeypatch):
    monkeypatch.setenv("STRESSCUBE_ALLOWED_HOSTS", "a.example, B.example")
    with open_api(new_settings(data_dir=tmp_path, public_url="https://cube.example:8443")) as api:
        for host in OWN:
            assert api.get("/runs", headers={"Host": host}).status_code == 200, host
        for host in FOREIGN:
            assert "STRESSCUBE_ALLOWED_HOSTS" in refusal(api.get("/runs", headers={"Host": host}), 400)


@pytest.mark.parametrize("hosts", ["*", "https://a.example", "a.example:80"])
def test_a_host_that_could_never_match_is_refused_as_a_setting(hosts):
    with pytest.raises(ValidationError, match="whole host names"):
        Settings(allowed_hosts=hosts)


@pytest.mark.parametrize(
    ("public_url", "scheme", "secure"),
    [(None, "http", False), ("https://cube.example", "http", True), (None, "https", True)],
)
def test_behind_tls_the_cookie_is_secure_and_browsers_are_held_to_it(tmp_path, public_url, scheme, secure):
    with open_api(new_settings(data_dir=tmp_path, public_url=public_url), headers={}) as client:
        reply = client.post(f"{scheme}://testserver/api/v1/auth/sign-in", json={"token": TOKEN})
    assert ("Secure" in reply.headers["set-cookie"]) is secure
    assert ("strict-transport-security" in reply.headers) is secure


def test_the_cookie_is_secure_behind_a_proxy_that_says_nothing_of_tls(api):
    reply = api.post("/auth/sign-in", json={"token": TOKEN}, headers={"Origin": "https://testserver"})
    assert "Secure" in reply.headers["set-cookie"]


def test_every_kind_of_answer_has_the_policy_and_a_request_id(settings):
    app = create_app(settings)
    app.get("/api/v1/broken")(lambda: 1 / 0)
    with LocalApi(app, "http://testserver/api/v1", raise_server_exceptions=False, headers=BEARER) as api:
        replies = [api.get(path) for path in ("http://testserver/", "/docs", "/runs", "/nothing", "/broken")]
        replies.append(api.get("/runs", headers={"Host": "other.example"}))
    assert [reply.status_code for reply in replies] == [200, 200, 200, 404, 500, 400]
    assert len({reply.headers["x-request-id"] for reply in replies}) == len(replies)
    assert replies[4].headers["x-request-id"] in refusal(replies[4], 500)
    assert replies[4].headers["connection"] == "close"
    for reply in replies:
        policy = dict(part.split(" ", 1) for part in reply.headers["content-security-policy"].split("; "))
        assert policy.get("script-src", policy["default-src"]) == "'self'"
        assert policy["frame-ancestors"] == policy["object-src"] == policy["base-uri"] == "'none'"
        assert reply.headers["x-content-type-options"] == "nosniff"


@pytest.mark.parametrize(("token", "warned"), [("secret", True), (TOKEN, False)])
def test_a_short_admin_token_works_with_a_warning(tmp_path, caplog, token, warned):
    settings = new_settings(data_dir=tmp_path, admin_token=token)
    with open_api(settings, {"Authorization": f"Bearer {token}"}) as api:
        assert api.read("/auth/me")["role"] == "admin"
    assert ("STRESSCUBE_ADMIN_TOKEN" in caplog.text) is warned


def test_without_a_setting_no_token_opens_the_door(tmp_path):
    with open_api(new_settings(data_dir=tmp_path, admin_token=None), headers={}) as client:
        for token in ("", "None", "admin"):
            refusal(client.get("/runs", headers={"Authorization": f"Bearer {token}"}), 401)
