//! The filter for a few keys: Hyperscan's Teddy.
//!
//! Keys are put in buckets. A probe is one nibble at one offset. Its table says which buckets allow each value there,
//! and one shuffle looks up a vector of nibbles. A start passes if some bucket allows all its probes.

use core::ops::ControlFlow::{self, Continue};

use super::{REACH, Symbols, Window};
use crate::arch::{Kernel, Vector, align_frame, each};
use crate::multi::image::Fields;
use crate::steps;
use crate::text::BLOCK;

/// A set of tables has eight buckets. More sets than this do not fit in registers.
pub const MOST_SETS: usize = 3;
/// A probe's byte in the image is its offset, plus this if it takes the high nibble.
pub const HIGH_NIBBLE: u8 = 0x80;
pub const MOST_PROBES: usize = 8;
/// One set with this many probes of low nibbles has a loop of its own, which keeps all its tables in registers.
pub const FEW_PROBES: usize = 4;

/// By set and nibble: a bit for each bucket.
pub type Tables = [[u8; 16]; MOST_SETS];

#[derive(Clone, Copy)]
pub struct Shuffle<'a> {
    sets: usize,
    /// The bits that are the same in the first byte of every key, and their values.
    first_byte: [u8; 2],
    has_few_probes: bool,
    probes: &'a [u8],
    /// For each probe.
    tables: &'a [Tables],
}

/// The symbols that a word of starts may probe.
const WORD_REACH: usize = 64 + REACH;
/// From `WORD_REACH - n` on, it has n zeros and then ones.
static ZEROS_THEN_ONES: [[u8; WORD_REACH]; 2] = [[0; _], [u8::MAX; _]];

#[inline(always)]
fn all_known<V: Vector>(_offset: usize) -> V {
    V::splat(0)
}

#[inline(always)]
fn offset(probe: u8) -> usize {
    usize::from(probe) % REACH
}

