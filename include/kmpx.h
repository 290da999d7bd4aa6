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
 *            The _new, _build and _load calls allocate, as do a few searches of a multi with a long needle; see
 *            kmpx_multi. A search uses at most 4 KiB of stack for one needle, and 32 KiB for many.
 * Ownership  Buffers are borrowed for the length of the call. An output must not overlap another argument.
 * Threads    Any call may run on many threads at once, if none writes what another reads. Calls that neither allocate
 *            nor free are async-signal-safe, the first call of the process included.
 */

#ifndef KMPX_H
#define KMPX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KMPX_VERSION_MAJOR 0
#define KMPX_VERSION_MINOR 4
#define KMPX_VERSION_PATCH 0

/**
 * Success.
 */
#define KMPX_OK 0

/**
 * A callback asked to stop. It is not an error.
 */
#define KMPX_STOPPED 1

/**
 * No match.
 */
#define KMPX_NOT_FOUND -1

/**
 * A required pointer is NULL.
 */
#define KMPX_ERROR_NULL -2

/**
 * An argument is invalid, as an unknown flag is, or does not go with the others, as a wrong count of replacements.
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
 * Streams, multis and kmpx_pattern_step need needles of at least one byte, as read.
 */
#define KMPX_ERROR_EMPTY -8

/**
 * A needle, a reading or a list of word characters is not valid UTF-8.
 */
#define KMPX_ERROR_ENCODING -9

/**
 * The bytes are not a saved multi, or a damaged one, or one from a later release.
 */
#define KMPX_ERROR_FORMAT -10

/**
 * Flag: A-Z equal a-z. No other byte is folded, in any locale.
 */
#define KMPX_IGNORE_CASE 1

/**
 * Flag: after a match, go on at its end. The default goes on one byte after its start.
 */
#define KMPX_NON_OVERLAPPING 2

/**
 * Flag, for a multi alone: characters are equal if Unicode's simple case folding makes them so. It implies
 * KMPX_IGNORE_CASE. Needles must be valid UTF-8; in a haystack, other bytes are plain text. A match may be longer or
 * shorter than its needle. A chunk may end inside a character.
 */
#define KMPX_IGNORE_CASE_UTF8 4

/**
 * Flag, for a multi alone: a match counts only if neither of its ends lies between two word characters. Every
 * call behaves as if the other matches were not there. A word character is one of Unicode's \w, unless its script puts
 * no spaces between words. A mark, a joiner or a soft hyphen is whatever the character before it is, but U+FE0F and
 * U+20E3, which make an emoji, are none. Needles must be valid UTF-8; in a haystack, other bytes are not word characters.
 */
#define KMPX_WHOLE_WORDS 8

/**
 * Flag, for a multi alone: a run of White_Space characters reads as one space. kmpx_multi_build has the rules for this
 * flag and the next two.
 */
#define KMPX_MERGE_SPACES 16

/**
 * Flag, for a multi alone: text reads as its NFKC, without Default_Ignorable characters. Curly quotes, U+02BC and U+00B4
 * read as ' or ", and hyphens, dashes and the minus sign as -. A sign that is no word character stays as it is if its
 * normal form holds one, as the trade mark sign's does. With KMPX_IGNORE_CASE_UTF8 the folding is full.
 */
#define KMPX_NORMALIZE 32

/**
 * Flag, for a multi alone: Latin, Greek, Cyrillic, Arabic and Hebrew letters lose their nonspacing marks, and the tatweel
 * is skipped. Letters with a stroke, dotless i, eth, thorn, ae and oe read as ASCII. It implies KMPX_NORMALIZE.
 */
#define KMPX_IGNORE_ACCENTS 64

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
 * A compiled set of needles. It never changes, so any number of threads may search with it at once.
 *
 * No call on a multi, scanner or splitter costs more for more needles, cache misses aside. One that stops at a match
 * takes time in proportion to how far in that is, plus the longest needle.
 *
 * No search allocates while every needle has at most 256 bytes, as read. With a longer one, two kinds of call may use
 * malloc, and so fail with KMPX_ERROR_NO_MEMORY: kmpx_multi_replace; and for a set that reads its text as UTF-8,
 * kmpx_multi_find, kmpx_multi_find_all and kmpx_multi_scan.
 */
typedef struct kmpx_multi kmpx_multi;

