"""People by the path of a file: `reviewers` for the search box, the API and assistants."""

from contextlib import suppress

import pandas as pd
from fastapi import Response

from vouchrank.graph.ask.reviewers import known_paths, list_reviewers
from vouchrank.web.answers import Answers, UnknownNameError, kept
from vouchrank.web.templating import page

SHOWN = 10


@kept
def reviewers(answers: Answers, files: tuple[str, ...], author: str, top: int) -> pd.DataFrame:
    with suppress(UnknownNameError):  # It may be a login, or a newcomer.
        author = author and answers.person(author).member
    return list_reviewers(answers.view, files, author or None, top, remote=True).frame()


def files_page(answers: Answers, text: str) -> Response | None:
    """None unless the text names files of a repository. A skill of that name goes first."""
    if not {"/", "."} & set(text) or answers.skill_index().exactly(text):
        return None
    if not (files := answers.once(known_paths, answers.view, text)):
        return None
    rows = reviewers(answers, files, "", SHOWN)
    about = answers.about(tuple(rows["member"]))
    return page("files", answers, q=text, files=files, rows=rows.to_dict("records"), about=about)
