//! The three steps of NFKC, as in Unicode Standard Annex #15: decompose, put the marks in order, and compose.

use super::unicode::{Properties, property};
use super::unicode_tables::{COMBINING_CLASSES, COMPOSITIONS, DECOMPOSED, DECOMPOSITION_ENDS, DECOMPOSITIONS};
use super::utf8;
use crate::steps;

/// The most characters in a decomposition.
pub const LONGEST_DECOMPOSITION: usize = 18;

/// Hangul syllables are numbered by their leading consonant, their vowel and their trailing consonant, if any.
mod hangul {
    use core::ops::Range;

    pub const LEADS: Range<u32> = 0x1100..0x1113;
    pub const VOWELS: Range<u32> = 0x1161..0x1176;
    pub const TRAILS: Range<u32> = 0x11A8..0x11C3;
    pub const SYLLABLES: Range<u32> = 0xAC00..0xD7A4;
    pub const PER_VOWEL: u32 = 28;
    pub const PER_LEAD: u32 = 21 * PER_VOWEL;
}

/// A character's NFKD, with quotes and dashes made plain. Hangul syllables stay whole, and so does a sign such as `™`
/// that would join a word.
#[inline]
pub fn decompose(character: char) -> impl Iterator<Item = char> {
    let decomposes = Properties::of(character).has(property::DECOMPOSES);
    let place = decomposes.then(|| DECOMPOSED.binary_search(&character.into()).ok()).flatten();
    let parts = place.map_or(&[][..], |place| {
        &DECOMPOSITIONS[DECOMPOSITION_ENDS[place].into()..DECOMPOSITION_ENDS[place + 1].into()]
    });
    place.is_none().then_some(character).into_iter().chain(utf8::chars(parts))
}

fn combining_class(character: char) -> u8 {
    if !Properties::of(character).has(property::MARK) {
        return 0;
    }
    let runs = COMBINING_CLASSES.partition_point(|&run| run >> 8 <= character.into());
    COMBINING_CLASSES[runs - 1] as u8
}

/// Sorts each run of marks by class. It is quadratic in a run, so the caller bounds those.
pub fn order_marks(characters: &mut [char]) {
    for last in 1..characters.len() {
        let class = combining_class(characters[last]);
        let mut place = last;
        while class != 0 && place > 0 && combining_class(characters[place - 1]) > class {
            steps::take(1);
            characters.swap(place - 1, place);
            place -= 1;
        }
    }
}

pub fn compose_pair(first: char, second: char) -> Option<char> {
    use hangul::*;
    if !Properties::of(second).has(property::MARK | property::COMPOSES_BACK) {
        return None;
    }
    let (first, second) = (u32::from(first), u32::from(second));
    let code = if LEADS.contains(&first) && VOWELS.contains(&second) {
        SYLLABLES.start + (first - LEADS.start) * PER_LEAD + (second - VOWELS.start) * PER_VOWEL
    } else if SYLLABLES.contains(&first)
        && (first - SYLLABLES.start).is_multiple_of(PER_VOWEL)
        && TRAILS.contains(&second)
    {
        first + 1 + (second - TRAILS.start)
    } else {
        let pair = u64::from(first) << 21 | u64::from(second);
        let place = COMPOSITIONS.binary_search_by_key(&pair, |triple| triple >> 21).ok()?;
        COMPOSITIONS[place] as u32 & ((1 << 21) - 1)
    };
    char::from_u32(code)
}

/// Composes characters whose marks are in order, and returns how many are left.
pub fn compose(characters: &mut [char]) -> usize {
    let mut len = 0;
    let mut starter: Option<usize> = None;
    let mut last_class = 0;
    for index in 0..characters.len() {
        let character = characters[index];
        let class = combining_class(character);
        let reachable = starter.filter(|&starter| starter + 1 == len || last_class < class);
        if let Some(starter) = reachable
            && let Some(composed) = compose_pair(characters[starter], character)
        {
            characters[starter] = composed;
            continue;
        }
        if class == 0 {
            starter = Some(len);
        }
        characters[len] = character;
        last_class = class;
        len += 1;
    }
    len
}
