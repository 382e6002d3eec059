"""Serving a deployment of the main flow, through outages, until this process is stopped.

Prefect's runner only executes each run. Left to poll by itself, it would replay every missed run,
and give up after three polls that fail.
"""

import asyncio
import json
import logging
import re
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from typing import Any

from filelock import FileLock
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.responses import DeploymentResponse
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron, Interval, Schedule
from prefect.settings import get_current_settings, temporary_settings
from prefect.states import Cancelled

from vouchrank.errors import InputError, VouchrankError, plain_error
from vouchrank.flows.deployments import POLL_SECONDS, deploy
from vouchrank.flows.path_lists import packed
from vouchrank.flows.policy import posting, reaching_prefect
from vouchrank.services.dead_runs import close_dead_runs
from vouchrank.services.local import Services
from vouchrank.text import quoted, without_login

log = logging.getLogger(__name__)

STOP_SECONDS = 45
"""Prefect gives a run 30 seconds to end before it kills it."""


class DeploymentLostError(VouchrankError):
    """Waiting would not help."""


def timetable(cron: str | None, interval: timedelta | None, timezone: str | None) -> Schedule:
    if interval is not None:
        return Interval(interval, timezone=timezone)
    try:
        return Cron(cron or "", timezone=timezone or "UTC")
    except ValueError:
        raise InputError(
            f"--cron is {quoted(cron)}; give minute, hour, day, month and weekday, "
            'such as "0 2 * * *" for 02:00 every night.'
        ) from None


def serve_schedule(
    when: Schedule, parameters: dict[str, Any], *, name: str | None, now: bool
) -> None:
    """Each run gets a process of its own, one at a time. Stopping pauses the schedule."""
    if name is not None and (not name.strip() or re.search("[/%&><]", name)):
        raise InputError(f"--name is {quoted(name)}; use some text without / % & < or >.")
    services = Services()
    paths = packed(parameters["paths"], services.prefect.home)
    stored = json.dumps(parameters | {"paths": paths}, default=asdict)
    lock = FileLock(services.prefect.home.folder("run") / "schedules.lock")
    with lock, get_client(sync_client=True) as client:
        graph = services.graph_key
        deployment = deploy(client, when, json.loads(stored), name=name, graph=graph, now=now)
    serving = _Serving(services, deployment)
    try:
        with _interrupted_by_sigterm():
            log.info(
                "Serving the deployment %s until this command is stopped. Watch it, or start a "
                "run, at %s/deployments/deployment/%s",
                quoted(deployment.name),
                site := without_login(str(get_current_settings().ui_url)),
                deployment.id,
            )
            if get_current_settings().api.auth_string:
                log.info(
                    'Log in at %s first, or that page says "Page not found".%s',
                    site,
                    " `vouchrank status` shows the password." * services.prefect_is_local,
                )
            serving.poll_for_ever()
    except KeyboardInterrupt:
        serving.end_run()
        serving.pause()


