"""The Python package beyond one needle of bytes: str, items, many needles, and running out of memory or time."""

import array
import io
import itertools
import pickle
import random
import sys
import tracemalloc

import numpy
import pytest
from support import run

# Each alphabet makes a str of another width. Lower-casing keeps these letters' offsets, and is their simple folding.
ALPHABETS = ["abAB", "aäÄ", "aЯяÄ", "я𐐀𐐨a"]


def draw(dice, longest):
    return "".join(dice.choices(dice.choice(ALPHABETS), k=dice.randrange(longest)))


def starts(text, needle):
    return [at for at in range(len(text) + 1) if text.startswith(needle, at)]


def chunked(dice, text):
    cuts = sorted(dice.choices(range(len(text) + 1), k=dice.choice([1, 30])))
    return [text[a:b] for a, b in itertools.pairwise([0, *cuts, len(text)])]


@pytest.mark.parametrize("ignore_case", [False, True])
def test_str_gives_the_offsets_of_str_find(kmpx, ignore_case):
    dice, fold = random.Random(1), str.lower if ignore_case else str
    for _ in range(1500):
        text, needle = draw(dice, 9) + draw(dice, dice.choice([9, 900])), draw(dice, dice.choice([3, 7]))
        bounds, flags = dice.choices([None, -4, 0, 3, 500], k=2), {"ignore_case": ignore_case}
        pattern, plain, word = kmpx.Pattern(needle, **flags), fold(text), fold(needle)
        assert kmpx.find(text, needle, *bounds, **flags) == pattern.find(text, *bounds) == plain.find(word, *bounds)
        assert kmpx.rfind(text, needle, *bounds, **flags) == pattern.rfind(text, *bounds) == plain.rfind(word, *bounds)
        assert kmpx.count(text, needle, *bounds, **flags, overlapping=False) == plain.count(word, *bounds)
        assert list(pattern.finditer(text)) == starts(plain, word) and pattern.count(text) == len(starts(plain, word))
        if needle:
            stream = kmpx.Stream(pattern)
            assert [start for chunk in chunked(dice, text) for start in stream.feed(chunk)] == starts(plain, word)
    assert kmpx.table("яaяaя") == [0, 0, 1, 2, 3]


def test_str_folds_simply(kmpx):
    assert kmpx.find("İİx", "X", ignore_case=True) == 2 and not kmpx.contains("İı", "i", ignore_case=True)
    assert kmpx.find("OK", "\u212a", ignore_case=True) == kmpx.find("o\u212a", "k", ignore_case=True) == 1
    assert kmpx.count("STRAẞE STRASSE", "straße", ignore_case=True) == 1
    assert kmpx.find("a\ud800", "\ud800") == kmpx.Multi(["\ud800"]).find("a\ud800")[0] == 1


def test_a_str_is_neither_copied_nor_encoded(kmpx):
    text = "любовь " * 3_000_000
    size, at = sys.getsizeof(text), -1
    tracemalloc.start()
    # Measuring or encoding the text for each call would take hours.
    for _ in range(200_000):
        at = kmpx.find(text, "бов", at + 1)
    assert at == 7 * 199_999 + 2 and tracemalloc.get_traced_memory()[1] < 10_000
    tracemalloc.stop()
    assert kmpx.count(text, "ь л") == kmpx.count(text, "Ь Л", ignore_case=True) == 2_999_999
    assert kmpx.Multi(["ь л", "x"]).count(text) == 2_999_999 and sys.getsizeof(text) == size


def test_matches_between_the_pieces_of_a_long_search(kmpx):
    text, piece = bytearray(9 << 20), 4 << 20
    for start in range(piece - 4, piece + 4):
        text[start : start + 3] = b"abc"
        assert kmpx.find(text, b"abc") == start and kmpx.count(text, b"abc") == 1
        assert kmpx.rfind(text, b"abc", 0, 2 * piece + 3) == start
        text[start : start + 3] = bytes(3)
    assert kmpx.count(text, bytes(7), overlapping=False) == len(text) // 7


