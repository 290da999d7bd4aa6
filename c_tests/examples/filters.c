/* The examples that read streams. */
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "../support/check.h"
#include "../support/shell.h"

#define UTF16_WARNING \
    "search: (standard input): starts with a UTF-16 byte-order mark; " \
    "searching its raw bytes (convert it, or use --hex)\n"

static void search_options(void) {
    check_command(0, "0\n2\n4\n", "printf abababab | search abab");
    check_command(0, "0\n4\n", "printf abababab | search --non-overlapping abab -");
    check_command(0, "2\n", "printf 'Ab aB' | search -ci ab");
    check_command(0, "1\n", "printf 'a\\0\\377b' | search --hex '00 Ff62'");
    check_command(0, "1\n", "printf a-b | search -- -b");
    check_command(1, "", "printf abc | search abd");
    check_command(1, "0\n", "search --count a </dev/null");
    check_command(0, "LICENSE-MIT:0\n", "search 'MIT License' LICENSE-MIT LICENSE-APACHE");
    check_command(0, "Usage: search", "search --help | head -c 13");
}

static void search_reads_any_size_in_constant_memory(void) {
    check_command(0, "65534\n", "{ head -c 65534 /dev/zero; printf seam; } | search seam");
    check_command(0, "99999\n", "head -c 100001 /dev/zero | search -x 0000 | tail -n 1");
    check_command(0, "299999999\n", "head -c 300000000 /dev/zero | (ulimit -v 20000; search -cx 0000)");
}

static void search_names_the_cause_of_a_failure(void) {
    check_command(2, "search: absent: No such file or directory\n", "search a absent 2>&1");
    check_command(2, "search: absent: No such file or directory\n", "search --compare a absent 2>&1");
    check_command(2, "search: include: Is a directory\n", "search a include 2>&1");
    check_command(2, "search: include: Is a directory\n", "search --compare a include 2>&1");
    check_command(2, "search: (standard input): Bad file descriptor\n", "search a 2>&1 0>/dev/null");
    check_command(2, "search: (standard input): --compare needs an ordinary file\n", ": | search --compare a 2>&1");
    check_command(2, "search: cannot write the output: No space left on device\n", "yes | search y 2>&1 >/dev/full");
    check_command(2, "LICENSE-MIT:1\n", "search -c 'MIT License' absent LICENSE-MIT 2>/dev/null");
    check_command(2, "search: bad needle: --hex takes pairs of hex digits\n", "search -x abc 2>&1");
    check_command(2, "search: bad needle: it is empty\n", "search '' 2>&1");
    check_command(2, "search: no needle: try --help\n", "search 2>&1");
    check_command(2, "", "search --unknown a 2>/dev/null");
}

static void search_warns_of_utf16(void) {
    check_command(1, UTF16_WARNING, "printf '\\377\\376a\\0b\\0' | search ab 2>&1");
    check_command(0, UTF16_WARNING "3\n", "{ printf '\\376'; sleep 0.1; printf '\\377\\0a'; } | search a 2>&1");
    check_command(0, "3\n", "printf '\\357\\273\\277a' | search a 2>&1");
}

static void search_compares_three_counts(void) {
    check_command(0, "3\n", "search --compare 'MIT License' LICENSE-MIT | grep -c ' 1 matches .* GB/s$'");
    check_command(0, "2\n", "search --compare -in 'mit license' LICENSE-MIT | grep -c ' 1 matches .* GB/s$'");
    check_command(1, "", "search --compare absent LICENSE-MIT >/dev/null");
}

static void stop_sequence_stops_or_flushes(void) {
    check_command(0, "ABC", "printf ABCDEFGHIJKL | stop_sequence DEFGHIJ");
    check_command(0, "pleas", "printf pleas | stop_sequence assistant");
    check_command(0, "4094\n", "{ head -c 4094 /dev/zero; printf STOP.; } | stop_sequence STOP | wc -c");
    check_command(0, "go ", "printf 'go END STOP' | stop_sequence STOP END");
    check_command(2, "", "printf a | stop_sequence b 2>/dev/null >/dev/full");
}

/* Its input stays open, so it would wait for ever if it wanted more. */
static void stop_sequence_stops_as_soon_as_any_stop_is_complete(void) {
    const char *script = "d=$(mktemp -d) && mkfifo $d/pipe && exec 3<>$d/pipe && rm -r $d && printf %s >&3 && "
                         "timeout 60 stop_sequence %s <&3";
    check_command(0, "go ", script, "'go END'", "END ENDING");
    check_command(0, "xa", script, "xabc", "abcd bc");
    check_command(0, "xa", script, "xabcd", "abcd bc");
    check_command(0, "x", script, "xabc", "bc abc");
}

