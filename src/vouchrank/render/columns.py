"""Tables as lines of text for a terminal."""

from collections.abc import Iterator, Sequence

WIDEST_PADDING = 48
"""One long cell pushes only its own row out of line."""


def aligned(columns: Sequence[Sequence[str]], right: Sequence[bool]) -> Iterator[str]:
    """The lines of a table, from its columns of printable cells."""
    padded = []
    for cells, to_right in zip(columns, right, strict=True):
        lengths = [len(cell) if cell.isascii() else _width(cell) for cell in cells]
        width = min(max(lengths), WIDEST_PADDING)
        gaps = (" " * (width - length) for length in lengths)
        pairs = zip(gaps, cells, strict=True)
        padded.append([gap + cell if to_right else cell + gap for gap, cell in pairs])
    return ("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _width(cell: str) -> int:
    from rich.cells import cell_len

    return cell_len(cell)
