"""The commands of docs/tutorial.md, typed into one shell."""

import csv
import os
import re
import shutil
import socket
import subprocess
import sysconfig
from pathlib import Path

import httpx
import pytest

from commands import Command
from prefect_runs import eventually, kill_with_runs

PAGE = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"


@pytest.fixture
def shell(tmp_path, examples):
    """``shell(text)`` returns what the commands printed. One that fails ends the shell."""
    shutil.copytree(examples / "exports", tmp_path / "examples" / "exports")
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    own = {name: it for name, it in os.environ.items() if not name.startswith("PREFECT_")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(
        ["bash", "-e"], cwd=tmp_path, env=own | {"PATH": path}, text=True, **pipes
    ) as bash:

        def run(text):
            print(text, "echo DONE-HERE", sep="\n", file=bash.stdin, flush=True)
            said = ""
            while "DONE-HERE" not in (line := bash.stdout.readline()):
                assert line, said
                said += line
            return said

        try:
            yield run
        finally:
            kill_with_runs(bash.pid)
            Command(VOUCHRANK_HOME=tmp_path / "tutorial" / "home")("down")


@pytest.mark.ci
@pytest.mark.skipif(os.name != "posix", reason="needs bash")
def test_the_tutorial_ends_in_a_scheduled_directory_where_members_vouch(shell, tmp_path):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    page = PAGE.read_text("utf-8").replace("8080", str(port))
    home, init, run, month, schedule, serve, stop = re.findall(r"(?s)```sh\n(.*?)```", page)
    command = Command(VOUCHRANK_HOME=tmp_path / "tutorial" / "home")

    assert re.search(r"(?s)```text\n(.*?)\n```", page)[1] in shell(home + init)
    assert "Warning" not in shell(run)
    leaders = [row["name"] for row in command.rows("experts", "SQL")]
    assert leaders[0] == "Wen Zhao"
    assert "Piet Smeets" not in leaders
    assert "Tomas Berg" in shell(month)

    with (tmp_path / "tutorial" / "exports" / "kudos-2025-03.csv").open("a") as kudos:
        kudos.write("2025-03-09,wen@harbour.example,rosa@harbour.example,Maps,\n")
    said = shell(schedule)
    eventually(
        lambda: any(it["skill"] == "Maps" and it["experts"] for it in command.rows("skills"))
    )

    assert "Log in at" in said + shell(serve)
    with (tmp_path / "tutorial" / "invitations.csv").open(encoding="utf-8-sig") as file:
        links = {row["name"]: row["link"] for row in csv.DictReader(file)}
    assert len(links) == 7
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as site:
        eventually(lambda: answers(site))
        token = httpx.URL(links["Jonas Vik"]).params["token"]
        assert site.post("/sign-in", data={"token": token}).status_code == 303
        site.post("/api/endorsements", json={"member": "E06", "skill": "Maps"}).raise_for_status()
    eventually(lambda: len(command.rows("experts", "Maps")) == 2)
    shell(stop)


def answers(site):
    try:
        return site.get("/sign-in").is_success
    except httpx.ConnectError:
        return False
