//! What to look for.

use super::{Case, Direction, Text, Width};

#[derive(Clone, Copy)]
pub struct Needle<'a, D> {
    /// A whole number of units.
    pub text: Text<'a, D>,
    pub case: Case<'a>,
    pub width: Width,
}

impl<'a, D: Direction> Needle<'a, D> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], case: Case<'a>, width: Width) -> Self {
        Self { text: Text::new(bytes), case, width }
    }

    /// In bytes.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// The bits in which a match may differ from the byte at `offset`. Case applies to a unit's value, not its bytes.
    #[inline(always)]
    pub fn ignored_bits(&self, offset: usize) -> u8 {
        let (bytes, index) = (self.text.bytes(), self.text.index(offset, 1));
        if self.case.is_exact() || !self.width.holds_value(bytes, index) {
            return 0;
        }
        self.case.ignored_bits(bytes[index])
    }
}
