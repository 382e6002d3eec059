"""Real git repositories of invented people."""

import json
import os
import subprocess
from collections import Counter
from datetime import UTC, datetime

from vouchrank.loaders.options import ReadOptions
from vouchrank.loaders.reading import read_network

ADA, BEN, CHO, DEV = (
    f"{name} <{name.split()[0].lower()}@example.org>"
    for name in ("Ada Park", "Ben Ruiz", "Cho Lind", "Dev Shah")
)
START = int(datetime(2021, 1, 1, 12, tzinfo=UTC).timestamp())


def git(path, *arguments, given=b""):
    plain = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1"}
    done = subprocess.run(
        ["git", "-C", path, *arguments], input=given, capture_output=True, env=plain, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().strip()


def raw(text):
    return text if isinstance(text, bytes) else text.encode()


def quoted(path):
    return b'"' + b"".join(b"\\%03o" % byte for byte in raw(path)) + b'"'


class Repo:
    """Each commit is made a day after the one before, from 1 January 2021."""

    def __init__(self, path, *flags):
        path.mkdir(parents=True)
        git(path, "init", "-q", "--template=", "-b", "main", *flags)
        self.path, self.made, self.branches = path, 0, set()

    def commit(
        self, author, files=(), *lines, committer=None, subject="Change", time=None,
        move=(), delete=(), branch="main", start=None, merge=None, encoding=None,
    ):  # fmt: skip
        """``files`` is one path, several, or their contents by path. Returns the commit's id."""
        time = START + 86_400 * self.made if time is None else time
        self.made += 1
        files = [files] if isinstance(files, str | bytes) else files
        if not isinstance(files, dict):
            files = {path: f"{self.made} {path!r}" for path in files}
        message = b"\n".join(map(raw, [subject, "", *lines]))
        parent = branch if branch in self.branches else start
        self.branches.add(branch)
        stream = [
            f"commit refs/heads/{branch}\nmark :1",
            raw("author ") + raw(author) + raw(f" {time} +0000"),
            raw("committer ") + raw(committer or author) + raw(f" {time} +0000"),
            *([f"encoding {encoding}"] if encoding else []),
            b"data %d\n%s" % (len(message), message),
            *([f"from refs/heads/{parent}^0"] if parent else []),
            *([f"merge refs/heads/{merge}^0"] if merge else []),
            *(b"R %s %s" % (quoted(old), quoted(new)) for old, new in dict(move).items()),
            *(b"D " + quoted(path) for path in delete),
            *(
                b"M 644 inline %s\ndata %d\n%s" % (quoted(path), len(raw(text)), raw(text))
                for path, text in files.items()
            ),
            "\nget-mark :1\n",
        ]
        importing = ("fast-import", "--quiet", "--date-format=raw-permissive")
        return git(self.path, *importing, given=b"\n".join(map(raw, stream)))

    def read(self, skills="folders", **options):
        return read_network([self.path], ReadOptions(git_skills=skills, **options))


def counts(network):
    rows = network.endorsements.assign(times=network.times())
    return {(u, v, skill): times for u, v, skill, _, times in rows.itertuples(index=False)}


def vouches(network):
    """Such as ``{"ben>ada:src": 2}``, by first names."""
    return {
        f"{u.split('-')[0]}>{v.split('-')[0]}:{skill}": times
        for (u, v, skill), times in counts(network).items()
        if u != v
    }


def work(network):
    """Such as ``{"ada:src": 2}``."""
    found = Counter()
    for (u, v, skill), times in counts(network).items():
        found[f"{u.split('-')[0]}:{skill}"] += times * (u == v)
    return dict(+found)


def report(network):
    return "\n".join([*network.describe(), *network.warnings])


def pull(number, author, files, *approvers, day=None, **more):
    """As `gh pr list --json` writes a merged one. By default each is a day after the one before."""
    merged = datetime.fromtimestamp(START + 86_400 * (number - 1 if day is None else day), UTC)
    when = merged.strftime("%Y-%m-%dT%H:%M:%SZ")
    return {
        "number": number,
        "state": "MERGED",
        "author": {"login": author},
        "mergedAt": when,
        "files": [{"path": it} for it in ([files] if isinstance(files, str) else files)],
        "reviews": [
            {"author": {"login": it}, "state": "APPROVED", "submittedAt": when} for it in approvers
        ],
    } | more


def export(path, *documents):
    path.write_text("\n".join(map(json.dumps, documents)))
    return path
