"""The columns of a table of members that the user names. No other column goes any further."""

from collections.abc import Iterable, Mapping, Sequence

from vouchrank.details import PRIVATE
from vouchrank.errors import InputError
from vouchrank.loaders.columns import DETAIL, KEPT
from vouchrank.names import column_key, nearest, tidy_skill
from vouchrank.text import listed, quoted


def kept_columns(place: str, header: Sequence[str], keep: Sequence[str]) -> dict[str, int]:
    """Where each wanted column is, under the user's first spelling of it."""
    keys, found = list(map(column_key, header)), dict[int, str]()
    for name in keep:
        if keys.count(column_key(name)) > 1:
            raise InputError(
                f"{place}: two columns are headed {quoted(name)}; rename or remove one."
            )
        if column_key(name) in keys:
            found.setdefault(keys.index(column_key(name)), tidy_skill(name))
    return {name: index for index, name in found.items()}


def stored_columns(
    place: str, header: Sequence[str], keep: Sequence[str], details: Mapping[str, str]
) -> dict[str, int]:
    """Where the kept columns and the ``details`` are, under their names in a layout."""
    found = {KEPT + name: at for name, at in kept_columns(place, header, keep).items()}
    for name, wanted in details.items():
        for at in kept_columns(place, header, [wanted]).values():
            found[DETAIL + name] = at
    return found


def require_kept(keep: Sequence[str], found: Iterable[str], headers: Sequence[str]) -> None:
    """``headers`` are those of all tables of members in the load."""
    keys = set(map(column_key, found))
    for name in keep:
        if column_key(name) not in keys:
            raise _missing("--keep", name, headers)


def require_details(
    details: Mapping[str, str], found: Iterable[str], headers: Sequence[str]
) -> None:
    for name in sorted(details.keys() - set(found)):
        flag = "--keep-private" if name.startswith(PRIVATE) else f"--columns {name}"
        raise _missing(flag, details[name], headers)


def _missing(flag: str, name: str, headers: Sequence[str]) -> InputError:
    similar = nearest(name, filter(str.strip, headers), 3)
    cure = f"the nearest are {listed(similar)}" if similar else "give one that has"
    return InputError(f"{flag}: no table of members has the column {quoted(name)}; {cure}.")
