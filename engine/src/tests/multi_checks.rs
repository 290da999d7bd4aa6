//! Holds every search for many needles against the oracle. The fuzz target uses it too.

use std::fmt::Debug;
use std::ops::ControlFlow::{Break, Continue};

use super::multi_oracle::Answers;
use super::text_oracle::ASCII_CASE;
use super::{Match, Multi, Piece, Scanner, Splitter, Unit};

/// A drawn case, with each byte made a unit. That changes no answer.
pub struct Search<'a, U: Unit> {
    answers: &'a Answers<'a>,
    haystack: Vec<U>,
    names: Vec<Vec<U>>,
    multi: Multi<U>,
}

impl<'a> Answers<'a> {
    fn search<U: Unit>(&'a self, widen: impl Fn(u8) -> U) -> Search<'a, U> {
        let widen = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|&byte| widen(byte)));
        let built = self.set.builder().build_units::<U>(self.set.needles.iter().map(|needle| widen(needle))).unwrap();
        // Half the sets are searched as they were loaded, from an odd address.
        struct Shifted(Vec<u8>);
        impl AsRef<[u8]> for Shifted {
            fn as_ref(&self) -> &[u8] {
                &self.0[1..]
            }
        }
        let is_loaded = self.haystack.len() % 2 == 1;
        let multi = if is_loaded { Multi::load_units(Shifted([&[0], built.save()].concat())).unwrap() } else { built };
        let names = (0..self.set.needles.len()).map(|index| widen(&b"<>".repeat(index % 3))).collect();
        Search { answers: self, haystack: widen(self.haystack), names, multi }
    }

    pub fn in_bytes(&'a self) -> Search<'a, u8> {
        self.search(|byte| byte)
    }

    /// The units of the commonest letters also occur across two units. With ASCII case, others have a letter's byte.
    fn unit(&self, byte: u8, top: u32) -> u32 {
        match (self.set.reading.has(ASCII_CASE), u32::from(byte ^ 0x60)) {
            (false, bits) => (bits & 1) << top | bits >> 1,
            _ if byte.is_ascii_alphabetic() => byte.into(),
            (_, bits) => ((bits | 0x80) << top) | (0x41 + (bits >> 7 << 5)),
        }
    }

    /// Makes every check, in bytes and in the wide units that the set's options allow.
    pub fn check(&'a self, chunk_lens: &[usize], on_each_backend: impl Fn(&dyn Fn())) {
        fn check<U: Unit + Debug>(search: Search<U>, chunk_lens: &[usize], on_each_backend: impl Fn(&dyn Fn())) {
            on_each_backend(&|| {
                search.check_buffer();
                search.check_rows(chunk_lens);
                search.check_streams(chunk_lens);
            });
        }
        match self.haystack.len() / 2 % 4 {
            0 if !self.set.reading.reads_utf8() => {
                check(self.search(|byte| self.unit(byte, 8) as u16), chunk_lens, on_each_backend)
            }
            1 if !self.set.reading.reads_utf8() => {
                check(self.search(|byte| self.unit(byte, 24)), chunk_lens, on_each_backend)
            }
            _ => check(self.in_bytes(), chunk_lens, on_each_backend),
        }
    }
}

