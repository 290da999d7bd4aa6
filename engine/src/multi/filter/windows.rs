//! The filter for a group of keys. Each key has a window: its rarest few bytes, at an offset of its own.
//!
//! A shuffle or a sampler finds where some window may be. A hash of the whole window thins those hits out. Each that
//! remains is looked up, which gives the offset, and a fingerprint of the key to check before its start is marked.
//!
//! | In the image | Meaning |
//! |---|---|
//! | len, offset, ignored | numbers: the windows' length, their greatest offset, and the bits of a byte that do not count |
//! | shuffle, sampler | the sampler also serves the backends that have no shuffles |
//! | hashes | a list of `u32`, one for each bucket: a Bloom filter of the windows' hashes |
//! | buckets | a list of `u32`: where each bucket's entries begin, and where the last ends |
//! | entries | a list of `u32`, as `entry` packs them |

use super::marks::Marks;
use super::sampler::Sampler;
use super::shuffle::Shuffle;
use crate::arch::{Kernel, Vector, Word};
use crate::list::List;
use crate::multi::image::Fields;
use crate::multi::tuning::HITS_PER_LOOKUP;
use crate::single::grams::HASH_FACTOR;
use crate::steps;
use crate::text::Width;

/// Two words.
pub const MAX_WINDOW: usize = 16;
/// No window lies further into its key, because the end of a chunk cannot be filtered for that far.
pub const MAX_OFFSET: usize = 31;
pub const MAX_KEY: usize = MAX_OFFSET + MAX_WINDOW;

/// One span of positions gives this many entries of hits, and a few more at its end.
pub const HITS: usize = 256;
pub type Hits = List<(usize, u64), { HITS + 8 }>;
/// Hits are thinned out in batches of up to this many.
const BATCH: usize = 256;

/// The hash of `len` bytes at a position, by their first word and their last. They must lie in the text, which must
/// have a word.
#[inline(always)]
pub fn hash(text: &[u8], position: usize, len: usize, ignored: u64) -> u32 {
    let key = if len > Word::LANES {
        let [first, last] = [0, len - Word::LANES].map(|offset| Word::read_within(text, position + offset).0 | ignored);
        first.wrapping_mul(HASH_FACTOR).rotate_left(32) ^ last
    } else {
        (Word::read_at(text, position).0 | ignored) << (64 - 8 * len)
    };
    (key.wrapping_mul(HASH_FACTOR) >> u32::BITS) as u32
}

/// A hash's bucket, and its two bits in that bucket's word of `hashes`.
#[inline(always)]
pub fn place(hash: u32, buckets: usize) -> (usize, u32) {
    (((u64::from(hash) * buckets as u64) >> u32::BITS) as usize, 1 << (hash % 32) | 1 << (hash / 32 % 32))
}

/// A window's offset in the low five bits, its key's length less one in the next six, and then the top of its hash.
#[inline(always)]
pub fn entry(offset: usize, key_len: usize, key_hash: u32) -> u32 {
    const { assert!(MAX_OFFSET < 32 && MAX_KEY <= 64) };
    key_hash >> 11 << 11 | (key_len as u32 - 1) << 5 | offset as u32
}

pub struct Windows<'a> {
    len: usize,
    max_offset: usize,
    ignored: u64,
    shuffle: Option<Shuffle<'a>>,
    sampler: Sampler<'a>,
    hashes: &'a [[u8; 4]],
    buckets: &'a [[u8; 4]],
    entries: &'a [[u8; 4]],
}

