"""Counts the matches in many large files, on a local Dask cluster of two workers.

Each block reaches len - 1 bytes into the next, so that a match is counted just once: by the block in which it starts.
That holds for overlapping matches. With overlapping=False each match depends on the one before.
"""

import argparse
import mmap
import os
from pathlib import Path

from dask.distributed import Client, LocalCluster

import kmpx

BLOCK = 16 << 20


def count_block(start: int, pattern: kmpx.Pattern, path: Path) -> int:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        return pattern.count(text, start, start + BLOCK + len(pattern) - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description="Count the matches of NEEDLE in each FILE.")
    parser.add_argument("needle", metavar="NEEDLE", type=os.fsencode)
    parser.add_argument("paths", metavar="FILE", type=Path, nargs="+")
    arguments = parser.parse_args()
    if not arguments.needle:
        parser.error("the needle is empty")
    for path in arguments.paths:
        if not path.is_file():
            parser.error(f"{path} is not a file")

    pattern = kmpx.Pattern(arguments.needle)
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster, Client(cluster) as client:
        blocks = {
            path: client.map(count_block, range(0, path.stat().st_size, BLOCK), pattern=pattern, path=path.resolve())
            for path in arguments.paths
        }
        for path, counts in blocks.items():
            print(f"{path}:{sum(client.gather(counts))}")


if __name__ == "__main__":
    main()
