//! Unicode's simple case folding, against the table that it is built from.

use super::multi_oracle::Set;
use super::text_oracle::*;
use super::*;
use crate::text::unicode::{self, Properties, fold_unit, property, variants};

#[test]
fn every_character_has_its_role_in_a_word() {
    for character in '\0'..=char::MAX {
        let properties = Properties::of(character);
        let role = (!properties.has(property::EXTENDS_WORD)).then_some(properties.has(property::WORD));
        assert_eq!(role, is_word(character), "{character:?}");
    }
}

#[test]
fn folding_joins_just_the_tables_pairs() {
    for character in '\0'..=char::MAX {
        assert_eq!(unicode::fold(character), folded(character));
        let representative = char::from_u32(fold_unit(character.into())).unwrap();
        assert_eq!(folded(representative), folded(character));
        assert_eq!(fold_unit(folded(character).into()), representative.into());
        assert!(representative.is_ascii() || representative <= character);
        assert!(variants(character).all(|variant| folded(variant) == folded(character)));
        assert!(variants(folded(character)).any(|variant| variant == character));
    }
}

#[test]
fn every_pair_matches_both_ways_through_the_filter() {
    let pairs: Vec<_> =
        ('\0'..=char::MAX).map(|character| [character, folded(character)]).filter(|[a, b]| a != b).collect();
    assert!(pairs.len() > 1400);
    let padding = ".".repeat(70);
    for (wanted, found) in pairs.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]) {
        let set = Set::new([format!("{wanted}<{wanted}>")], UNICODE_CASE);
        let (multi, haystack) = (set.compile(), format!("{padding}{found}<{found}>{padding}"));
        let expected = Match { start: 70, end: (haystack.len() - 70) as u64, needle: 0 };
        assert_eq!(multi.find(haystack.as_bytes()), Some(expected), "{wanted} and {found}");
    }
}

#[test]
fn sentences_agree_with_the_regex_crate() {
    let text = "Любовь к МОСКВЕ и любовь к Москве. Η ΟΔΟΣ και η οδος, Οδός. ÜBER die Straße, über die STRAẞE. İı 300 \u{212A}. ";
    let haystack = text.repeat(50);
    let mut words: Vec<_> = text.split([' ', '.', ',']).filter(|word| !word.is_empty()).collect();
    words.sort_by_key(|word| !word.chars().count());
    for needles in words.chunks(1).chain(words.chunks(5)).chain([&words[..]]) {
        let regex = regex::Regex::new(&format!("(?i){}", needles.join("|"))).unwrap();
        let expected =
            Vec::from_iter(regex.find_iter(&haystack).map(|found| (found.start() as u64, found.end() as u64)));
        let multi =
            Multi::with_options(needles, MultiOptions::new().ignore_unicode_case(true).overlapping(false)).unwrap();
        on_each_backend(|| {
            assert_eq!(Vec::from_iter(multi.find_iter(haystack.as_bytes()).map(|m| (m.start, m.end))), expected)
        });
    }
}

#[test]
fn longer_variants_are_found_across_blocks_and_chunks() {
    let spellings = [
        ("kiss a quiet zebra's back", "\u{212A}Iſſ A QUIET zebra'ſ bac\u{212A}"),
        ("kiss a quiet zebra's back", "Kiſs a quiet ZEBRA's back"),
        ("kiss a quiet zebra's back", "KISS A QUIET ZEBRA'S BACK"),
        ("ask for a quiet zebra", "aſ\u{212A} for a quiet zebra"),
        ("вот шпилька и всё", "\u{1C80}\u{1C82}\u{1C85} ШПИЛЬКА И \u{1C80}\u{1C83}Ё"),
        ("sixty six", "ſixty ſix"),
    ];
    for (needle, spelling) in spellings {
        let set = Set::new([needle], UNICODE_CASE);
        let multi = set.compile();
        // Blocks and chunks end at 64 and 256.
        for padding in (0..70).chain(215..262) {
            let haystack = format!("{}{spelling}{}{spelling}", ".".repeat(padding), ".".repeat(70));
            assert_eq!(multi.count(haystack.as_bytes()), 2);
            let answers = set.answers(haystack.as_bytes());
            answers.check(&[256], |check| on_each_backend(check));
        }
    }
}
