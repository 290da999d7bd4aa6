/* The examples that take a list of words. */
#include "../support/check.h"
#include "../support/shell.h"

#define IN_NEW_FOLDER "cd \"$(mktemp -d)\" && trap 'rm -r \"$PWD\"' EXIT && "

static void tag_names_takes_whole_words_in_any_case(void) {
    const char *names = IN_NEW_FOLDER "printf '\\357\\273\\277Man\\r\\n\\r\\nnew york \\nNew\\nОмск' >names";
    check_command(0, "The mandatory [MAN]", "%s && printf 'The mandatory MAN' | tag_names names", names);
    check_command(0, "[new] yorker, [New York].", "%s && printf 'new yorker, New York.' | tag_names names", names);
    check_command(0, "Томск, [ОМСК]", "%s && printf 'Томск, ОМСК' | tag_names names", names);
    check_command(0, "[New\r\n York] [New\302\240York]", "%s && printf 'New\\r\\n York New\\302\\240York' | tag_names names", names);
    check_command(0, "[Ko\314\210ln]", IN_NEW_FOLDER "echo Köln >names && printf 'Ko\\314\\210ln' | tag_names names");
    check_command(2, "standard input: it is UTF-16 or UTF-32: convert it to UTF-8\n",
                  "%s && printf '\\377\\376M\\0' | tag_names names 2>&1", names);
    check_command(2, "kmpx: a needle is not valid UTF-8\n", "printf 'K\\366ln' | tag_names /dev/stdin 2>&1");
}

static void blocklist_takes_whole_labels(void) {
    check_command(0, "blocked a.ADS.example.\nallowed bads.example\nallowed ads.example.org\nblocked ads.example\nallowed .\n",
                  IN_NEW_FOLDER "echo ads.example. >list && "
                                "echo a.ADS.example. bads.example ads.example.org ads.example . | tr ' ' '\\n' | blocklist list");
}

static void saved_set_builds_replaces_and_maps(void) {
    const char *built = IN_NEW_FOLDER "printf 'cat\\ndog\\n' >words && saved_set build words set";
    check_command(0, "2\n", "%s && printf 'cat concat dog' | saved_set count set", built);
    check_command(2, "set: not a saved multi, or a damaged one, or one from a later release\n",
                  "%s && printf x >>set && saved_set count set 2>&1", built);
    /* A write that fails leaves the old set, and no other file. */
    check_command(0, "1\nset\nwords\n",
                  "%s && echo cow >words && ! (trap '' XFSZ; ulimit -f 1; saved_set build words set 2>/dev/null) && "
                  "echo cat | saved_set count set && ls",
                  built);
    check_command(2, "", "echo he | saved_set count c_tests/fixtures/multi-v1/unit4-flags0.kmpx 2>/dev/null");
}

int main(void) {
    run_in_child(tag_names_takes_whole_words_in_any_case);
    run_in_child(blocklist_takes_whole_labels);
    run_in_child(saved_set_builds_replaces_and_maps);
    return finish("word_lists");
}
