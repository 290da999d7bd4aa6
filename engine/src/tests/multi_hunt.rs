//! Hunts for the input on which a set takes the most steps a byte, with every call, option, unit and chunking. Each loop
//! counts its steps, so a cost that grows with the needles shows when they are made 30 times as long.

use std::ops::ControlFlow::Continue;

use super::generator::Dice;
use super::multi_draws::{TYPED_LETTERS, draw_reading, draw_tuning};
use super::multi_oracle::Set;
use super::words::random;
use super::*;

/// The most steps for each byte of text, and for each match that is listed. A run of marks that must be sorted costs most.
const MOST_STEPS: usize = 60;
const TEXT_BYTES: usize = 40_000;
const GROWTH: usize = 30;

#[derive(Clone, Copy, Debug)]
enum Call {
    Build,
    Contains,
    Find,
    Count,
    Scan,
    Iterate,
    Replace,
    Rows,
    Prefixes,
    Scanner,
    Splitter,
}

#[derive(Debug)]
struct Case {
    set: Set,
    call: Call,
    unit: usize,
    chunk: usize,
    /// The text repeats these letters, in their last spelling. The needles have the first.
    period: Vec<&'static [&'static str]>,
    /// Each needle's first letter, how many it has, whether that grows, and where it differs from the text, in eighths.
    needles: Vec<(usize, usize, bool, usize)>,
}

impl Case {
    fn draw(dice: &mut Dice) -> Self {
        use Call::*;
        const SHRINKING: [&[&str]; 5] = [&["k", "\u{212A}"], &["s", "ſ"], &["x", "X"], &[" "], &["\u{301}\u{323}"]];
        let set = Set { needles: Vec::new(), reading: draw_reading(dice), tuning: draw_tuning(dice) };
        let call =
            dice.pick(&[Build, Contains, Find, Count, Scan, Iterate, Replace, Rows, Prefixes, Scanner, Splitter]);
        let unit = if set.reading.reads_utf8() { 1 } else { dice.pick(&[1, 1, 2, 4]) };
        let chunk = dice.pick(&[1, 3, 61, 1460, TEXT_BYTES]);
        let letters = match dice.below(3) {
            0 if set.reading.is_typed() => &TYPED_LETTERS[dice.below(17)..][..3],
            1 if set.reading.reads_utf8() => &SHRINKING[dice.below(4)..][..2],
            _ => &[&["a", "a"][..], &["b"], &["c"]],
        };
        let period = random(&[0, 1, 2], dice.pick(&[1, 2, 7, 13, 97]), dice.below(256) as u64);
        let period = period.into_iter().map(|index| letters[usize::from(index) % letters.len()]).collect();
        let count = 1 + dice.len(&[1, 3, 10]);
        let needle = |_| (dice.below(13), 1 + dice.len(&[2, 9, 200]), dice.pick(&[true, true, false]), dice.below(14));
        Self { set, call, unit, chunk, period, needles: (0..count).map(needle).collect() }
    }

    fn steps_per_byte(&self, growth: usize, text_bytes: usize) -> usize {
        let text = self.period.iter().cycle().flat_map(|spellings| spellings[spellings.len() - 1].bytes());
        let needle = |&(first, len, grows, odd): &(usize, usize, bool, usize)| {
            let len = if grows { len * growth } else { len };
            let mut letters =
                Vec::from_iter(self.period.iter().cycle().skip(first).take(len).map(|spellings| spellings[0]));
            if odd <= 8 {
                letters[(len - 1) * odd / 8] = "!";
            }
            letters.concat().into_bytes()
        };
        let (text, needles) =
            (Vec::from_iter(text.take(text_bytes / self.unit)), self.needles.iter().map(needle).collect());
        match self.unit {
            1 => self.measure::<u8>(text, needles),
            2 => self.measure::<u16>(text, needles),
            _ => self.measure::<u32>(text, needles),
        }
    }

