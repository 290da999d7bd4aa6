//! Chooses the probes of a shuffle, and puts keys into its buckets. Both steps are greedy, by the share of starts that are
//! expected to pass. The text is taken to have nibbles much as the keys do.

use alloc::vec::Vec;

use crate::error::Error;
use crate::fallible;
use crate::list::List;
use crate::multi::filter::REACH;
use crate::multi::filter::shuffle::{FEW_PROBES, HIGH_NIBBLE, MOST_PROBES, MOST_SETS, Tables};
use crate::multi::image::{push_list, push_numbers, push_presence};
use crate::multi::tuning::{ENOUGH_PROBED, NEIGHBOUR_PENALTY};

/// A bit for each value of a nibble that is allowed.
type Nibbles = u16;

/// The front of a key, in all the ways that the text may spell it.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// By offset, the low nibbles and the high ones. There are none past its end.
    nibbles: [[Nibbles; 2]; REACH],
    /// The share of starts that pass the probes so far, for this key alone.
    pass_rate: f32,
}

impl Spelling {
    pub fn of_bytes(key: &[u8], folds_case: bool) -> Self {
        let mut spelling = Self::default();
        for (at, &byte) in key.iter().enumerate().take(REACH) {
            spelling.allow(at, &[if folds_case { byte.to_ascii_lowercase() } else { byte }]);
            spelling.allow(at, &[if folds_case { byte.to_ascii_uppercase() } else { byte }]);
        }
        spelling
    }

    pub fn len(&self) -> usize {
        self.nibbles.iter().take_while(|[low, _]| *low != 0).count()
    }

    pub fn allow(&mut self, at: usize, bytes: &[u8]) {
        for ([low, high], byte) in self.nibbles[at..].iter_mut().zip(bytes) {
            *low |= 1 << (byte & 0x0F);
            *high |= 1 << (byte >> 4);
        }
    }

