//! Chooses a set's filter, and fills its tables.

use alloc::vec::Vec;

use super::keys::Keys;
use super::shuffle::{self, Spelling};
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::REACH;
use crate::multi::filter::grams::{CLASSES, Hash, LONGEST_GRAM, SHORTEST_GRAM};
use crate::multi::filter::rare_byte::FARTHEST;
use crate::multi::image::saved::Saved;
use crate::multi::image::{push_list, push_numbers, push_presence};
use crate::multi::read::{Rules, symbol};
use crate::multi::tuning::{ENTRIES_PER_KEY, FEW_SHORT_KEYS, GRAM_BITS, MOST_SHUFFLED, RARE_BYTE};
use crate::multi::{FilterKind, Tuning};
use crate::single::rarity::COMMONNESS;
use crate::text::unicode;
use crate::text::utf8::{self, MAX_CHAR};

/// Writes the filter for the symbols.
pub fn write(image: &mut Vec<u8>, keys: &Keys, tuning: Tuning) -> Result<(), Error> {
    let shorter_than = |len: usize| keys.iter().filter(|key| key.len() < len).count();
    let shuffles_all = match tuning.filter {
        FilterKind::Best => keys.len() <= MOST_SHUFFLED,
        kind => kind == FilterKind::Shuffle,
    };
    // A few short keys are not worth shorter grams for all the others.
    let least_q = if shorter_than(SHORTEST_GRAM + 1) <= FEW_SHORT_KEYS { SHORTEST_GRAM + 1 } else { SHORTEST_GRAM };
    let q = keys.iter().map(<[u8]>::len).filter(|&len| len >= least_q).fold(LONGEST_GRAM, usize::min);
    let short_keys = shorter_than(q);

    let passes_all = tuning.filter == FilterKind::None || short_keys > MOST_SHUFFLED && !shuffles_all;
    push_presence(image, passes_all)?;
    if passes_all {
        return push_numbers(image, &[0; 4]);
    }
    let rare_byte = rare_byte(keys).filter(|_| !shuffles_all || tuning.filter != FilterKind::Best || keys.len() > 8);
    if push_presence(image, rare_byte.is_some())? {
        push_numbers(image, &rare_byte.unwrap_or_default())?;
    }
    // Beside a shuffle of all keys, the grams serve a CPU that has none.
    if push_presence(image, !shuffles_all || short_keys == 0)? {
        write_grams(image, keys, q)?;
    }
    for (is_present, longest) in [(shuffles_all, usize::MAX), (!shuffles_all && short_keys > 0, q - 1)] {
        if push_presence(image, is_present)? {
            let mut spellings = Vec::new();
            for key in keys.iter().filter(|key| key.len() <= longest) {
                fallible::push(&mut spellings, Spelling::of_bytes(key, keys.folds_symbols))?;
            }
            shuffle::write(image, &mut spellings)?;
        }
    }
    Ok(())
}

/// The rarest byte that every key holds near its front, and the greatest offset at which one first does.
fn rare_byte(keys: &Keys) -> Option<[usize; 2]> {
    let is_rare = |byte: u8| {
        let has_two_cases = keys.folds_symbols && byte.is_ascii_alphabetic();
        COMMONNESS[usize::from(byte)] <= RARE_BYTE && !has_two_cases && (byte.is_ascii() || byte == symbol::BROKEN)
    };
    let farthest = |byte: u8| {
        let first_place = |key: &[u8]| key.iter().take(FARTHEST).position(|&other| other == byte);
        keys.iter().try_fold(0, |farthest, key| Some(farthest.max(first_place(key)?)))
    };
    let mut in_first = [false; 256];
    keys.iter().next()?.iter().take(FARTHEST).for_each(|&byte| in_first[usize::from(byte)] = true);
    let candidates = (0..=u8::MAX).filter(|&byte| in_first[usize::from(byte)] && is_rare(byte));
    let shared = candidates.filter_map(|byte| Some([byte.into(), farthest(byte)?]));
    shared.min_by_key(|&[byte, _]| COMMONNESS[byte])
}

fn write_grams(image: &mut Vec<u8>, keys: &Keys, q: usize) -> Result<(), Error> {
    let bits = keys.len().saturating_mul(ENTRIES_PER_KEY).clamp(1 << GRAM_BITS.0, 1 << GRAM_BITS.1).ilog2();
    let hash = Hash::new(q, keys.folds_symbols, bits);
    let mut table = fallible::filled(0, 1 << bits)?;
    for key in keys.iter() {
        let fits = |offsets: &&[usize]| offsets.iter().all(|offset| offset + q <= key.len());
        let Some(class) = CLASSES.iter().rposition(fits) else { continue };
        let first_bit: usize = CLASSES[..class].iter().map(|offsets| offsets.len()).sum();
        for (bit, &offset) in (first_bit..).zip(CLASSES[class]) {
            let gram = core::array::from_fn(|index| key.get(offset + index).copied().unwrap_or(0));
            table[hash.of(gram)] |= 1 << bit;
        }
    }
    push_numbers(image, &[q, keys.folds_symbols.into()])?;
    push_list(image, &table)
}

/// Whether a shuffle can find the needles in the text before it is read.
pub fn suits_text(saved: &Saved, rules: &Rules, tuning: Tuning) -> bool {
    let is_wanted = match tuning.filter {
        FilterKind::Best => saved.count <= MOST_SHUFFLED,
        kind => kind == FilterKind::Shuffle,
    };
    is_wanted && rules.is_one_to_one()
}

/// Writes the filter for the text. A needle is spelt with the shortest variants of its characters. A longer variant, such
/// as the Kelvin sign for `k`, would move all that follows it, and so is looked for by itself.
pub fn write_for_text(image: &mut Vec<u8>, saved: &Saved) -> Result<(), Error> {
    let (mut spellings, mut longer_variants) = (Vec::new(), Vec::new());
    for needle in saved.needles() {
        if !saved.options.folds_unicode() {
            fallible::push(&mut spellings, Spelling::of_bytes(needle, saved.options.folds_ascii()))?;
            continue;
        }
        let mut spelling = Spelling::default();
        for character in utf8::chars(needle) {
            let at = spelling.len();
            if at == REACH {
                break;
            }
            let shortest = unicode::variants(character).map(char::len_utf8).min();
            for variant in unicode::variants(character) {
                if Some(variant.len_utf8()) == shortest {
                    spelling.allow(at, variant.encode_utf8(&mut [0; MAX_CHAR]).as_bytes());
                } else if !longer_variants.contains(&variant) {
                    fallible::push(&mut longer_variants, variant)?;
                }
            }
        }
        fallible::push(&mut spellings, spelling)?;
    }

    push_numbers(image, &[0; 3])?;
    push_presence(image, true)?;
    shuffle::write(image, &mut spellings)?;
    if push_presence(image, !longer_variants.is_empty())? {
        spellings.clear();
        for variant in longer_variants {
            fallible::push(
                &mut spellings,
                Spelling::of_bytes(variant.encode_utf8(&mut [0; MAX_CHAR]).as_bytes(), false),
            )?;
        }
        shuffle::write(image, &mut spellings)?;
    }
    Ok(())
}
