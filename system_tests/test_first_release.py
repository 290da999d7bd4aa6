"""The first release's own tests, on today's library. They come from git history, which a tarball does not have."""

from pathlib import Path

import pytest
from support import ROOT, run


@pytest.mark.usefixtures("installed")
def test_the_first_releases_c_tests_pass_unchanged(prefix):
    run("sh", "-c", f"git -C '{ROOT}' archive 88d0b11 c_tests include | tar -x")
    support = sorted(Path("c_tests/support").glob("*.c"))
    run("cc", "-c", "-O2", "-D_GNU_SOURCE", "-Iinclude", *support)
    for source in [*Path("c_tests").glob("*.c"), *Path("c_tests/process").glob("*.c")]:
        # The old header has the old version number.
        include = prefix / "include" if source.name == "library.c" else "include"
        flags = ["-O2", "-D_GNU_SOURCE", "-fno-builtin", "-pthread", "-Wl,-z,now", f"-I{include}", f"-L{prefix}/lib"]
        run("cc", *flags, source, *(f"{path.stem}.o" for path in support), "-lkmpx", "-o", "old")
        assert run("./old").endswith(" 0 failed\n")
