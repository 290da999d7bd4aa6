"""The Python package with sets of str and bytes."""

import copy
import io
import itertools
import random
import re

import pytest
from texts import chunked, draw, starts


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
        ends = [0]
        for start, end, _ in sorted(expected, key=lambda match: (match[0], -match[1])):
            ends += [max(start, ends[-1]), end] if end > ends[-1] else []
        ends.append(len(text))
        assert multi.split(text) == [text[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True)]
        assert multi.replace(text, make("-")) == make("-").join(multi.split(text))
        assert multi.replace(text, lambda match, text=text: text[match[0] : match[1]]) == text
        assert overlapping or fold(multi.replace(text, needles)) == fold(text)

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


def test_errors_name_the_needle_at_fault(kmpx):
    for error, message, call in [
        (ValueError, "needle 2", lambda: kmpx.Multi(["a", "b", ""])),
        (TypeError, "needle 1", lambda: kmpx.Multi(["a", None])),
        (TypeError, "needle 1", lambda: kmpx.Multi(["a", b"b"])),
        (ValueError, "needle 1", lambda: kmpx.Multi([b"a", b"\xff"], whole_words=True)),
        (TypeError, "replacement of needle 1", lambda: kmpx.Multi({"a": "x", "b": 5})),
        (TypeError, "replacement of needle 1", lambda: kmpx.Multi(["a", "b"]).replace("b", ["x", b"y"])),
        (TypeError, "replacement of needle 0", lambda: kmpx.Multi(["a"]).replace("a", lambda match: None)),
        (TypeError, "row 1", lambda: kmpx.Multi(["a"]).contains_rows(["a", 5])),
        (TypeError, "give a replacement", lambda: kmpx.Multi(["a"]).replace("a")),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_replace_leaves_no_part_of_any_match(kmpx):
    secrets = ["user:bob", "bob:pw77"]
    assert kmpx.Multi(secrets).replace("a user:bob:pw77 z", "*") == "a ** z"
    assert kmpx.Multi(secrets).split("a user:bob:pw77 z") == ["a ", "", " z"]
    assert kmpx.Multi(secrets, overlapping=False).replace("a user:bob:pw77 z", "*") == "a *:pw77 z"


@pytest.mark.parametrize("count", [1, 500])
def test_bound_and_computed_replacements(kmpx, count):
    multi, text = kmpx.Multi({"NYC": "New York", "Мск": "Москва"}), "NYC → Мск, " * count
    assert multi.replace(text) == "New York → Москва, " * count
    assert multi.replace(text, lambda match: f"{match[0] % 11}-{match[1] % 11}:{match[2]}") == "0-3:0 → 6-9:1, " * count
    assert kmpx.Multi({b"a": b"\xff"}).replace(bytearray(b"cat")) == b"c\xfft"
    with pytest.raises(ZeroDivisionError):
        multi.replace(text, lambda match: 1 / 0)


def test_replace_looks_only_at_the_replacements_that_it_uses(kmpx):
    multi = kmpx.Multi([f"<{number}>" for number in range(32_000)])
    assert multi.replace("a <7>", [*[None] * 7, "seven", *[None] * 31_992]) == "a seven"


@pytest.mark.parametrize("ignore_case", [False, True])
def test_whole_words_agree_with_a_regular_expression(kmpx, ignore_case):
    dice = random.Random(3)
    for _ in range(300):
        text = "".join(dice.choices("aЯя -", k=dice.choice([12, 3000])))
        needles = sorted({"".join(dice.choices("aя-", k=dice.randint(1, 3))) for _ in range(4)}, key=len, reverse=True)
        start, end = sorted(dice.choices(range(len(text) + 1), k=2))
        edge = r"(?:(?<!\w)|(?!\w))"
        room = f"(?=.{{{len(text) - end}}})"
        pattern = re.compile(f"{edge}(?:{'|'.join(map(re.escape, needles))}){edge}{room}", re.IGNORECASE * ignore_case)
        expected = [match.span() for match in pattern.finditer(text, start)]
        multi = kmpx.Multi(needles, ignore_case, overlapping=False, whole_words=True)
        assert [match[:2] for match in multi.finditer(text, start, end)] == expected
        assert multi.count(text, start, end) == len(expected) and multi.contains(text, start, end) is bool(expected)
        assert (multi.find(text, start, end) or ())[:2] == next(iter(expected), ())


def test_the_characters_outside_the_bounds_are_neighbours(kmpx):
    for make in [str, str.encode]:
        multi = kmpx.Multi([make("cat")], whole_words=True)
        assert multi.find(make("concat"), 3) is multi.find(make("cats"), 0, 3) is multi.find(make("caté"), 0, 3) is None
        assert multi.find(make("a cat."), 2, 5) == (2, 5, 0) and multi.whole_words


def test_a_copied_stream_goes_on_by_itself(kmpx):
    multi = kmpx.Multi(["стоп", "ст!"], overlapping=False)
    for fork in [copy.copy, copy.deepcopy]:
        scanner, splitter = kmpx.Scanner(multi), kmpx.Splitter(multi)
        assert (scanner.feed("я ст"), splitter.feed("я ст")) == ([], [("я ", None)])
        assert (fork(scanner).feed("оп"), fork(splitter).feed("оп")) == ([(2, 6, 0)], [("стоп", 0)])
        assert (fork(scanner).feed("!"), fork(splitter).feed("!")) == ([(2, 5, 1)], [("ст!", 1)])
        scanner.reset()
        splitter.reset()
        assert (scanner.feed("опст!"), splitter.feed("оп")) == ([(2, 5, 1)], [("оп", None)])


def test_equal_needles_are_chained(kmpx):
    multi = kmpx.Multi(["a", "b", "A"], ignore_case=True)
    assert [multi.next_equal(index) for index in range(3)] == [2, None, None] and multi.needles == ("a", "b", "A")
    with pytest.raises(IndexError):
        multi.next_equal(3)


def test_nothing_prints_a_needle(kmpx):
    multi, pattern = kmpx.Multi({"sk-live-1": "sk-mask"}), kmpx.Pattern("sk-live-1")
    streams = [kmpx.Stream(pattern), kmpx.Scanner(multi), kmpx.Splitter(multi)]
    for stream in streams:
        stream.feed("sk-live")
    shown = [multi, pattern, *streams, multi.finditer("sk-live-1"), kmpx.Multi([f"sk-{n}" for n in range(1000)])]
    for needles in [["sk-live-1", b"sk-live-2"], ["sk-live-\ud800"], {"sk-live-1": 1.5}]:
        with pytest.raises((TypeError, ValueError), match="needle [01]") as caught:
            kmpx.Multi(needles, whole_words=True)
        shown.append(caught.value)
    for text in [show(item) for item in shown for show in [repr, str]]:
        assert "sk-" not in text and len(text) < 150
