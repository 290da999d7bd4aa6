"""Times the installed Python package beside the built-ins, pyahocorasick and ahocorasick_rs, on UTF-8 files."""

import argparse
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import AnyStr

import ahocorasick  # type: ignore[import-not-found]
import ahocorasick_rs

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
        words = words[:: max(1, len(words) // 200)][:200]
        print(path.name)
        print("  bytes:", time_one_needle(text.encode(), [needle.encode() for needle in needles]))
        print("  str:", time_one_needle(text, needles))
        print(f"  {len(words)} needles, whole:", time_many_needles([text], words))
        print(f"  {len(words)} needles, by line:", time_many_needles(text.splitlines(), words))


if __name__ == "__main__":
    main()