/**
 * A compiled needle with its flags. It never changes, so any number of threads may search with it at once.
 */
typedef struct kmpx_pattern kmpx_pattern;

/**
 * Reports what kmpx_multi_find_all would for input that comes in chunks, with offsets from the stream's start.
 *
 * These rules hold for scanners and splitters. The multi must outlive them, and only one thread at a time may use
 * one. They keep no pointer to a chunk, and are not a stored format. Time is O(input + reports) for any chunking.
 * Nothing waits longer than it must: call the longest suffix of the input that is a proper prefix of some needle the
 * open suffix. When a feed returns, every match that starts before it has been reported, and every byte before it has
 * been delivered. A scanner without KMPX_NON_OVERLAPPING has reported every match that has ended. With KMPX_WHOLE_WORDS,
 * a match that ends in a word character also waits for the next character. An unfinished character may wait too.
 *
 * A callback must return, and must not use the object that called it. If it returns other than 0, the call returns
 * KMPX_STOPPED at once. So does every later feed, and the next finish, which reports nothing and readies the object.
 */
typedef struct kmpx_scanner kmpx_scanner;

/**
 * Cuts input that comes in chunks into plain text and matches, and does the holding back itself.
 *
 * Every byte is delivered once, in order. Plain text may be cut anywhere, but the match pieces are the same for every
 * chunking. With KMPX_NON_OVERLAPPING each match is one piece. By default no byte of any match is plain text: the
 * longest match at each start gives one piece, of those of its bytes that have not been delivered.
 */
typedef struct kmpx_splitter kmpx_splitter;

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

/**
 * A needle, or a replacement.
 */
typedef struct kmpx_bytes {
  const void *data;
  size_t len;
} kmpx_bytes;

/**
 * The options of kmpx_multi_build. Zero all of it, and then set `size` and what you need.
 */
typedef struct kmpx_multi_options {
  /**
   * sizeof(kmpx_multi_options), so that it can grow.
   */
  size_t size;
  uint32_t flags;
  /**
   * The bytes in a unit: 1, 2 or 4. 0 means 1.
   */
  uint32_t unit;
  /**
   * Pairs of UTF-8: one character, and what it reads as, which may be empty. Both are first given their normal form, case
   * and accents.
   */
  const struct kmpx_bytes *read_as;
  size_t read_as_pairs;
  /**
   * UTF-8: characters that are word characters, and characters that are not.
   */
  struct kmpx_bytes word_chars;
  struct kmpx_bytes non_word_chars;
} kmpx_multi_options;

/**
 * What kmpx_multi_describe gives: the number of needles as they were passed, the most units that a match can take, the
 * bytes of heap that the multi keeps, its flags, and the size of a unit in bytes.
 */
typedef struct kmpx_multi_info {
  uint64_t needles;
  uint64_t longest;
  uint64_t memory;
  uint32_t flags;
  uint32_t unit;
} kmpx_multi_info;

/**
 * A match of the units from `start` up to `end`. `needle` is an index.
 */
typedef struct kmpx_match {
  uint64_t start;
  uint64_t end;
  uint64_t needle;
} kmpx_match;

/**
 * Takes a match, which is valid during the call. Returns 0 to go on.
 */
typedef int (*kmpx_on_match)(void *user, const struct kmpx_match *found);

/**
 * Takes a piece, which is not empty and is valid during the call. `needle` is an index, or KMPX_NOT_FOUND for plain
 * text. Returns 0 to go on.
 */
typedef int (*kmpx_on_piece)(void *user, const void *bytes, size_t len, ptrdiff_t needle);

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
 * It finds the NUL as it goes, so an early match in a huge string returns at once. Like libc, it may load before
 * the start or past the NUL of either string within the same page, but never from another. Nor does it touch a page
 * after the one in which the first match ends.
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
 * KMPX_ERROR_ARGUMENT for a pattern of wide units; KMPX_ERROR_NULL.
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
 * kmpx_find for units of 16 bits, such as UTF-16.
 *
 * In every call whose name ends in 16 or 32, lengths and offsets count units, and the limits apply to the size in
 * bytes. Units are compared by value, and a match never begins inside one. KMPX_IGNORE_CASE folds the units 'A' to
 * 'Z', and no others.
 */
