"""Who gets in, as whom, and for how long."""

import socket
from contextlib import ExitStack
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from oidc_provider_mock import run_server_in_thread

from vouchrank.web import oidc
from vouchrank.web.sign_in import COOKIE, SignIn, local

from directory import text_of
from signing_in import READER, STAFF, STAFF_FLAGS, site_with

VOUCH = {"member": "bo", "skill": "SQL"}


@pytest.fixture(scope="module")
def staff(command, wipe, tmp_path_factory):
    wipe()
    (path := tmp_path_factory.mktemp("staff") / "members.csv").write_text(STAFF)
    command("load", path, *STAFF_FLAGS)
    return path


@pytest.fixture
def open_site(services, staff, monkeypatch):
    monkeypatch.setenv("VOUCHRANK_MODEL", "none")
    with ExitStack() as stack:
        yield lambda *given, **more: stack.enter_context(
            site_with(services, SignIn(*given, **more))
        )


@pytest.fixture
def links(open_site):
    return open_site("links")


def member(browser, **options):
    answer = browser.get("/api/me", **options)
    return answer.json()["member"] if answer.is_success else answer.status_code


def test_a_link_shows_a_button_and_then_works_once(links):
    token, browser = links.token("ann@example.org"), links.browser()
    for _ in range(2):
        page = browser.get("/sign-in", params={"token": token})
        assert "Welcome, Ann Ahl" in text_of(page)
        assert (page.headers["referrer-policy"], member(browser)) == ("no-referrer", 401)
    cookie = browser.post("/sign-in", data={"token": token}).headers["set-cookie"]
    assert [it in cookie for it in ("HttpOnly", "SameSite=lax", "Secure")] == [True, True, False]
    assert member(browser) == "ann"
    assert links.browser().post("/sign-in", data={"token": token}).status_code == 410
    assert member(links.browser(cookies={COOKIE: links.token("ann")})) == 401


def test_behind_tls_the_cookie_is_secure(links):
    for headers in ({"X-Forwarded-Proto": "https"}, {"Origin": "https://localhost"}):
        answer = links.browser().post(
            "/sign-in", data={"token": links.token("ann")}, headers=headers
        )
        assert "; Secure" in answer.headers["set-cookie"]


def test_links_and_sessions_expire_and_are_revoked(links, command, cypher):
    for end in (
        lambda: cypher("MATCH (t:VouchrankToken {member: 'ann'}) SET t.expires = timestamp() - 1"),
        lambda: command("invite", "--revoke", "Ann Ahl"),
    ):
        ann, bo, token = links.signed_in("ann"), links.signed_in("bo"), links.token("ann")
        end()
        assert (member(ann), member(bo)) == (401, "bo")
        assert ann.post("/sign-in", data={"token": token}).status_code == 410


def test_signing_out_ends_the_session_on_the_server(links):
    ann = links.signed_in("ann")
    copy = links.browser(cookies={COOKIE: ann.cookies[COOKIE]})
    assert member(copy) == "ann"
    ann.post("/sign-out")
    assert member(copy) == 401


def test_a_leaver_loses_the_session_for_good(links, command, staff, tmp_path):
    ann = links.signed_in("ann")
    (later := tmp_path / "members.csv").write_text(
        STAFF.replace("org,,Data", "org,2021-01-01,Data", 1)
    )
    command("load", later, "--replace", *STAFF_FLAGS)
    assert ann.post("/api/endorsements", json=VOUCH).status_code == 401
    assert "has left" in command("invite", "ann", "--url", "http://x", code=2).err
    command("load", staff, "--replace", *STAFF_FLAGS)
    assert member(ann) == 401


def test_invite_lists_everyone_who_is_here(command, staff):
    rows = command.rows("invite", "--url", "https://who.example.org/")
    assert [[*row.values()][:3] for row in rows] == [
        it.split(",")[:3] for it in STAFF.split("\n")[1:5]
    ]
    assert {row["link"].split("=")[0] for row in rows} == {"https://who.example.org/sign-in?token"}
    for flags in ([], ["--url", "who.example.org"], ["--url", "https://x/who"], ["--revoke"]):
        command("invite", *flags, code=2)


def test_a_stranger_sees_nothing_and_reader_only_reads(links):
    stranger = links.browser()
    for path in ("/", "/me", "/me/data.csv", "/person?member=ann", "/introduction?member=ann"):
        assert stranger.get(path).headers["location"].startswith("/sign-in")
    assert {stranger.get(it).status_code for it in ("/api/skills", "/openapi.json")} == {401}
    assert "Ann" not in stranger.get("/static/%2e%2e/person?member=ann").text
    assert "mailto:ann@example.org" in stranger.get("/person?member=ann", auth=READER).text
    assert stranger.post("/api/endorsements", json=VOUCH, auth=READER).status_code == 403
    assert member(stranger, auth=READER, headers={"X-Forwarded-Email": "ann@example.org"}) is None


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Referer": "http://localhost.example/"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site", "Origin": "http://localhost"},
    ],
)
def test_no_write_comes_from_another_site(headers, links):
    ann = links.signed_in("ann")
    for path in ("/api/endorsements", "/me/endorsements", "/api/hidden", "/sign-out", "/sign-in"):
        assert ann.post(path, data=VOUCH, headers=headers).status_code == 403
    assert ann.get("/api/me").json()["waiting"] == 0


def test_nobody_is_sent_back_to_another_site():
    places = ["//x.example", "https://x.example", "/\\x.example", "/\t/x.example", "", "/me?a=b"]
    assert list(map(local, places)) == ["/"] * 5 + ["/me?a=b"]


