"""Who is asking. The gate decides it once for each request, and everything else is told."""

from collections.abc import Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any, Literal

from vouchrank.graph.ask.lookup import Person
from vouchrank.graph.ask.vouching import Own, introductions
from vouchrank.web.answers import Answers
from vouchrank.web.directory import Directory

Way = Literal["links", "header", "oidc"]
QUARTER = timedelta(days=90)
INTRODUCTIONS = 3


@dataclass(frozen=True)
class Visitor:
    directory: Directory
    way: Way | None = None
    """How people sign in to this site, if they can."""
    here: str = "/"
    """The address that was asked for."""
    person: Person | None = None
    """The member who is signed in, and may write."""
    address: str | None = None
    """Of someone who is signed in, and may only read."""
    has_left: bool = False

    @property
    def is_signed_in(self) -> bool:
        return bool(self.person or self.address)

    @property
    def refusal(self) -> str:
        """Why they cannot write."""
        if self.has_left:
            cause = f"The staff list says that {self.address} has left"
        elif self.address:
            cause = f"You are signed in as {self.address}, which is no member's address here"
        else:
            return "The login reader only reads. Sign in as yourself to vouch."
        return (
            f"{cause}, so you can read but not vouch. Whoever runs the directory can change that."
        )

    @cached_property
    def answers(self) -> Answers:
        return self.directory.now()

    @cached_property
    def own(self) -> Own:
        assert self.person
        return Own(self.answers.source, self.person.member)

    @property
    def is_due_for_a_round(self) -> bool:
        moments = [it.at for it in self.own.of("endorsements") if it.is_from_site and it.at]
        return not moments or datetime.now(UTC) - max(moments) > QUARTER

    def may_vouch_for(self, member: str) -> bool:
        if self.person is None or member == self.person.member:
            return False
        return member not in self.answers.unlisted().left

    def details(self, members: Iterable[str]) -> dict[str, dict[Any, Any]]:
        return self.answers.details(tuple(members))

    def ways_to(self, member: str, start: str) -> list[list[Person]]:
        avoided = self.answers.unlisted().members()
        return introductions(self.answers.source, start, member, avoided, INTRODUCTIONS)


VISITOR: ContextVar[Visitor | None] = ContextVar("visitor", default=None)


def visitor() -> Visitor:
    found = VISITOR.get()
    assert found, "only a request has a visitor"
    return found
