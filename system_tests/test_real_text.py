"""Real files, held against brute force and against ripgrep and GNU grep."""

import gzip
import random
import re
import subprocess
from pathlib import Path

import pytest
from support import ROOT, build, run

FORTUNES = Path("/usr/share/games/fortunes")


def russian():
    return b"".join(path.read_bytes() for path in sorted(FORTUNES.glob("ru/*.u8")))


def german():
    return b"".join(path.read_bytes() for path in sorted(FORTUNES.glob("de/*.u8")))


def greek():
    return Path("/usr/share/hunspell/el_GR.dic").read_text("iso-8859-7").encode()


@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize(
    "text, words",
    [(russian, ["любовь", "МОСКВА", "что"]), (german, ["ÜBER", "straße", "Kunst"]), (greek, ["ΛΟΓΟΣ", "οδός", "σις"])],
)
def test_unicode_case_gives_ripgreps_counts(text, words):
    Path("text").write_bytes(text())
    Path("count.c").write_text("""
        #include <kmpx.h>
        #include <stdio.h>
        #include <string.h>
        int main(int argc, char **argv) {
            static char text[1 << 25];
            size_t len = fread(text, 1, sizeof text, fopen("text", "rb"));
            kmpx_bytes needles[3];
            kmpx_multi *multi;
            for (int i = 1; i < argc; i++) needles[i - 1] = (kmpx_bytes){argv[i], strlen(argv[i])};
            if (kmpx_multi_new(needles, argc - 1, KMPX_IGNORE_CASE_UTF8 | KMPX_NON_OVERLAPPING, &multi)) return 1;
            printf("%td\\n", kmpx_multi_count(multi, text, len));
        }
    """)
    program = build("cc", "count.c")
    for needles in [words, *([word] for word in words)]:
        assert run(program, *needles) == run("rg", "-ai", "--count-matches", "|".join(needles), "text")


def english():
    return gzip.decompress(Path("/usr/share/dictd/gcide.dict.dz").read_bytes())[: 3 << 20]


@pytest.mark.parametrize("text", [english, russian, german])
def test_whole_words_give_the_matches_of_grep(kmpx, text, tmp_path):
    text = text().decode(errors="ignore").encode()
    words = sorted(set(re.findall(r"[^\W\d_]+", text.decode())))
    (tmp_path / "text").write_bytes(text)
    for count in [10, 3000]:
        needles = [word.encode() for word in random.Random(count).sample(words, count)]
        (tmp_path / "words").write_bytes(b"\n".join(needles))
        expected = run("grep", "-aFwob", "-f", "words", "text", cwd=tmp_path, env={"LC_ALL": "C.UTF-8"}).splitlines()
        found = kmpx.Multi(needles, overlapping=False, whole_words=True).finditer(text)
        assert [f"{start}:{needles[index].decode()}" for start, _, index in found] == expected and len(
            expected
        ) >= count


@pytest.mark.usefixtures("installed")
def test_the_redactor_masks_200_secrets_in_a_pipe_in_constant_memory():
    text, dice = gzip.decompress(Path("/usr/share/dictd/gcide.dict.dz").read_bytes()), random.Random(1)
    lines = [line.strip() for line in text.splitlines() if len(line.strip()) > 40]
    # Two from each line, which overlap.
    secrets = [line[at : at + dice.randrange(8, 30)].strip() for line in dice.sample(lines, 100) for at in (0, 5)]
    Path("secrets").write_bytes(b"\r\n".join(secrets))
    assert len(text) > 30_000_000

    ends = {}
    for secret in secrets:
        start = -1
        while (start := text.find(secret, start + 1)) >= 0:
            ends[start] = max(ends.get(start, 0), start + len(secret))
    expected, delivered = [], 0
    for start, end in sorted(ends.items()):
        if end > delivered:
            expected += [text[delivered:start], b"[REDACTED]"]
            delivered = end
    command = f"ulimit -v 16000 && exec {build('cc', ROOT / 'examples/c/redact.c')} secrets"
    output = subprocess.run(command, shell=True, input=text, capture_output=True, check=True).stdout
    assert output == b"".join([*expected, text[delivered:]])
