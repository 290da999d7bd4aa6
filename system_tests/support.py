"""Runs commands for the tests."""

import os
import re
import shlex
import subprocess
import sys
import threading
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSION = re.search(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[1]
WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
BORDER = ROOT / "examples/c/classic/longest_border.c"
JAVASCRIPT = ROOT / "bindings/javascript"
CALLS = set(re.findall(r"CALL\([^,]+, (kmpx_\w+)", (ROOT / "c_tests/abi.c").read_text()))


def attempt(*command, env=None, **options):
    # An outer make's job server does not reach this far.
    env = {**os.environ, "MAKEFLAGS": "", **(env or {})}
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=600, **options)


def run(*command, **options):
    result = attempt(*command, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def make(*arguments, **options):
    return run("make", "--silent", "-C", ROOT, *arguments, **options)


def build(compiler, *arguments):
    """Builds ./program against the library that pkg-config finds."""
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "kmpx"))
    run(compiler, *WARNINGS, "-O2", "-o", "program", *arguments, *flags)
    return "./program"


def symbols(*arguments):
    lines = run("nm", "--format=posix", *arguments).splitlines()
    return {line.split()[0].split("@")[0] for line in lines if not line.endswith(":")}


def dynamic_entries(library, tag):
    return re.findall(rf"^\s*{tag}\s+(\S+)", run("objdump", "-p", library), re.MULTILINE)


def releases_the_gil(calls):
    """Whether another thread runs during the calls. On a busy machine it may sleep through one, so give many."""
    go, ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for call in calls:
            call()
            if ran.is_set():
                return True
        return False
    finally:
        sys.setswitchinterval(interval)
        other.join()
