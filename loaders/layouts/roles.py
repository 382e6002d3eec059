"""Which columns of a form or a grid hold its respondents, the people named and the skills."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from vouchrank.loaders.clean.marks import is_error, is_nobody, pieces, share_of_people, tick
from vouchrank.loaders.columns import (
    HEADERS,
    Answer,
    Layout,
    header_key,
)
from vouchrank.loaders.layouts.questions import Question, halves, is_other, questions_in
from vouchrank.loaders.layouts.vocabulary import (
    ANYONE,
    ASKS_SKILL,
    ASKS_WHO,
    BESIDE,
    COLLEAGUE,
    DATES,
    ENDORSING,
    ENDS,
    FIELDS,
    NO_ENDORSING,
    ONESELF,
    THEIRS,
    is_beside,
)
from vouchrank.names import skill_key


@dataclass
class Roles:
    header: Sequence[str]
    values: Callable[[int], Sequence[str]]
    """Some distinct cells of a column, none of them blank."""
    chosen: Mapping[int, str]
    """What --columns says, by column."""
    plain: Layout | None
    """How the header reads as a plain table, if it does."""
    ticks: Collection[str] = ()
    """The keys of the answers that --tick names."""

    @cached_property
    def questions(self) -> list[Question]:
        """A usual header is whole, although "endorsee.id" looks like a part of a question."""
        found = questions_in(self.header)
        chosen = Counter(found[at].stem for at in self.chosen)
        plain = [found[at] for at in self.plain.columns.values()] if self.plain else []
        whole = {q.stem for q in plain if header_key(q.text) != q.key and chosen[q.stem] < 2}
        return [
            Question(q.index, q.text, q.text)
            if q.part and (q.stem in whole or header_key(q.part) in FIELDS)
            else q
            for q in found
        ]

    @cached_property
    def respondents(self) -> list[Question]:
        if found := self.stated("endorser"):
            return found
        free = [q for q in self.questions if q.index not in self.chosen]
        own = [q for q in free if ONESELF.fullmatch(q.key)]
        anyone = [q for key in ANYONE for q in free if q.key == key and not q.numbered]
        corner = [q for q in free[:1] if not q.text or re.search(r"\w ?[\\/] ?\w", q.text)]
        found = [q for q in self.questions if self.chosen.get(q.index) == "member"]
        # Microsoft Forms numbers a question that is called like one of its own columns.
        again = [q for q in free if anyone and q.key in ("name", "email") and q.numbered]
        found = found or [*own, *self.stated("member"), *anyone, *again, *corner]
        return sorted(found, key=lambda q: all(map(is_nobody, self.values(q.index))))[:1]

    @cached_property
    def is_edge_list(self) -> bool:
        keys = {q.key for q in self.questions}
        return not any(map(keys.isdisjoint, ENDS.values()))

    @cached_property
    def known(self) -> set[str]:
        """The respondents, under any of their spellings."""
        own = [q for q in self.questions if ONESELF.fullmatch(q.key) or q.key in ANYONE]
        return {skill_key(c) for q in (*self.respondents, *own) for c in self.values(q.index)}

    @cached_property
    def date(self) -> int | None:
        keys = [header_key(cell) for cell in self.header]
        usual = [keys.index(key) for key in (*HEADERS["date"], *DATES) if key in keys]
        return next(iter([at for at in self.chosen if self.chosen[at] == "date"] + usual), None)

    @cached_property
    def rest(self) -> list[Question]:
        taken = {self.date, *(q.index for q in self.respondents)}
        found = [q for q in self.questions if q.text and not (q.index in taken or q.is_paradata)]
        return [q for q in found if not self._sums_up(q)]

    def _sums_up(self, question: Question) -> bool:
        """Some tools give the choices both together in one cell and apart as ticks."""
        if question.part or not (parts := self._parts.get(question.stem, []))[1:]:
            return False
        if question.index in self.chosen and parts[0].index not in self.chosen:
            return False
        return self.are_ticks(parts) and any(self.values(q.index) for q in parts)

    @cached_property
    def _parts(self) -> dict[str, list[Question]]:
        found = defaultdict(list)
        for question in self.questions:
            if question.part and not is_other(question):
                found[question.stem].append(question)
        return found

    def spelled(self, label: str) -> str:
        """R writes the header "Ada Moss" as Ada.Moss, and 101 as X101."""
        if label in self._as_in_r:
            return self._as_in_r[label]
        if re.fullmatch(r"X\d+", label) and self._are_numbered_in_r:
            return label[1:]
        spaced = re.sub(r"[._]", " ", label)
        return spaced if skill_key(spaced) in self.known else label

    @cached_property
    def _as_in_r(self) -> dict[str, str]:
        """The respondents, by what R's make.names makes of each."""
        names = [cell for q in self.respondents for cell in self.values(q.index)]
        made = {"X" * (not n[0].isalpha()) + re.sub(r"[^\w.]", ".", n): n for n in names}
        return made | {name: name for name in names}

    @cached_property
    def _are_numbered_in_r(self) -> bool:
        return any(self._as_in_r.get(cell, "").isdigit() for cell in self.header if cell[:1] == "X")

    @cached_property
    def is_answered(self) -> bool:
        """Whether the wording shows that people filled this in, and may have left some out."""
        own = any(ONESELF.fullmatch(q.key) and q.key != "ego" for q in self.respondents)
        return own or any("?" in self.header[at] for at in self.chosen)

    def stated(self, role: str) -> list[Question]:
        """The columns that --columns or a usual header give this role, with their repeats."""
        if chosen := [q for q in self.questions if self.chosen.get(q.index) == role]:
            return self._with_unheaded(chosen)
        free = [q for q in self.questions if q.index not in self.chosen]
        if self.plain and role in self.plain.columns:
            first = self.questions[self.plain.columns[role]]
            alike = [q for q in free if q.key == first.key]
            parts = [q for q in alike if q.part]
            if role in ("endorser", "member") or not (parts[1:] and self.are_ticks(parts)):
                alike = [q for q in alike if q is first or q.numbered or q.text.endswith("]")]
            return self._with_unheaded(alike)
        if role == "endorser" and self.plain:
            return []
        keys = [*HEADERS[role], *(ENDS.get(role, ()) if self.is_edge_list else ())]
        key = next(filter({q.key for q in free}.__contains__, keys), None)
        found = [q for q in free if q.key == key and not (q.part and role == "endorser")]
        return self._with_unheaded(found)

    def _with_unheaded(self, found: list[Question]) -> list[Question]:
        """One choice to a column, with the question over the first alone."""
        more = []
        for question in found:
            run = [question]
            for each in self.questions[question.index + 1 :]:
                if each.text:
                    break
                run.append(Question(each.index, question.text, question.stem, numbered=True))
            cells = [self.values(each.index) for each in run]
            if all(len(some) <= 1 for some in cells) and sum(map(len, cells)) > 1:
                more += run[1:]
        return sorted([*found, *more], key=lambda question: question.index)

    def people(self) -> list[Question]:
        """The columns about the people who are named, in their cells or in their headers."""
        if found := self.stated("endorsee"):
            return [q for q in found if q in self.rest or not self.header[q.index].strip()]
        free = [q for q in self.rest if q.index not in self.chosen]
        asked = [q for q in free if ASKS_WHO.match(q.stem) and not ONESELF.fullmatch(q.key)]
        asked = [q for q in asked if not NO_ENDORSING.search(q.stem)]
        # "Do you know whom to ask?" is answered with yes or no.
        asked = [q for q in asked if q.part or not self._says_yes(q)]
        if self.plain:
            # The table has a meaning already, which one stray question should not change.
            asked = [q for q in asked if ENDORSING.search(q.stem)]
        if not asked and any(ONESELF.fullmatch(q.key) for q in self.respondents):
            asked = [q for q in free if COLLEAGUE.fullmatch(q.key)]
        if not (asked or self.plain):
            asked = [q for q in free if q.part and COLLEAGUE.fullmatch(q.key)]
        # In any language, the people who are named are mostly among those who answer.
        stems = {q.stem for q in free if not self.known.isdisjoint(map(skill_key, halves(q)))}
        about = [q for q in free if q.part and THEIRS.search(q.stem)]
        if share_of_people([q.part for q in about]) > 0.7:
            stems |= {q.stem for q in about}
        if not self.plain:
            free = [q for q in free if q.stem.endswith("?") or not BESIDE.search(q.text)]
            stems |= {q.stem for q in free if (q.part or "?" in q.stem) and self._names_known(q)}
            stems -= {q.stem for q in free if NO_ENDORSING.search(q.stem)}
        if found := [q for q in self.rest if q in asked or q.stem in stems]:
            return self._with_unheaded(found)
        if self.plain and self.plain.kind != "members":
            return []
        if sum(skill_key(self.spelled(q.text)) in self.known for q in free) >= max(
            2, len(self.known) / 2
        ):
            return [
                q for q in free if skill_key(self.spelled(q.text)) in self.known or self.is_grid(q)
            ]
        free = [q for q in free if not NO_ENDORSING.search(q.stem)]
        found = [q for q in free if self._names_known(q) or self._names_people(q)]
        sure = "endorser" in self.chosen.values() or sum(map(self._names_known, found)) > 1
        return found if sure and not self.plain else []

    def skills(self) -> list[Question]:
        found = self.stated("skill") or [q for q in self.rest if ASKS_SKILL.match(q.stem)]
        found = found or [
            q for q in self.rest if q.numbered and re.search("(skill|topic)s?$", q.key)
        ]
        return [q for q in found if q in self.rest or not self.header[q.index].strip()]

    def grid(self, used: Sequence[Question]) -> list[Question]:
        """The other columns of ticks or ratings, each of which is about its header."""
        free = [q for q in self.rest if q not in used and q.index not in self.chosen]
        scales = [[*some] for _, some in groupby(free, lambda q: q.part and q.stem)]
        rated = [q for some in scales if some[0].part and self.is_scale(some) for q in some]
        found = [q for q in free if q in rated or self.is_grid(q)]
        # Amid skills, "Microsoft Office" is one too.
        inside = range(found[0].index, found[-1].index) if found else range(0)
        amid = [q for q in free if q.index in inside and " " in q.text and self.are_ticks([q])]
        found = sorted({*found, *amid}, key=lambda q: q.index)
        found = [q for q in found if q.part] or [q for q in found if not q.text.endswith("?")]
        if self.is_edge_list:
            # A graph's edges have numbers of all kinds, which say nothing about skills.
            cells = {q: self.values(q.index) for q in found}
            found = [q for q in found if not any(re.search(r"[2-9]|\d\W?\d", c) for c in cells[q])]
        return found if sum(bool(self.values(q.index)) for q in found) > 1 else []

    def is_grid(self, question: Question) -> bool:
        label = question.part or question.text
        return (
            not is_beside(label) and not re.fullmatch(r"Q\d+", label) and self.are_ticks([question])
        )

    def are_ticks(self, questions: Sequence[Question]) -> bool:
        """Whether the cells only say yes, no or how much, and the headers say what about."""
        cells = [(q, c) for q in questions if not is_other(q) for c in self.values(q.index)]
        if any(skill_key(cell) in self.ticks for _, cell in cells):
            return True
        marks = [
            tick(c) is not None or is_error(c) or c in (q.text, q.part, *halves(q))
            for q, c in cells
        ]
        return all(marks) or (sum(marks) >= 0.6 * len(marks) and not self.names_people(questions))

    def is_scale(self, questions: Sequence[Question]) -> bool:
        """Whether the columns hold the same few words, which say how much of their header."""
        uses = Counter(cell for question in questions for cell in self.values(question.index))
        if len(questions) < 2 or len(uses) > 7 or self.names_people(questions):
            return False
        shared = all(q.part for q in questions) and sum(uses.values()) >= 1.5 * len(uses) > 0
        return any(tick(c) is not None for c in uses) or (
            shared and not self._involve_people(questions)
        )

    def _involve_people(self, questions: Sequence[Question]) -> bool:
        parts = [q.part for q in questions]
        cells = [cell for q in questions for cell in self.values(q.index)]
        return (
            not self.known.isdisjoint(map(skill_key, parts))
            or max(map(share_of_people, (parts, cells))) > 0.5
        )

    def as_skills(self, questions: Sequence[Question]) -> dict[Question, Answer]:
        """Whether each column has its skill in the cells, or in the header over ticks."""
        found = {}
        for _, group in groupby(questions, lambda q: q.stem if q.part else ""):
            some = list(group)
            cells = [cell for q in some for cell in self.values(q.index)]
            # A skill may be called 3, so a lone column needs words to count as ticks.
            several = len(questions) > 1 or (some[0].part and not any(map(str.isdigit, cells)))
            labelled = several and all(q.part or q.key not in HEADERS["skill"] for q in some)
            ticks = labelled and (self.are_ticks(some) or self.is_scale(some))
            for q in some:
                label = (q.part or q.text) if ticks and not is_other(q) else None
                found[q] = Answer(q.index, label)
        return found

    def names_people(self, questions: Sequence[Question]) -> bool:
        return any(map(self._names_known, questions))

    def _says_yes(self, question: Question) -> bool:
        cells = self.values(question.index)
        return any(c[0].isalpha() and tick(c) for c in cells) and self.are_ticks([question])

    def _names_known(self, question: Question) -> bool:
        cells = [c for c in self.values(question.index) if tick(c) is None]
        return not self.known.isdisjoint(pieces(cells))

    def _names_people(self, question: Question) -> bool:
        return share_of_people(self.values(question.index)) > 0.5
