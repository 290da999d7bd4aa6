//! Chooses each needle's window, and the filter that finds the windows most cheaply.

use alloc::vec::Vec;
use core::ops::Range;

use super::sampler::{MAX_STRIDE, Sampler};
use super::shuffle::{FEW_OFFSETS, MAX_OFFSETS, MAX_SETS, Shuffle};
use super::tuning::*;
use super::windows::{Check, MAX_WINDOW, Window, Windows};
use crate::arch::{CASE_BIT, Vector, Word};
use crate::error::Error;
use crate::fallible;
use crate::list::List;
use crate::text::unicode::{self, Folded, MAX_CHAR};

use super::Folding;
use super::frequencies::{Frequencies, MAX_OFFSET, front, is_padding};

/// Each variant of a window is an entry. This many bytes hold at most five letters that have three.
const MAX_UNICODE_WINDOW: usize = 10;
/// More windows than this overfill the shuffle's buckets.
pub const MAX_SHUFFLED: usize = 4 * 8 * MAX_SETS;

/// The q and the stride that sample windows of up to `len` bytes most cheaply, and the cycles that a byte then takes.
#[inline(never)]
pub fn best_sampling(needles: usize, len: usize, collision_rate: f32) -> (usize, usize, f32) {
    let (mut best, mut hit_rate) = ((1, 1, f32::INFINITY), needles as f32);
    for q in 1..=len.min(Word::LANES) {
        hit_rate *= collision_rate;
        let stride = (len - q + 1).min(MAX_STRIDE);
        let cost = SAMPLE_COST / stride as f32 + THINNING_COST * hit_rate;
        best = if cost < best.2 { (q, stride, cost) } else { best };
    }
    let window_rate = (len.min(Word::LANES)..len).fold(hit_rate, |rate, _| rate * collision_rate);
    (best.0, best.1, best.2 + WINDOW_COST * window_rate)
}

/// The cycles that a byte takes a shuffle, apart from any hits.
fn shuffle_cost(offsets: usize, sets: usize) -> f32 {
    SHUFFLE_COST * (offsets * (sets + 1)) as f32
}

/// Puts each window in the bucket whose pass rate it raises least. Returns the buckets, and the cycles a byte takes.
fn fill_buckets(windows: &[&[u8]], offsets: &[u8], sets: usize, nibble_rates: &[f32; 16]) -> ([u8; MAX_SHUFFLED], f32) {
    // For each bucket and offset: its nibbles, and how often the text has one of them.
    let mut buckets = [[(0_u16, 0.0_f32); MAX_OFFSETS]; 8 * MAX_SETS];
    let (mut chosen, mut pass_rate, len) = ([0; MAX_SHUFFLED], 0.0, offsets.len());
    for (window, chosen) in windows.iter().zip(&mut chosen) {
        let mut tested = [0; MAX_OFFSETS];
        tested.iter_mut().zip(offsets).for_each(|(byte, &offset)| *byte = window[usize::from(offset)]);
        let with = |(nibbles, rate): (u16, f32), byte: u8| match 1 << (byte % 16) {
            bit if nibbles & bit == 0 => (nibbles | bit, rate + nibble_rates[usize::from(byte % 16)]),
            _ => (nibbles, rate),
        };
        let rise = |bucket: &[(u16, f32)]| {
            let after: f32 = bucket.iter().zip(&tested[..len]).map(|(&offset, &byte)| with(offset, byte).1).product();
            after - bucket[..len].iter().map(|offset| offset.1).product::<f32>()
        };
        let rises = buckets[..8 * sets].iter().map(|bucket| rise(bucket)).enumerate();
        let (best, least) = rises.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        buckets[best].iter_mut().zip(&tested[..len]).for_each(|(offset, &byte)| *offset = with(*offset, byte));
        (*chosen, pass_rate) = (best as u8, pass_rate + least);
    }
    (chosen, shuffle_cost(len, sets) + 2.0 * THINNING_COST * pass_rate)
}

