"""The Python package compares integers by value, whatever their types."""

import array
import copy
import itertools
import pickle
import random

import numpy
import pytest
from texts import chunked

TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", ">i4", ">u2", ">i8", list]
# Many are equal in their low bytes, or as another type.
VALUES = [0, 1, -1, 255, 256, 65535, 65536, 2**31, -(2**31), 2**32 - 1, 2**32 + 1, 2**63 - 1, 2**64 - 1]


def drawn(dice, kind, pool, longest):
    limits = numpy.iinfo(kind) if kind is not list else None
    allowed = [value for value in pool if not limits or limits.min <= value <= limits.max] or [0]
    values = dice.choices(allowed, k=dice.randint(1, longest))
    return values, values if kind is list else numpy.array(values, kind)


def test_one_needle_agrees_with_brute_force(kmpx):
    dice = random.Random(1)
    for (ours, theirs), _ in itertools.product(itertools.product(TYPES, TYPES), range(12)):
        pool = dice.sample(VALUES, 3)
        (wanted, needle), (values, haystack) = drawn(dice, ours, pool, 2), drawn(dice, theirs, pool, 400)
        expected = [at for at in range(len(values)) if values[at : at + len(wanted)] == wanted]
        pattern = pickle.loads(pickle.dumps(kmpx.Pattern(needle)))
        assert kmpx.find(haystack, needle) == pattern.find(haystack) == [*expected, -1][0]
        assert kmpx.rfind(haystack, needle) == pattern.rfind(haystack) == [-1, *expected][-1]
        assert kmpx.count(haystack, needle) == len(expected) and list(pattern.finditer(haystack)) == expected
        stream = kmpx.Stream(pattern)
        assert [start for chunk in chunked(dice, haystack) for start in stream.feed(chunk)] == expected


def test_values_are_not_bytes(kmpx):
    assert not kmpx.contains(numpy.array([256, 0]), numpy.array([1]))
    assert kmpx.Pattern(1, by_item=True).find(array.array("I", [256, 0, 1, 5])) == 2
    assert kmpx.Multi([numpy.array([9472], "i4")]).find(numpy.array([685, 37], "i4")) is None
    assert not kmpx.contains(numpy.array([65535], "u2"), numpy.array([-1], "i2"), by_item=True)
    tokens = numpy.array([256, 0, 1, -5], "<i4")
    for needle in [1, tokens[2], numpy.int64(1), [1], tokens[2:], array.array("b", [1])]:
        assert kmpx.find(tokens, needle) == kmpx.Pattern(needle).rfind(tokens, 1) == 2
    assert kmpx.find(tokens, 2**70) == kmpx.find(tokens.astype("u2"), -5) == -1
    assert kmpx.table(array.array("H", [1, 1])) == [0, 1] and len(kmpx.Pattern(tokens)) == 4
    # A stream may change its type between chunks.
    stream = kmpx.Stream(kmpx.Pattern([1, 70_000]))
    assert stream.feed(numpy.array([5, 1], "u1")) + stream.feed(numpy.array([70_000], "i4")) == [1]


def test_bytes_are_still_bytes(kmpx):
    tokens = numpy.array([256, 0, 1], "<i4")
    assert (
        kmpx.find(tokens, b"\1")
        == kmpx.find(tokens, tokens[2:], by_item=False)
        == kmpx.find(tokens, 1, by_item=False)
        == 1
    )
    assert kmpx.find(tokens.tobytes(), tokens[2:]) == kmpx.Pattern(tokens[2:]).find(tokens.tobytes()) == 1
    assert kmpx.find(b"abc", 98) == kmpx.Pattern(98).find(b"abc") == kmpx.count(b"abc", 99) == 1
    assert kmpx.contains(numpy.array([1.0]), b"\xf0") and kmpx.contains(numpy.array([1], "M8[s]"), b"\1")
    assert kmpx.Pattern(array.array("H", [0, 0])) != kmpx.Pattern(bytes(4))


def test_what_has_no_values_is_refused(kmpx):
    objects, floats = numpy.array([b"water"], dtype=object), numpy.array([1.0])
    for error, call in [
        (TypeError, lambda: kmpx.contains(objects, b"water")),
        (TypeError, lambda: kmpx.contains(objects, b"water", by_item=False)),
        (TypeError, lambda: kmpx.contains(numpy.zeros(1, [("name", object)]), b"water")),
        (TypeError, lambda: kmpx.Multi([b"water"]).contains(objects)),
        (TypeError, lambda: kmpx.find(floats, 1)),
        (TypeError, lambda: kmpx.find(floats, floats)),
        (TypeError, lambda: kmpx.find(numpy.array([1]), floats)),
        (TypeError, lambda: kmpx.find(numpy.array([1]), [1.0])),
        (TypeError, lambda: kmpx.Multi([floats])),
        (TypeError, lambda: kmpx.Multi([[1]]).find(floats)),
        (TypeError, lambda: kmpx.Multi([b"a"]).find([97])),
        (TypeError, lambda: kmpx.find("a", 97)),
        (ValueError, lambda: kmpx.find(b"a", 256)),
        (ValueError, lambda: kmpx.Multi([[1]], whole_words=True)),
        (OverflowError, lambda: kmpx.Multi([[2**64]])),
    ]:
        with pytest.raises(error):
            call()


def test_sets_agree_with_brute_force(kmpx):
    dice = random.Random(2)
    for (ours, theirs), _ in itertools.product(itertools.product(TYPES, TYPES), range(4)):
        pool = dice.sample(VALUES, 4)
        wanted, needles = zip(*(drawn(dice, ours, pool[:3], 3) for _ in range(3)), strict=True)
        values, haystack = drawn(dice, theirs, pool, dice.choice([20, 3000]))
        spans = [(end - size, end) for end in range(len(values) + 1) for size in (3, 2, 1) if size <= end]
        expected = [(a, b, wanted.index(values[a:b])) for a, b in spans if values[a:b] in wanted]
        multi = pickle.loads(pickle.dumps(kmpx.Multi(needles)))
        assert list(multi.finditer(haystack)) == expected and multi.count(haystack) == len(expected)
        assert multi.needles == tuple(map(tuple, wanted))
        scanner, splitter, chunks = kmpx.Scanner(multi), kmpx.Splitter(multi), chunked(dice, haystack)
        assert [match for chunk in chunks for match in scanner.feed(chunk)] == expected
        pieces = [piece for chunk in chunks for piece in splitter.feed(chunk)] + splitter.finish()
        assert [value for piece, _ in pieces for value in piece] == values
        covered = {at for start, end, _ in expected for at in range(start, end)}
        assert multi.replace(haystack, []) == [value for at, value in enumerate(values) if at not in covered]


def test_token_ids(kmpx):
    stops = kmpx.Multi([[50256], [198, 198]], overlapping=True)
    assert list(stops.finditer([464, 198, 198, 50256])) == [(1, 3, 1), (3, 4, 0)]
    assert stops.replace([1, 50256], [7, 8]) == [1, 7, 8] and stops.replace([1, 50256], [[7], [8]]) == [1, 7]
    assert kmpx.Multi({(1, 2): [-3]}).replace(numpy.array([0, 1, 2])) == [0, -3]
    splitter = kmpx.Splitter(stops)
    assert splitter.feed([5, 198]) == [([5], None)]
    assert copy.copy(splitter).feed([198]) == [([198, 198], 1)] and splitter.feed([-6]) == [([198, -6], None)]