impl<U: Unit + Debug> Search<'_, U> {
    pub fn check_buffer(&self) {
        let Self { answers, haystack, names, multi } = self;
        assert_eq!(multi.find(haystack), answers.pieces.first().copied(), "find");
        assert_eq!(multi.contains(haystack), !answers.matches.is_empty(), "contains");
        assert_eq!(multi.count(haystack), answers.matches.len() as u64, "count");
        assert!(multi.find_iter(haystack).eq(answers.matches.iter().copied()), "find_iter");
        let mut prefixes = Vec::new();
        multi.prefixes(haystack, |found| prefixes.push(found));
        assert_eq!(
            (multi.prefix(haystack), &prefixes),
            (answers.prefixes.last().copied(), &answers.prefixes),
            "prefixes"
        );
        let mut expected = answers.matches.iter().copied();
        let flow =
            multi.scan(haystack, |found| if expected.next() == Some(found) { Continue(()) } else { Break(found) });
        assert_eq!((flow, expected.next()), (Continue(()), None), "scan");
        assert!(
            (0..multi.len()).map(|needle| multi.next_equal(needle).unwrap()).eq(answers.next_equal.iter().copied())
        );
        assert!(answers.matches.iter().all(|found| found.range().len() <= multi.longest()), "longest");

        let (mut expected, mut at) = (Vec::new(), 0);
        for found in &answers.pieces {
            expected.extend([&haystack[at..found.start as usize], &names[found.needle]].concat());
            at = found.end as usize;
        }
        expected.extend(&haystack[at..]);
        assert!(multi.replace(haystack, names).unwrap() == expected, "replace");
    }

    pub fn check_rows(&self, lens: &[usize]) {
        let (Self { haystack, multi, .. }, mut offsets) = (self, vec![lens[0].min(self.haystack.len()) as i64]);
        for len in lens.iter().cycle().take(300) {
            offsets.push((offsets[offsets.len() - 1] + *len as i64).min(haystack.len() as i64));
        }
        let expected = offsets.windows(2).map(|row| multi.count(&haystack[row[0] as usize..row[1] as usize]) > 0);
        assert!(multi.contains_rows(haystack, &offsets).unwrap().into_iter().eq(expected), "contains_rows");
    }

    /// Runs one scanner and one splitter over the input twice, which also shows that `finish` readies them. The second
    /// time, each chunk goes to a copy, while the original goes astray.
    pub fn check_streams(&self, chunk_lens: &[usize]) {
        let Self { answers, haystack, multi, .. } = self;
        let (mut scanner, mut splitter) = (Scanner::new(multi).unwrap(), Splitter::new(multi).unwrap());
        let (mut spare_scanner, mut spare_splitter) = (scanner.clone(), splitter.clone());
        for round in [0, 1] {
            let (mut matches, mut pieces, mut delivered, mut fed) = (Vec::new(), Vec::new(), 0, 0);
            for (turn, chunk_len) in chunk_lens.iter().cycle().skip(round).enumerate() {
                // Each chunk fills its heap block, so that AddressSanitizer sees a stray load.
                let chunk: Box<[U]> = haystack[fed..haystack.len().min(fed + chunk_len)].into();
                if round == 1 && turn < 50 {
                    spare_scanner.clone_from(&scanner);
                    spare_splitter.clone_from(&splitter);
                    let stray = &haystack[..haystack.len().min(7)];
                    let _ = (scanner.feed(stray, |_| Break(())), splitter.feed(stray, |_| Continue(())));
                    std::mem::swap(&mut scanner, &mut spare_scanner);
                    std::mem::swap(&mut splitter, &mut spare_splitter);
                }
                let is_over = fed == haystack.len();
                fed += chunk.len();
                let on_match = |found| {
                    matches.push(found);
                    Continue(())
                };
                let on_piece = |Piece { bytes, needle }: Piece<U>| {
                    assert!(!bytes.is_empty() && haystack[delivered..].starts_with(bytes));
                    let (start, end) = (delivered as u64, (delivered + bytes.len()) as u64);
                    delivered += bytes.len();
                    pieces.extend(needle.map(|needle| Match { start, end, needle }));
                    Continue(())
                };
                if is_over {
                    assert!(scanner.finish(on_match).is_continue() && splitter.finish(on_piece).is_continue());
                    break;
                }
                assert!(scanner.feed(&chunk, on_match).is_continue() && splitter.feed(&chunk, on_piece).is_continue());
                // Brute force is slow.
                if turn < 12 || turn.is_power_of_two() || fed == haystack.len() {
                    let (open, ended) = answers.due(fed);
                    let is_due =
                        |found: &Match| if answers.set.overlaps() { found.end <= ended } else { found.start < open };
                    assert!(!answers.matches.get(matches.len()).is_some_and(is_due), "a match is late");
                    assert!(delivered as u64 >= open, "a byte is late");
                }
            }
            assert!(matches == answers.matches, "scanner");
            assert!(pieces == answers.pieces && delivered == haystack.len(), "splitter");
        }
    }
}

/// Where the oracle has no one answer, every call and chunking must still give the same.
pub fn check_agreement(multi: &Multi, haystack: &[u8], chunk_lens: &[usize]) {
    let stream = |chunk_lens: &[usize]| {
        let (mut scanner, mut splitter) = (Scanner::new(multi).unwrap(), Splitter::new(multi).unwrap());
        let (mut matches, mut masked) = (Vec::new(), Vec::new());
        let mut on_match = |found| {
            matches.push(found);
            Continue(())
        };
        let mut on_piece = |Piece { bytes, needle }: Piece| {
            masked.extend_from_slice(if needle.is_some() { b"*" } else { bytes });
            Continue(())
        };
        let mut rest = haystack;
        let mut lens = chunk_lens.iter().cycle();
        while !rest.is_empty() {
            let chunk = rest.split_off(..rest.len().min(*lens.next().unwrap())).unwrap();
            _ = (scanner.feed(chunk, &mut on_match), splitter.feed(chunk, &mut on_piece));
        }
        _ = (scanner.finish(on_match), splitter.finish(on_piece));
        (matches, masked)
    };
    let whole = (Vec::from_iter(multi.find_iter(haystack)), multi.replace(haystack, &["*"]).unwrap());
    assert!(stream(chunk_lens) == whole && stream(&[1]) == whole, "a stream differs from the whole");
    assert_eq!((multi.count(haystack), multi.contains(haystack)), (whole.0.len() as u64, !whole.0.is_empty()));
    assert!(whole.0.iter().all(|found| found.range().len() <= multi.longest()), "longest");
}