ptrdiff_t kmpx_find16(const uint16_t *haystack,
                      size_t haystack_len,
                      const uint16_t *needle,
                      size_t needle_len,
                      uint32_t flags);

/**
 * kmpx_rfind for units of 16 bits.
 */
ptrdiff_t kmpx_rfind16(const uint16_t *haystack,
                       size_t haystack_len,
                       const uint16_t *needle,
                       size_t needle_len,
                       uint32_t flags);

/**
 * kmpx_count for units of 16 bits.
 */
ptrdiff_t kmpx_count16(const uint16_t *haystack,
                       size_t haystack_len,
                       const uint16_t *needle,
                       size_t needle_len,
                       uint32_t flags);

/**
 * kmpx_pattern_new for units of 16 bits.
 *
 * The pattern works with every kmpx_pattern_ and kmpx_stream_ call but kmpx_pattern_step. Their buffers then hold
 * units, at any alignment, and their lengths, offsets, periods and a stream's two fields count units.
 */
int kmpx_pattern_new16(const uint16_t *needle, size_t len, uint32_t flags, struct kmpx_pattern **out);

/**
 * kmpx_table for units of 16 bits.
 */
int kmpx_table16(const uint16_t *needle, size_t len, uint32_t kind, int32_t *table, size_t capacity);

/**
 * kmpx_find for units of 32 bits.
 */
ptrdiff_t kmpx_find32(const uint32_t *haystack,
                      size_t haystack_len,
                      const uint32_t *needle,
                      size_t needle_len,
                      uint32_t flags);

/**
 * kmpx_rfind for units of 32 bits.
 */
ptrdiff_t kmpx_rfind32(const uint32_t *haystack,
                       size_t haystack_len,
                       const uint32_t *needle,
                       size_t needle_len,
                       uint32_t flags);

/**
 * kmpx_count for units of 32 bits.
 */
ptrdiff_t kmpx_count32(const uint32_t *haystack,
                       size_t haystack_len,
                       const uint32_t *needle,
                       size_t needle_len,
                       uint32_t flags);

/**
 * kmpx_pattern_new for units of 32 bits.
 */
int kmpx_pattern_new32(const uint32_t *needle, size_t len, uint32_t flags, struct kmpx_pattern **out);

/**
 * kmpx_table for units of 32 bits.
 */
int kmpx_table32(const uint32_t *needle, size_t len, uint32_t kind, int32_t *table, size_t capacity);

/**
 * Like wcsstr, with every promise of kmpx_strstr.
 */
wchar_t *kmpx_wcsstr(const wchar_t *haystack, const wchar_t *needle);

/**
 * kmpx_multi_new with more to say. If one needle is at fault, it writes that one's index to `*bad_needle`, unless that is
 * NULL.
 *
 * KMPX_MERGE_SPACES, KMPX_NORMALIZE, KMPX_IGNORE_ACCENTS and `read_as` change how the text and the needles are read. They
 * are for bytes, and the needles must then be valid UTF-8; in a haystack, other bytes are plain text. The order is: normal
 * form, case and accents; `read_as`, which is applied once; spaces; and words. The search is that of the needles as read,
 * in the text as read, in every call.
 *
 * Offsets are those of the text as it was given. A match covers every character that it was read from, and with
 * KMPX_NORMALIZE the marks after its last letter. Other skipped characters at its ends lie outside it. Two matches may so
 * cover one character, as f and i do their ligature. Pieces and non-overlapping matches still never share a byte: the
 * later one loses those bytes, and is dropped if it has no others.
 *
 * A match crosses any run of spaces, marks or skipped characters of up to 128 bytes, and may not cross a longer one. In a
 * stream, a match and the last character may wait for the next character, which could change them.
 *
 * Errors: as for kmpx_multi_new. KMPX_ERROR_EMPTY for a needle that reads as nothing. KMPX_ERROR_ARGUMENT for a wrong
 * `size` or `unit`, a pair whose left side does not read as one character, two pairs that disagree, a character in both
 * lists, or lists without KMPX_WHOLE_WORDS. KMPX_ERROR_TOO_LONG for more than 65,536 pairs, or a right side of more than 16
 * bytes as given or as read.
 */
int kmpx_multi_build(const struct kmpx_bytes *needles,
                     size_t count,
                     const struct kmpx_multi_options *options,
                     struct kmpx_multi **out,
                     size_t *bad_needle);

