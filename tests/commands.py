"""Three ways for a test to run `vouchrank`. Each fails the test on an unexpected exit code."""

import io
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from contextlib import nullcontext, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest.mock import patch

import pytest

from vouchrank.actions.load import load_paths
from vouchrank.actions.networks import trusted_ids
from vouchrank.actions.people import writing
from vouchrank.actions.rank import rank_as_stored, rank_graph
from vouchrank.services.local import Services


@dataclass
class Result:
    code: int
    out: str
    err: str


class Command:
    """The installed command, in a process of its own."""

    def __init__(self, program=None, cwd=None, **environment):
        self.program = program or shutil.which("vouchrank", path=sysconfig.get_path("scripts"))
        self.cwd, self.environment = cwd, environment

    def __call__(self, *arguments, code=0, stdin="", **environment):
        result = self.execute(list(map(str, arguments)), stdin, environment)
        assert result.code == code, result.err
        assert "Traceback" not in result.err or "--debug" in arguments
        return result

    def rows(self, command, *arguments, **environment):
        return json.loads(self(command, "--format", "json", *arguments, **environment).out)

    def scores(self, skill="S", column="pagerank"):
        rows = self.rows("export", f"--skill={skill}", "--all-members")
        return {row["member"]: row[column] for row in rows}

    def start(self, *arguments, **environment):
        """A variable that is given as None is unset."""
        values = os.environ | {"PYTHONUTF8": "1"} | self.environment | environment
        return subprocess.Popen(
            [self.program, *map(str, arguments)],
            env={name: str(value) for name, value in values.items() if value is not None},
            cwd=self.cwd,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def execute(self, arguments, stdin, environment):
        with self.start(*arguments, **environment) as process:
            try:
                out, err = process.communicate(stdin, timeout=400)
            finally:
                process.kill()
        return Result(process.returncode, out, err)


class InProcess(Command):
    """The same entry point in this process, which saves importing Prefect each time."""

    def execute(self, arguments, stdin, environment):
        from vouchrank.cli.main import execute

        if environment:
            return super().execute(arguments, stdin, environment)
        piped = io.TextIOWrapper(io.BytesIO(stdin.encode()), encoding="utf-8")
        with (
            redirect_stdout(io.StringIO()) as out,
            redirect_stderr(io.StringIO()) as err,
            patch("sys.stdin", piped),
        ):
            code = execute(arguments)
        return Result(code, out.getvalue(), err.getvalue())


class WithoutPrefect(InProcess):
    """Loads and ranks through ``actions/``, since a flow's bookkeeping takes most of a small run.

    The offline importer, Dask, retries and all that Prefect is told need one of the other two ways.
    """

    def execute(self, arguments, stdin, environment):
        if not {"run", "load", "rank", "forget"}.intersection(arguments[:1]):
            return super().execute(arguments, stdin, environment)
        with pytest.MonkeyPatch.context() as patched:
            patched.setitem(sys.modules, "vouchrank.flows.pipeline", PipelineOfActions())
            for module in ("run_load_rank", "forget"):
                patched.setattr(f"vouchrank.cli.commands.{module}.prefect_ready", nullcontext)
            return super().execute(arguments, stdin, environment)


class PipelineOfActions:
    """Stands in for the module ``flows.pipeline``."""

    def load_and_rank(self, paths, read, load, rank, wait, dask, flags):
        assert dask is None, "only the flows use Dask"
        trusted = trusted_ids(rank)
        with writing("a load and a ranking", wait, None) as writer:
            load_paths(writer, paths, read, load, rank.skill, flags=flags)
            rank_graph(writer, rank, trusted)

    def load_files(self, paths, read, load, wait, flags):
        with writing("a load", wait, None) as writer:
            load_paths(writer, paths, read, load, flags=flags)

    def rank_skills(self, rank, wait, dask):
        assert dask is None, "only the flows use Dask"
        trusted = trusted_ids(rank)
        with writing("a ranking", wait, None) as writer:
            rank_graph(writer, rank, trusted)

    def rank_as_before(self, wait):
        rank_as_stored(Services().neo4j_login(), wait)
