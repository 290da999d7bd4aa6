"""Draws the chart and the tables of docs/performance.md and README.md from the files in docs/figures.

Run it from the top of the repository. With --collect, it first rewrites search.csv from Criterion's latest results.
Each other file there is one table, as a benchmark printed it.
"""

import argparse
import csv
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

DATA = Path("docs/figures/search.csv")
ENGINES = {"kmpx": "#0b6bcb", "stringzilla": "#e08e0b", "memchr": "#4c9a52", "libc": "#8a8a8a"}
PEERS = [engine for engine in ENGINES if engine != "kmpx"]
SET_PEERS = {"hyperscan": "#b8452f", "daachorse": "#7d5ba6", "aho-corasick": "#4c9a52", "hash set": "#8a8a8a"}
ON_AVX2 = "kmpx on avx2"
TEXT_CLASSES = ["memmem", "memmem on each line", "compiled count", "strstr", "strcasestr"]


class Job(NamedTuple):
    kind: str
    text: str
    size: str


Speeds = dict[str, float]
Results = dict[Job, Speeds]


def collect() -> None:
    rows = []
    for folder in Path("target/criterion").glob("*/*/new"):
        benchmark, sample = (json.loads((folder / name).read_text()) for name in ["benchmark.json", "sample.json"])
        # Other work on the machine only ever slows a sample.
        nanoseconds = min(time / count for time, count in zip(sample["times"], sample["iters"], strict=True))
        speed = benchmark["throughput"]["BytesDecimal"] / nanoseconds
        rows.append([*benchmark["group_id"].split("|"), benchmark["function_id"], f"{speed:.4g}"])
    with DATA.open("w") as file:
        csv.writer(file, lineterminator="\n").writerows([["class", "input", "size", "engine", "GB/s"], *sorted(rows)])


def load() -> Results:
    results: Results = defaultdict(dict)
    for row in csv.DictReader(DATA.read_text().splitlines()):
        results[Job(row["class"], row["input"], row["size"])][row["engine"]] = float(row["GB/s"])
    return results


def of_class(results: Results, kind: str) -> Results:
    return {job: speeds for job, speeds in results.items() if job.kind == kind}


def best_peer(speeds: Speeds) -> str:
    return max((peer for peer in [*PEERS, *SET_PEERS] if peer in speeds), key=lambda peer: speeds[peer])


def lead(speeds: Speeds) -> float:
    return speeds["kmpx"] / speeds[best_peer(speeds)]


def summaries(results: Results) -> dict[str, Speeds]:
    """Each engine's mean on real text, and its slowest input."""

    def summary(jobs: list[Speeds], of: Callable[[list[float]], float]) -> Speeds:
        return {
            engine: of([speeds[engine] for speeds in jobs])
            for engine in [*ENGINES, ON_AVX2]
            if all(engine in job for job in jobs)
        }

    # Only inputs with no match are searched backward. On the others a peer would also pay for a call a match.
    hard = [speeds for speeds in of_class(results, "hard input").values() if "kmpx backward" in speeds]
    means = {kind: summary(list(of_class(results, kind).values()), geometric_mean) for kind in TEXT_CLASSES}
    return means | {"slowest input found": summary([*hard, *of_class(results, "hunted").values()], min)}


def largest_lists(results: Results) -> dict[str, Speeds]:
    """Each job on a real list, with the whole list."""
    jobs = sorted(of_class(results, "list"), key=lambda job: (job.text, int(job.size)))
    return {job.text: results[job] for job in jobs}


def number(value: float | None) -> str:
    """Two significant digits, or all of those before the point."""
    return "" if value is None else f"{value:.0f}" if value >= 9.95 else f"{value:#.2g}"


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def speed_table(title: str, engines: list[str], rows: dict[str, Speeds]) -> str:
    return table([title, *engines], ([name, *(number(row.get(e)) for e in engines)] for name, row in rows.items()))


def tables(results: Results) -> dict[str, str]:
    def milliseconds(job: Job) -> Speeds:
        return {engine: int(job.size) / speed / 1e6 for engine, speed in results[job].items()}

    def by_size(jobs: Iterable[Job]) -> dict[str, Speeds]:
        in_order = sorted(jobs, key=lambda job: (job.text, int(job.size)))
        return {f"{job.text}, {int(job.size):,}": results[job] for job in in_order}

    def printed(path: Path) -> str:
        header, *rows = csv.reader(path.read_text().splitlines())
        return table(header, rows)

    english = [job for job in of_class(results, "many needles") if job.text == "English"]
    lists = by_size([*english, *of_class(results, "list")])
    start_up = {job.text: milliseconds(job) for job in of_class(results, "start-up")}
    losses = [(job, speeds) for job, speeds in results.items() if job.kind != "growth" and lead(speeds) < 0.9]
    return {path.stem: printed(path) for path in DATA.parent.glob("*.csv") if path != DATA} | {
        "summary": speed_table("GB/s", ["kmpx", ON_AVX2, *PEERS], summaries(results)),
        "headline": speed_table("GB/s", ["kmpx", *SET_PEERS], largest_lists(results)),
        "lists": speed_table("GB/s: job, needles", ["kmpx", ON_AVX2, *SET_PEERS], lists),
        "startup": speed_table("Milliseconds", ["kmpx", "hyperscan", "daachorse", "aho-corasick"], start_up),
        "losses": table(
            ["Job, input, needle bytes or needles", "Winner", "kmpx's share of its speed"],
            ([", ".join(job), best_peer(speeds), f"{lead(speeds):.2f}"] for job, speeds in losses),
        ),
    }


def draw(results: Results) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "kmpx", "font.size": 9})
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    figure.suptitle("GB/s: longer is faster")
    lists = largest_lists(results)
    charts = summaries(results) | {title: lists[title] for title in ["dictionary", "whole words", "mail addresses"]}
    for index, (title, job) in enumerate(charts.items(), 1):
        speeds = {engine: job[engine] for engine in ENGINES | SET_PEERS if engine in job}
        axes = figure.add_subplot(3, 3, index)
        bars = axes.barh(list(speeds), list(speeds.values()), color=[(ENGINES | SET_PEERS)[name] for name in speeds])
        axes.bar_label(bars, [number(speed) for speed in speeds.values()], padding=3)
        axes.set_title(title, loc="left", fontweight="bold", fontsize=10)
        axes.set(xticks=[], xlim=(0, 1.15 * max(speeds.values())), ylim=(len(ENGINES) - 0.5, -0.5))
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    figure.savefig("docs/performance.svg", metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--collect", action="store_true", help="read target/criterion first")
    if parser.parse_args().collect:
        collect()
    results = load()
    draw(results)
    drawn = tables(results)
    marked = re.compile(r"(<!-- (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in [Path("README.md"), Path("docs/performance.md")]:
        page.write_text(marked.sub(lambda match: match[1] + drawn[match[2]] + match[3], page.read_text()))


if __name__ == "__main__":
    main()
