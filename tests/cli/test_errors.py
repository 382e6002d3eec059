"""Each failure gives one message, and the right exit code."""

import socket
from pathlib import Path

import pytest

from vouchrank.actions.networks import validate_before_starting
from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.services.local import Services

from commands import Command, InProcess


@pytest.fixture
def dead_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def only_message(result):
    (message,) = result.err.splitlines()
    assert result.out == ""
    return message


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("expert Java", "experts"),
        ("experts", "experts --help"),
        ("experts Java --top many", "--top"),
        ("experts Java --output x.doc", "use .csv"),
        ("experts Java --output nowhere/x.csv", "no folder"),
        ("export --format csv --output x.json", "leave --format out"),
        ("rank --damping 1", "damping is 1.0"),
        ("rank --deduce guess", "--deduce"),
        ("query x --param n:=y", "not JSON"),
        ("check absent.csv", "absent.csv"),
        ("schedule x.csv", "either --cron"),
        ("schedule x.csv --every often", "write it as 90s"),
        ("schedule x.csv --every 1month", "write it as 90s"),
        ("schedule x.csv --every 1h --timezone Mars", "Europe/Madrid"),
        ("restore absent.zip", "no such file"),
    ],
)
def test_bad_usage_exits_with_2(command, arguments, said):
    assert said in only_message(command(*arguments.split(), code=2))


def test_bad_input_starts_no_server_and_debug_shows_the_traceback(tmp_path):
    command = Command(VOUCHRANK_HOME=tmp_path / "home")
    assert "Traceback" in command("run", tmp_path / "absent.csv", "--debug", code=2).err
    assert not (tmp_path / "home").exists()


def test_large_files_are_not_read_before_the_servers_start(table, tmp_path, monkeypatch):
    monkeypatch.setenv("VOUCHRANK_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(Services, "are_up", lambda _: False)
    bad = table("bad", "endorser,endorsee,skill", "a,,S")
    with pytest.raises(InputError, match="1 bad row"):
        validate_before_starting([str(tmp_path)], ReadOptions())
    monkeypatch.setattr("vouchrank.actions.networks.MOST_BYTES_READ_TWICE", bad.stat().st_size - 1)
    validate_before_starting([str(tmp_path)], ReadOptions())
    with pytest.raises(InputError, match="no such file"):
        validate_before_starting([str(tmp_path), "absent.csv"], ReadOptions())


def test_a_wrong_password(services, arcs):
    command = Command(NEO4J_URI=services.neo4j.uri, NEO4J_PASSWORD="not-the-password")
    message = only_message(command("run", arcs("a>b"), code=1))
    assert 'refused the password of "neo4j"' in message
    assert "not-the-password" not in message


def test_an_unreachable_neo4j(dead_port):
    result = Command(NEO4J_URI=f"bolt://127.0.0.1:{dead_port}")("experts", "S", code=1)
    assert f"{dead_port} cannot be reached" in only_message(result)


def test_an_unreachable_prefect(services, dead_port):
    result = Command(PREFECT_API_URL=f"http://127.0.0.1:{dead_port}/api")("rank", code=1)
    assert f"{dead_port}/api/ cannot be reached" in only_message(result).replace("api ", "api/ ")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk(command, examples):
    result = command(
        "check", examples / "paper", "--format", "csv", "--output", "/dev/full", code=1
    )
    assert "the disk is full" in result.err.splitlines()[-1]


def test_control_characters_in_names_do_not_reach_the_terminal(vouchrank, arcs):
    ran = InProcess()("run", arcs("a>b\x1b[2J:\x1b]0;x\x07", name="e\x1b[2J"))
    missed = vouchrank("profile", "b\x1b[2", code=2)
    assert "b\\x1b[2J" in ran.out
    assert "\x1b" not in ran.out + ran.err + missed.err
