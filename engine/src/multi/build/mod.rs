//! Adds the layout to an image that has its needles. Each step writes what the same part's `read` reads.

mod filter;
mod grams;
mod keys;
mod links;
mod rules;
mod shuffle;
mod sieve;
mod slots;
mod table;
mod trie;

use alloc::vec::Vec;

use keys::Keys;

use super::image::Fields;
use super::image::column::Column;
use super::image::saved::{self, Saved};
use super::read::Rules;
use super::tuning::STEPS_WITH_TABLE;
use super::{BuildError, FilterKind, Tuning};
use crate::error::Error;
use crate::fallible;

pub fn image(mut image: Vec<u8>, mut tuning: Tuning) -> Result<Vec<u8>, BuildError> {
    let saved = Saved::read(&image).ok_or(Error::Format)?;
    let (options, width) = (saved.options, saved.width);

    // The parts that need the needles are written apart, since the image that holds those cannot grow meanwhile.
    let mut front = Vec::new();
    let mut rules = None;
    if saved.reads_utf8() {
        rules::write(&mut front, &saved)?;
        rules = Some(Rules::read(&mut Fields(&front), options).ok_or(Error::Format)?);
    }
    let (mut keys, mut facts) = Keys::new(&saved, rules.as_ref())?;
    let (mut trie, next_equal) = trie::build(&keys)?;
    keys.mark_copies(&next_equal)?;
    let is_one_to_one = rules.is_some_and(|rules| rules.is_one_to_one());
    if saved.reads_utf8() && keys.iter().any(|key| key.ends_with(b" ")) {
        rules::set_has_last_space(&mut front);
    }
    filter::write(&mut front, &keys, tuning.filter)?;
    filter::write_for_text(&mut front, &saved, if is_one_to_one { tuning.filter } else { FilterKind::None })?;
    fallible::extend(&mut image, &{ front })?;

    let outputs = links::add(&mut trie, &keys, width, options.overlaps(), tuning.most_table_bytes, &mut facts)?;
    if let links::Outputs::Overlapping(_, Some(_)) = outputs {
        tuning.steps_per_symbol = tuning.steps_per_symbol.min(STEPS_WITH_TABLE);
    }
    trie.write(&mut image, &{ keys }, tuning)?;
    links::write(&mut image, trie, outputs)?;
    Column::write(&mut image, next_equal.iter().copied())?;
    facts.write(&mut image)?;
    tuning.write(&mut image)?;
    saved::seal(&mut image);
    Ok(image)
}

/// The symbols of a text.
#[cfg(test)]
pub fn read_whole(options: super::MultiOptions, text: &[u8]) -> Vec<u8> {
    let mut symbols = Vec::new();
    keys::read_alone(&Rules::of_options(options), text, &mut super::read::Block::new(), &mut symbols).unwrap();
    symbols
}
