"""What the docs show is true: their snippets run, their links lead somewhere, and their figures are the data's."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from support import ROOT, attempt, build, make, run

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def snippets(language, pages=PAGES):
    return [code for page in pages for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)]


def check_output(code, output):
    """A snippet says what it prints in its comments."""
    expected = re.findall(r"(?://|#) prints (.*)", code)
    assert expected and output.splitlines() == expected


def test_the_readme_has_only_snippets_that_are_tested_here():
    assert set(re.findall(r"^```(.+)", PAGES[0].read_text(), re.M)) == {"sh", "c", "python"}
    assert len(re.findall(r"^```$", PAGES[0].read_text(), re.M)) == len(snippets(r"\w+", PAGES[:1]))


@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize("language, compiler", [("c", "cc"), ("cpp", "c++")])
def test_compiled_snippets(language, compiler):
    assert snippets(language)
    for code in snippets(language):
        Path(f"snippet.{language}").write_text(code)
        check_output(code, run(build(compiler, f"snippet.{language}")))


@pytest.mark.usefixtures("kmpx")
def test_python_snippets(tmp_path):
    assert snippets("python")
    for code in snippets("python"):
        (tmp_path / "snippet.py").write_text(code)
        check_output(code, run(sys.executable, "snippet.py", cwd=tmp_path))


def test_javascript_snippets(node_project):
    assert snippets("js")
    for code in snippets("js"):
        Path("snippet.mjs").write_text(code)
        check_output(code, run("node", "snippet.mjs"))


def test_the_readmes_commands_work_in_a_fresh_copy(fresh_copy, tmp_path):
    (fresh_copy / "example.c").write_text(snippets("c", PAGES[:1])[0])
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    # `make test-all` has just run this one line, and a second run would take minutes.
    script, replaced = re.subn(r"^make test ", "make --dry-run test ", "".join(snippets("sh", PAGES[:1])), flags=re.M)
    assert replaced == 1
    # The wheel's build has compiled the same crates.
    script = script.replace("pip install", f"CARGO_TARGET_DIR={shlex.quote(str(ROOT / 'target'))} pip install")
    env = {"HOME": str(tmp_path), "PATH": f"{tmp_path}/venv/bin:{os.environ['PATH']}"}
    for variable, default in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")]:
        env[variable] = os.environ.get(variable, str(Path.home() / default))
    output = run("sh", "-ec", script, cwd=fresh_copy, env=env)
    assert "brute force" in output and "cargo test" in output and "Successfully installed kmpx" in output


def test_the_demo_takes_any_needle_and_file(tmp_path):
    needle, path = 'it\'s "$(odd)" -', tmp_path / "a $file"
    path.write_text(f"so {needle} and {needle}")
    assert len(re.findall(r" 2 matches .* GB/s", make("demo", f"NEEDLE={needle}", f"FILE={path}"))) == 3
    assert "0 matches, backend" in make("demo", "NEEDLE=absent", f"FILE={path}")
    assert "nowhere: No such file" in attempt("make", "-C", ROOT, "demo", "FILE=nowhere").stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        assert (page.parent / target).exists(), target


def test_the_benchmarks_engines_agree():
    output = make("bench", "BENCH_FLAGS=--test")
    assert "Success" in output and re.search(r"firewall rules in packets.*/hyperscan", output)


def test_the_tables_of_figures_are_drawn_from_the_data(tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    shutil.copy(ROOT / "README.md", tmp_path)
    (tmp_path / "docs/performance.svg").unlink()
    run(sys.executable, ROOT / "bench/report.py", cwd=tmp_path)
    for name in ["README.md", "docs/performance.md", "docs/performance.svg"]:
        assert (tmp_path / name).read_text() == (ROOT / name).read_text(), name
