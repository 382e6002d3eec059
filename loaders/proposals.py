"""Guessing, done once: from files to the inputs that `init` proposes, each with its layouts."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from itertools import permutations, takewhile
from os.path import commonpath
from pathlib import Path
from typing import NamedTuple

from vouchrank.details import DETAILS, HERE, is_address
from vouchrank.errors import InputError
from vouchrank.loaders.assembly import read_sources
from vouchrank.loaders.clean.dates import AmbiguousDateError, stated_order
from vouchrank.loaders.clean.leaving import parse_left, unknown_statuses
from vouchrank.loaders.clean.validation import Rows
from vouchrank.loaders.columns import OWN_ADDRESS, Layout, SavedTable, header_key
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.inputs import MONTHS, YEAR, files_below, is_repository, matching, recency
from vouchrank.loaders.layouts.conditions import Deciding, columns_named, deciding_columns
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.layouts.questions import named_by
from vouchrank.loaders.options import ReadOptions, column_pairs, parse_condition
from vouchrank.loaders.readers.formats import is_prose
from vouchrank.loaders.reading import taking_inventory
from vouchrank.loaders.sources.git.source import Git
from vouchrank.loaders.sources.graphs import Graphs
from vouchrank.loaders.sources.registry import export_layout, source_of
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table
from vouchrank.loaders.unpack.files import short_name
from vouchrank.names import column_key, skill_key
from vouchrank.text import listed, printable, quoted

Ask = Callable[[str, str], str | None]
"""From a question and its likeliest answer to the user's. None if there is nobody to ask."""

_NUMBER = rf"(?:[0-9]+|(?<![a-z])(?:[qw][0-9]+|{'|'.join(MONTHS)})(?![a-z]))"
_SERIAL = re.compile(rf"{_NUMBER}(?:[-_. t]*{_NUMBER})*", re.I)
_TITLE = re.compile("(job|business|position|current)?title|position|(job)?role|designation|job")
_LEFT = re.compile(
    "(dateof)?(termination|term|leaving|exit|end|separation|departure|contractend|employmentend)"
    "(date|day)?|leavedate|(date|has)?left(on|date)?|last(working)?day(ofwork)?|terminated(on)?"
    "|(employment|employee|worker|account)?status|(is)?(in)?active|(is)?deactivated"
)
_MEANINGS = {
    "endorsements": {"endorser": "who endorses", "endorsee": "whom", "skill": "the skill"},
    "members": {"member": "each member's id", "name": "their name"},
}
_GIT = [it.name for it in fields(ReadOptions) if it.name.startswith("git_")]


@dataclass(eq=False)
class Proposal:
    files: list[Path]
    read: ReadOptions
    sheets: list[Located] = field(default_factory=list)
    """As they were first recognised. One that was not has the kind ""."""
    source: Source | None = None
    """The source that needs these files together, if there is one."""
    paths: list[str] = field(default_factory=list)
    tables: list[SavedTable] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    newest: bool = False
    doubts: list[str] = field(default_factory=list)
    unsettled: list[str] = field(default_factory=list)
    """Values for ``only`` that its owner may want."""
    refusal: str | None = None
    """Why it cannot be read. ``tables`` then has at most a draft."""

    @property
    def kinds(self) -> list[str]:
        return [one.layout.kind for one in self.sheets if one.layout.kind]

    @property
    def links_skills(self) -> bool:
        """Whether it is a taxonomy or a list of synonyms, whatever its source."""
        sources = [source_of(kind) for kind in self.kinds if kind not in ("implications", "matrix")]
        served = [it.kinds.get(kind) for it in sources for kind in self.kinds]
        served += self.source.kinds.values() if self.source else ()
        return set(filter(None, served)) == {"implications"}

    @property
    def is_graph(self) -> bool:
        """Whether it has both the nodes and the edges of one."""
        return "graph" in self.kinds or {"graph nodes", "graph edges"} <= set(self.kinds)

    @property
    def name(self) -> str:
        """What its files are called, without their numbers and their ending."""
        repositories = [it for it in self.files if it.is_dir()]
        path = repositories[0] if len(repositories) == 1 else Path(commonpath(self.paths))
        name = short_name(str(path)) if path.is_dir() else Path(short_name(str(path))).stem
        return re.sub(r"(?:[^\w+#]|_)+", " ", name).strip() or path.parent.name