impl<'a> Windows<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let (len, max_offset) = (fields.number()?.clamp(1, MAX_WINDOW), fields.number()?.min(MAX_OFFSET));
        let ignored = fields.number()? as u8;
        let (shuffle, sampler) = (Shuffle::read(fields)?, Sampler::read(fields, ignored)?);
        let [hashes, buckets, entries] =
            [fields.list()?, fields.list()?, fields.list()?].map(|list| list.as_chunks().0);
        let windows =
            Self { len, max_offset, ignored: Word::splat(ignored).0, shuffle, sampler, hashes, buckets, entries };
        (!hashes.is_empty() && buckets.len() == hashes.len() + 1).then_some(windows)
    }

    /// Marks the starts that may match. Returns how many more hits are allowed, or `None` if `left` were too few.
    #[inline(always)]
    pub fn mark<V: Vector>(
        &self,
        text: &[u8],
        width: Width,
        hits: &mut Hits,
        marks: &mut Marks,
        mut left: usize,
    ) -> Option<usize> {
        let end = (marks.starts().end + self.max_offset).min((text.len() + 1).saturating_sub(self.len));
        let (mut at, shuffle) = (marks.starts().start, self.shuffle.as_ref().filter(|_| V::SHUFFLES));
        while at < end {
            let span = at..end.min(at + HITS * shuffle.map_or(self.sampler.positions_per_entry(), |_| 32));
            at = span.end;
            hits.truncate(0);
            match shuffle {
                Some(shuffle) => shuffle.scan::<V>(text, span, hits),
                None => self.sampler.scan::<V>(text, span, hits),
            }
            if !hits.is_empty() {
                let sift = Sift { windows: self, hits, width, left };
                // As for the sampler, two copies serve all backends.
                left = if V::LANES > 16 {
                    V::Quick::call_apart(text, &mut *marks, sift)
                } else {
                    Word::call(text, &mut *marks, sift)
                }?;
            }
        }
        Some(left)
    }

    /// A bit for each of up to 64 positions whose hash some window has. Most have none, at random, so it does not
    /// branch on that.
    #[inline(always)]
    fn thin(&self, text: &[u8], positions: &[usize], len: usize) -> u64 {
        let mut kept = 0;
        for &position in positions.iter().rev() {
            steps::take(2);
            let (bucket, bits) = place(hash(text, position, len, self.ignored), self.hashes.len());
            kept = 2 * kept + u64::from(u32::from_le_bytes(self.hashes[bucket]) & bits == bits);
        }
        kept
    }

    /// Marks the start of each key that has the window at a position. It pays first, because a bucket may be long.
    #[inline(always)]
    fn look_up(&self, text: &[u8], position: usize, width: Width, marks: &mut Marks, left: usize) -> Option<usize> {
        let (bucket, _) = place(hash(text, position, self.len, self.ignored), self.hashes.len());
        let [first, end] = [bucket, bucket + 1].map(|index| u32::from_le_bytes(self.buckets[index]) as usize);
        let entries = self.entries.get(first..end)?;
        let left = left.checked_sub(HITS_PER_LOOKUP + entries.len())?;
        for stored in entries.iter().map(|&bytes| u32::from_le_bytes(bytes)) {
            steps::take(2);
            let (offset, len) = (stored as usize % 32, stored as usize / 32 % 64 + 1);
            let Some(start) = position.checked_sub(offset).filter(|&start| width.round_down(start) == start) else {
                continue;
            };
            // A key that reaches the end of the text passes. It may go on in the next chunk, or end in a longer variant.
            if start + len >= text.len() || entry(offset, len, hash(text, start, len, self.ignored)) == stored {
                marks.mark(start);
            }
        }
        Some(left)
    }
}

/// Thins some hits out, and looks up the rest. It gives what `Windows::mark` does.
struct Sift<'a> {
    windows: &'a Windows<'a>,
    hits: &'a [(usize, u64)],
    width: Width,
    left: usize,
}

impl Kernel<&[u8], &mut Marks> for Sift<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], marks: &mut Marks) -> Option<usize> {
        let (Self { windows, hits, width, mut left }, mut positions) = (self, List::<_, BATCH>::new());
        let mut hits = hits.iter();
        while hits.len() > 0 {
            positions.truncate(0);
            while positions.room() >= 64
                && let Some(&(first, bits)) = hits.next()
            {
                positions.push_bits(first, bits);
            }
            left = left.checked_sub(positions.len())?;
            for positions in positions.chunks(64) {
                // Each arm compiles to a loop with no test of the length.
                let mut kept = match windows.len {
                    len @ ..=Word::LANES => windows.thin(text, positions, len),
                    len => windows.thin(text, positions, len),
                };
                while kept != 0 {
                    left = windows.look_up(text, positions[kept.trailing_zeros() as usize], width, marks, left)?;
                    kept &= kept - 1;
                }
            }
        }
        Some(left)
    }
}
