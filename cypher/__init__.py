"""Every query that vouchrank sends, one file each, in folders named for the steps of `graph`.

``/* name */ x`` stands for fragments/name.cypher with x as its ``$value``. Being a comment, it
leaves a query that still runs when it is pasted into Browser.

``$($name)`` is Cypher for a label or type that is a parameter. ``with_labels`` writes it out, since
Neo4j before 5.26 lacks that, and later ones do not plan with it.
"""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files


@cache
def statement(name: str) -> str:
    """The text of a query, named by folder and file, such as ``extract/implications``."""
    folder, file = name.split("/")
    return re.sub(
        r"/\* (\w+) \*/ ([\w.]+)",
        lambda use: statement(f"fragments/{use[1]}").replace("$value", use[2]),
        (files(__name__) / folder / f"{file}.cypher").read_text(encoding="utf-8"),
    )


def with_labels(text: str, parameters: Mapping[str, object]) -> str:
    """They come from vouchrank's own declarations. Anything but a plain word is refused."""

    def label(use: re.Match[str]) -> str:
        if not re.fullmatch("[A-Za-z_]+", word := str(parameters[use[1]])):
            raise ValueError(f"{word!r} is no label.")
        return word

    return re.sub(r"\$\(\$(\w+)\)", label, text)
