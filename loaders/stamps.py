"""Whether files are as they were, told from their sizes and times as git and rsync tell it."""

import hashlib
import os
import stat
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.sources.registry import claimed
from vouchrank.loaders.unpack.files import is_hidden

SETTLE_SECONDS = 2
"""The coarsest clock of a file system. A younger file could change again and keep its times, so its
contents count too."""


class _NoStampError(Exception):
    pass


def stamp_files(paths: Sequence[str], options: ReadOptions) -> str | None:
    """The same only if reading would give the same. None if they must be read in any case.

    That goes for a pipe, a repository, and where bad rows are to be listed.
    """
    if options.skip_bad_rows or any(path == "-" or claimed(path, options) for path in paths):
        return None
    seen: set[Path] = set()
    places = (Path(os.path.expanduser(path)).absolute() for path in paths)  # noqa: PTH111
    try:
        facts = [fact for place in places for fact in _facts(place, seen)]
    except (OSError, ValueError, RuntimeError, _NoStampError):
        return None
    return hashlib.sha256(ascii((paths, options, facts)).encode()).hexdigest()


def _facts(path: Path, seen: set[Path]) -> Iterator[object]:
    found = path.stat()
    yield path, found.st_ino
    if stat.S_ISREG(found.st_mode):
        times = found.st_mtime_ns, found.st_ctime_ns
        if any(abs(time.time() - each / 1e9) < SETTLE_SECONDS for each in times):
            with path.open("rb") as file:
                yield hashlib.file_digest(file, "sha256").hexdigest()
        yield found.st_size, times
    elif not stat.S_ISDIR(found.st_mode):
        raise _NoStampError
    elif path.resolve() not in seen:
        seen.add(path.resolve())
        for child in sorted(path.iterdir()):
            yield from [child] if is_hidden(child.name) else _facts(child, seen)
