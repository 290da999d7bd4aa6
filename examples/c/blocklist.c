/* Says which hosts of standard input, one to a line, are on a list of domains or lie under one of them.
 *
 *     usage: blocklist DOMAINS_FILE */
#include "lines.h"

/* A name may end in a dot, which stands for the root. */
static kmpx_bytes without_root(kmpx_bytes name) {
    if (name.len > 1 && ((const char *)name.data)[name.len - 1] == '.') name.len--;
    return name;
}

/* Tries the whole host, and then what follows each dot. So ads.example blocks a.ads.example, but not bads.example. */
static bool is_blocked(const kmpx_multi *domains, kmpx_bytes host) {
    const char *end = (const char *)host.data + host.len;
    for (const char *label = host.data;;) {
        size_t len = (size_t)(end - label);
        if (kmpx_multi_prefix(domains, label, len, NULL) == (ptrdiff_t)len) return true;
        const char *dot = memchr(label, '.', len);
        if (!dot) return false;
        label = dot + 1;
    }
}

int main(int argc, char **argv) {
    if (argc != 2) fail("usage", "blocklist DOMAINS_FILE");
    line_list list = read_lines(argv[1]);
    for (size_t i = 0; i < list.count; i++) list.lines[i] = without_root(list.lines[i]);
    kmpx_multi *domains;
    checked(kmpx_multi_new(list.lines, list.count, KMPX_IGNORE_CASE, &domains));
    free_lines(list);

    line_list hosts = read_lines("/dev/stdin");
    for (size_t i = 0; i < hosts.count; i++) {
        fputs(is_blocked(domains, without_root(hosts.lines[i])) ? "blocked " : "allowed ", stdout);
        fwrite(hosts.lines[i].data, 1, hosts.lines[i].len, stdout);
        putchar('\n');
    }
    flush_output();
    free_lines(hosts);
    kmpx_multi_free(domains);
    return 0;
}
