//! Adds the failure links and the outputs, a level at a time. A node's depend only on shallower ones, which are complete.

use alloc::vec::Vec;

use super::keys::Keys;
use super::trie::{Draft, Slot};
use crate::error::Error;
use crate::multi::image::column::Column;
use crate::multi::image::layout::Facts;
use crate::multi::image::push_presence;
use crate::multi::search::{LEAF_BASE, ROOT};
use crate::text::Width;
use crate::{fallible, steps};

/// The fields are those of `automaton::Suffixes`.
#[derive(Clone, Copy, Default)]
pub struct Suffix {
    shorter: u32,
    count: u32,
}

/// The fields are those of `automaton::Pops`.
#[derive(Clone, Copy)]
pub struct Pop {
    needle: u32,
    end: u32,
    first: u32,
    /// It is 0 at the end of a list.
    next: u32,
}

pub enum Outputs {
    /// The second part is the image of a table, if the set has one.
    Overlapping(Vec<Suffix>, Option<Vec<u8>>),
    /// For each node its last pop plus 1, or 0; and the pops.
    Apart(Vec<u32>, Vec<Pop>),
}

/// The slots of the nodes other than the root, the shallowest first.
fn by_depth(slots: &[Slot], longest: usize) -> Result<Vec<u32>, Error> {
    let mut places = fallible::filled(0_u32, longest + 2)?;
    slots.iter().filter(|slot| slot.depth > 0).for_each(|slot| places[slot.depth as usize + 1] += 1);
    (1..places.len()).for_each(|depth| places[depth] += places[depth - 1]);
    let mut order = fallible::filled(0, places[longest + 1] as usize)?;
    for (slot, index) in slots.iter().zip(0..).filter(|(slot, _)| slot.depth > 0) {
        order[places[slot.depth as usize] as usize] = index;
        places[slot.depth as usize] += 1;
    }
    Ok(order)
}

impl Draft {
    #[inline(always)]
    fn slot(&self, node: u32) -> Slot {
        self.slots[node as usize]
    }

    /// KMP's step from the node that a parent fails to. Returns the last node that it tried, and where it led.
    #[inline(always)]
    fn follow(&self, parent: u32, label: u8, width: Width) -> (u32, u32) {
        let is_between_units = (self.slot(parent).depth as usize).is_multiple_of(width.bytes());
        let mut node = parent;
        while node != ROOT {
            steps::take(1);
            node = self.slot(node).link;
            if let Some(child) = self.child(node, label).filter(|_| node != ROOT || is_between_units) {
                return (node, child);
            }
        }
        (ROOT, ROOT)
    }

    /// How many matches can end at different places within one key.
    fn most_waiting(&self, keys: &Keys) -> usize {
        keys.iter().fold(0, |most, key| {
            let step = |node: &mut u32, &symbol: &u8| {
                *node = self.slot(*node).base + u32::from(self.classes[usize::from(symbol)]);
                Some(self.slot(*node).needle)
            };
            if key.len() <= most {
                most
            } else {
                most.max(key.iter().scan(ROOT, step).filter(|&needle| needle != 0).count())
            }
        })
    }
}

pub fn add(
    trie: &mut Draft,
    keys: &Keys,
    width: Width,
    overlaps: bool,
    most_table_bytes: usize,
    facts: &mut Facts,
) -> Result<Outputs, Error> {
    let order = by_depth(&trie.slots, facts.longest_key)?;
    if !overlaps {
        facts.most_ending = 1;
        return add_with_pops(trie, &order, width);
    }

    let mut suffixes = fallible::filled(Suffix::default(), keys.len())?;
    for &node in &order {
        let Slot { link: parent, label, needle, .. } = trie.slot(node);
        let (_, fail) = trie.follow(parent, label, width);
        let shorter = trie.slot(fail).needle;
        trie.slots[node as usize].link = fail;
        let Some(needle) = needle.checked_sub(1) else {
            trie.slots[node as usize].needle = shorter;
            continue;
        };
        let count = 1 + shorter.checked_sub(1).map_or(0, |shorter| suffixes[shorter as usize].count);
        suffixes[needle as usize] = Suffix { shorter, count };
        facts.most_ending = facts.most_ending.max(count as usize);
        facts.can_cross |= fail != ROOT && trie.slot(fail).base != LEAF_BASE;
    }
    facts.most_waiting = trie.most_waiting(keys);
    // A table has no place for the rule that a match starts where a unit does.
    let has_table = width == Width::One && trie.table_bytes() <= most_table_bytes;
    Ok(Outputs::Overlapping(suffixes, has_table.then(|| trie.table(&order, facts.longest_key)).transpose()?))
}

