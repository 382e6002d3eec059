"""Prefect is told of no person, and `forget` removes those that it was told of before."""

import sqlite3
from contextlib import closing

import pytest

from prefect_runs import eventually, rest_api


def everything_stored(services):
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=30)
    with closing(sqlite3.connect(services.prefect.folder / "prefect.db", timeout=60)) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return str([database.execute(f'SELECT * FROM "{name}"').fetchall() for (name,) in tables])


@pytest.mark.parametrize(
    ("message", "told"),
    [
        (
            'a.csv, row 2: "Ann" is no date; correct it.',
            'a.csv, row 2: "…" is no date; correct it.',
        ),
        ('Joined "Ann", " Bo " and 2 more.', 'Joined "…", "…" and 2 more.'),
        ('Its owner "Ann "Annie" Lee" is alone.', 'Its owner "…" is alone.'),
        ('Its owner "Ann" Lee" is alone.', 'Its owner "…" is alone.'),
        ('Its owner "Ann "Lee" is alone.\nCorrect it.', 'Its owner "…"\nCorrect it.'),
        ('The list "["Ann", "Bo"]" is no id.', 'The list "…" is no id.'),
    ],
)
def test_quoted_values_are_left_out_whatever_quotes_they_hold(message, told):
    from vouchrank.flows.privacy import without_values

    assert without_values(message) == told


@pytest.mark.ci
def test_no_report_warning_or_error_tells_prefect_of_a_person(vouchrank, services, arcs, table):
    people = table("members", "member,name,office", "quillon,Zebedee Marsh,Tromsfjord")
    vouchrank("run", arcs("a>quillon", "quillon>b"), people, "--keep", "office")
    moved = arcs("b>quillon", "QUILLON>quillon", name="more")
    assert "QUILLON" in vouchrank("run", moved).err
    bad = table("shifted", "endorser,endorsee,skill,date", "a,b,S,Zebedee Marsh")
    assert "Zebedee Marsh" in vouchrank("load", bad, code=2).err
    trusted = table("trusted", "member", "Zebedee Marsh")
    assert "Zebedee Marsh" in vouchrank("rank", "--trusted", trusted, code=2).err
    eventually(
        lambda: (
            "encountered an exception InputError: " + str(trusted)[:20]
            in everything_stored(services)
        )
    )
    stored = everything_stored(services).lower()
    assert "ids differ only in case" in stored
    assert [word for word in ("quillon", "zebedee", "tromsfjord") if word in stored] == []


@pytest.mark.ci
def test_forget_cleans_what_the_first_release_and_file_names_told(vouchrank, services, table):
    from prefect import flow, get_run_logger, task
    from prefect.artifacts import create_markdown_artifact

    @task
    def read():
        raise ValueError('row 2: "wren_o\'hara" is no date')

    @flow(name="load-files")
    def as_released():
        get_run_logger().warning('Joined by name: "Wrenna Östby", "Kestrel Vane".')
        moves = "| skill | member | name | rank before | rank now |\n| --- |\n"
        moves += "| S | wren\\_o\\'hara | Wrenna Östby | 1 | 2 |\n\n### Settings"
        create_markdown_artifact(moves, key="rank-report")
        read()

    as_released(return_state=True)
    people = table("members", "member,name", "wren_o'hara,Wrenna Östby")
    vouchrank("load", people, table("wrenna-östby", "endorser,endorsee,skill", "a,wren_o'hara,S"))
    api = rest_api(services.prefect)

    def last_events_are_stored():
        run = api("flow_runs/filter", sort="START_TIME_DESC", limit=1)[0]
        done = {"event": {"name": ["prefect.flow-run.Completed"]}}
        done["resource"] = {"id": [f"prefect.flow-run.{run['id']}"]}
        return api("events/filter", filter=done)["events"]

    eventually(last_events_are_stored)
    assert "Wrenna" in everything_stored(services)
    vouchrank("forget", "wren_o'hara", "--yes")
    stored = everything_stored(services)
    assert "wren" not in stored.lower()
    assert 'Joined by name: "(forgotten)", "Kestrel Vane".' in stored
    assert "### Settings" in str(
        api("artifacts/filter", artifacts={"key": {"any_": ["rank-report"]}})
    )
