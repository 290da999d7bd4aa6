//! Groups the keys, and chooses for each group the filter that is expected to cost least.

use alloc::vec::Vec;

use super::frequencies::Frequencies;
use super::keys::{Key, Keys};
use super::shuffle::{self, Draft, MAX_SHUFFLED};
use crate::arch::{Vector, Word};
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::MAX_GROUPS;
use crate::multi::filter::sampler::{GramHash, MAX_STRIDE};
use crate::multi::filter::shuffle::{FEW_PROBES, MAX_PROBES, MAX_SETS, WINDOW_PROBES};
use crate::multi::filter::windows::{MAX_WINDOW, entry, hash, place};
use crate::multi::image::saved::Saved;
use crate::multi::image::{push_list, push_numbers};
use crate::multi::tuning::*;

/// A key of fewer bytes is short: too short for a window.
const SHORTEST_WINDOW: usize = MAX_PROBES / 2;
/// If there are short keys, and no more than so many of up to this length, all join the short ones. One scan then serves.
const FEW_KEYS: (usize, usize) = (16, 8);
/// The windows are tried on about this many keys, to see how often a text would hold them.
const TRIED_KEYS: usize = 256;
/// The most that a sampler's table takes.
const MAX_SAMPLER_BYTES: usize = 1 << 21;
/// An entry that is among this many of its bucket's last is not added again.
const RECENT_ENTRIES: usize = 8;

struct Builder<'a> {
    keys: &'a Keys,
    frequencies: Frequencies,
    /// The chance that two bytes are equal.
    collision_rate: f32,
    /// The share of positions at which a needle can start.
    density: f32,
    /// The parts of the filter, what they reach, and what a byte costs them apart from any hits.
    parts: Vec<u8>,
    reach: usize,
    scan_cost: f32,
}

/// Writes what `Filter::read` reads. There is no filter if it is expected to cost more than the floor.
pub fn build(saved: &Saved, next_equal: &[u32], floor_cost: usize) -> Result<Vec<u8>, Error> {
    let (mut image, keys) = (Vec::new(), &Keys::new(saved, next_equal)?);
    let short = keys.iter().filter(|key| key.len() < SHORTEST_WINDOW).count();
    if short <= MAX_SHUFFLED {
        let (frequencies, density) = (Frequencies::new(keys, saved.width)?, 1.0 / saved.width.bytes() as f32);
        let collision_rate = frequencies.collision_rate();
        let mut builder =
            Builder { keys, frequencies, collision_rate, density, parts: Vec::new(), reach: 0, scan_cost: 0.0 };
        // The floor is slower than its cost says on a short text, which it walks serially.
        if let Some(groups) = builder.add_all(short > 0, (floor_cost + TABLE_COST) as f32)? {
            // One more byte shows the whole of a longer variant's pair.
            push_numbers(&mut image, &[groups + 1, builder.reach + 1, (1024.0 * builder.scan_cost) as usize])?;
            push_list(&mut image, keys.longer_variants.as_flattened())?;
            fallible::extend(&mut image, &builder.parts)?;
            return Ok(image);
        }
    }
    push_numbers(&mut image, &[0]).map(|()| image)
}

