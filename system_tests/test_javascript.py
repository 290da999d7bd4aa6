"""The npm package, from its tarball: in a new project, beside the C library, in a bundle and in Chromium."""

import ctypes
import functools
import hashlib
import http.server
import json
import random
import shutil
import threading
from pathlib import Path

from support import JAVASCRIPT, ROOT, VERSION, run

OPTIONS = {"ignoreCase": 4, "wholeWords": 8, "mergeSpaces": 16, "normalize": 32, "ignoreAccents": 64}


def test_the_tarball_needs_nothing_else(node_project):
    assert [path.name for path in Path("node_modules").glob("[!.]*")] == ["kmpx"]
    manifest = json.loads(Path("node_modules/kmpx/package.json").read_text())
    assert manifest["version"] == VERSION and Path("node_modules/kmpx/dist/THIRD-PARTY-NOTICES").exists()
    assert not any("install" in script for script in manifest["scripts"])
    run("npm", "run", "lint", cwd=JAVASCRIPT)


def test_it_has_no_traps(node_project):
    run("node", "--expose-gc", shutil.copy(JAVASCRIPT / "test/traps.mjs", "."))


def answers_of_c(library, needles, flags, text):
    size, data = ctypes.c_size_t, text.encode()

    def as_bytes(texts):
        array = (ctypes.c_char_p * (2 * len(texts)))()
        array[::2], array[1::2] = [text.encode() for text in texts], [len(text.encode()) for text in texts]
        return array

    multi, out = ctypes.c_void_p(), ctypes.create_string_buffer(1 << 20)
    assert library.kmpx_multi_new(as_bytes(needles), size(len(needles)), flags, ctypes.byref(multi)) == 0
    search = multi, data, size(len(data))
    count = library.kmpx_multi_count(*search)
    found = (ctypes.c_uint64 * 3 * (count + 1))()
    library.kmpx_multi_find_all(*search, found, size(count))
    library.kmpx_multi_find(*search, found[count])
    units, at = {0: 0}, 0
    for character in text:
        units[at + len(character.encode())] = units[at] + len(character.encode("utf-16-le")) // 2
        at += len(character.encode())
    matches = [{"start": units[start], "end": units[end], "index": index} for start, end, index in found]
    masked_len = library.kmpx_multi_replace(*search, as_bytes(["*"]), size(1), out, size(len(out)))
    masked = out.raw[:masked_len].decode()
    saved_len = library.kmpx_multi_save(multi, out, size(len(out)))
    library.kmpx_multi_free(multi)
    return {
        "matches": matches[:count],
        "byteMatches": [{"start": start, "end": end, "index": index} for start, end, index in found[:count]],
        "first": matches[count] if count else None,
        "masked": masked,
        "saved": hashlib.sha256(out.raw[:saved_len]).hexdigest(),
    }


def test_it_agrees_with_the_c_library(node_project, prefix):
    dice, library, cases = random.Random(5), ctypes.CDLL(prefix / "lib/libkmpx.so"), []
    letters = ["a", "A", "b", " ", "\n", "я", "Я", "é", "e\u0301", "ﬁ", "𐐨", "𐐀", "语"]
    for round in range(300):
        options = {name: dice.random() < 0.3 for name in OPTIONS} | {"overlapping": dice.random() < 0.5}
        flags = sum(flag for name, flag in OPTIONS.items() if options[name]) + (0 if options["overlapping"] else 2)
        shortest, text_len = dice.choice([1, 2, 4]), 70_000 if round % 50 == 0 else dice.choice([0, 20, 900])
        needles = [
            "".join(dice.choices(letters, k=shortest + dice.randrange(4))) for _ in range(dice.choice([1, 9, 200]))
        ]
        text = "".join(dice.choices(letters + needles[:3], k=text_len))
        cases.append(
            {"needles": needles, "options": options, "text": text, **answers_of_c(library, needles, flags, text)}
        )
    Path("cases.json").write_text(json.dumps(cases))
    run("node", shutil.copy(JAVASCRIPT / "test/against_c.mjs", "."))


def test_typescript_checks_and_a_bundler_packs_a_program(node_project):
    Path("program.mts").write_text("""
        import { Multi } from "kmpx";
        using multi = new Multi(["b"]);
        const masked: string = multi.replace("abc", ({ start }) => `${start}`);
        // @ts-expect-error
        () => multi.replace("abc", new Uint8Array());
        console.log(masked);
    """)
    tools = JAVASCRIPT / "node_modules/.bin"
    run(tools / "tsc", "--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "program.mts")
    run(
        tools / "esbuild",
        "--bundle",
        "--minify",
        "--format=iife",
        "--target=es2022",
        "--outfile=bundle.js",
        "program.mts",
    )
    shutil.rmtree("node_modules")
    assert run("node", "bundle.js") == "a1c\n"


def test_the_demo_page_in_chromium(node_project):
    shutil.copy(ROOT / "examples/web/index.html", ".")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=node_project)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        try:
            run("node", JAVASCRIPT / "test/browser.mjs", shutil.which("chromium"), url, "demo.png")
        finally:
            server.shutdown()
