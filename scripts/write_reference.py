"""Write docs/reference.md from the commands themselves: `python scripts/write_reference.py`."""

import inspect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from cyclopts import App, Argument

from vouchrank.cli.flag_groups import SHARED, grouped
from vouchrank.cli.main import COMMANDS, app

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
OPENING = """\
# Reference of commands and flags

`scripts/write_reference.py` generates this page from the text of `vouchrank COMMAND --help`.
Every command also takes `--debug`, which adds the traceback of an error. The exit code is 0 on
success, 2 for bad input or usage, and 1 for anything else.
"""
OUTPUT = ("--format", "--output")


def commands(group: App = app, prefix: str = "") -> Iterator[tuple[str, App]]:
    for name in group:
        if not name.startswith("-") and group[name].show:
            if group[name].default_command:
                yield prefix + name, group[name]
            yield from commands(group[name], f"{prefix}{name} ")


def arguments_of(command: App) -> list[Argument]:
    found = command.assemble_argument_collection(
        default_parameter=app.default_parameter, parse_docstring=True
    )
    return [it for it in found if it.show]


def is_shared(argument: Argument) -> bool:
    return SHARED in argument.parameter.group or argument.name in OUTPUT


def one_line(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def table(arguments: Sequence[Argument]) -> str:
    def row(argument: Argument) -> str:
        text, default = one_line(argument.parameter.help), argument.field_info.default
        if choices := argument.get_choices():
            text += f" One of {', '.join(f'`{it}`' for it in choices)}."
        if isinstance(default, str | int | float) and not isinstance(default, bool) and default:
            text += (
                f" Default: `{default:g}`." if type(default) is float else f" Default: `{default}`."
            )
        return f"| {', '.join(f'`{name}`' for name in argument.names)} | {text.strip()} |"

    return "\n".join(["| Argument | Meaning |", "|---|---|", *map(row, arguments)])


def in_groups(arguments: Sequence[Argument]) -> dict[str, list[Argument]]:
    found = grouped([it for it in arguments if it.name not in OUTPUT], lambda it: it.name)
    output = [it for it in arguments if it.name in OUTPUT]
    return found | ({"Output": output} if output else {})


def link(title: str) -> str:
    return f"[{title}](#{title.lower().replace(',', '').replace(' ', '-')})"


def reference() -> str:
    found = {name: (command, arguments_of(command)) for name, command in commands()}
    # A command's own --format may differ from the usual one.
    uses = Counter(table([it]) for _, some in found.values() for it in some if is_shared(it))
    usual = {
        it.name: it
        for _, some in found.values()
        for it in some
        if SHARED in it.parameter.group or uses[table([it])] > 3
    }
    groups = in_groups(list(usual.values()))
    sections = defaultdict(list)
    for name, (command, arguments) in found.items():
        sections[app[name.split()[0]].group[0].name].append(
            section(name, command, arguments, groups)
        )
    index = [
        f"| {title} | "
        + ", ".join(
            f"[`{name}`](#vouchrank-{name.replace(' ', '-')})" for name, _ in sections[title]
        )
        + " |"
        for title in COMMANDS
    ]
    parts = [OPENING, "\n".join(["| To do with | Commands |", "|---|---|", *index])]
    for title in COMMANDS:
        parts += [f"## {title}", *(text for _, text in sections[title])]
    parts.append("## Shared flags")
    for title, some in groups.items():
        parts += [f"### {title}", table(some)]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def section(
    name: str, command: App, arguments: list[Argument], groups: dict[str, list[Argument]]
) -> tuple[str, str]:
    rows = {table([it]): it for it in arguments}
    shared = []
    for title, some in groups.items():
        if taken := [rows.pop(table([it])).name for it in some if table([it]) in rows]:
            which = f" ({', '.join(f'`{flag}`' for flag in taken)})" * (len(taken) < len(some))
            shared.append(link(title) + which)
    about = inspect.getdoc(command.default_command) or ""
    parts = [f"### vouchrank {name}", about.split("\nParameters\n")[0].strip()]
    parts += [table(list(rows.values()))] * bool(rows)
    parts += [f"Shared flags: {'; '.join(shared)}."] * bool(shared)
    return name, "\n\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
