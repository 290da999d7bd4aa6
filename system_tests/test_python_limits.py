"""The Python package when memory or time runs out, and what it leaves to the garbage collector."""

import gc
import sys
import weakref

import pytest
from support import run


@pytest.mark.usefixtures("kmpx")
@pytest.mark.parametrize(
    "call",
    [
        "stream.feed(text)",
        "list(stream.pattern.finditer(text))",
        "kmpx.table(text[:30_000_000])",
        "kmpx.Pattern(text * 3)",
        "kmpx.Multi([text])",
        "list(multi.finditer(text))",
        "scanner.feed(text)",
        "splitter.feed(text)",
        "multi.replace(text, b'b' * 100)",
    ],
)
def test_running_out_of_memory_raises(call):
    program = f"""
import resource, kmpx
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
text, stream, multi = b"a" * 50_000_000, kmpx.Stream(kmpx.Pattern(b"a")), kmpx.Multi([b"a", b"aa"])
scanner, splitter = kmpx.Scanner(multi), kmpx.Splitter(multi)
try:
    {call}
except MemoryError:
    print(stream.feed(b"a"), scanner.feed(b"a"), splitter.finish())
"""
    assert run(sys.executable, "-c", program, env={"RUST_BACKTRACE": "1"}) == "[0] [(0, 1, 0)] []\n"


@pytest.mark.usefixtures("kmpx")
@pytest.mark.parametrize(
    "call",
    [
        *(f"kmpx.{name}(text, b'ab')" for name in ["find", "rfind", "count"]),
        *(f"{name}(text)" for name in ["stream.feed", "stream.count", "multi.find", "multi.count", "scanner.feed"]),
        "next(stream.pattern.finditer(text))",
        "next(multi.finditer(text))",
    ],
)
def test_an_interrupt_stops_a_search_and_loses_nothing(call):
    # The search cannot end by itself before the test's time limit: there are 16 TiB of zeros.
    program = f"""
import mmap, signal, kmpx
text = mmap.mmap(-1, 1 << 44, mmap.MAP_PRIVATE, mmap.PROT_READ)
stream, multi = kmpx.Stream(kmpx.Pattern(b"ab")), kmpx.Multi([b"ab", b"cd"])
scanner = kmpx.Scanner(multi)
stream.feed(b"a"), scanner.feed(b"a")
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    {call}
except KeyboardInterrupt:
    print(stream.feed(b"b"), scanner.feed(b"b"))
"""
    assert run(sys.executable, "-c", program) == "[0] [(0, 2, 0)]\n"


def test_cycles_through_its_objects_are_collected(kmpx):
    class Text(str):
        pass

    class Buffer(bytearray):
        pass

    for kind, content, hold in [
        (Text, "abc", lambda text: kmpx.Pattern(text)),
        (Text, "abc", lambda text: kmpx.Stream(kmpx.Pattern(text))),
        (Text, "abc", lambda text: kmpx.Multi(["b"]).finditer(text)),
        (Buffer, b"abc", lambda text: kmpx.Pattern(b"b").finditer(text)),
        (Buffer, b"abc", lambda text: kmpx.Multi([b"b"]).finditer(text)),
    ]:
        text = kind(content)
        text.holder, alive = hold(text), weakref.ref(text)
        gc.collect()
        assert text == content and alive() is text
        del text
        gc.collect()
        assert alive() is None
    multi = kmpx.Multi(["a"])
    assert multi in gc.get_referents(kmpx.Scanner(multi)) and multi in gc.get_referents(kmpx.Splitter(multi))
