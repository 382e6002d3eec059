"""Every word of a request is either used or passed over."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vouchrank.search.needs import parse
from vouchrank.search.people import NameIndex
from vouchrank.search.skills import SkillIndex
from vouchrank.search.terms import ValueIndex

SKILLS = SkillIndex(
    [
        *("Python", "SQL", "Java", "JavaScript", "Machine Learning", "Data Analysis", "Kubernetes"),
        *("Project Management", "UX Design", "C", "C++", "C#", ".NET", "CI/CD", "Node.js", "R&D"),
    ],
    model="none",
)
VALUES = ValueIndex(
    {
        "office": ["Oslo", "Lisbon", "New York", "Tromsø", "US"],
        "team": ["Data", "Platform", "Management"],
        "hired": ["2014", "2015"],
    },
    ["office", "team"],
)


def understood(text):
    """Skills, then -skills, conditions, ?unknown words and !unused ones."""
    need = parse(text, SKILLS, VALUES)
    parts = [(" or " if need.match == "any" else " and ").join(need.skills)]
    parts += [*(f"-{it}" for it in need.without), *map(str, need.conditions)]
    parts += [f"near {need.near}"] * bool(need.near)
    parts += [*(f"?{it}" for it in need.unknown), *(f"!{it}" for it in need.unused)]
    return "; ".join(filter(None, parts))


@pytest.mark.parametrize(
    ("meant", "texts"),
    {
        "Python or SQL": [
            "Python or SQL",
            "either python or sql",
            "python/sql",
            "any of Python, SQL",
        ],
        "Python and SQL": ["pyhton sql", "both Python and SQL", "python+sql", "Python, SQL"],
        "Python and JavaScript": ["Python and JS", "python with java script"],
        "Python or SQL or Java; !and": ["python and sql or java"],
        "Python; office=Oslo": [
            *("Python Oslo", "who in Olso knows python?", "Oslo-based python people"),
            *("office:oslo python", "is anyone at the Oslo office good at Python"),
        ],
        "Python; office!=Oslo": [
            *("python not in Oslo", "Python outside of Oslo", "python anywhere but oslo"),
            *("who knows Python and isn't in Oslo", "python office!=oslo"),
        ],
        "Python; office=Oslo|Lisbon": ["Python in Oslo or Lisbon", "python in oslo and in lisbon"],
        "Python; office!=Oslo|Lisbon": [
            "Python, neither in Oslo nor Lisbon",
            "python not oslo or lisbon",
        ],
        "Python; office!=Oslo; team=Data": ["python not in Oslo and in the Data team"],
        "Python; office=Oslo; team=Data; !or": ["Python in Oslo or the Data team"],
        "Python; office=New York": ["python new york", "Python in York"],
        "Python; office=Tromsø": ["python tromso"],
        "Python; office=US": ["python in the US"],
        "Python; team=Data": ["who in the Data team knows Python", "who in data knows python"],
        "Python; team=Data|Platform": ["Data and Platform teams, python"],
        "Python; hired=2014": ["python hired 2014"],
        "Python; -Java": [
            "Python but not Java",
            "python -java",
            "doesn't know Java but knows Python",
        ],
        "Python; -Java; -C++": ["Python without Java or C++"],
        "Python; ?Berlin": ["who in Berlin knows Python"],
        "Python; ?not in Berlin": ["Python not in Berlin"],
        "Python; ?Rust": ["Python and Rust", "Rust or Python", "Python Rust"],
        "Python; ?senior; ?2014": ["senior Python 2014"],
        "Python; near me": ["who near me knows python"],
        "Python; near Amara Oduya": ["Python close to Amara Oduya"],
        "Python; !not near Amara": ["Python not near Amara"],
        "Python; !don't": ["I don't know who knows Python"],
        "Python and Data Analysis": ["python and data", "Python in Data Analysis"],
        "Data Analysis": ["data", "experts in data"],
        "Project Management": ["management", "managment of projects"],
        "Machine Learning": ["mach", "mach learn", "ml"],
        "Kubernetes": ["k8s"],
        "office=Oslo": ["Oslo", "what do people in Oslo know?"],
        "team=Data": ["the data team"],
        "C++ and C#": ["who knows C++ and C#?", "c plus plus, c sharp", "cpp csharp"],
        "C or C++": ["anyone good at C/C++"],
        ".NET and CI/CD": ["help with .NET and CI/CD.", "dotnet cicd", "dot net and ci cd"],
        "Node.js and R&D": ["nodejs, r and d"],
    }.items(),
)
def test_wordings_of_one_request(meant, texts):
    assert {text: understood(text) for text in texts} == dict.fromkeys(texts, meant)


NAMES = ["Python", "SQL", "Kubernetes", "Oslo", "Lisbon", "Platform", "Berlin", "xqzvw"]
GRAMMAR = ["and", "or", "not", "in", "who", "knows", "the", ",", "but", "with", "either", "people"]


@given(st.lists(st.sampled_from(NAMES + GRAMMAR), max_size=9))
def test_no_name_is_dropped_and_none_is_made_up(tokens):
    said = understood(" ".join(tokens))
    assert [name for name in NAMES if name in said] == [name for name in NAMES if name in tokens]
    if "not" not in tokens:
        assert not {"-", "!="} & {said[at : at + n] for at in range(len(said)) for n in (1, 2)}


@given(st.text(max_size=30))
def test_what_is_passed_over_is_quoted_from_the_request(text):
    need = parse(text, SKILLS, VALUES)
    assert all(phrase and phrase in text for phrase in need.unknown + need.unused)


def test_letters_with_a_stroke_are_found_without_it(shared_data):
    folder = shared_data / "misread-files" / "name-search"
    members = pd.read_csv(next((folder / "input").iterdir()))
    index = NameIndex(members["member"].tolist(), members["name"].tolist())
    for query, rows in pd.read_csv(folder / "expected.csv").groupby("query"):
        assert set(index.find(query, 9)) == set(rows["member"]), query
