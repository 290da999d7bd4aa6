//! The filter for the end of a stream's chunk, where a match may run on into the next. A probe that falls past the end
//! passes.

use crate::arch::{Vector, too_short};
use crate::single::passed::Passed;
use crate::single::probes::{Probe, RANKED};
use crate::text::{Forward, Lanes, Needle, Text, Width};

/// How many of the needle's first units have a probe.
const LEADING: usize = 3;
/// The last probe lies before this offset, so that it falls inside the window for most starts.
const REACH: usize = 32;

/// How many bytes are looked at together: two vectors, or as many as a mask has lanes.
#[inline(always)]
pub fn window<V: Vector>() -> usize {
    (2 * V::LANES).min(64)
}

/// Probes on the needle's first units, and on one more that is likely to be rare.
#[derive(Clone, Copy, Default)]
pub struct TailProbes {
    probes: [Probe; LEADING + 1],
    /// If no more than this many bytes follow a start that passes, they are a proper prefix of the needle.
    pub exact_len: u8,
}

impl TailProbes {
    /// The needle must not be empty.
    #[inline(always)]
    pub fn new(needle: &Needle<Forward>, rarest: [Probe; RANKED]) -> Self {
        let (width, last) = (needle.width, needle.width.units(needle.len()) - 1);
        let offset_of = |unit: usize| (unit.min(last) << width.log2()) + width.low_byte();
        let mut rare = offset_of(LEADING);
        for offset in rarest.map(Probe::offset).into_iter().rev() {
            rare = if (LEADING << width.log2()..REACH).contains(&offset) { offset } else { rare };
        }
        let probes = [offset_of(0), offset_of(1), offset_of(2), rare].map(
            #[inline(always)]
            |offset| Probe::new(needle, offset),
        );
        Self { probes, exact_len: if width == Width::One { last.min(LEADING) as u8 } else { 0 } }
    }

    /// `test` for the last window of a text, of which only the last `count` starts can pass. Case must count.
    #[inline(always)]
    pub fn test_end<V: Vector>(&self, text: &[u8], count: usize) -> Lanes<Forward> {
        let passed = if V::LANES < window::<V>() && count <= V::LANES {
            self.test::<V, false>(&text[text.len() - V::LANES..]).delay(V::LANES)
        } else {
            self.test::<V, false>(&text[text.len() - window::<V>()..])
        };
        passed & !Lanes::first_n::<V>(window::<V>() - count)
    }

    /// The starts in `text` that pass, and every lane after them. It must be no longer than `window::<V>()`, and at
    /// least a word long.
    #[inline(always)]
    pub fn test<V: Vector, const FOLD: bool>(&self, text: &[u8]) -> Lanes<Forward> {
        let (len, all) = (text.len(), Lanes::first_n::<V>(text.len()));
        assert!(len <= window::<V>());
        if const { !V::MASKED_LOADS && V::LANES > 16 } && too_short::<V>(len) {
            return self.test::<V::Narrower, FOLD>(text);
        }
        let (mut failed, probes) = (Lanes::NONE, &self.probes);
        // The same loads serve every probe, by shifting masks.
        if V::MASKED_LOADS || len < V::LANES {
            let vector = padded::<V>(text);
            for probe in probes {
                failed = failed | (all & !passing::<V, FOLD>(probe, vector)).skip(probe.offset());
            }
        } else {
            let ([first], [last]) =
                (Text::<Forward>::new(text).vectors(0), Text::<Forward>::new(text).vectors(len - V::LANES));
            for probe in probes {
                let passed = passing::<V, FOLD>(probe, first) | passing::<V, FOLD>(probe, last).delay(len - V::LANES);
                failed = failed | (all & !passed).skip(probe.offset());
            }
        }
        !failed
    }
}

#[inline(always)]
fn passing<V: Vector, const FOLD: bool>(probe: &Probe, text: V) -> Lanes<Forward> {
    probe.apply::<V, FOLD>(Passed::all(), text).lanes()
}

/// The first vector of a text that may be shorter. Without masks, it must be one to two words, for 16 lanes.
/// Unlike `Text::padded` it leaves any bytes in the other lanes, which is quicker.
#[inline(always)]
fn padded<V: Vector>(text: &[u8]) -> V {
    if V::MASKED_LOADS {
        // SAFETY: the mask covers just the text.
        return unsafe { Text::<Forward>::new(text).load_masked(0, Lanes::first_n::<V>(text.len().min(V::LANES))) };
    }
    let (Some(&low), Some(&high)) = (text.first_chunk(), text.last_chunk()) else { unreachable!() };
    let high = u64::from_le_bytes(high).wrapping_shr(8 * (16 - text.len() as u32));
    let both = u128::from(u64::from_le_bytes(low)) | u128::from(high) << 64;
    Text::<Forward>::new(&both.to_le_bytes()).vectors::<V, 1>(0)[0]
}