impl Builder<'_> {
    /// Returns how many groups there are, or `None` if a byte would cost more than the limit.
    fn add_all(&mut self, has_short: bool, limit: f32) -> Result<Option<usize>, Error> {
        let count = self.keys.iter().count();
        let (mut strengths, mut counts) = (fallible::with_capacity(count)?, [0; MAX_WINDOW + 1]);
        let are_all_short = has_short && count <= FEW_KEYS.0 && self.keys.iter().all(|key| key.len() <= FEW_KEYS.1);
        for key in self.keys.iter() {
            let strength = if are_all_short { 0 } else { self.strength(key, count) };
            strengths.push(strength as u8);
            counts[strength] += 1;
        }
        let keys = self.keys.iter().zip(&strengths);
        let within = |from: usize, to: usize| {
            keys.clone().filter(move |(_, strength)| (from..to).contains(&usize::from(**strength))).map(|(key, _)| key)
        };

        let shuffle = has_short.then(|| self.short_shuffle(within(0, SHORTEST_WINDOW)));
        let (_, bounds) = self.split(&counts, SHORTEST_WINDOW, if count <= 8 * MAX_SETS { 1 } else { MAX_GROUPS });
        let mut hit_cost = shuffle.as_ref().map_or(0.0, |shuffle| CANDIDATE_COST as f32 * shuffle.pass_rate);
        Draft::write(shuffle.as_ref(), &mut self.parts)?;
        if let Some(shuffle) = shuffle {
            (self.reach, self.scan_cost) = (SHORTEST_WINDOW, shuffle.scan_cost());
        }
        let groups = bounds.windows(2).filter(|bounds| bounds[0] < bounds[1]);
        for bounds in groups.clone() {
            let mut group = fallible::with_capacity(counts[bounds[0]..bounds[1]].iter().sum())?;
            group.extend(within(bounds[0], bounds[1]));
            hit_cost += self.add_group(&group, bounds[0], count)?;
        }
        Ok(Some(groups.count()).filter(|_| self.scan_cost + hit_cost <= limit))
    }

    /// The longest window that a key should have. A sampler would hit on padding all the time, so among many keys a
    /// window leaves that out. A key that is all padding keeps a long window, which hits least.
    fn strength(&self, key: Key, count: usize) -> usize {
        let padding = if count > MAX_SHUFFLED { self.frequencies.padding(key.bytes()) } else { 0 };
        let mut clean = !padding & Word::low_bits(key.len().saturating_sub(3));
        if padding == 0 || clean == 0 {
            return key.len().min(MAX_WINDOW);
        }
        let mut len = 3;
        while clean != 0 {
            (clean, len) = (clean & clean >> 1, len + 1);
        }
        len.clamp(WINDOW_PROBES, MAX_WINDOW).min(key.len())
    }

    /// The cheapest way to put the strengths from `from` on into at most so many groups: its cost, and their bounds.
    fn split(&self, counts: &[usize; MAX_WINDOW + 1], from: usize, groups: usize) -> (f32, [usize; MAX_GROUPS + 1]) {
        let mut best = (f32::INFINITY, [counts.len(); _]);
        let Some(first) = (from..counts.len()).find(|&len| counts[len] > 0) else { return (0.0, best.1) };
        for end in (first + 1..=counts.len()).filter(|&end| end == counts.len() || groups > 1 && counts[end] > 0) {
            let (later, mut bounds) = self.split(counts, end, groups - 1);
            bounds.rotate_right(1);
            bounds[0] = first;
            let cost = later + GROUP_COST + self.group_cost(counts[first..end].iter().sum(), first);
            best = if cost < best.0 { (cost, bounds) } else { best };
        }
        best
    }

    /// The share of positions at which the text is expected to have `len` given bytes of any of some keys.
    fn hit_rate(&self, count: usize, len: usize) -> f32 {
        (0..len).fold(count as f32 * self.density, |rate, _| rate * self.collision_rate).min(1.0)
    }

    fn group_cost(&self, count: usize, len: usize) -> f32 {
        let mut cost = self.sampling(count, len).2;
        if count <= MAX_SHUFFLED {
            // A bucket passes many more positions than its keys would.
            let (probes, sets) = (len.min(WINDOW_PROBES), count.div_ceil(16).min(MAX_SETS));
            cost = cost
                .min(shuffle::scan_cost(probes, sets) + HIT_COST as f32 * self.hit_rate(count * count / sets, probes));
        }
        cost + (HITS_PER_LOOKUP * HIT_COST) as f32 * self.hit_rate(count, len)
    }

    /// The q and the stride that sample windows of up to `len` bytes most cheaply, and what a byte then costs.
    fn sampling(&self, count: usize, len: usize) -> (usize, usize, f32) {
        let (mut best, mut hit_rate) = ((1, 1, f32::INFINITY), count as f32 * self.density);
        for q in 1..=len.min(Word::LANES) {
            hit_rate *= self.collision_rate;
            let stride = (len - q + 1).min(MAX_STRIDE);
            let cost = SAMPLE_COST / stride as f32 + HIT_COST as f32 * hit_rate;
            best = if cost < best.2 { (q, stride, cost) } else { best };
        }
        best
    }

    fn shuffle_cost(shuffle: &Draft) -> f32 {
        shuffle.scan_cost() + 2.0 * HIT_COST as f32 * shuffle.pass_rate
    }

    fn short_shuffle<'a>(&self, keys: impl Iterator<Item = Key<'a>> + Clone) -> Draft {
        let (rates, count) = (self.frequencies.nibble_rates(), keys.clone().count());
        let mut shuffle = Draft::for_short_keys(count.div_ceil(8).min(MAX_SETS));
        // The shortest keys pass most, so they choose their buckets first.
        for len in 1..=SHORTEST_WINDOW {
            keys.clone()
                .filter(|key| key.len().min(SHORTEST_WINDOW) == len)
                .for_each(|key| shuffle.insert(key.bytes(), self.keys, &rates));
        }
        shuffle
    }

    /// The cheapest shuffle for a group, if any beats the cost.
    fn window_shuffle(&self, keys: &[Key], len: usize, mut least: f32) -> Option<Draft> {
        let (rates, mut best, most) = (self.frequencies.nibble_rates(), None, len.min(WINDOW_PROBES));
        // Fewer probes pay only for very few keys.
        for probes in (if keys.len() <= 8 { FEW_PROBES } else { most }..=most).filter(|_| keys.len() <= MAX_SHUFFLED) {
            for sets in
                (1..=keys.len().div_ceil(8).min(MAX_SETS)).filter(move |&sets| shuffle::scan_cost(probes, sets) < least)
            {
                let mut shuffle = Draft::for_windows(len, probes, sets);
                for key in keys.iter().map(|key| key.bytes()) {
                    let offset = self.frequencies.rarest_window(key, len, shuffle.probed());
                    shuffle.insert(&key[offset..], self.keys, &rates);
                }
                if Self::shuffle_cost(&shuffle) < least {
                    (least, best) = (Self::shuffle_cost(&shuffle), Some(shuffle));
                }
            }
        }
        best
    }

    /// Writes what `Windows::read` reads, for windows of `len` bytes. Returns what their hits are expected to cost a byte.
    fn add_group(&mut self, keys: &[Key], len: usize, all_keys: usize) -> Result<f32, Error> {
        let (q, stride, cost) = self.sampling(keys.len(), len);
        let shuffle = self.window_shuffle(keys, len, cost);
        let probed = shuffle.as_ref().map_or(&[][..], Draft::probed);
        let (ignored, buckets) = (Word::splat(self.keys.ignored).0, keys.len().next_power_of_two().max(64));

        // The sampler's table is sparse while it stays in the cache.
        let grams = (keys.len() * stride).next_power_of_two().min(MAX_SAMPLER_BYTES);
        let mut samples =
            fallible::filled(0_u8, (64 * grams).clamp(1 << 10, 1 << 17).max(4 * grams).min(MAX_SAMPLER_BYTES))?;
        let gram_hash = GramHash::new(q, self.keys.ignored, samples.len());
        let (mut hashes, mut starts) = (fallible::filled(0_u32, buckets)?, fallible::filled(0_u32, buckets + 1)?);
        let (mut placed, mut max_offset) = (fallible::with_capacity(keys.len())?, 0);
        for key in keys {
            let offset = self.frequencies.rarest_window(key.bytes(), len, probed);
            for shift in 0..stride {
                samples[gram_hash.index(Word::read(&key.padded()[offset + shift..]))] |= 1 << (stride - 1 - shift);
            }
            let (bucket, bits) = place(hash(key.padded(), offset, len, ignored), buckets);
            (hashes[bucket], starts[bucket + 1]) = (hashes[bucket] | bits, starts[bucket + 1] + 1);
            placed.push((bucket as u32, entry(offset, key.len(), hash(key.padded(), 0, key.len(), ignored))));
            max_offset = max_offset.max(offset);
        }
        let entries = sort_entries(&placed, &mut starts)?;
        // Words of one language share far more of their windows than chance would have it. Each key passes once for
        // its own window, which does not count.
        let (mut passed, mut tried) = (0, 1);
        for key in self.keys.iter().step_by(all_keys.div_ceil(TRIED_KEYS)).filter(|key| key.len() > len) {
            let places = (0..=key.len() - len).map(|at| place(hash(key.padded(), at, len, ignored), buckets));
            passed += places.filter(|&(bucket, bits)| hashes[bucket] & bits == bits).count().saturating_sub(1);
            tried += key.len() - len;
        }
        // A few keys may repeat each other, and say little about the text.
        let lookup_rate = passed as f32 / (tried + TRIED_KEYS) as f32 * f32::from(keys.len() > MAX_SHUFFLED);

        push_numbers(&mut self.parts, &[len, max_offset, self.keys.ignored.into()])?;
        Draft::write(shuffle.as_ref(), &mut self.parts)?;
        push_numbers(&mut self.parts, &[q, stride])?;
        push_list(&mut self.parts, &samples)?;
        for list in [hashes, starts, entries] {
            push_numbers(&mut self.parts, &[4 * list.len()])?;
            list.iter().try_for_each(|number| fallible::extend(&mut self.parts, &number.to_le_bytes()))?;
        }
        self.reach = self.reach.max(max_offset + len);
        let sample_cost = SAMPLE_COST * (1.0 + samples.len() as f32 / SAMPLER_CACHE_BYTES as f32);
        self.scan_cost += shuffle.map_or(sample_cost / stride as f32, |shuffle| shuffle.scan_cost());
        Ok(lookup_rate * ((1 + HITS_PER_LOOKUP) * HIT_COST) as f32)
    }
}

/// Sorts entries by bucket, and drops those that repeat. `starts` comes with each bucket's count after its place.
fn sort_entries(placed: &[(u32, u32)], starts: &mut [u32]) -> Result<Vec<u32>, Error> {
    let (mut entries, mut total) = (fallible::filled(0, placed.len())?, 0);
    for start in starts.iter_mut() {
        (*start, total) = (total, total + *start);
    }
    for &(bucket, entry) in placed {
        let next = &mut starts[bucket as usize + 1];
        entries[*next as usize] = entry;
        *next += 1;
    }
    // Keys that share their first `MAX_KEY` bytes, or differ only in ignored bits, would fill a bucket.
    let (mut kept, mut from) = (0, 0);
    for end in &mut starts[1..] {
        let first = kept;
        for index in from..*end as usize {
            if !entries[first.max(kept.max(RECENT_ENTRIES) - RECENT_ENTRIES)..kept].contains(&entries[index]) {
                (entries[kept], kept) = (entries[index], kept + 1);
            }
        }
        (from, *end) = (*end as usize, kept as u32);
    }
    entries.truncate(kept);
    Ok(entries)
}
