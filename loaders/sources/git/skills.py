"""A repository's skills as rules on paths, and which of them lie within which."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from vouchrank.errors import InputError
from vouchrank.loaders import limits
from vouchrank.loaders.findings import Findings
from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.git.languages import language_rules
from vouchrank.loaders.sources.git.owners import (
    CODEOWNERS,
    MAINTAINERS,
    codeowners_rules,
    maintainers_rules,
)
from vouchrank.loaders.sources.git.tree import Tree
from vouchrank.names import settle_spellings, tidy_skill
from vouchrank.paths.patterns import PathIndex, Pattern
from vouchrank.paths.rules import PathRules, Rule
from vouchrank.text import listed, printable

TOP = "(top folder)"

Work = Iterable[Sequence[str]]
"""The files of each change."""

SPLIT_SHARE = 0.1
LEAST_SHARE, FEWEST_CHANGES, ENOUGH_CHANGES = 0.02, 3, 50
"""With --git-depth auto, a folder with more than the first share of the changes is split. One in
it is a skill if it has the second share, or enough changes anyway."""


def skill_rules(
    tree: Tree | None,
    changed: Sequence[str],
    prefix: str,
    options: ReadOptions,
    findings: Findings,
    work: Work = (),
) -> tuple[list[Rule], str]:
    """The rules, and in words what they are. ``prefix`` goes before each skill that is a path.

    Without a ``tree``, every file that was ever changed is taken to exist.
    """
    present = tree.paths if tree else changed
    if options.git_skills == "owners" and tree:
        rules, what = _owners(tree, prefix, findings)
    elif options.git_skills == "languages":
        rules, what = list(language_rules([*changed, *present])), "languages, by file name"
    elif options.git_depth == "auto":
        rules = list(_folder_rules(_busy_folders(_folders(present), work), prefix))
        what = "folders, as deep as the work goes"
    else:
        rules = list(_folder_rules(_folders(present, options.git_depth), prefix))
        what = f"folders, to a depth of {options.git_depth}"
    tidy = [tidy_skill(printable(rule.skill))[: limits.SKILL_CHARACTERS].strip() for rule in rules]
    names = settle_spellings(dict.fromkeys(tidy, 1))
    return [it._replace(skill=names[new]) for it, new in zip(rules, tidy, strict=True) if new], what


def _folders(paths: Iterable[str], depth: int | None = None) -> set[str]:
    innermost = {tuple(path.split("/")[:-1][:depth]) for path in paths}
    return {"/".join(it[: end + 1]) for it in innermost for end in range(len(it))}


def _busy_folders(folders: set[str], work: Work) -> set[str]:
    """Those at the top, and the busy ones in them. One that only leads to another is passed."""
    changes: Counter[str] = Counter()
    for files in work:
        changes.update(_folders(files) & folders | {""})
    least = max(FEWEST_CHANGES, min(LEAST_SHARE * changes[""], ENOUGH_CHANGES))
    busy = {
        folder: parent
        for folder in folders
        if changes[parent := folder.rpartition("/")[0]] > SPLIT_SHARE * changes[""]
        and changes[folder] >= least
    }
    passages = {parent for folder, parent in busy.items() if changes[folder] == changes[parent]}
    forks = {parent for parent, count in Counter(busy.values()).items() if count > 1}
    return (busy.keys() - (passages - forks)) | {it for it in folders if "/" not in it}


def _folder_rules(folders: set[str], prefix: str) -> Iterator[Rule]:
    yield Rule(prefix, [Pattern("")]) if prefix else Rule(TOP, [Pattern("", "[^/]*$")])
    for folder in sorted(folders):
        yield Rule(f"{prefix}/{folder}" if prefix else folder, [Pattern(f"{folder}/")])


def _owners(tree: Tree, prefix: str, findings: Findings) -> tuple[list[Rule], str]:
    place = tree.repository.place
    unusable: list[str] = []
    named = [path for path in tree.files if MAINTAINERS.fullmatch(path)]
    sections = {
        path: found
        for path, text in _texts(tree, named, findings).items()
        if (found := list(maintainers_rules(text, unusable.append)))
    }
    if unusable:
        findings.warn(
            f"{place}: these N: patterns of MAINTAINERS are not used: {listed(unusable)}."
        )
    if sections:
        rules = [rule for found in sections.values() for rule in found]
        return rules, f"the sections of {listed(sorted(sections, key=len), 1)}"
    first = [path for path in CODEOWNERS if path in tree.files][:1]
    for path, text in _texts(tree, first, findings).items():
        has_ci = b".gitlab-ci.yml" in tree.files and not path.startswith(".github/")
        if rules := list(codeowners_rules(text, gitlab=has_ci or path.startswith(".gitlab/"))):
            named_rules = [it._replace(skill=f"{prefix} {it.skill}".strip()) for it in rules]
            return named_rules, f"the rules of {listed([path])}"
    raise InputError(
        f"{place}: commit {tree.commit[:12]} has no MAINTAINERS file with F: lines, and no "
        "CODEOWNERS file with rules; use --git-skills folders or languages."
    )


def _texts(tree: Tree, paths: Sequence[bytes], findings: Findings) -> dict[str, str]:
    """A partial clone has only the versions that were asked for, such as those checked out."""
    place, contents = tree.repository.place, tree.contents(paths)
    if missing := [path for path, content in contents.items() if content is None]:
        lack = f"{place}: this partial clone lacks {listed(missing)} of commit {tree.commit[:12]}"
        cure = f"fetch it once with `git show {tree.commit[:12]}:FILE`, or clone it whole."
        if not any(contents.values()):
            raise InputError(f"{lack}, and nothing is fetched; {cure}")
        findings.warn(f"{lack}, so those sections are no skills; {cure}")
    return {path: tree.text(content) for path, content in contents.items()}


def nested(rules: Sequence[Rule], present: PathIndex) -> tuple[PathRules, list[tuple[str, str]]]:
    """The rules with their skills from narrow to broad, and each skill with its parent.

    That is the narrowest of the broader skills that holds most of its files.
    """
    depth = {rule.skill: max(len(it.start) for it in rule.include) for rule in rules}
    names = sorted(depth)
    pairs = PathRules(rules, names).matches(present, contested=False)
    sizes = np.bincount(pairs["skill"], minlength=len(names))
    order = sorted(range(len(names)), key=lambda at: (sizes[at], -depth[names[at]]))
    skills, sizes = [names[at] for at in order], sizes[order]
    pairs["skill"] = np.argsort(order)[pairs["skill"]]
    both = pairs.merge(pairs.rename(columns={"skill": "parent"}), on="path")
    shared = (
        both[both["skill"] < both["parent"]].groupby(["skill", "parent"], as_index=False).size()
    )
    links = shared[2 * shared["size"] > sizes[shared["skill"]]].drop_duplicates("skill")
    parents = zip(links["skill"], links["parent"], strict=True)
    return PathRules(rules, skills), [(skills[low], skills[high]) for low, high in parents]
