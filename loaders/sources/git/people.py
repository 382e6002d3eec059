"""Who is behind each ``Name <address>``.

An id follows from a person's first full name, so it stays the same as history grows, and across
repositories.
"""

import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from vouchrank.loaders import limits
from vouchrank.loaders.sources.git.addresses import account_address, is_shared, login_in
from vouchrank.loaders.sources.git.bots import Bots
from vouchrank.loaders.sources.git.namesakes import Groups, Signature
from vouchrank.loaders.sources.git.repository import Repository, decoded
from vouchrank.loaders.tables import Positions
from vouchrank.names import tidy_skill
from vouchrank.text import UNPRINTABLE

BOT, NOBODY = -1, -2

_PLACEHOLDERS = {"", "root", "admin", "administrator", "user", "ubuntu", "unknown", "none"}
_PLACEHOLDERS |= {"your-name", "no-author", "nobody", "anonymous", "null", "noname", "merge-script"}
_SUFFIX = re.compile(r"(jr|sr|ii+|iv|ph\.?d|inc|ltd|llc)\.?", re.I)
_CONTACT = re.compile(r"([^<>]*)<([^<>\s]*)")
_AND = re.compile(r",? (?:and|&|\+) ")
_NO_PAIR = re.compile(r"[(@]|\b(inc|ltd|llc|gmbh|co|sons|team|group|research|development)\b", re.I)


@dataclass
class People:
    """The members of all repositories in a load, numbered as they appear."""

    numbers: dict[str, int] = field(default_factory=dict)
    _spellings: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    bots: Counter[str] = field(default_factory=Counter)
    tools: Bots = field(default_factory=Bots)
    others: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """By member: the addresses, logins and spellings that they have had."""
    proposals: list[str] = field(default_factory=list)
    """Lines for .mailmap, which would join those who may be one person."""
    _known: list[tuple[Signature, str]] = field(default_factory=list)
    """Those of the earlier repositories, each with its member."""

    def identify(
        self,
        contacts: Sequence[tuple[str, str]],
        uses: Positions,
        since: Positions | None = None,
        same: Iterable[tuple[int, int]] = (),
        accounts: Collection[int] = (),
        declared_bots: Collection[int] = (),
    ) -> Positions:
        """The member of each name and address, or ``BOT`` or ``NOBODY``.

        ``since`` is when each was first used. The others hold places in ``contacts``: pairs that
        are the ``same`` person, ``accounts`` of a hosting site, and those that it calls bots.
        """
        found = np.full(len(contacts), NOBODY, np.int64)
        signatures, places = [it for it, _ in self._known], {}
        order = range(len(contacts)) if since is None else np.argsort(since, kind="stable").tolist()
        for at in order:
            name, address = contacts[at]
            member = "" if (member := member_id(name)) in _PLACEHOLDERS else member
            if self.tools.include(name, address, declared=at in declared_bots):
                self.bots[name or address] += int(uses[at])
                found[at] = BOT
            elif member or not is_shared(address):
                places[at] = len(signatures)
                signatures.append(Signature(name, address, member))
        pairs = [
            (places[one], places[other]) for one, other in same if one in places and other in places
        ]
        groups = Groups(signatures, pairs)
        logins = {places[at] for at in accounts if at in places}
        members = self._members(signatures, groups, logins)
        for at, place in places.items():
            it, member = signatures[place], members[groups.first(place)]
            found[at] = self.numbers.setdefault(member, len(self.numbers))
            self._spellings[member][it.name if it.member else member] += int(
                uses[at] * bool(it.member)
            )
            self._known.append((it, member))
            self.note(member, it.name, it.address)
        self.proposals = [*{line: 0 for _, line in sorted(self._proposals(groups, logins))}]
        return found

    def _members(
        self, signatures: Sequence[Signature], groups: Groups, logins: Collection[int]
    ) -> dict[int, str]:
        """The id of each group. Of two people called David, the later one's gets an ending."""
        members = {groups.first(at): it for at, (_, it) in reversed([*enumerate(self._known)])}
        taken, within = {member for _, member in self._known}, defaultdict(list)
        for at in range(len(signatures)):
            within[groups.first(at)].append(at)
        for first in (it for it in within if it not in members):
            in_git = [signatures[at] for at in within[first] if at not in logins]
            it = min(
                in_git or [signatures[at] for at in within[first]],
                key=lambda it: (
                    (not it.member, not it.is_full) if in_git else (not login_in(it.address),)
                ),
            )
            member = ("" if in_git else login_in(it.address)) or it.member or it.address
            member = member[: limits.ID_CHARACTERS]
            if member in taken:
                ending = hashlib.sha256(it.address.encode()).hexdigest()[:6]
                member = f"{member[: limits.ID_CHARACTERS - 7]}-{ending}"
            taken.add(member)
            members[first] = member
        return members

    def note(self, member: str, name: str, address: str) -> None:
        """Other names of a member. A first name alone might be anyone's, so it is not one."""
        spelled = member_id(name)
        is_telling = spelled not in _PLACEHOLDERS and Signature(name, "", spelled).is_telling
        self.others[member] |= {name, spelled} if is_telling else set()
        self.others[member] |= set() if is_shared(address) else {address.lower()}
        if login := login_in(address):
            self.others[member] |= {login, account_address(login)}

    def _proposals(self, groups: Groups, logins: Collection[int]) -> Iterator[tuple[int, str]]:
        """Each with a number that puts first the lines which would move most work."""
        names = self.names()
        for some in groups.doubts():
            known = [self._known[at] for at in some if at not in logins]
            if not (addressed := [it for it in known if it[0].address]):
                continue
            usual, stays = max(addressed, key=lambda it: self._spellings[it[1]].total())
            for it, member in known:
                if member != stays:
                    line = f"{names[stays]} <{usual.address}> {it.name} <{it.address}>"
                    yield -self._spellings[member].total(), line

    def names(self) -> dict[str, str]:
        """Each member's usual spelling: rather not "ada", "Park, Ada" or "Ada Park (Work)"."""

        def usual(uses: Counter[str]) -> str:
            return min(uses, key=lambda it: (" " not in it, bool({*",("} & {*it}), -uses[it], it))

        return {member: usual(uses) for member, uses in self._spellings.items()}


