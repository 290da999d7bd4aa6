//! Writes the layout of an image, after its needles. Nothing here runs during a search.

mod filter;
mod frequencies;
mod keys;
mod shuffle;
mod slots;
mod symbols;
mod table;
mod trie;

use alloc::vec::Vec;

use super::image::records::Draft;
use super::image::saved::{self, Saved};
use super::image::{Fields, push_numbers};
use super::reader::Reader;
use super::tuning::{ARRAY_COST, READER_COST, TABLE_BYTES_PER_CYCLE, TABLE_COST};
use crate::error::Error;
use crate::fallible;
use symbols::Spelling;

/// What a byte of the floor costs.
pub fn floor_cost(is_all_table: bool, table_bytes: usize, has_reader: bool) -> usize {
    (if is_all_table { TABLE_COST + table_bytes / TABLE_BYTES_PER_CYCLE } else { ARRAY_COST })
        + if has_reader { READER_COST } else { 0 }
}

fn header(image: &[u8]) -> Result<Saved<'_>, Error> {
    Saved::read(&mut Fields(image)).ok_or(Error::Format)
}

/// Completes an image that has its header and needles.
pub fn image(mut image: Vec<u8>) -> Result<Vec<u8>, Error> {
    let Saved { options, width, .. } = header(&image)?;
    let (spelling, nodes_at) = (Spelling::new(&header(&image)?)?, image.len());
    let (alphabet, longest) = (spelling.alphabet, spelling.longest);

    let trie = trie::build(&mut image, spelling, width, !options.non_overlapping)?;
    let (rows, table) = table::build(&image[nodes_at..], &trie, &alphabet, width, !options.non_overlapping)?;
    fallible::extend(&mut image, &alphabet.classes)?;
    push_numbers(&mut image, &[alphabet.absent, trie.nodes, rows])?;
    let table_bytes = table::write(table, rows, &mut image)?;

    let mut equals = Draft::new(&mut image)?;
    trie.next_equal.iter().chain(&[0]).try_for_each(|&next| equals.push([next]))?;
    equals.finish()?;
    push_numbers(&mut image, &[longest, trie.most_waiting.max(1)])?;

    let cost = floor_cost(trie.nodes <= rows, table_bytes, Reader::new(options, width, false).is_some());
    let filter = filter::build(&header(&image)?, &trie.next_equal, cost)?;
    fallible::extend(&mut image, &filter)?;
    saved::seal(&mut image);
    Ok(image)
}
