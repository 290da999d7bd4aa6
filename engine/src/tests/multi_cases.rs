//! Small cases of replacing, whole words and wide units, each of which stands for a kind of fault.

use std::ops::ControlFlow::Continue;

use super::multi_oracle::Set;
use super::text_oracle::*;
use super::*;
use crate::Error;

const OVERLAPPING: MultiOptions = MultiOptions::new();
const LEFTMOST: MultiOptions = MultiOptions::new().overlapping(false);

type Found = (u64, u64, usize);

fn assert_matches<U: Unit>(multi: &Multi<U>, haystack: &[U], expected: &[Found]) {
    on_each_backend(|| {
        assert_eq!(Vec::from_iter(multi.find_iter(haystack).map(|m| (m.start, m.end, m.needle))), expected);
        let (mut scanner, mut found) = (Scanner::new(multi).unwrap(), Vec::new());
        let mut on_match = |m: Match| {
            found.push((m.start, m.end, m.needle));
            Continue(())
        };
        assert!(haystack.chunks(1).try_for_each(|chunk| scanner.feed(chunk, &mut on_match)).is_continue());
        assert!(scanner.finish(&mut on_match).is_continue());
        assert_eq!(found, expected);
    });
}

#[test]
fn replacing_leaves_no_byte_of_any_match() {
    for (needles, options, haystack, expected) in [
        (&["user:bob", "bob:pw77"][..], OVERLAPPING, "a user:bob:pw77 z", "a ** z"),
        (&["user:bob", "bob:pw77"], LEFTMOST, "a user:bob:pw77 z", "a *:pw77 z"),
        (&["abab"], OVERLAPPING, "ababab", "**"),
        (&["cat", "category"], OVERLAPPING, "category", "*"),
    ] {
        let multi = Multi::with_options(needles, options).unwrap();
        on_each_backend(|| assert_eq!(multi.replace(haystack, &["*"]).unwrap(), expected.as_bytes()));
    }
}

#[test]
fn replacing_is_right_when_more_matches_wait_than_the_stack_holds() {
    for (flags, unit) in [(0, "ab"), (UNICODE_CASE, "a\u{212A}"), (WORDS, "a é ")] {
        for len in [140, 700, 5000] {
            let long = unit.repeat(len) + "!";
            let needles: [&str; 4] = [&unit[..1], &unit.repeat(2), &long, &long[unit.len() * 7..]];
            let runs = [len - 8, 3, len, len + 150, len - 7, len - 1].map(|count| unit.repeat(count));
            let set = Set::new(needles, flags);
            set.answers(runs.join("!").as_bytes()).in_bytes().check_buffer();
        }
    }
}

#[test]
fn whole_words() {
    let words = |options: MultiOptions| options.whole_words(true);
    let cases: [(&[&str], _, &[u8], &[Found]); 10] = [
        (&["cat"], OVERLAPPING, b"concat cats cat_ cat.", &[(17, 20, 0)]),
        (&["new", "new york"], LEFTMOST, b"the new yorker", &[(4, 7, 0)]),
        (&["notebook", "my note"], LEFTMOST, b"my notebook", &[(3, 11, 0)]),
        (&["a a"], LEFTMOST, b"ba a a", &[(3, 6, 0)]),
        (&["hlt."], OVERLAPPING, "zählt.".as_bytes(), &[]),
        (&["cafe"], OVERLAPPING, "cafe\u{301}".as_bytes(), &[]),
        (&["ОМСК"], OVERLAPPING.ignore_unicode_case(true), "Томск и Омск".as_bytes(), &[(14, 22, 0)]),
        (&["Rust", "语言"], OVERLAPPING, "用Rust语言写".as_bytes(), &[(3, 7, 0), (7, 13, 1)]),
        (&["C++", ".org"], OVERLAPPING, b"C++20 ObjC++ a.org a.organ", &[(0, 3, 0), (14, 18, 1)]),
        (&["ab"], OVERLAPPING, b"\xFFab\xC3", &[(1, 3, 0)]),
    ];
    for (needles, options, haystack, expected) in cases {
        assert_matches(&Multi::with_options(needles, words(options)).unwrap(), haystack, expected);
    }
    assert_eq!(Multi::with_options([b"\xC3"], words(OVERLAPPING)).err(), Some(Error::Encoding));
}

