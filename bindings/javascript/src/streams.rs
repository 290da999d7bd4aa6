//! Searches of a text that comes in chunks. A whole text is searched so too, so that it never needs to fit in memory.

use std::ops::ControlFlow::{Break, Continue};

use engine::internals::{Counting, Offsets, ScanState, Set, SplitState};
use engine::{Error, Match};

use crate::sets::lend;
use crate::{call, push_match};

/// What a search gives. ts/wasm.ts has the same numbers.
enum Job {
    Count(ScanState),
    First(ScanState, Option<Match>),
    All(ScanState),
    /// A splitter's match pieces, with how many bytes it has delivered.
    Pieces(SplitState, u64),
}

pub struct Stream {
    job: Job,
    /// For UTF-8 whose offsets are those of a string.
    offsets: Option<Offsets>,
}

impl Stream {
    fn new(set: &Set, job: u32, is_utf8: bool) -> Result<Self, Error> {
        let job = match job {
            0 => Job::Count(ScanState::new(set)?),
            1 => Job::First(ScanState::new(set)?, None),
            2 => Job::All(ScanState::new(set)?),
            _ => Job::Pieces(SplitState::new(set)?, 0),
        };
        let is_placed = is_utf8 && !matches!(job, Job::Count(_));
        Ok(Self { job, offsets: is_placed.then(|| Offsets::new(Counting::Utf16)) })
    }

    /// Returns how many matches the chunk settles. Unless it only counts, it outputs them. After any pieces it also
    /// outputs the offset up to which the text is settled.
    fn feed(&mut self, set: &Set, chunk: &[u8], is_last: bool, output: &mut Vec<f64>) -> Result<f64, Error> {
        self.offsets.iter_mut().try_for_each(|offsets| offsets.push(chunk))?;
        let place = |offset: u64| self.offsets.as_ref().map_or(offset, |offsets| offsets.get(offset));
        let mut push = |found: Match| {
            let placed = Match { start: place(found.start), end: place(found.end), ..found };
            if push_match(output, placed).is_ok() { Continue(()) } else { Break(()) }
        };
        let (flow, settled) = match &mut self.job {
            Job::Count(state) => return Ok(state.count(set, chunk, is_last) as f64),
            Job::First(state, best) => {
                (state.find(set, chunk, is_last, best).map_or(Continue(()), push), state.settled(set))
            }
            Job::All(state) => (state.feed(set, chunk, is_last, push), state.settled(set)),
            Job::Pieces(state, delivered) => {
                let flow = state.feed(set, chunk, is_last, &mut |piece| {
                    let start = *delivered;
                    *delivered += piece.bytes.len() as u64;
                    piece.needle.map_or(Continue(()), |needle| push(Match { start, end: *delivered, needle }))
                });
                (flow, *delivered)
            }
        };
        if flow.is_break() {
            return Err(Error::NoMemory);
        }
        let count = output.len() / 3;
        output.try_reserve(1)?;
        output.push(place(settled) as f64);
        self.offsets.iter_mut().for_each(|offsets| offsets.forget_before(settled));
        Ok(count as f64)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn stream_new(set: &Set, job: u32, is_utf8: bool) -> f64 {
    call(0, |_, _| Ok(lend(Stream::new(set, job, is_utf8)?)))
}

#[unsafe(no_mangle)]
pub extern "C" fn stream_feed(stream: &mut Stream, set: &Set, len: usize, is_last: bool) -> f64 {
    call(len, |chunk, output| Ok(stream.feed(set, chunk, is_last, output)?))
}

#[unsafe(no_mangle)]
pub extern "C" fn stream_free(_stream: Box<Stream>) {}

/// All three for a text of one chunk.
#[unsafe(no_mangle)]
pub extern "C" fn search(set: &Set, job: u32, is_utf8: bool, len: usize) -> f64 {
    call(len, |text, output| Ok(Stream::new(set, job, is_utf8)?.feed(set, text, true, output)?))
}
