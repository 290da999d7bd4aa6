"""Times the installed Python package beside the built-ins and other packages, on UTF-8 files."""

import argparse
import itertools
import pickle
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import AnyStr

import ahocorasick  # type: ignore[import-not-found]
import ahocorasick_rs
import flashtext  # type: ignore[import-untyped]
import polars

import kmpx


def seconds(job: Callable[[], object]) -> float:
    return min(timeit.repeat(job, number=1, repeat=7))


def time_one_needle(text: AnyStr, needles: list[AnyStr]) -> str:
    def lead(ours: Callable[[AnyStr], int], theirs: Callable[[AnyStr], int]) -> str:
        assert list(map(ours, needles)) == list(map(theirs, needles))
        return f"{seconds(lambda: list(map(theirs, needles))) / seconds(lambda: list(map(ours, needles))):.1f}x"

    find = lead(lambda needle: kmpx.find(text, needle), text.find)
    count = lead(lambda needle: kmpx.count(text, needle, overlapping=False), text.count)
    return f"find {find}, count {count}"


def time_many_needles(texts: list[str], needles: list[str]) -> str:
    multi, automaton, rust = kmpx.Multi(needles), ahocorasick.Automaton(), ahocorasick_rs.AhoCorasick(needles)
    for index, needle in enumerate(needles):
        automaton.add_word(needle, index)
    automaton.make_automaton()
    jobs: dict[str, Callable[[], int]] = {
        "kmpx": lambda: sum(len(list(multi.finditer(text))) for text in texts),
        "pyahocorasick": lambda: sum(len(list(automaton.iter(text))) for text in texts),
        "ahocorasick_rs": lambda: sum(len(rust.find_matches_as_indexes(text, overlapping=True)) for text in texts),
    }
    assert len({job() for job in jobs.values()}) == 1
    return ", ".join(f"{name} {1000 * seconds(job):.1f} ms" for name, job in jobs.items())


def spread(words: list[str], count: int) -> list[str]:
    return words[:: max(1, len(words) // count)][:count]


def time_column(lines: list[str], needles: list[str]) -> str:
    column, multi = polars.Series(list(itertools.islice(itertools.cycle(lines), 1_000_000))), kmpx.Multi(needles)
    assert multi.contains_rows(column).equals(column.str.contains_any(needles))
    ours, theirs = seconds(lambda: multi.contains_rows(column)), seconds(lambda: column.str.contains_any(needles))
    built = seconds(lambda: kmpx.Multi(needles).contains_rows(column))
    return f"kmpx {1000 * ours:.1f} ms, with building {1000 * built:.1f} ms, polars {1000 * theirs:.1f} ms"


def time_tagging(lines: list[str], needles: list[str]) -> str:
    labels = {needle: f"<{index}>" for index, needle in enumerate(needles)}
    multi = kmpx.Multi(labels, whole_words=True, overlapping=False)
    peer = flashtext.KeywordProcessor(case_sensitive=True)
    for needle, label in labels.items():
        peer.add_keyword(needle, label)
    ours = seconds(lambda: [multi.replace(line) for line in lines])
    theirs = seconds(lambda: [peer.replace_keywords(line) for line in lines])
    return f"kmpx {1000 * ours:.1f} ms, flashtext {1000 * theirs:.1f} ms"


def time_unpickling() -> str:
    pickled = pickle.dumps(kmpx.Multi([f"{number * 2654435761 % 2**32:08x}" for number in range(1_000_000)]))
    return f"{1000 * seconds(lambda: pickle.loads(pickled)):.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "files", nargs="+", type=Path, help="the first megabyte is searched, the second supplies needles"
    )
    for path in parser.parse_args().files:
        data = path.read_bytes()
        if len(data) < 2_000_000:
            parser.error(f"{path} is shorter than 2 MB")
        text, source = (data[start : start + 1_000_000].decode(errors="ignore") for start in (0, 1_000_000))
        needles = [source[len(source) * index // 25 :][: 8 << index % 3] for index in range(24)]
        words = sorted({word for word in source.split() if 8 <= len(word) <= 30})
        words = spread(words, 200)
        print(path.name)
        print("  bytes:", time_one_needle(text.encode(), [needle.encode() for needle in needles]))
        print("  str:", time_one_needle(text, needles))
        print(f"  {len(words)} needles, whole:", time_many_needles([text], words))
        print(f"  {len(words)} needles, by line:", time_many_needles(text.splitlines(), words))
        lines = text.splitlines()
        keywords = sorted({word for word in data.decode(errors="ignore").split() if word.isalpha() and len(word) >= 6})
        for some in (spread(keywords, count) for count in (1, 100, 50_000)):
            print(f"  {len(some)} keywords, a million rows:", time_column(lines, some))
        print(f"  {len(some)} keywords, tagging by line:", time_tagging(lines, some))
    print("unpickling a million needles:", time_unpickling())


if __name__ == "__main__":
    main()