#[test]
fn a_word_waits_for_the_next_character_and_no_longer() {
    let multi = Multi::with_options(["key"], OVERLAPPING.whole_words(true)).unwrap();
    // What each chunk delivers, and then what `finish` does.
    let cases: [([&[u8]; 2], [&str; 3]); 3] = [
        ([b"a key", b"s key"], ["a ", "keys ", "[key:0]"]),
        ([b"mon", b"key "], ["mon", "key ", ""]),
        ([b"key\xC3", b"\xA9"], ["", "keyé", ""]),
    ];
    on_each_backend(|| {
        for (chunks, expected) in cases {
            let (mut splitter, mut delivered) = (Splitter::new(&multi).unwrap(), [const { String::new() }; 3]);
            for (turn, output) in delivered.iter_mut().enumerate() {
                let on_piece = |Piece { bytes, needle }: Piece| {
                    let text = str::from_utf8(bytes).unwrap();
                    *output += &needle.map_or(text.to_string(), |needle| format!("[{text}:{needle}]"));
                    Continue(())
                };
                let flow = if turn < 2 { splitter.feed(chunks[turn], on_piece) } else { splitter.finish(on_piece) };
                assert!(flow.is_continue());
            }
            assert_eq!(delivered, expected);
        }
    });
}

#[test]
fn wide_units() {
    fn check<U: Unit>(needles: &[&[U]], options: MultiOptions, haystack: &[U], expected: &[Found]) {
        assert_matches(&Multi::of_units(needles, options).unwrap(), haystack, expected);
    }
    check::<u32>(&[&[9472]], OVERLAPPING, &[685, 37], &[]);
    check::<u16>(&[&[1, 3], &[2]], OVERLAPPING, &[512, 256], &[]);
    check::<u16>(&[&[7, 8], &[8, 9]], OVERLAPPING, &[7, 8, 9], &[(0, 2, 0), (1, 3, 1)]);
    check::<u16>(&[&[0x0101, 0x0101], &[1]], LEFTMOST, &[0x0100, 0x0101, 1], &[(2, 3, 1)]);
    check::<u16>(&[&[0x0141], &[0x41]], OVERLAPPING.ignore_ascii_case(true), &[0x0161, 0x61], &[(1, 2, 1)]);
    for options in [OVERLAPPING.whole_words(true), OVERLAPPING.ignore_unicode_case(true)] {
        assert_eq!(Multi::<u16>::of_units([[1]], options).err(), Some(Error::Argument));
    }
}

#[test]
fn offsets_of_rows_must_rise_and_lie_in_the_data() {
    let multi = Multi::new(["b"]).unwrap();
    for offsets in [&[-1_i64, 2][..], &[0, 2, 1], &[0, 4], &[4], &[0, i64::MIN, 1], &[0, i64::MAX, -1, 2]] {
        assert_eq!(multi.contains_rows("abc", offsets), Err(Error::Argument), "{offsets:?}");
    }
    assert_eq!(multi.contains_rows("abc", &[1, 1, 2, 3]).unwrap(), [false, true, false]);
}

#[test]
fn a_reset_stream_forgets_what_it_held() {
    let multi = std::sync::Arc::new(Multi::new(["ab"]).unwrap());
    let (mut scanner, mut splitter) = (Scanner::owning(multi.clone()).unwrap(), Splitter::owning(multi).unwrap());
    let _ = (scanner.feed("xa", |_| Continue(())), splitter.feed("xa", |_| Continue(())));
    scanner.reset();
    splitter.reset();
    let (mut starts, mut pieces) = (Vec::new(), Vec::new());
    let _ = scanner.feed("bab", |found| {
        starts.push(found.start);
        Continue(())
    });
    let _ = splitter.feed("bab", |piece| {
        pieces.push((piece.bytes.len(), piece.needle));
        Continue(())
    });
    assert_eq!((starts, pieces), (vec![1], vec![(1, None), (2, Some(0))]));
}

