//! Unicode's properties of a character, and its simple case folding.

pub use super::unicode_tables::VERSION;
use super::unicode_tables::{CASE_BLOCKS, CASE_INDEX, CASE_MOVES, PROPERTY_BLOCKS, PROPERTY_INDEX};

/// The bits of `Properties`.
pub mod property {
    /// It is a word character wherever it stands.
    pub const WORD: u8 = 1;
    /// It is a word character if the one before it is.
    pub const EXTENDS_WORD: u8 = 2;
    /// It is a mark, or its decomposition begins with one.
    pub const MARK: u8 = 4;
    /// It is Default_Ignorable.
    pub const IGNORABLE: u8 = 8;
    /// It is no mark, but may compose with the character before it, as a Hangul vowel does.
    pub const COMPOSES_BACK: u8 = 16;
    /// It is in the table of decompositions.
    pub const DECOMPOSES: u8 = 32;
    /// It is a letter of Latin, Greek, Cyrillic, Arabic or Hebrew, whose nonspacing marks are accents.
    pub const TAKES_ACCENTS: u8 = 64;
    /// It is a nonspacing mark.
    pub const NONSPACING: u8 = 128;
}

#[derive(Clone, Copy)]
pub struct Properties(u8);

impl Properties {
    #[inline(always)]
    pub fn of(character: char) -> Self {
        let code = character as usize;
        Self(PROPERTY_INDEX.get(code / 128).map_or(0, |&block| PROPERTY_BLOCKS[usize::from(block)][code % 128]))
    }

    /// Whether it has any of these.
    #[inline(always)]
    pub fn has(self, properties: u8) -> bool {
        self.0 & properties != 0
    }
}

/// What to add to a code point to get its folded form, its lowest variant, and its next variant.
#[inline(always)]
fn moves(code: u32) -> [i32; 3] {
    let code = code as usize;
    let place = |&block: &u8| CASE_BLOCKS[usize::from(block)][code % 64];
    CASE_INDEX.get(code / 64).map_or([0; 3], |block| CASE_MOVES[usize::from(place(block))])
}

#[inline(always)]
fn moved(character: char, distance: i32) -> char {
    char::from_u32(u32::from(character).wrapping_add_signed(distance)).unwrap_or(character)
}

/// Simple case folding.
#[inline(always)]
pub fn fold(character: char) -> char {
    let [to_folded, ..] = moves(character.into());
    moved(character, to_folded)
}

/// One code point that stands for all that equal this one: lower case for ASCII letters, and otherwise the lowest. So it
/// fits any unit that this one does.
#[inline(always)]
pub fn fold_unit(code: u32) -> u32 {
    let [_, to_lowest, _] = moves(code);
    code.wrapping_add_signed(to_lowest)
}

/// All the characters that equal this one when case is ignored, itself first.
pub fn variants(character: char) -> impl Iterator<Item = char> + Clone {
    let next = move |&last: &char| {
        let [.., to_next] = moves(last.into());
        Some(moved(last, to_next)).filter(|&next| next != character)
    };
    core::iter::successors(Some(character), next)
}
