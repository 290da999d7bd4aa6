"""Every test here works as a user does: outside the checkout, against installed files."""

import shutil
import sys

import pytest
from support import ROOT, make, run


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
