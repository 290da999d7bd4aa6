//! Making, saving and describing sets. A call that makes an object returns its address.

use engine::internals::{Counting, Listing, Offsets, Set, Tuning, Width};
use engine::{Error, Match, MultiOptions};

use crate::{address, call, push_match};

pub fn lend<T>(object: T) -> f64 {
    address(Box::into_raw(Box::new(object)))
}

#[unsafe(no_mangle)]
pub extern "C" fn listing_new(flags: u32) -> f64 {
    call(0, |_, _| Ok(lend(Listing::new(MultiOptions::from_flags(flags).ok_or(Error::Argument)?, Width::One))))
}

#[unsafe(no_mangle)]
pub extern "C" fn listing_push(listing: &mut Listing, len: usize) -> f64 {
    call(len, |needle, _| listing.push_all([needle]).map(|()| 0.0))
}

/// The input holds a character, and then what it reads as.
#[unsafe(no_mangle)]
pub extern "C" fn listing_push_reading(listing: &mut Listing, first_len: usize, len: usize) -> f64 {
    call(first_len + len, |input, _| {
        Ok(listing.push_reading(&input[..first_len], &input[first_len..]).map(|()| 0.0)?)
    })
}

/// The input holds word characters, and then others.
#[unsafe(no_mangle)]
pub extern "C" fn listing_push_word_chars(listing: &mut Listing, first_len: usize, len: usize) -> f64 {
    call(first_len + len, |input, _| {
        Ok(listing.push_word_chars(&input[..first_len], &input[first_len..]).map(|()| 0.0)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn listing_free(_listing: Box<Listing>) {}

/// It frees the listing.
#[unsafe(no_mangle)]
pub extern "C" fn set_build(listing: Box<Listing>) -> f64 {
    call(0, |_, _| Set::build(*listing, Tuning::default()).map(lend))
}

#[unsafe(no_mangle)]
pub extern "C" fn set_load(len: usize) -> f64 {
    call(len, |input, _| {
        let mut saved = Vec::new();
        saved.try_reserve_exact(len).map_err(Error::from)?;
        saved.extend_from_slice(input);
        let set = Set::load(saved)?;
        if set.width() == Width::One { Ok(lend(set)) } else { Err(Error::Format.into()) }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn set_free(_set: Box<Set>) {}

/// Outputs its number of needles, whether they are all UTF-8, whether two matches can cross, and the address and the
/// length of its saved form.
#[unsafe(no_mangle)]
pub extern "C" fn set_describe(set: &Set) -> f64 {
    call(0, |_, output| {
        let is_utf8 = set.saved().needles().all(|needle| str::from_utf8(needle).is_ok());
        let saved = set.image();
        output.extend([
            set.len() as f64,
            is_utf8.into(),
            set.can_cross().into(),
            address(saved.as_ptr()),
            saved.len() as f64,
        ]);
        Ok(0.0)
    })
}

/// The input holds some text, and then the haystack. Outputs the matches at the haystack's front, and returns twice
/// their number, plus 1 if it read all of the haystack.
#[unsafe(no_mangle)]
pub extern "C" fn set_prefixes(set: &Set, before_len: usize, len: usize, is_utf8: bool) -> f64 {
    call(before_len + len, |input, output| {
        let (before, haystack) = input.split_at(before_len);
        let mut offsets = Offsets::new(Counting::Utf16);
        offsets.push(if is_utf8 { haystack } else { &[] })?;
        let mut result = Ok(());
        let is_open = set.prefixes_after(before, haystack, &mut |found| {
            let end = if is_utf8 { offsets.get(found.end) } else { found.end };
            result = result.and_then(|()| push_match(output, Match { end, ..found }));
        });
        result?;
        Ok((output.len() / 3 * 2 + usize::from(is_open)) as f64)
    })
}
