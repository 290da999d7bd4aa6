"""make install, make dist, and the ways in which builds find the result."""

import shutil
import tarfile
from pathlib import Path

import pytest
from support import ROOT, VERSION, attempt, build, dynamic_entries, make, run

BORDER = ROOT / "examples/c/classic/longest_border.c"
LIBRARY_FILES = [
    "libkmpx.so",
    "libkmpx.so.0",
    f"libkmpx.so.{VERSION}",
    "libkmpx.a",
    "libkmpx_preload.so",
    "pkgconfig/kmpx.pc",
    "cmake/kmpx/kmpx-config.cmake",
    "cmake/kmpx/kmpx-config-version.cmake",
]


def files(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def configure_cmake(prefix, version):
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.19)
        project(user C)
        find_package(kmpx {version} REQUIRED)
        add_executable(with_shared {BORDER})
        target_link_libraries(with_shared kmpx::kmpx)
        add_executable(with_static {BORDER})
        target_link_libraries(with_static kmpx::static)
    """)
    return attempt("cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}")


def check_cmake(prefix):
    assert configure_cmake(prefix, "0.1").returncode == 0
    run("cmake", "--build", "out")
    assert run("out/with_shared", "ababab") == run("out/with_static", "ababab") == "abab\n"
    assert "libkmpx.so.0" in dynamic_entries("out/with_shared", "NEEDED")
    assert dynamic_entries("out/with_static", "NEEDED") == ["libc.so.6"]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "libdir, lib",
    [("", "opt/k/lib"), ("lib64", "opt/k/lib64"), ("/opt/k/lib/x86_64", "opt/k/lib/x86_64"), ("/other", "other")],
)
def test_install_and_uninstall_honour_their_variables_without_cargo(tmp_path, libdir, lib):
    stage = tmp_path / "a stage"
    variables = [f"DESTDIR={stage}", "PREFIX=/opt/k", f"LIBDIR={libdir}", "CARGO=false"]
    make("install", *variables)
    expected = {f"{lib}/{name}" for name in LIBRARY_FILES} | {"opt/k/include/kmpx.h", "opt/k/include/kmpx.hpp"}
    assert files(stage) == expected
    flags = run("pkg-config", "--cflags", "--libs", "kmpx", env={"PKG_CONFIG_PATH": str(stage / lib / "pkgconfig")})
    assert flags.split() == ["-I/opt/k/include", f"-L/{lib}", "-lkmpx"]

    (stage / lib / "libneighbour.so").touch()
    make("uninstall", *variables)
    assert files(stage) == {f"{lib}/libneighbour.so"}


def test_a_prefix_may_hold_spaces(tmp_path, monkeypatch):
    make("install", f"PREFIX={tmp_path}/my programs")
    monkeypatch.setenv("PKG_CONFIG_PATH", f"{tmp_path}/my programs/lib/pkgconfig")
    assert run(build("cc", BORDER), "level", env={"LD_LIBRARY_PATH": f"{tmp_path}/my programs/lib"}) == "l\n"


def test_the_cmake_package_can_be_moved(tmp_path):
    multiarch = run("cc", "-print-multiarch").strip()
    make("install", f"PREFIX={tmp_path}/old", f"LIBDIR=lib/{multiarch}")
    shutil.move("old", "new")
    check_cmake(tmp_path / "new")


@pytest.mark.parametrize("version", ["99", "0.0.1...<0.1.0", "0.0.1 EXACT"])
def test_cmake_refuses_a_version_that_is_not_there(prefix, version):
    assert f"version: {VERSION}" in configure_cmake(prefix, version).stderr


def test_the_tarball_works_without_rust(tmp_path, monkeypatch):
    make("dist")
    with tarfile.open(ROOT / f"build/kmpx-{VERSION}-{run('cc', '-dumpmachine').strip()}.tar.gz") as archive:
        archive.extractall("unpacked", filter="data")
    [folder] = (tmp_path / "unpacked").iterdir()

    monkeypatch.setenv("PATH", "/usr/bin:/bin")
    monkeypatch.setenv("PKG_CONFIG_PATH", str(folder / "lib/pkgconfig"))
    assert run("pkg-config", "--modversion", "kmpx") == f"{VERSION}\n"
    assert run(build("cc", BORDER), "level", env={"LD_LIBRARY_PATH": str(folder / "lib")}) == "l\n"
    check_cmake(folder)