class _Settled(NamedTuple):
    """A sheet, the layout that reading it settled on, and its rows if they are still at hand."""

    one: Located
    table: SavedTable
    rows: Table | None


def propose(
    files: Sequence[Path], read_of: Callable[[Path], ReadOptions], ask: Ask
) -> list[Proposal]:
    """Tables of members come first. Only the start of each file is read to sort them."""
    waiting = sorted(_grouped(_surveyed(files, read_of)), key=_turn)
    done, earlier = list[Proposal](), list[Rows]()
    while waiting:
        each = waiting.pop(0)
        if each.refusal and each.sheets:
            _name_columns(each, ask)
        each.read = _narrowed(each.read, each.sheets)
        if each.refusal or not each.sheets or _guess(each, earlier, ask):
            done.append(each)
        else:
            waiting[:0] = _surveyed(each.files, read_of)
    return done


def _turn(each: Proposal) -> tuple[bool, bool]:
    """A square grid comes last, since the other tables show whether it is of people or skills."""
    return "members" not in each.kinds, "matrix" in each.kinds


def _surveyed(files: Sequence[Path], read_of: Callable[[Path], ReadOptions]) -> list[Proposal]:
    """One for each file."""
    found = [Proposal([file], read_of(file), paths=[str(file)]) for file in files]
    with taking_inventory(ReadOptions(), Findings()) as inventory:
        for each, file in zip(found, files, strict=True):
            if file.is_dir() and is_repository(file):
                each.read = _for_repository(each.read)
            else:
                each.read = replace(each.read, **{it: getattr(ReadOptions, it) for it in _GIT})
            inventory.options, before = each.read, (inventory.sheets, len(inventory.dumps))
            try:
                inventory.add(file)
            except InputError as error:
                each.refusal = str(error)
            known = set(before[0])
            each.sheets = [one for one in inventory.sheets if one not in known]
            for dump in inventory.dumps[before[1] :]:
                each.source = source_of(dump.kind)
            if isinstance(each.source, Git):
                each.read = _for_repository(read_of(file))
            if not (each.sheets or each.source):
                each.refusal = each.refusal or inventory.last_refusal()
        refusals = inventory.refusals()
        inventory.adopt()
        adopted = {one.sheet: one for one in inventory.tables}
    for each in found:
        unknown = Layout("", {})
        each.sheets = [adopted.get(it.sheet) or replace(it, layout=unknown) for it in each.sheets]
        sources = [source_of(kind) for kind in each.kinds]
        if not each.is_graph:
            each.source = next((it for it in sources if it.is_export), each.source)
        if each.sheets and not (each.kinds or each.source or each.refusal):
            each.refusal = refusals.get(each.sheets[0].sheet, f"{each.paths[0]}: it is not needed.")
    return found


def _for_repository(read: ReadOptions) -> ReadOptions:
    own = {name: getattr(read, name) for name in (*_GIT, "site_prefix")}
    return replace(ReadOptions(**own), git_skills=read.git_skills or "folders")


def _grouped(singles: list[Proposal]) -> Iterator[Proposal]:
    """The files of one export, or a series of files such as monthly ones, make one input."""
    exports, series = defaultdict(list), defaultdict(list)
    for each in singles:
        if each.source and not each.refusal:
            exports[each.source].append(each)
    for some in exports.values():
        yield _export(some, singles)
    taken = {file for some in exports.values() for each in some for file in each.files}
    for each in (each for each in singles if each.files[0] not in taken):
        series[_pattern(each.files[0]), tuple(each.kinds), each.read].append(each)
    alike = defaultdict[tuple[Path, str, str, object, ReadOptions], list[Proposal]](list)
    for (pattern, kinds, read), some in series.items():
        dated = re.search(YEAR, some[0].files[0].name)
        if not kinds and not all(_headers(each) == _headers(some[0]) for each in some):
            yield from some
        elif some[1:] or (dated and kinds):
            yield _joined(some, pattern)
        else:
            # Graphs that one tool wrote are read together, since it may number each from 0.
            file = some[0].files[0]
            word = "" if some[0].is_graph else re.split(r"[\W_]", file.name)[0]
            alike[file.parent, word, file.suffix, _headers(some[0]), read] += some
    for (folder, _, suffix, headers, _), some in alike.items():
        words = zip(*(re.split(r"([\W_])", each.files[0].stem) for each in some), strict=False)
        start = "".join(it[0] for it in takewhile(lambda it: len(set(it)) == 1, words))
        if some[1:] and headers:
            yield _joined(some, str(folder / f"{start}*{suffix}"))
        else:
            yield from some


