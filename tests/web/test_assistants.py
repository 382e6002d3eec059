"""`vouchrank mcp`, asked by the SDK's own client over standard input and output."""

import asyncio
import json
import os

import pytest

from commands import Command

mcp = pytest.importorskip("mcp")


def test_an_assistant_gets_what_a_reader_gets(vouchrank, arcs, table, tmp_path):
    vouchrank(
        "run",
        arcs(
            *(f"{fan}>{member}:Python" for fan in "abc" for member in ("h", "l")),
            *("a>b:Python", "c>b:Python", "h>b:Python", "b>c:Python", "a>d:SQL"),
        ),
        table(
            "members",
            "member,name,office,pay,mail,job,gone",
            *("a,Ann,Oslo,91001,,,", "b,Sam Lee,Oslo,91002,sam@example.org,Analyst,"),
            *("c,Cy,Rome,91003,,,", "d,Sam Lee,Rome,91004,,,"),
            *("h,Zelda Quist,Atlantis,91005,,,", "l,Lev Gone,Oslo,91006,,,2020-01-31"),
        ),
        *("--keep", "office", "--keep-private", "pay"),
        *("--columns", "email=mail,title=job,left=gone"),
    )
    vouchrank("hide", "h")
    heard = []

    async def converse(client):
        async def ask(tool, fails=False, **arguments):
            result = await client.call_tool(tool, arguments)
            heard.append(result.model_dump_json())
            assert bool(result.is_error) == fails, result.content
            return result.content[0].text if fails else result.structured_content

        async def experts(**arguments):
            return [it["member"] for it in (await ask("find_experts", **arguments))["experts"]]

        for tool in (await client.list_tools()).tools:
            assert (tool.annotations.read_only_hint, bool(tool.description)) == (True, True)

        found = await ask("find_experts", request="who in Oslo knows pyhton and Rust?")
        assert found["understood"] == {
            "skills": ["Python"],
            "match": "all",
            "where": ["office=Oslo"],
        }
        assert found["passed_over"] == ["Rust"]
        (sam,) = found["experts"]
        assert (sam["member"], sam["email"], sam["title"]) == ("b", "sam@example.org", "Analyst")
        for flags, more in (((), {}), (("--include-left",), {"include_left": True})):
            rows = vouchrank.rows("experts", "Python", *flags)
            assert await experts(skills=["python"], **more) == [row["member"] for row in rows]
        assert await experts(request="Python or SQL", where=["office!=Oslo"]) == ["d", "c"]

        assert (await ask("get_profile", member="l"))["left"] == "2020-01-31"
        assert "b: Analyst, Oslo. d: Rome." in await ask("get_profile", True, member="Sam Lee")
        assert "There is no member" in await ask("get_profile", True, member="h")
        why = await ask("explain_score", member="b", skill="Python")
        assert {row["name"] for row in why["endorsers"]} == {"Ann", "Cy", "hidden"}
        skills = await ask("list_skills")
        assert skills["skills"] == [{"skill": "Python", "people": 2}, {"skill": "SQL", "people": 1}]
        assert list(skills["filters"]) == ["office"]
        thin = (await ask("find_thin_skills", by="office"))["thin"]
        assert [(row["skill"], row["group"], row["covered_by"]) for row in thin] == [
            ("Python", "Oslo", [{"member": "b", "name": "Sam Lee"}]),
            ("Python", "Rome", [{"member": "c", "name": "Cy"}]),
        ]
        await ask("find_thin_skills", True, by="pay")
        await ask("find_experts", True, skills=["Python"], where=["pay=1"])
        await ask("find_experts", True, skills=["Python"], top=0)
        assert "--" not in await ask("find_experts", True, skills=["Python"], where=["Oslo"])

        vouchrank("hide", "c")
        assert await experts(request="python") == ["b"]

    async def main():
        environment = os.environ | {"VOUCHRANK_MODEL": "none"}
        server = mcp.StdioServerParameters(command=Command().program, args=["mcp"], env=environment)
        with (tmp_path / "errors").open("w") as errors:
            async with mcp.Client(mcp.stdio_client(server, errors)) as client:
                await converse(client)

    asyncio.run(main())
    assert not any(word in json.dumps(heard) for word in ("Zelda", "Atlantis", "9100"))
    assert (tmp_path / "errors").read_text() == ""


def test_without_the_extra_the_command_names_it(command, monkeypatch):
    from vouchrank.cli.commands import mcp

    monkeypatch.setattr(mcp, "find_spec", lambda _: None)
    assert 'pip install ".[mcp]"' in command("mcp", code=2).err