/**
 * Compiles `count` needles in O(their bytes) time, stores the multi in `*out`, and returns KMPX_OK.
 *
 * By default every match of every needle is reported: in order of `end`, and at one end the longer first. With
 * KMPX_NON_OVERLAPPING the search takes the leftmost match, of those the longest, and goes on at its end. Needles that
 * are equal, after folding, count as the first of them. No needles is allowed, and matches nothing.
 *
 * The multi has its own copy of the needles. For each byte of them it keeps 4 to 11 bytes in real lists, and its tables
 * add at most 1.1 MiB. The worst sets that were found have one long needle that is made of short ones, and keep 42. The
 * bound is 540 for each byte as read and each edge of a word: each gives at most one node of the trie and one waiting
 * match of 16 bytes, a node takes at most 24 slots of 21 bytes, and a needle adds at most 20.
 *
 * The caller owns it, and releases it with kmpx_multi_free. This call uses malloc.
 *
 * Errors: KMPX_ERROR_EMPTY for an empty needle; KMPX_ERROR_TOO_LONG for more than 2^28 bytes in all;
 * KMPX_ERROR_ENCODING; KMPX_ERROR_NO_MEMORY; KMPX_ERROR_ARGUMENT; KMPX_ERROR_NULL.
 */
int kmpx_multi_new(const struct kmpx_bytes *needles, size_t count, uint32_t flags, struct kmpx_multi **out);

/**
 * kmpx_multi_new for needles of 16-bit units, such as token ids, in the machine's byte order.
 *
 * Such a multi works with every multi, scanner and splitter call. Buffers then hold units, at any alignment, and every
 * length, offset and capacity counts units: those of needles, replacements, rows and pieces too. A match never begins
 * inside a unit. KMPX_IGNORE_CASE folds the units 'A' to 'Z'.
 *
 * Errors: as for kmpx_multi_new, and KMPX_ERROR_ARGUMENT for any flag but that and KMPX_NON_OVERLAPPING.
 */
int kmpx_multi_new16(const struct kmpx_bytes *needles, size_t count, uint32_t flags, struct kmpx_multi **out);

/**
 * kmpx_multi_new16 for 32-bit units.
 */
int kmpx_multi_new32(const struct kmpx_bytes *needles, size_t count, uint32_t flags, struct kmpx_multi **out);

/**
 * Releases a multi, which no other thread, scanner or splitter may be using. NULL is allowed. This call uses free.
 */
void kmpx_multi_free(struct kmpx_multi *multi);

/**
 * Writes what the multi is to `*info`, and returns KMPX_OK.
 *
 * Errors: KMPX_ERROR_NULL.
 */
int kmpx_multi_describe(const struct kmpx_multi *multi, struct kmpx_multi_info *info);

/**
 * Returns the index of the next needle that is equal to this one, or KMPX_NOT_FOUND. A match names only the first of
 * equal needles, so this lets several rules share a phrase.
 *
 * Errors: KMPX_ERROR_ARGUMENT for an index past the end; KMPX_ERROR_NULL.
 */
ptrdiff_t kmpx_multi_next_equal(const struct kmpx_multi *multi, size_t needle);

/**
 * Returns the size of the multi's saved form in bytes, and writes it to `out` if all of it fits. `out` may be NULL if
 * `capacity` is 0. The same needles and flags give the same bytes on every CPU. They reveal the needles.
 *
 * Errors: KMPX_ERROR_NULL.
 */
ptrdiff_t kmpx_multi_save(const struct kmpx_multi *multi, void *out, size_t capacity);

/**
 * Opens what kmpx_multi_save wrote, on any platform and in this or an earlier release. It stores the multi in `*out`,
 * and returns KMPX_OK. The caller releases it with kmpx_multi_free.
 *
 * The multi uses the bytes in place, at any alignment, and never writes to them. They must outlive it and stay
 * unchanged. So processes that map one file share its pages. This call reads them all once, and uses malloc for less
 * than 4 KiB. Only if they have another release's layout or Unicode version does it compile the needles again.
 *
 * Bytes that were edited and given a right checksum may match wrongly. No call then touches memory outside its
 * buffers, aborts or hangs, and every match lies in the input and names a needle.
 *
 * Errors: KMPX_ERROR_FORMAT for bytes that are cut short, too long, damaged or from a later release;
 * KMPX_ERROR_NO_MEMORY; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG.
 */
