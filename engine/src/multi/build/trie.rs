//! Builds the trie, depth first, so that a walk's next node is mostly near its last.
//!
//! A node owns the keys that begin with its string. Sorting those by their next symbol gives its children.

use alloc::vec::Vec;
use core::ops::Range;

use super::keys::Keys;
use super::slots::{Slots, label_of_empty};
use crate::error::Error;
use crate::list::List;
use crate::multi::Tuning;
use crate::multi::image::column::Column;
use crate::multi::image::push_numbers;
use crate::multi::search::{LEAF_BASE, ROOT, word};
use crate::{fallible, steps};

/// More keys than this are sorted by counting.
const FEW_KEYS: usize = 40;

/// All that the image will hold of a slot. It is packed, since the slots are most of a build's memory.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub struct Slot {
    pub base: u32,
    /// Its parent, until `links.rs` puts its failure link here.
    pub link: u32,
    /// It is 0 in an empty slot.
    pub depth: u32,
    /// A needle plus 1, or 0.
    pub needle: u32,
    pub label: u8,
    pub is_key: bool,
}

pub struct Draft {
    pub classes: [u8; 256],
    pub slots: Vec<Slot>,
}

/// What is left of a key, below some node.
#[derive(Clone, Copy)]
struct Rest {
    at: u32,
    end: u32,
    needle: u32,
}

/// The keys of a child. Those in `ended` end at it.
#[derive(Clone, Copy)]
struct Child {
    label: u8,
    first: u32,
    ended: u32,
    end: u32,
}

struct Builder<'a> {
    symbols: &'a [u8],
    rests: Vec<Rest>,
    scratch: Vec<Rest>,
    places: Slots,
    /// The nodes whose children have yet to be made, each with its range of `rests`.
    parents: Vec<(u32, Range<u32>)>,
    next_equal: Vec<u32>,
    draft: Draft,
}

/// Numbers the symbols that the keys use, in order. The others share the next number.
fn classes(keys: &Keys) -> [u8; 256] {
    let mut is_used = [false; 256];
    keys.symbols.iter().for_each(|&symbol| is_used[usize::from(symbol)] = true);
    let used = is_used.iter().filter(|&&is_used| is_used).count();
    let mut classes = [used as u8; 256];
    for (class, symbol) in (0..256).filter(|&symbol| is_used[symbol]).enumerate() {
        classes[symbol] = class as u8;
    }
    if keys.folds_symbols {
        classes.copy_within(usize::from(b'a')..=usize::from(b'z'), b'A'.into());
    }
    classes
}

/// Also returns, for each needle, the next that is equal to it, or 0. That is empty if all differ.
pub fn build(keys: &Keys) -> Result<(Draft, Vec<u32>), Error> {
    let mut rests = fallible::with_capacity(keys.len())?;
    rests.extend(keys.ends.windows(2).zip(0..).map(|(ends, needle)| Rest { at: ends[0], end: ends[1], needle }));
    let mut builder = Builder {
        symbols: &keys.symbols,
        rests,
        scratch: Vec::new(),
        places: Slots::new(),
        parents: Vec::new(),
        next_equal: Vec::new(),
        draft: Draft { classes: classes(keys), slots: Vec::new() },
    };
    builder.make_room(LEAF_BASE as usize)?;
    if keys.len() > 0 {
        builder.add_children(ROOT, 0..keys.len() as u32)?;
    }
    while let Some((parent, rests)) = builder.parents.pop() {
        match rests.len() {
            1 => builder.add_chain(parent, builder.rests[rests.start as usize])?,
            _ => builder.add_children(parent, rests)?,
        }
    }
    Ok((builder.draft, builder.next_equal))
}

