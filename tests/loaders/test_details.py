"""Columns of the members table that have a meaning, and the aliases that a table gives."""

import pytest

from vouchrank.errors import InputError
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network


def details(path, **options):
    rows = read_network([path], ReadOptions(**options)).details
    return {(row.member, row.column): row.value for row in rows.itertuples()}


def test_a_staff_number_and_an_own_address_are_one_member(table):
    staff = table(
        "hr",
        "Employee Number,Full Name,Work Email,Manager Email",
        "1,Ada Park,Ada@corp.example,boss@corp.example",
        "2,Bo Li,bo@corp.example,ada@corp.example",
    )
    kudos = table("kudos", "giver,receiver,skill", "ada@corp.example,BO@corp.example,SQL")
    network = read_network([staff, kudos])
    assert network.endorsements[["endorser", "endorsee"]].to_numpy().tolist() == [["1", "2"]]
    assert network.member_aliases.to_numpy().tolist() == [
        ["1", "ada@corp.example"],
        ["2", "bo@corp.example"],
    ]
    assert network.details.empty, "nothing is stored unasked"


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Exit", "2024-10-31", "2024-10-31"),
        ("Exit", "31.10.2024", "2024-10-31"),
        ("Exit", "", None),
        ("Exit", "9999-12-31", None),
        ("Status", "Terminated", "yes"),
        ("Status", "INACTIVE", "yes"),
        ("Status", "Not active", "yes"),
        ("Status", "Active", None),
        ("Status", "On leave", None),
        ("Has left", "TRUE", "yes"),
        ("Has left", "0", None),
        ("Is active", "no", "yes"),
        ("Is active", "1", None),
        ("Inactive", "1", "yes"),
    ],
)
def test_left_is_a_day_or_a_status(table, header, cell, expected):
    path = table("staff", f"member,{header}", f"a,{cell}")
    wanted = {("a", "left"): expected} if expected else {("a", "here"): "yes"}
    assert details(path, columns=f"left={header}") == wanted


def test_an_unknown_status_is_reported_and_a_bad_day_is_refused(table):
    options = ReadOptions(columns="left=Status")
    network = read_network([table("staff", "member,Status", "a,Seconded")], options)
    assert network.details["column"].tolist() == ["here"]
    assert '"Seconded"' in network.warnings[0]
    with pytest.raises(InputError, match=r"row 2: left is .2024-13-45"):
        read_network([table("staff", "member,Status", "a,2024-13-45")], options)


def test_the_last_contract_of_someone_hired_again_counts(table):
    path = table("staff", "member,End", "a,", "a,2020-01-01", "b,2023-05-06", "b,2021-01-01")
    assert details(path, columns="left=End") == {("a", "here"): "yes", ("b", "left"): "2023-05-06"}


def test_an_address_may_be_both_the_id_and_the_email(table):
    path = table("export", "Name,Email,Role,Gender", "Ada,ada@corp.example,Chemist,F")
    assert details(path, columns="email=email,title=Role", keep_private="Gender") == {
        ("ada@corp.example", "email"): "ada@corp.example",
        ("ada@corp.example", "title"): "Chemist",
        ("ada@corp.example", "private Gender"): "F",
    }


def test_a_private_value_is_in_no_row_of_check_and_no_error(table, command):
    path = table("staff", "member,Faith", "a,Zoroastrian")
    said = command("check", path, "--keep-private", "Faith", "--format", "csv")
    clash = table("staff", "member,Faith", "a,Zoroastrian", "a,Jain")
    refused = command("check", clash, "--keep-private", "Faith", code=2)
    assert "Zoroastrian" not in said.out + said.err + refused.err


def test_a_missing_or_doubly_named_column_is_refused(table):
    path = table("staff", "member,Job title", "a,Chemist")
    with pytest.raises(InputError, match=r'--columns title: .* nearest are "Job title"'):
        details(path, columns="title=Title")
    with pytest.raises(InputError, match="would show it"):
        ReadOptions(keep="Gender", keep_private="gender")


def test_a_form_that_goes_by_address_joins_the_staff_list(table):
    staff = table(
        "staff", "id,name,email", "E1,Ada Park,ada@corp.example", "E2,Bo Li,b@corp.example"
    )
    form = table(
        "form",
        "endorser email,endorser name,endorsee email,endorsee name,skill",
        "ada@corp.example,Ada P.,b@corp.example,Bo,SQL",
    )
    network = read_network([staff, form])
    assert network.members["member"].tolist() == ["E1", "E2"]
