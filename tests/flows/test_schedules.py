"""Schedules that are killed, restarted, doubled and left without their server."""

import os
import signal
from datetime import UTC, datetime, timedelta

import httpx
import psutil
import pytest

from vouchrank.cli.main import app, execute

from commands import Command
from prefect_runs import eventually, in_state, kill_with_runs, rest_api, serving

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
ARCS = "MATCH (a)-[:ENDORSES]->(b) RETURN a.id + '>' + b.id AS arc ORDER BY arc"


@pytest.fixture
def api(services):
    """The server, with no deployment before or after the test."""
    post, server = rest_api(services.prefect), services.prefect

    def clear():
        for each in post("deployments/filter"):
            address = f"{server.url}/api/deployments/{each['id']}"
            httpx.delete(address, auth=(server.username, server.password), trust_env=False)

    clear()
    yield post
    clear()


@pytest.fixture
def runs(api):
    def of(deployment, *types):
        its = {"deployment_id": {"any_": [deployment]}}
        return api("flow_runs/filter", flow_runs=its | in_state(*types))

    return of


@pytest.fixture
def deploy(api, services):
    """Registers a daily schedule that counts from some days ago, without serving it."""
    from prefect.client.orchestration import get_client
    from prefect.schedules import Interval

    from vouchrank.flows import deployments

    def register(name=None, graph="local", now=False, every=1, **parameters):
        when = Interval(timedelta(days=every), anchor_date=datetime.now(UTC) - timedelta(hours=1))
        with get_client(sync_client=True) as client:
            given = {"paths": ["/data"]} | parameters
            return deployments.deploy(client, when, given, name=name, graph=graph, now=now)

    return register


def ago(**span):
    return (datetime.now(UTC) - timedelta(**span)).isoformat()


def miss_days(api, deployment, days):
    """What Prefect's scheduler makes while nobody serves the deployment."""
    span = {"start_time": ago(days=days), "end_time": ago(days=0)}
    api(f"deployments/{deployment}/schedule", **span, min_runs=days, max_runs=days)


def release_deployment(path, **parameters):
    """As the first release left it after a kill: under its name, with no graph, and not paused."""
    import hashlib

    from prefect.deployments.runner import RunnerDeployment

    from vouchrank.flows.pipeline import load_and_rank

    name = f"{path.stem}-{hashlib.sha256(repr([str(path)]).encode()).hexdigest()[:6]}"
    given = {"paths": [str(path)]} | parameters
    return str(
        RunnerDeployment.from_flow(
            load_and_rank, name, interval=86_400, parameters=given, tags=["vouchrank"]
        ).apply()
    )


@pytest.mark.ci
def test_missed_runs_are_not_replayed_with_the_options_of_before(
    installed, command, api, runs, arcs, cypher
):
    path = arcs("a>b")
    old = release_deployment(path, load={"replace": True})
    miss_days(api, old, 4)
    asked_for = api(f"deployments/{old}/create_flow_run", state={"type": "SCHEDULED"})
    last = api(f"deployments/{old}/create_flow_run", state={"type": "PENDING"})
    for state in ("RUNNING", "COMPLETED"):
        api(f"flow_runs/{last['id']}/set_state", state={"type": state})
    backdate(last, days=5)
    command("load", arcs("c>d", name="since"))

    with serving(installed, path, "--every", "1d") as process:
        assert process.deployment == old
        eventually(lambda: len(runs(old, "COMPLETED")) > 1)
        waiting = runs(old, "SCHEDULED", "PENDING", "RUNNING")
        assert [run for run in waiting if run["expected_start_time"] < ago(days=0)] == []
        (caught_up,) = (run for run in runs(old, "COMPLETED") if run["id"] != last["id"])
        assert caught_up["parameters"]["load"]["replace"] is False
        assert [run["id"] for run in runs(old, "CANCELLED")] == [asked_for["id"]]
        assert [row["arc"] for row in cypher(ARCS)] == ["a>b", "c>d"]

        # A backlog that builds up while it serves, as when the machine sleeps, is one run too.
        psutil.Process(process.pid).suspend()
        span = {"start_time": ago(days=20), "end_time": ago(days=10)}
        api(f"deployments/{old}/schedule", **span, min_runs=10, max_runs=10)
        psutil.Process(process.pid).resume()
        eventually(
            lambda: all(r["expected_start_time"] > ago(days=0) for r in runs(old, "SCHEDULED"))
        )
        assert len(runs(old, "PENDING", "RUNNING", "COMPLETED")) == 3

        refused = command("schedule", path, "--every", "1d", code=2).err
        assert "being served already" in refused
        eventually(lambda: len(runs(old, "COMPLETED")) == 3)
        process.terminate()
        assert process.wait(timeout=100) == 0
    assert runs(old, "PENDING", "RUNNING") == []
    assert "paused" in command.rows("status", "--check")[0]["schedules"]


