"""The C++ header, and the examples for other languages and for many cores."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, attempt, build, run

pytestmark = pytest.mark.usefixtures("installed")
EXPECTED = "first: 2\nstream: 2\nstream: 4\nerror: an argument is invalid, or does not go with the others\n"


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
def test_an_example_searches_streams_handles_an_error_and_filters_rows(language, command):
    shutil.copytree(ROOT / "examples" / language, "example")
    rows = "" if language == "cpp" else "row: 15 bytes\nrow: 3 bytes\n"
    assert run("sh", "-c", command, cwd="example") == EXPECTED + rows + ("text: 3\n" if language == "java" else "")


def test_the_java_example_feeds_any_buffer_in_linear_time():
    Path("Driver.java").write_text("""
        import java.nio.ByteBuffer;
        public class Driver {
            public static void main(String[] arguments) {
                var heap = ByteBuffer.allocate(32 << 20);
                for (var buffer : new ByteBuffer[] {heap.asReadOnlyBuffer(), heap, ByteBuffer.allocateDirect(1000)}) {
                    var found = new long[1];
                    new Example.Pattern(new byte[2], 0).feed(new long[2], buffer.position(1), start -> found[0]++);
                    System.out.println(found[0] + " " + buffer.remaining());
                }
            }
        }
    """)
    run("javac", "-cp", "/usr/share/java/jna.jar", "-d", ".", "Driver.java", ROOT / "examples/java/Example.java")
    # Copying the buffer for each batch of matches would move 10^12 bytes.
    assert run("java", "-cp", "/usr/share/java/jna.jar:.", "Driver") == f"{(32 << 20) - 2} 0\n" * 2 + "998 0\n"


@pytest.mark.parametrize("compiler, standard", [("g++", "c++17"), ("g++", "c++20"), ("clang++", "c++17")])
def test_the_cpp_header(compiler, standard):
    flags = [
        f"-std={standard}",
        "-Wconversion",
        "-Wshadow",
        "-fsanitize=address,undefined",
        "-fno-sanitize-recover=all",
    ]
    for name in ["bytes", "ranges", "sets"]:
        run(build(compiler, *flags, ROOT / f"system_tests/cpp_{name}.cpp"))


def check_syntax(prefix, compiler, body):
    source = f"#include <kmpx.hpp>\nvoid f() {{ {body} }}"
    flags = ["-std=c++17", "-Werror", f"-I{prefix}/include", "-fsyntax-only", "-xc++"]
    return attempt(compiler, *flags, "-", input=source)


BUFFER = "std::string_view(buffer) for the C string in it, or std::string_view(buffer, n)"
REFUSED = [
    *((f'kmpx::{name}("ab ab", "ab", std::size_t(1));', f"{name}_from") for name in ["find", "rfind", "contains"]),
    ('kmpx::count("ab ab", "ab", 1);', "count_from"),
    ('kmpx::contains("text", key);', BUFFER),
    ('kmpx::replace(key, "a", "b");', BUFFER),
    ('multi.replace(key, "*");', BUFFER),
    ("kmpx::searcher{key};", BUFFER),
    ("kmpx::splitter(multi).feed(key, [](auto, auto) {});", BUFFER),
    ('char keys[][4] = {"pw1", "pw2"}; kmpx::multi{keys};', BUFFER),
    ('multi.scan("a", [&](auto) { return ++seen; });', "returns bool"),
    ('kmpx::stream(pattern).feed("a", [&](auto) { return ++seen; });', "returns bool"),
    ('kmpx::stream(pattern).feed("a", [](auto) { return false; });', "nodiscard"),
]


@pytest.mark.parametrize("call, advice", REFUSED)
def test_a_call_that_could_mean_two_things_does_not_compile(prefix, call, advice):
    names = 'char key[64] = "pw1"; int seen = 0; kmpx::multi multi({"a"}); kmpx::pattern pattern("a");'
    result = check_syntax(prefix, "clang++", names + call)
    assert result.returncode != 0 and advice in result.stderr


@pytest.mark.parametrize("needle, haystack", [("float", "int"), ("int", "float"), ("int", "long long")])
def test_the_searcher_refuses_what_it_cannot_compare(prefix, needle, haystack):
    body = (
        f"std::vector<{needle}> n; std::vector<{haystack}> h; kmpx::searcher(n.begin(), n.end())(h.begin(), h.end());"
    )
    assert "kmpx searches integers" in check_syntax(prefix, "g++", body).stderr


def test_without_exceptions_an_error_aborts_with_its_message():
    Path("plain.cpp").write_text("""
        #include <kmpx.hpp>
        int main() {
            const kmpx::multi multi({"a"});
            int found = 0;
            kmpx::scanner(multi).feed("aa", [&](const kmpx::match &) { found++; });
            return found == 2 ? kmpx::contains("a", "a", 4u) : 1;
        }
    """)
    result = attempt(build("c++", "-std=c++17", "-fno-exceptions", "plain.cpp"))
    assert (result.returncode, result.stderr) == (
        -signal.SIGABRT,
        "kmpx: an argument is invalid, or does not go with the others\n",
    )


def test_a_rust_program_takes_the_crate_by_git_url(repository):
    run("cargo", "init", "--quiet", "--name", "user", "--vcs", "none", "user")
    with Path("user/Cargo.toml").open("a") as manifest:
        manifest.write(f'kmpx = {{ git = "{repository.as_uri()}" }}\n')
    Path("user/src/main.rs").write_text('fn main() { println!("{:?}", kmpx::find(b"abc", b"c")); }')
    assert run("cargo", "run", "--quiet", cwd="user") == "Some(2)\n"
    assert "cbindgen" not in Path("user/Cargo.lock").read_text()
    run("cargo", "package", "--quiet", "-p", "kmpx", cwd=repository)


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


def test_processes_share_the_pages_of_a_saved_set():
    program = build("cc", ROOT / "examples/c/saved_set.c")
    Path("words").write_text("".join(f"{number * 2654435761:x}\n" for number in range(300_000)))
    run(program, "build", "words", "set")
    size = Path("set").stat().st_size >> 10
    workers = [
        subprocess.Popen([program, "count", "set"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(4)
    ]
    for worker in workers:
        # A pipe holds less than this, so the worker has loaded the set by the time that it is written.
        worker.stdin.write(b"0 " * 200_000)
        worker.stdin.flush()
    for worker in workers:
        memory = dict(re.findall(r"(\w+): +(\d+) kB", Path(f"/proc/{worker.pid}/smaps_rollup").read_text()))
        assert int(memory["Rss"]) > size > 20_000 and int(memory["Pss"]) < size / 3 and int(memory["Anonymous"]) < 1000
    assert [worker.communicate()[0] for worker in workers] == [b"200000\n"] * 4


def test_saving_a_set_keeps_the_owner_and_mode_and_replaces_only_a_file():
    program = build("cc", ROOT / "examples/c/saved_set.c")
    Path("words").write_text("word\n")
    Path("set").touch(0o640)
    if os.geteuid() == 0:
        os.chown("set", 1234, 5678)
    old = os.stat("set")
    run(program, "build", "words", "set")
    new = os.stat("set")
    assert (new.st_uid, new.st_gid, new.st_mode) == (old.st_uid, old.st_gid, old.st_mode) and new.st_size > 0
    os.mkfifo("fifo")
    assert "not a regular file" in attempt(program, "build", "words", "fifo").stderr and Path("fifo").is_fifo()


def test_dask_gets_the_serial_answer(kmpx):
    counts = {f"text{blocks}": write_straddled(f"text{blocks}", 16 << 20, blocks) for blocks in [0, 2, 8]}
    assert counts == {name: kmpx.count(Path(name).read_bytes(), b"aaaaa") for name in counts}
    Path("empty").touch()
    output = run(sys.executable, ROOT / "examples/python/dask_count.py", "aaaaa", *counts, "empty")
    assert output.splitlines() == [f"{name}:{count}" for name, count in counts.items()] + ["empty:0"]
