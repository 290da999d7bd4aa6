//! Every way in, on inputs small enough for Miri, which `make test-miri` runs these under.

use super::multi_oracle::Set;
use super::text_oracle::*;
use super::*;

/// Miri runs no assembly, which the wide backends have.
fn on_plain_backends(test: &dyn Fn()) {
    if cfg!(miri) {
        [Backend::Portable, Backend::Sse2].into_iter().filter(|backend| backend.select()).for_each(|_| test());
    } else {
        on_each_backend(test);
    }
}

#[test]
fn one_needle() {
    let haystack = words::random(b"abA", 400, 1);
    on_plain_backends(&|| {
        for (len, flags) in [1, 3, 9, 40, 130].into_iter().zip(Flags::ALL.into_iter().cycle()) {
            for haystack in [&haystack[..], &haystack[250..][..len + 9]] {
                let needle = &haystack[haystack.len() - len..];
                let starts = brute_force::starts(haystack, needle, flags.ignore_case);
                let expected = brute_force::thinned(&starts, len, flags.overlapping);
                check_buffer(haystack, needle, flags, &starts);
                assert_eq!(feed_all(&flags.compile(needle), haystack, &[7, 200], Some(3)).1, expected);
            }
        }
    });
}

#[test]
fn sets() {
    for (turn, folding) in [0, ASCII_CASE, UNICODE_CASE, 0].into_iter().enumerate() {
        let needles = ["kiss", "a kiss me", &"me is a"[..7 - turn]];
        let haystack = "A \u{212A}iss, a kiss me is a kiss. ".repeat(7) + &".".repeat(3 * turn);
        let set = Set::new(needles, folding | [0, NON_OVERLAPPING, WORDS, NON_OVERLAPPING][turn]);
        set.answers(haystack.as_bytes()).check(&[5, 150], on_plain_backends);
    }
}