def backdate(run, **span):
    """No call of the API can change when a run began."""
    import sqlite3
    from contextlib import closing

    then = f"{datetime.now(UTC) - timedelta(**span):%Y-%m-%d %H:%M:%S.%f}"
    file = os.path.join(os.environ["PREFECT_HOME"], "prefect.db")  # noqa: PTH118
    with closing(sqlite3.connect(file, timeout=60)) as database, database:
        database.execute(
            "UPDATE flow_run SET start_time = ?1, end_time = iif(end_time, ?1, NULL) WHERE id = ?2",
            [then, run["id"]],
        )
        database.execute(
            "UPDATE flow_run_state SET timestamp = datetime(timestamp, ?) || substr(timestamp, 20) "
            "WHERE flow_run_id = ?",
            [f"-{timedelta(**span).total_seconds()} seconds", run["id"]],
        )


def test_an_interval_counts_from_its_first_start_and_a_restart_alone_runs_nothing(deploy, runs):
    first = deploy()
    again = deploy(wait=5)
    assert again.id == first.id
    assert again.schedules[0].schedule.anchor_date == first.schedules[0].schedule.anchor_date
    assert all(run["expected_start_time"] > ago(days=0) for run in runs(str(again.id), "SCHEDULED"))


def test_a_run_that_was_cut_off_is_made_up_for_at_the_next_start(deploy, api, runs):
    first = str(deploy().id)
    run = api(f"deployments/{first}/create_flow_run", state={"type": "PENDING"})
    for state in ("RUNNING", "CRASHED"):
        api(f"flow_runs/{run['id']}/set_state", state={"type": state})
    deploy()
    assert sum(run["expected_start_time"] < ago(days=0) for run in runs(first, "SCHEDULED")) == 1


@pytest.mark.ci
def test_schedules_that_are_served_and_those_of_other_graphs_are_never_replaced(
    deploy, monkeypatch
):
    from vouchrank.errors import InputError
    from vouchrank.process_identity import this_process

    first, named = deploy(), deploy("nightly")
    assert deploy(graph="abc123").id != first.id
    with pytest.raises(InputError, match="belongs to another graph"):
        deploy("nightly", graph="abc123")
    # From here on, this process is a stranger to the deployments that it made above.
    monkeypatch.setattr("vouchrank.flows.deployments.this_process", lambda: this_process() + "0")
    second = deploy(every=2)
    assert second.name == f"{first.name}-2"
    assert deploy(every=2, wait=5).id == second.id
    with pytest.raises(InputError, match=f'serving the deployment "{named.name}"'):
        deploy("nightly")


def test_graphs_that_share_a_prefect_have_keys_of_their_own(monkeypatch, tmp_path):
    from vouchrank.services.local import Services

    def key(**variables):
        with monkeypatch.context() as patch:
            for name, value in ({"PREFECT_API_URL": "http://shared/api"} | variables).items():
                patch.setenv(name, str(value))
            return Services().graph_key

    graphs = [{"VOUCHRANK_HOME": tmp_path / name} for name in "ab"]
    graphs += [{"NEO4J_URI": f"bolt://{h}", "NEO4J_DATABASE": d} for h in "ab" for d in "xy"]
    assert len({key(**graph) for graph in graphs}) == len(graphs)
    assert key(**graphs[2]) == key(**graphs[2], **graphs[0])


