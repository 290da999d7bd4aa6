/*
 * kmpx: Knuth-Morris-Pratt substring search.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from the Rust source by cbindgen. Edit that, not this.
 *
 * These rules hold for every call, unless its own comment says otherwise.
 *
 * Bytes      Haystacks and needles are bytes with a length. NUL and bytes above 127 are ordinary. Offsets count
 *            bytes. NULL with length 0 is an empty buffer. No byte outside a buffer is touched.
 *            The empty needle matches at every offset from 0 to the length.
 * Results    0 or more is an answer, -1 is KMPX_NOT_FOUND, and anything lower is an error.
 * Errors     KMPX_ERROR_NULL for a NULL pointer that is not an empty buffer; KMPX_ERROR_TOO_LONG for a length above
 *            PTRDIFF_MAX, before any byte is read; KMPX_ERROR_ARGUMENT for an unknown flag.
 *            A call that fails writes nothing. No call prints, aborts, unwinds, sets errno, reads the environment
 *            or starts a thread.
 * Cost       A search takes O(haystack + needle) time on every input, with every flag, in both directions.
 *            Only kmpx_pattern_new allocates. The other calls use at most 4 KiB of stack.
 * Ownership  Buffers are borrowed for the length of the call. An output must not overlap another argument.
 * Threads    Any call may run on many threads at once, if none writes what another reads. All but kmpx_pattern_new
 *            and kmpx_pattern_free are async-signal-safe, the first call of the process included.
 */

#ifndef KMPX_H
#define KMPX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KMPX_VERSION_MAJOR 0
#define KMPX_VERSION_MINOR 1
#define KMPX_VERSION_PATCH 0

/**
 * Success.
 */
#define KMPX_OK 0

/**
 * No match.
 */
#define KMPX_NOT_FOUND -1

/**
 * A required pointer is NULL.
 */
#define KMPX_ERROR_NULL -2

/**
 * An unknown flag, table kind or backend.
 */
#define KMPX_ERROR_ARGUMENT -3

/**
 * A length is past its limit.
 */
#define KMPX_ERROR_TOO_LONG -4

/**
 * The output array is too small.
 */
#define KMPX_ERROR_CAPACITY -5

/**
 * A stream or automaton state cannot belong to this pattern.
 */
#define KMPX_ERROR_STATE -6

/**
 * Allocation failed.
 */
#define KMPX_ERROR_NO_MEMORY -7

/**
 * Streams and kmpx_pattern_step need a needle of at least one byte.
 */
#define KMPX_ERROR_EMPTY -8

/**
 * Flag: A-Z equal a-z. No other byte is folded, in any locale.
 */
#define KMPX_IGNORE_CASE 1

/**
 * Flag: after a match, go on at its end. The default goes on one byte after its start.
 */
#define KMPX_NON_OVERLAPPING 2

/**
 * Table kind: entry i is the length of the longest border of needle[0..=i]. For "ababaab": 0 0 1 2 3 1 2.
 * A border of a string is a proper prefix that is also a suffix.
 */
#define KMPX_TABLE_PREFIX 0

/**
 * Table kind: PREFIX moved one place right, after a leading -1. For "ababaab": -1 0 0 1 2 3 1.
 */
#define KMPX_TABLE_NEXT 1

/**
 * Table kind: PREFIX minus 1, the index of the border's last byte. For "ababaab": -1 -1 0 1 2 0 1.
 */
#define KMPX_TABLE_LAST_INDEX 2

/**
 * Table kind: NEXT, passing over borders followed by needle[i] (Knuth's table). For "ababaab": -1 0 -1 0 -1 3 0.
 */
#define KMPX_TABLE_STRONG 3

/**
 * A compiled needle with its flags. It never changes, so any number of threads may search with it at once.
 */
typedef struct kmpx_pattern kmpx_pattern;

/**
 * The whole state of a search through a stream: 16 bytes of plain data, whatever the needle.
 *
 * Zero starts it. It needs no cleanup and keeps no pointer, so it can be copied, saved, and resumed in another
 * process with a pattern of the same needle and flags. Only one thread at a time may feed a stream.
 */
