"""Every test here works as a user does: outside the checkout, against installed files."""

import os
import shutil
import sys

import pytest
from support import JAVASCRIPT, ROOT, make, run


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    make("install", f"PREFIX={prefix}")
    return prefix


@pytest.fixture
def installed(prefix, tmp_path, monkeypatch):
    """Works in an empty folder, with the library where compilers and the loader find it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PKG_CONFIG_PATH", str(prefix / "lib/pkgconfig"))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(prefix / "lib"))
    return prefix


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT / "bindings/python")
    [wheel] = folder.glob("kmpx-*.whl")
    return wheel


@pytest.fixture(scope="session")
def package_folder(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    run(sys.executable, "-m", "pip", "install", "--no-index", "--target", folder, wheel)
    return folder


@pytest.fixture
def kmpx(package_folder, monkeypatch):
    """The Python package, from its wheel. Child processes can import it too."""
    monkeypatch.syspath_prepend(package_folder)
    monkeypatch.setenv("PYTHONPATH", str(package_folder))
    import kmpx

    return kmpx


@pytest.fixture(scope="session")
def tarball(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tarball")
    # That Rust has the standard library for WebAssembly.
    path = f"{os.environ['KMPX_TOOLS']}/cross-rust/bin:{os.environ['PATH']}"
    run("npm", "ci", cwd=JAVASCRIPT)
    env = {"PATH": path, "CARGO_TARGET_DIR": str(ROOT / "target/javascript")}
    run("npm", "pack", "--pack-destination", folder, cwd=JAVASCRIPT, env=env)
    [tarball] = folder.glob("kmpx-*.tgz")
    return tarball


@pytest.fixture
def node_project(tarball, tmp_path, monkeypatch):
    """Works in a new project that has installed the npm package."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "package.json").write_text("{}")
    run("npm", "install", "--offline", "--ignore-scripts", tarball)
    return tmp_path


@pytest.fixture
def fresh_copy(tmp_path):
    """The files that a clone would have, as they are now."""
    copy = tmp_path / "kmpx"
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    return copy


@pytest.fixture
def repository(fresh_copy):
    commit = "git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm test"
    run("sh", "-c", commit, cwd=fresh_copy)
    return fresh_copy
