"""Substring search for bytes: vectorised, linear on every input, resumable in 16 bytes.

Haystacks and needles are any contiguous buffers, and offsets count bytes. Matches may overlap by default, so
``count(b"aaaa", b"aa")`` is 3, where ``b"aaaa".count(b"aa")`` is 2. Pass ``overlapping=False`` for that.
"""

from kmpx._native import Pattern, Stream, __version__, backend, contains, count, find, rfind, table

__all__ = ["Pattern", "Stream", "__version__", "backend", "contains", "count", "find", "rfind", "table"]