/// A key settles all of its string. Any other node has its parent's pops, and then those of each node that its link
/// passes.
fn add_with_pops(trie: &mut Draft, order: &[u32], width: Width) -> Result<Outputs, Error> {
    let mut lists = PopLists { lasts: fallible::filled(0, trie.slots.len())?, pops: Vec::new() };
    for &node in order {
        let Slot { link: parent, label, needle, depth, .. } = trie.slot(node);
        if let Some(needle) = needle.checked_sub(1) {
            trie.slots[node as usize].link = ROOT;
            lists.lasts[node as usize] = lists.push(0, needle, depth)?;
            continue;
        }
        let (stop, fail) = trie.follow(parent, label, width);
        trie.slots[node as usize].link = fail;

        let mut last = lists.lasts[parent as usize];
        let mut passed = trie.slot(parent).link;
        while passed != stop {
            if lists.lasts[passed as usize] != 0 {
                // The first child to add any extends its parent's list in place, and others copy it. So each needle
                // pays for one copy at most, and there is at most one pop for each symbol of the keys.
                if last != 0 && lists.pops[last as usize - 1].next != 0 {
                    last = lists.append(0, parent, 0)?;
                }
                last = lists.append(last, passed, depth - 1 - trie.slot(passed).depth)?;
            }
            passed = trie.slot(passed).link;
        }
        lists.lasts[node as usize] = last;
    }
    Ok(Outputs::Apart(lists.lasts, lists.pops))
}

/// Here a list is known by its last pop plus 1, or by 0 if it is empty.
struct PopLists {
    lasts: Vec<u32>,
    pops: Vec<Pop>,
}

impl PopLists {
    fn push(&mut self, list: u32, needle: u32, end: u32) -> Result<u32, Error> {
        let index = self.pops.len() as u32;
        let mut first = index;
        if let Some(last) = list.checked_sub(1) {
            self.pops[last as usize].next = index;
            first = self.pops[last as usize].first;
        }
        fallible::push(&mut self.pops, Pop { needle, end, first, next: 0 })?;
        Ok(index + 1)
    }

    /// Appends the pops of a node that has some, moved on by `shift` symbols.
    fn append(&mut self, mut list: u32, node: u32, shift: u32) -> Result<u32, Error> {
        let last = self.lasts[node as usize] - 1;
        let mut index = self.pops[last as usize].first;
        loop {
            steps::take(1);
            let Pop { needle, end, next, .. } = self.pops[index as usize];
            list = self.push(list, needle, end + shift)?;
            if index == last {
                return Ok(list);
            }
            index = next;
        }
    }
}

pub fn write(image: &mut Vec<u8>, trie: Draft, outputs: Outputs) -> Result<(), Error> {
    Column::write(image, trie.slots.iter().map(|slot| slot.link))?;
    Column::write(image, trie.slots.iter().map(|slot| slot.depth))?;
    drop(trie);
    match outputs {
        Outputs::Overlapping(suffixes, table) => {
            Column::write(image, suffixes.iter().map(|suffix| suffix.shorter))?;
            Column::write(image, suffixes.iter().map(|suffix| suffix.count))?;
            push_presence(image, table.is_some())?;
            fallible::extend(image, &table.unwrap_or_default())
        }
        Outputs::Apart(lasts, pops) => {
            Column::write(image, lasts.iter().copied())?;
            Column::write(image, pops.iter().map(|pop| pop.needle))?;
            Column::write(image, pops.iter().map(|pop| pop.end))?;
            Column::write(image, pops.iter().map(|pop| pop.first))?;
            Column::write(image, pops.iter().map(|pop| pop.next))?;
            push_presence(image, false).map(drop)
        }
    }
}
