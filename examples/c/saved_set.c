/* Builds a set once, and lets any number of processes search it in the same memory.
 *
 *     usage: saved_set build WORDS_FILE SET_FILE
 *            saved_set count SET_FILE            counts the words of the set in standard input
 *
 * `count` maps the file, so it must never be written to, as cp would. Replace it with `build`, or by renaming. */
#define _POSIX_C_SOURCE 200809L
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "lines.h"

/* Makes a rename outlast a crash. */
static void sync_folder_of(const char *path) {
    char *copy = strdup(path);
    if (!copy) fail(path, "out of memory");
    int folder = open(dirname(copy), O_RDONLY);
    if (folder < 0 || fsync(folder) || close(folder)) fail(path, strerror(errno));
    free(copy);
}

/* Writes a new file beside the old one, and renames it. So a reader never sees half a file, and one that has mapped the
 * old file keeps it. A saved set reveals its needles, so only its owner may read a new file. */
static void replace_file(const char *path, const void *bytes, size_t len) {
    struct stat old;
    int exists = lstat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) fail(path, "it is not a regular file");

    char *temporary = malloc(strlen(path) + sizeof ".XXXXXX");
    if (!temporary) fail(path, "out of memory");
    int descriptor = mkstemp(strcat(strcpy(temporary, path), ".XXXXXX"));
    if (descriptor < 0) fail(path, strerror(errno));
    int has_access = !exists || (!fchown(descriptor, old.st_uid, old.st_gid) && !fchmod(descriptor, old.st_mode & 07777));
    FILE *file = has_access ? fdopen(descriptor, "wb") : NULL;
    int is_written = file && fwrite(bytes, 1, len, file) == len && !fflush(file) && !fsync(descriptor) && !fclose(file);
    if (!is_written || rename(temporary, path)) {
        int cause = errno;
        unlink(temporary);
        fail(path, strerror(cause));
    }
    free(temporary);
    sync_folder_of(path);
}

static void build(const char *words_path, const char *path) {
    line_list words = read_lines(words_path);
    kmpx_multi *multi;
    checked(kmpx_multi_new(words.lines, words.count, KMPX_WHOLE_WORDS, &multi));
    size_t len = (size_t)kmpx_multi_save(multi, NULL, 0);
    void *saved = malloc(len);
    if (!saved) fail(path, "out of memory");
    kmpx_multi_save(multi, saved, len);
    replace_file(path, saved, len);
    free(saved);
    kmpx_multi_free(multi);
    free_lines(words);
}

static int count_match(void *count, const kmpx_match *match) {
    (void)match;
    ++*(uint64_t *)count;
    return 0;
}

static void count(const char *path) {
    struct stat status;
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0 || fstat(descriptor, &status)) fail(path, strerror(errno));
    size_t len = (size_t)status.st_size;
    void *saved = len == 0 ? NULL : mmap(NULL, len, PROT_READ, MAP_SHARED, descriptor, 0);
    if (saved == MAP_FAILED) fail(path, strerror(errno));
    close(descriptor);

    kmpx_multi *multi;
    kmpx_scanner *scanner;
    uint64_t found = 0;
    int result = kmpx_multi_load(saved, len, &multi);
    if (result != KMPX_OK) fail(path, kmpx_strerror(result));
    /* A set of wide units would read a chunk's length as that many units. */
    kmpx_multi_info info;
    checked(kmpx_multi_describe(multi, &info));
    if (info.unit != 1) fail(path, "its needles are not bytes");
    checked(kmpx_scanner_new(multi, &scanner));
    for (kmpx_bytes chunk; (chunk = next_chunk()).len > 0;) {
        checked(kmpx_scanner_feed(scanner, chunk.data, chunk.len, count_match, &found));
    }
    checked(kmpx_scanner_finish(scanner, count_match, &found));
    printf("%" PRIu64 "\n", found);
    flush_output();
    kmpx_scanner_free(scanner);
    kmpx_multi_free(multi);
    munmap(saved, len);
}

int main(int argc, char **argv) {
    if (argc == 4 && !strcmp(argv[1], "build")) {
        build(argv[2], argv[3]);
    } else if (argc == 3 && !strcmp(argv[1], "count")) {
        count(argv[2]);
    } else {
        fail("usage", "saved_set build WORDS_FILE SET_FILE, or saved_set count SET_FILE");
    }
    return 0;
}
