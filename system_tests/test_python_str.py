"""The Python package with one needle of str."""

import random
import sys
import tracemalloc

import pytest
from texts import chunked, draw, starts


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