def test_a_prefect_of_ones_own_on_the_local_ones_port_is_not_taken_for_it(services, monkeypatch):
    from vouchrank.services.local import Services

    assert Services().prefect_is_local
    monkeypatch.delenv("PREFECT_API_AUTH_STRING")
    assert not Services().prefect_is_local


def test_status_shows_each_schedule_and_its_check_fails_when_one_needs_care(
    command, deploy, api, services
):
    def finish(state, **more):
        run = api(f"deployments/{daily.id}/create_flow_run", state={"type": "PENDING"})
        api(f"flow_runs/{run['id']}/set_state", state={"type": "RUNNING"})
        api(f"flow_runs/{run['id']}/set_state", state={"type": state, **more})
        return run

    daily, _ = deploy("daily"), deploy("elsewhere", graph="abc123")
    api(f"deployments/{daily.id}/schedule")
    due = daily.schedules[0].schedule.anchor_date + timedelta(days=1)
    shown = command("status", "--check").out
    assert f"daily: every 1d, last success never, next run {due:%Y-%m-%d %H:%M:%S} UTC" in shown
    assert "elsewhere" not in shown
    assert services.neo4j.password not in shown

    backdate(finish("FAILED", message="x.csv: no such file."), hours=2)
    assert "failed: x.csv: no such file." in command("status", "--check", code=1).err
    backdate(finish("COMPLETED"), hours=1)
    assert "never" not in command.rows("status", "--check")[0]["schedules"]
    miss_days(api, daily.id, 1)
    assert '"daily" is overdue' in command("status", "--check", code=1).err
    assert "overdue" in command("status").out


def test_a_schedule_that_nobody_serves_keeps_only_its_oldest_missed_run(deploy, runs, api):
    from vouchrank.services.dead_runs import drop_missed_runs

    deployment = str(deploy().id)
    miss_days(api, deployment, 6)
    drop_missed_runs(lambda path, body: api(path[1:], **body))
    times = [run["expected_start_time"] for run in runs(deployment, "SCHEDULED")]
    (oldest,) = (time for time in times if time < ago(days=1))
    assert oldest < ago(days=5)


def test_one_missed_run_is_left_if_the_server_drops_them_meanwhile(deploy, runs, api, services):
    from prefect.client.orchestration import get_client

    from vouchrank.flows.schedules import _Serving
    from vouchrank.services.dead_runs import drop_missed_runs

    def delete_after_the_server(run):
        drop_missed_runs(lambda path, body: api(path[1:], **body))
        delete(run)

    deployment = deploy()
    miss_days(api, deployment.id, 6)
    with get_client(sync_client=True) as client:
        delete, client.delete_flow_run = client.delete_flow_run, delete_after_the_server
        assert _Serving(services, deployment)._due(client)
    times = [run["expected_start_time"] for run in runs(str(deployment.id), "SCHEDULED")]
    (kept,) = (time for time in times if time < ago(days=0))
    assert kept < ago(days=5)


