"""What the Prefect server is told, and a real schedule."""

import os
import re
import signal

import pytest

from pages import local_page, log_in_to_prefect
from prefect_runs import eventually, rest_api


@pytest.fixture(scope="module")
def api(services):
    return rest_api(services.prefect)


def last_run(api):
    return api("flow_runs/filter", sort="START_TIME_DESC", limit=1)[0]


def of_run(api, kind, run):
    only = {"id": {"any_": [run["id"]]}}
    if kind == "logs":
        return api("logs/filter", logs={"flow_run_id": only["id"]})
    return api(f"{kind}/filter", flow_runs=only)


@pytest.mark.ci
def test_a_run_has_names_logs_progress_and_reports(vouchrank, api, arcs, services, chromium):
    vouchrank("run", arcs("a>b", "b>c"))
    vouchrank("run", arcs("a>b", "a>a", "c>e", "b>c", "d>e", "a>b:![x](y)|<b>", name="nightly"))
    run = last_run(api)
    assert (run["name"], run["state_type"]) == ("load and rank nightly.csv", "COMPLETED")
    eventually(
        lambda: any(re.match('rank .*"S"', t["name"]) for t in of_run(api, "task_runs", run))
    )
    eventually(lambda: "Ranked 2 skills" in str(of_run(api, "logs", run)))
    artifacts = {each["key"]: each for each in of_run(api, "artifacts", run)}
    assert artifacts[None]["data"] == 100
    assert "| endorsements | 6 | 5 | 1 self-endorsement |" in artifacts["load-report"]["data"]
    assert "| S | 1 | 2 |" in artifacts["rank-report"]["data"]
    told = str([run, artifacts, of_run(api, "logs", run), of_run(api, "task_runs", run)])
    assert not any(server.password in told for server in services.local)

    with local_page(chromium) as page:
        log_in_to_prefect(page, services.prefect)
        page.goto(f"{services.prefect.url}/v2/artifacts/artifact/{artifacts['rank-report']['id']}")
        for heading in ("Biggest moves since the last run", "Convergence", "Seconds per phase"):
            page.get_by_role("heading", name=heading).wait_for()
        page.get_by_role("cell", name="![x](y)|<b>", exact=True).first.wait_for()


def test_a_failed_run_shows_the_commands_message_and_is_not_retried(vouchrank, api, table):
    said = vouchrank("load", table("pi", "from_skill,to_skill,probability", "X,S,80"), code=2).err
    run = last_run(api)
    assert (run["state_type"], f"Error: {run['state']['message']}\n") == ("FAILED", said)
    failed = eventually(
        lambda: [each for each in of_run(api, "task_runs", run) if each["state_type"] == "FAILED"]
    )
    assert [task["run_count"] for task in failed] == [1]
    assert "Traceback" not in str(of_run(api, "logs", run))


def test_a_transient_database_error_is_retried(vouchrank, arcs, cypher, monkeypatch):
    from vouchrank.cli.main import execute
    from vouchrank.graph.connection.database import Transaction

    run, attempts = Transaction.run, []

    def ended_once(self, query, /, **parameters):
        if query == "publish/scores":
            attempts.append(query)
            if len(attempts) == 1:
                ours = (
                    "SHOW TRANSACTIONS YIELD * WHERE metaData.vouchrank <> '' RETURN transactionId"
                )
                cypher(
                    "TERMINATE TRANSACTIONS $ids", ids=[r["transactionId"] for r in cypher(ours)]
                )
        return run(self, query, **parameters)

    monkeypatch.setattr(Transaction, "run", ended_once)
    assert execute(["run", str(arcs("a>b"))]) == 0
    assert len(attempts) == 2
    assert vouchrank.scores("S", "authority")["b"] == 1.85


def test_a_bad_cron_expression_is_refused(command, services, arcs):
    assert "weekday" in command("schedule", arcs("a>b"), "--cron", "at two", code=2).err


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.ci
def test_a_schedule_fires_twice_and_reads_the_file_afresh(installed, api, arcs, cypher, tmp_path):
    def scores():
        held = "MATCH (m:Member) WHERE m.`authority:S` > 1 RETURN m.id AS m, m.`authority:S` AS x"
        return {row["m"]: row["x"] for row in cypher(held)}

    flags = "--every", "10s", "--replace", "--damping", 0.5, "--name", "often"
    (tmp_path / "runner_storage").touch()  # As unusable as if another user's Prefect had made it.
    with installed.start("schedule", path := arcs("a>b"), *flags, TMPDIR=tmp_path) as serving:
        try:
            assert eventually(scores) == {"b": 1.5}
            arcs("b>a", name="next").replace(path)
            eventually(lambda: scores() == {"a": 1.5})
        finally:
            serving.send_signal(signal.SIGINT)
            serving.communicate(timeout=100)
    (deployment,) = api("deployments/filter", deployments={"name": {"any_": ["often"]}})
    assert deployment["paused"]
    types = deployment["parameter_openapi_schema"]["definitions"]
    assert types["RankOptions"]["properties"]["damping"]["type"] == "number"
    assert types["LoadOptions"]["properties"]["replace"]["type"] == "boolean"
    runs = api("flow_runs/filter", deployments={"id": {"any_": [deployment["id"]]}})
    assert sum(run["auto_scheduled"] and run["start_time"] is not None for run in runs) >= 2