    fn measure<U: Unit + From<u8>>(&self, text: Vec<u8>, needles: Vec<Vec<u8>>) -> usize {
        let widen = |bytes: Vec<u8>| Vec::from_iter(bytes.into_iter().map(U::from));
        let (text, needles) = (widen(text), Vec::from_iter(needles.into_iter().map(widen)));
        let build = || self.set.builder().build_units::<U>(&needles);
        // A needle may read as nothing.
        let Ok(multi) = build() else { return 0 };
        let text_bytes = size_of_val(&text[..]);
        let chunks = text.chunks(self.chunk);
        let offsets = Vec::from_iter((0..=text.len() as i64).step_by(self.chunk));
        let (mut scanner, mut splitter) = (Scanner::new(&multi).unwrap(), Splitter::new(&multi).unwrap());
        let work = match self.call {
            Call::Build => needles.iter().map(|needle| size_of_val(&needle[..])).sum::<usize>() + TEXT_BYTES / 10,
            Call::Scan | Call::Iterate | Call::Scanner => text_bytes + multi.count(&text) as usize,
            _ => text_bytes,
        };
        let call = || match self.call {
            Call::Build => drop(build()),
            Call::Contains => _ = multi.contains(&text),
            Call::Find => _ = multi.find(&text),
            Call::Count => _ = multi.count(&text),
            Call::Scan => _ = multi.scan(&text, |_| Continue::<()>(())),
            Call::Iterate => multi.find_iter(&text).for_each(drop),
            Call::Replace => drop(multi.replace(&text, &[[]])),
            Call::Rows => drop(multi.contains_rows(&text, &offsets)),
            Call::Prefixes => multi.prefixes(&text, drop),
            Call::Scanner => chunks.for_each(|chunk| _ = scanner.feed(chunk, |_| Continue(()))),
            Call::Splitter => chunks.for_each(|chunk| _ = splitter.feed(chunk, |_| Continue(()))),
        };
        steps_of(call) / work
    }
}

#[test]
fn no_hunted_input_takes_more_than_linear_time() {
    let all_bytes = Vec::from_iter(0..=u8::MAX);
    let cost = |tape: &[u8]| {
        let case = Case::draw(&mut Dice(tape));
        let [short, long] = [1, GROWTH].map(|growth| case.steps_per_byte(growth, TEXT_BYTES));
        assert!(short.max(long) <= MOST_STEPS, "{short} steps a byte, and {long} with longer needles: {case:?}");
        (long, long.saturating_sub(short))
    };
    let mut drawn = Vec::from_iter((0..1200).map(|seed| random(&all_bytes, 80, seed)).map(|tape| (cost(&tape), tape)));

    // Climbs from the dearest cases, and from those whose cost grew most.
    for by_growth in [false, true] {
        let score = |(cost, growth): (usize, usize)| if by_growth { growth } else { cost };
        drawn.sort_by_key(|&(cost, _)| !score(cost));
        for (seed, (mut best, mut tape)) in (0..).zip(drawn[..6].to_vec()) {
            for &[at, value] in random(&all_bytes, 2 * 80, seed).as_chunks().0 {
                let mut edited = tape.clone();
                edited[usize::from(at) % 40] = value;
                let edited_cost = cost(&edited);
                if score(edited_cost) >= score(best) {
                    (best, tape) = (edited_cost, edited);
                }
            }
        }
    }
}

/// A cost of the needle's length for each block of text is small until needles are much longer than a block.
#[test]
fn no_drawn_input_with_huge_needles_takes_more_than_linear_time() {
    let all_bytes = Vec::from_iter(0..=u8::MAX);
    for seed in 0..160 {
        let mut case = Case::draw(&mut Dice(&random(&all_bytes, 80, seed)));
        case.needles.iter_mut().for_each(|(_, _, grows, _)| *grows = false);
        // This one matches all the way, or fails at its last letter.
        case.needles.push((0, 200, true, 8 + seed as usize % 2));
        let steps = case.steps_per_byte(GROWTH * GROWTH, GROWTH * TEXT_BYTES);
        assert!(steps <= MOST_STEPS, "{steps} steps a byte: {case:?}");
    }
}
