"""From a file as someone names it to its repository, and its path there."""

import os
import posixpath
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path


def candidates(
    given: str, repositories: Collection[str], *, remote: bool = False
) -> list[tuple[str, str]]:
    """Each repository that the file may be in, with its path from the top of that one.

    A file that is found from here, in a checkout of a loaded repository, is that file. Any other
    path is taken to start at the top, or among several repositories with the name of one.
    For someone ``remote``, nothing on this machine is looked at.
    """
    given = unquoted(given).replace("\0", "")
    given = given if remote else os.path.expanduser(given)  # noqa: PTH111  Path's fails on "~$a".
    whole = Path(os.path.normpath(Path.cwd() / given))
    above = () if remote else (whole, *whole.parents)
    top = next((it for it in above if os.path.lexists(it / ".git")), None)
    here = [top.name] if top and top.name in repositories else []
    path = posixpath.normpath(given.replace(os.sep, "/"))
    outside = Path(given).is_absolute() or path.split("/")[0] == ".."
    if top and (outside or (here and os.path.lexists(whole))):
        path = whole.relative_to(top).as_posix()
    elif outside:
        return []
    elif len(repositories) > 1:
        for name in repositories:
            if f"{path}/".startswith(f"{name}/"):
                here, path = [name], path[len(name) + 1 :]
                break
    path = unicodedata.normalize("NFC", path.encode(errors="replace").decode())
    return [(name, path) for name in here or repositories]


def unquoted(path: str) -> str:
    """`git diff --name-only` puts a path with unusual letters in quotes, as C would."""
    if len(path) > 1 and path[0] == path[-1] == '"':
        with suppress(UnicodeError):
            return os.fsdecode(os.fsencode(path[1:-1]).decode("unicode_escape").encode("latin-1"))
    return path
