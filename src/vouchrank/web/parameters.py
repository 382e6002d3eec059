"""What an address may hold. Anything longer or larger is refused before the graph is asked."""

from typing import Annotated, Literal

from fastapi import Request
from pydantic import BaseModel, Field

from vouchrank.loaders.limits import NAME_CHARACTERS, SKILL_CHARACTERS
from vouchrank.web.answers import Answers

LONGEST_QUERY, MOST_ROWS, MOST_SKILLS, MOST_STEPS = 300, 1000, 8, 3

Words = Annotated[str, Field(max_length=LONGEST_QUERY, description="Some words of your own.")]
Skill = Annotated[
    str, Field(max_length=SKILL_CHARACTERS, description="A skill's name, in any case.")
]
Member = Annotated[
    str,
    Field(max_length=NAME_CHARACTERS, description="A member's id, or a name that nobody shares."),
]
Conditions = Annotated[
    list[Annotated[str, Field(max_length=2 * NAME_CHARACTERS)]],
    Field(
        max_length=20,
        description="Of a kept column: office=Oslo, office=Oslo|Lisbon for either, or "
        "office!=Oslo. Repeat it for several columns.",
    ),
]
Files = Annotated[
    list[Annotated[str, Field(min_length=1, max_length=NAME_CHARACTERS)]],
    Field(min_length=1, max_length=300, description="Paths from the top of a repository."),
]
IncludeLeft = Annotated[bool, Field(description="Also those who have left.")]


class Filters(BaseModel):
    """Which experts are wanted, on a page and in the API alike."""

    match: Literal["all", "any"] = Field(
        "all", description="With several skills, whether a member must score in all or in any."
    )
    where: Conditions = Field([])
    near: Member = Field("", description="Only this member's contacts, with the path to each.")
    within: int = Field(2, ge=1, le=MOST_STEPS, description="How many steps near may take.")
    direct: bool = Field(False, description="Only those with direct evidence in every skill.")


class Paged(BaseModel):
    page: int = Field(1, ge=1, le=10_000)


def answers_for(request: Request) -> Answers:
    answers: Answers = request.app.state.directory.now()
    return answers
