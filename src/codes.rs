//! Result codes and flags.

use core::ffi::c_int;

/// Success.
pub const KMPX_OK: c_int = 0;
/// A callback asked to stop. It is not an error.
pub const KMPX_STOPPED: c_int = 1;
/// No match.
pub const KMPX_NOT_FOUND: c_int = -1;
/// A required pointer is NULL.
pub const KMPX_ERROR_NULL: c_int = -2;
/// An argument is invalid, as an unknown flag is, or does not go with the others, as a wrong count of replacements.
pub const KMPX_ERROR_ARGUMENT: c_int = -3;
/// A length is past its limit.
pub const KMPX_ERROR_TOO_LONG: c_int = -4;
/// The output array is too small.
pub const KMPX_ERROR_CAPACITY: c_int = -5;
/// A stream or automaton state cannot belong to this pattern.
pub const KMPX_ERROR_STATE: c_int = -6;
/// Allocation failed.
pub const KMPX_ERROR_NO_MEMORY: c_int = -7;
/// Streams, multis and kmpx_pattern_step need needles of at least one byte.
pub const KMPX_ERROR_EMPTY: c_int = -8;
/// A needle is not valid UTF-8.
pub const KMPX_ERROR_ENCODING: c_int = -9;
/// The bytes are not a saved multi, or a damaged one, or one from a later release.
pub const KMPX_ERROR_FORMAT: c_int = -10;

/// Flag: A-Z equal a-z. No other byte is folded, in any locale.
pub const KMPX_IGNORE_CASE: u32 = 1;
/// Flag: after a match, go on at its end. The default goes on one byte after its start.
pub const KMPX_NON_OVERLAPPING: u32 = 2;
/// Flag, for kmpx_multi_new alone: characters are equal if Unicode's simple case folding makes them so. It implies
/// KMPX_IGNORE_CASE. Needles must be valid UTF-8; in a haystack, other bytes are plain text. A match may be longer or
/// shorter than its needle. A chunk may end inside a character.
pub const KMPX_IGNORE_CASE_UTF8: u32 = 4;
/// Flag, for kmpx_multi_new alone: a match counts only if neither of its ends lies between two word characters. Every
/// call behaves as if the other matches were not there. A word character is one of Unicode's \w, unless its script puts
/// no spaces between words. Needles must be valid UTF-8; in a haystack, other bytes are not word characters.
pub const KMPX_WHOLE_WORDS: u32 = 8;
