//! Walks down the trie from each start in a window, by child links alone (PFAC: Lin and others, 2013).
//!
//! While the walks are many they go in lockstep, a level at a time. So no load waits for another, and no branch depends on
//! the text. The last few go one after another.

use super::hits::Hits;
use super::trie::{Trie, word};
use crate::arch::{Kernel, Vector, WORDS, dispatch, each};
use crate::list::List;
use crate::multi::filter::{STARTS_ROOM, Starts};
use crate::multi::image::layout::Layout;
use crate::multi::tuning::{LONE_STEP, LONGEST_REWALK};
use crate::steps;

/// How many walks take their step in one turn of the loop.
const UNROLLED: usize = 4;

/// A number for each walk, and room to work on `WORDS` at a time.
type Lane = List<u32, STARTS_ROOM>;

/// Records the hits of all the walks. Returns false if the budget ran out first.
#[inline(never)]
pub fn run(layout: &Layout, window: &[u8], starts: &mut Starts, hits: &mut Hits) -> bool {
    let Layout { trie, tuning, .. } = layout;
    let mut walks =
        Walks { window, level: 0, budget: tuning.steps_per_symbol * window.len().max(LONGEST_REWALK), hits };
    let mut words = Lane::new();
    if starts.len() >= tuning.few_walks && trie.whole_words().is_some() {
        let lockstep = Lockstep { starts, words: &mut words, few_walks: tuning.few_walks };
        if !dispatch(trie, &mut walks, lockstep) {
            return false;
        }
    }
    // Of the hits that end at one place, the one from the earliest start must be recorded last.
    starts.iter().enumerate().rev().all(|(index, &start)| {
        let base = words.get(index).map_or(trie.root.base, |word| word >> word::BASE_SHIFT);
        walks.walk_alone(trie, start, base)
    })
}

struct Walks<'a, 'b> {
    window: &'a [u8],
    /// How many symbols each live walk has read.
    level: u32,
    budget: usize,
    hits: &'a mut Hits<'b>,
}

impl Walks<'_, '_> {
    #[inline(always)]
    fn pay(&mut self, cost: usize) -> bool {
        let can_pay = cost <= self.budget;
        self.budget = self.budget.wrapping_sub(cost);
        can_pay
    }

    /// Takes one walk to its end. Returns false if the budget ran out.
    #[inline(always)]
    fn walk_alone(&mut self, trie: &Trie, start: u32, mut base: u32) -> bool {
        let mut len = self.level;
        for &symbol in &self.window[(start + len) as usize..] {
            steps::take(1);
            let Some(node) = trie.child(base, symbol) else { break };
            base = node.base;
            len += 1;
            if node.is_key {
                self.hits.record(start, len, node.slot);
            }
            if (start + len) as usize == self.window.len() {
                self.hits.record_open(start, node);
            }
        }
        self.pay(LONE_STEP * (len - self.level + 1) as usize)
    }
}

struct Lockstep<'a> {
    starts: &'a mut Starts,
    /// For each walk, the word of its node.
    words: &'a mut Lane,
    few_walks: usize,
}

impl Kernel<&Trie<'_>, &mut Walks<'_, '_>> for Lockstep<'_> {
    /// False if the budget ran out.
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self, trie: &Trie, walks: &mut Walks) -> bool {
        let Some(trie_words) = trie.whole_words() else { return true };
        let mut live = self.starts.len();
        // The filter lists starts in order, so this holds for all of them.
        assert!(self.starts.last().is_some_and(|&last| (last as usize) < walks.window.len()));
        debug_assert!(self.starts.is_sorted());

        let room = live.next_multiple_of(WORDS) + WORDS;
        let mut slots = Lane::new();
        let mut hit_starts = Lane::new();
        self.starts.fill_to(room, 0);
        self.words.fill_to(room, trie.root.base << word::BASE_SHIFT);
        slots.fill_to(room, 0);
        hit_starts.fill_to(room, 0);
        let (starts, words) = (&mut self.starts[..room], &mut self.words[..room]);
        let (slots, hit_starts) = (&mut slots[..room], &mut hit_starts[..room]);

        while live >= self.few_walks {
            steps::take(live.next_multiple_of(UNROLLED));
            // Many walks will need another level after this.
            if !walks.pay(live) || walks.budget < live {
                return false;
            }

            // Load each walk's child. The label in its word becomes zero if it is one.
            let symbols = &walks.window[walks.level as usize..];
            // The last group is filled up with copies of the last walk.
            let (last_start, last_word) = (starts[live - 1], words[live - 1]);
            starts[live..][..UNROLLED].fill(last_start);
            words[live..][..UNROLLED].fill(last_word);
            let groups = starts[..live + UNROLLED - 1].as_chunks::<UNROLLED>().0.iter();
            for ((starts, words), slots) in
                groups.zip(words.as_chunks_mut::<UNROLLED>().0).zip(slots.as_chunks_mut::<UNROLLED>().0)
            {
                each!(walk < UNROLLED => {
                    // SAFETY: the starts rise, and the last walk is dropped below as soon as it reaches the window's end.
                    let symbol = unsafe { *symbols.get_unchecked(starts[walk] as usize) };
                    let class = u32::from(trie.classes[usize::from(symbol)]);
                    let slot = (words[walk] >> word::BASE_SHIFT) as usize + class as usize;
                    // SAFETY: the base is the root's or came from a word, so `whole_words` vouches for the slot.
                    let word = u32::from_le_bytes(unsafe { *trie_words.get_unchecked(slot) });
                    words[walk] = V::scalar(word ^ class);
                    slots[walk] = V::scalar(slot as u32);
                });
            }
            walks.level += 1;
            let last_node = (words[live - 1] & word::LABEL == 0).then_some(slots[live - 1]);

            // Keep the live walks, and list those that are at a key.
            words[live..][..WORDS].fill(word::LABEL);
            let (mut kept, mut hit) = (0, 0);
            for group in (0..live).step_by(WORDS) {
                let group_starts = load(starts, group);
                let group_words = load(words, group);
                let group_slots = load(slots, group);
                let is_live = V::words_without(group_words, word::LABEL);
                let is_key = V::words_without(group_words, word::LABEL | word::IS_NO_KEY);
                store(starts, kept, V::compress(group_starts, is_live));
                store(words, kept, V::compress(group_words, is_live));
                store(hit_starts, hit, V::compress(group_starts, is_key));
                store(slots, hit, V::compress(group_slots, is_key));
                kept += is_live.count_ones() as usize;
                hit += is_key.count_ones() as usize;
            }
            for (&start, &slot) in hit_starts[..hit].iter().zip(&*slots) {
                walks.hits.record(start, walks.level, slot);
            }

            live = kept;
            if let Some(slot) = last_node.filter(|_| (last_start + walks.level) as usize == walks.window.len()) {
                walks.hits.record_open(last_start, trie.node(slot));
                live -= 1;
            }
        }
        self.starts.truncate(live);
        true
    }
}

#[inline(always)]
fn load(lane: &[u32], at: usize) -> [u32; WORDS] {
    let mut words = [0; WORDS];
    words.copy_from_slice(&lane[at..at + WORDS]);
    words
}

#[inline(always)]
fn store(lane: &mut [u32], at: usize, words: [u32; WORDS]) {
    lane[at..at + WORDS].copy_from_slice(&words);
}
