//! Edits a saved set, mends its checksum, and makes every call on it. The fuzz target uses it too.

use std::ops::ControlFlow::Continue;

use super::multi_oracle::Set;
use super::{Match, Multi, Piece, Scanner, Splitter, Unit, within};

/// The most steps that all the calls together may take for each unit of text, and beside that.
const BUDGET: (usize, usize) = (2000, 100_000);

/// Writes the checksum, as docs/saved-sets.md describes it.
pub fn mend(saved: &mut [u8]) {
    let checksum = twox_hash::XxHash64::oneshot(0, &saved[16..]);
    saved[8..16].copy_from_slice(&checksum.to_le_bytes());
}

/// Says whether the bytes loaded. Whatever they match must lie in the input, and name a needle.
pub fn search_edited(saved: &[u8], haystack: &[u8]) -> bool {
    // A copy that fills its heap block lets AddressSanitizer see a stray load.
    fn search<U: Unit>(saved: &[u8], haystack: Vec<U>) -> Option<()> {
        let multi = Multi::<U>::load_units(Box::<[u8]>::from(saved)).ok()?;
        let mut left = 10_000;
        let mut check = |found: Match| {
            assert!(found.start <= found.end && found.end <= haystack.len() as u64 && found.needle < multi.len());
            left -= 1;
            if left > 0 { Continue(()) } else { std::ops::ControlFlow::Break(()) }
        };
        multi
            .find(&haystack)
            .into_iter()
            .chain(multi.find_iter(&haystack).take(100))
            .for_each(|found| _ = check(found));
        multi.prefixes(&haystack, |found| _ = check(found));
        let _ = (multi.contains(&haystack), multi.count(&haystack), multi.scan(&haystack, &mut check));
        multi.contains_rows(&haystack, &[0, haystack.len() as i64 / 3, haystack.len() as i64]).unwrap();
        multi.replace(&haystack, &[&haystack[..0]]).unwrap();
        assert!(
            (0..multi.len().min(50)).all(|needle| multi.next_equal(needle).unwrap().is_none_or(|next| next > needle))
        );

        let (mut scanner, mut splitter, mut delivered) =
            (Scanner::new(&multi).unwrap(), Splitter::new(&multi).unwrap(), 0);
        let mut on_piece = |Piece { bytes, needle }: Piece<U>| {
            assert!(!bytes.is_empty() && haystack[delivered..].starts_with(bytes) && needle < Some(multi.len()));
            delivered += bytes.len();
            Continue(())
        };
        for chunk in haystack.chunks(211).flat_map(|chunk| <[_; 2]>::from(chunk.split_at(chunk.len() % 5))) {
            let _ = (scanner.feed(chunk, &mut check), splitter.feed(chunk, &mut on_piece));
        }
        let _ = (scanner.finish(&mut check), splitter.finish(&mut on_piece));
        assert_eq!(delivered, haystack.len());
        Some(())
    }
    within(BUDGET.0 * haystack.len() + BUDGET.1 + 100 * saved.len(), || {
        search(saved, haystack.to_vec())
            .or_else(|| search(saved, haystack.iter().map(|&byte| u16::from(byte)).collect()))
            .or_else(|| search(saved, haystack.iter().map(|&byte| u32::from(byte)).collect()))
            .is_some()
    })
}

/// The saved form of a set, with each byte made a unit of this size if its options allow that.
pub fn saved(set: &Set, unit: usize) -> Vec<u8> {
    fn save<U: Unit + From<u8>>(set: &Set) -> Option<Vec<u8>> {
        let units = set.needles.iter().map(|needle| Vec::from_iter(needle.iter().map(|&byte| U::from(byte))));
        Some(set.builder().build_units::<U>(units).ok()?.save().to_vec())
    }
    let wide = match unit {
        2 => save::<u16>(set),
        4 => save::<u32>(set),
        _ => None,
    };
    wide.or_else(|| save::<u8>(set)).unwrap()
}
