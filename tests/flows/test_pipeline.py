"""Other folders test the graph without Prefect, so the flows must do just what the actions do."""

from commands import WithoutPrefect
from prefect_runs import rest_api


def test_each_flow_says_and_stores_what_its_actions_do(command, wipe, services, arcs, monkeypatch):
    monkeypatch.setattr("vouchrank.loaders.stamps.SETTLE_SECONDS", 0)
    first, second = arcs("a>b", "b>c", "a>gone", "gone>c:T"), arcs("c>a", "A>b", name="second")
    steps = [
        ("run", first),
        ("run", first),
        ("load", second),
        ("rank", "--damping", 0.5),
        ("forget", "gone"),
    ]

    def outcomes(vouchrank):
        wipe()
        return [(vouchrank(*step).err, vouchrank.rows("export")) for step in steps]

    assert outcomes(WithoutPrefect()) == outcomes(command)
    runs = rest_api(services.prefect)("flow_runs/filter", sort="START_TIME_DESC", limit=len(steps))
    assert [(run["name"], run["state_type"]) for run in reversed(runs)] == [
        ("load and rank endorsements.csv", "COMPLETED"),
        ("load and rank endorsements.csv", "COMPLETED"),
        ("load second.csv", "COMPLETED"),
        ("rank skills", "COMPLETED"),
        ("rank as before", "COMPLETED"),
    ]
