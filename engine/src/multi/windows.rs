//! The filter for many needles. Each needle has a window: a few of its bytes, at an offset of its own.
//!
//! A shuffle or a sampler finds where some window may be. A hash of the whole window thins those places out. Each that
//! remains is looked up, which gives the offset, and so the start to propose.

use alloc::vec::Vec;

use super::marks::Marks;
use super::sampler::Sampler;
use super::shuffle::Shuffle;
use crate::arch::{Kernel, Vector, Word, dispatch};
use crate::error::Error;
use crate::list::List;
use crate::single::grams::HASH_FACTOR;
use crate::{fallible, steps};

/// Two words.
pub const MAX_WINDOW: usize = 16;
/// How many entries of hits one span of positions may give.
const HITS: usize = 256;
/// A scan may add this many more, at the end of a span.
const SPARE: usize = 8;
/// Hits are thinned out in batches of up to this many.
const BATCH: usize = 256;
/// A lookup mispredicts a branch or two, and so takes as long as thinning out this many hits.
const HITS_PER_LOOKUP: usize = 4;
/// The set of hashes has 2 to this power bits for each bucket.
const BITS_PER_BUCKET: u32 = 5;

pub struct Window {
    /// Followed by zeros.
    pub bytes: [u8; MAX_WINDOW],
    pub offset: u16,
    pub check: Check,
}

/// A word of the needle, which is compared where its window is found. Packing keeps an entry to three words.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(2))]
pub struct Check {
    pub word: u64,
    /// The bits of it that a match must have.
    pub mask: u64,
    pub offset: u16,
}

impl Check {
    /// A word that runs past the text passes, because it may go on in the next chunk.
    #[inline(always)]
    fn passes(self, text: &[u8], start: usize) -> bool {
        let word = text.get(start.wrapping_add(self.offset.into())..).and_then(<[u8]>::first_chunk);
        word.is_none_or(|&word| (u64::from_le_bytes(word) ^ self.word) & self.mask == 0)
    }
}

#[derive(Clone, Copy, Default)]
struct Entry {
    check: Check,
    offset: u16,
    hash: u32,
}

pub struct Windows {
    len: usize,
    max_offset: usize,
    ignored: u64,
    shuffle: Option<Shuffle>,
    /// It also serves where the shuffle cannot.
    sampler: Sampler,
    /// Leaves the top bits of a hash, which choose a bucket and a bit of its word.
    shift: u32,
    /// A Bloom filter, with a word for each bucket.
    hashes: Vec<u32>,
    /// Where each bucket's entries end, after a leading zero.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

impl Windows {
    /// The windows have `len` bytes, in which the `ignored` bits do not count. The shuffle must hold them already.
    pub fn new(
        windows: &[Window],
        len: usize,
        ignored: u64,
        shuffle: Option<Shuffle>,
        sampler: Sampler,
    ) -> Result<Self, Error> {
        let buckets = windows.len().next_power_of_two().clamp(64, 1 << (u32::BITS - BITS_PER_BUCKET));
        let mut filter = Self {
            len,
            max_offset: windows.iter().map(|window| window.offset as usize).max().unwrap_or(0),
            ignored,
            shuffle,
            sampler,
            shift: u32::BITS - buckets.ilog2() - BITS_PER_BUCKET,
            hashes: fallible::filled(0, buckets)?,
            buckets: fallible::filled(0, buckets + 2)?,
            entries: fallible::filled(Entry::default(), windows.len())?,
        };
        // A counting sort by bucket.
        for window in windows {
            filter.sampler.insert(&window.bytes);
            let (bucket, bits) = filter.place(filter.hash(&window.bytes, 0));
            filter.hashes[bucket] |= bits;
            filter.buckets[bucket + 2] += 1;
        }
        (1..buckets + 2).for_each(|bucket| filter.buckets[bucket] += filter.buckets[bucket - 1]);
        for &Window { ref bytes, offset, check } in windows {
            let hash = filter.hash(bytes, 0);
            let (bucket, _) = filter.place(hash);
            filter.entries[filter.buckets[bucket + 1] as usize] = Entry { check, offset, hash };
            filter.buckets[bucket + 1] += 1;
        }
        Ok(filter)
    }

    /// Of the window at a position. The text must have a word.
    #[inline(always)]
    fn hash(&self, text: &[u8], position: usize) -> u32 {
        if self.len > Word::LANES {
            self.hash_as::<true>(text, position)
        } else {
            self.hash_as::<false>(text, position)
        }
    }

