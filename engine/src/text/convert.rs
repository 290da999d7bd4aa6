//! Copies the code points of a string into units of another width, so that one needle can be searched for in it.

use alloc::vec::Vec;

use super::Width;
use super::unicode::fold_unit;
use crate::error::Error;

#[inline(always)]
pub fn for_each_unit(bytes: &[u8], width: Width, visit: impl FnMut(u32)) {
    match width {
        Width::One => bytes.iter().map(|&byte| byte.into()).for_each(visit),
        Width::Two => bytes.as_chunks().0.iter().map(|&unit| u16::from_ne_bytes(unit).into()).for_each(visit),
        Width::Four => bytes.as_chunks().0.iter().map(|&unit| u32::from_ne_bytes(unit)).for_each(visit),
    }
}

/// Replaces `out` with the units in another width, which must hold them, and perhaps with their case folded.
pub fn convert(bytes: &[u8], from: Width, to: Width, folds: bool, out: &mut Vec<u8>) -> Result<(), Error> {
    out.clear();
    out.try_reserve(from.units(bytes.len()) << to.log2())?;
    let fold = |code: u32| if folds { fold_unit(code) } else { code };
    match to {
        Width::One => for_each_unit(bytes, from, |code| out.push(fold(code) as u8)),
        Width::Two => for_each_unit(bytes, from, |code| out.extend((fold(code) as u16).to_ne_bytes())),
        Width::Four => for_each_unit(bytes, from, |code| out.extend(fold(code).to_ne_bytes())),
    }
    Ok(())
}

/// The least width that holds some units once their case is folded.
pub fn folded_width(bytes: &[u8], width: Width) -> Width {
    let mut bits = 0;
    for_each_unit(bytes, width, |code| bits |= fold_unit(code));
    [Width::One, Width::Two].into_iter().find(|width| bits >> (8 * width.bytes()) == 0).unwrap_or(Width::Four)
}
