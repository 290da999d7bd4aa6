"""Other platforms, each built as its user would, and run where an emulator can. `make test-platforms` runs these."""

import os
import re
import shutil
import tarfile
from pathlib import Path

import pytest
from support import BORDER, CALLS, ROOT, VERSION, dynamic_entries, make, run, symbols

TOOLCHAINS = ROOT / "system_tests/toolchains"
TOOLS = Path(os.environ["KMPX_TOOLS"])
# The Rust for cross-compiling has these targets' libraries only as source.
BUILD_STD = "-Zbuild-std=core,alloc"


@pytest.fixture(autouse=True)
def cross_tools(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{TOOLS}/cross-rust/bin:{TOOLS}/zig:{os.environ['PATH']}")
    monkeypatch.setenv("RUSTC_BOOTSTRAP", "1")
    monkeypatch.setenv("WINEPREFIX", str(TOOLS / "wine"))
    monkeypatch.setenv("WINEDEBUG", "-all")


def build(toolchain, target, flags=""):
    """Makes the archive, and then the tests in the same folder. Returns that folder, and the archive's files."""
    settings = [f"RUST_TARGET={target}", f"TOOLCHAIN={TOOLCHAINS / toolchain}.cmake", f"CARGO_FLAGS={flags}"]
    make("dist", f"BUILD={Path.cwd()}", *settings)
    run("cmake", "-S", ROOT, "-B", target, "-DKMPX_BUILD_TESTS=ON")
    run("cmake", "--build", target, "--parallel", "2")
    return Path(target), archived(target)


def archived(target):
    with tarfile.open(f"kmpx-{VERSION}-{target}.tar.gz") as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"include/kmpx.h", "include/kmpx/multi.hpp", "share/doc/kmpx/THIRD-PARTY-NOTICES"} <= names
    return names


def check_tests_pass(folder, *more):
    output = run("ctest", "--test-dir", folder, "--output-on-failure", "--parallel", "2")
    assert {"bounds", "multi", "multi_static", "saved", "wide", "endless", *more} <= set(
        re.findall(r"(\w+) \.+ +Passed", output)
    )


def test_windows_with_mingw():
    folder, files = build("mingw", "x86_64-pc-windows-gnu", BUILD_STD)
    assert {"bin/kmpx.dll", "lib/libkmpx.dll.a", "lib/libkmpx.a"} <= files
    table = run("x86_64-w64-mingw32-objdump", "-p", folder / "kmpx.dll").partition("[Ordinal/Name Pointer] Table")[2]
    assert set(re.findall(r"\] (\w+)$", table.split("\n\n")[0], re.M)) == CALLS
    check_tests_pass(folder, "concurrency", "cpp_bytes", "cpp_ranges", "cpp_sets")


def test_the_static_library_for_msvc():
    folder, files = build("msvc", "x86_64-pc-windows-msvc")
    assert "lib/kmpx_static.lib" in files
    check_tests_pass(folder)


def test_webassembly():
    folder, files = build("wasi", "wasm32-wasip1", BUILD_STD)
    assert "lib/libkmpx.a" in files
    check_tests_pass(folder)
    run("node", "--no-warnings", TOOLCHAINS / "run_wasi.mjs", folder / "library", "simd128")


@pytest.mark.parametrize("arch", ["aarch64", "x86_64"])
@pytest.mark.release
def test_macos_links(arch):
    folder, files = build(f"macos-{arch}", f"{arch}-apple-darwin")
    assert {"lib/libkmpx.0.dylib", "lib/libkmpx.a"} <= files and (folder / "multi_static").exists()
    assert "@rpath/libkmpx.0.dylib" in run("llvm-objdump-14", "--macho", "--dylibs-used", folder / "multi")
    exported = run("llvm-objdump-14", "--macho", "--exports-trie", folder / "libkmpx.dylib")
    assert {f"_{name}" for name in CALLS} <= set(exported.split())


@pytest.mark.release
def test_a_cross_tarball_takes_nothing_from_an_earlier_build():
    target, settings = "aarch64-unknown-linux-gnu", [f"BUILD={Path.cwd()}", "CARGO_FLAGS=--no-default-features"]
    make(*settings, env={"CARGO_TARGET_DIR": "target/cross"})
    make("dist", f"RUST_TARGET={target}", *settings, env={"CARGO_TARGET_DIR": "target/cross"})
    for name in ["libkmpx.so", "libkmpx.a", "libkmpx_preload.so"]:
        assert re.findall(r"Machine: +(.*)", run("readelf", "-h", f"kmpx-{VERSION}-{target}/lib/{name}")) == ["AArch64"]