def test_a_header_is_believed_only_with_the_login(open_site):
    browser = open_site("header", "X-Email").browser()
    ann = ("X-Email", "ANN@example.org")
    assert member(browser, headers=[ann]) == 401
    assert member(browser, headers=[ann], auth=READER) == "ann"
    assert member(browser, headers=[("X-Forwarded-Email", ann[1])], auth=READER) is None
    assert member(browser, headers=[ann, ("X-Email", "bo@example.org")], auth=READER) is None
    for address, why in [("new@example.org", "no member's"), ("ed@example.org", "has left")]:
        options = {"headers": {"X-Email": address}, "auth": READER}
        assert why in text_of(browser.get("/", **options))
        refused = browser.post("/api/endorsements", json=VOUCH, **options)
        assert (refused.status_code, why in refused.json()["detail"]) == (403, True)


@pytest.fixture(scope="module")
def provider():
    with (
        run_server_in_thread(require_nonce=True) as server,
        httpx.Client(base_url=f"http://localhost:{server.server_port}", trust_env=False) as client,
    ):
        yield client


@pytest.fixture
def single(open_site, provider):
    return open_site("oidc", provider=oidc.Provider(str(provider.base_url), "client", "secret"))


def at_provider(provider, browser, **claims):
    """The address at which the provider sends the browser back."""
    provider.put("/users/someone", json=claims).raise_for_status()
    place = browser.get(browser.get("/skills").headers["location"]).headers["location"]
    assert parse_qs(urlsplit(place).query)["code_challenge_method"] == ["S256"]
    return provider.post(place, data={"sub": "someone"}).headers["location"]


ANN = {"email": "Ann@example.org", "email_verified": True}


@pytest.mark.parametrize(
    ("claims", "who"),
    [
        (ANN, "ann"),
        (ANN | {"email": "new@example.org"}, None),
        (ANN | {"email": "ed@example.org"}, None),
        (ANN | {"email_verified": False}, 401),
        ({"email": "ann@example.org"}, 401),
    ],
)
def test_only_a_verified_address_signs_in(claims, who, single, provider):
    browser = single.browser()
    answer = browser.get(at_provider(provider, browser, **claims))
    assert answer.headers.get("location") == (None if who == 401 else "/skills")
    assert member(browser) == who


def test_a_search_after_the_session_has_ended_gets_a_button_and_no_blocked_redirect(single):
    answer = single.browser().get("/?q=sql", headers={"Sec-Fetch-Site": "same-origin"})
    assert answer.headers["location"] == "/sign-in?back=%2F%3Fq%3Dsql"


def test_a_wrong_state_and_a_reused_code_sign_nobody_in(single, provider, caplog):
    first, second = single.browser(), single.browser()
    back = at_provider(provider, first, **ANN)
    at_provider(provider, second, **ANN)
    assert (second.get(back).status_code, member(second)) == (400, 401)

    attempt = {oidc.Provider.COOKIE: first.cookies[oidc.Provider.COOKIE]}
    assert first.get(back).status_code == 303
    assert single.browser(cookies=attempt).get(back).status_code == 400
    code = parse_qs(urlsplit(back).query)["code"][0]
    state = parse_qs(urlsplit(at_provider(provider, second, **ANN)).query)["state"][0]
    answer = second.get("/sign-in/callback", params={"code": code, "state": state})
    assert (answer.status_code, member(second)) == (403, 401)
    assert [it for it in caplog.records if it.name[:9] == "vouchrank" and code in it.message] == []


def test_an_address_that_only_userinfo_confirms_signs_in(single, provider, monkeypatch):
    """As at Okta, whose ID token is thin."""
    from authlib.integrations.starlette_client import StarletteOAuth2App

    async def thin(*arguments):
        return {k: v for k, v in (await parse(*arguments)).items() if k != "email_verified"}

    parse, browser = StarletteOAuth2App.parse_id_token, single.browser()
    monkeypatch.setattr(StarletteOAuth2App, "parse_id_token", thin)
    browser.get(at_provider(provider, browser, **ANN))
    assert member(browser) == "ann"


@pytest.mark.parametrize(
    ("claims", "believed"),
    [
        ({"xms_edov": True}, True),
        ({"email_verified": "true"}, True),
        ({"email_verified": "false"}, False),
        ({"xms_edov": False}, False),
        ({"xms_edov": True, "email_verified": False}, False),
        ({"preferred_username": "a@example.org", "upn": "a@example.org"}, False),
    ],
)
def test_which_claims_confirm_an_address(claims, believed):
    assert bool(oidc.verified_address({"email": "a@example.org", **claims})) == believed


def test_a_provider_that_hangs_gets_a_page_and_holds_up_no_reader(open_site, monkeypatch):
    monkeypatch.setattr(oidc, "PATIENCE", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        issuer = f"http://127.0.0.1:{silent.getsockname()[1]}"
        browser = open_site("oidc", provider=oidc.Provider(issuer, "client", "secret")).browser()
        assert "does not answer" in text_of(browser.get("/sign-in/start"), 502)
        assert browser.get("/", auth=READER).status_code == 200


def test_serve_says_what_its_flags_lack(command, monkeypatch):
    assert "VOUCHRANK_OIDC_CLIENT_SECRET" in command("serve", "--sign-in", "oidc", code=2).err
    assert "--sign-in header" in command("serve", "--user-header", "X-Email", code=2).err
    for name in oidc.VARIABLES:
        monkeypatch.setenv(name, "http://id.example.org")
    assert "https" in command("serve", "--sign-in", "oidc", code=2).err
