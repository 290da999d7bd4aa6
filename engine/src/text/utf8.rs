//! UTF-8 that may be broken, or cut inside a character.

/// The most bytes that a character takes.
pub const MAX_CHAR: usize = 4;

/// What a text begins with.
#[derive(Clone, Copy)]
pub enum Front {
    Char(char),
    /// One byte that is no part of a character.
    Broken,
    /// The text ends before that can be known.
    Unfinished,
}

#[inline(always)]
pub fn is_continuation(byte: u8) -> bool {
    (0x80..0xC0).contains(&byte)
}

#[inline(always)]
pub fn front(text: &[u8]) -> Front {
    let payload = |byte: u8, bits: u8| u32::from(byte & bits);
    let code = match *text {
        [byte @ ..0x80, ..] => byte.into(),
        [lead @ 0xC2..=0xDF, last @ 0x80..0xC0, ..] => payload(lead, 0x1F) << 6 | payload(last, 0x3F),
        [lead @ 0xE1..=0xEF, second @ 0x80..0xC0, last @ 0x80..0xC0, ..] => {
            payload(lead, 0x0F) << 12 | payload(second, 0x3F) << 6 | payload(last, 0x3F)
        }
        _ => return front_of_any(text),
    };
    char::from_u32(code).map_or(Front::Broken, Front::Char)
}

#[inline(never)]
fn front_of_any(text: &[u8]) -> Front {
    let claimed = text.first().map_or(0, |lead| lead.leading_ones() as usize).min(MAX_CHAR);
    match str::from_utf8(&text[..text.len().min(claimed)]) {
        Ok(string) => string.chars().next().map_or(Front::Unfinished, Front::Char),
        Err(error) if error.error_len().is_some() => Front::Broken,
        Err(_) => Front::Unfinished,
    }
}

/// The character that a text ends in, if it ends in one.
pub fn back(text: &[u8]) -> Option<char> {
    let len = text.iter().rev().take(MAX_CHAR).position(|&byte| !is_continuation(byte))? + 1;
    match front(&text[text.len() - len..]) {
        Front::Char(character) if character.len_utf8() == len => Some(character),
        _ => None,
    }
}

/// The characters of valid UTF-8. Other bytes have none.
pub fn chars(text: &[u8]) -> core::str::Chars<'_> {
    str::from_utf8(text).unwrap_or_default().chars()
}