#[test]
#[cfg(feature = "std")]
fn a_filter_passes_errors_on_and_drops_what_it_held() {
    use std::io::{self, Read, Write};
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
    let (multi, mut output) = (Multi::new(["hunter2"]).unwrap(), Vec::new());
    let mut splitter = Splitter::new(&multi).unwrap();
    let result = splitter.filter(b"pw=hunter".chain(Broken), &mut output, |writer, _| writer.write_all(b"*"));
    assert_eq!((result.unwrap_err().kind(), &output[..]), (io::ErrorKind::WouldBlock, &b"pw="[..]));
    let result = splitter.filter(&b"too long"[..], &mut [0; 3][..], |_, _| Ok(()));
    assert_eq!(result.unwrap_err().kind(), io::ErrorKind::WriteZero);
    splitter.filter(b"2 hun".chain(&b"ter2"[..]), &mut output, |writer, _| writer.write_all(b"*")).unwrap();
    assert_eq!(output, b"pw=2 *");
}

#[test]
fn strings_are_cut_only_between_characters() {
    let multi = Multi::new([&"é".as_bytes()[..1], b"b"]).unwrap();
    assert_eq!(multi.replace_str("aéb", &["*"]), Err(Error::Encoding));
    assert_eq!(multi.split_str("aéb"), Err(Error::Encoding));
    assert_eq!(multi.replace_str("яbя", &["x", "y", "z"]), Err(Error::Argument));
    assert_eq!(multi.replace_with("abb", |found| [found.start as u8]).unwrap(), b"a\x01\x02");
    let wide = Multi::of_units([[7_u16, 7]], OVERLAPPING).unwrap();
    assert_eq!(wide.split(&[1, 7, 7, 7, 2]).unwrap(), [&[1][..], &[], &[2]]);
}

#[test]
#[cfg(feature = "std")]
fn a_masking_writer_holds_back_through_a_flush_and_stops_at_an_error() {
    use std::io::Write;
    let (multi, mut output) = (Multi::new(["hunter2"]).unwrap(), Vec::new());
    let mut writer = crate::MaskingWriter::new(&multi, "*", &mut output).unwrap();
    for chunk in ["a hun", "ter2, hun"] {
        writer.write_all(chunk.as_bytes()).and_then(|()| writer.flush()).unwrap();
    }
    drop(writer);
    assert_eq!(output, b"a *, hun");
    let mut writer = crate::MaskingWriter::new(&multi, "*", std::io::Cursor::new([0; 3])).unwrap();
    assert!(writer.write(b"too long hunter").is_err() && writer.write(b"2").is_err() && writer.finish().is_err());
}

#[test]
fn offsets_count_characters_or_utf16_in_any_chunks() {
    use crate::text::offsets::{Counting, Offsets};
    let text = String::from_iter(
        words::random(&[0, 1, 2, 3], 2000, 1).into_iter().map(|at| ['a', 'я', '语', '𝄞'][usize::from(at)]),
    );
    for (counting, len) in [(Counting::Characters, (|_| 1) as fn(char) -> usize), (Counting::Utf16, char::len_utf16)] {
        for chunk_len in [1, 23, 2000] {
            let (mut offsets, mut bytes, mut items) = (Offsets::new(counting), 0, 0);
            for chunk in Vec::from_iter(text.chars()).chunks(chunk_len) {
                offsets.push(String::from_iter(chunk).as_bytes()).unwrap();
                for &character in chunk {
                    assert_eq!(offsets.get(bytes), items);
                    bytes += character.len_utf8() as u64;
                    items += len(character) as u64;
                }
                assert_eq!(offsets.get(bytes), items);
                offsets.forget_before(bytes);
            }
        }
    }
}
