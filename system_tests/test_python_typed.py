"""Text as people type it, and the calls for rows, counts and prefixes."""

import pickle
import random
import unicodedata

import pandas
import polars
import pyarrow
import pytest
from support import ROOT
from texts import chunked


@pytest.mark.parametrize(
    "needle, options, typed",
    [
        ("San Jose", {"merge_spaces": True}, "San\n  Jose"),
        ("pin42", {"normalize": True}, "ｐｉｎ\u200b４２"),
        ("Fußball", {"normalize": True, "ignore_case": True}, "FUSSBALL"),
        ("Hue", {"ignore_accents": True}, unicodedata.normalize("NFD", "Huế")),
        ("spam", {"read_as": {"@": "a", ".": ""}}, "s.p.@.m"),
        ("tea", {"whole_words": True, "word_chars": "-", "non_word_chars": "_"}, "tea"),
    ],
)
def test_offsets_are_those_of_the_str_as_given(kmpx, needle, options, typed):
    multi = pickle.loads(pickle.dumps(kmpx.Multi([needle], **options)))
    for count in [1, 3000]:
        text = f"𝄞я_{typed}_-tea, " * count
        expected = [(at + 3, at + 3 + len(typed), 0) for at in range(0, len(text), len(text) // count)]
        assert list(multi.finditer(text)) == expected and multi.find(text, 1) == expected[0]
        assert multi.replace(text, "*") == "𝄞я_*_-tea, " * count and multi.counts(text) == [count]
        scanner = kmpx.Scanner(multi)
        assert [
            m for chunk in chunked(random.Random(1), text) for m in scanner.feed(chunk)
        ] + scanner.finish() == expected
        assert multi.prefix(text, expected[-1][0]) == expected[-1]


def test_bad_readings_are_refused(kmpx):
    for message, needles, options in [
        ("needle 1", ["a", "\u200b"], {"normalize": True}),
        ("one character", ["a"], {"read_as": {"ab": "c"}}),
        ("whole words", ["a"], {"word_chars": "-"}),
        ("only bytes", [[1]], {"merge_spaces": True}),
    ]:
        with pytest.raises(ValueError, match=message):
            kmpx.Multi(needles, **options)


def test_replacements_that_could_mean_two_things_are_refused(kmpx):
    names, text = {"Red Sea": "A", "Sea Lion": "B"}, "Red Sea Lion"
    unchosen = pickle.loads(pickle.dumps(kmpx.Multi(list(names))))
    for call in [
        lambda: kmpx.Multi(names),
        lambda: kmpx.Multi({"abab": "x"}),
        lambda: unchosen.replace(text, ["A", "B"]),
        lambda: unchosen.replace("", str),
        lambda: unchosen.replace_rows(pyarrow.array([text]), ["A", "B"]),
    ]:
        with pytest.raises(ValueError, match="overlapping=False.*overlapping=True"):
            call()
    assert unchosen.replace(text, "*") == "**"
    assert [kmpx.Multi(names, overlapping=flag).replace(text) for flag in [False, True]] == ["A Lion", "AB"]
    assert kmpx.Multi({"NYC": "x", "Man": "y"}, ignore_case=True, whole_words=True).replace("nyc man") == "x y"
    assert kmpx.Multi({"New York": "x", "York": "y", "New": "z"}).replace("New York") == "x"


def test_a_set_from_c_searches_a_str_if_its_needles_are_utf8(kmpx):
    multi = kmpx.Multi.load(ROOT / "c_tests/fixtures/multi-v1/unit1-flags0.kmpx")
    assert multi.find("я straße") == (2, 8, 5) and multi.find("я straße".encode()) == (3, 10, 5)
    assert multi.replace("я she", "*") == "я *"
    for stream in [kmpx.Scanner(multi), kmpx.Splitter(multi)]:
        stream.feed("s")
        with pytest.raises(TypeError):
            stream.feed(b"he")


def test_prefixes(kmpx):
    multi = kmpx.Multi(["по", "под", "я" * 500], overlapping=False)
    assert multi.prefixes("а подвиг", 2) == [(2, 4, 0), (2, 5, 1)] and multi.prefix("а подвиг", -6) == (2, 5, 1)
    assert multi.prefix("а подвиг") is multi.prefix("по", 9) is None and multi.prefix("я" * 900, 1) == (1, 501, 2)
    words = kmpx.Multi(["cat"], whole_words=True)
    assert [words.prefix(text, 3) for text in ["concat", "my cat", "my cats", "ce\u0301cat"]] == [
        None,
        (3, 6, 0),
        None,
        None,
    ]
    assert kmpx.Multi([[7, 8]]).prefix([1, 7, 8], 1) == (1, 3, 0)


@pytest.mark.parametrize("make", [str, str.encode])
@pytest.mark.parametrize("options", [{}, {"overlapping": False}, {"whole_words": True}])
def test_rows_have_the_matches_and_counts_of_each_alone(kmpx, make, options):
    dice = random.Random(4)
    multi = kmpx.Multi([make(needle) for needle in ["aя", "я", "яa a", "a"]], **options)
    rows = [make("".join(dice.choices("aя ", k=dice.choice([0, 2, 30])))) for _ in range(20_000)] + [None]
    found = [None if row is None else list(multi.finditer(row)) for row in rows]
    counts = [None if row is None else len(row) for row in found]
    totals = [sum(match[2] == index for row in found[:-1] for match in row) for index in range(4)]
    assert (multi.find_rows(rows), multi.count_rows(rows), multi.counts(rows)) == (found, counts, totals)
    structs = [
        None if row is None else [dict(zip(["start", "end", "index"], m, strict=True)) for m in row] for row in found
    ]
    for column in [
        pyarrow.array(rows),
        pyarrow.array(rows).dictionary_encode(),
        polars.Series(rows),
        pandas.Series(rows),
    ]:
        assert (
            pyarrow.chunked_array(
                [multi.find_rows(column)] if isinstance(column, pyarrow.Array) else multi.find_rows(column)
            ).to_pylist()
            == structs
        )
        assert sum(count for count in pyarrow.array(multi.count_rows(column)).to_pylist()[:-1]) == sum(totals)
        assert multi.counts(column) == totals
    assert multi.count_rows(polars.Series(rows)).to_list() == counts


def test_counts_do_not_visit_each_match(kmpx):
    counts = kmpx.Multi(["a" * len for len in range(1, 3001)]).counts("a" * 3_000_000)
    assert counts == [3_000_000 - index for index in range(3000)]
    assert kmpx.Multi([[1], [2]]).counts([1, 1]) == [2, 0] and kmpx.Multi([[1], [2]]).counts([[1], [2]]) == [1, 1]


def test_the_calls_for_rows_work_in_a_lazy_query(kmpx):
    multi, text = kmpx.Multi(["cat"]), polars.col("text")
    query = polars.LazyFrame({"text": ["я cat", "dog", None]}).filter(multi.contains_rows(text))
    query = query.select(
        count=multi.count_rows(text), found=multi.find_rows(text), masked=multi.replace_rows(text, "*")
    )
    assert query.collect_schema()["masked"] == polars.String
    for engine in ["in-memory", "streaming"]:
        assert query.collect(engine=engine).rows() == [(1, [{"start": 2, "end": 5, "index": 0}], "я *")]
