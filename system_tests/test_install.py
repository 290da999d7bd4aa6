"""make install, make dist, and the ways in which builds find the result."""

import shutil
import tarfile
from pathlib import Path

import pytest
from support import BORDER, CALLS, ROOT, VERSION, attempt, build, dynamic_entries, make, run, symbols

LIBRARY_FILES = [
    "libkmpx.so",
    "libkmpx.so.0",
    f"libkmpx.so.{VERSION}",
    "libkmpx.a",
    "libkmpx_preload.so",
    "pkgconfig/kmpx.pc",
    "cmake/kmpx/kmpx-config.cmake",
    "cmake/kmpx/kmpx-config-version.cmake",
    "cmake/kmpx/kmpx-targets.cmake",
]
OTHER_FILES = [
    *(str(path.relative_to(ROOT)) for path in ROOT.glob("include/**/*.h*")),
    *(f"share/doc/kmpx/LICENSE-{name}" for name in ["APACHE", "MIT"]),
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
    expected = {f"{lib}/{name}" for name in LIBRARY_FILES} | {f"opt/k/{name}" for name in OTHER_FILES}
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


def test_cmake_refuses_an_unknown_component_or_another_pointer_size(prefix):
    assert "no component named gui" in configure_cmake(prefix, "COMPONENTS static gui").stderr
    assert configure_cmake(prefix, "COMPONENTS static shared OPTIONAL_COMPONENTS gui").returncode == 0
    Path("CMakeLists.txt").write_text("project(user NONE)\nset(CMAKE_SIZEOF_VOID_P 4)\nfind_package(kmpx REQUIRED)")
    assert "pointers of 8 bytes" in attempt("cmake", "-B", "narrow", f"-DCMAKE_PREFIX_PATH={prefix}").stderr


@pytest.mark.parametrize("moved, found", [("elsewhere", "usr"), ("usr/lib", "root")])
def test_the_cmake_package_is_found_through_a_link(tmp_path, moved, found):
    make("install", f"PREFIX={tmp_path}/usr")
    Path("usr/lib").rename(moved)
    Path(found).mkdir(exist_ok=True)
    Path(found, "lib").symlink_to(tmp_path / moved)
    check_cmake(tmp_path / found)


def test_cmake_builds_offline_and_installs_what_make_does(fresh_copy, tmp_path):
    with (fresh_copy / ".cargo/config.toml").open("a") as config:
        config.write(run("cargo", "vendor", "--locked", "--respect-source-config", cwd=fresh_copy))
    # An empty CARGO_HOME has no crates.
    env = {"CARGO_HOME": str(tmp_path / "cargo")}
    run("cmake", "-S", fresh_copy, "-B", "built", "-DCMAKE_INSTALL_LIBDIR=lib", "-DKMPX_CARGO_FLAGS=--offline", env=env)
    run("cmake", "--build", "built", env=env)
    run("cmake", "--install", "built", "--prefix", tmp_path / "new")
    assert files(tmp_path / "new") >= {*OTHER_FILES, *(f"lib/{name}" for name in LIBRARY_FILES)}
    assert symbols("--dynamic", "--defined-only", "new/lib/libkmpx.so") == CALLS
    assert run("sh", "-c", "echo a | grep a", env={"LD_PRELOAD": "new/lib/libkmpx_preload.so"}) == "a\n"
    assert run("pkg-config", "--modversion", "kmpx", env={"PKG_CONFIG_PATH": "new/lib/pkgconfig"}) == f"{VERSION}\n"
    check_cmake(tmp_path / "new")


@pytest.mark.parametrize(
    "option, message",
    [("KMPX_CARGO=/absent", "needs Rust 1.90"), ("KMPX_RUST_TARGET=sparcv9-sun-solaris", "rustup target add")],
)
def test_cmake_says_what_is_missing(option, message):
    Path("CMakeLists.txt").write_text(f"project(user C)\nadd_subdirectory({ROOT} kmpx)")
    assert message in " ".join(attempt("cmake", "-B", "out", f"-D{option}").stderr.split())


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
