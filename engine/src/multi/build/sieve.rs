//! Looks for something that every key has, and that most text lacks.

use alloc::vec::Vec;

use super::keys::Keys;
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::sieve::{FARTHEST, RUN};
use crate::multi::image::push_numbers;
use crate::single::rarity::COMMONNESS;

/// The image of a sieve, if the keys allow one.
pub fn write(keys: &Keys) -> Result<Option<Vec<u8>>, Error> {
    let mut image = Vec::new();
    if let Some((byte, farthest)) = rare_byte(keys) {
        push_numbers(&mut image, &[0, byte.into(), farthest])?;
    } else if let Some(tables) = run(keys) {
        push_numbers(&mut image, &[1])?;
        fallible::extend(&mut image, tables.as_flattened())?;
    }
    Ok(Some(image).filter(|image| !image.is_empty()))
}

/// Of the bytes that the first key holds once, and every key near its front, the rarest in most text. Also returns the
/// greatest offset at which a key first holds it.
fn rare_byte(keys: &Keys) -> Option<(u8, usize)> {
    let farthest = |byte: u8| {
        let first_place = |key: &[u8]| key.iter().take(FARTHEST).position(|&other| other == byte);
        keys.distinct().try_fold(0, |farthest, key| Some(farthest.max(first_place(key)?)))
    };
    let mut counts = [0_u16; 256];
    keys.distinct().next()?.iter().take(FARTHEST).for_each(|&byte| counts[usize::from(byte)] += 1);
    let has_two_cases = |byte: u8| keys.folds_symbols && byte.is_ascii_alphabetic();
    let candidates = (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] == 1 && !has_two_cases(byte));
    candidates.filter_map(|byte| Some((byte, farthest(byte)?))).min_by_key(|&(byte, _)| COMMONNESS[usize::from(byte)])
}

/// The tables of the bytes that begin the keys, if they are ASCII with no spaces, and every key has a run of them.
fn run(keys: &Keys) -> Option<[[u8; 16]; 2]> {
    let mut low = [0; 16];
    for key in keys.distinct() {
        for &byte in key.get(..RUN)? {
            let capital = if keys.folds_symbols { byte.to_ascii_uppercase() } else { byte };
            if !byte.is_ascii_graphic() {
                return None;
            }
            low[usize::from(byte & 0x0F)] |= 1 << (byte >> 4) | 1 << (capital >> 4);
        }
    }
    Some([low, core::array::from_fn(|nibble| 1_u8.unbounded_shl(nibble as u32))])
}