def test_items_and_integers(kmpx):
    tokens = numpy.array([256, 0, 1, -5], numpy.int32)
    assert kmpx.find(tokens, numpy.array([1], numpy.int32)) == (1 if sys.byteorder == "little" else 8)
    for needle in [1, tokens[2], numpy.int64(1), tokens[2:], array.array("i", [1])]:
        assert kmpx.find(tokens, needle, by_item=True) == kmpx.rfind(tokens, needle, 1, by_item=True) == 2
    assert kmpx.find(tokens, -5, by_item=True) == 3 and kmpx.table(array.array("H", [1, 1]), by_item=True) == [0, 1]
    pattern = kmpx.Pattern(array.array("H", [0, 0]), by_item=True)
    assert pickle.loads(pickle.dumps(pattern)) == pattern != kmpx.Pattern(bytes(4))
    assert kmpx.Stream(pattern).feed(numpy.zeros(3, numpy.uint16)) == [0, 1]
    assert kmpx.find(b"abc", 98) == kmpx.Pattern(98).find(b"abc") == kmpx.count(b"abc", 99) == 1
    for error, call in [
        (ValueError, lambda: kmpx.find(b"a", 256)),
        (ValueError, lambda: kmpx.find(tokens.astype(numpy.uint16), -5, by_item=True)),
        (TypeError, lambda: kmpx.find("a", 97)),
        (TypeError, lambda: pattern.find(tokens)),
        *(
            (TypeError, lambda kind=kind: kmpx.find(tokens.astype(kind), 1, by_item=True))
            for kind in ["i8", "f4", ">i4"]
        ),
    ]:
        with pytest.raises(error):
            call()


def brute_force(text, needles, overlapping):
    found = {(at, at + len(n)): i for i, n in reversed(list(enumerate(needles))) for at in starts(text, n)}
    if overlapping:
        return sorted(((*span, index) for span, index in found.items()), key=lambda match: (match[1], match[0]))
    kept = [(0, 0, 0)]
    for start, end in sorted(found, key=lambda span: (span[0], -span[1])):
        if start >= kept[-1][1]:
            kept.append((start, end, found[start, end]))
    return kept[1:]


@pytest.mark.parametrize("kind, ignore_case, overlapping", list(itertools.product([str, bytes], *[[False, True]] * 2)))
def test_many_needles_agree_with_brute_force(kmpx, kind, ignore_case, overlapping):
    dice, make = random.Random(2), str if kind is str else str.encode
    fold = kind.lower if ignore_case else kind
    for _ in range(150):
        text, needles = (
            make(draw(dice, 9) + draw(dice, dice.choice([30, 6000]))),
            [make("a" + draw(dice, 5)) for _ in range(4)],
        )
        multi = kmpx.Multi(iter(needles), ignore_case=ignore_case, overlapping=overlapping)
        expected, leftmost = (
            brute_force(fold(text), [fold(n) for n in needles], flag) for flag in (overlapping, False)
        )
        assert list(multi.finditer(text)) == expected and multi.count(text) == len(expected)
        assert multi.find(text) == next(iter(leftmost), None) and multi.contains(text) is bool(expected)
        assert list(multi.finditer(text, 3, -2)) == [(a + 3, b + 3, i) for a, b, i in multi.finditer(text[3:-2])]
        ends = [0, *(at for match in leftmost for at in match[:2]), len(text)]
        assert multi.split(text) == [text[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True)]
        assert multi.replace(text, make("-")) == make("-").join(multi.split(text))
        assert fold(multi.replace(text, needles)) == fold(text)

        scanner, splitter, chunks = kmpx.Scanner(multi), kmpx.Splitter(multi), chunked(dice, text)
        for _ in range(2):
            assert [match for chunk in chunks for match in scanner.feed(chunk)] + scanner.finish() == expected
            pieces = [piece for chunk in chunks for piece in splitter.feed(chunk)] + splitter.finish()
            assert kind().join(piece for piece, _ in pieces) == text
            covered = {at for start, end, _ in expected for at in range(start, end)}
            assert sum(len(piece) for piece, index in pieces if index is not None) == len(covered)
        file = io.StringIO if kind is str else io.BytesIO
        assert list(kmpx.scan_file(multi, file(text), 7)) == expected
        assert kind().join(piece for piece, _ in kmpx.split_file(multi, file(text))) == text


def test_a_multi_refuses_what_is_likely_a_mistake(kmpx):
    for error, call in [
        (TypeError, lambda: kmpx.Multi("abc")),
        (TypeError, lambda: kmpx.Multi([b"a", "b"])),
        (TypeError, lambda: kmpx.Multi(["a"]).replace("x", b"b")),
        (ValueError, lambda: kmpx.Multi([b""])),
        (ValueError, lambda: kmpx.Multi(["\ud800"], ignore_case=True)),
        (ValueError, lambda: kmpx.Multi(["a", "b"]).replace("a", ["x"])),
    ]:
        with pytest.raises(error):
            call()
    assert kmpx.Multi([]).find("a") is kmpx.Multi([]).find(b"a") is None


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
