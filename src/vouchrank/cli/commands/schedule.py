"""`schedule`."""

import os
import re
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from vouchrank.cli.arguments import (
    LOAD,
    RANK,
    READ,
    Dask,
    Inputs,
    Loading,
    Ranking,
    Reading,
    Wait,
    prefect_ready,
)
from vouchrank.cli.history import history_weights
from vouchrank.cli.messages import say
from vouchrank.cli.saved_flags import given_flags, saved_settings
from vouchrank.errors import InputError
from vouchrank.load_options import WAIT_SECONDS
from vouchrank.text import quoted

SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
AMOUNT = r"(\d{1,6}(?:\.\d+)?) *(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?|w) *"


def schedule(
    paths: Inputs,
    /,
    *,
    cron: str | None = None,
    every: str | None = None,
    timezone: str | None = None,
    name: str | None = None,
    now: bool = False,
    print_service: bool = False,
    read: Reading = READ,
    load: Loading = LOAD,
    rank: Ranking = RANK,
    wait: Wait = WAIT_SECONDS,
    dask: Dask = None,
) -> None:
    """Load and rank on a schedule, reading the files afresh each time. Runs until it is stopped.

    Parameters
    ----------
    cron
        When to run, such as "0 2 * * *" for 02:00 every night.
    every
        How often to run instead, such as 30m, 1h or 1d.
    timezone
        The zone of --cron, such as Europe/Madrid. The default is UTC.
    name
        The deployment's name in Prefect. The default comes from the paths.
    now
        Also run once at the start.
    print_service
        Do not serve. Print a systemd unit, or on macOS a launchd file, that keeps this running.
    """
    if (cron is None) == (every is None):
        raise InputError('Give either --cron, such as "0 2 * * *", or --every, such as 1h.')
    interval = None if every is None else _interval(every)
    _check_timezone(timezone)
    from vouchrank.actions.inputs import or_saved, saved_origins, settings_among

    if file := settings_among(paths := or_saved(paths)):
        saved_origins(file, read, load, given_flags())
    if "-" in paths:
        raise InputError("A schedule cannot read standard input again; give a file or folder.")
    for path in paths:
        if not Path(path).exists():
            say(f"Warning: there is no {path} yet. Runs will fail until there is.")
    read = replace(read, skip_bad_rows=read.skip_bad_rows and _absolute(read.skip_bad_rows))
    rank = replace(rank, trusted=rank.trusted and _absolute(rank.trusted))
    paths = [*map(_absolute, paths)]
    if print_service:
        own = {"cron": cron, "every": every, "timezone": timezone, "name": name, "now": now}
        given = asdict(read) | asdict(load) | asdict(rank) | {"wait": wait, "dask": dask}
        _print_service(paths, own | given, given_flags() if file else [])
        return

    with prefect_ready(console="INFO"), history_weights(paths, read, rank) as rank:
        from vouchrank.flows.schedules import serve_schedule, timetable

        options = {"read": read, "load": load, "rank": rank, "wait": wait, "dask": dask}
        parameters = {"paths": paths, **options} | ({"flags": given_flags()} if file else {})
        serve_schedule(timetable(cron, interval, timezone), parameters, name=name, now=now)


def _print_service(paths: list[str], options: dict[str, object], always: list[str]) -> None:
    """Its command has the flags that differ from the defaults and from vouchrank.toml.

    Those among ``always`` are there in any case, since they win over each input's own options.
    """
    from vouchrank.services.prefect_server import NO_TELEMETRY
    from vouchrank.services.service_files import service_file
    from vouchrank.settings import Settings

    usual = asdict(READ) | asdict(LOAD) | asdict(RANK) | {"wait": WAIT_SECONDS, "now": False}
    saved, flags = saved_settings(), []
    for field, value in options.items():
        flag = field.replace("_", "-")
        if value is not None and (flag in always or value != saved.get(flag, usual.get(field))):
            values = value if isinstance(value, tuple | list) else [value]
            flags += [f"--{flag}" if each is True else f"--{flag}={each}" for each in values]
    service = service_file(["schedule", *paths, *flags], Settings.from_environment())
    if options["cron"] is not None:  # A service would start again and again with a bad one.
        os.environ.update(NO_TELEMETRY)
        from vouchrank.flows.schedules import timetable

        timetable(str(options["cron"]), None, None)
    print(service.text, end="")
    say(service.advice)


def _absolute(path: str) -> str:
    """Links stay unresolved: `latest.csv` may point somewhere else by the next run."""
    return str(Path(path).absolute())


def _interval(every: str) -> timedelta:
    text = every.strip().lower()
    seconds = sum(float(amount) * SECONDS[unit[0]] for amount, unit in re.findall(AMOUNT, text))
    if not re.fullmatch(f"(?:{AMOUNT})+", text) or not 1 <= seconds <= 3660 * SECONDS["d"]:
        raise InputError(
            f"--every is {quoted(every)}; write it as 90s, 30m, 1h, 1h30m or 1d, "
            "from one second to ten years."
        )
    return timedelta(seconds=seconds)


def _check_timezone(timezone: str | None) -> None:
    try:
        if timezone is not None:
            ZoneInfo(timezone)
    except (LookupError, ValueError, OSError):
        raise InputError(
            f"--timezone {quoted(timezone)} is not known; use a name such as Europe/Madrid or UTC."
        ) from None
