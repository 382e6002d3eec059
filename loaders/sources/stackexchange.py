"""Stack Exchange's posts: to accept an answer is to endorse its author for each tag."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import ClassVar

import pyarrow as pa
import pyarrow.compute as pc

from vouchrank.errors import InputError
from vouchrank.loaders.clean.cells import split_cells
from vouchrank.loaders.clean.notations import lists_in
from vouchrank.loaders.clean.validation import Rows, validate_as
from vouchrank.loaders.columns import Layout, header_key
from vouchrank.loaders.errors import UnrecognisedError
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.layouts.kept import stored_columns
from vouchrank.loaders.layouts.locating import Located
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.readers.xml_rows import XmlFile, open_xml, xml_root, xml_rows
from vouchrank.loaders.sources.posts import (
    POSTS,
    Posts,
    plain_cells,
    posts_layout,
    posts_of_table,
    posts_of_xml,
    require_columns,
)
from vouchrank.loaders.sources.source import Load, Source
from vouchrank.loaders.tables import Table, as_mask
from vouchrank.loaders.unpack.files import Dump, File, short_name
from vouchrank.text import counted, listed

_USERS = "stack exchange users"
_OTHER_TABLES = re.compile(
    r"(accounts|(users2)?badges|comments|images|(posts2)?votes|tags)\.", re.I
)
_RULE = (
    "Stack Exchange posts, in which an asker who accepts an answer endorses its author for each "
    "tag of the question."
)


class StackExchange(Source):
    kinds: ClassVar = {XmlFile.kind: "endorsements", POSTS: "endorsements", _USERS: "members"}
    spelled: ClassVar = {_USERS: (("member", "name"), ())}
    is_export = True

    def open(self, file: File, start: str, options: ReadOptions) -> Dump | None:
        ours = xml_root(start) in ("posts", "users")
        return open_xml(file, start, options.encoding) if ours else None

    def recognise(
        self, header: Sequence[str], name: str, below: Sequence[Sequence[str]]
    ) -> Layout | None:
        return posts_layout(header)

    def adopt(self, tables: Sequence[Located]) -> dict[Located, Layout]:
        found = {}
        for one in tables if any(one.layout.kind == POSTS for one in tables) else ():
            keys = [header_key(cell) for cell in one.header]
            own = [keys.index(key) for key in ("id", "userid") if key in keys]
            if own and "displayname" in keys and one.layout.kind != POSTS:
                found[one] = Layout(_USERS, {"member": own[0], "name": keys.index("displayname")})
        return found

    def set_aside(self, tables: Sequence[Located]) -> dict[Located, UnrecognisedError]:
        """Badges and votes have a column of users, and are no tables of members."""
        folders = {one.folder for one in tables if one.layout.kind == POSTS}
        return {
            one: UnrecognisedError(one.sheet.place, "it is not needed")
            for one in tables
            if one.folder in folders and one.layout.kind not in self.kinds
            if _OTHER_TABLES.match(one.sheet.name)
        }

    def read(self, tables: Sequence[Located], dumps: Sequence[Dump], load: Load) -> None:
        files = [dump for dump in dumps if isinstance(dump, XmlFile)]
        load.add(*read_dumps(files, load.options, load.findings, tables))


@dataclass
class _Site:
    folder: str
    name: str
    posts: list[Posts]
    prefix: str = ""
    members: set[str] = field(default_factory=set)


def read_dumps(
    files: Sequence[XmlFile],
    options: ReadOptions,
    findings: Findings,
    tables: Sequence[Located] = (),
) -> tuple[list[Rows], dict[str, str]]:
    """The endorsements of each site, and the display names of the members in them."""
    sites = [
        _Site(folder := _folder(xml.file.folder), short_name(folder), [posts_of_xml(xml)])
        for xml in files
        if xml.root == "posts"
    ]
    sites += _sites_of_tables([one for one in tables if one.layout.kind == POSTS], findings)
    uses = Counter(site.name for site in sites)
    parts, names = list[Rows](), dict[str, str]()
    for site in sites:
        if len(sites) > 1 or options.site_prefix:
            site.prefix = f"{site.name if uses[site.name] == 1 else site.posts[0].place}:"
        parts += _endorsements(site, options, findings)
        stated = {site.prefix + id_: name for it in site.posts for id_, name in it.names.items()}
        names |= {member: name for member, name in stated.items() if member in site.members}
    if len(sites) > 1:
        prefixes = listed([site.prefix for site in sites])
        findings.warn(f"Each site numbers its own users, so ids begin with {prefixes}.")

    def beside(place: str, folder: str) -> list[_Site]:
        found = [site for site in sites if site.folder == _folder(folder)]
        if not found and len(sites) != 1:
            raise InputError(
                f"{place}: it only gives names to the authors of posts; give that file too, in "
                "the same folder."
            )
        return found or sites

    for xml in (xml for xml in files if xml.root == "users"):
        for site in beside(xml.file.place, xml.file.folder):
            users = (row for batch in xml_rows(xml, ("Id", "DisplayName")) for row in batch)
            names |= {m: name for _, id_, name in users if (m := site.prefix + id_) in site.members}
    for one in (one for one in tables if one.layout.kind == _USERS):
        for site in beside(one.sheet.place, one.folder):
            rows, found = _users(one, site, options, findings)
            parts, names = parts + rows, names | found
    return parts, names


def _folder(folder: str) -> str:
    # The largest site comes as one archive for each table.
    return re.sub(r"-(Posts|Users)\.7z$", "", folder)


def _sites_of_tables(tables: Sequence[Located], findings: Findings) -> Iterator[_Site]:
    """The tables in one folder are parts of one site, unless they disagree about an answer."""
    folders = defaultdict(list)
    for one in tables:
        folders[one.folder].append(one)
    for folder, some in folders.items():
        require_columns(some[0].sheet.place, [one.layout for one in some])
        posts = [
            posts_of_table(one.announced_table(findings), one.layout, findings) for one in some
        ]
        answers = pa.concat_tables([pa.table(each.answers) for each in posts])
        ids = len(answers["id"].unique())
        if len(posts) > 1 and len(answers.group_by(["id", "owner"]).aggregate([])) > ids:
            for one, each in zip(some, posts, strict=True):
                yield _Site(folder, PurePath(one.sheet.name).stem, [each])
            continue
        if sum(bool(len(each.numbers) and len(each.answers["id"])) for each in posts) > 1:
            findings.warn(
                f"{listed([each.place for each in posts])} were read as the posts of one site. "
                "If they are of several, put each in a folder of its own."
            )
        yield _Site(folder, short_name(folder), posts)


def _tags(cell: str) -> list[str]:
    (items,) = lists_in([cell := cell.strip("\"'")], tags=True)
    if items is None:
        tags = re.split("[<>|]" if re.search("[<>|]", cell) else r"[,;\s]", cell)
        return [tag.strip("\"'") for tag in tags]
    return [item if isinstance(item, str) else item.get("name", "") for item in items]


def _endorsements(site: _Site, options: ReadOptions, findings: Findings) -> Iterator[Rows]:
    answers = {
        name: pa.concat_arrays([posts.answers[name] for posts in site.posts])
        for name in ("id", "owner", "date")
    }
    for posts in [posts for posts in site.posts if len(posts.numbers)] or site.posts[:1]:
        askers = posts.questions["owner"]
        answer = pc.index_in(posts.questions["accepted"], answers["id"])
        authors, dates = (answers[name].take(answer).fill_null("") for name in ("owner", "date"))
        if len(askers) and not len(answers["id"]) and posts.unit != "line":
            raise InputError(
                f"{posts.place}: there are questions but no answers; export those too. If each "
                "row has the author of its answer, give --columns endorser=HEADER,endorsee=HEADER."
            )
        deleted = as_mask(pc.or_(pc.equal(askers, ""), pc.equal(authors, "")))
        own = as_mask(pc.equal(askers, authors)) & ~deleted
        skills, question = split_cells(posts.questions["tags"], _tags)
        at = question.to_numpy()
        ids = [pc.utf8_replace_slice(ids, 0, 0, site.prefix).take(at) for ids in (askers, authors)]
        header = ("endorser", "endorsee", "skill", "date")
        columns = [*ids, skills, dates.take(at)]
        unwanted = {
            "deleted-question row": posts.deleted[at],
            "deleted-answer row": as_mask(answer.is_null())[at],
            "deleted-user row": deleted[at],
            # Left out here, so that to answer oneself does not make one a member.
            "self-endorsement": own[at],
            "untagged question": as_mask(pc.equal(skills, "")),
        }
        table = Table(posts.place, header, columns, posts.numbers[at], posts.unit)
        rows = validate_as("endorsements", table, options, findings, unwanted)
        lost = f", {deleted.sum():,} with a deleted user or answer" if deleted.any() else ""
        rows.understood = _RULE
        rows.notes.append(
            f"{posts.place}: {counted(len(askers), 'accepted answer')}, "
            f"{own.sum():,} self-accepted{lost}."
        )
        for end in header[:2]:
            site.members.update(rows.columns[end].dictionary_decode().unique().to_pylist())
        yield rows


def _users(
    one: Located, site: _Site, options: ReadOptions, findings: Findings
) -> tuple[list[Rows], dict[str, str]]:
    """The columns that --keep names, and the names, of those users who are members."""
    table = one.announced_table(findings)
    findings.withhold_cells(table.place)
    columns = one.columns_of(table)
    ids = pc.utf8_replace_slice(plain_cells(columns["member"]), 0, 0, site.prefix)
    wanted = as_mask(pc.is_in(ids, pa.array(site.members, pa.large_string())))
    kept = stored_columns(table.place, table.header, options.keep, options.details)
    cells = {"member": ids} | {name: table.columns[at] for name, at in kept.items()}
    names = (column.filter(wanted).to_pylist() for column in (ids, columns["name"]))
    found = dict(zip(*names, strict=True))
    if not kept:
        return [], found
    members = replace(table.with_columns(cells), faults={}).take(wanted)
    return [validate_as("members", members, options, findings)], found
