"""What the search box was made of before it had a parser."""

import re

from vouchrank.search.letters import words
from vouchrank.search.skills import SkillIndex

LONGEST_VALUE = 4
PLACING = {"in", "at", "from"}
_ASKING = (
    "a|about|advice|am|an|any|anybody|anyone|are|at|can|colleagues?|could|do|does|experienced?|"
    "experts?|find|for|good|has|help|here|i|i'm|in|is|knows?|looking|me|my|needs?|on|our|people|"
    "person|please|really|somebody|someone|the|to|understands|us|want|we|who|who's|with"
)
_OPENING = re.compile(rf"^(?:(?:{_ASKING})(?:\s+|$))+", re.IGNORECASE)


def topic(index: SkillIndex, text: str) -> str:
    """A request without an English opening such as "who can help with", unless it is a name."""
    text = " ".join(text.split())
    if (rest := _OPENING.sub("", text)) == text:
        return text
    # The opening's last words may begin a name: "who knows Expert Systems".
    tails = (" ".join(text.split()[at:]) for at in range(len(text.split()) - len(rest.split())))
    return next((tail for tail in tails if index.named(words(tail))), rest)