def _headers(each: Proposal) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(map(skill_key, one.header)) for one in each.sheets)


def _pattern(file: Path) -> str:
    stem = re.sub(r"(\.(7z|[a-zA-Z]\w{0,7})){1,2}$", "", file.name)
    return str(file.parent / (_SERIAL.sub("*", stem) + file.name[len(stem) :]))


def _joined(some: list[Proposal], pattern: str) -> Proposal:
    """Under the pattern, if that fits no other file."""
    some = sorted(some, key=lambda each: recency(each.files[0]))
    files = [file for each in some for file in each.files]
    sheets = [one for each in some for one in each.sheets]
    exact = set(map(Path, matching(pattern))) == set(files)
    joined = replace(some[0], files=files, sheets=sheets)
    joined.paths = [pattern] if exact else [*map(str, files)]
    # Each staff list is the whole truth of its day, so an older one would bring back leavers.
    dated = len(set(map(_pattern, files))) == 1 and all(re.search(YEAR, it.name) for it in files)
    if set(joined.kinds) == {"members"} and dated:
        joined.newest, joined.sheets = True, some[-1].sheets
    return joined


def _export(some: list[Proposal], singles: list[Proposal]) -> Proposal:
    """An export's folder stands for its files, and for those in it that are not needed."""
    whole = replace(some[0], files=[], sheets=[], paths=[])
    everything = {each.files[0]: each for each in singles}
    for each in some:
        if (file := each.files[0]) in whole.files:
            continue
        beside = [everything.get(it) for it in files_below(file.parent)] if file.is_file() else []
        own = [it for it in beside if it and (it in some or (it.refusal and not it.source))]
        stated = [it for it in files_below(file.parent) if not is_prose(it.name)] if own else []
        if (
            own
            and not isinstance(each.source, Graphs | Git)
            and set(stated) <= {it.files[0] for it in own}
        ):
            whole.paths.append(str(file.parent))
        else:
            own = [each]
            whole.paths.append(str(file))
        for it in (it for it in own if it.files[0] not in whole.files):
            whole.files += it.files
            whole.sheets += it.sheets
    singles[:] = [each for each in singles if each.files[0] not in whole.files]
    return whole


def _guess(each: Proposal, earlier: list[Rows], ask: Ask) -> bool:
    """Returns False if its files turn out to differ, and must be inputs of their own."""
    several = len(each.files) > 1 and not (each.source or each.newest)
    while True:
        try:
            load, settled = _read(each, each.read, earlier)
            break
        except InputError as error:
            if "--date-order" in str(error) and not each.read.date_order:
                each.read = _with_date_order(each, earlier, ask)
            elif "--one-skill" in str(error) and not each.read.one_skill:
                if several and len({_pattern(file) for file in each.files}) > 1:
                    return False
                each.read = _with_one_skill(each, ask)
            else:
                each.refusal = str(error)
                return not several
    tables = _tables(settled)
    layouts = defaultdict(list)
    for _, table, _ in settled:
        layouts[table.sheet, table.header].append(table.layout)
    by_file = any(table.sheet in {file.name for file in each.files} for table in tables)
    if several and (by_file or any(it != some[0] for some in layouts.values() for it in some)):
        return False
    earlier += load.parts
    each.doubts += load.findings.warnings
    read = {it.one.sheet.name for it in settled}
    each.ignore = sorted({one.sheet.name for one in each.sheets} - read)
    for table in tables:
        some = [it for it in settled if replace(it.table, sheet=table.sheet) == table]
        each.tables.append(_confirmed(each, table, some, ask))
    _settle_date_order(each, settled, ask)
    if all("skill" in it.layout.columns or it.layout.answers for it in tables):
        each.read = replace(each.read, one_skill=None)
    details = [pair for pair in column_pairs(each.read.columns) if pair[0] in DETAILS]
    each.read = replace(each.read, columns=_columns(details))
    return True


