"""The Python package."""

import array
import copy
import itertools
import mmap
import pickle
import random
import sys
import tarfile
import tracemalloc
import venv
import zipfile

import numpy
import pytest
from support import ROOT, VERSION, make, releases_the_gil, run, symbols

BOUNDS = [None, -(10**30), -9, -3, 0, 2, 7, 8, 9, 10**30]


def brute_force(haystack, needle, start=0):
    return [at for at in range(start, len(haystack) + 1) if haystack.startswith(needle, at)]


@pytest.mark.parametrize("needle", [b"", b"a", b"aba", b"c"])
def test_start_and_end_work_as_in_bytes_find(kmpx, needle):
    text, pattern = b"abababab", kmpx.Pattern(needle, overlapping=False)
    for bounds in itertools.product(BOUNDS, BOUNDS):
        first, last, count = (method(needle, *bounds) for method in (text.find, text.rfind, text.count))
        assert kmpx.find(text, needle, *bounds) == pattern.find(text, *bounds) == first
        assert kmpx.rfind(text, needle, *bounds) == pattern.rfind(text, *bounds) == last
        assert kmpx.contains(text, needle, *bounds) is pattern.contains(text, *bounds) is (first >= 0)
        assert kmpx.count(text, needle, *bounds, overlapping=False) == pattern.count(text, *bounds) == count
        starts = list(pattern.finditer(text, *bounds))
        assert len(starts) == count and (starts or [-1])[0] == first


def test_flags_are_keywords_and_count_overlaps_by_default(kmpx):
    assert kmpx.count(b"aaaa", b"aa") == 3
    assert kmpx.count(b"aAaA", b"Aa", ignore_case=True, overlapping=False) == 2
    assert kmpx.find(b"xAb", b"aB", start=numpy.int64(1), ignore_case=True) == 1
    assert kmpx.Pattern(b"aB", ignore_case=True).rfind(b"abAB") == 2
    with pytest.raises(TypeError):
        kmpx.find(b"a", b"a", 0, 1, True)


def test_tables_and_attributes(kmpx):
    assert kmpx.table(b"ababaab") == [0, 0, 1, 2, 3, 1, 2]
    assert kmpx.table(b"ababaab", "next") == [-1, 0, 0, 1, 2, 3, 1]
    assert kmpx.table(b"ababaab", "last_index") == [-1, -1, 0, 1, 2, 0, 1]
    assert kmpx.table(b"ababaab", kind="strong") == [-1, 0, -1, 0, -1, 3, 0]
    assert kmpx.table(b"") == []
    pattern = kmpx.Pattern(bytearray(b"abab"), ignore_case=True)
    assert (pattern.needle, len(pattern), pattern.period) == (b"abab", 4, 2)
    assert repr(pattern) == "<kmpx.Pattern, len=4, ignore_case=True>"
    assert kmpx.__version__ == VERSION
    assert kmpx.backend() in {"avx512", "avx2", "sse2", "neon", "portable"}


def test_finditer_and_streams_give_every_match(kmpx):
    dice = random.Random(1)
    text, pattern = bytes(dice.choices(b"ab", k=60_000)), kmpx.Pattern(b"aba")
    expected = brute_force(text, b"aba")
    assert list(pattern.finditer(text)) == kmpx.Stream(pattern).feed(text) == expected
    assert list(pattern.finditer(text, 1000)) == brute_force(text, b"aba", 1000)
    fed, counted, chunks = (
        kmpx.Stream(pattern),
        kmpx.Stream(pattern),
        [text[at : at + 7] for at in range(0, len(text), 7)],
    )
    assert [start for chunk in chunks for start in fed.feed(chunk)] == expected
    assert sum(map(counted.count, chunks)) == len(expected)
    assert fed.position == counted.position == len(text)


def test_any_contiguous_buffer_will_do(kmpx):
    text = b"some needle here"
    mapped = mmap.mmap(-1, len(text))
    mapped.write(text)
    numbers = numpy.frombuffer(text, numpy.float32).reshape(2, 2)
    for buffer in [bytearray(text), memoryview(b"-" + text)[1:], mapped, array.array("I", text), numbers, numbers.T]:
        assert kmpx.find(buffer, memoryview(b"needle")) == 5
        assert kmpx.find(b"--" + text, buffer) == 2
    assert kmpx.find(bytearray(), numpy.empty(0)) == 0
    mapped.close()


def test_a_buffer_is_not_copied(kmpx):
    text = bytearray(b"ab" + bytes(10_000_000))
    starts = kmpx.Pattern(b"ab").finditer(text)
    assert next(starts) == 0
    text[-2:] = b"ab"
    with pytest.raises(BufferError):
        text.clear()
    assert list(starts) == [10_000_000]
    tracemalloc.start()
    assert kmpx.count(text, b"ab", 1) == 1
    assert tracemalloc.get_traced_memory()[1] < 10_000
    tracemalloc.stop()
    text.clear()


@pytest.mark.parametrize("size, releases", [(1000, False), (50_000_000, True)])
def test_only_a_large_search_releases_the_gil(kmpx, size, releases):
    text = bytes(size)
    assert releases_the_gil([lambda: kmpx.count(text, b"needle")] * 2000) is releases