int kmpx_multi_load(const void *saved, size_t len, struct kmpx_multi **out);

/**
 * Returns 1 if there is a match, and otherwise 0.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
int kmpx_multi_contains(const struct kmpx_multi *multi, const void *haystack, size_t len);

/**
 * Returns the start of the leftmost match, or KMPX_NOT_FOUND. It writes the longest match there to `*found`, unless
 * that is NULL. It takes O(len) time.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_NO_MEMORY.
 */
ptrdiff_t kmpx_multi_find(const struct kmpx_multi *multi, const void *haystack, size_t len, struct kmpx_match *found);

/**
 * Returns the end of the longest match that starts at offset 0, or KMPX_NOT_FOUND. It writes that match to `*found`,
 * unless that is NULL. It reads no further than some needle could still match, and never allocates.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_multi_prefix(const struct kmpx_multi *multi, const void *haystack, size_t len, struct kmpx_match *found);

/**
 * kmpx_multi_prefix for every match that starts at offset 0, the shortest first. It works like snprintf: it returns how
 * many there are, and writes the first `capacity`. KMPX_NON_OVERLAPPING plays no part.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_multi_prefixes(const struct kmpx_multi *multi,
                              const void *haystack,
                              size_t len,
                              struct kmpx_match *matches,
                              size_t capacity);

/**
 * Returns how many matches there are. It takes O(len) time, however many that is.
 *
 * Errors: KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG, also for more than PTRDIFF_MAX matches.
 */
ptrdiff_t kmpx_multi_count(const struct kmpx_multi *multi, const void *haystack, size_t len);

/**
 * Works like snprintf: returns how many matches there are, and writes the first `capacity`. `matches` may be NULL if
 * `capacity` is 0. It takes O(len) time, plus that of writing.
 *
 * Errors: as for kmpx_multi_count, and KMPX_ERROR_NO_MEMORY.
 */
ptrdiff_t kmpx_multi_find_all(const struct kmpx_multi *multi,
                              const void *haystack,
                              size_t len,
                              struct kmpx_match *matches,
                              size_t capacity);

/**
 * Hands what kmpx_multi_find_all would write to a callback. Returns KMPX_OK, or KMPX_STOPPED as soon as the callback
 * returns other than 0.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_NO_MEMORY.
 */
int kmpx_multi_scan(const struct kmpx_multi *multi,
                    const void *haystack,
                    size_t len,
                    kmpx_on_match on_match,
                    void *user);

/**
 * Searches each row of a column as a haystack of its own. As in Arrow, there are `rows + 1` offsets, and row i runs from
 * `data[offsets[i]]` up to `data[offsets[i + 1]]`. It sets `found[i]` to 1 if row i holds a match and otherwise to 0,
 * and returns how many do. With no rows, `offsets` and `found` may be NULL. It takes O(len + rows) time.
 *
 * Errors: KMPX_ERROR_ARGUMENT for offsets that fall, or lie outside `len`; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG.
 */
ptrdiff_t kmpx_multi_contains_rows(const struct kmpx_multi *multi,
                                   const void *data,
                                   size_t len,
                                   const int64_t *offsets,
                                   size_t rows,
                                   uint8_t *found);

/**
 * Copies the haystack to `out`, and replaces each match piece that a splitter would give. So by default no unit of any
 * match is left, and with KMPX_NON_OVERLAPPING each match is replaced whole. Like snprintf, it returns the whole length
 * and writes what fits, but it adds no NUL. `count` is 1, for one replacement of every needle, or the number of needles.
 * For the latter, build the multi with KMPX_NON_OVERLAPPING, or two matches that overlap give two replacements in a row.
 *
 * Errors: KMPX_ERROR_ARGUMENT for another `count`; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG, also for a result of more
 * than PTRDIFF_MAX bytes; KMPX_ERROR_NO_MEMORY. Of more than 64 replacements, only those that are used are checked.
 */
ptrdiff_t kmpx_multi_replace(const struct kmpx_multi *multi,
                             const void *haystack,
                             size_t len,
                             const struct kmpx_bytes *replacements,
                             size_t count,
                             void *out,
                             size_t capacity);

