//! The right answers, worked out in the most obvious way. The fuzz targets use them too.

pub fn folded(bytes: &[u8], ignore_case: bool) -> Vec<u8> {
    if ignore_case { bytes.to_ascii_lowercase() } else { bytes.to_vec() }
}

/// Every start at which the needle occurs.
pub fn starts(haystack: &[u8], needle: &[u8], ignore_case: bool) -> Vec<usize> {
    exact_starts(&folded(haystack, ignore_case), &folded(needle, ignore_case))
}

pub fn exact_starts<T: Eq>(haystack: &[T], needle: &[T]) -> Vec<usize> {
    (0..=haystack.len()).filter(|&start| haystack[start..].starts_with(needle)).collect()
}

/// Unless `overlapping`, drops each match that begins before the last one kept has ended.
pub fn thinned(starts: &[usize], needle_len: usize, overlapping: bool) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for &start in starts {
        if overlapping || kept.last().is_none_or(|last| start >= last + needle_len) {
            kept.push(start);
        }
    }
    kept
}

/// The length of the longest suffix of `text` that is a proper prefix of `needle`.
pub fn overlap<T: Eq>(text: &[T], needle: &[T]) -> usize {
    // The last items are compared first, because the fuzzer makes each call of memcmp slow.
    let ends_with = |prefix: &[T]| text.last() == prefix.last() && text.ends_with(prefix);
    (1..needle.len()).rev().find(|&len| ends_with(&needle[..len])).unwrap_or(0)
}

/// A stream's `matched` at `position`, given folded texts and the matches that it reports.
pub fn matched_at<T: Eq>(position: usize, haystack: &[T], needle: &[T], starts: &[usize], overlapping: bool) -> usize {
    let ended = &starts[..starts.partition_point(|start| start + needle.len() <= position)];
    let from = ended.last().filter(|_| !overlapping).map_or(0, |start| start + needle.len());
    overlap(&haystack[from..position], needle)
}

/// The PREFIX, NEXT, LAST_INDEX and STRONG tables, from their definitions.
pub fn tables(needle: &[u8]) -> [Vec<i32>; 4] {
    let border = |len: usize| overlap(&needle[..len], &needle[..len]) as i32;
    let strong = |i: usize| (0..i).rev().find(|&len| needle[..i].ends_with(&needle[..len]) && needle[len] != needle[i]);
    let each = |entry: &dyn Fn(usize) -> i32| (0..needle.len()).map(entry).collect();
    [
        each(&|i| border(i + 1)),
        each(&|i| if i == 0 { -1 } else { border(i) }),
        each(&|i| border(i + 1) - 1),
        each(&|i| strong(i).map_or(-1, |len| len as i32)),
    ]
}
