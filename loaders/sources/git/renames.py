"""Work on a file counts where the file is now, so old paths lead to their newest names."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import count


class Renames:
    """Numbers the files, as the commits come by from the newest to the oldest."""

    def __init__(self) -> None:
        self._numbers: defaultdict[bytes, int] = defaultdict(count().__next__)
        self._moved: dict[bytes, int] = {}

    def files(self, changed: bytes) -> list[int]:
        """The files that a commit worked on, from git's ``--name-status -z``. A move is no work."""
        words, numbers, moved = changed.split(b"\0"), self._numbers, self._moved
        statuses = b"".join(words[::2])
        paths, moves = _parted(words) if b"R" in statuses or b"D" in statuses else (words[1::2], {})
        files = [moved[path] if path in moved else numbers[path] for path in paths]
        if moves:
            # All at once, since files may take one another's names.
            moved |= {
                old: moved[new] if new in moved else numbers[new] for old, new in moves.items()
            }
        return files

    def number(self, path: bytes) -> int:
        """For a path that no commit gave, once all commits have come by."""
        return self._moved[path] if path in self._moved else self._numbers[path]

    def names(self) -> list[bytes]:
        """The path under which each number was first met."""
        return list(self._numbers)

    def paths(self, present: Collection[bytes]) -> list[bytes]:
        """The path of each number. A deleted file goes along with its folder, if that moved."""
        paths = self.names()
        # A branch may have worked on a file under its old name after another had moved it.
        now = {old: paths[number] for old, number in self._moved.items() if old not in present}
        # And on the last day that is read, a branch that moved a file may not be merged yet.
        back = {paths[number]: old for old, number in self._moved.items() if old in present}
        folders = {folder for path in present for folder in folders_of(path)}
        votes = Counter(
            (source, target)
            for old, new in now.items()
            for source, target in _folder_moves(old, new)
            if source not in folders
        )
        # One file that was saved from a deleted folder does not take the others along.
        gone = {*now, *(path for path in paths if path not in present)}
        sizes = Counter(folder for path in gone for folder in folders_of(path))
        most = (move for move, files in votes.items() if 2 * files >= sizes[move[0]])
        moved = dict(sorted(most, key=lambda move: (votes[move], move)))

        def settled(path: bytes) -> bytes:
            if (path := now.get(path, path)) in present:
                return path
            if path in back:
                return back[path]
            source = next((it for it in folders_of(path) if it in moved), None)
            return path if source is None else moved[source] + path[len(source) :]

        return list(map(settled, paths))


def folders_of(path: bytes) -> Iterator[bytes]:
    """Each with its final slash, the innermost first."""
    end = len(path)
    while (end := path.rfind(b"/", 0, end)) > 0:
        yield path[: end + 1]


def _folder_moves(old: bytes, new: bytes) -> Iterator[tuple[bytes, bytes]]:
    for source, target in zip(folders_of(old), [*folders_of(new), b""], strict=False):
        if old[len(source) :] == new[len(target) :]:
            yield source, target


def _parted(words: list[bytes]) -> tuple[list[bytes], dict[bytes, bytes]]:
    """The paths that were worked on, and the new path of each that moved."""
    paths, moves = [], {}
    named: dict[bytes, defaultdict[bytes, list[bytes]]] = {
        status: defaultdict(list) for status in (b"A", b"D")
    }
    rest = iter(words)
    for status in rest:
        path = next(rest)
        if status.startswith(b"R"):
            old, path = path, next(rest)
            moves[old] = path
        elif status in named:
            named[status][path.rpartition(b"/")[2]].append(path)
        if status != b"R100":
            paths.append(path)
    # Git does not see a move with many edits, nor any edited one in a partial clone.
    for name, gone in named[b"D"].items():
        if len(gone) == 1 == len(named[b"A"][name]):
            moves[gone[0]] = named[b"A"][name][0]
    return [path for path in paths if path not in moves], moves
