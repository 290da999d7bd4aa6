//! Saved sets: damage is refused, edits do no harm, and another release's layout is built again.

use super::generator::Dice;
use super::multi_edits::{mend, saved, search_edited};
use super::multi_oracle::Set;
use super::*;
use crate::Error;

fn example(flags: u32, unit: usize) -> Vec<u8> {
    saved(&Set::new(["he", "She", "his", "hers", "he", "Straße"], flags), unit)
}

fn with_number(saved: &[u8], at: usize, number: u32) -> Vec<u8> {
    let mut edited = saved.to_vec();
    edited[at..][..4].copy_from_slice(&number.to_le_bytes());
    mend(&mut edited);
    edited
}

#[test]
fn bytes_that_are_cut_short_too_long_or_damaged_are_refused() {
    let (saved, is_refused) = (example(0, 1), |bytes: Vec<u8>| Multi::load(bytes).err() == Some(Error::Format));
    for at in 0..saved.len() {
        let (mut cut, mut damaged) = (saved[..at].to_vec(), saved.clone());
        damaged[at] ^= 1 << (at % 8);
        assert!(is_refused(cut.clone()) && is_refused(damaged), "at {at}");
        if at >= 16 {
            mend(&mut cut);
            assert!(is_refused(cut), "cut at {at}, with a right checksum");
        }
    }
    let mut long = [&saved[..], &[0]].concat();
    assert!(is_refused(long.clone()));
    mend(&mut long);
    assert!(is_refused(long));
    // A later version, an unknown flag, an unknown unit, and more needles or bytes than there are.
    for (at, number) in [(16, 3), (20, 128), (24, 8), (36, u32::MAX), (40, u32::MAX)] {
        assert!(is_refused(with_number(&saved, at, number)), "at {at}");
    }
    assert_eq!(Multi::load(example(0, 2)).err(), Some(Error::Argument));
}

#[test]
fn another_layout_or_version_of_unicode_is_built_again_from_the_needles() {
    fn rebuilt(saved: Vec<u8>, unit: usize) -> Vec<u8> {
        match unit {
            1 => Multi::load(saved).unwrap().save().to_vec(),
            2 => Multi::<u16>::load_units(saved).unwrap().save().to_vec(),
            _ => Multi::<u32>::load_units(saved).unwrap().save().to_vec(),
        }
    }
    for (flags, unit) in (0..128).map(|flags| (flags, 1)).chain((0..4).flat_map(|flags| [(flags, 2), (flags, 4)])) {
        let current = example(flags, unit);
        // The needles are followed by four empty lists.
        let needles_end = 44 + u32::from_le_bytes(current[40..44].try_into().unwrap()) as usize + 16;
        let other = [&current[..needles_end], b"a layout that this release knows nothing of"].concat();
        assert!(rebuilt(with_number(&other, 32, 77), unit) == current);
        if flags >= 4 {
            assert!(rebuilt(with_number(&other, 28, 99 << 16), unit) == current);
        }
    }
    let fewer_than_it_claims = with_number(&with_number(&example(0, 1), 32, 77), 36, 7);
    assert_eq!(Multi::load(fewer_than_it_claims).err(), Some(Error::Format));
}

#[test]
fn edited_sets_with_a_right_checksum_do_no_harm() {
    let mut loaded = 0;
    for seed in 0..150 {
        let tape = words::random(&Vec::from_iter(0..=u8::MAX), 200, seed);
        let (mut set, haystack) = Set::draw(&mut Dice(&tape), 400, true);
        set.needles.truncate(4);
        let original = saved(&set, 1 << (seed % 3));
        for edits in words::random(&Vec::from_iter(0..=u8::MAX), 40 * 12, seed + 1000).chunks(12) {
            let mut edited = original.clone();
            for &[high, low, value] in edits.as_chunks().0.iter().take(1 + usize::from(edits[0]) % 4) {
                // Half the edits fall among the last bytes, where the nodes are.
                let reach = (original.len() - 16).min(if low % 2 == 0 { 2500 } else { usize::MAX });
                edited[original.len() - 1 - usize::from(u16::from_be_bytes([high, low]) / 2) % reach] =
                    value >> (high % 8);
            }
            mend(&mut edited);
            loaded += usize::from(search_edited(&edited, &haystack));
        }
    }
    assert!(loaded > 3000, "only {loaded} loaded");
}

/// Random edits seldom make a cycle of links. These do, wherever one byte can.
#[test]
fn no_edit_of_one_byte_makes_a_search_slow() {
    for flags in [0, 2] {
        let tuning = Tuning { steps_per_symbol: 0, ..Tuning::default() };
        let original = saved(&Set { tuning, ..Set::new(["a", "aa", "aab", "ab"], flags) }, 1);
        for (at, value) in
            (original.len() - 2200..original.len()).flat_map(|at| [1, 2, 3, 5, 255].map(|value| (at, value)))
        {
            let mut edited = original.clone();
            edited[at] = value;
            mend(&mut edited);
            search_edited(&edited, b"aaabaabaaaaab-aaaaaaaaaaaaaaaaaaaaaaaa");
        }
    }
}