def test_musl():
    target, flags = "x86_64-unknown-linux-musl", f"--no-default-features {BUILD_STD}"
    settings = [f"BUILD={Path.cwd()}", f"RUST_TARGET={target}", "CC=musl-gcc", f"CARGO_FLAGS={flags}"]
    output = make("dist", "test-api", "test-preload-anywhere", *settings, env={"CARGO_TARGET_DIR": "target/cross"})
    assert {"lib/libkmpx.so.0", "lib/libkmpx.a", "lib/libkmpx_preload.so"} <= archived(target)
    assert "multi: " in output and "contexts: " in output and dynamic_entries("lib/libkmpx.so", "NEEDED") == ["libc.so"]
    run("musl-gcc", "-static", f"-I{ROOT}/include", BORDER, "lib/libkmpx.a", "-o", "border")
    assert run("./border", "level") == "l\n"


@pytest.mark.parametrize(
    "target, soname", [("x86_64-unknown-freebsd", "libkmpx.so.0"), ("aarch64-linux-android", "libkmpx.so")]
)
@pytest.mark.release
def test_the_soname_of_a_system_whose_libc_is_not_here(target, soname, tmp_path):
    """A linker that leaves libc out shows what Cargo asks of the real one."""
    linker = tmp_path / "linker"
    linker.write_text(
        '#!/bin/sh\nfor a; do shift; case $a in -l*|*defs) ;; *) set -- "$@" "$a";; esac; done\n'
        f'exec clang --target={target} -fuse-ld=lld -nostdlib "$@"\n'
    )
    linker.chmod(0o755)
    command = ["cargo", "build", "--release", "-p", "kmpx-c", "--no-default-features", "--target", target, BUILD_STD]
    run(*command, "--config", f'target.{target}.linker="{linker}"', "--target-dir", "target/cross", cwd=ROOT)
    assert f"soname: [{soname}]" in run("readelf", "-d", ROOT / "target/cross" / target / "release/libkmpx.so")


@pytest.mark.parametrize("target", ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"])
@pytest.mark.release
def test_the_python_module_passes_cargo_check(target, tmp_path):
    (tmp_path / "python.txt").write_text("implementation=CPython\nversion=3.11\nshared=true\nlib_name=python311\n")
    command = ["cargo", "check", "--locked", "-p", "kmpx-python", "--target", target, "--target-dir", "target/cross"]
    run(*command, cwd=ROOT, env={"PYO3_CONFIG_FILE": str(tmp_path / "python.txt")})


@pytest.mark.parametrize("toolchain", [None, "mingw"])
@pytest.mark.release
def test_a_project_fetches_kmpx(repository, toolchain):
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.21)
        project(user C)
        set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${{CMAKE_BINARY_DIR}}")
        include(FetchContent)
        FetchContent_Declare(kmpx GIT_REPOSITORY {repository.as_uri()} GIT_TAG HEAD)
        FetchContent_MakeAvailable(kmpx)
        foreach(kind kmpx static)
          add_executable(with_${{kind}} {BORDER})
          target_link_libraries(with_${{kind}} kmpx::${{kind}})
        endforeach()
    """)
    cross = ["--toolchain", TOOLCHAINS / f"{toolchain}.cmake", f"-DKMPX_CARGO_FLAGS={BUILD_STD}"] if toolchain else []
    run("cmake", "-B", "out", *cross)
    run("cmake", "--build", "out")
    for program in ["out/with_kmpx", "out/with_static"]:
        assert run(*(["wine", f"{program}.exe"] if toolchain else [program]), "ababab") == "abab\n"
    assert run("git", "status", "--porcelain", "--ignored", cwd="out/_deps/kmpx-src") == ""
    if not toolchain:
        assert dynamic_entries("out/with_kmpx", "NEEDED") == ["libkmpx.so.0", "libc.so.6"]
        assert symbols("--extern-only", "--defined-only", "out/_deps/kmpx-build/libkmpx.a") == CALLS
    shutil.rmtree("out")
