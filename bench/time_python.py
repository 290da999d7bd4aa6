"""Times the installed Python package beside bytes.find and bytes.count, on the first megabyte of a file."""

import argparse
import timeit
from pathlib import Path
from statistics import geometric_mean

import kmpx

NEEDLES = 16


def seconds(statement: str, text: bytes, needle: bytes) -> float:
    names = {"find": kmpx.find, "count": kmpx.count, "text": text, "needle": needle}
    calls = 1 + 1_000_000 // (len(text) + 200)
    return min(timeit.repeat(statement, globals=names, number=calls, repeat=7)) / calls


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="2 MB or more: the second megabyte supplies the needles")
    data = parser.parse_args().file.read_bytes()
    if len(data) < 2_000_000:
        parser.error("the file is shorter than 2 MB")
    text = data[:1_000_000]

    def needles(length: int) -> list[bytes]:
        return [data[start : start + length] for start in range(1_000_000, 2_000_000, 1_000_000 // NEEDLES)]

    pairs = {"find": "find(text, needle)", "count": "count(text, needle, overlapping=False)"}
    for length in [8, 16, 32]:
        for method, ours in pairs.items():
            times = [sum(seconds(s, text, n) for n in needles(length)) for s in [f"text.{method}(needle)", ours]]
            print(f"{method}, needles of {length} bytes: {times[0] / times[1]:.1f}x bytes.{method}")
    for size in [0, 16, 32, 64, 128, 256, 1024]:
        built_in, kmpx_time = (
            1e9 * geometric_mean(seconds(statement, text[:size], needle) for needle in needles(8))
            for statement in ["text.find(needle)", pairs["find"]]
        )
        print(f"find in {size} bytes: kmpx {kmpx_time:.0f} ns, bytes.find {built_in:.0f} ns")


if __name__ == "__main__":
    main()
