"""A header as a question, with the part or the repeat that its column holds."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import takewhile

from vouchrank.loaders.columns import header_key
from vouchrank.names import skill_key, tidy_skill

_NTH = (
    r"(?:\d\d?(?:st|nd|rd|th)|first|second|third|fourth|fifth|primary|secondary|another|additional)"
)
_COUNTED = r"(?:person|name|colleague|choice|option|nominee|expert|skill|row|answer|pick)"
_REPEAT = rf"(?:{_COUNTED} ?)?#?\d\d?\.?|{_NTH}(?: {_COUNTED})?"
_NUMBERED = re.compile(
    rf"(.*?[^\d\s_.#:-])(?:[\s_.#:-]*(?:\d\d?|\((?:{_REPEAT})\)|\[(?:{_REPEAT})\])"
    rf"|(?: - |: )(?:{_REPEAT}))"
    rf"|(?!first name){_NTH} (.*)|(\w+)[ _]#?\d\d?((?:[ _:-]+|.s )(?:name|e-?mail|id|skills?))",
    re.I,
)
_PARADATA = re.compile(
    r"(?i:(?:^|[-–:\[/] ?)(?:(?:display|viewing|presentation) order|first click|last click"
    r"|page submit|click count)(?:$|\]| [-–] |:)|^(?:question|group) time:)|\d_DO(?:_|$)|^DO-[QB]"
)
_FIELD = r" ?\[Field-\d+\]"
_BRACKETED = re.compile(r"(.*?) ?(?:\[(.+)\]|\(choice=(.+)\))")
# How Qualtrics, Jotform, Microsoft Forms, Tally and KoboToolbox spell the parts of a question.
_PARTED = [
    re.compile(pattern)
    for pattern in (r"(.+?) (?:-|–|>>) (.+)", r"(.+?\?)[./: ]+(.+)", r"(.+?) \((.+)\)",
                    r"(.+?)(?:: |[./]|___?)(.+)")
]  # fmt: skip
_LINK = r"(?:for|about|on|with|in|at|regarding|of|to)"
_ADVICE = r"(?:help|advice|questions?|problems?|issues?|support|guidance|expert(?:ise)?|skills?)"
_TOPICS = [
    re.compile(pattern, re.I)
    for pattern in (
        rf"(?:if|when)\b.*?\b(?:{_ADVICE}|stuck|learn(?: more)?) {_LINK} (.+?),? (?:to )?whom?\b.*",
        r"(?:for|on|about|regarding|when it comes to) (.+?), (?:to )?(?:whom?|which)\b.*",
        r"([^:?]+?)(?::| [-–]) (?:whom?|which)\b.*",
        r".*?\b(?:ask|go to|turn to|talk to|consult|contact|approach|recommend|endorse|nominate"
        r"|trust|rely on|knows?|best|good|experts?|go-to|helps?|helped|learn\w*)\b.*?"
        r"\b(?:for|about|on|with|in|at|regarding) "
        rf"(?:(?:an? |their |your )?{_ADVICE} {_LINK} )*(.+)",
        r"who\b.*? (?:our|the|your|an?) (?:best |top |go-to )?(.+) (?:experts?|guru|specialist)",
        r"who knows (.+?) (?:best|well|the best)",
    )
]
_WH = re.compile(r"\b(whom?|which|what|wen|wer|qui|quién|wie)\b", re.I)
_FRAME = r"(expert|contact|nominee|advice|help|guru|person|colleague)s?|go-to|.*:"
_LONGEST_TOPIC = 6


@dataclass(frozen=True, eq=False)
class Question:
    index: int
    text: str
    stem: str
    """The text without the part or the number."""
    part: str = ""
    numbered: bool = False
    is_paradata: bool = False
    """The survey tool filled it in: the order in which it showed the choices, or a timing."""

    @cached_property
    def key(self) -> str:
        return header_key(self.stem)


def questions_in(header: Sequence[str]) -> list[Question]:
    texts = [tidy_skill(cell[:1000]).replace(" - Selected Choice", "") for cell in header]
    paradata = {at for at, text in enumerate(texts) if _PARADATA.search(text)}
    texts = _looped([f"#{at}" if at in paradata else text for at, text in enumerate(texts)])
    stems = Counter(stem for text in texts for stem in _stems(text))

    def question(index: int, text: str) -> Question:
        if index in paradata:
            return Question(index, text, text, is_paradata=True)
        rest, numbered = text, False
        if found := _NUMBERED.fullmatch(text):
            rest, numbered = "".join(filter(None, found.groups())), True
        # A number at the end of a part belongs to it, as in "Skills - Python 3".
        for whole in dict.fromkeys([text, rest]):
            parted = [f for p in _PARTED if (f := p.fullmatch(whole)) and stems[f[1]] > 1]
            for found in filter(None, [_BRACKETED.fullmatch(whole), *parted]):
                stem, part = filter(None, (found[1] or " ", *found.groups()[1:]))
                part = re.sub(r"^\((.+)\)$", r"\1", part)
                if not re.fullmatch(_REPEAT, part, re.I):
                    part = re.sub(rf" - (?:{_REPEAT})$", "", part, flags=re.I)
                    return Question(index, text, stem.strip(), part.strip())
                return Question(index, text, stem.strip(), numbered=True)
        return Question(index, text, rest, numbered=numbered)

    return [question(index, text) for index, text in enumerate(texts)]


def _stems(text: str) -> set[str]:
    return {found[1] for pattern in _PARTED if (found := pattern.fullmatch(text))}


def _looped(texts: list[str]) -> list[str]:
    """A question that is asked once for each item may have the item in front: "SQL - Who ...?"."""
    halves = [re.fullmatch(r"([^?]+?)(?: -|:) (.+\?)", text) for text in texts]
    asked = Counter(found[2] for found in halves if found)
    return [
        f"{re.sub(_FIELD, '', found[2])} [{found[1]}]" if found and asked[found[2]] > 1 else text
        for text, found in zip(texts, halves, strict=True)
    ]


def named_by(wanted: str, header: Sequence[str], codes: Sequence[str] = ()) -> list[int]:
    """The columns that a name in --columns means: one, a whole question, or those that fit *."""
    questions = questions_in(header)
    exact = [at for at, cell in enumerate(header) if skill_key(cell) == wanted]
    exact = exact or [
        at
        for at, code in enumerate(codes)
        if code and wanted.replace(" ", "") in (key := skill_key(code), re.sub(r"_\d+$", "", key))
    ]
    whole = [
        each.index
        for each in questions
        # "Giver (name)" is not one more "Giver", while "Giver 2" is.
        if skill_key(each.stem) == wanted and (each.numbered or not exact)
    ]
    if exact or whole or "*" not in wanted:
        return sorted({*exact, *whole})
    pattern = re.sub(r"[\[?]", r"[\g<0>]", wanted)
    return [q.index for q in questions if q.text and fnmatchcase(skill_key(q.text), pattern)]


def topics_of(stems: Sequence[str]) -> dict[str, str]:
    """What each question is about: "SQL" for "Whom do you ask about SQL?". It may be blank."""
    ends = r"^\w?\d+[.):] |\s*\?.*|\s*\((?:select|choose|pick|up to|optional)\b.*|[\s.:…*]+$"
    texts = {stem: re.sub(ends, "", stem, flags=re.I) for stem in stems}
    found = {
        stem: it[1].split()
        for stem, text in texts.items()
        if (it := next(filter(None, (pattern.fullmatch(text) for pattern in _TOPICS)), None))
    }
    topics = _without_shared(found, whole=False)
    # In any language, questions that are worded alike differ in their topic.
    alike: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for stem in texts.keys() - found.keys():
        words, asks = texts[stem].split(), "?" in stem or _WH.search(stem)
        alike[" ".join(words[:1]) if asks else ""][stem] = words
    for start, some in alike.items():
        differing = _without_shared(some, whole=True) if len(some) > 1 else {}
        for stem, words in some.items():
            rest = differing.get(stem, words)
            shared = len(words) - len(rest)
            if not start and len(texts) > 1:
                topics[stem] = rest if shared > 1 or _is_frame(words, rest) else words
            elif shared > 1 and len(rest) <= _LONGEST_TOPIC:
                topics[stem] = rest
    return {stem: " ".join(topics.get(stem, ())).strip("\"'“”") for stem in texts}


def _is_frame(words: Sequence[str], rest: Sequence[str]) -> bool:
    """Whether the one word that titles share is like the "expert" of "SQL expert"."""
    return any(re.fullmatch(_FRAME, word, re.I) for word in words if word not in rest)


def _without_shared(phrases: dict[str, list[str]], whole: bool) -> dict[str, list[str]]:
    """Take off the words that all begin or end with. Unless ``whole``, only the small ones."""
    if len(set(map(tuple, phrases.values()))) < 2:
        return phrases
    start = _shared_start(list(phrases.values()))
    end = _shared_start([words[::-1] for words in phrases.values()])
    # "data science" and "data engineering" share a word that belongs to both skills.
    while start and not (whole or re.fullmatch(_LINK, start[-1], re.I)):
        start.pop()
    while end and not (whole or re.fullmatch(f"{_LINK}|{_ADVICE}|when|if", end[-1], re.I)):
        end.pop()
    return {stem: it[len(start) : len(it) - len(end)] or it for stem, it in phrases.items()}


def _shared_start(phrases: Sequence[Sequence[str]]) -> list[str]:
    places = zip(*phrases, strict=False)
    return [words[0] for words in takewhile(lambda words: len(set(words)) == 1, places)]


def halves(question: Question) -> list[str]:
    """The row and the column of a matrix of ticks, or else the one part."""
    return question.part.split(" - ", 1) if question.part else []


def is_other(question: Question) -> bool:
    """Whether this is the box for an answer that is not on the list."""
    return bool(re.match(r"others?\b(?! \w)", question.part, re.I))