/// A filter with windows of up to `max_len` bytes, and the cycles that a byte takes it apart from any hits. `None` if
/// it would have more than `max_entries`. Given `padded`, a sampler moves there the needles whose windows are padded.
pub fn windows<'a>(
    needles: &[&'a [u8]],
    frequencies: &Frequencies,
    folding: Folding,
    max_len: usize,
    max_entries: usize,
    mut padded: Option<&mut Vec<&'a [u8]>>,
) -> Result<Option<(Windows, f32)>, Error> {
    let has_variants = folding == Folding::Unicode && !needles.iter().all(|needle| needle.is_ascii());
    let max_len = if has_variants { max_len.min(MAX_UNICODE_WINDOW) } else { max_len };
    let longest = needles.iter().map(|needle| needle.len()).fold(max_len, usize::min);
    let collision_rate = frequencies.collision_rate();
    let (q, stride, sampling_cost) = best_sampling(needles.len(), longest, collision_rate);
    let (mut len, mut sums) = (q + stride - 1, fallible::with_capacity(MAX_OFFSET + MAX_WINDOW + 1)?);

    let (mut shuffle, mut least, nibble_rates) = (None, sampling_cost, frequencies.nibble_rates());
    let mut scan_cost = None;
    // Fewer offsets pay only for very few needles.
    let most = longest.clamp(FEW_OFFSETS, MAX_OFFSETS);
    for count in if needles.len() <= 8 { FEW_OFFSETS } else { most }..=most {
        let (mut distinct, spread) = (List::<&[u8], MAX_SHUFFLED>::new(), Shuffle::new(longest, count, 1));
        let fits = needles.iter().all(|needle| {
            let window = &needle[frequencies.rarest_window(needle, longest, spread.offsets(), &mut sums)..][..longest];
            distinct.contains(&window) || (distinct.room() > 0).then(|| distinct.push(window)).is_some()
        });
        let offsets = &spread.offsets()[count.saturating_sub(longest)..];
        for sets in (1..=distinct.len().div_ceil(8).min(MAX_SETS)).filter(|_| fits) {
            let (buckets, cost) = fill_buckets(&distinct, offsets, sets, &nibble_rates);
            if cost < least {
                let mut windows = List::<_, MAX_SHUFFLED>::new();
                distinct.iter().zip(buckets).for_each(|(&window, bucket)| windows.push((window, usize::from(bucket))));
                (shuffle, least, len) = (Some((Shuffle::new(longest, count, sets), windows)), cost, longest);
                scan_cost = Some(shuffle_cost(spread.offsets().len(), sets));
            }
        }
    }

    let mut windows = fallible::with_capacity(needles.len())?;
    for needle in needles {
        let tested = shuffle.as_ref().map_or(&[][..], |(shuffle, _)| shuffle.offsets());
        let offset = frequencies.rarest_window(needle, len, tested, &mut sums);
        // A needle that is all padding stays: a shorter window of it would only hit more often.
        if shuffle.is_none()
            && let Some(padded) = &mut padded
            && frequencies.is_padded(&needle[offset..][..len], q)
            && !is_padding(needle)
        {
            fallible::push(padded, *needle)?;
            continue;
        }
        let mut window = Window {
            bytes: [0; MAX_WINDOW],
            offset: offset as u16,
            check: check(needle, offset..offset + len, folding),
        };
        window.bytes[..len].copy_from_slice(&needle[offset..][..len]);
        let first = windows.len();
        fallible::push(&mut windows, window)?;
        if has_variants {
            add_variants(&mut windows, needle, len)?;
        }
        if windows.len() > max_entries {
            return Ok(None);
        } else if let Some((shuffle, buckets)) = &mut shuffle {
            let bucket =
                buckets.iter().find(|(window, _)| **window == needle[offset..][..len]).map_or(0, |found| found.1);
            windows[first..].iter().for_each(|window| shuffle.insert(bucket, &window.bytes[..len]));
        }
    }

    let (q, stride, _) = best_sampling(needles.len(), len, collision_rate);
    let ignored = Word::splat(if folding == Folding::None { 0 } else { CASE_BIT }).0;
    // Sparse while it stays in the cache.
    let grams = (windows.len() * stride).next_power_of_two().ilog2();
    let sampler = Sampler::new(q, stride, ignored, (grams + 6).clamp(10, 17).max(grams + 2).min(22))?;
    let filter = Windows::new(&windows, len, ignored, shuffle.map(|(shuffle, _)| shuffle), sampler)?;
    Ok(Some((filter, scan_cost.unwrap_or(SAMPLE_COST / stride as f32))))
}

/// Calls `visit` with the offset and bytes of each variant of the same length, of each character within a range.
/// One copy serves every caller, because it is large and runs only while a set is built.
#[inline(never)]
pub fn for_each_variant(needle: &[u8], from: usize, until: usize, visit: &mut dyn FnMut(usize, &[u8])) {
    let mut at = needle[..=from].iter().rposition(|byte| !(0x80..0xC0).contains(byte)).unwrap_or(0);
    while let Some(folded) = Folded::first(&needle[at..]).filter(|_| at < until) {
        let characters = folded.bytes().utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        for variant in characters.flat_map(|character| unicode::variants(character).skip(1)) {
            if variant.len_utf8() == folded.read {
                visit(at, variant.encode_utf8(&mut [0; MAX_CHAR]).as_bytes());
            }
        }
        at += folded.read;
    }
}

/// The word at whichever end of the needle is further from its window, and so depends least on it. In Unicode case it
/// is the first, because a longer variant would move the last.
fn check(needle: &[u8], window: Range<usize>, folding: Folding) -> Check {
    let takes_last = folding != Folding::Unicode && window.start < front(needle).len() - window.end;
    let offset = if takes_last { front(needle).len().saturating_sub(Word::LANES) } else { 0 };
    let needle = &needle[offset..];
    let mut ignored = if folding == Folding::None { 0 } else { Word::read(needle).case_bits().0 };
    if folding == Folding::Unicode {
        for_each_variant(needle, 0, Word::LANES, &mut |at, variant| {
            ignored |= (Word::read(variant).0 ^ Word::read(&needle[at..][..variant.len()]).0) << (8 * at);
        });
    }
    let mask = Word::low_bits(8 * needle.len().min(Word::LANES)) & !ignored;
    Check { word: Word::read(needle).0, mask, offset: offset as u16 }
}

/// Adds a copy of the last window for each spelling that differs in more than `CASE_BIT`.
fn add_variants(windows: &mut Vec<Window>, needle: &[u8], len: usize) -> Result<(), Error> {
    let first = windows.len() - 1;
    let (offset, mut result) = (windows[first].offset as usize, Ok(()));
    // The spellings of the characters before the current one.
    let mut earlier = (usize::MAX, 0..0);
    for_each_variant(needle, offset, offset + len, &mut |at, variant| {
        if earlier.0 != at {
            earlier = (at, first..windows.len());
        }
        for index in earlier.1.clone() {
            let mut window = Window { ..windows[index] };
            for (at, &byte) in (at..).zip(variant).filter(|(at, _)| (offset..offset + len).contains(at)) {
                window.bytes[at - offset] = byte;
            }
            let folded = |window: &Window| window.bytes.map(|byte| byte | CASE_BIT);
            if folded(&window) != folded(&windows[index]) {
                result = result.and_then(|()| fallible::push(windows, window));
            }
        }
    });
    result
}
