"""A local repository, read so that nothing which it configures can run.

Git is asked once where the repository keeps its objects. All else runs in an empty repository of
our own that borrows those objects. That one has no remote to fetch from, and no hook, filter,
pager or signing program. Only object ids and our own words become arguments.
"""

import os
import shutil
import subprocess
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from vouchrank.errors import InputError
from vouchrank.spill import scratch_folder
from vouchrank.text import printable

_USUAL_BRANCHES = ("refs/heads/main", "refs/heads/master")
# Several processes run at once, so none maps the whole of a large pack.
_CONFIG = """[core]
bare = true
repositoryformatversion = 1
packedGitWindowSize = 16m
packedGitLimit = 256m
"""


def is_git_folder(path: Path) -> bool:
    """Whether this is a .git folder or a bare repository."""
    with suppress(OSError, ValueError):
        return (path / "HEAD").is_file() and (
            (path / "commondir").is_file()
            or all((path / it).is_dir() for it in ("objects", "refs"))
        )
    return False


def decoded(text: bytes, encoding: str | None = None) -> str:
    """Old commits and file names are often not UTF-8, and do not say what they are."""
    for each in ("utf-8", encoding or "cp1252"):
        with suppress(UnicodeError):
            return unicodedata.normalize("NFC", text.decode(each))
    return text.decode("latin-1")


@dataclass(frozen=True)
class Repository:
    place: str
    scratch: Path
    environment: dict[str, str]
    head: str | None = None
    """None if there is no commit."""
    branch: str | None = None
    """The branch that is read because HEAD names none."""
    work_tree: Path | None = None
    shallow: frozenset[bytes] = frozenset()
    """The commits at which a shallow clone is cut off."""
    partial: bool = False
    """A clone made with --filter, which lacks the contents of most files."""

    def run(self, *arguments: str, given: bytes = b"", check: bool = True) -> bytes:
        done = subprocess.run(
            ["git", *arguments], input=given, capture_output=True, env=self.environment,
            cwd=self.scratch, check=False,
        )  # fmt: skip
        if check and done.returncode:
            raise self._failure(done.stderr)
        return done.stdout

    def lines(self, *arguments: str) -> Iterator[bytes]:
        with (
            tempfile.TemporaryFile(dir=self.scratch) as errors,
            subprocess.Popen(
                ["git", *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                stderr=errors, env=self.environment, cwd=self.scratch,
            ) as process,
        ):  # fmt: skip
            assert process.stdout
            # Where the system allows a larger pipe, git runs on while its lines are worked on.
            with suppress(ImportError, AttributeError, OSError):
                import fcntl

                fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, 2**20)
            yield from process.stdout
            if process.wait():
                errors.seek(0)
                raise self._failure(errors.read())

    def files(self, commit: str) -> dict[bytes, bytes]:
        """The object id of each path in a commit."""
        entries = self.run("ls-tree", "-r", "-z", commit).split(b"\0")[:-1]
        split = (entry.partition(b"\t") for entry in entries)
        return {path: about.rpartition(b" ")[2] for about, _, path in split}

    def contents(self, ids: Sequence[bytes]) -> list[bytes | None]:
        """None for a file that a partial clone has not fetched."""
        output = self.run("cat-file", "--batch", given=b"".join(it + b"\n" for it in ids))
        found: list[bytes | None] = []
        at = 0
        for _ in ids:
            end = output.index(b"\n", at) + 1
            size = output[at:end].split()[-1]
            at = end + (int(size) + 1 if size.isdigit() else 0)
            found.append(output[end : at - 1] if size.isdigit() else None)
        return found

    def _failure(self, message: bytes) -> InputError:
        said = printable(" ".join(decoded(message).split())[-300:])
        cure = "Check the repository with `git fsck`, or clone it again."
        if b"repository extension" in message or b"extensions." in message:
            cure = (
                "The repository is newer than this git; install a newer one (reftable needs 2.45)."
            )
        elif self.partial:
            cure = (
                "This is a partial clone, and nothing is fetched; clone it whole, or with "
                "--filter=blob:none."
            )
        return InputError(f"{self.place}: git cannot read this history ({said}). {cure}")


@contextmanager
def opened(path: Path, place: str) -> Iterator[Repository]:
    git_folder = path if is_git_folder(path) else path / ".git"
    if not os.path.exists(git_folder):  # noqa: PTH110  Path's own raises if it may not look.
        raise _no_repository(path, place)
    if not shutil.which("git"):
        raise InputError(
            f"{place}: reading a repository needs the git program, which is not installed; "
            "install git, and put it on the PATH."
        )
    with scratch_folder() as scratch:
        plain = {name: it for name, it in os.environ.items() if not name.startswith("GIT_")} | {
            "GIT_CONFIG_NOSYSTEM": "1",
            "GIT_CONFIG_GLOBAL": os.devnull,
            "GIT_ALLOW_PROTOCOL": "",
            "GIT_NO_LAZY_FETCH": "1",
            "GIT_NO_REPLACE_OBJECTS": "1",
            "GIT_FLUSH": "0",
            "HOME": str(scratch),
            "XDG_CONFIG_HOME": str(scratch),
            "LC_ALL": "C",
        }
        theirs = Repository(place, scratch, plain | {"GIT_DIR": str(git_folder.absolute())})
        common = scratch / os.fsdecode(theirs.run("rev-parse", "--git-common-dir")[:-1])
        head, branch = _head(theirs)
        ours = scratch / "git"
        (ours / "refs").mkdir(parents=True)
        (ours / "HEAD").write_text("ref: refs/heads/none\n")
        hashing = "[extensions]\nobjectformat=sha256\n" if len(head or "") == 64 else ""
        (ours / "config").write_text(_CONFIG + hashing)
        cut = (common / "shallow").read_bytes() if (common / "shallow").is_file() else b""
        if cut:
            (ours / "shallow").write_bytes(cut)
        yield Repository(
            place,
            scratch,
            plain | {"GIT_DIR": str(ours), "GIT_OBJECT_DIRECTORY": str(common / "objects")},
            head,
            branch,
            git_folder.parent if git_folder.name == ".git" else None,
            frozenset(cut.split()),
            any((common / "objects" / "pack").glob("*.promisor")),
        )


def _head(theirs: Repository) -> tuple[str | None, str | None]:
    """HEAD of a bare repository may name a branch that was never pushed."""
    if head := theirs.run("rev-parse", "--verify", "--quiet", "HEAD", check=False).strip():
        return head.decode(), None
    listing = theirs.run("for-each-ref", "--format=%(refname) %(objectname)", "refs/heads")
    branches = dict(line.split(" ") for line in decoded(listing).split("\n") if line)
    name = next((it for it in (*_USUAL_BRANCHES, *branches) if it in branches), None)
    return (branches[name], name.removeprefix("refs/heads/")) if name else (None, None)


def _no_repository(path: Path, place: str) -> InputError:
    above = (it for it in path.resolve().parents if os.path.exists(it / ".git"))  # noqa: PTH110
    if top := next(above, None):
        cure = f"give the top of the one that holds it, {printable(str(top))}"
    else:
        cure = "give the folder that holds .git, or a bare repository"
    return InputError(
        f"{place}: this folder is not a git repository; {cure}. To read the files in it as tables, "
        "leave --git-skills out."
    )
