"""Saving, loading and pickling a Multi."""

import multiprocessing
import os
import pickle
import resource
import shutil
import signal
import stat
from pathlib import Path

import pytest
from support import ROOT

SETS = [
    ({"NYC": "New York", "Мск": "Москва"}, {"ignore_case": True, "whole_words": True}, "nyc, МСК NYCs"),
    ({b"he": b"\xff", b"she": b""}, {"overlapping": False}, b"ushers"),
    ({(1, -2): [2**64 - 1], (2**40,): []}, {}, [0, 1, -2, 2**40]),
    (["he", "she"], {}, "ушерs she"),
    ([b"he", b"she"], {}, b"ushers"),
]


def facts(multi, haystack):
    return repr(multi), multi.needles, list(multi.finditer(haystack)), multi.replace(haystack, haystack[:1])


@pytest.mark.parametrize("needles, options, haystack", SETS)
def test_a_set_comes_back_whole(kmpx, tmp_path, needles, options, haystack):
    multi = kmpx.Multi(needles, **options)
    multi.save(tmp_path / "set")
    copies = [pickle.loads(pickle.dumps(multi, protocol)) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    for copy in [kmpx.Multi.load(tmp_path / "set"), kmpx.Multi.load(str(tmp_path / "set"), mmap=True), *copies]:
        assert facts(copy, haystack) == facts(multi, haystack)
        assert not isinstance(needles, dict) or copy.replace(haystack) == multi.replace(haystack)


def test_stored_pickles_of_compiled_sets_open(kmpx):
    stored = pickle.loads((ROOT / "system_tests/sets-0.3.0.pickle").read_bytes())
    for multi, (needles, options, haystack) in zip(stored, SETS, strict=True):
        assert facts(multi, haystack) == facts(kmpx.Multi(needles, **options), haystack)


def test_the_files_of_version_2_load(kmpx):
    folder, text = ROOT / "c_tests/fixtures/multi-v2", "Ś.p.@.m\n  ＳＡＵＣＥ, no-spam sauce"
    assert kmpx.Multi.load(folder / "python.kmpx").replace(text) == "é, no-spam sauce"
    assert kmpx.Multi.load(folder / "typed.kmpx").find(text) == (0, 15, 1)


def test_sets_that_c_saved_load(kmpx):
    folder = ROOT / "c_tests/fixtures/multi-v1"
    assert kmpx.Multi.load(folder / "unit1-flags0.kmpx").find(b"ushers") == (1, 4, 1)
    for unit in [2, 4]:
        assert kmpx.Multi.load(folder / f"unit{unit}-flags0.kmpx").find([-1, *b"she"]) == (1, 4, 1)


@pytest.mark.parametrize("mmap", [False, True])
def test_a_damaged_file_is_refused(kmpx, tmp_path, mmap):
    path = tmp_path / "set"
    kmpx.Multi(SETS[0][0]).save(path)
    saved = path.read_bytes()
    flipped = [
        saved[:at] + bytes([saved[at] ^ 1]) + saved[at + 1 :] for at in [0, 50, *range(len(saved) - 120, len(saved))]
    ]
    for damaged in [b"", saved[:-1], saved[:100], saved + b"\0", *flipped]:
        path.write_bytes(damaged)
        with pytest.raises(ValueError):
            kmpx.Multi.load(path, mmap=mmap)


def test_saving_replaces_the_file_at_once_or_not_at_all(kmpx, tmp_path):
    path = tmp_path / "set"
    kmpx.Multi(["old"]).save(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    path.chmod(0o644)
    old = kmpx.Multi.load(path, mmap=True)
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError):
            kmpx.Multi(["new"]).save(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert os.listdir(tmp_path) == ["set"] and kmpx.Multi.load(path).needles == ("old",)
    kmpx.Multi(["new"]).save(path)
    assert old.contains("old") and kmpx.Multi.load(path).needles == ("new",)
    assert stat.S_IMODE(path.stat().st_mode) == 0o644


def test_saving_keeps_the_owner_syncs_the_folder_and_replaces_only_a_file(kmpx, tmp_path, monkeypatch):
    multi, path, synced = kmpx.Multi(["a"]), tmp_path / "set", []
    path.touch()
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(path, *owner)
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    multi.save(path)
    assert (path.stat().st_uid, path.stat().st_gid) == owner
    assert synced == [path.stat().st_ino, tmp_path.stat().st_ino]
    os.mkfifo(tmp_path / "fifo")
    with pytest.raises(OSError, match="not a regular file"):
        multi.save(tmp_path / "fifo")
    assert (tmp_path / "fifo").is_fifo()


def test_a_loaded_set_outlives_a_copy_over_its_file(kmpx, tmp_path):
    kmpx.Multi(["old"]).save(tmp_path / "a")
    kmpx.Multi(["new"]).save(tmp_path / "b")
    loaded = kmpx.Multi.load(tmp_path / "a")
    shutil.copyfile(tmp_path / "b", tmp_path / "a")
    assert loaded.contains("old") and not loaded.contains("new")


@pytest.mark.parametrize("mmap", [False, True])
def test_a_loaded_set_keeps_no_descriptor(kmpx, tmp_path, mmap):
    kmpx.Multi(["a"]).save(tmp_path / "set")
    before = len(os.listdir("/proc/self/fd"))
    kept = [kmpx.Multi.load(tmp_path / "set", mmap=mmap) for _ in range(100)]
    assert len(os.listdir("/proc/self/fd")) == before and kept[0].contains("a")
    assert (str(tmp_path) in Path("/proc/self/maps").read_text()) == mmap
    with pytest.raises(FileNotFoundError):
        kmpx.Multi.load(tmp_path / "absent", mmap=mmap)


def test_loading_and_unpickling_compile_nothing(kmpx, tmp_path):
    multi = kmpx.Multi({f"word{number}": str(number) for number in range(100_000)})
    multi.save(tmp_path / "set")
    loaded = kmpx.Multi.load(tmp_path / "set")
    assert max(loaded.memory, pickle.loads(pickle.dumps(multi)).memory) < 4096 < multi.memory
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert pool.map(loaded.replace, ["word99999", "none"]) == ["99999", "none"]