    fn allowed(&self, probe: Probe) -> Nibbles {
        match self.nibbles[probe.offset][probe.half] {
            0 => Nibbles::MAX,
            nibbles => nibbles,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Probe {
    offset: usize,
    /// 0 for the low nibble, and 1 for the high.
    half: usize,
}

/// For each half of a byte, the share of the text's bytes that have each value there.
struct Rates([[f32; 16]; 2]);

impl Rates {
    fn new(spellings: &[Spelling]) -> Self {
        // A few keys say little, so each value also gets some count of its own. Text has few high nibbles.
        let mut counts = [[2.0; 16], [0.0625; 16]];
        for nibbles in spellings.iter().flat_map(|spelling| spelling.nibbles).filter(|[low, _]| *low != 0) {
            for (counts, nibbles) in counts.iter_mut().zip(nibbles) {
                counts[nibbles.ilog2() as usize] += 1.0;
            }
        }
        Self(counts.map(|counts| {
            let total: f32 = counts.iter().sum();
            counts.map(|count| count / total)
        }))
    }

    fn of(&self, probe: Probe, mut nibbles: Nibbles) -> f32 {
        if nibbles == Nibbles::MAX {
            return 1.0;
        }
        let mut sum = 0.0;
        while nibbles != 0 {
            sum += self.0[probe.half][nibbles.trailing_zeros() as usize];
            nibbles &= nibbles - 1;
        }
        sum
    }
}

/// `sharing` is how many keys a bucket will have, which each add their nibbles to it.
fn choose_probes(spellings: &mut [Spelling], rates: &Rates, sharing: f32) -> List<Probe, MOST_PROBES> {
    let mut probes = List::<Probe, MOST_PROBES>::new();
    let longest = spellings.iter().map(Spelling::len).max().unwrap_or(0);
    spellings.iter_mut().for_each(|spelling| spelling.pass_rate = 1.0);
    while probes.room() > 0 {
        let pass_rate = spellings.iter().map(|spelling| spelling.pass_rate).sum::<f32>() / sharing;
        if probes.len() >= FEW_PROBES
            && pass_rate <= if probes.len() == FEW_PROBES { ENOUGH_PROBED.0 } else { ENOUGH_PROBED.1 }
        {
            break;
        }
        let rate_with = |spelling: &Spelling, probe: Probe, chosen: &[Probe]| {
            let is_near = chosen.iter().any(|other| other.offset.abs_diff(probe.offset) <= 1);
            let rate = rates.of(probe, spelling.allowed(probe)) * if is_near { NEIGHBOUR_PENALTY } else { 1.0 };
            spelling.pass_rate * (rate * sharing / (1.0 + rate * (sharing - 1.0))).min(1.0)
        };
        let unused = (0..2 * longest)
            .map(|index| Probe { offset: index / 2, half: index % 2 })
            .filter(|probe| !probes.contains(probe));
        let rated = unused
            .map(|probe| (spellings.iter().map(|spelling| rate_with(spelling, probe, &probes)).sum::<f32>(), probe));
        let Some((_, best)) = rated.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        for spelling in &mut *spellings {
            spelling.pass_rate = rate_with(spelling, best, &probes);
        }
        probes.push(best);
    }
    probes
}

/// The bits that are the same in the first byte of every key, and their values.
fn common_first_bits(keys: &[Spelling]) -> [u8; 2] {
    let (mut ones, mut zeros) = (u8::MAX, u8::MAX);
    for (half, shift) in [(0, 0), (1, 4)] {
        let used = keys.iter().fold(0, |used, key| used | key.nibbles[0][half]);
        for nibble in (0..16_u8).filter(|nibble| used >> nibble & 1 == 1) {
            ones &= nibble << shift | 0xF0 >> shift;
            zeros &= !(nibble << shift);
        }
    }
    [ones | zeros, ones]
}

pub struct Draft {
    sets: usize,
    first_byte: [u8; 2],
    probes: List<Probe, MOST_PROBES>,
    /// By bucket and probe.
    buckets: [[Nibbles; MOST_PROBES]; 8 * MOST_SETS],
    /// The share of starts that are expected to pass.
    pub pass_rate: f32,
}

impl Draft {
    pub fn new(spellings: &mut dyn Iterator<Item = Spelling>, keys_per_set: usize) -> Result<Self, Error> {
        let mut keys = Vec::new();
        for spelling in spellings {
            fallible::push(&mut keys, spelling)?;
        }
        let sets = keys.len().div_ceil(keys_per_set).clamp(1, MOST_SETS);
        let rates = Rates::new(&keys);
        let sharing = (keys.len() as f32 / (8 * sets) as f32).max(1.0);
        let probes = choose_probes(&mut keys, &rates, sharing);

        let mut buckets = [[0; MOST_PROBES]; 8 * MOST_SETS];
        let mut bucket_rates = [0.0; 8 * MOST_SETS];
        for key in &keys {
            let with_key = |mut bucket: [Nibbles; MOST_PROBES]| {
                bucket.iter_mut().zip(probes.iter()).for_each(|(nibbles, &probe)| *nibbles |= key.allowed(probe));
                (bucket, probes.iter().zip(bucket).map(|(&probe, nibbles)| rates.of(probe, nibbles)).product::<f32>())
            };
            let rises = (0..8 * sets).map(|index| with_key(buckets[index]).1 - bucket_rates[index]);
            let (best, _) = rises.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            (buckets[best], bucket_rates[best]) = with_key(buckets[best]);
        }
        Ok(Self { sets, first_byte: common_first_bits(&keys), probes, buckets, pass_rate: bucket_rates.iter().sum() })
    }

    /// Writes one that may be absent.
    pub fn write(draft: Option<&Self>, image: &mut Vec<u8>) -> Result<(), Error> {
        push_presence(image, draft.is_some())?;
        let Some(Self { sets, first_byte, probes, buckets, .. }) = draft else { return Ok(()) };
        push_numbers(image, &[*sets])?;
        fallible::extend(image, first_byte)?;
        push_numbers(image, &[probes.len()])?;
        let mut tables = [Tables::default(); MOST_PROBES];
        for (index, probe) in probes.iter().enumerate() {
            fallible::push(image, probe.offset as u8 + probe.half as u8 * HIGH_NIBBLE)?;
            for (bucket, nibbles) in buckets[..8 * sets].iter().enumerate() {
                for (nibble, entry) in tables[index][bucket / 8].iter_mut().enumerate() {
                    *entry |= ((nibbles[index] >> nibble & 1) as u8) << (bucket % 8);
                }
            }
        }
        push_list(image, tables[..probes.len()].as_flattened().as_flattened())
    }
}
