"""The installed libraries are good neighbours, and keep their ABI."""

import json
import re
import struct
from pathlib import Path

import pytest
from support import BORDER, CALLS, ROOT, WARNINGS, attempt, build, dynamic_entries, make, run, symbols

pytestmark = pytest.mark.usefixtures("installed")
SIZE_LIMITS = {"libkmpx.so": 768 << 10, "libkmpx_preload.so": 256 << 10}
PRELOADED = {"strstr", "strcasestr", "memmem", "wcsstr"}
SUPPORT = sorted(ROOT.glob("c_tests/support/*.c"))


@pytest.mark.parametrize("name", SIZE_LIMITS)
def test_a_shared_library_is_small_and_needs_only_libc(prefix, name):
    assert (prefix / "lib" / name).stat().st_size <= SIZE_LIMITS[name]
    assert dynamic_entries(prefix / "lib" / name, "NEEDED") == ["libc.so.6"]


def test_the_soname(prefix):
    assert dynamic_entries(prefix / "lib/libkmpx.so", "SONAME") == ["libkmpx.so.0"]


def test_exports_are_exactly_those_on_record(prefix):
    assert len(CALLS) >= 62
    assert symbols("--dynamic", "--defined-only", prefix / "lib/libkmpx.so") == CALLS
    assert symbols("--extern-only", "--defined-only", prefix / "lib/libkmpx.a") == CALLS
    assert symbols("--dynamic", "--defined-only", prefix / "lib/libkmpx_preload.so") == PRELOADED


@pytest.mark.parametrize(
    "name, also",
    [
        ("libkmpx.so", {"malloc", "realloc", "free", "__errno_location"}),
        ("libkmpx_preload.so", {"nl_langinfo", "__ctype_tolower_loc"}),
    ],
)
def test_nothing_is_imported_that_prints_searches_starts_a_thread_or_reads_the_environment(prefix, name, also):
    lines = run("nm", "--dynamic", "--undefined-only", prefix / "lib" / name).splitlines()
    imports = {line.split()[1].split("@")[0] for line in lines if line.split()[0] == "U"}
    lengths = {"strlen", "strnlen", "wcslen", "wcsnlen"}
    assert imports and imports <= {"abort", "bcmp", "memcmp", "memcpy", "memmove", "memset"} | lengths | also


def test_the_drop_in_has_no_constructor_of_its_own(prefix):
    Path("empty.c").write_text("int empty;")
    run("cc", "-shared", "-o", "empty.so", "empty.c")
    preload = prefix / "lib/libkmpx_preload.so"
    assert dynamic_entries(preload, "INIT_ARRAYSZ") == dynamic_entries("empty.so", "INIT_ARRAYSZ")


def test_the_archive_links_beside_another_rust_library_and_leaves_libm_alone(prefix):
    Path("other.rs").write_text('#[no_mangle] pub extern "C" fn digits(n: u32) -> usize { n.to_string().len() }')
    run("rustc", "--crate-type=staticlib", "-O", "other.rs")
    Path("both.c").write_text("""
        #include <kmpx.h>
        size_t digits(unsigned);
        int main(void) { return !(kmpx_find("abc", 3, "c", 1, 0) == 2 && digits(123) == 3); }
    """)
    Path("maths.c").write_text("""
        #include <kmpx.h>
        #include <math.h>
        int main(int argc, char **argv) { return fmod(cbrt(argc), 2) != 1 || !kmpx_strstr(*argv, "maths"); }
    """)
    archive, include = prefix / "lib/libkmpx.a", f"-I{prefix}/include"
    for archives in [(archive, "libother.a"), ("libother.a", archive)]:
        run("cc", *WARNINGS, include, "both.c", *archives, "-o", "both")
        run("./both")
    run("cc", *WARNINGS, include, "maths.c", archive, "-lm", "-o", "maths")
    run("./maths")
    assert {"fmod", "cbrt"} <= symbols("--undefined-only", "maths")
    run("cc", *WARNINGS, include, "-static", "maths.c", archive, "-lm", "-o", "maths")
    run("./maths")


@pytest.mark.parametrize("standard", ["c99", "c11", "c17", "c++11", "c++14", "c++17", "c++20"])
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_the_header_compiles_before_and_after_the_standard_ones(prefix, compiler, standard):
    language = "c++" if "+" in standard else "c"
    names = [
        f"{name}.h" for name in ["errno", "ctype", "locale", "math", "signal", "stdio", "stdlib", "string", "wchar"]
    ]
    names += ["string", "system_error", "iostream", "algorithm"] if language == "c++" else []
    for order in [["kmpx.h", *names, "kmpx.h"], [*names, "kmpx.h"]]:
        source = "".join(f"#include <{name}>\n" for name in order)
        source += "int main(void) { return KMPX_VERSION_MAJOR-KMPX_NOT_FOUND + errno; }\n"
        flags = [f"-std={standard}", f"-I{prefix}/include", "-fsyntax-only", "-x", language]
        run(compiler, *WARNINGS, *flags, "-", input=source)


