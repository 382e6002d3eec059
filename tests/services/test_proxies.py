"""No proxy setting breaks or diverts the talk to servers on this machine."""

import os
import socket

import httpx
import pytest

from vouchrank.errors import InputError
from vouchrank.services.proxies import variables_to_reach

SETTINGS = [
    {"ALL_PROXY": "socks5://{proxy}"},
    {"all_proxy": "socks://{proxy}"},
    {"HTTP_PROXY": "http://{proxy}", "NO_PROXY": "fd00::/8,[::1]"},
    {"http_proxy": "http://{proxy}", "no_proxy": "one", "NO_PROXY": "another"},
    {"https_proxy": "http://[{proxy}", "http_proxy": "{proxy}"},
]


@pytest.fixture
def proxy(monkeypatch):
    """Its address. The test fails if anything connects to it."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"127.0.0.1:{server.getsockname()[1]}"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("setting", SETTINGS, ids=" ".join)
def test_prefects_client_goes_straight_to_a_local_server(services, proxy, monkeypatch, setting):
    for name, value in setting.items():
        monkeypatch.setenv(name, value.format(proxy=proxy))
    for name, value in variables_to_reach(services.prefect.url).items():
        monkeypatch.setenv(name, value)
    assert httpx.get(f"{services.prefect.api_url}/health").json() is True


@pytest.mark.ci
def test_commands_work_under_all_of_them_at_once(installed, proxy, arcs):
    variables = {k: v.format(proxy=proxy) for each in SETTINGS[:3] for k, v in each.items()}
    variables |= {"no_proxy": None, "PREFECT_API_URL": None}
    assert "Ranked 1 skill" in installed("run", arcs("a>b"), **variables).err
    assert "Warning" not in installed("status", **variables).err


def test_a_proxy_that_prefect_needs_and_cannot_use_is_refused_in_words(proxy, monkeypatch):
    monkeypatch.setenv("all_proxy", f"socks://{proxy}")
    with pytest.raises(InputError, match="cannot use these proxy variables"):
        variables_to_reach("http://prefect.invalid/api")
