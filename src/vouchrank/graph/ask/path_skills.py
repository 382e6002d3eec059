"""The skills of files, by the rules of the repositories that were loaded."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from vouchrank.errors import InputError
from vouchrank.graph.connection.database import Database
from vouchrank.graph.stored.decisions import Merges
from vouchrank.names import skill_key
from vouchrank.paths.locating import candidates
from vouchrank.paths.patterns import PathIndex
from vouchrank.paths.rules import PathRules
from vouchrank.text import listed

log = logging.getLogger(__name__)


def skills_of_files(database: Database, files: Sequence[str]) -> dict[str, list[str]]:
    """Each file under the narrowest of its skills in which anyone scores. A folder will do too."""
    if not files:
        raise InputError("Name at least one file, such as src/parser/lexer.c.")
    stored = {row["name"]: row["rules"] for row in database.read("paths/read")}
    if not stored:
        raise InputError(
            "No repository is loaded, so no file has a skill. "
            "Run `vouchrank run REPOSITORY --git-skills folders` first."
        )
    scored = {skill_key(row["skill"]): row["skill"] for row in database.read("paths/scored")}
    if not scored:
        raise InputError("There are no scores yet. Run `vouchrank rank --weights evidence`.")
    found: dict[str, dict[str, None]] = {}
    for asked, skills in _matches(database, files, stored):
        if skill := next(filter(None, map(scored.get, skills)), None):
            found.setdefault(skill, {})[asked] = None
    covered = {file for some in found.values() for file in some}
    if lacking := [file for file in dict.fromkeys(files) if file not in covered]:
        message = (
            f"No skill with experts covers {listed(lacking)}; write paths from the top of "
            f"{listed([*stored])}, as `git diff --name-only` does."
        )
        if not found:
            raise InputError(message)
        log.warning("%s", message)
    return {skill: [*some] for skill, some in sorted(found.items())}


def covering_skills(
    database: Database, files: Sequence[str], among: Iterable[str], *, remote: bool = False
) -> list[str]:
    """Those of some skills that hold any of the files, narrowly or not."""
    stored = {row["name"]: row["rules"] for row in database.read("paths/read")}
    keys = {key for _, skills in _matches(database, files, stored, remote) for key in skills}
    return [skill for skill in among if skill_key(skill) in keys]


def _matches(
    database: Database, files: Sequence[str], stored: Mapping[str, str], remote: bool = False
) -> Iterator[tuple[str, list[str]]]:
    """Each file with the keys of its skills, narrowest first, in each repository it may be in."""
    merges, asked = Merges.read(database, "skill"), defaultdict(list)
    for file in dict.fromkeys(files):
        for repository, path in candidates(file, stored, remote=remote):
            asked[repository].append((file, path))
    for repository, pairs in asked.items():
        rules = PathRules.from_json(stored[repository])
        paths = [f"{path}/" if rules.has_folder(path) else path for _, path in pairs]
        skills = defaultdict(list)
        for at, skill in rules.matches(PathIndex(paths)).itertuples(index=False):
            skills[at].append(skill_key(merges.resolve(rules.skills[skill])))
        yield from ((pairs[at][0], some) for at, some in skills.items())