def test_the_header_declares_only_its_own_names(prefix):
    def declared(header):
        flags = [f"-I{prefix}/include", "-xc", "-"]
        tree = json.loads(run("clang", "-fsyntax-only", "-Xclang", "-ast-dump=json", *flags, input=header))
        macros = re.findall(r"#define (\w+)", run("clang", "-E", "-dM", *flags, input=header))
        return {node["name"] for node in tree["inner"] if "name" in node} | set(macros)

    standard = "".join(f"#include <{name}.h>\n" for name in ["stdbool", "stddef", "stdint"])
    own = declared("#include <kmpx.h>") - declared(standard)
    assert own > CALLS and [name for name in own if not name.lower().startswith("kmpx_")] == []


@pytest.mark.parametrize(
    "old, new",
    [
        ("ptrdiff_t kmpx_pattern_len(", "int kmpx_pattern_len("),
        ("kmpx_version(void)", "kmpx_release(void)"),
        ("KMPX_TABLE_NEXT 1", "KMPX_TABLE_NEXT 4"),
        ("uint64_t matched;", "uint32_t matched;"),
        ("uint64_t matched;", "uint64_t matched, spare;"),
    ],
)
def test_the_record_of_the_abi_notices_a_change(prefix, old, new):
    def passes(header):
        Path("kmpx.h").write_text(header)
        sources = [ROOT / "c_tests/abi.c", ROOT / "c_tests/support/check.c", prefix / "lib/libkmpx.a"]
        return attempt("cc", *WARNINGS, "-I.", *sources).returncode == 0 and attempt("./a.out").returncode == 0

    header = (prefix / "include/kmpx.h").read_text()
    assert passes(header)
    assert not passes(header.replace(old, new))


def test_a_program_for_one_needle_carries_no_code_for_many(prefix):
    def has_unicode_tables(path):
        # Only sets use these: the entries of case folding for no letter and for `A`, and the normal form of U+FDFA.
        data = Path(path).read_bytes()
        return struct.pack("=6i", 0, 0, 0, 32, 32, 32) in data or "صلى الله".encode() in data

    Path("one.c").write_text("""
        #include <kmpx.h>
        int main(int argc, char **argv) {
            kmpx_pattern *pattern;
            return kmpx_pattern_new("a", 1, 0, &pattern) || kmpx_pattern_count(pattern, *argv, argc) < 0;
        }
    """)
    for source, name in [("one.c", "one"), (ROOT / "examples/c/redact.c", "many")]:
        run(
            "cc",
            f"-I{prefix}/include",
            source,
            prefix / "lib/libkmpx.a",
            f"-Wl,--gc-sections,-Map={name}.map",
            "-o",
            name,
        )
    kept = {
        name: Path(f"{name}.map").read_text().partition("Linker script and memory map")[2] for name in ["one", "many"]
    }
    for module in ["5multi", "4trie", "7shuffle"]:
        assert module in kept["many"] and module not in kept["one"]
    assert (
        has_unicode_tables("many")
        and not has_unicode_tables("one")
        and not has_unicode_tables(prefix / "lib/libkmpx_preload.so")
    )


@pytest.mark.parametrize("name", ["libkmpx.a", *SIZE_LIMITS])
def test_the_libraries_keep_a_shadow_stack_on_and_claim_no_more(prefix, name):
    notes = run("readelf", "--notes", prefix / "lib" / name)
    assert "x86 feature: SHSTK" in notes and "IBT" not in notes


@pytest.mark.parametrize("setting", ["LTO=off", "PANIC=unwind"])
@pytest.mark.release
def test_another_profile_gives_working_libraries(tmp_path, setting):
    name, value = setting.split("=")
    env = {f"CARGO_PROFILE_RELEASE_{name}": value, "CARGO_TARGET_DIR": str(ROOT / "target/profiles")}
    make(f"BUILD={tmp_path}", "CARGO_FLAGS=--no-default-features", env=env)
    for library in ["lib/libkmpx.a", "lib/libkmpx.so"]:
        run("cc", f"-I{ROOT}/include", BORDER, library, "-o", "border")
        preload = {"LD_LIBRARY_PATH": "lib", "LD_PRELOAD": "lib/libkmpx_preload.so", "LD_BIND_NOW": "1"}
        assert run("./border", "level", env=preload) == "l\n"


def test_strnstr_agrees_with_libbsd():
    program = build(
        "cc", "-D_GNU_SOURCE", "-DWITH_LIBBSD", "-fno-builtin", ROOT / "c_tests/differential.c", *SUPPORT, "-lbsd"
    )
    assert "strnstr" in symbols("--undefined-only", program)
    assert run(program).endswith(" 0 failed\n")
