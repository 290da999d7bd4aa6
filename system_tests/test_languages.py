"""The C++ header, and the examples for other languages and for many cores."""

import shutil
import sys
from pathlib import Path

import pytest
from support import ROOT, build, run

pytestmark = pytest.mark.usefixtures("installed")
EXPECTED = "first: 2\nstream: 2\nstream: 4\nerror: unknown flag, table kind or backend\n"


@pytest.mark.parametrize(
    "language, command",
    [
        (
            "cpp",
            "c++ -std=c++17 -Wall -Wextra -Werror -pedantic example.cpp $(pkg-config --cflags --libs kmpx) && ./a.out",
        ),
        ("go", "GOCACHE=$PWD/cache go run main.go"),
        ("node", "npm install >&2 && node example.mjs"),
        ("java", "java -cp /usr/share/java/jna.jar Example.java"),
        ("ruby", "ruby -w example.rb"),
    ],
)
def test_an_example_compiles_searches_streams_and_handles_an_error(language, command):
    shutil.copytree(ROOT / "examples" / language, "example")
    assert run("sh", "-c", command, cwd="example") == EXPECTED


@pytest.mark.parametrize("compiler, standard", [("g++", "c++17"), ("g++", "c++20"), ("clang++", "c++17")])
def test_the_cpp_header(compiler, standard):
    flags = [
        f"-std={standard}",
        "-Wconversion",
        "-Wshadow",
        "-fsanitize=address,undefined",
        "-fno-sanitize-recover=all",
    ]
    run(build(compiler, *flags, ROOT / "system_tests/header_test.cpp"))


def write_straddled(path, block, blocks):
    """Puts a run across each boundary, each a byte further on. Returns how many times `aaaaa` occurs."""
    text = bytearray(b"-" * (block * blocks + 100))
    for index in range(1, blocks + 1):
        start = index * block - index % 9
        text[start : start + 7] = b"a" * 7
    Path(path).write_bytes(text)
    return 3 * blocks


def test_openmp_gets_the_serial_answer():
    program = build("cc", "-fopenmp", ROOT / "examples/c/parallel_count.c")
    expected = write_straddled("text", 1 << 20, 20)
    Path("empty").touch()
    for threads in ["1", "4"]:
        assert run(program, "aaaaa", "text", env={"OMP_NUM_THREADS": threads}) == f"{expected}\n"
    assert run(program, "aaaaa", "empty") == "0\n"


def test_dask_gets_the_serial_answer(kmpx):
    counts = {f"text{blocks}": write_straddled(f"text{blocks}", 16 << 20, blocks) for blocks in [0, 2, 8]}
    assert counts == {name: kmpx.count(Path(name).read_bytes(), b"aaaaa") for name in counts}
    Path("empty").touch()
    output = run(sys.executable, ROOT / "examples/python/dask_count.py", "aaaaa", *counts, "empty")
    assert output.splitlines() == [f"{name}:{count}" for name, count in counts.items()] + ["empty:0"]
