"""Another project's history that was merged in under a folder, as `git subtree` does it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from vouchrank.loaders.sources.git.repository import Repository

_MOST_SUBTREES = 50


def subtree_folders(
    repository: Repository, head: bytes, parents: Mapping[bytes, bytes]
) -> dict[bytes, bytes]:
    """For each commit of such a history, the folder in which its files are now."""
    roots = [it for it, some in parents.items() if not some and it not in repository.shallow]
    if len(roots) < 2:
        return {}
    children = defaultdict(list)
    for commit, some in parents.items():
        for parent in some.split():
            children[parent].append(commit)

    def descendants(root: bytes, known: set[bytes]) -> Iterator[bytes]:
        waiting = [root]
        while waiting:
            if (commit := waiting.pop()) not in known:
                known.add(commit)
                yield commit
                waiting += children[commit]

    while first := parents[head].partition(b" ")[0]:
        head = first
    ours, folders = set(descendants(head, set())), dict[bytes, bytes]()
    known = set(ours)
    for root in [it for it in roots if it != head][:_MOST_SUBTREES]:
        theirs = list(descendants(root, known))
        for tip, merge in [(it, each) for it in theirs for each in children[it] if each in ours][
            :1
        ]:
            if folder := _folder(repository.files(tip.decode()), repository.files(merge.decode())):
                folders |= dict.fromkeys(theirs, folder)
    return folders


def _folder(theirs: Mapping[bytes, bytes], merged: Mapping[bytes, bytes]) -> bytes:
    """The one in which the merge has most of their files unchanged. The top one is empty."""
    paths = defaultdict(list)
    for path, content in merged.items():
        paths[content].append(path)
    votes = Counter(
        new.removesuffix(old)
        for old, content in theirs.items()
        for new in paths[content]
        if (b"/" + new).endswith(b"/" + old)
    )
    folder = max(votes, key=lambda it: (votes[it], -len(it)), default=b"")
    return folder if 2 * votes[folder] > len(theirs) else b""