def partners(name: str) -> list[str]:
    """The people in a name such as "Ada Park, Ben Ruiz & Cho Lind". Most names are one."""
    if not _AND.search(name) or _NO_PAIR.search(name):
        return [name]
    parts = [part.strip() for part in _AND.sub(",", name).split(",")]
    return parts if all(0 < len(part.split()) <= 4 for part in parts) else [name]


def member_id(name: str) -> str:
    """What the spellings of a name share: "Núñez, José" and "Jose Nunez" are jose-nunez."""
    if "@" in name and " " not in name:
        return name.lower()[: limits.ID_CHARACTERS]
    if " " in (bare := re.sub(r"\([^()]*\)", "", name).strip()):
        name = bare
    last, comma, first = name.partition(",")
    if comma and "," not in first and not _SUFFIX.fullmatch(first.strip()):
        name = f"{first} {last}"
    # Only Latin letters lose their accents. In other scripts the marks tell names apart.
    plain = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", name.casefold()))
    words = re.split(r"""[\s.,_"()-]+""", re.sub("['’]", "", unicodedata.normalize("NFC", plain)))
    return "-".join(filter(None, words))[: limits.ID_CHARACTERS]


def mapped_contacts(
    repository: Repository, contacts: Sequence[bytes], mailmap: bytes, encoding: str | None
) -> list[tuple[str, str]]:
    """Each name and address after .mailmap, which git itself applies."""
    parsed = [parsed_contact(decoded(contact, encoding)) for contact in contacts]
    if not (mailmap and parsed):
        return parsed
    lines = (decoded(line, encoding) for line in mailmap.removeprefix(b"\xef\xbb\xbf").split(b"\n"))
    (repository.scratch / "mailmap").write_text("\n".join(lines), encoding="utf-8")
    asked = "".join(f"{name} <{address}>\n" for name, address in parsed).encode()
    answer = repository.run("-c", "mailmap.file=mailmap", "check-mailmap", "--stdin", given=asked)
    return [parsed_contact(line) for line in decoded(answer).split("\n")[:-1]]


def parsed_contact(contact: str) -> tuple[str, str]:
    """People type trailers by hand, so the brackets, the name or the address may be missing."""
    contact = UNPRINTABLE.sub(" ", contact[: limits.NAME_CHARACTERS])
    if found := _CONTACT.match(contact):
        name, address = found.groups()
    else:
        words = re.sub("[<>]", " ", contact.partition(" #")[0]).split()
        address = next((word.strip("()") for word in words if "@" in word[1:]), "")
        name = " ".join(word for word in words if "@" not in word[1:]).removeprefix("@")
    return tidy_skill(name).strip("\"' "), address
