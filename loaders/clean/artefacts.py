"""Members and skills that nobody meant, and that the way of writing or reading a file made."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.loaders.clean.validation import SKILL_COLUMNS, Rows
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.tables import text_array
from vouchrank.names import skill_key
from vouchrank.text import listed, quoted

_HASHTAG = re.compile(r"#[^\W\d]\S*")
_SIGN = r"^[#@+*•·$!~-]+ ?(\pL)"
_CODE = r"^(-\d+(\.0)?|0|9{2,}[789]|\.|#NULL!|\\N)$"
_STRAY = (
    r"""^["“][^"”]*$|^[^"“]*[^"“\d]["”]$|^'[^']*$|^[^']*[^'s]'$|^"[^"]*"$"""
    r"|^[\[({][^\])}]*$|^[^\[({]*[\]}]$"
)
_LEVEL = (
    r"(?i)\S ?(:|=|\(|\[| - ) ?((level |l)?(10|[0-9])(/\d+)?|beginner|basic|intermediate|advanced"
    r"|expert)[)\]]?$"
)
_JOINT = r"\s*[/+&]\s*|\s+(?:and|und|et|y)\s+|\s+"
_MOST_TRIED = 5_000
_CURE = "Correct the file, or say how to read it with `vouchrank init`."


def join_hashtags(parts: Sequence[Rows], known: Sequence[str], findings: Findings) -> None:
    """#python is the skill Python, where the files or the graph have both."""
    places = [(rows, name) for rows in parts for name in SKILL_COLUMNS if name in rows.columns]
    texts = [rows.columns[name].dictionary.to_pylist() for rows, name in places]
    skills = [*known, *sorted({text for some in texts for text in some if text})]
    if not any(map(_HASHTAG.fullmatch, skills)):
        return

    def key(skill: str) -> str:
        return re.sub(r"^#|[ _-]", "", skill_key(skill))

    # A stored spelling stands, so a stored hashtag takes in the plain word instead.
    stored, first = set(map(skill_key, known)), dict[str, str]()
    for skill in sorted(skills, key=lambda it: (skill_key(it) not in stored, it.startswith("#"))):
        first.setdefault(key(skill), skill)
    joined = {
        skill: other
        for skill in skills
        if skill_key(skill) not in stored
        if bool(_HASHTAG.fullmatch(skill)) != bool(_HASHTAG.fullmatch(other := first[key(skill)]))
    }
    for (rows, name), some in zip(places, texts, strict=True):
        if found := sorted(joined.keys() & set(some)):
            column = rows.columns[name]
            values = text_array([joined.get(text, text) for text in some])
            rows.columns[name] = pa.DictionaryArray.from_arrays(column.indices, values, safe=False)
            findings.warn(
                f"{rows.table.place}: read {listed(found)} as {listed([*map(joined.get, found)])}, "
                "since a hashtag and its word are one skill."
            )


def warn_of_artefacts(ids: pa.Array, skills: Sequence[str], findings: Findings) -> None:
    """``ids`` are distinct."""
    for noun, names in (("member", ids), ("skill", text_array(skills))):
        odd = _matching(names, r"""^[^\pL\d]|^99|^0$|["”'\]}]$""")
        if stray := _matching(odd, _STRAY).to_pylist():
            findings.warn(
                f"A quote or bracket is left over in the {noun} {listed(stray)}, so a list may "
                f"have been cut in the wrong place. {_CURE}"
            )
        codes = _matching(odd, _CODE)
        # Where members go by numbers, 99 is one of them, and Stack Exchange has the user -1.
        if len(codes) and 2 * (len(_matching(names, r"^\d+$")) - len(codes)) < len(names) - 2:
            findings.warn(
                f"The {noun} {listed(codes.to_pylist())} looks like a code for no answer. If it "
                f"is, leave its rows out with --only {quoted(f'HEADER!={codes[0].as_py()}')}."
            )
        if len(signed := _matching(odd, _SIGN)):
            bare = pc.utf8_lower(pc.replace_substring_regex(signed, _SIGN, r"\1"))
            if twice := signed.filter(pc.is_in(bare, pc.utf8_lower(names))).to_pylist():
                findings.warn(
                    f"Only a leading sign tells the {noun} {listed(twice)} from another. If they "
                    f"are one, spell them alike, or join them with `vouchrank merge {noun}`."
                )
    if several := _made_of_others(ids):
        findings.warn(
            f"The member {listed(several)} consists of the names of other members. If a cell lists "
            "several, put a separator between them, and give it with --member-separator."
        )
    if len(rated := _matching(text_array(skills), _LEVEL)) > max(len(skills) / 2, 1):
        findings.warn(
            f"Skills end in a level, as in {listed(rated.to_pylist(), 3)}, so each level is a "
            "skill of its own. Give the levels a column of their own."
        )


def _made_of_others(ids: pa.Array) -> list[str]:
    candidates = _matching(ids, r"\S[\s/+&]+\S")
    starts = (
        pc.extract_regex(candidates, rf"^(?P<start>[^\s/+&]+(?: [^\s/+&]+){{{more}}})[\s/+&]")
        for more in range(3 * bool(len(candidates)))
    )
    likely = [
        candidates.filter(pc.is_in(start.flatten()[0], ids))[:_MOST_TRIED]
        for start in starts
        if start.null_count < len(start)
    ]
    tried = sorted({text for some in likely for text in some.to_pylist()})
    members = set(ids.to_pylist()) if tried else set()

    def is_list(text: str) -> bool:
        starts = [0]
        for joint in list(re.finditer(_JOINT, text))[:100]:
            if any(text[start : joint.start()] in members for start in starts):
                starts.append(joint.end())
        return any(text[start:] in members for start in starts[1:])

    return list(filter(is_list, tried))


def _matching(texts: pa.Array, pattern: str) -> pa.Array:
    return texts.filter(pc.match_substring_regex(texts, pattern))