    /// A `LONG` window has more than a word.
    #[inline(always)]
    fn hash_as<const LONG: bool>(&self, text: &[u8], position: usize) -> u32 {
        let key = if LONG {
            let window = &text[position.min(text.len().checked_sub(self.len).expect("a window fits"))..][..self.len];
            let (Some(&first), Some(&last)) = (window.first_chunk(), window.last_chunk()) else { unreachable!() };
            let [first, last] = [first, last].map(|word| u64::from_le_bytes(word) | self.ignored);
            first.wrapping_mul(HASH_FACTOR).rotate_left(32) ^ last
        } else {
            (Word::read_at(text, position).0 | self.ignored) << (64 - 8 * self.len)
        };
        (key.wrapping_mul(HASH_FACTOR) >> u32::BITS) as u32
    }

    /// A hash's bucket, and its two bits in `hashes`. With one, a common piece of text would too often pass by chance.
    #[inline(always)]
    fn place(&self, hash: u32) -> (usize, u32) {
        let top = hash >> self.shift;
        ((top >> BITS_PER_BUCKET) as usize, 1 << (top % u32::BITS) | 1 << (hash % u32::BITS))
    }

    /// A bit for each of up to 64 positions whose hash some window has. Most have none, at random, so it does not
    /// branch on that.
    #[inline(always)]
    fn thin<const LONG: bool>(&self, text: &[u8], positions: &[usize]) -> u64 {
        let mut kept = 0;
        for &position in positions.iter().rev() {
            steps::take(2);
            let (bucket, bits) = self.place(self.hash_as::<LONG>(text, position));
            kept = 2 * kept + u64::from(self.hashes[bucket] & bits == bits);
        }
        kept
    }

    /// Marks the start of each needle that has the window at a position. Returns how many hits that is worth.
    #[inline(always)]
    fn look_up(&self, text: &[u8], position: usize, marks: &mut Marks) -> usize {
        let hash = self.hash(text, position);
        let (bucket, _) = self.place(hash);
        let entries = &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize];
        for entry in entries.iter().filter(|entry| entry.hash == hash) {
            steps::take(2);
            let start = position.wrapping_sub(entry.offset as usize);
            if entry.check.passes(text, start) {
                marks.mark(start);
            }
        }
        HITS_PER_LOOKUP + entries.len()
    }

    /// How many bytes from a start it looks at.
    pub fn reach(&self) -> usize {
        (self.max_offset + self.len).max(Word::LANES)
    }

    /// As for `Shuffle::rules_out`.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        self.shuffle.as_ref().is_some_and(|shuffle| shuffle.rules_out(text))
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn memory(&self) -> usize {
        self.sampler.memory() + size_of_val(&*self.hashes) + size_of_val(&*self.buckets) + size_of_val(&*self.entries)
    }

    /// Marks the starts that may match. Returns how many hits and entries that took, or `None` if more than `limit`.
    #[inline(always)]
    pub fn mark(&self, text: &[u8], marks: &mut Marks, limit: usize) -> Option<usize> {
        dispatch(text, marks, (self, limit))
    }
}

impl Kernel<&[u8], &mut Marks> for (&Windows, usize) {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], marks: &mut Marks) -> Option<usize> {
        let (filter, limit) = self;
        let end = (marks.starts().end + filter.max_offset).min((text.len() + 1).saturating_sub(filter.len));
        let (mut at, mut work) = (marks.starts().start, 0);
        let mut hits = List::<_, { HITS + SPARE }>::new();
        let mut positions = List::<_, BATCH>::new();
        while at < end {
            let span = |positions_per_entry: usize| at..end.min(at + HITS * positions_per_entry);
            hits.truncate(0);
            let shuffled = filter.shuffle.as_ref().is_some_and(|shuffle| shuffle.scan(text, span(32), &mut hits));
            let span = span(if shuffled { 32 } else { filter.sampler.positions_per_entry() });
            if !shuffled {
                filter.sampler.scan(text, span.clone(), &mut hits);
            }
            at = span.end;

            let mut hits = hits.iter();
            while hits.len() > 0 {
                positions.truncate(0);
                while positions.room() >= 64 {
                    let Some(&(first, bits)) = hits.next() else { break };
                    positions.push_bits(first, bits);
                }
                work += positions.len();
                for positions in positions.chunks(64) {
                    let mut kept = if filter.len > Word::LANES {
                        filter.thin::<true>(text, positions)
                    } else {
                        filter.thin::<false>(text, positions)
                    };
                    while kept != 0 && work <= limit {
                        work += filter.look_up(text, positions[kept.trailing_zeros() as usize], marks);
                        kept &= kept - 1;
                    }
                }
                if work > limit {
                    return None;
                }
            }
        }
        Some(work)
    }
}