impl<'a> Shuffle<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let sets = fields.number()?;
        let first_byte = *fields.array()?;
        let probes = fields.list().filter(|probes| probes.len() <= MOST_PROBES)?;
        let tables: &[Tables] = fields.list()?.as_chunks().0.as_chunks().0;
        let has_few_probes = probes.len() == FEW_PROBES && probes.iter().all(|probe| probe & HIGH_NIBBLE == 0);
        (tables.len() == probes.len()).then_some(Self { sets, first_byte, has_few_probes, probes, tables })
    }

    /// Tests `N` vectors of starts. A lane is zero if no bucket allows its start. From an offset, `load` gives a vector of
    /// symbols, and `unknown` one with every bit in the lanes whose symbols are yet to come.
    #[inline(always)]
    fn test<V: Vector, const SETS: usize, const N: usize>(
        &self,
        load: impl Fn(usize) -> V,
        unknown: impl Fn(usize) -> V,
    ) -> [V; N] {
        let mut allowed = [[V::splat(u8::MAX); N]; SETS];
        for (&probe, tables) in self.probes.iter().zip(self.tables) {
            let mut nibbles = [V::splat(0); N];
            each!(index < N => nibbles[index] = load(index * V::LANES + offset(probe)));
            if probe & HIGH_NIBBLE == 0 {
                each!(index < N => nibbles[index] = nibbles[index].and(V::splat(0x0F)));
            } else {
                each!(index < N => nibbles[index] = nibbles[index].high_nibbles());
            }
            each!(set < SETS => {
                let table = V::table(&tables[set]);
                each!(index < N => {
                    let buckets = table.lookup(nibbles[index]).or(unknown(index * V::LANES + offset(probe)));
                    allowed[set][index] = allowed[set][index].and(buckets);
                });
            });
        }
        let mut any = [V::splat(0); N];
        each!(set < SETS => each!(index < N => any[index] = any[index].or(allowed[set][index])));
        any
    }

    /// `test` for a block, and a shuffle of `FEW_PROBES`.
    #[inline(always)]
    fn test_few<V: Vector>(probes: &[(usize, V); FEW_PROBES], block: &[u8]) -> [V; BLOCK] {
        let mut allowed = [V::splat(u8::MAX); BLOCK];
        each!(probe < FEW_PROBES => each!(index < BLOCK => {
            let (offset, table) = probes[probe];
            let nibbles = V::load_from(&block[index * V::LANES + offset % REACH..]).and(V::splat(0x0F));
            allowed[index] = allowed[index].and(table.lookup(nibbles));
        }));
        allowed
    }

    /// Whether any byte of a block could be the first of a key.
    #[inline(always)]
    fn may_begin_in<V: Vector>(&self, block: &[u8]) -> bool {
        let [mask, value] = self.first_byte;
        let mut differences = [V::splat(0); BLOCK];
        each!(index < BLOCK => differences[index] = V::load_from(&block[index * V::LANES..]).and(V::splat(mask)).xor(V::splat(value)));
        V::any_zero(differences)
    }

    /// Filters a window. A second shuffle must have one set.
    #[inline(always)]
    pub(super) fn scan<V: Vector>(&self, second: Option<&Self>, window: &mut Window) -> ControlFlow<()> {
        let mut at = 0;
        if window.end >= BLOCK * V::LANES {
            at = V::call_apart(self, &mut *window, Blocks { second });
        }
        while at < window.end {
            let (symbols, len) = (window.symbols.from(at), window.end - at);
            let mut passed = self.test_word::<V>(symbols, len);
            if let Some(second) = second {
                passed |= second.test_word::<V>(symbols, len);
            }
            window.push::<V>(at, passed)?;
            at += 64;
        }
        Continue(())
    }

    /// Filters whole blocks of vectors, and returns where they end. With `SETS` of 0 it has one set and `FEW_PROBES`.
    #[inline(always)]
    fn scan_blocks<V: Vector, const SETS: usize>(self, second: Option<&Self>, window: &mut Window) -> usize {
        let mut few = [(0, V::splat(0)); FEW_PROBES];
        if SETS == 0 {
            each!(probe < FEW_PROBES => few[probe] = (offset(self.probes[probe]), V::table(&self.tables[probe][0])));
        }
        let symbols = window.symbols.bytes;
        let mut at = 0;
        while at < window.end
            && let Some(block) = symbols[at..].get(..BLOCK * V::LANES + REACH)
        {
            steps::take(1);
            let load = {
                #[inline(always)]
                |offset: usize| V::load_from(&block[offset..])
            };
            let mut vectors =
                if SETS == 0 { Self::test_few(&few, block) } else { self.test::<V, SETS, BLOCK>(load, all_known) };
            if let Some(second) = second
                && second.may_begin_in::<V>(block)
            {
                let more = second.test::<V, 1, BLOCK>(load, all_known);
                each!(index < BLOCK => vectors[index] = vectors[index].or(more[index]));
            }
            let [a, b, c, d] = vectors;
            if a.or(b).or(c.or(d)).zeros() != V::low_bits(V::LANES) {
                let mut words = [0; BLOCK];
                each!(index < BLOCK => {
                    let first = index * V::LANES;
                    words[first / 64] |= (!vectors[index].zeros() & V::low_bits(V::LANES)) << (first % 64);
                });
                // Going by a mask of the words that have starts mispredicts less than testing each would.
                let mut with_starts = 0_u32;
                each!(index < BLOCK => with_starts |= u32::from(words[index] != 0) << index);
                while with_starts != 0 {
                    let index = with_starts.trailing_zeros() as usize % BLOCK;
                    with_starts &= with_starts - 1;
                    _ = window.push::<V>(at + 64 * index, words[index]);
                }
            }
            at += BLOCK * V::LANES;
        }
        at
    }

    /// A bit for each of up to 64 starts that passes, however few symbols are left.
    #[inline(always)]
    pub(super) fn test_word<V: Vector>(&self, symbols: Symbols, len: usize) -> u64 {
        if !V::SHUFFLES {
            return u64::MAX;
        }
        steps::take(1);
        if symbols.is_last || symbols.bytes.len() >= WORD_REACH {
            self.test_word_with::<V>(symbols.bytes, len, all_known)
        } else {
            V::call_apart(self, symbols.bytes, OpenEnd { len })
        }
    }

    #[inline(always)]
    fn test_word_with<V: Vector>(&self, bytes: &[u8], len: usize, unknown: impl Fn(usize) -> V) -> u64 {
        let mut bytes = bytes;
        let mut padded;
        if !V::MASKED_LOADS && bytes.len() < len.min(64).next_multiple_of(V::LANES) + REACH {
            padded = [0; WORD_REACH];
            padded[..bytes.len()].copy_from_slice(bytes);
            bytes = &padded;
        }
        let mut passed = 0;
        for lane in (0..len.min(64)).step_by(V::LANES) {
            let load = {
                #[inline(always)]
                |offset: usize| {
                    if !V::MASKED_LOADS {
                        return V::load_from(&bytes[lane + offset..]);
                    }
                    let lanes = V::low_bits(bytes.len().saturating_sub(offset).min(V::LANES));
                    // SAFETY: the lanes are those that lie in the bytes.
                    unsafe { V::load_masked(bytes.as_ptr().wrapping_add(offset), lanes) }
                }
            };
            let unknown = {
                #[inline(always)]
                |offset: usize| unknown(lane + offset)
            };
            let [any] = match self.sets {
                1 => self.test::<V, 1, 1>(load, unknown),
                2 => self.test::<V, 2, 1>(load, unknown),
                _ => self.test::<V, MOST_SETS, 1>(load, unknown),
            };
            passed |= (!any.zeros() & V::low_bits(V::LANES)) << lane;
        }
        passed
    }
}

/// Tests a word of starts near the end of a chunk that is not the last. A probe past that end rules nothing out.
struct OpenEnd {
    len: usize,
}

impl Kernel<&Shuffle<'_>, &[u8]> for OpenEnd {
    type Output = u64;

    #[inline(always)]
    fn run<V: Vector>(self, shuffle: &Shuffle, bytes: &[u8]) -> u64 {
        let is_unknown = &ZEROS_THEN_ONES.as_flattened()[WORD_REACH - bytes.len()..][..WORD_REACH];
        shuffle.test_word_with::<V>(
            bytes,
            self.len,
            #[inline(always)]
            |offset| V::load_from(&is_unknown[offset..]),
        )
    }
}

/// The long loops are apart, so that a short text saves no registers for them.
struct Blocks<'a> {
    second: Option<&'a Shuffle<'a>>,
}

impl<'a> Kernel<&Shuffle<'a>, &mut Window<'_>> for Blocks<'a> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, shuffle: &Shuffle<'a>, window: &mut Window) -> usize {
        align_frame::<V>();
        match shuffle.sets {
            _ if !V::SHUFFLES => 0,
            1 if shuffle.has_few_probes => shuffle.scan_blocks::<V, 0>(self.second, window),
            1 => shuffle.scan_blocks::<V, 1>(self.second, window),
            2 => shuffle.scan_blocks::<V, 2>(self.second, window),
            _ => shuffle.scan_blocks::<V, MOST_SETS>(self.second, window),
        }
    }
}
