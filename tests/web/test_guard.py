"""Who gets in, and what the directory does while Neo4j is away."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil
import pytest

from vouchrank.web.guard import Throttle

from directory import serving, text_of

PAGES = ["/", "/?q=S", "/experts?skill=S", "/person?member=b", "/skills", "/overview", "/api"]


def test_nothing_is_shown_without_the_login(site):
    for address in [*PAGES, *site.get("/openapi.json").json()["paths"], "/openapi.json"]:
        answer = site.get(address, auth=None)
        assert (answer.status_code, answer.headers["WWW-Authenticate"][:5]) == (401, "Basic")
    assert site.get("/health", auth=None).json() == {"detail": "Ready."}


def test_it_only_reads_and_every_answer_has_the_policy(site):
    for address in ["/", "/api/skills"]:
        for method in ("POST", "PUT", "PATCH", "DELETE"):
            assert site.request(method, address).status_code == 405
    for answer in map(site.get, ["/", "/api/skills", "/nowhere", "/static/site.js", "/?page=0"]):
        policy = answer.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy


def test_it_listens_on_loopback_under_its_own_names(site):
    port = site.base_url.port
    listening = [each for each in psutil.net_connections("tcp") if each.status == "LISTEN"]
    assert [each.laddr.ip for each in listening if each.laddr.port == port] == ["127.0.0.1"]
    for host, status in {
        f"localhost:{port}": 200,
        f"[::1]:{port}": 200,
        "who.example.org": 400,
        "localhost.example.org": 400,
        "example.org@localhost": 400,
        "localhost:x": 400,
    }.items():
        assert site.get("/api", headers={"Host": host}).status_code == status, host


def test_a_generated_password_lasts_and_wrong_ones_are_slowed(services):
    flags = "--allow-host", "Who.example.org"
    with serving(*flags, VOUCHRANK_DIRECTORY_PASSWORD=None) as first:
        assert first.get("/api", headers={"Host": "who.example.org"}).status_code == 200
    with serving(VOUCHRANK_DIRECTORY_PASSWORD=None) as site:
        assert site.login == first.login
        password = site.login[1]
        wrong = [("admin", password), ("reader", ""), ("reader", password[:-1]), ("reader", "é")]
        answers = [site.get("/api", auth=login) for login in wrong]
        answers.append(site.get("/api", auth=None, headers={"Authorization": "Basic ?"}))
        assert [answer.status_code for answer in answers] == [401] * Throttle.FREE
        later = [site.get("/api", auth=wrong[1]), site.get("/api")]
        assert [answer.status_code for answer in later] == [401, 200]
        assert sum(answer.elapsed.total_seconds() for answer in later) > Throttle.STEP


def test_guesses_sent_at_once_queue_up_and_slow_no_other_address():
    throttle = Throttle()
    for _ in range(Throttle.FREE + 19):
        throttle.fail("one", 100.0)
    waits = [throttle.wait(*asked) for asked in [("one", 100), ("one", 121), ("other", 100)]]
    assert waits == [20, 0, 0]


def test_a_port_or_name_that_cannot_be_used_is_named(site, command):
    assert "is taken" in command("serve", "--port", site.base_url.port, code=2).err
    assert "no address of this machine" in command("serve", "--host", "", code=2).err
    assert "give a name" in command("serve", "--allow-host", "*", code=2).err


@contextmanager
def relay(port):
    """A way to Neo4j that is cut while ``cut`` is set."""

    class Pipe(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as neo4j:
                other = {self.request: neo4j, neo4j: self.request}
                while (ready := select.select(list(other), [], [])[0]) and not server.cut:
                    if not (data := ready[0].recv(65536)):
                        return
                    other[ready[0]].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Pipe) as server:
        server.cut, server.daemon_threads = True, True
        threading.Thread(target=server.serve_forever).start()
        try:
            yield server
        finally:
            server.shutdown()


def assert_unavailable(site):
    assert "cannot be reached" in text_of(site.get("/?q=S"), 503)
    answer = site.get("/api/experts?skill=S")
    assert (answer.status_code, "cannot be reached" in answer.json()["detail"]) == (503, True)
    assert site.get("/health").status_code == 503


def test_without_neo4j_it_answers_503_and_recovers(vouchrank, arcs, services):
    vouchrank("run", arcs("a>b"))
    login = services.neo4j.login()
    with relay(urlsplit(login.uri).port) as way:
        uri = f"bolt://127.0.0.1:{way.server_address[1]}"
        with serving(NEO4J_URI=uri, NEO4J_PASSWORD=login.password) as site:
            for _ in range(2):
                assert_unavailable(site)
                way.cut = False
                assert site.get("/api/experts?skill=S").json()[0]["member"] == "b"
                way.cut = True


@pytest.mark.slow
def test_it_outlasts_a_restart_of_the_local_neo4j(vouchrank, arcs, services, site):
    vouchrank("run", arcs("a>b"))
    with services.neo4j_restart() as stop:
        stop()
        assert_unavailable(site)
    assert site.get("/api/experts?skill=S").json()[0]["member"] == "b"