def test_a_str_among_bytes_is_told_to_encode(kmpx):
    pattern = kmpx.Pattern(b"a")
    takers = [kmpx.Multi([b"a"]).find, pattern.find, pattern.finditer, kmpx.Stream(pattern).feed]
    for taker in [*takers, lambda text: kmpx.find(text, b"a"), lambda text: kmpx.count(b"a", text)]:
        with pytest.raises(TypeError, match="encode"):
            taker("a")


def test_errors_become_exceptions(kmpx):
    pattern = kmpx.Pattern(b"abc")
    for error, message, call in [
        (TypeError, "bytes-like", lambda: kmpx.find(None, b"a")),
        (TypeError, "integer", lambda: kmpx.find(b"a", b"a", 1.5)),
        (BufferError, "contiguous", lambda: kmpx.find(memoryview(b"abcd")[::2], b"a")),
        (ValueError, "kind", lambda: kmpx.table(b"a", "other")),
        (ValueError, "empty", lambda: kmpx.Stream(kmpx.Pattern(b""))),
        (ValueError, "state", lambda: kmpx.Stream(pattern, 9, 3)),
        (OverflowError, "limit", lambda: kmpx.Pattern(mmap.mmap(-1, 1 << 31))),
        (OverflowError, "limit", lambda: kmpx.table(mmap.mmap(-1, 1 << 31))),
    ]:
        with pytest.raises(error, match=message):
            call()
    stream = kmpx.Stream(pattern, 2**64 - 2, 1)
    with pytest.raises(ValueError, match="state"):
        stream.feed(b"bc")
    assert (stream.position, stream.matched) == (2**64 - 2, 1)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_patterns_and_streams_can_be_pickled(kmpx, protocol):
    pattern = kmpx.Pattern(b"abab", ignore_case=True, overlapping=False)
    stream = kmpx.Stream(pattern, position=1 << 40)
    assert stream.feed(b"xABA") == []
    for resumed in [pickle.loads(pickle.dumps(stream, protocol)), copy.copy(stream), stream]:
        assert {resumed.pattern} == {pattern} != {kmpx.Pattern(b"abab")}
        assert resumed.feed(b"BAB") == [(1 << 40) + 1]


def test_a_stored_pickle_of_a_stream_resumes(kmpx):
    stream = pickle.loads((ROOT / "system_tests/stream-0.1.0.pickle").read_bytes())
    assert stream.pattern == kmpx.Pattern(b"abab", ignore_case=True, overlapping=False)
    assert stream.feed(b"BAB") == [(1 << 40) + 1]


def test_stored_pickles_of_str_items_and_sets_resume(kmpx):
    stream, items, multi = pickle.loads((ROOT / "system_tests/kinds-0.2.0.pickle").read_bytes())
    assert stream.pattern == kmpx.Pattern("über", ignore_case=True) and stream.feed("ER") == [1]
    assert items.find(array.array("H", [256, 0, 1, 5])) == 2
    assert list(multi.finditer("USHERS")) == [(1, 4, 1)]


def test_the_types_describe_the_module(kmpx, package_folder, tmp_path):
    assert (package_folder / "kmpx/py.typed").exists()
    run(sys.executable, "-m", "mypy.stubtest", "kmpx", cwd=tmp_path)
    program = "import kmpx, numpy\nat: int = kmpx.find(numpy.zeros(3, numpy.int32), 1, by_item=True)\n"
    program += "text: str = kmpx.Multi(['a']).replace('a', 'b')\nneedle: bytes = kmpx.Pattern(b'a').needle\n"
    run(sys.executable, "-m", "mypy", "--strict", "-c", program, cwd=tmp_path)


def test_the_module_exports_only_its_entry_point(kmpx):
    assert symbols("--dynamic", "--defined-only", kmpx._native.__file__) == {"PyInit__native"}


def check_clean_install(folder, requirement):
    venv.create(folder / "venv", with_pip=True)
    # One target folder for every build spares compiling the dependencies again.
    run(folder / "venv/bin/pip", "install", requirement, env={"CARGO_TARGET_DIR": str(ROOT / "target")})
    program = "import kmpx; print(kmpx.count(b'abababab', b'abab'))"
    assert run(folder / "venv/bin/python", "-I", "-c", program, cwd=folder) == "3\n"


def test_the_wheel_and_the_sdist_are_fit_to_publish(tmp_path):
    make("wheel", f"BUILD={tmp_path}", f"MATURIN={sys.executable} -m maturin")
    [wheel], [sdist] = tmp_path.glob("wheels/*manylinux*.whl"), tmp_path.glob("wheels/*.tar.gz")
    with zipfile.ZipFile(wheel) as zipped, tarfile.open(sdist) as tarred:
        for names in [zipped.namelist(), tarred.getnames()]:
            assert {"LICENSE-APACHE", "LICENSE-MIT"} <= {name.split("/")[-1] for name in names}
        # An older resolver would compile in the dependencies' features for other platforms.
        assert b'resolver = "3"' in tarred.extractfile(f"kmpx-{VERSION}/Cargo.toml").read()
    check_clean_install(tmp_path, sdist)


def test_a_wheel_installs_into_a_clean_environment(wheel, tmp_path):
    check_clean_install(tmp_path, wheel)


def test_a_git_url_installs_into_a_clean_environment(repository, tmp_path):
    check_clean_install(tmp_path, f"git+{repository.as_uri()}#subdirectory=bindings/python")
