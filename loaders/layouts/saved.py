"""A layout that was saved with its header, and finding that header again in a sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vouchrank.loaders import limits
from vouchrank.loaders.columns import Layout, SavedTable
from vouchrank.loaders.layouts.header_rows import join_header
from vouchrank.loaders.layouts.kept import stored_columns
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.sheets import Readings
from vouchrank.names import skill_key
from vouchrank.text import listed


def follow(
    readings: Readings, tables: Sequence[SavedTable], options: ReadOptions
) -> Located | None:
    """The sheet under the first of these tables whose header it has. Nothing is guessed."""
    named = [it for it in tables if it.sheet == readings[0].name]
    wanted = [(it, _keys(it.header)) for it in (*named, *(it for it in tables if not it.sheet))]
    for one in _possible_headers(readings, options):
        keys = _keys(one.header)
        for table, saved in wanted:
            if (table.header_rows > 1) == bool(one.joined) and (places := _places(saved, keys)):
                places += range(len(places), len(one.header))
                if all(at < len(places) for at in table.layout.used()):
                    layout = _with_stored(_moved(table.layout, places), one, options)
                    return replace(one, layout=layout, saved=table)
    return None


def difference(readings: Readings, table: SavedTable, options: ReadOptions) -> tuple[float, str]:
    """How much of the saved header the sheet still has, from 0 to 1, and what has changed."""
    saved = set(_keys(table.header)) - {""}

    def likeness(one: Located) -> tuple[int, bool, int]:
        keys = set(_keys(one.header)) - {""}
        return len(saved & keys), (table.header_rows > 1) == bool(one.joined), len(keys)

    header = max(_possible_headers(readings, options), key=likeness, default=None)
    cells = list(header.header) if header else []
    keys = set(_keys(cells))
    gone = [cell for cell in table.header if skill_key(cell) in saved - keys]
    new = [cell.strip() for cell in cells if skill_key(cell) not in {"", *saved}]
    share = 1 - len(gone) / max(len(table.header), 1)
    if not saved & keys:
        # With no cell in common, nothing shows that this row is a header. It may be someone's data.
        return 0, f"none of the columns {listed(gone, 8)} is there"
    said = [
        f"{listed(some, 8)} {'are' if some[1:] else 'is'} {what}"
        for some, what in ((gone, "missing"), (new, "new"))
        if some
    ]
    return share, ", and ".join(said) or "a blank or repeated column has come, gone or moved"


def _possible_headers(readings: Readings, options: ReadOptions) -> Iterator[Located]:
    unknown = Layout("", {})
    for sheet in readings:
        if options.headerless and not sheet.keyed:
            yield Located(sheet, None, unknown)
            continue
        for at in range(min(len(sheet.head), 1 if sheet.keyed else limits.TITLE_ROWS + 1)):
            if joined := join_header(sheet.head, at):
                yield Located(sheet, at, unknown, joined=joined)
            yield Located(sheet, at, unknown)


def _keys(header: Sequence[str]) -> list[str]:
    """Without the blanks at the end, of which a spreadsheet has any number."""
    keys = list(map(skill_key, header))
    while keys and not keys[-1]:
        keys.pop()
    return keys


def _places(saved: list[str], found: list[str]) -> list[int]:
    """Where each saved column is now. Only columns with names of their own may have moved."""
    if saved == found:
        return list(range(len(saved)))
    now = {key: at for at, key in enumerate(found)}
    same = len(saved) == len(found) == len(now) and now.keys() == set(saved)
    return [now[key] for key in saved] if same else []


def _moved(layout: Layout, places: Sequence[int]) -> Layout:
    answers = tuple(
        {
            name: it if it.column is None else replace(it, column=places[it.column])
            for name, it in each.items()
        }
        for each in layout.answers
    )
    columns, members = (
        {name: places[at] for name, at in some.items()} for some in (layout.columns, layout.members)
    )
    return replace(layout, columns=columns, answers=answers, members=members)


def _with_stored(layout: Layout, one: Located, options: ReadOptions) -> Layout:
    if layout.kind != "members" and not layout.members:
        return layout
    stored = stored_columns(one.sheet.place, one.header, options.keep, options.details)
    if layout.members:
        return replace(layout, members=layout.members | stored)
    return replace(layout, columns=layout.columns | stored)
