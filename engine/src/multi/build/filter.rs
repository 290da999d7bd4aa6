//! Chooses a set's filter.

use alloc::vec::Vec;

use super::keys::Keys;
use super::shuffle::{Draft, Spelling};
use super::{grams, sieve};
use crate::error::Error;
use crate::fallible;
use crate::list::List;
use crate::multi::FilterKind;
use crate::multi::filter::REACH;
use crate::multi::filter::grams::SHORTEST_GRAM;
use crate::multi::image::push_presence;
use crate::multi::image::saved::Saved;
use crate::multi::read::symbol;
use crate::multi::tuning::{FEW_SHORT_KEYS, KEYS_PER_SET, MOST_PASSING, MOST_SHUFFLED};
use crate::text::unicode;
use crate::text::utf8::{self, MAX_CHAR};

/// The parts of a filter. With none, every start passes.
#[derive(Default)]
struct Parts {
    /// These three are written already.
    sieve: Option<Vec<u8>>,
    words: Option<Vec<u8>>,
    grams: Option<Vec<u8>>,
    shuffle: Option<Draft>,
    others: Option<Draft>,
}

impl Parts {
    fn write(&self, image: &mut Vec<u8>) -> Result<(), Error> {
        for part in [&self.sieve, &self.words, &self.grams] {
            push_presence(image, part.is_some())?;
            fallible::extend(image, part.as_deref().unwrap_or_default())?;
        }
        Draft::write(self.shuffle.as_ref(), image)?;
        Draft::write(self.others.as_ref(), image)
    }
}

/// A shuffle of all the keys, if that is the filter to use.
fn shuffle_of_all(
    kind: FilterKind,
    count: usize,
    spellings: &mut dyn Iterator<Item = Spelling>,
) -> Result<Option<Draft>, Error> {
    match kind {
        FilterKind::Shuffle => Draft::new(spellings, KEYS_PER_SET).map(Some),
        FilterKind::Best if count <= MOST_SHUFFLED => {
            Ok(Some(Draft::new(spellings, KEYS_PER_SET)?).filter(|draft| draft.pass_rate <= MOST_PASSING))
        }
        _ => Ok(None),
    }
}

/// Writes the filter for the symbols.
pub fn write(image: &mut Vec<u8>, keys: &Keys, kind: FilterKind) -> Result<(), Error> {
    let spell = |key: &[u8]| Spelling::of_bytes(key, keys.folds_symbols);
    let shorter_than = |len: usize| keys.distinct().filter(move |key| key.len() < len);
    // A few short keys are not worth shorter grams for all the others.
    let least_q = SHORTEST_GRAM + usize::from(shorter_than(SHORTEST_GRAM + 1).count() <= FEW_SHORT_KEYS);
    let shortest = keys.distinct().map(<[u8]>::len).filter(|&len| len >= least_q).min().unwrap_or(least_q);
    let short_keys = shorter_than(least_q).count();
    let not_words = keys.distinct().filter(|key| !keys.has_words || key[0] != symbol::WORD_START);

    let mut parts = Parts {
        shuffle: shuffle_of_all(kind, keys.distinct().count(), &mut keys.distinct().map(spell))?,
        ..Parts::default()
    };
    if parts.shuffle.is_some() {
        // They serve a CPU that has no shuffles.
        parts.grams = (short_keys == 0).then(|| grams::write(keys, shortest)).transpose()?;
    } else if kind != FilterKind::None && keys.has_words && not_words.clone().count() <= FEW_SHORT_KEYS {
        parts.words = Some(grams::write_words(keys)?);
        if not_words.clone().next().is_some() {
            parts.others = Some(Draft::new(&mut not_words.map(spell), FEW_SHORT_KEYS)?);
        }
    } else if kind != FilterKind::None && short_keys <= MOST_SHUFFLED {
        parts.sieve = sieve::write(keys)?;
        parts.grams = Some(grams::write(keys, shortest)?);
        parts.others =
            (short_keys > 0).then(|| Draft::new(&mut shorter_than(least_q).map(spell), FEW_SHORT_KEYS)).transpose()?;
    }
    parts.write(image)
}

/// A needle's front in Unicode case, with the shortest variants of its characters. Hands over the other variants.
fn spell_with_variants(needle: &[u8], mut on_longer: impl FnMut(char)) -> Spelling {
    let mut spelling = Spelling::default();
    for character in utf8::chars(needle) {
        let at = spelling.len();
        let shortest = unicode::variants(character).map(char::len_utf8).min();
        for variant in unicode::variants(character).filter(|_| at < REACH) {
            if Some(variant.len_utf8()) == shortest {
                spelling.allow(at, variant.encode_utf8(&mut [0; MAX_CHAR]).as_bytes());
            } else {
                on_longer(variant);
            }
        }
    }
    spelling
}

/// Writes the filter for the text before it is read, if a shuffle will do for that. A longer variant of a character, such
/// as the Kelvin sign for `k`, would move all that follows it, and so is looked for by itself.
pub fn write_for_text(image: &mut Vec<u8>, saved: &Saved, kind: FilterKind) -> Result<(), Error> {
    // A few dozen characters have a shorter variant.
    let mut longer = List::<char, 128>::new();
    let mut spellings = saved.needles().map(|needle| match saved.options.folds_unicode() {
        true => spell_with_variants(needle, |variant| {
            if !longer.contains(&variant) {
                longer.push(variant);
            }
        }),
        false => Spelling::of_bytes(needle, saved.options.folds_ascii()),
    });
    let shuffle = shuffle_of_all(kind, saved.count, &mut spellings)?;
    if !push_presence(image, shuffle.is_some())? {
        return Ok(());
    }
    let spell = |variant: &char| Spelling::of_bytes(variant.encode_utf8(&mut [0; MAX_CHAR]).as_bytes(), false);
    let others = (!longer.is_empty()).then(|| Draft::new(&mut longer.iter().map(spell), usize::MAX)).transpose()?;
    Parts { shuffle, others, ..Parts::default() }.write(image)
}
