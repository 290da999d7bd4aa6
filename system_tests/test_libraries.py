"""The installed libraries are good neighbours, and keep their ABI."""

from pathlib import Path

import pytest
from support import CALLS, ROOT, WARNINGS, attempt, build, dynamic_entries, run, symbols

pytestmark = pytest.mark.usefixtures("installed")
SHARED = ["libkmpx.so", "libkmpx_preload.so"]
SUPPORT = sorted(ROOT.glob("c_tests/support/*.c"))


@pytest.mark.parametrize("name", SHARED)
def test_a_shared_library_is_small_and_needs_only_libc(prefix, name):
    assert (prefix / "lib" / name).stat().st_size <= 200_000
    assert dynamic_entries(prefix / "lib" / name, "NEEDED") == ["libc.so.6"]


def test_the_soname(prefix):
    assert dynamic_entries(prefix / "lib/libkmpx.so", "SONAME") == ["libkmpx.so.0"]


def test_exports_are_exactly_those_on_record(prefix):
    assert len(CALLS) >= 24
    assert symbols("--dynamic", "--defined-only", prefix / "lib/libkmpx.so") == CALLS
    assert symbols("--extern-only", "--defined-only", prefix / "lib/libkmpx.a") == CALLS
    assert symbols("--dynamic", "--defined-only", prefix / "lib/libkmpx_preload.so") == {
        "strstr",
        "strcasestr",
        "memmem",
    }


@pytest.mark.parametrize(
    "name, also",
    [
        ("libkmpx.so", {"malloc", "free", "__errno_location"}),
        ("libkmpx_preload.so", {"nl_langinfo", "__ctype_tolower_loc"}),
    ],
)
def test_nothing_is_imported_that_prints_searches_starts_a_thread_or_reads_the_environment(prefix, name, also):
    lines = run("nm", "--dynamic", "--undefined-only", prefix / "lib" / name).splitlines()
    imports = {line.split()[1].split("@")[0] for line in lines if line.split()[0] == "U"}
    assert imports and imports <= {"abort", "bcmp", "memcmp", "memcpy", "memmove", "memset", "strlen", "strnlen"} | also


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
def test_the_header_compiles_without_a_warning(prefix, compiler, standard):
    source = "#include <kmpx.h>\n#include <kmpx.h>\nint main(void) { return KMPX_VERSION_MAJOR-KMPX_NOT_FOUND; }\n"
    language = "c++" if "+" in standard else "c"
    run(
        compiler,
        *WARNINGS,
        f"-std={standard}",
        f"-I{prefix}/include",
        "-fsyntax-only",
        "-x",
        language,
        "-",
        input=source,
    )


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


def test_strnstr_agrees_with_libbsd():
    program = build(
        "cc", "-D_GNU_SOURCE", "-DWITH_LIBBSD", "-fno-builtin", ROOT / "c_tests/differential.c", *SUPPORT, "-lbsd"
    )
    assert "strnstr" in symbols("--undefined-only", program)
    assert run(program).endswith(" 0 failed\n")
