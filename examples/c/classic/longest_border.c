/* The longest proper prefix of a text that is also a suffix: the last entry of the prefix table. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <kmpx.h>

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: longest_border TEXT\n", stderr);
        return 2;
    }
    size_t len = strlen(argv[1]);
    int32_t *table = calloc(len + 1, sizeof *table);
    int code = table ? kmpx_table(argv[1], len, KMPX_TABLE_PREFIX, table, len) : KMPX_ERROR_NO_MEMORY;
    if (code == KMPX_OK) {
        printf("%.*s\n", len > 0 ? (int)table[len - 1] : 0, argv[1]);
    } else {
        fprintf(stderr, "longest_border: %s\n", kmpx_strerror(code));
    }
    free(table);
    return code == KMPX_OK ? 0 : 2;
}
