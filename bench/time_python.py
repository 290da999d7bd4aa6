"""Prints the installed Python package's speed over that of the built-ins and of other packages, as CSV."""

import argparse
import csv
import itertools
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import AnyStr

import ahocorasick  # type: ignore[import-not-found]
import ahocorasick_rs
import flashtext  # type: ignore[import-untyped]
import polars

import kmpx

Job = Callable[[], object]
MEGABYTE = 1_000_000
ROWS = 300_000
KEYWORDS = [100, 50_000]


def seconds(job: Job) -> float:
    return min(timeit.repeat(job, number=1, repeat=7))


def lead(ours: Job, *peers: Job) -> float:
    """kmpx's speed over that of the fastest peer."""
    return min(map(seconds, peers)) / seconds(ours)


def spread(words: list[str], count: int) -> list[str]:
    return words[:: max(1, len(words) // count)][:count]


def time_counting(text: AnyStr, needles: list[AnyStr]) -> float:
    def ours() -> list[int]:
        return [kmpx.count(text, needle, overlapping=False) for needle in needles]

    def theirs() -> list[int]:
        return [text.count(needle) for needle in needles]

    assert ours() == theirs()
    return lead(ours, theirs)


def time_finditer(texts: list[str], needles: list[str]) -> float:
    multi, automaton, rust = kmpx.Multi(needles), ahocorasick.Automaton(), ahocorasick_rs.AhoCorasick(needles)
    for index, needle in enumerate(needles):
        automaton.add_word(needle, index)
    automaton.make_automaton()
    jobs: list[Job] = [
        lambda: sum(1 for text in texts for _ in multi.finditer(text)),
        lambda: sum(1 for text in texts for _ in automaton.iter(text)),
        lambda: sum(1 for text in texts for _ in rust.find_matches_as_indexes(text, overlapping=True)),
    ]
    assert len({job() for job in jobs}) == 1
    return lead(*jobs)


def time_contains_rows(column: polars.Series, needles: list[str]) -> float:
    multi = kmpx.Multi(needles)
    assert multi.contains_rows(column).equals(column.str.contains_any(needles))
    return lead(lambda: multi.contains_rows(column), lambda: column.str.contains_any(needles))


def time_find_rows(column: polars.Series, needles: list[str]) -> float:
    multi, patterns = kmpx.Multi(needles), polars.Series([needles])

    def theirs() -> polars.Series:
        return column.str.find_many(patterns, overlapping=True)

    assert multi.find_rows(column).list.len().to_list() == theirs().list.len().to_list()
    return lead(lambda: multi.find_rows(column), theirs)


def time_tagging(lines: list[str], needles: list[str]) -> float:
    labels = {needle: f"<{index}>" for index, needle in enumerate(needles)}
    multi = kmpx.Multi(labels, whole_words=True, overlapping=False)
    peer = flashtext.KeywordProcessor(case_sensitive=True)
    for needle, label in labels.items():
        peer.add_keyword(needle, label)
    return lead(lambda: list(map(multi.replace, lines)), lambda: list(map(peer.replace_keywords, lines)))


def time_file(data: bytes) -> dict[str, float]:
    text, source = (data[start : start + MEGABYTE].decode(errors="ignore") for start in (0, MEGABYTE))
    needles = [source[len(source) * index // 25 :][: 8 << index % 3] for index in range(24)]
    words = sorted({word for word in data.decode(errors="ignore").split() if word.isalpha() and len(word) >= 6})
    lines = text.splitlines()
    column = polars.Series(list(itertools.islice(itertools.cycle(lines), ROWS)))
    leads = {
        "`count` over `bytes.count`": time_counting(text.encode(), [needle.encode() for needle in needles]),
        "`count` over `str.count`": time_counting(text, needles),
    }
    for count in KEYWORDS:
        keywords = spread(words, count)
        jobs = {
            "`finditer`, on a whole text": time_finditer([text], keywords),
            "`finditer`, on each line": time_finditer(lines, keywords),
            "`contains_rows` over polars' `contains_any`": time_contains_rows(column, keywords),
            "`find_rows` over polars' `find_many`": time_find_rows(column, keywords),
            "`replace` on each line, over flashtext": time_tagging(lines, keywords),
        }
        leads |= {f"{count:,} keywords: {job}": ratio for job, ratio in jobs.items()}
    return leads


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="UTF-8 text, of which the first megabyte is searched")
    files = parser.parse_args().files
    for path in files:
        if path.stat().st_size < 2 * MEGABYTE:
            parser.error(f"{path} is shorter than 2 MB")
    leads = [time_file(path.read_bytes()) for path in files]
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["Job", *(path.name for path in files)])
    table.writerows([job, *(f"{column[job]:.1f}x" for column in leads)] for job in leads[0])


if __name__ == "__main__":
    main()