def _read(each: Proposal, options: ReadOptions, earlier: list[Rows]) -> tuple[Load, list[_Settled]]:
    paths = each.paths if each.source else each.files[-1:] if each.newest else each.files
    with taking_inventory(options, Findings()) as inventory:
        for path in paths:
            inventory.add(path)
        inventory.settle()
        load = read_sources([inventory], Load(options, inventory.findings, earlier=tuple(earlier)))
        tables = {rows.table.place: rows.table for rows in load.parts}
        settled = []
        for one in inventory.tables:
            layout = replace(load.layouts.get(one.sheet, one.layout), notes=())
            rows = one.joined.depth + 1 if one.joined else 1
            table = tables.get(one.sheet.place)
            whole = table if table and len(table.header) == len(one.header) else None
            saved = SavedTable(tuple(one.header), layout, rows, one.sheet.name)
            settled.append(_Settled(one, saved, whole))
    return load, settled


def _tables(settled: list[_Settled]) -> list[SavedTable]:
    """Each once. Only those that their header does not identify keep their sheet's name."""
    by_header = defaultdict(list)
    for _, table, _ in settled:
        by_header[tuple(map(skill_key, table.header))].append(table)
    found: list[SavedTable] = []
    for some in by_header.values():
        same = all(table.layout == some[0].layout for table in some)
        kind = some[0].layout.kind
        by_name = kind not in source_of(kind).spelled and not export_layout(some[0].header, "")
        named = {table.sheet: table for table in some}.values()
        found += [replace(some[0], sheet=None)] if same and not by_name else named
    return found


def _narrowed(read: ReadOptions, sheets: Sequence[Located]) -> ReadOptions:
    """An option that names a column goes only to the inputs that have it."""
    headers = [(one.header, one.joined.codes if one.joined else one.header) for one in sheets]
    keys = {column_key(cell) for header, _ in headers for cell in header}
    staff = any(it.layout.kind not in ("endorsements", "contacts") for it in sheets)
    pairs = [
        (column, name)
        for column, name in column_pairs(read.columns)
        if (staff and column_key(name) in keys)
        or (column not in DETAILS and any(named_by(skill_key(name), *it) for it in headers))
    ]
    return replace(
        read,
        columns=_columns(pairs) or (read.columns if read.headerless else None),
        keep=tuple(it for it in read.keep if staff and column_key(it) in keys),
        keep_private=tuple(it for it in read.keep_private if staff and column_key(it) in keys),
        only=tuple(
            it
            for it in read.only
            if any(columns_named(parse_condition(it), header) for header, _ in headers)
        ),
    )


def _columns(pairs: Sequence[tuple[str, str]]) -> str | None:
    return ",".join(f"{column}={header}" for column, header in pairs) or None


def _with_date_order(each: Proposal, earlier: list[Rows], ask: Ask) -> ReadOptions:
    """Another file of the series may settle it."""
    tries = [replace(each.read, date_order="dmy"), replace(each.read, date_order="mdy")]
    with suppress(InputError):
        bad = [_read(each, options, earlier)[0].findings.count() for options in tries]
        if bad[0] != bad[1]:
            return tries[bad[1] < bad[0]]
    return _with_asked_order(each, ask)


def _with_asked_order(each: Proposal, ask: Ask) -> ReadOptions:
    cells = " ".join(cell for one in each.sheets for row in one.below for cell in row)
    # A clock with AM and PM hints at the United States.
    guess = "mdy" if re.search(r"\d ?[AP]M\b", cells) else "dmy"
    question = f"{each.paths[0]}: does 03/04/2025 start with the day (dmy) or the month (mdy)?"
    while (answer := ask(question, guess)) not in (None, "dmy", "mdy"):
        pass
    if answer is None:
        each.doubts.append(
            f"{each.paths[0]}: nothing shows whether its dates start with the day or the month. "
            f'Saved date-order = "{guess}"; change it if that is wrong.'
        )
    return replace(each.read, date_order="mdy" if (answer or guess) == "mdy" else "dmy")