typedef struct kmpx_stream {
  /**
   * Bytes consumed so far. Set it before the first call to start at a file offset.
   */
  uint64_t position;
  /**
   * How many of the last bytes could still begin a match: the length of the longest suffix of the input that is
   * a proper prefix of the needle. With KMPX_NON_OVERLAPPING, of the input since the last match's end.
   */
  uint64_t matched;
} kmpx_stream;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Writes the `len` entries of the needle's table, of a KMPX_TABLE_ kind, in O(len) time. Returns KMPX_OK.
 *
 * Errors: KMPX_ERROR_CAPACITY if `capacity` is less than `len`; KMPX_ERROR_TOO_LONG if `len` is above INT32_MAX;
 * KMPX_ERROR_ARGUMENT for an unknown kind; KMPX_ERROR_NULL.
 */
int kmpx_table(const void *needle, size_t len, uint32_t kind, int32_t *table, size_t capacity);

/**
 * Returns the start of the first match, or KMPX_NOT_FOUND. The empty needle gives 0.
 * KMPX_NON_OVERLAPPING is allowed, and changes nothing.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_ARGUMENT.
 */
ptrdiff_t kmpx_find(const void *haystack, size_t haystack_len, const void *needle, size_t needle_len, uint32_t flags);

/**
 * Returns the start of the last match, or KMPX_NOT_FOUND. It searches from the end. The empty needle gives
 * `haystack_len`. KMPX_NON_OVERLAPPING is allowed, and changes nothing.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_ARGUMENT.
 */
ptrdiff_t kmpx_rfind(const void *haystack, size_t haystack_len, const void *needle, size_t needle_len, uint32_t flags);

/**
 * Returns how many matches there are. They may overlap, unless `flags` has KMPX_NON_OVERLAPPING.
 * The empty needle gives `haystack_len + 1`.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_ARGUMENT.
 */
ptrdiff_t kmpx_count(const void *haystack, size_t haystack_len, const void *needle, size_t needle_len, uint32_t flags);

/**
 * Returns `kmpx_find(...) >= 0`, so an error gives false.
 */
bool kmpx_contains(const void *haystack, size_t haystack_len, const void *needle, size_t needle_len, uint32_t flags);

/**
 * Like strstr: returns a pointer to the first match in `haystack`, or NULL. A NULL argument gives NULL.
 *
 * It finds the NUL as it goes, so an early match in a huge string returns at once. Like libc, it may load past the
 * NUL of either string within that page, but never from the next page.
 */
char *kmpx_strstr(const char *haystack, const char *needle);

/**
 * Like kmpx_strstr, but A-Z equal a-z. The locale plays no part.
 */
char *kmpx_strcasestr(const char *haystack, const char *needle);

/**
 * Like BSD's strnstr: kmpx_strstr, but the haystack ends at its NUL or after `len` bytes, whichever comes first.
 * Any `len` is allowed, SIZE_MAX included.
 */
char *kmpx_strnstr(const char *haystack, const char *needle, size_t len);

/**
 * Like memmem: returns a pointer to the first match in `haystack`, or NULL. The empty needle gives `haystack`.
 * Where kmpx_find would give an error, this gives NULL.
 */
void *kmpx_memmem(const void *haystack, size_t haystack_len, const void *needle, size_t needle_len);

/**
 * Compiles a needle in O(len) time, stores the pattern in `*out`, and returns KMPX_OK.
 *
 * The pattern has its own copy of the needle, and takes 5 bytes for each byte of it, plus at most 9 KiB.
 * The caller owns it, and releases it with kmpx_pattern_free. This call uses malloc.
 *
 * Errors: KMPX_ERROR_NO_MEMORY; KMPX_ERROR_TOO_LONG if `len` is above INT32_MAX; KMPX_ERROR_ARGUMENT;
 * KMPX_ERROR_NULL.
 */
int kmpx_pattern_new(const void *needle, size_t len, uint32_t flags, struct kmpx_pattern **out);

/**
 * Releases a pattern, which no other thread may be using. NULL is allowed. This call uses free.
 */
void kmpx_pattern_free(struct kmpx_pattern *pattern);

/**
 * Returns the needle's length, in O(1) time.
 *
 * Errors: KMPX_ERROR_NULL.
 */
ptrdiff_t kmpx_pattern_len(const struct kmpx_pattern *pattern);

