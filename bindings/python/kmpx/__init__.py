"""Substring search for bytes and str: vectorised, linear on every input, resumable in 16 bytes.

Haystacks and needles are both str, or both contiguous buffers. Matches may overlap by default, so
``count(b"aaaa", b"aa")`` is 3, where ``b"aaaa".count(b"aa")`` is 2. Pass ``overlapping=False`` for that.
"""

from kmpx._files import scan_file, split_file
from kmpx._native import (
    Multi,
    Pattern,
    Scanner,
    Splitter,
    Stream,
    __version__,
    backend,
    contains,
    count,
    find,
    rfind,
    table,
)

__all__ = [
    "Multi",
    "Pattern",
    "Scanner",
    "Splitter",
    "Stream",
    "__version__",
    "backend",
    "contains",
    "count",
    "find",
    "rfind",
    "scan_file",
    "split_file",
    "table",
]
