//! The floor of a long needle passes just the starts at which its front matches, whatever probes come before it.

use super::words::{flipped, random, tiled};
use super::*;
use crate::single::long_scan::LongScan;
use crate::single::probe_list::ProbeList;
use crate::single::probes::{Probe, RANKED};
use crate::text::{Backward, Case, Direction, Forward, Needle, Text, Width};

fn check<D: Direction>(haystack: &[u8], needle: &[u8], case: Case, width: Width, kept: usize) {
    let (text, needle) = (Text::<D>::new(haystack), Needle::<D>::new(needle, case, width));
    let mut probes = ProbeList::new(&needle);
    (0..kept).for_each(|index| probes.add(Probe::new(&needle, 5 * index)));
    probes.add_floor(&needle);
    let front = Vec::from_iter((0..needle.len().min(FLOOR_LEN)).map(|offset| Probe::new(&needle, offset)));
    let passes = |start: &usize| front.iter().all(|probe| probe.passes(text.byte(start + probe.offset())));
    let starts = haystack.len() - needle.len() + 1;

    let (mut scan, mut found) = (LongScan::<D>::new(true), Vec::new());
    while scan.tested() < starts {
        let from = scan.tested();
        scan.advance(text, &probes, from, starts, false);
        // Blocks may overlap, so the caller says how far it has come.
        scan.candidates.take_while(from, |start| {
            found.push(start);
            Some(start + 1)
        });
    }
    assert_eq!(found, Vec::from_iter((0..starts).step_by(width.bytes()).filter(passes)));
}

#[test]
fn it_passes_the_starts_that_match_and_no_others() {
    on_each_backend(|| {
        for (unit, len) in [&b"a"[..], b"a[", b"aab", b"abaabbba", b"abaabbbab"].into_iter().zip([36, 48, 64, 100, 64])
        {
            let mut haystack = tiled(unit, 1500);
            for (index, step) in random(b"\x00\x20\x37\x5A", 12, 1).into_iter().enumerate() {
                haystack[index * 120 + usize::from(step)] ^= if index % 2 == 0 { b'a' ^ b'A' } else { b'a' ^ b'b' };
            }
            let needles = [tiled(unit, len), flipped(tiled(unit, len), 20), haystack[100..][..len].to_vec()];
            for (needle, kept) in needles.iter().flat_map(|needle| (1..=RANKED).map(move |kept| (needle, kept))) {
                for (case, width) in [(Case::Exact, Width::One), (Case::Ascii, Width::One), (Case::Exact, Width::Four)]
                {
                    // The shorter haystack has no room for a block.
                    for haystack in [&haystack[..], &haystack[..len + 24]] {
                        check::<Forward>(haystack, needle, case, width, kept);
                        check::<Backward>(haystack, needle, case, width, kept);
                    }
                }
            }
        }
    });
}
