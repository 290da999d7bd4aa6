"""libkmpx_preload.so under programs that know nothing of it."""

import json
import random
import re
from pathlib import Path

import pytest
from support import ROOT, attempt, build, run

pytestmark = pytest.mark.usefixtures("installed")
LOCALES = ["en_US.UTF-8", "de_DE.ISO-8859-1", "tr_TR.UTF-8", "tr_TR.ISO-8859-9"]


def test_strcasestr_follows_the_locale_as_glibc_does(prefix, tmp_path):
    for locale in LOCALES:
        language, charmap = locale.split(".")
        run("localedef", "-i", language, "-f", charmap, tmp_path / locale)
    sources = [ROOT / "c_tests/preload/locales.c", *ROOT.glob("c_tests/support/*.c")]
    program = build("cc", "-D_GNU_SOURCE", "-fno-builtin", "-pthread", *sources)
    env = {"LOCPATH": str(tmp_path), "LD_PRELOAD": str(prefix / "lib/libkmpx_preload.so")}
    assert run(program, "C", *LOCALES, env=env) == "locales: 10 passed, 0 failed\n"


@pytest.fixture
def inputs(installed):
    words, dice = (ROOT / "LICENSE-APACHE").read_text().split(), random.Random(1)
    lines = [" ".join(dice.choices(words, k=dice.choice([1, 10, 100, 1500]))) for _ in range(400)]
    Path("lines").write_text("\n".join(lines))
    Path("json").write_text(json.dumps(lines))
    Path("control").write_text("".join(f"Package: p{n}\nDescription: {line}\n\n" for n, line in enumerate(lines)))


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize(
    "call, command",
    [
        ("strstr", ["busybox", "grep", "-nF", "the Work", "lines"]),
        ("strcasestr", ["busybox", "grep", "-niF", "the WORK", "lines"]),
        ("strstr", ["grep-dctrl", "-F", "Description", "the Work", "control"]),
        ("strcasestr", ["grep-dctrl", "-i", "-F", "Description", "the WORK", "control"]),
        ("memmem", ["jq", "-c", 'map(split("the Work"))', "json"]),
    ],
)
def test_a_real_program_calls_it_and_prints_the_same(prefix, call, command):
    expected = run(*command)
    env = {"LD_PRELOAD": str(prefix / "lib/libkmpx_preload.so"), "LD_DEBUG": "bindings"}
    preloaded = attempt(*command, env=env)
    assert len(expected) > 1000
    assert (preloaded.returncode, preloaded.stdout) == (0, expected)
    assert re.search(rf"binding file \S*{command[0]}.* to \S*libkmpx_preload.so .*symbol `{call}'", preloaded.stderr)
    # The recipe of docs/drop-in.md, which shows that a call is made.
    steps = [f"set exec-wrapper env LD_PRELOAD={env['LD_PRELOAD']}", "set breakpoint pending on", f"break {call}"]
    output = attempt("gdb", "-batch", *(f"-ex={step}" for step in [*steps, "run"]), "--args", *command).stdout
    assert re.search(rf"Breakpoint 1\S*, .* in {call} \(\) from \S*libkmpx_preload.so", output)


def test_under_address_sanitizer_its_runtime_must_come_first(prefix):
    Path("main.c").write_text(
        '#include <string.h>\nint main(int argc, char **argv) { return !strstr(*argv, "prog" + argc); }'
    )
    program, preload = build("cc", "-fsanitize=address", "-fno-builtin", "main.c"), prefix / "lib/libkmpx_preload.so"
    assert "does not come first" in attempt(program, env={"LD_PRELOAD": str(preload)}).stderr
    runtime = run("cc", "-print-file-name=libasan.so").strip()
    assert attempt(program, env={"LD_PRELOAD": f"{runtime} {preload}"}).returncode == 0
