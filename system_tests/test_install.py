"""make install, make dist, and the ways in which builds find the result."""

import os
import re
import shutil
import tarfile
import zipfile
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
    "share/doc/kmpx/THIRD-PARTY-NOTICES",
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


@pytest.mark.parametrize("package, folder", [("kmpx-c", "."), ("kmpx-python", "bindings/python")])
def test_the_notices_name_every_linked_crate(package, folder):
    notices = (ROOT / folder / "THIRD-PARTY-NOTICES").read_text()
    tree = run("cargo", "tree", "--locked", "-p", package, "--edges=normal,no-proc-macro", "--prefix=none", cwd=ROOT)
    crates = {f"{name} {version}" for name, version in re.findall(r"^(?!kmpx)(\S+) v(\S+)", tree, re.M)}
    assert crates and {crate for crate in crates if f"  {crate}\n" not in notices} == set(), "run `make notices`"
    assert "UNICODE LICENSE V3" in notices


def test_the_wheel_and_the_crate_carry_the_notices(wheel):
    with zipfile.ZipFile(wheel) as archive:
        sizes = {
            Path(file.filename).name.split(".")[0]: file.file_size
            for file in archive.filelist
            if ".pyi" not in file.filename
        }
        assert b"AND Unicode-3.0" in archive.read(f"kmpx-{VERSION}.dist-info/METADATA")
    assert sizes["THIRD-PARTY-NOTICES"] > 0 and sizes["_native"] < 3 << 20
    assert "THIRD-PARTY-NOTICES" in run("cargo", "package", "--list", "--allow-dirty", "-p", "kmpx", cwd=ROOT).split()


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


@pytest.mark.parametrize("variable, lib", [("PREFIX=~/.local", ".local/lib"), ("DESTDIR=~", "usr/local/lib")])
def test_a_tilde_means_home_where_the_shell_leaves_it(tmp_path, variable, lib):
    make("install", variable, "CARGO=false", env={"HOME": str(tmp_path)})
    assert (tmp_path / lib / "libkmpx.a").exists() and not (ROOT / "~").exists()


def test_the_installer_needs_only_busybox(tmp_path):
    Path("tools").mkdir()
    run("busybox", "--install", "-s", tmp_path / "tools")
    env = {
        "PATH": str(tmp_path / "tools"),
        "PREFIX": f"{tmp_path}//a/.././b/",
        "LIBDIR": "x/../lib",
        "BUILT": "build/lib",
    }
    env |= {"VERSION": VERSION, "SONAME": "libkmpx.so.0", "POINTER_SIZE": "8"}
    run("sh", "packaging/install.sh", "install", cwd=ROOT, env=env)
    assert f"prefix={tmp_path}/b\nlibdir=${{prefix}}/lib\n" in Path("b/lib/pkgconfig/kmpx.pc").read_text()
    check_cmake(tmp_path / "b")
    run("sh", "packaging/install.sh", "uninstall", cwd=ROOT, env=env)
    assert files(tmp_path / "b") == set() and not Path("b/include/kmpx").exists()


@pytest.mark.release
def test_a_cmake_project_may_use_sanitizers_and_other_linkers():
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.21)
        project(user C)
        add_subdirectory({ROOT} kmpx)
        foreach(kind kmpx static)
          add_executable(with_${{kind}} {BORDER})
          target_link_libraries(with_${{kind}} kmpx::${{kind}})
        endforeach()
    """)
    # One folder serves all, so that Cargo compiles once.
    for flags in ["-fsanitize=address,undefined", "-fuse-ld=lld", "-fuse-ld=gold"]:
        Path("out/CMakeCache.txt").unlink(missing_ok=True)
        run("cmake", "-B", "out", "-DCMAKE_C_COMPILER=clang", f"-DCMAKE_C_FLAGS={flags}")
        run("cmake", "--build", "out")
        assert run("out/with_kmpx", "ababab") == run("out/with_static", "ababab") == "abab\n"
        assert symbols("--extern-only", "--defined-only", "out/kmpx/libkmpx.a") == CALLS


@pytest.mark.release
def test_on_macos_the_demo_names_commands_that_work(fresh_copy, tmp_path):
    Path("uname").write_text("#!/bin/sh\necho Darwin\n")
    Path("uname").chmod(0o755)
    refusal = attempt("make", "demo", cwd=fresh_copy, env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    commands = [line for line in refusal.stderr.splitlines() if line.startswith("  ")]
    assert refusal.returncode != 0 and "cmake" in commands[0]
    assert "brute force" in run("sh", "-ec", "\n".join(commands), cwd=fresh_copy)
