"""The JSON API, on the example company."""

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis.specs.openapi import checks

pytestmark = pytest.mark.usefixtures("company")


@pytest.mark.parametrize(
    ("address", "arguments"),
    [
        ("experts?skill=python", "experts Python"),
        ("experts?skill=Programming&top=25", "experts Programming --top 25"),
        ("experts?skill=Programming&percentile=50", "experts Programming --percentile 50"),
        ("experts?skill=C%2B%2B&skill=SQL&match=any", "experts C++ SQL --match any"),
        ("experts?skill=Python&near=Amara+Oduya&within=1", "experts Python --near m01 --within 1"),
        ("profile?member=kirsten+dahl", "profile m37"),
        ("explain?member=m37&skill=SQL", "explain m37 SQL"),
        ("skills", "skills"),
        ("risks", "risks"),
        ("export?skill=Java", "export --skill Java"),
        ("export?skill=Java&skill=SQL", "export --skill Java --skill SQL"),
        ("experts?skill=Programming&direct=true", "experts Programming --direct"),
        ("experts?skill=SQL&include_left=true", "experts SQL --include-left"),
        ("find?text=managment&top=3", "find managment --top 3"),
    ],
)
def test_a_route_gives_the_rows_of_its_command(address, arguments, site, company, monkeypatch):
    monkeypatch.setenv("VOUCHRANK_MODEL", "none")
    rows = company.rows(*arguments.split())
    assert rows
    assert site.get(f"/api/{address}").json() == rows


def test_pages_of_rows_lead_to_one_another_and_make_up_the_whole(site, company):
    whole = company.rows("export", "--skill", "Programming")
    rows, address = [], "/api/export?skill=Programming&limit=7"
    while address:
        answer = site.get(address)
        assert len(answer.json()) == min(7, len(whole) - len(rows))
        assert answer.headers["X-Total-Count"] == str(len(whole))
        rows += answer.json()
        address = answer.links.get("next", {}).get("url")
    assert rows == whole


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("experts?skill=pyhton", 404, 'The nearest are "Python"'),
        ("profile?member=Kristen+Dahl", 404, '"m37" (Kirsten Dahl)'),
        ("experts", 422, '"skill"'),
        ("experts?skill=Python&limit=1001", 422, '"limit"'),
        ("experts?skill=Python&top=1000000", 422, '"top"'),
        ("experts?skill=Python&percentile=nan", 422, '"percentile"'),
        ("experts?skill=Python&offset=-1", 422, '"offset"'),
        ("experts?skill=Python&tpo=5", 422, '"tpo"'),
        ("explain?member=m37&skill=SQL&skill=Java", 422, '"skill" takes one value'),
        ("experts?skill=Python&where=--top", 400, 'where "--top" needs a column and a value'),
        ("risks?by=office", 400, 'column "office". Ask whoever runs the directory.'),
        (f"find?text={'a' * 301}", 422, '"text"'),
        (f"find?text={'a' * 5000}", 414, "Shorten it"),
        ("query?cypher=RETURN+1", 404, "Nothing is at this address"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_question_is_refused_with_its_cause(address, status, said, site):
    answer = site.get(f"/api/{address}")
    assert (answer.status_code, said in answer.json()["detail"]) == (status, True)


def test_head_answers_as_get_does_but_for_the_body(site):
    for address in ("/health", "/", "/api/skills", "/static/site.css", "/api/experts"):
        head, get = site.head(address), site.get(address)
        assert (head.status_code, head.content) == (get.status_code, b"")
        assert head.headers["Content-Length"] == get.headers["Content-Length"] != "0"


def test_every_route_keeps_to_the_schema(site):
    document = site.get("/openapi.json").json()
    schema = schemathesis.openapi.from_dict(document)
    schema.validate()
    rules = [
        schemathesis.checks.not_a_server_error,
        checks.status_code_conformance,
        checks.content_type_conformance,
        checks.response_headers_conformance,
        checks.response_schema_conformance,
    ]
    real = {"skill": "Python", "member": "m37", "text": "pyth", "since": "2025-09-30"}
    real["file"] = "src/a.c"
    answered = set()
    for path in document["paths"]:

        @settings(max_examples=15, suppress_health_check=list(HealthCheck))
        @given(case=schema[path]["GET"].as_strategy(), known=st.booleans())
        def ask(case, known):
            if known:  # Made-up names alone would never reach a row.
                needed = {each.name for each in case.operation.query if each.is_required}
                case.query = {name: real[name] for name in needed}
            login = tuple(part.encode() for part in site.login)
            answer = case.call_and_validate(str(site.base_url), auth=login, checks=rules)
            if answer.status_code == 200 and answer.json():
                answered.add(case.path)

        ask()
    # The company has no repository. test_files.py checks the schema of those rows.
    assert answered == set(document["paths"]) - {"/api/reviewers"}