/* Each piece releases something, so the test knows when the filter has read it. */
static void stop_sequence_holds_back_only_what_could_match(void) {
    static const char *const TURNS[][2] = {{"xaba", "x"}, {"ba", "ab"}, {"ya", "abay"}, {"aba", "a"}, {"c!", ""}};
    int input[2], output[2];
    CHECK(pipe(input) == 0 && pipe(output) == 0);
    if (fork() == 0) {
        CHECK(dup2(input[0], STDIN_FILENO) >= 0 && dup2(output[1], STDOUT_FILENO) >= 0 && close(input[1]) == 0);
        CHECK_EQ(execlp("stop_sequence", "stop_sequence", "abac", (char *)NULL), 0);
    }
    CHECK_EQ(close(output[1]), 0);
    for (size_t i = 0; i < COUNT_OF(TURNS); i++) {
        char released[16] = "";
        size_t len = 0;
        CHECK_EQ(write(input[1], TURNS[i][0], strlen(TURNS[i][0])), strlen(TURNS[i][0]));
        for (ssize_t more = 1; more > 0 && (len == 0 || len < strlen(TURNS[i][1])); len += (size_t)more) {
            CHECK_EQ(poll(&(struct pollfd){output[0], POLLIN, 0}, 1, 60000), 1);
            more = read(output[0], released + len, sizeof released - 1 - len);
        }
        CHECK_EQ(strcmp(released, TURNS[i][1]), 0);
    }
}

static void check_redacts(int status, const char *secrets, const char *expected) {
    const char *script =
        "f=$(mktemp) && printf '%s' >$f && printf 'a xabcdey, key.' | redact /dev/fd/3 3<$f 2>&1; s=$?; rm $f; exit $s";
    check_command(status, expected, script, secrets);
}

static void redact_reads_its_secrets_as_people_save_them(void) {
    const char *masked = "a x[REDACTED][REDACTED]y, [REDACTED].",
               *utf16 = "/dev/fd/3: it is UTF-16, or holds a NUL: save it as UTF-8\n";
    check_redacts(0, "abc\\ncde\\nkey", masked);
    check_redacts(0, "\\357\\273\\277abc\\r\\n\\r\\n\\ncde\\r\\357\\273\\277key\\r\\n", masked);
    check_redacts(0, "abc \\n\\tcde\\n  \\nkey\\t", masked);
    check_redacts(2, "\\377\\376k\\0e\\0y\\0", utf16);
    check_redacts(2, "\\0k\\0e\\0y", utf16);
    check_redacts(2, "\\376\\377\\116\\55", utf16);
    check_redacts(2, "\\n\\n", "/dev/fd/3: it holds no secret\n");
    check_command(2, "absent: No such file or directory\n", "redact absent 2>&1");
}

static void redact_stops_at_wide_input(void) {
    const char *script = "f=$(mktemp) && echo key >$f && printf '%s' | redact $f 2>&1 >/dev/null; s=$?; rm $f; exit $s",
               *wide = "standard input: it is UTF-16 or UTF-32: convert it to UTF-8\n";
    check_command(2, wide, script, "\\377\\376a\\0");
    check_command(2, wide, script, "\\376\\377\\0a");
    check_command(2, wide, script, "a\\0 \\0k\\0e\\0y\\0");
    check_command(2, wide, script, "\\0k\\0e\\0y");
    check_command(2, wide, script, "k\\0\\0\\0e\\0\\0\\0y\\0\\0\\0");
    check_command(0, "", script, "a\\0key\\0\\377\\376");
}

static void multipart_follows_rfc_2046(void) {
    const char *command = "printf -- '%s' | multipart B 2>&1";
    check_command(0, "== part 1\na\n== part 2\nb", command, "--B \\t\\r\\na\\r\\n--B  \\r\\nb\\r\\n--B-- \\r\\nc");
    check_command(0, "== part 1\na\r\n--B--more\r\n--B x\r\n--B-", command,
                  "--B\\r\\na\\r\\n--B--more\\r\\n--B x\\r\\n--B-\\r\\n--B--\\t");
    check_command(0, "== part 1\n\n== part 2\na", command, "--B\\r\\n--B\\r\\na\\r\\n--B--\\r\\n--B\\r\\nb");
    check_command(2, "standard input: a boundary line is too long\n", "printf -- '--B%%2000s' '' | multipart B 2>&1");
}

static void multipart_splits_at_whole_delimiters(void) {
    const char *command = "printf -- '%s' | multipart B 2>&1";
    check_command(0, "== part 1\nH: 1\r\n\r\nx--B\n== part 2\n\r\n--Bee", command,
                  "--B\\r\\nH: 1\\r\\n\\r\\nx--B\\r\\n--B\\r\\n\\r\\n--Bee\\r\\n--B--\\r\\nepilogue");
    check_command(0, "== part 1\na", command, "preamble\\r\\n--B\\r\\na\\r\\n--B--");
    check_command(2, "== part 1\na\r\n--standard input: it ends before its closing boundary\n", command,
                  "--B\\r\\na\\r\\n--");
}

int main(void) {
    run_in_child(search_options);
    run_in_child(search_reads_any_size_in_constant_memory);
    run_in_child(search_names_the_cause_of_a_failure);
    run_in_child(search_warns_of_utf16);
    run_in_child(search_compares_three_counts);
    run_in_child(stop_sequence_stops_or_flushes);
    run_in_child(stop_sequence_holds_back_only_what_could_match);
    run_in_child(redact_reads_its_secrets_as_people_save_them);
    run_in_child(stop_sequence_stops_as_soon_as_any_stop_is_complete);
    run_in_child(redact_stops_at_wide_input);
    run_in_child(multipart_follows_rfc_2046);
    run_in_child(multipart_splits_at_whole_delimiters);
    return finish("filters");
}
