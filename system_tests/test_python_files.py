"""`scan_file` and `split_file` on files that do not simply block until they have a chunk."""

import codecs
import contextlib
import gzip
import io
import os
import threading

import pytest


def masked(pieces):
    return [piece if index is None else "*" for piece, index in pieces]


@pytest.mark.parametrize("mode, buffering", [("rb", 0), ("rb", -1), ("r", -1)])
def test_no_data_yet_is_not_the_end(kmpx, mode, buffering):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    os.write(writing, b"pw=hunter")
    later = threading.Timer(0.2, lambda: (os.write(writing, b"2"), os.close(writing)))
    later.start()
    make = str if mode == "r" else str.encode
    with open(reading, mode, buffering) as file:
        assert masked(kmpx.split_file(kmpx.Multi([make("hunter2")]), file)) == [make("pw="), "*"]
    later.join()


def test_a_file_that_cannot_be_waited_for_is_an_error(kmpx):
    class Pending:
        chunks = iter([b"pw=hunter", None])

        def read(self, size):
            return next(self.chunks)

    pieces = kmpx.split_file(kmpx.Multi([b"hunter2"]), Pending())
    assert next(pieces) == (b"pw=", None)
    with pytest.raises(BlockingIOError):
        next(pieces)


def test_it_searches_what_read_gives(kmpx):
    class Upper(io.BytesIO):
        def read(self, size=-1):
            return super().read(size).upper()

    patched = io.BytesIO(b"nothing")
    patched.read = io.BytesIO(b"a KEY").read
    for file in [
        codecs.EncodedFile(io.BytesIO("a KEY".encode("utf-16-le")), "utf-8", "utf-16-le"),
        Upper(b"a key"),
        patched,
        gzip.open(io.BytesIO(gzip.compress(b"a KEY"))),
    ]:
        assert list(kmpx.scan_file(kmpx.Multi([b"KEY"]), file)) == [(2, 5, 0)]


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_a_pipe_that_stays_open_gives_its_line(kmpx, mode):
    reading, writing = os.pipe()
    os.write(writing, b"pw=hunter2\n")
    # If the call waits for the pipe to close, this ends the test.
    closing = threading.Timer(20, os.close, [writing])
    closing.start()
    make = str if mode == "r" else str.encode
    with (
        open(reading, mode) as file,
        contextlib.closing(kmpx.split_file(kmpx.Multi([make("hunter2")]), file)) as pieces,
    ):
        assert masked(next(pieces) for _ in range(3)) == [make("pw="), "*", make("\n")]
        assert closing.is_alive()
        closing.cancel()
        os.close(writing)
