//! Words, and text as people type it. Each case stands for a kind of text.

use std::ops::ControlFlow::Continue;

use super::generator::Dice;
use super::multi_oracle::Set;
use super::text_oracle::*;
use super::*;
use crate::{BuildError, Error};

/// Checks the case against the oracle too.
fn assert_masked(set: Set, haystack: &str, expected: &str) {
    let masked = set.compile().replace(haystack, &["*"]).unwrap();
    assert_eq!(str::from_utf8(&masked).unwrap(), expected, "{set:?}");
    multi::check(&set, haystack.as_bytes(), &[1]);
    // A long text takes the quick path around it.
    multi::check(&set, format!("{0}{haystack}{0}", ", and so on,".repeat(9)).as_bytes(), &[200]);
}

#[test]
fn words_beside_emoji_marks_and_scripts_without_spaces() {
    for (needle, haystack, expected) in [
        ("Rome", "I❤\u{FE0F}Rome ✈\u{FE0F}Rome 2\u{FE0F}\u{20E3}Rome", "I❤\u{FE0F}* ✈\u{FE0F}* 2\u{FE0F}\u{20E3}*"),
        ("❤\u{FE0F}", "we❤\u{FE0F}tea", "we*tea"),
        ("PC", "ノートパソコンとゲーマーPC ｽﾋﾟｰﾄﾞPC", "ノートパソコンとゲーマー* ｽﾋﾟｰﾄﾞ*"),
        ("メニュー", "メニュー3番", "*3番"),
        ("Inc", "葛\u{E0100}Inc", "葛\u{E0100}*"),
        ("tea", "a \u{200C}tea", "a \u{200C}*"),
        ("port", "trans\u{AD}port", "trans\u{AD}port"),
        ("cafe", "cafe\u{301}", "cafe\u{301}"),
        ("Rome", "Rome\u{200E}", "*\u{200E}"),
        ("\u{301}", "e\u{301} \u{301}", "e\u{301} *"),
    ] {
        assert_masked(Set::new([needle], WORDS), haystack, expected);
    }
}

#[test]
fn text_as_people_type_it() {
    let cases: [(u32, &[&str], &str, &str); 21] = [
        (SPACES, &["San Jose"], "San\n      Jose, San\u{A0}Jose", "*, *"),
        (SPACES, &["line1\nline2"], "line1\r\nline2", "*"),
        (SPACES, &["a "], "a \t b", "*b"),
        (SPACES | WORDS | NON_OVERLAPPING, &["Mexico", "New Mexico"], "New\nMexico", "*"),
        (NORMALIZE, &["Huế"], "Hue\u{302}\u{301}", "*"),
        (NORMALIZE, &["Hue"], "Hue\u{302}\u{301}", "Hue\u{302}\u{301}"),
        (NORMALIZE, &["ệ"], "e\u{323}\u{302} e\u{302}\u{323}", "* *"),
        (NORMALIZE, &["가"], "각 \u{1100}\u{1161}\u{11A8}", "각 \u{1100}\u{1161}\u{11A8}"),
        (NORMALIZE, &["pin42", "ガス"], "ｐｉｎ４２ ｶﾞｽ", "* *"),
        (NORMALIZE, &["transport"], "\u{200B}trans\u{AD}po\u{200D}rt\u{200B}", "\u{200B}*\u{200B}"),
        (NORMALIZE, &["l'eau"], "l’eau", "*"),
        (NORMALIZE, &["of"], "oﬀ", "*"),
        (NORMALIZE | WORDS, &["Acme"], "Acme™ Acme²", "*™ *²"),
        (NORMALIZE | UNICODE_CASE, &["Fußball"], "FUSSBALL", "*"),
        (NORMALIZE | UNICODE_CASE | NON_OVERLAPPING, &["s"], "ß", "*"),
        (NORMALIZE | UNICODE_CASE | NON_OVERLAPPING, &["s", "sa"], "ßa", "**"),
        (ACCENTS | UNICODE_CASE, &["Πάτρα", "istanbul", "Lodz", "еж"], "ΠΑΤΡΑ İSTANBUL Łódź Ёж", "* * * *"),
        (ACCENTS, &["cafe"], "cafe\u{301}!", "*!"),
        (ACCENTS, &["قلم"], "قَلَـم", "*"),
        (ACCENTS, &["カス", "कम"], "ガス कुम", "ガス कुम"),
        (ACCENTS | ASCII_CASE, &["aeon"], "ÆON", "*"),
    ];
    for (flags, needles, haystack, expected) in cases {
        assert_masked(Set::new(needles, flags), haystack, expected);
    }
}

#[test]
fn the_callers_own_readings_and_word_characters() {
    let set = |needle: &str, reading| Set { reading: Reading { flags: WORDS, ..reading }, ..Set::new([needle], 0) };
    let usual = Reading::default;
    let read_as = vec![("@", "a"), (".", "")];
    assert_masked(set("spam", Reading { read_as, ..usual() }), "s.p.@.m, and sp@mmer", "*, and sp@mmer");
    assert_masked(set("ab", Reading { read_as: vec![("a", "b"), ("b", "c")], ..usual() }), "ab ac bc", "* * bc");
    assert_masked(set("time", Reading { word_chars: "-", ..usual() }), "run-time time", "run-time *");
    assert_masked(set("tea", Reading { non_word_chars: "_", ..usual() }), "_tea_", "_*_");
}

