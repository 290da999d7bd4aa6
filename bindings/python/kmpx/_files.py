"""Runs a Multi over a file object, in constant memory."""

from __future__ import annotations

import io
import os
import selectors
from collections.abc import Callable, Iterator
from typing import AnyStr, Protocol, TypeVar

from kmpx._native import Multi, Scanner, Splitter

_Chunk = TypeVar("_Chunk", covariant=True)


class _Readable(Protocol[_Chunk]):
    def read(self, size: int, /) -> _Chunk | None: ...


def _reader(file: _Readable[AnyStr]) -> Callable[[int], AnyStr | None]:
    """On a pipe, `read` waits for a whole chunk. This picks a method that gives what has arrived.

    It must come from the class that `read` does. Otherwise it would go around a wrapper that decodes or filters.
    """
    owner = next((base for base in type(file).__mro__ if "read" in vars(base)), object)
    method = "read1" if "read1" in vars(owner) else "read"
    if owner is io.TextIOWrapper and isinstance(file, io.TextIOWrapper) and not file.seekable():
        method = "readline"
    reader: Callable[[int], AnyStr | None] = getattr(
        file, "read" if "read" in getattr(file, "__dict__", ()) else method
    )
    return reader


def _waited(file: object) -> bool:
    """If it is a file that does not block, waits until it has data or has ended."""
    if not isinstance(file, io.RawIOBase | io.BufferedReader | io.BufferedRandom | io.TextIOWrapper) or file.seekable():
        return False
    try:
        if os.get_blocking(file.fileno()):
            return False
    except (OSError, AttributeError):
        return False
    with selectors.DefaultSelector() as selector:
        selector.register(file.fileno(), selectors.EVENT_READ)
        return bool(selector.select())


def _chunks(file: _Readable[AnyStr], chunk_size: int) -> Iterator[AnyStr]:
    if chunk_size < 1:
        raise ValueError("chunk_size must be at least 1")
    read, was_ready = _reader(file), False
    while True:
        # A file that does not block says "no data yet" with None, or as it says "the end".
        if chunk := read(chunk_size):
            yield chunk
            was_ready = False
        elif chunk is not None and was_ready:
            return
        elif not (was_ready := _waited(file)):
            if chunk is None:
                raise BlockingIOError("the file has no data yet, and cannot be waited for")
            return


def scan_file(multi: Multi, file: _Readable[AnyStr], chunk_size: int = 65536) -> Iterator[tuple[int, int, int]]:
    """Yields (start, end, index) for each match in the rest of a binary or text file."""
    scanner = Scanner(multi)
    for chunk in _chunks(file, chunk_size):
        yield from scanner.feed(chunk)
    yield from scanner.finish()


def split_file(multi: Multi, file: _Readable[AnyStr], chunk_size: int = 65536) -> Iterator[tuple[AnyStr, int | None]]:
    """Yields the rest of a binary or text file as a Splitter's pieces."""
    splitter = Splitter(multi)
    for chunk in _chunks(file, chunk_size):
        yield from splitter.feed(chunk)
    yield from splitter.finish()
