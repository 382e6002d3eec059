"""The manual keeps up with the command."""

import re
import runpy
from pathlib import Path

import pytest

from vouchrank.cli.main import app

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def test_the_reference_is_what_the_commands_say():
    reference = runpy.run_path(ROOT / "scripts" / "write_reference.py")["reference"]()
    assert PAGES[ROOT / "docs" / "reference.md"] == reference, "run scripts/write_reference.py"
    for name in app:
        assert name.startswith("-") or f"### vouchrank {name}" in reference


def test_help_has_the_everyday_flags_first_and_those_for_research_last(command):
    text = command("schedule", "--help").out
    flags = re.findall(r"(?m)^\W{1,3}(--[a-z-]+)", text)
    assert flags[0] == "--cron"
    assert flags.index("--replace") < flags.index("--columns") < flags.index("--damping")
    shown = {each.name for each in app["schedule"].assemble_argument_collection() if each.show}
    assert sorted(flags) == sorted(shown - {"PATH"})


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve() if file else page
        assert target.exists(), file
        titles = re.findall(r"(?m)^#+ (.*)", PAGES.get(target, ""))
        assert anchor in {
            "",
            *(re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in titles),
        }
