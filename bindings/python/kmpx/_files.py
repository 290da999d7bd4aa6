"""Runs a Multi over a file object, in constant memory."""

from __future__ import annotations

from collections.abc import Iterator
from typing import AnyStr, Protocol, TypeVar

from kmpx._native import Multi, Scanner, Splitter

_Chunk = TypeVar("_Chunk", covariant=True)


class _Readable(Protocol[_Chunk]):
    def read(self, size: int, /) -> _Chunk: ...


def _chunks(file: _Readable[AnyStr], chunk_size: int) -> Iterator[AnyStr]:
    if chunk_size < 1:
        raise ValueError("chunk_size must be at least 1")
    # On a pipe, read1 gives what has arrived, where read waits for a whole chunk.
    read = getattr(file, "read1", file.read)
    while chunk := read(chunk_size):
        yield chunk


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
