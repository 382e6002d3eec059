"""The errors that vouchrank raises on purpose. Each message gives place, cause and cure."""

import errno

from vouchrank.text import printable


class VouchrankError(Exception):
    """Something failed that the message explains in full. The command exits with 1."""


class InputError(VouchrankError, ValueError):
    """A file, name or option cannot be used, and nothing was changed. The command exits with 2."""


class TransientError(VouchrankError):
    """The database failed in a way that may pass by itself, so the step is worth trying again."""


class HeapFullError(VouchrankError):
    """A transaction was too large for Neo4j's heap, and none of it was written."""


def plain_error(error: BaseException) -> VouchrankError | None:
    """The error as users should read it, or None if it is a fault in vouchrank."""
    if isinstance(error, VouchrankError):
        return error
    if isinstance(error, MemoryError):
        return VouchrankError("There is not enough memory. Free some, and run the command again.")
    if isinstance(error, OSError) and error.errno:
        place = printable(str(error.filename or "A file"))
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return VouchrankError(
                f"{place} cannot be written: the disk is full. "
                "Free some space, and run the command again."
            )
        if error.filename:
            return VouchrankError(f"{place}: {error.strerror}. Check the path and its permissions.")
    return None
