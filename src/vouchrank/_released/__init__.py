"""Import paths and names of earlier releases, which lead to today's modules.

Nothing is imported until someone asks for it. What has no successor lives on in `adapters`.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# For each package, the modules that moved into it from its top folder.
MOVED = {
    "loaders.unpack": "archives decoding files seven_zip",
    "loaders.readers": "delimited formats frames json_tables parquet sheets values workbook_rows"
    " workbooks xml_rows",
    "loaders.clean": "cells dates merging validation",
    "loaders.layouts": "headers locating",
    "loaders.sources": "esco linkedin linkedin_people matrix stackexchange",
    "graph.connection": "database failures interrupts",
    "graph.stored": "extraction roster state",
    "graph.writing": "batches lease",
    "graph.load": "differences import_files loading removal",
    "graph.publish": "planning publishing updates",
    "graph.ask": "experts explaining exporting lookup profiles querying",
    "graph.admin": "backup_file backups forgetting",
    "ranking.data": "arrays numbered rows scores",
    "ranking.deduce": "ageing chains deduction implications learning weights",
    "ranking.solvers": "hits pagerank power_iteration",
    "ranking.score": "groups scoring",
    "ranking.tune": "tuning",
    "evaluation.synthetic": "contacts fitted published",
    "evaluation.measures": "agreement alliance baselines comparison holdout replication",
}
# For each old path: the module of today, then any names that it lacks, as home:old=new. The home is
# left out where it is that module, and the new name where it is the same.
PATHS = {
    f"{package.partition('.')[0]}.{name}": f"{package}.{name}"
    for package, names in MOVED.items()
    for name in names.split()
} | {
    "cli.asking": "cli.commands.ask",
    "cli.drawing": "render.pages",
    "cli.evidence": "cli.commands.tune_learn cli.commands.evaluate:evaluate,Experiment,COMPARE"
    " render.report:WIDTH actions.learn:log",
    "cli.formats": "render.formats render.spreadsheet:FORMULA",
    "cli.generating": "cli.commands.generate",
    "cli.keeping": "cli.commands.backup_restore cli.commands.forget:forget,STILL_HELD",
    "cli.running": "cli.commands.run_load_rank cli.commands.check:check,Table actions.networks:log",
    "cli.scheduling": "cli.commands.schedule",
    "cli.serving": "cli.commands.up_status_down",
    "cli.terminal": "cli.messages render.columns:aligned,WIDEST_PADDING",
    "evaluation.comparison": "evaluation.measures.comparison"
    " ranking.data.numbered:evidence=distinct_endorsements",
    "evaluation.holdout": "evaluation.measures.holdout"
    " evaluation.measures.bootstrap:RESAMPLES,_resampled=resampled",
    "evaluation.holders": "evaluation.synthetic.co_occurrence",
    "evaluation.invented": "evaluation.synthetic.tables",
    "evaluation.report": "render.report render.pages:as_page=report_page",
    "evaluation.writing": "evaluation.generation",
    "flows.artifacts": "flows.run_reports render.markdown:MOST_ROWS,markdown_cell",
    "flows.conduct": "flows.policy actions.summaries:timed",
    "flows.first_load": "flows.offline_import",
    "flows.results": "actions.summaries",
    "flows.serving": "flows.schedules",
    "flows.repeating": "graph.freshness.receipts",
    "graph.publish.digests": "graph.freshness.checksums",
    "graph.writing.receipts": "graph.freshness.receipts",
    "graph.digests": "graph.freshness.checksums :Inputs=SkillDigests",
    "graph.ladders": "graph.stored.tie_groups :ladder_properties=tie_group_properties"
    " :joined_ladder=joined_tie_groups",
    "graph.material": "graph.publish.subgraphs :Material=Subgraphs,Brief=RankJob",
    "graph.stored_scores": "graph.stored.scores",
    "graph.turns": "graph.writing.lock_order :Turns=LockOrder,Turn=LockTicket,Claim=MemberLocks",
    "loaders.concepts": "loaders.clean.taxonomies",
    "loaders.derivation": "loaders.clean.taxonomies",
    "loaders.exports": "loaders.sources.registry",
    "loaders.formats": "loaders.readers.formats loaders.sources.registry:open_file",
    "loaders.locating": "loaders.layouts.locating loaders.sources.registry:locate",
    "loaders.refusals": "loaders.errors",
    "loaders.suspects": "loaders.clean.plausibility",
    "ranking.base": "ranking.solvers.personalisation",
    "ranking.learn_options": "ranking.options",
    "ranking.overall": "ranking.score.blend",
    "ranking.prediction": "ranking.tune.time_split",
    "ranking.prepared": "ranking.score.resolution",
    "ranking.scores": "ranking.data.scores :Ladder=TieGroups",
    "ranking.scoring": "ranking.score.scoring"
    " ranking.solvers.convergence:NotConvergedError,require_convergence",
    "ranking.settling": "ranking.score.resolution :settle=resolve_options",
    "ranking.sweeps": "ranking.solvers.gauss_seidel",
    "ranking.validation": "ranking.tune.time_split",
}

# For each module of today: the names that have left it, in the same form. A method's new home is a
# function of one argument.
RETIRED = {
    "graph.admin.hiding": "_released.adapters:relist",
    "flows.pipeline": "_released.adapters:load_steps,rank_steps,log flows.tasks:GROUPS_AT_ONCE"
    " flows.policy:P,R",
    "graph.ask.filters": "_released.adapters:value_nodes",
    "graph.ask.lookup": "graph.freshness.version:has_changed",
    "graph.load.loading": "_released.adapters:keep_receipt,stored_implications,write_implications",
    "graph.load.plan": "graph.load.stored_rows:TEXTS,implication_rows",
    "graph.stored.state": "graph.freshness.version:read_mark,new_revision",
    "network": "_released.adapters:Network.digest=network_digest",
    "search.needs": "_released.searching:topic search.terms:LONGEST_NAME",
    "web.listing": "web.answers:MOST_OPTIONS",
    "web.pages": "web.overview:MAPS,THIN_PER_PAGE,Overview web.answers:WORTH_WAITING",
    "web.reading": "_released.searching:LONGEST_VALUE,PLACING",
    "spilled_arcs": "_released.adapters:table_digest,SpilledArcs.digest=arcs_digest",
}


def _homes(entries: list[str], path: str) -> dict[str, Callable[[], Any]]:
    """For each old name, a function that imports what it stands for."""
    return {
        old: partial(_imported, home or path, new or old)
        for home, _, names in (entry.partition(":") for entry in entries)
        for old, _, new in (name.partition("=") for name in names.split(","))
    }


def _imported(path: str, name: str) -> Any:
    return getattr(import_module(f"vouchrank.{path}"), name)


def _with_retired(spec: ModuleSpec, homes: dict[str, Callable[[], Any]]) -> ModuleSpec:
    """The module loads as usual, and then also answers to its retired names."""
    loader: Any = spec.loader
    execute = loader.exec_module

    def retired(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {spec.name!r} has no attribute {name!r}")
        return homes[name]()

    def method(name: str) -> Callable[[object], Any]:
        return lambda self: retired(name)(self)

    def exec_module(module: ModuleType) -> None:
        execute(module)
        vars(module)["__getattr__"] = retired
        for name in homes:
            owner, _, attribute = name.rpartition(".")
            if owner:
                setattr(getattr(module, owner), attribute, method(name))

    loader.exec_module = exec_module
    return spec


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "vouchrank":
            return None
        if old in RETIRED and (spec := PathFinder.find_spec(name, path)):
            return _with_retired(spec, _homes(RETIRED[old].split(), old))
        return ModuleSpec(name, self) if old in PATHS else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Python hands its caller whatever then stands in ``sys.modules``."""
        path, *lacking = PATHS[module.__name__.partition(".")[2]].split()
        today = import_module(f"vouchrank.{path}")
        for old, find in _homes(lacking, path).items():
            setattr(today, old, find())
        sys.modules[module.__name__] = today


def install() -> None:
    """First, so that a stale file from an earlier build cannot answer instead."""
    sys.meta_path.insert(0, _Finder())
