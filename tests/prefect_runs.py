"""Looking at what the Prefect server holds, and serving a schedule, for the tests of flows."""

import time
from contextlib import contextmanager, suppress

import httpx
import psutil


def rest_api(server):
    """``api(path, **body)`` posts to a local server, wherever it listens by then."""

    def post(path, **body):
        login = (server.username, server.password)
        for _ in range(10):
            answer = httpx.post(
                f"{server.url}/api/{path}", json=body, auth=login, trust_env=False, timeout=60
            )
            if answer.status_code != 503:  # SQLite is locked. Prefect's own client tries again too.
                break
            time.sleep(0.3)
        return answer.raise_for_status().json()

    return post


def eventually(look, seconds=200):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.3)
    return found


def in_state(*types):
    return {"state": {"type": {"any_": types}}}


def kill_with_runs(pid):
    """As a power cut would. Servers that the process started have left its session, and live on."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        process.suspend()
        for each in [*runs_of(pid), process]:
            with suppress(psutil.NoSuchProcess):
                each.kill()


def runs_of(pid):
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.Error):
            found += [child] * ("prefect.engine" in child.cmdline())
    return found


@contextmanager
def serving(command, *arguments, **environment):
    """Gives the process once it serves, with the id of its ``deployment``. It ends by a kill."""
    with command.start("schedule", *arguments, **environment) as process:
        try:
            said = ""
            while "Serving" not in said:
                said += (line := process.stderr.readline())
                assert line, said
            process.deployment = line.strip().rpartition("/")[2]
            yield process
        finally:
            if process.poll() is None:
                kill_with_runs(process.pid)