impl Builder<'_> {
    /// Adds empty slots, so that every class leads from a base to some slot.
    #[inline(always)]
    fn make_room(&mut self, base: usize) -> Result<(), Error> {
        for slot in self.draft.slots.len()..base + 256 {
            let empty =
                Slot { base: LEAF_BASE, link: ROOT, depth: 0, needle: 0, label: label_of_empty(slot), is_key: false };
            fallible::push(&mut self.draft.slots, empty)?;
        }
        Ok(())
    }

    /// Finds room for a node's children, and returns its base.
    #[inline(always)]
    fn place(&mut self, parent: u32, labels: impl ExactSizeIterator<Item = u8> + Clone) -> Result<u32, Error> {
        let base = self.places.place(labels)?;
        self.make_room(base)?;
        self.draft.slots[parent as usize].base = base as u32;
        Ok(base as u32)
    }

    #[inline(always)]
    fn add_node(&mut self, parent: u32, base: u32, label: u8, needle: Option<u32>) -> u32 {
        let depth = self.draft.slots[parent as usize].depth + 1;
        let (is_key, needle) = (needle.is_some(), needle.map_or(0, |needle| needle + 1));
        let slot = base + u32::from(label);
        self.draft.slots[slot as usize] = Slot { base: LEAF_BASE, link: parent, depth, needle, label, is_key };
        slot
    }

    #[inline(always)]
    fn label(&self, at: u32) -> u8 {
        self.draft.classes[usize::from(self.symbols[at as usize])]
    }

    /// Adds the nodes of the only key below a parent.
    fn add_chain(&mut self, mut parent: u32, rest: Rest) -> Result<(), Error> {
        for at in rest.at..rest.end {
            let label = self.label(at);
            let base = self.place(parent, [label].into_iter())?;
            parent = self.add_node(parent, base, label, (at + 1 == rest.end).then_some(rest.needle));
        }
        Ok(())
    }

    fn add_children(&mut self, parent: u32, rests: Range<u32>) -> Result<(), Error> {
        self.sort(rests.start as usize..rests.end as usize)?;
        let mut children = List::<Child, 256>::new();
        for index in rests {
            steps::take(1);
            let label = self.label(self.rests[index as usize].at);
            if children.last().is_none_or(|child| child.label != label) {
                children.push(Child { label, first: index, ended: index, end: index });
            }
            let (rest, count) = (&mut self.rests[index as usize], children.len());
            rest.at += 1;
            children[count - 1].ended += u32::from(rest.at == rest.end);
            children[count - 1].end += 1;
        }

        let base = self.place(parent, children.iter().map(|child| child.label))?;
        for child in children.iter().rev() {
            let needle = self.link_equals(child.first as usize..child.ended as usize)?;
            let slot = self.add_node(parent, base, child.label, needle);
            if child.ended < child.end {
                fallible::push(&mut self.parents, (slot, child.ended..child.end))?;
            }
        }
        Ok(())
    }

    /// Chains some equal keys together, and returns the first one's needle.
    #[inline(always)]
    fn link_equals(&mut self, equal: Range<usize>) -> Result<Option<u32>, Error> {
        if equal.len() > 1 && self.next_equal.is_empty() {
            self.next_equal = fallible::filled(0, self.rests.len())?;
        }
        let equal = &self.rests[equal];
        equal.windows(2).for_each(|pair| self.next_equal[pair[0].needle as usize] = pair[1].needle);
        Ok(equal.first().map(|rest| rest.needle))
    }

    /// Sorts keys by their next symbol, and those that end with it first. It is stable, and takes linear time.
    #[inline(always)]
    fn sort(&mut self, range: Range<usize>) -> Result<(), Error> {
        let rests = &mut self.rests[range];
        let rank = |rest: &Rest| 2 * usize::from(self.symbols[rest.at as usize]) + usize::from(rest.at + 1 != rest.end);
        if rests.len() <= FEW_KEYS {
            for last in 1..rests.len() {
                let rest = rests[last];
                let mut place = last;
                while place > 0 && rank(&rests[place - 1]) > rank(&rest) {
                    rests[place] = rests[place - 1];
                    place -= 1;
                }
                rests[place] = rest;
            }
        } else if !rests.is_sorted_by_key(rank) {
            self.scratch.clear();
            fallible::extend(&mut self.scratch, rests)?;
            let mut places = [0_u32; 2 * 256 + 1];
            rests.iter().for_each(|rest| places[rank(rest) + 1] += 1);
            (1..places.len()).for_each(|rank| places[rank] += places[rank - 1]);
            for rest in &self.scratch {
                rests[places[rank(rest)] as usize] = *rest;
                places[rank(rest)] += 1;
            }
        }
        Ok(())
    }
}

impl Draft {
    #[inline(always)]
    pub fn child(&self, node: u32, label: u8) -> Option<u32> {
        let child = self.slots[node as usize].base + u32::from(label);
        (self.slots[child as usize].label == label).then_some(child)
    }

    pub fn write(&self, image: &mut Vec<u8>, keys: &Keys, tuning: Tuning) -> Result<(), Error> {
        let base_bits = tuning.base_bits.min(u32::BITS - word::BASE_SHIFT);
        let words_len = self.slots.len().checked_mul(4).ok_or(Error::TooLong)?;
        fallible::extend(image, &self.classes)?;
        push_numbers(image, &[words_len])?;
        image.try_reserve_exact(words_len)?;
        for slot in &self.slots {
            let low_base = slot.base & ((1 << base_bits) - 1);
            let key_bit = if slot.is_key { 0 } else { word::IS_NO_KEY };
            image.extend_from_slice(&(low_base << word::BASE_SHIFT | key_bit | u32::from(slot.label)).to_le_bytes());
        }
        let with_high_bases = if self.slots.len() >> base_bits == 0 { &[] } else { &self.slots[..] };
        Column::write(image, with_high_bases.iter().map(|slot| slot.base >> base_bits))?;
        push_numbers(image, &[base_bits as usize])?;
        Column::write(image, self.slots.iter().map(|slot| slot.needle))?;
        Column::write(image, keys.iter().map(|key| key.len() as u32))
    }
}