#[test]
fn bad_rules_are_refused_and_a_bad_needle_is_named() {
    let builder = |flags| MultiBuilder::new(MultiOptions::from_flags(flags).unwrap());
    let failure = |builder: MultiBuilder, needle: &[u8]| {
        let BuildError { error, needle } = builder.build([b"secret", needle]).unwrap_err();
        (error, needle)
    };
    assert_eq!(failure(builder(0), b""), (Error::Empty, Some(1)));
    assert_eq!(failure(builder(NORMALIZE), "\u{200B}".as_bytes()), (Error::Empty, Some(1)));
    assert_eq!(failure(builder(SPACES), b"\xFF"), (Error::Encoding, Some(1)));
    assert_eq!(builder(0).build(["a", ""]).unwrap_err().to_string(), "needle 1 is empty, or reads as nothing");
    for wrong in [
        builder(0).read_as(&[("ab", "c")]),
        builder(0).read_as(&[("", "c")]),
        builder(NORMALIZE).read_as(&[("ﬁ", "c")]),
        builder(ASCII_CASE).read_as(&[("a", "b"), ("A", "c")]),
        builder(WORDS).word_chars("-").non_word_chars("+-"),
        builder(0).word_chars("-"),
    ] {
        assert_eq!(failure(wrong, b"a"), (Error::Argument, None));
    }
    assert!(builder(ASCII_CASE).read_as(&[("a", "b"), ("A", "B")]).build(["a"]).is_ok());
    assert_eq!(failure(builder(0).read_as(&[("a", "seventeen letters")]), b"a").0, Error::TooLong);
    assert_eq!(failure(builder(0).read_as(&vec![("a", "b"); 65_537]), b"a").0, Error::TooLong);
}

#[test]
fn nothing_prints_a_needle() {
    let multi = Multi::new(["hunter2"]).unwrap();
    let mut splitter = Splitter::new(&multi).unwrap();
    let mut shown = format!("{multi:?} {:?} {:?}", multi.find_iter("hunter2"), Pattern::new(b"hunter2").unwrap());
    _ = splitter.feed("hunter2 hunter", |piece| {
        shown += &format!("{piece:?}");
        Continue(())
    });
    shown += &format!("{splitter:?}");
    assert!(shown.contains("Some(0)") && !shown.contains("hunter") && !shown.contains("104"), "{shown}");
}

#[test]
fn a_splitter_waits_for_marks_but_not_after_a_line() {
    let multi = Set::new(["cafe"], ACCENTS | SPACES).compile();
    let (mut splitter, mut pieces) = (Splitter::new(&multi).unwrap(), Vec::new());
    for chunk in [&b"caf"[..], b"e", b"\xCC", b"\x81!", b"\n"] {
        _ = splitter.feed(chunk, &mut |piece: Piece| {
            pieces.push((piece.bytes.to_vec(), piece.needle));
            Continue(())
        });
    }
    let plain = Vec::from_iter(pieces.drain(1..).flat_map(|(bytes, _)| bytes));
    assert_eq!((pieces, &plain[..]), (vec![("cafe\u{301}".into(), Some(0))], &b"!\n"[..]));
}

#[test]
fn a_match_crosses_a_run_of_128_bytes_and_a_longer_one_costs_no_memory() {
    let multi = Set::new(["a b"], ACCENTS | SPACES | WORDS | UNICODE_CASE).compile();
    for (run, after) in [(" ", "b"), ("\u{301}", " b"), ("\u{AD}", " b"), ("\u{E0020}", " b")] {
        assert_eq!(multi.count(&format!("a{}{after}", run.repeat(128 / run.len()))), 1);
        let haystack = format!("a{}{after}", run.repeat((10 << 20) / run.len()));
        for chunk_len in [7, 1 << 16] {
            let (mut splitter, mut fed, mut delivered) = (Splitter::new(&multi).unwrap(), 0, 0);
            for chunk in haystack.as_bytes().chunks(chunk_len) {
                fed += chunk.len();
                _ = within(10 * chunk_len + 500, || {
                    splitter.feed(chunk, |piece| {
                        delivered += piece.bytes.len();
                        Continue(())
                    })
                });
                assert!(fed - delivered < 400);
            }
        }
    }
}

#[test]
fn every_call_and_chunking_agrees_on_long_runs() {
    for seed in 0..1500 {
        let tape = words::random(&Vec::from_iter(0..=u8::MAX), 200, seed);
        let mut dice = Dice(&tape);
        let (chunk_lens, (set, haystack)) = (dice.chunk_lens(), Set::draw(&mut dice, 1000, true));
        if set.reading.is_typed() {
            multi_checks::check_agreement(&set.compile(), &haystack, &chunk_lens);
        }
    }
}

/// Each is read alone, and after a letter with a mark that it may have to be ordered or composed with.
#[test]
fn every_character_reads_as_icu4x_normalises_it() {
    let is_assigned = |&character: &char| !matches!(character, '\u{3400}'..='\u{9FFF}' | '\u{E000}'..='\u{F8FF}' | '\u{20000}'..='\u{2F7FF}' | '\u{30000}'..='\u{DFFFF}' | '\u{E1000}'..);
    let characters = Vec::from_iter(('\0'..=char::MAX).filter(is_assigned));
    for flags in [NORMALIZE, NORMALIZE | UNICODE_CASE, ACCENTS, ACCENTS | UNICODE_CASE] {
        let reading = Reading { flags, ..Reading::default() };
        for some in characters.chunks(4096) {
            let text =
                String::from_iter(some.iter().map(|character| format!("|{character}|o\u{323}{character}\u{301}")));
            let read = crate::multi::read_whole(MultiOptions::from_flags(flags).unwrap(), text.as_bytes());
            for (read, part) in str::from_utf8(&read).unwrap().split('|').zip(reading.normalized(&text).split('|')) {
                assert_eq!(read, part, "with flags {flags}");
            }
        }
    }
}
