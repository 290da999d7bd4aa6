//! A guess at which of a needle's bytes are rare, for use before any haystack has been seen. If it is wrong, the search
//! corrects it.

use super::probes::{Probe, RANKED};
use crate::text::{Case, Direction, Needle, Text};

/// The bytes that fill most text and binary data, the commonest first.
const COMMON: &[u8] = b" \0etaoinsr\nlhdcu_mp.,fg\xffyb\t()w01-v=\"/*;:k2<>x'[]ESTAICRNOPDLM";
/// The last bytes of the commonest Cyrillic letters in UTF-8, likewise. Most of those letters have the same first byte.
const COMMON_CONTINUATIONS: &[u8] = b"\xbe\xb5\xb0\xb8\xbd\x82\x81\x80\xb2\xbb\xba\xbc\xb4\xbf\x83";
/// Only this many units of the needle are looked at, which keeps the guess quick.
const CONSIDERED: usize = 64;
/// Two bytes whose `COMMONNESS` adds up to no more than this, such as `m` and `p`, are enough for a short needle.
const RARE_PAIR: u8 = 95;
/// The `COMMONNESS` of UTF-8's lead bytes, of which a few begin every letter of a script. It is above a space's.
const LEAD: u8 = COMMON.len() as u8 + 3;

/// Higher for a commoner byte, up to 127.
pub static COMMONNESS: [u8; 256] = {
    let (mut table, top) = ([0; 256], COMMON.len() + 2);
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            0xC2..=0xF4 => LEAD,
            b' '..=b'~' | 0x80..=0xBF => 1,
            _ => 0,
        };
        byte += 1;
    }
    let mut rank = 0;
    while rank < COMMON.len() {
        table[COMMON[rank] as usize] = (top - rank) as u8;
        if rank < COMMON_CONTINUATIONS.len() {
            table[COMMON_CONTINUATIONS[rank] as usize] = (top - 2 - rank) as u8;
        }
        rank += 1;
    }
    table
};

/// Probes on bytes of a needle that is not empty, the likeliest to be rare first, and how many to begin with.
#[inline(always)]
pub fn rarest<D: Direction>(needle: &Needle<D>) -> ([Probe; RANKED], usize) {
    let (width, units) = (needle.width, needle.width.units(needle.len()).min(CONSIDERED));
    // A wide unit's other bytes say little: they are those of the script.
    let low_byte = if D::BACKWARD { width.bytes() - 1 - width.low_byte() } else { width.low_byte() };
    let front = needle.text.first(units << width.log2());
    let mut best = [u32::MAX; RANKED];
    let mut rank = {
        #[inline(always)]
        |case: Case| {
            // The best of each quarter: one comparison a byte, and probes that lie apart.
            let mut offset = low_byte;
            for (quarter, best) in best.iter_mut().enumerate() {
                let (mut least, end) = (u32::MAX, front.len().min((units * (quarter + 1) / RANKED) << width.log2()));
                while offset < end {
                    let commonness = COMMONNESS[usize::from(case.fold(front.bytes()[front.index(offset, 1)]))];
                    (least, offset) =
                        (least.min(u32::from(commonness) << u8::BITS | offset as u32), offset + width.bytes());
                }
                *best = least;
            }
        }
    };
    if needle.case.is_exact() {
        rank(Case::Exact)
    } else {
        rank(Case::Ascii)
    }
    // A sorting network.
    let order = |a: u32, b: u32| (a.min(b), a.max(b));
    let ((a, b), (c, d)) = (order(best[0], best[1]), order(best[2], best[3]));
    let ((first, c), (b, last)) = (order(a, c), order(b, d));
    // Plain offsets and bytes stay in registers, where probes would not.
    let (mut offsets, mut bytes) = ([0; RANKED], [0; RANKED]);
    for (index, score) in [first, b.min(c), b.max(c), last].into_iter().enumerate() {
        offsets[index] = usize::from(if score == u32::MAX { first } else { score } as u8);
        let byte = front.bytes()[front.index(offsets[index], 1)];
        bytes[index] = Case::ascii_if(!needle.case.is_exact()).fold(byte);
    }
    // A lead byte rejects almost nothing that the bytes after it pass. One that ends the needle has none. A
    // needle of three bytes keeps its order, so that three probes cover it.
    let ends_with_lead =
        !D::BACKWARD && units >= RANKED && COMMONNESS[usize::from(bytes[2])] == LEAD && offsets[3] + 1 == needle.len();
    if ends_with_lead {
        offsets.swap(2, 3);
    }
    let needed = probes_needed(needle, bytes, ends_with_lead);
    if units > 2 * RANKED
        && are_alike(bytes)
        && let Some(offset) = odd_byte(front)
    {
        offsets = [offset, offsets[0], offsets[3], offsets[1]];
    }
    let [a, b, c, d] = offsets;
    ([Probe::new(needle, a), Probe::new(needle, b), Probe::new(needle, c), Probe::new(needle, d)], needed)
}

#[inline(always)]
fn are_alike([first, second, third, _]: [u8; RANKED]) -> bool {
    first == second && second == third
}

/// The offset of a byte that occurs only once. A needle that repeats its rarest byte comes from text that does too,
/// such as the rule of a table. Only a byte that breaks the pattern is rare there.
#[inline(never)]
fn odd_byte<D: Direction>(front: Text<D>) -> Option<usize> {
    let bits = front.bytes().iter().map(|byte| 1_u64 << (byte % 64));
    let (seen, twice) = bits.clone().fold((0, 0), |(seen, twice), bit| (seen | bit, twice | seen & bit));
    if seen == twice {
        return None;
    }
    { bits }.position(|bit| bit & twice == 0).map(|index| front.index(index, 1))
}

#[inline(always)]
fn probes_needed<D: Direction>(needle: &Needle<D>, rarest: [u8; RANKED], ends_with_lead: bool) -> usize {
    let units = needle.width.units(needle.len());
    let [first, second, third, _] = rarest.map(|byte| COMMONNESS[usize::from(byte)]);
    let is_dna = rarest.iter().all(|byte| matches!(byte, b'A' | b'C' | b'G' | b'T'));
    if units <= 2 {
        2
    } else if are_alike(rarest) || is_dna {
        // The alphabet is small.
        RANKED.min(needle.len())
    } else if units >= 2 * RANKED || first + second <= RARE_PAIR {
        // In a shorter needle no byte need be rare.
        2
    } else if second < LEAD && third == LEAD && !ends_with_lead {
        2
    } else if needle.case.is_exact() {
        3
    } else {
        RANKED
    }
}