/**
 * Returns the needle's smallest period, in O(1) time: its length minus its longest border, or 0 if it is empty.
 * With KMPX_IGNORE_CASE, the border ignores case too.
 *
 * Errors: KMPX_ERROR_NULL.
 */
ptrdiff_t kmpx_pattern_period(const struct kmpx_pattern *pattern);

/**
 * Like kmpx_find: returns the start of the first match, or KMPX_NOT_FOUND.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_pattern_find(const struct kmpx_pattern *pattern, const void *haystack, size_t len);

/**
 * Like kmpx_rfind: returns the start of the last match, or KMPX_NOT_FOUND.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_pattern_rfind(const struct kmpx_pattern *pattern, const void *haystack, size_t len);

/**
 * Like kmpx_count: returns how many matches there are.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_pattern_count(const struct kmpx_pattern *pattern, const void *haystack, size_t len);

/**
 * Works like snprintf: returns how many matches there are, and writes the first `capacity` starts, in order.
 * `starts` may be NULL if `capacity` is 0. To take matches a few at a time, use kmpx_stream_feed.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_pattern_find_all(const struct kmpx_pattern *pattern,
                                const void *haystack,
                                size_t len,
                                size_t *starts,
                                size_t capacity);

/**
 * The KMP automaton. From `matched` bytes of the needle (0 to its length) and one more byte, returns the new number
 * of matched bytes. The needle's length means a match; from there, a KMPX_NON_OVERLAPPING pattern starts afresh.
 * One step takes O(log len) time at worst, and a walk over a text O(1) a byte.
 *
 * Errors: KMPX_ERROR_EMPTY for the empty needle; KMPX_ERROR_STATE if `matched` is above the length;
 * KMPX_ERROR_NULL.
 */
ptrdiff_t kmpx_pattern_step(const struct kmpx_pattern *pattern, size_t matched, uint8_t byte);

/**
 * Searches the next chunk of a stream. Writes the absolute start of each match that ends in the chunk, and returns
 * how many it wrote.
 *
 * When `starts` fills, it stops just after the last match written; otherwise it consumes the whole chunk.
 * `*consumed` says how far it got: feed the rest next. With a capacity of 1 it is an iterator. However the input
 * is cut, and whatever the capacity, the matches are those of one search over the whole, in O(total) time.
 *
 * Errors: KMPX_ERROR_CAPACITY if `capacity` is 0; KMPX_ERROR_EMPTY for the empty needle; KMPX_ERROR_STATE if
 * `matched` is not less than the needle's length or is above `position`, or if `position` would overflow;
 * KMPX_ERROR_NULL (`consumed` is required); KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_stream_feed(struct kmpx_stream *stream,
                           const struct kmpx_pattern *pattern,
                           const void *chunk,
                           size_t len,
                           uint64_t *starts,
                           size_t capacity,
                           size_t *consumed);

/**
 * Consumes the whole chunk, and returns how many matches end in it. It may be mixed with kmpx_stream_feed.
 *
 * Errors: KMPX_ERROR_EMPTY and KMPX_ERROR_STATE, as for kmpx_stream_feed; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_stream_count(struct kmpx_stream *stream,
                            const struct kmpx_pattern *pattern,
                            const void *chunk,
                            size_t len);

/**
 * Describes any result in English. The text is static, and never NULL.
 */
const char *kmpx_strerror(ptrdiff_t code);

/**
 * Returns the version of the library that is running, as static text: "MAJOR.MINOR.PATCH".
 */
const char *kmpx_version(void);

/**
 * Returns the instruction set in use, as static text: "avx512", "avx2", "sse2", "neon" or "portable".
 * It is chosen at run time, from what the CPU and the OS support.
 */
const char *kmpx_backend(void);

/**
 * Switches to the named backend, or with NULL back to the automatic choice. Returns KMPX_OK.
 *
 * It is for tests, benchmarks and hosts that must avoid AVX-512. It applies to the whole process, existing
 * patterns included, and is safe while other threads search.
 *
 * Errors: KMPX_ERROR_ARGUMENT for an unknown name, or a backend that this CPU cannot run.
 */
int kmpx_set_backend(const char *name);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KMPX_H */