class _Serving:
    def __init__(self, services: Services, deployment: DeploymentResponse) -> None:
        self._services, self._deployment = services, deployment
        self._local = services.prefect_is_local
        self._run: tuple[Runner, threading.Thread] | None = None

    def poll_for_ever(self) -> None:
        health, outage = self._health_server(), None
        while True:
            try:
                if self._local:
                    self._services.revive_prefect()
                with self._client() as client:
                    self._poll(client)
                health.last_polled = datetime.now(UTC)
                if outage:
                    log.info("Prefect is back, and the schedule goes on.")
                outage = None
            except DeploymentLostError:
                raise
            except Exception as error:
                log.debug("The poll failed with %r", error)
                if (cause := str(plain_error(error) or repr(error))) != outage:
                    log.warning("%s The schedule waits, and goes on when it can.", cause)
                outage = cause
            time.sleep(POLL_SECONDS)

    def end_run(self) -> None:
        if self._run:
            runner, thread = self._run
            deadline = time.monotonic() + STOP_SECONDS
            while thread.is_alive() and time.monotonic() < deadline:
                if runner.started and not runner.stopping:
                    runner.execute_in_background(runner.astop)
                thread.join(0.2)

    def pause(self) -> None:
        try:
            with self._client() as client:
                self._require_ours(client)
                client.pause_deployment(self._deployment.id)
            log.info("Stopped. The schedule is paused until this command runs again.")
        except VouchrankError as error:
            log.warning("Stopped, but the schedule could not be paused. %s", error)

    @contextmanager
    def _client(self) -> Iterator[SyncPrefectClient]:
        """The local server may have come back on another port, or with another password."""
        settings: dict[Any, Any] = {"runner.server.enable": False}
        if self._local:
            server = self._services.prefect
            settings |= {"api.url": server.api_url, "api.auth_string": server.login}
        with (
            temporary_settings(settings),
            reaching_prefect(),
            get_client(sync_client=True) as client,
        ):
            yield client

    def _require_ours(self, client: SyncPrefectClient) -> None:
        name = quoted(self._deployment.name)
        try:
            version = client.read_deployment(self._deployment.id).version
        except ObjectNotFound:
            # A reverse proxy says 404 too while the server behind it is away.
            posting(client)("/deployments/count", {})
            raise DeploymentLostError(
                f"The deployment {name} was deleted. Run the command again to make it anew."
            ) from None
        if version != self._deployment.version:
            raise DeploymentLostError(
                f"Another command took over the deployment {name}. Give each its own --name."
            )

    def _poll(self, client: SyncPrefectClient) -> None:
        self._require_ours(client)
        close_dead_runs(posting(client))
        if self._due(client) and not (self._run and self._run[1].is_alive()):
            self._begin_run()

    def _due(self, client: SyncPrefectClient) -> bool:
        """Drop the due runs that have earlier options, and all but one that the timetable made.

        The oldest stays, as in ``drop_missed_runs``. Else the two could leave none between them.
        """
        while True:
            due = client.get_scheduled_flow_runs_for_deployments(
                [self._deployment.id], datetime.now(UTC)
            )
            fresh = [run for run in due if not run.run_count]  # The others are retried by hand.
            stale = [run for run in fresh if run.deployment_version != self._deployment.version]
            missed = [run for run in fresh if run.auto_scheduled and run not in stale][1:]
            if not stale and not missed:
                return bool(due)
            for run in stale + missed:
                if run.auto_scheduled:
                    with suppress(ObjectNotFound):  # The server may have dropped it meanwhile.
                        client.delete_flow_run(run.id)
                else:
                    why = "It was asked for before the schedule last started."
                    client.set_flow_run_state(run.id, Cancelled(message=why), force=True)

    def _begin_run(self) -> None:
        runner = self._runner()
        # The public way to add a deployment would write it anew, and undo edits made in the UI.
        runner._deployment_registry.register_deployment(self._deployment.id, self._deployment.name)

        def execute() -> None:
            with suppress(Exception):  # Prefect went away. The next poll tells, and tidies up.
                asyncio.run(runner.start(run_once=True))

        thread = threading.Thread(target=copy_context().run, args=[execute], daemon=True)
        self._run = runner, thread
        thread.start()

    def _runner(self) -> Runner:
        """Prefect keeps all runners in one temporary folder, which only its first user may use."""
        shared, tempfile.tempdir = tempfile.tempdir, str(self._services.prefect.home.folder("run"))
        try:
            return Runner("vouchrank", POLL_SECONDS, 0, limit=1, pause_on_shutdown=False)
        finally:
            tempfile.tempdir = shared

    def _health_server(self) -> Runner:
        """With PREFECT_RUNNER_SERVER_ENABLE, /health tells if the last poll was recent."""
        runner = self._runner()
        if get_current_settings().runner.server.enable:
            from prefect.runner.server import start_webserver

            threading.Thread(target=start_webserver, args=[runner], daemon=True).start()
        return runner


@contextmanager
def _interrupted_by_sigterm() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)
