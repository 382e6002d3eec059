"""Synonyms and a taxonomy's labels, from the files to a search."""

import pytest


@pytest.fixture
def found(vouchrank, monkeypatch):
    monkeypatch.setenv("VOUCHRANK_MODEL", "none")
    return lambda text: [row["skill"] for row in vouchrank.rows("find", text)]


def test_other_names_add_up_are_replaced_by_kind_and_travel(
    vouchrank, found, arcs, table, tmp_path
):
    labels = table("taxonomy", "skill,parent,alias", "SQL,,relational queries")
    synonyms = table("synonyms", "alias,skill", "pods,Kubernetes")
    vouchrank("run", arcs("a>b:Kubernetes", "a>b:SQL"), labels, synonyms)
    assert (found("pods"), found("relational querys")) == (["Kubernetes"], ["SQL"])
    assert 'The nearest are "Kubernetes".' in vouchrank("experts", "pods", code=2).err
    vouchrank("backup", tmp_path / "before.zip")

    other = table("other", "alias,skill", "helm,Kubernetes")
    vouchrank("load", other)
    assert found("pods") == found("helm") == ["Kubernetes"]
    vouchrank("load", other, "--replace", "--force")
    assert (found("pods"), found("helm"), found("relational")) == ([], ["Kubernetes"], ["SQL"])

    vouchrank("restore", tmp_path / "before.zip", "--yes")
    assert (found("pods"), found("helm")) == (["Kubernetes"], [])
    vouchrank("load", arcs("a>b:Go"), "--replace")
    assert [row["skill"] for row in vouchrank.rows("skills")] == ["Go"]
