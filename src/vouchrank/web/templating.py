"""Pages from templates, and the plain words that they put numbers into."""

import re
import zlib
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import lru_cache
from urllib.parse import quote_plus

from fastapi import Request
from fastapi.responses import HTMLResponse

from vouchrank.names import HIDDEN
from vouchrank.render.pages import Arc, environment
from vouchrank.text import counted
from vouchrank.web.answers import Answers, UnclearNameError
from vouchrank.web.parameters import LONGEST_QUERY, MOST_ROWS, MOST_STEPS, answers_for
from vouchrank.web.visitor import VISITOR

TINTS = 6
_quoted = lru_cache(20_000)(quote_plus)
_PROBABILITY = re.compile(r" \([\d.e-]+\)(?=, |$)")


def render(
    template: str,
    values: Mapping[str, object],
    status: int = 200,
    headers: Mapping[str, str] | None = None,
) -> HTMLResponse:
    return HTMLResponse(
        _PAGES.get_template(f"{template}.html").render(values, template=template), status, headers
    )


def page(template: str, answers: Answers, /, **values: object) -> HTMLResponse:
    """A page that shows data, and so says how fresh that is."""
    return render(template, {"status": answers.status(), "version": answers.version, **values})


def failure_page(
    request: Request, error: Exception, status: int, detail: str, headers: Mapping[str, str] | None
) -> HTMLResponse:
    """A name that is not one member's gets links to those who may be meant."""
    unclear = error if isinstance(error, UnclearNameError) and error.people else None
    members = tuple(person.member for person in unclear.people) if unclear else ()
    about = answers_for(request).about(members) if members else {}
    values = {"code": status, "detail": detail, "unclear": unclear, "about": about}
    return render("failure", values | {"skill": request.query_params.get("skill")}, status, headers)


def address(path: str, **parameters: object) -> str:
    """Names go into the query and never into the path, where a slash or a dot would be read."""
    query = "&".join(
        f"{name}={_quoted(str(each))}"
        for name, value in parameters.items()
        if value
        for each in (value if isinstance(value, list | tuple) else [value])
    )
    return f"{path}?{query}" if query else path


def joined(parts: Iterable[str], joint: str = "and") -> str:
    *others, last = list(parts) or [""]
    return f"{', '.join(others)} {joint} {last}" if others else last


def _initials(name: str) -> str:
    letters = [word[0] for word in name.split() if word[0].isalpha()]
    return "".join(letters[:1] + letters[1:][-1:]).upper()


def _score(authority: float) -> str:
    """Three digits, but whole numbers in full."""
    if 0 < authority < 0.001:
        return "< 0.001"
    decimals = sum(authority < limit for limit in (100, 10)) + (0 < authority < 0.1)
    return f"{authority:,.{decimals}f}"


def _added(contribution: float) -> str:
    return _score(contribution) if 0 < contribution < 0.001 else f"+{_score(contribution)}"


def _reason(arc: Arc, skill: str) -> str:
    """It stands under the endorser's name, so it says what the endorser did."""
    related = _PROBABILITY.sub("", arc.via)
    if arc.kind == "direct":
        often = {1: "", 2: " twice"}.get(arc.times, f" {arc.times:,} times")
        return f"Endorsed them for {skill}{often}" + (related and f", and for {related}")
    if arc.kind == "deduced":
        return f"Endorsed them for {related}"
    return arc.evidence if arc.kind == "credit" else "Together"


def _day(moment: datetime, short: bool = False) -> str:
    return f"{moment.day} {moment:{'%b' if short else '%B'} %Y}"


def _month(day: datetime | str) -> str:
    return f"{datetime.fromisoformat(day[:10]) if isinstance(day, str) else day:%b %Y}"


_PAGES = environment("vouchrank.web", "templates", trim=True)
_PAGES.auto_reload = False
_attribute = _PAGES.getattr
# For row.skill, Jinja would first look for an attribute and catch the error, which is slow.
_PAGES.getattr = lambda obj, attribute: (  # type: ignore[method-assign]
    obj[attribute]
    if type(obj) is dict and attribute in obj and attribute not in vars(dict)
    else _attribute(obj, attribute)
)
_PAGES.globals |= {
    "address": address,
    "hidden": HIDDEN,
    "longest_query": LONGEST_QUERY,
    "most_rows": MOST_ROWS,
    "most_steps": MOST_STEPS,
    "visitor": VISITOR.get,
}
_PAGES.filters |= {
    "added": _added,
    "counted": counted,
    "day": _day,
    "initials": _initials,
    "joined": joined,
    "label": lambda column: column[:1].upper() + column[1:],
    "month": _month,
    "named": lambda name: f"Member {name}" if name.isdigit() else name,
    "number": lambda count: f"{count:,}",
    "people": lambda count: "1 person" if count == 1 else f"{count:,} people",
    "reason": _reason,
    "score": _score,
    "tint": lambda member: zlib.crc32(member.encode()) % TINTS,
}
