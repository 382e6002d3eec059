"""How every flow and task behaves: what is retried, what is logged, and how a failure reads."""

import functools
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePath
from typing import Any, ParamSpec, TypeVar, cast

import httpx
from prefect import Flow, State, Task, flow, task
from prefect.cache_policies import NO_CACHE
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.context import FlowRunContext, TaskRunContext
from prefect.exceptions import PrefectException
from prefect.logging.handlers import APILogHandler
from prefect.runtime import deployment, flow_run
from prefect.settings import get_current_settings
from prefect.states import Failed
from prefect.utilities.annotations import quote

from vouchrank.errors import TransientError, VouchrankError, plain_error
from vouchrank.flows.path_lists import for_the_record
from vouchrank.flows.privacy import WithoutValues, in_full, withheld, without_values
from vouchrank.process_identity import this_process
from vouchrank.services.dead_runs import close_dead_runs
from vouchrank.services.prefect_api import PROCESS_LABEL, Post, explain_failure
from vouchrank.text import printable

log = logging.getLogger(__name__)

P = ParamSpec("P")
R = TypeVar("R")

RETRY_SECONDS = [1.0, 3.0, 9.0]


def is_transient(task: Any, run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, TransientError)


def vouchrank_flow(name: str, verb: str) -> Callable[[Callable[P, R]], Flow[P, R]]:
    """A flow whose runs are named for what they do, such as "load endorsements.csv"."""

    def run_name() -> str:
        given: dict[str, Any] = flow_run.get_parameters()
        names = [printable(PurePath(path).name or path) for path in given.get("paths", [])]
        more = f" and {len(names) - 2} more" if len(names) > 2 else ""
        return f"{verb} {', '.join(names[:2])}{more}".strip()[:200]

    def decorate(body: Callable[P, R]) -> Flow[P, R]:
        made = flow(name=name, flow_run_name=run_name, persist_result=False)(plain_failures(body))
        serialize = made.serialize_parameters
        vars(made)["serialize_parameters"] = lambda given: for_the_record(serialize(given))
        return made

    return decorate


def step(name: str, run_name: str | None = None) -> Callable[[Callable[P, R]], Task[P, R]]:
    """A task that is never cached, and is tried again only after a transient database error."""

    def decorate(body: Callable[P, R]) -> Task[P, R]:
        @functools.wraps(body)
        def discreet(*args: P.args, **kwargs: P.kwargs) -> R:
            try:
                return body(*args, **kwargs)
            except VouchrankError as error:
                if (stand_in := withheld(error)) is error:
                    raise
                raise stand_in from None

        return task(
            name=name,
            task_run_name=run_name or name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(RETRY_SECONDS),
            retry_delay_seconds=RETRY_SECONDS,
            retry_condition_fn=is_transient,
        )(discreet)

    return decorate


def unsearched(value: R) -> R:
    """Keeps Prefect from walking through a large argument in search of futures."""
    return cast(R, quote(value))


def plain_failures(body: Callable[P, R]) -> Callable[P, R]:
    """Fail a flow with the command's message, less its values. The caller gets the whole error."""

    @functools.wraps(body)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
        _send_logs_to_the_ui()
        _name_this_process()
        try:
            return body(*args, **kwargs)
        except Exception as error:
            if (plain := plain_error(error)) is None:
                raise
            plain = in_full(plain)
            message = without_values(str(plain))
            if message != str(plain) and deployment.get_id():  # No caller will print it.
                log.error("%s", plain)
            return cast(R, Failed(message=message, data=plain))

    return guarded


@contextmanager
def reaching_prefect() -> Iterator[None]:
    """Put the failures of the Prefect server itself into words."""
    try:
        yield
    except (httpx.HTTPError, PrefectException, RuntimeError) as error:
        cause = error if isinstance(error, httpx.HTTPError) else error.__cause__
        if not isinstance(cause, httpx.HTTPError):
            raise
        raise explain_failure(cause, str(get_current_settings().api.url)) from error


def posting(client: SyncPrefectClient) -> Post:
    return lambda path, body: client.request("POST", cast(Any, path), json=body).json()


def _name_this_process() -> None:
    """Lets others see that this run has died. It does the same for the runs before it."""
    if (context := FlowRunContext.get()) and context.flow_run:
        with suppress(httpx.HTTPError, PrefectException), get_client(sync_client=True) as client:
            client.update_flow_run_labels(context.flow_run.id, {PROCESS_LABEL: this_process()})
            close_dead_runs(posting(client))


@functools.cache
def _send_logs_to_the_ui() -> None:
    handler = APILogHandler()
    handler.setFormatter(WithoutValues())
    handler.addFilter(lambda _: bool(FlowRunContext.get() or TaskRunContext.get()))
    ours = logging.getLogger("vouchrank")
    ours.addHandler(handler)
    ours.setLevel(ours.level or logging.INFO)
    logging.getLogger("prefect.task_runs").addFilter(_without_traceback)


def _without_traceback(record: logging.LogRecord) -> bool:
    if record.exc_info and record.exc_info[1] and plain_error(record.exc_info[1]):
        record.exc_info = None
    return True
