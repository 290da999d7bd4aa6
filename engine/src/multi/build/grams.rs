//! Fills the hash tables of grams and of words.

use alloc::vec::Vec;

use super::keys::Keys;
use crate::arch::Word;
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::grams::{CLASSES, Hash, LONGEST_GRAM, LONGEST_STEP, SHORTEST_GRAM, word_of};
use crate::multi::filter::words;
use crate::multi::image::{push_list, push_numbers};
use crate::multi::read::symbol;
use crate::multi::tuning::{ENTRIES_PER_GRAM, GRAM_BITS, GRAMS_IN_CACHE, MOST_STEPPED};

/// The chance that two symbols are equal, in a text that is much like the keys.
fn chance_of_equal_symbols(keys: &Keys) -> f32 {
    let mut counts = [0_u32; 256];
    keys.symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    counts.into_iter().map(|count| count as f32 / keys.symbols.len().max(1) as f32).map(|share| share * share).sum()
}

/// The image of the table for the keys of at least `shortest` symbols.
pub fn write(keys: &Keys, shortest: usize) -> Result<Vec<u8>, Error> {
    // Starts lie where units do. So with wide units, a step of one unit leaves no gram out.
    let unit = keys.width.bytes();
    let q_with = |step: usize| (shortest + unit).saturating_sub(step).min(LONGEST_GRAM);
    let chance = chance_of_equal_symbols(keys);
    let is_selective = |&step: &usize| {
        let grams = keys.distinct().count() * step / unit;
        let pass_rate = (0..q_with(step)).fold(grams as f32, |rate, _| rate * chance);
        q_with(step) >= SHORTEST_GRAM && grams <= MOST_STEPPED.0 && pass_rate <= MOST_STEPPED.1
    };
    let step = [LONGEST_STEP, 2].into_iter().filter(|&step| step > unit).find(is_selective).unwrap_or(unit);
    let q = q_with(step);

    let grams = keys.distinct().count() * (step / unit);
    let most_bits = if grams <= GRAMS_IN_CACHE { GRAM_BITS.in_cache } else { GRAM_BITS.most };
    let bits = grams.saturating_mul(ENTRIES_PER_GRAM).clamp(1 << GRAM_BITS.least, 1 << most_bits).ilog2();
    let hash = Hash::new(q, keys.folds_symbols, bits);
    let mut table = fallible::filled(0, 1 << bits)?;
    for key in keys.distinct().filter(|key| key.len() >= shortest) {
        // With units of four bytes, the gram at offset 2 is that of the next unit.
        let places = |offset: usize| (offset.next_multiple_of(unit)..offset + step).step_by(unit);
        let fits =
            |offsets: &&[usize]| offsets.iter().flat_map(|&offset| places(offset)).all(|place| place + q <= key.len());
        let class = CLASSES.iter().rposition(fits).unwrap_or(0);
        let first_bit: usize = CLASSES[..class].iter().map(|offsets| offsets.len()).sum();
        for (bit, &offset) in (first_bit..).zip(CLASSES[class]) {
            places(offset).for_each(|place| table[hash.of(word_of(&key[place..]))] |= 1 << bit);
        }
    }

    let mut image = Vec::new();
    push_numbers(&mut image, &[q, step, keys.folds_symbols.into()])?;
    push_list(&mut image, &table)?;
    Ok(image)
}

/// The image of the table for the keys that begin with a word.
pub fn write_words(keys: &Keys) -> Result<Vec<u8>, Error> {
    let len = (keys.distinct().count().saturating_mul(ENTRIES_PER_GRAM) / 8)
        .clamp(1 << GRAM_BITS.least, 1 << GRAM_BITS.most)
        .next_power_of_two();
    let mut bits = fallible::filled(0, len)?;
    let hash = words::hash_for(len);
    for word in keys.distinct().filter_map(|key| key.strip_prefix(&[symbol::WORD_START])) {
        let word_len = word.iter().take(words::LONGEST_WORD).take_while(|&&symbol| symbol != symbol::WORD_END).count();
        let place = hash.of(words::digest::<Word>(word, word_len));
        bits[place / 8] |= 1 << (place % 8);
    }
    let mut image = Vec::new();
    push_list(&mut image, &bits)?;
    Ok(image)
}