/**
 * Makes a scanner, stores it in `*out`, and returns KMPX_OK. This call uses malloc, for at most 128 bytes. For a set
 * that reads its text as UTF-8 it takes 1 KiB, plus 8 for each byte of the longest needle as read, and for each edge of a
 * word in it.
 *
 * Errors: KMPX_ERROR_NO_MEMORY, KMPX_ERROR_NULL.
 */
int kmpx_scanner_new(const struct kmpx_multi *multi,
                     struct kmpx_scanner **out);

/**
 * Takes the next chunk. Returns KMPX_OK or KMPX_STOPPED.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
int kmpx_scanner_feed(struct kmpx_scanner *scanner, const void *chunk, size_t len, kmpx_on_match on_match, void *user);

/**
 * Ends the input, reports what was held back, and readies the scanner for a new stream. Returns KMPX_OK or
 * KMPX_STOPPED.
 *
 * Errors: KMPX_ERROR_NULL.
 */
int kmpx_scanner_finish(struct kmpx_scanner *scanner, kmpx_on_match on_match, void *user);

/**
 * Makes `to` go on from where `from` is, independently, as the beams of a beam search do. Returns KMPX_OK. It takes
 * time in proportion to what is held back. The two may be the same.
 *
 * Errors: KMPX_ERROR_ARGUMENT if they are of different multis; KMPX_ERROR_NULL.
 */
int kmpx_scanner_copy(struct kmpx_scanner *to, const struct kmpx_scanner *from);

/**
 * Drops what is held back, readies the scanner for a new stream, and returns KMPX_OK.
 *
 * Errors: KMPX_ERROR_NULL.
 */
int kmpx_scanner_reset(struct kmpx_scanner *scanner);

/**
 * Releases a scanner. NULL is allowed. This call uses free.
 */
void kmpx_scanner_free(struct kmpx_scanner *scanner);

/**
 * Makes a splitter, stores it in `*out`, and returns KMPX_OK. This call uses malloc, for what a scanner takes, 128 bytes,
 * and 1.5 for each byte of the longest match, which kmpx_multi_describe gives. Text as typed adds 1.2 KiB. Where
 * matches may overlap, it takes 12 more for each place within one needle at which a match can end: a few in most sets, and
 * at worst every unit.
 *
 * Errors: KMPX_ERROR_NO_MEMORY, KMPX_ERROR_NULL.
 */
int kmpx_splitter_new(const struct kmpx_multi *multi,
                      struct kmpx_splitter **out);

/**
 * Takes the next chunk. Returns KMPX_OK or KMPX_STOPPED.
 *
 * Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
 */
int kmpx_splitter_feed(struct kmpx_splitter *splitter,
                       const void *chunk,
                       size_t len,
                       kmpx_on_piece on_piece,
                       void *user);

/**
 * Ends the input, delivers what was held back, and readies the splitter for a new stream. Returns KMPX_OK or
 * KMPX_STOPPED.
 *
 * Errors: KMPX_ERROR_NULL.
 */
int kmpx_splitter_finish(struct kmpx_splitter *splitter, kmpx_on_piece on_piece, void *user);

/**
 * Makes `to` go on from where `from` is, independently, as the beams of a beam search do. Returns KMPX_OK. It takes
 * time in proportion to what is held back. The two may be the same.
 *
 * Errors: KMPX_ERROR_ARGUMENT if they are of different multis; KMPX_ERROR_NULL.
 */
int kmpx_splitter_copy(struct kmpx_splitter *to, const struct kmpx_splitter *from);

/**
 * Drops what is held back, readies the splitter for a new stream, and returns KMPX_OK.
 *
 * Errors: KMPX_ERROR_NULL.
 */
int kmpx_splitter_reset(struct kmpx_splitter *splitter);

/**
 * Releases a splitter. NULL is allowed. This call uses free.
 */
void kmpx_splitter_free(struct kmpx_splitter *splitter);

/**
 * Describes any result in English. The text is static, and never NULL.
 */
const char *kmpx_strerror(ptrdiff_t code);

/**
 * Returns the version of the library that is running, as static text: "MAJOR.MINOR.PATCH".
 */
const char *kmpx_version(void);

/**
 * Returns the instruction set in use, as static text: "avx512", "avx2", "sse2", "neon", "simd128" or
 * "portable". It is chosen at run time, from what the CPU and the OS support.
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