def test_every_option_reaches_a_scheduled_run(monkeypatch, api, arcs):
    from vouchrank.flows import schedules
    from vouchrank.flows.pipeline import load_and_rank

    def stop(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(schedules._Serving, "poll_for_ever", stop)
    flags = ["--keep=Office", "--keep=Team", "--git-skills=folders", "--git-since=2021-01-01"]
    flags += ["--replace", "--max-removed=20%", "--weights=evidence", "--skill=1", "--prior=3"]
    words = ["schedule", str(arcs("a>b")), "--every=1d", *flags]
    assert execute(words) == 0
    (deployment,) = api("deployments/filter")
    received = load_and_rank.validate_parameters(deployment["parameters"])
    given = app.parse_args(words)[1].arguments
    for options in ("read", "load", "rank"):
        assert received[options] == given[options] != type(given[options])()


@pytest.mark.ci
def test_runs_older_than_90_days_are_deleted(api, services):
    flow = api("flows/", name="rank-skills")
    made = {"flow_id": flow["id"], "state": {"type": "COMPLETED"}}
    old, recent = api("flow_runs/", **made), api("flow_runs/", **made)
    backdate(old, days=91)
    backdate(recent, days=89)
    services.prefect.stop()  # It tidies up when it starts, and then every hour.
    services.up()
    both = {"id": {"any_": [old["id"], recent["id"]]}}
    eventually(lambda: [r["id"] for r in api("flow_runs/filter", flow_runs=both)] == [recent["id"]])


def test_the_check_fails_if_prefect_is_stopped(tmp_path):
    result = Command(VOUCHRANK_HOME=tmp_path, PREFECT_API_URL=None)("status", "--check", code=1)
    assert "Prefect is stopped" in result.err


@pytest.mark.ci
def test_a_run_from_another_machine_is_crashed_once_its_heartbeats_end(api, command):
    flow = api("flows/", name="rank-skills")
    made = {"flow_id": flow["id"], "labels": {"vouchrank.process": "far-1-1"}}
    silent, beating, new = (api("flow_runs/", **made, state={"type": "RUNNING"}) for _ in "abc")
    task = {"flow_run_id": silent["id"], "task_key": "t", "dynamic_key": "0"}
    task = api("task_runs/", **task, state={"type": "RUNNING"})

    from prefect.events import emit_event

    resource = {"prefect.resource.id": f"prefect.flow-run.{beating['id']}"}
    emit_event("prefect.flow-run.heartbeat", resource)
    beat = {
        "event": {"name": ["prefect.flow-run.heartbeat"]},
        "resource": {"id": [*resource.values()]},
    }
    eventually(lambda: api("events/filter", filter=beat)["events"])
    backdate(silent, minutes=11)
    backdate(beating, minutes=11)
    command("status")
    running = {run["id"] for run in api("flow_runs/filter", flow_runs=in_state("RUNNING"))}
    assert running & {run["id"] for run in (silent, beating, new)} == {beating["id"], new["id"]}
    backdate(silent, minutes=1)
    command("status")
    (task,) = api("task_runs/filter", task_runs={"id": {"any_": [task["id"]]}})
    assert task["state_type"] == "CRASHED"
    for run in (beating, new):
        api(f"flow_runs/{run['id']}/set_state", state={"type": "COMPLETED"})


@pytest.mark.ci
def test_the_local_server_marks_a_killed_run_as_crashed_unasked(installed, api, services, arcs):
    from vouchrank.graph.connection.database import Database
    from vouchrank.graph.writing.lease import holding, take_lease

    with (
        Database(services.neo4j.login()) as database,
        holding(take_lease(database, "a test", 0)),
        installed.start("load", arcs("a>b", name="killed")) as process,
    ):
        assert "Waiting" in process.stderr.readline()
        kill_with_runs(process.pid)
    killed = {"name": {"any_": ["load killed.csv"]}}
    eventually(lambda: api("flow_runs/filter", flow_runs=killed | in_state("CRASHED")), 60)


@pytest.mark.slow
def test_a_schedule_waits_through_down_and_restarts_a_prefect_that_died(
    installed, services, runs, arcs, api
):
    def succeeds_again():
        before = len(runs(process.deployment, "COMPLETED"))
        eventually(lambda: len(runs(process.deployment, "COMPLETED")) > before)

    with serving(installed, arcs("a>b"), "--every", "20s") as process:
        services.down()
        while "The schedule waits" not in (line := process.stderr.readline()):
            assert line
        with pytest.raises(psutil.TimeoutExpired):
            psutil.Process(process.pid).wait(30)
        assert not services.prefect.is_up()
        services.up()
        succeeds_again()
        os.kill(killed := services.prefect.pid, signal.SIGKILL)
        eventually(lambda: services.prefect.pid not in (None, killed))
        succeeds_again()