def _settle_date_order(each: Proposal, settled: Sequence[_Settled], ask: Ask) -> None:
    """What today's dates show is saved, since next month's may not show it."""
    orders = set()
    for _, table, rows in settled:
        dated = [table.layout.columns["date"]] if "date" in table.layout.columns else []
        left = column_key(each.read.details.get("left", ""))
        dated += [at for at, cell in enumerate(table.header) if left and column_key(cell) == left]
        for cells in (rows.columns[at].unique() for at in dated if rows):
            try:
                order = stated_order(cells, each.read.date_order)
            except AmbiguousDateError:
                each.read = _with_asked_order(each, ask)
                return
            dots = any(re.match(r"\d\d?\.", cell) for cell in cells[:100].to_pylist())
            orders.add("dmy" if order == "either" and dots else order)
    if not each.read.date_order and (orders := orders - {"either"}) in ({"dmy"}, {"mdy"}):
        each.read = replace(each.read, date_order="dmy" if "dmy" in orders else "mdy")


def _with_one_skill(each: Proposal, ask: Ask) -> ReadOptions:
    answer = ask(f"{each.paths[0]} names no skill. What do its rows endorse for?", each.name)
    if answer is None:
        each.doubts.append(
            f"{each.paths[0]}: it names no skill, so all rows endorse for {quoted(each.name)}. "
            "Change one-skill if it is another."
        )
    return replace(each.read, one_skill=answer or each.name)


def _name_columns(each: Proposal, ask: Ask) -> None:
    """Ask what the columns of an unknown table are. With nobody to ask, leave a draft."""
    one = each.sheets[0]
    header, columns = [cell.strip() for cell in one.header], _likely_columns(one)
    if len([*filter(None, header)]) < 2:
        return
    if "--one-skill" in (each.refusal or ""):
        each.refusal = None
        return
    each.tables = [SavedTable(tuple(one.header), Layout("endorsements", columns))]
    shown = listed([*filter(None, header)], 30)
    question = f"{each.paths[0]} has the columns {shown}. Are its rows endorsements or members?"
    if not (asked := _MEANINGS.get((ask(question, "neither") or "").lower())):
        return
    named = []
    for column, meaning in asked.items():
        likely = header[columns[column]] if column in columns else "none"
        while (answer := ask(f"Which column has {meaning}?", likely) or "none") != "none":
            if named_by(skill_key(answer), header):
                named.append((column, answer))
                break
    named += [pair for pair in column_pairs(each.read.columns) if pair[0] in DETAILS]
    each.read, each.tables, each.refusal = replace(each.read, columns=_columns(named)), [], None


def _likely_columns(one: Located) -> dict[str, int]:
    """The two columns that share most values are the people, and the next with words the skill."""
    cells = [
        {row[at].strip() for row in one.below if at < len(row)} - {""}
        for at in range(len(one.header[:50]))
    ]
    ends = max(
        permutations(range(len(cells)), 2),
        key=lambda it: len(cells[it[0]] & cells[it[1]]),
        default=(),
    )
    words = (at for at, some in enumerate(cells) if any(it[0].isalpha() for it in some))
    likely = (*ends, *(at for at in words if at not in ends))
    return dict(zip(_MEANINGS["endorsements"], likely, strict=False))


def _agrees(answer: str | None) -> bool:
    return (answer or "").lower() in ("y", "yes")


def _confirmed(each: Proposal, table: SavedTable, some: list[_Settled], ask: Ask) -> SavedTable:
    """Ask about what the rows leave open."""
    layout, place = table.layout, printable(each.paths[0])
    found = [it.rows for it in some if it.rows]
    if found and (layout.kind == "members" or layout.members):
        _propose_details(each, layout, found[-1], ask)
    if layout.kind not in ("endorsements", "graph edges"):
        return table
    deciding = (it for rows in found for it in deciding_columns(rows, layout, each.read.conditions))
    warned = (it for it in deciding if any(it.is_in(doubt) for doubt in each.doubts))
    for column in {it.header: it for it in warned}.values():
        _ask_which_rows(each, column, ask)
    notes = [note for it in some for note in it.one.layout.notes if "the other way round" in note]
    if notes and not layout.answers and {"endorser", "endorsee"} <= layout.columns.keys():
        giver, taker = layout.columns["endorser"], layout.columns["endorsee"]
        first, second = quoted(table.header[giver]), quoted(table.header[taker])
        if answer := ask(
            f"{place}: does the person in {first} endorse the one in {second}?", "yes"
        ):
            each.doubts = [doubt for doubt in each.doubts if doubt not in notes]
            if not _agrees(answer):
                columns = layout.columns | {"endorser": taker, "endorsee": giver}
                return replace(table, layout=replace(layout, columns=columns))
    return table


