"""Prefect's REST API, for those who cannot spare the seconds that importing Prefect takes."""

import os
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import httpx

from vouchrank.errors import VouchrankError
from vouchrank.services.proxies import is_direct
from vouchrank.text import printable, without_login

Post = Callable[[str, dict[str, Any]], Any]
"""Sends a body to a path of the API, and returns the answer."""

FLOW_NAMES = ["load-and-rank", "load-files", "rank-skills", "rank-as-before", "evaluate-ranking"]
FLOW_NAMES += ["count-vouches"]
OUR_FLOWS = {"name": {"any_": FLOW_NAMES}}
TAG = "vouchrank"
GRAPH_TAG = "vouchrank-graph-"
"""A served deployment has a tag that begins like this, and ends in its graph's key."""
PROCESS_LABEL = "vouchrank.process"
"""The label in which a flow run names its process."""


@contextmanager
def prefect_api(url: str, login: str | None = None) -> Iterator[Post]:
    """Without ``login``, as user:password, it takes the variables that Prefect takes."""
    login, key = login or os.getenv("PREFECT_API_AUTH_STRING"), os.getenv("PREFECT_API_KEY")
    user, _, password = (login or "").partition(":")
    certificates = os.getenv("PREFECT_API_SSL_CERT_FILE")
    verify = ssl.create_default_context(cafile=certificates) if certificates else True
    try:
        with httpx.Client(
            base_url=url,
            auth=(user, password) if login else None,
            headers={"Authorization": f"Bearer {key}"} if key and not login else None,
            verify=verify,
            # A transport of its own keeps httpx from reading the proxy variables.
            transport=httpx.HTTPTransport(verify) if is_direct(url) else None,
            timeout=30,
        ) as client:
            yield lambda path, body: client.post(path, json=body).raise_for_status().json()
    except (httpx.HTTPError, httpx.InvalidURL, ImportError, ValueError) as error:
        raise explain_failure(error, url) from error


def of_type(*types: str) -> dict[str, Any]:
    """A filter for the runs in these types of state."""
    return {"state": {"type": {"any_": list(types)}}}


def explain_failure(error: Exception, url: str) -> VouchrankError:
    server = f"Prefect at {printable(without_login(url))}"
    if not isinstance(error, httpx.HTTPStatusError):
        return VouchrankError(
            f"{server} cannot be reached. Check that it is running, and that PREFECT_API_URL, if "
            "you set it, ends in /api."
        )
    status, said = error.response.status_code, printable(error.response.text[:300])
    if status in (401, 403):
        message = "refused the login. Check PREFECT_API_AUTH_STRING or PREFECT_API_KEY."
    elif status >= 500:
        message = f"failed with status {status}. Check its log, and that its disk is not full."
    elif status in (404, 405) or status < 400:
        message = f"answered with status {status}. Check that PREFECT_API_URL ends in /api."
    elif status == 429:
        message = "is getting too many requests (status 429). Run the command again later."
    elif status == 409:
        message = f"met a conflicting change (status 409). Run the command again. It said: {said}"
    else:
        message = (
            f"refused a request (status {status}). Check that it is no older than the Prefect "
            f"installed here. It said: {said}"
        )
    return VouchrankError(f"{server} {message}")
