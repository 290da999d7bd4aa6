//! Finds where a match starts, if Unicode case has folded some of its characters to fewer bytes.
//!
//! The automaton knows only the folded length. Counting it off from the match's end would cost its length each time. So
//! a few cursors remember earlier answers, and the nearest slides along.

use super::walk::Input;
use crate::list::List;
use crate::steps;
use crate::text::unicode::{Char, MAX_CHAR};

const CURSORS: usize = 8;

/// The text between two positions folds to `len` bytes.
#[derive(Clone, Copy)]
struct Cursor {
    start: u64,
    end: u64,
    len: usize,
}

#[derive(Clone, Copy)]
pub struct Unfolder(List<Cursor, CURSORS>);

impl Default for Unfolder {
    #[inline(always)]
    fn default() -> Self {
        Self(List::new())
    }
}

impl Unfolder {
    /// The position from which the text up to the offset `end` folds to `len` bytes.
    #[inline(never)]
    pub fn start(&mut self, &Input { text, base, .. }: &Input, end: usize, len: usize) -> u64 {
        // An event may lie inside a character.
        let cuts = |&back: &usize| Char::first(&text[end - back..]).is_some_and(|character| character.len > back);
        let inside = (1..MAX_CHAR.min(end + 1)).find(cuts).unwrap_or(0);
        let (text, len) = (&text[..end - inside], len.saturating_sub(inside));

        let position = base + text.len() as u64;
        let distance =
            |cursor: &Cursor| position - cursor.end + (cursor.len as u64 + position - cursor.end).abs_diff(len as u64);
        let mut nearest = Cursor { start: position, end: position, len: 0 };
        for cursor in self.0.iter().filter(|cursor| cursor.start >= base && cursor.end <= position) {
            nearest = if distance(cursor) < distance(&nearest) { *cursor } else { nearest };
        }

        let measure = |character: Char| {
            steps::take(1);
            (character.len, character.folded().len)
        };
        let first = |at: usize| measure(Char::first(&text[at..]).unwrap_or(Char::INVALID));
        let (mut start, mut at, mut folded) =
            ((nearest.start - base) as usize, (nearest.end - base) as usize, nearest.len);
        while at < text.len() {
            let (read, kept) = first(at);
            (at, folded) = (at + read, folded + kept);
        }
        while folded > len && start < text.len() {
            let (read, kept) = first(start);
            (start, folded) = (start + read, folded.saturating_sub(kept));
        }
        while folded < len && start > 0 {
            let (read, kept) = measure(Char::last(&text[..start]));
            (start, folded) = (start - read, folded + kept);
        }
        self.keep(Cursor { start: base + start as u64, end: position, len: folded });
        base + start as u64
    }

    /// Replaces the cursor of the same length, or else the one that lags most.
    fn keep(&mut self, cursor: Cursor) {
        let is_full = self.0.room() == 0;
        match self.0.iter_mut().min_by_key(|other| (other.len != cursor.len, other.end)) {
            Some(other) if other.len == cursor.len || is_full => *other = cursor,
            _ => self.0.push(cursor),
        }
    }
}
