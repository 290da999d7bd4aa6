//! The filter for a few keys: Hyperscan's Teddy.
//!
//! Keys are put in buckets. A probe is one nibble at one offset. Its table says which buckets allow each value there,
//! and one shuffle looks up a vector of nibbles. A start passes if some bucket allows all its probes.

use super::{Passed, REACH, STRIP, Strip};
use crate::arch::Vector;
use crate::multi::image::Fields;

/// A set of tables has eight buckets. More sets than this do not fit in registers.
pub const MOST_SETS: usize = 3;
/// A probe's byte in the image is its offset, plus this if it takes the high nibble.
pub const HIGH_NIBBLE: u8 = 0x80;
pub const MOST_PROBES: usize = 8;

/// By set and nibble: a bit for each bucket.
pub type Tables = [[u8; 16]; MOST_SETS];

#[derive(Clone, Copy)]
pub struct Shuffle<'a> {
    sets: usize,
    /// The greatest offset of a probe.
    reach: usize,
    probes: &'a [u8],
    /// For each probe.
    tables: &'a [Tables],
}

#[inline(always)]
fn offset(probe: u8) -> usize {
    usize::from(probe) % REACH
}

impl<'a> Shuffle<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let sets = fields.number()?;
        let probes = fields.list().filter(|probes| probes.len() <= MOST_PROBES)?;
        let reach = probes.iter().map(|&probe| offset(probe)).max().unwrap_or(0);
        Some(Self { sets, reach, probes, tables: fields.list()?.as_chunks().0.as_chunks().0 })
    }

    /// Adds the starts that pass.
    #[inline(always)]
    pub(super) fn test<V: Vector>(&self, strip: Strip, passed: &mut Passed) {
        if const { !V::SHUFFLES } {
            return;
        }
        match self.sets {
            1 if strip.len == STRIP => self.test_all::<V, 1, 4>(strip, passed),
            2 if strip.len == STRIP => self.test_all::<V, 2, 4>(strip, passed),
            _ if strip.len == STRIP => self.test_all::<V, MOST_SETS, 4>(strip, passed),
            1 => self.test_all::<V, 1, 1>(strip, passed),
            _ => self.test_all::<V, MOST_SETS, 1>(strip, passed),
        }
        if strip.known < strip.len + REACH {
            self.test_unfinished(strip, passed);
        }
    }

    /// Tests `N` vectors at a time.
    #[inline(always)]
    fn test_all<V: Vector, const SETS: usize, const N: usize>(&self, strip: Strip, passed: &mut Passed) {
        for first in (0..strip.len).step_by(N * V::LANES) {
            let bytes = &strip.bytes[first..][..N * V::LANES + REACH];
            let mut allowed = [[V::splat(u8::MAX); SETS]; N];
            for (&probe, tables) in self.probes.iter().zip(self.tables) {
                let mut vectors: [V; N] = [V::splat(0); N];
                for (index, vector) in vectors.iter_mut().enumerate() {
                    *vector = V::load_from(&bytes[index * V::LANES + offset(probe)..]);
                }
                if probe & HIGH_NIBBLE != 0 {
                    for vector in &mut vectors {
                        *vector = vector.high_nibbles();
                    }
                }
                for (allowed, vector) in allowed.iter_mut().zip(vectors) {
                    let nibbles = vector.and(V::splat(0x0F));
                    for (allowed, table) in allowed.iter_mut().zip(tables) {
                        *allowed = allowed.and(V::table(table).lookup(nibbles));
                    }
                }
            }
            for (index, allowed) in allowed.into_iter().enumerate() {
                let mut any = allowed[0];
                for &set in &allowed[1..] {
                    any = any.or(set);
                }
                let start = first + index * V::LANES;
                passed[start / 64 % passed.len()] |= (!any.zeros() & V::low_bits(V::LANES)) << (start % 64);
            }
        }
    }

    /// Passes the starts that have a probe among the unknown symbols.
    #[inline(always)]
    fn test_unfinished(&self, strip: Strip, passed: &mut Passed) {
        let first = strip.known.saturating_sub(self.reach);
        for (word, passed) in passed.iter_mut().enumerate() {
            *passed |= u64::MAX.unbounded_shl(first.saturating_sub(64 * word) as u32);
        }
    }
}
