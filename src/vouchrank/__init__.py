"""Who is really good at X? Expert ranking from peer endorsements."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vouchrank import _released
from vouchrank.errors import InputError, VouchrankError

if TYPE_CHECKING:
    from vouchrank.api import learn, rank
    from vouchrank.client import Client, connect
    from vouchrank.reviewers import Reviewers
    from vouchrank.search.skills import find_skills

_released.install()

__all__ = [
    "Client",
    "InputError",
    "Reviewers",
    "VouchrankError",
    "connect",
    "find_skills",
    "learn",
    "rank",
]

# Imported on first use: every command passes through this file, and most need no SciPy or numba.
_LAZY = {"rank": "api", "learn": "api", "connect": "client", "Client": "client"}
_LAZY |= {"find_skills": "search.skills", "Reviewers": "reviewers"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'vouchrank' has no attribute {name!r}")
    return getattr(import_module(f"vouchrank.{_LAZY[name]}"), name)
