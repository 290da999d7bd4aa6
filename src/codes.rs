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
/// Streams, multis and kmpx_pattern_step need needles of at least one byte, as read.
pub const KMPX_ERROR_EMPTY: c_int = -8;
/// A needle, a reading or a list of word characters is not valid UTF-8.
pub const KMPX_ERROR_ENCODING: c_int = -9;
/// The bytes are not a saved multi, or a damaged one, or one from a later release.
pub const KMPX_ERROR_FORMAT: c_int = -10;

/// Flag: A-Z equal a-z. No other byte is folded, in any locale.
pub const KMPX_IGNORE_CASE: u32 = 1;
/// Flag: after a match, go on at its end. The default goes on one byte after its start.
pub const KMPX_NON_OVERLAPPING: u32 = 2;
/// Flag, for a multi alone: characters are equal if Unicode's simple case folding makes them so. It implies
/// KMPX_IGNORE_CASE. Needles must be valid UTF-8; in a haystack, other bytes are plain text. A match may be longer or
/// shorter than its needle. A chunk may end inside a character.
pub const KMPX_IGNORE_CASE_UTF8: u32 = 4;
/// Flag, for a multi alone: a match counts only if neither of its ends lies between two word characters. Every
/// call behaves as if the other matches were not there. A word character is one of Unicode's \w, unless its script puts
/// no spaces between words. A mark, a joiner or a soft hyphen is whatever the character before it is, but U+FE0F and
/// U+20E3, which make an emoji, are none. Needles must be valid UTF-8; in a haystack, other bytes are not word characters.
pub const KMPX_WHOLE_WORDS: u32 = 8;
/// Flag, for a multi alone: a run of White_Space characters reads as one space. kmpx_multi_build has the rules for this
/// flag and the next two.
pub const KMPX_MERGE_SPACES: u32 = 16;
/// Flag, for a multi alone: text reads as its NFKC, without Default_Ignorable characters. Curly quotes, U+02BC and U+00B4
/// read as ' or ", and hyphens, dashes and the minus sign as -. A sign that is no word character stays as it is if its
/// normal form holds one, as the trade mark sign's does. With KMPX_IGNORE_CASE_UTF8 the folding is full.
pub const KMPX_NORMALIZE: u32 = 32;
/// Flag, for a multi alone: Latin, Greek, Cyrillic, Arabic and Hebrew letters lose their nonspacing marks, and the tatweel
/// is skipped. Letters with a stroke, dotless i, eth, thorn, ae and oe read as ASCII. It implies KMPX_NORMALIZE.
pub const KMPX_IGNORE_ACCENTS: u32 = 64;