def _ask_which_rows(each: Proposal, column: Deciding, ask: Ask) -> None:
    place, header = printable(each.paths[0]), quoted(column.header)
    named = [it for it in column.values if skill_key(it) == skill_key(each.read.one_skill or "")]
    if column.values:
        question = f"{place}: {header} holds {listed(column.values, 12)}. Which count, as in a|b?"
        answer = ask(question, named[0] if named else "all")
    else:
        answer = ask(f"{place}: do rows count in which {header} is 0 or less?", "yes")
    if answer is None and not named:
        each.unsettled.append(column.cure)
        return
    if not column.values:
        condition = f"{column.header}=*" if _agrees(answer) else column.cure
    else:
        condition = f"{column.header}={'*' if answer == 'all' else answer or named[0]}"
    each.read = replace(each.read, only=(*each.read.only, condition))
    each.doubts = [it for it in each.doubts if not column.is_in(it)]
    if answer is None:
        each.doubts.append(
            f"{place}: {header} holds {listed(column.values, 12)}. Saved that only "
            f"{quoted(named[0])} counts; change `only` if others do too."
        )


def _propose_details(each: Proposal, layout: Layout, table: Table, ask: Ask) -> None:
    """The columns for addresses, titles and leaving. Any other must be asked for."""
    named = {*each.read.keep, *each.read.details.values()}
    taken = layout.used() | {at for at, it in enumerate(table.header) if it in named}
    keys = {at: header_key(cell) for at, cell in enumerate(table.header) if at not in taken}
    cells = {at: table.columns[at].unique() for at in keys}

    def leavers(at: int) -> int:
        for order in ("dmy", "mdy"):
            days, reasons = parse_left(table.columns[at], table.header[at], order)
            if not reasons and 2 * len(unknown_statuses(cells[at])) <= len(cells[at]):
                return sum(day != HERE for day in days.to_pylist())
        return -1

    found = {
        "email": [
            at
            for at, key in keys.items()
            if OWN_ADDRESS.fullmatch(key) and not re.search("personal|private|home", key)
            if any(is_address(cell.strip()) for cell in cells[at][:100].to_pylist())
        ],
        "title": [
            at
            for at, key in keys.items()
            if _TITLE.fullmatch(key)
            if {"mr", "ms", "mrs"}.isdisjoint(map(header_key, cells[at][:100].to_pylist()))
        ],
        "left": sorted(
            (at for at, key in keys.items() if _LEFT.fullmatch(key) and leavers(at) >= 0),
            key=lambda at: -leavers(at),
        ),
    }
    meanings = {"email": "address", "title": "job title", "left": "whether they have left"}
    pairs, place = column_pairs(each.read.columns), printable(each.paths[0])
    for column, some in found.items():
        if some and column not in each.read.details:
            header = table.header[some[0]].strip()
            if _agrees(
                ask(f"{place}: store {quoted(header)} as {meanings[column]}?", "yes") or "y"
            ):
                pairs.append((column, header))
                del keys[some[0]]
    each.read = replace(each.read, columns=_columns(pairs))
    if rest := {column_key(it): it for at in keys if (it := table.header[at].strip())}:
        question = f"{place}: which of {listed([*rest.values()], 30)} should all be able to see "
        while (answer := ask(question + "and filter by, as in a|b?", "none") or "none") != "none":
            if rest.keys() >= set(wanted := [*map(column_key, answer.split("|"))]):
                each.read = replace(
                    each.read, keep=(*each.read.keep, *map(rest.__getitem__, wanted))
                )
                break
