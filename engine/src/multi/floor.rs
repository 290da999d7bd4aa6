//! Runs the automaton over symbols, and lists the steps that report. With no filter, this is the floor.
//!
//! Each step waits for the last. So a long run is cut into parts, whose walks take turns. All but the first must guess
//! their first state. A wrong guess is soon forgotten, and a second pass mends the few states that it spoiled.

use core::hint::select_unpredictable;

use super::automaton::{Automaton, NO_CLASS, State};
use crate::list::AnyList;

const WALKS: usize = 8;
/// The lengths of a part. Many small periods divide them, and so does every unit.
const LONG_PART: usize = 120;
const SHORT_PART: usize = 24;
/// The most symbols that are walked together.
pub const BLOCK: usize = WALKS * LONG_PART;

/// A step that has something to report. `matches.rs` says what.
#[derive(Clone, Copy, Default)]
pub struct Event {
    /// Where the node's string ends.
    pub end: usize,
    /// With overlaps, the node that was entered. Without, the one that could not go on.
    pub node: u32,
    /// The class that was read, or `NO_CLASS` at the end of the text.
    pub class: u32,
}

pub type Events = AnyList<Event>;

impl Event {
    pub fn at_end(end: usize, node: u32) -> Self {
        Self { end, node, class: NO_CLASS }
    }
}

impl Automaton<'_> {
    /// Walks symbols whose first is at `at`, and returns how many: all, unless it `is_eager` and one has reported.
    /// `events` must have room for one for each.
    #[inline(always)]
    pub fn walk(&self, node: &mut u32, symbols: &[u8], at: usize, is_eager: bool, events: &mut Events) -> usize {
        let (mut state, mut done) = (*node << 1, 0);
        if symbols.len() >= WALKS * SHORT_PART {
            (state, done) = self.walk_blocks(state, symbols, at, events);
        }
        while done < symbols.len() {
            let (passed, before, after) = self.run(state, &symbols[done..]);
            (state, done) = (after, done + passed);
            let Some(&symbol) = symbols.get(done) else { break };
            events.push(self.event(at + done, before, after, symbol));
            done += 1;
            if is_eager {
                break;
            }
        }
        *node = state / 2;
        done
    }

    #[inline(always)]
    fn event(&self, at: usize, before: State, after: State, symbol: u8) -> Event {
        let node = select_unpredictable(self.overlapping == 1, after, before) / 2;
        Event { end: at + self.overlapping as usize, node, class: self.classes[usize::from(symbol)].into() }
    }

    /// Walks as many whole blocks as there are. Returns the last state, and how many symbols they had.
    #[inline(never)]
    fn walk_blocks(&self, mut state: State, symbols: &[u8], at: usize, events: &mut Events) -> (State, usize) {
        let mut done = 0;
        while let Some(parts) = symbols[done..].as_chunks::<LONG_PART>().0.first_chunk() {
            (state, done) = (self.walk_block(state, parts, at + done, events), done + WALKS * LONG_PART);
        }
        while let Some(parts) = symbols[done..].as_chunks::<SHORT_PART>().0.first_chunk() {
            (state, done) = (self.walk_block(state, parts, at + done, events), done + WALKS * SHORT_PART);
        }
        (state, done)
    }

    #[inline(never)]
    fn walk_block<const PART: usize>(
        &self,
        first: State,
        parts: &[[u8; PART]; WALKS],
        at: usize,
        events: &mut Events,
    ) -> State {
        let mut log = [[0; PART]; WALKS];
        if !self.is_all_table {
            take_turns(
                first,
                parts,
                &mut log,
                #[inline(always)]
                |state, symbol| self.step_in_array(state, symbol),
            );
        } else if self.table.is_wide() {
            take_turns(
                first,
                parts,
                &mut log,
                #[inline(always)]
                |state, symbol| self.table.next_as::<4>(state, symbol),
            );
        } else {
            take_turns(
                first,
                parts,
                &mut log,
                #[inline(always)]
                |state, symbol| self.table.next_as::<2>(state, symbol),
            );
        }
        self.mend_and_report(first, parts.as_flattened(), log.as_flattened_mut(), at, events)
    }

    #[inline(never)]
    fn mend_and_report(
        &self,
        first: State,
        symbols: &[u8],
        log: &mut [State],
        at: usize,
        events: &mut Events,
    ) -> State {
        let part = log.len() / WALKS;
        for start in (1..WALKS).map(|walk| walk * part) {
            // Go on from the true state until it meets the log.
            let mut state = log[start - 1];
            for (logged, &symbol) in log[start..][..part].iter_mut().zip(&symbols[start..]) {
                state = self.step(state, symbol);
                if core::mem::replace(logged, state) == state {
                    break;
                }
            }
        }
        for (group, states) in log.as_chunks::<64>().0.iter().enumerate() {
            let mut reporting = low_bits(states);
            while reporting != 0 {
                let index = 64 * group + reporting.trailing_zeros() as usize;
                let before = *log.get(index.wrapping_sub(1)).unwrap_or(&first);
                events.push(self.event(at + index, before, log[index], symbols[index]));
                reporting &= reporting - 1;
            }
        }
        log[log.len() - 1]
    }
}

/// Logs the state after each symbol, if each part began in the state `first`. In periodic text they do.
#[inline(always)]
fn take_turns<const PART: usize>(
    first: State,
    parts: &[[u8; PART]; WALKS],
    log: &mut [[State; PART]; WALKS],
    step: impl Fn(State, u8) -> State,
) {
    const { assert!((WALKS * PART).is_multiple_of(64) && PART.is_multiple_of(4)) };
    let mut states = [first; WALKS];
    for at in 0..PART {
        for walk in 0..WALKS {
            states[walk] = step(states[walk], parts[walk][at]);
            log[walk][at] = states[walk];
        }
    }
}

/// The low bit of each state. A branch on each would be mispredicted.
#[inline(always)]
fn low_bits(states: &[State; 64]) -> u64 {
    if states.iter().fold(0, |any, state| any | state) & 1 == 0 {
        return 0;
    }
    let mut flags = [0; 64];
    flags.iter_mut().zip(states).for_each(|(flag, state)| *flag = *state as u8 & 1);
    // The product gathers the low bits of a word's bytes in its top byte.
    let gather = |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |later, word| later << 8 | gather(word))
}
