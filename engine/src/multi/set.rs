//! A set: an image, whoever owns its bytes, and a view of each of its parts.
//!
//! After the automaton, the image has these:
//!
//! | Field | Meaning |
//! |---|---|
//! | equals | records of one field: for each needle, the next one that is equal to it, or 0. One record if all differ. |
//! | longest | the most bytes that a match can take |
//! | most waiting | the most matches that can end within one node's string, at different places |

use alloc::boxed::Box;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;

use super::automaton::Automaton;
use super::filter::Filter;
use super::image::Fields;
use super::image::records::Records;
use super::image::saved::{self, Listing, Saved};
use super::reader::Reader;
use super::{MultiOptions, build};
use crate::error::Error;
use crate::fallible;
use crate::text::Width;
use crate::text::unicode::MAX_SHRINK;

/// A `Multi` of any width. Its buffers are bytes, and its matches count units.
///
/// The views borrow from `owner`, and not for `'static`. So none may be lent for longer than the set is.
pub struct Set {
    pub(super) options: MultiOptions,
    pub(super) width: Width,
    /// `None` if the automaton reads the text's bytes as they are.
    pub(super) reader: Option<Reader>,
    pub(super) last_needle: usize,
    pub(super) longest_bytes: usize,
    pub(super) most_waiting: usize,
    /// What a byte of the floor costs.
    pub(super) floor_cost: usize,
    pub(super) filter: Option<Filter<'static>>,
    pub(super) automaton: Automaton<'static>,
    equals: Records<'static, 1>,
    saved: Saved<'static>,
    image: &'static [u8],
    /// The bytes of heap that kmpx has allocated for the image.
    heap: usize,
    _owner: Owner,
}

/// A box that is held by a raw pointer, so that moving it leaves the views valid.
struct Owner(NonNull<dyn AsRef<[u8]> + Send + Sync>);

// SAFETY: what it points to is `Send` and `Sync`.
unsafe impl Send for Owner {}
// SAFETY: as above.
unsafe impl Sync for Owner {}
// Nothing changes it between `Set::open` and `drop`.
impl UnwindSafe for Owner {}
impl RefUnwindSafe for Owner {}

impl Drop for Owner {
    fn drop(&mut self) {
        // SAFETY: it came from a box, and the views are not used again.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

impl Set {
    /// Compiles needles that are the bytes of whole units, in the machine's order.
    pub fn new(
        needles: impl IntoIterator<Item: AsRef<[u8]>>,
        width: Width,
        options: MultiOptions,
    ) -> Result<Self, Error> {
        let mut listing = Listing::new(options, width)?;
        needles.into_iter().try_for_each(|needle| listing.push(needle.as_ref(), cfg!(target_endian = "big")))?;
        Self::compile(listing)
    }

    pub(super) fn compile(listing: Listing) -> Result<Self, Error> {
        let image = fallible::shrunk(build::image(listing.finish())?)?;
        let heap = image.capacity();
        Self::open(fallible::boxed(image)?, Some(heap))
    }

    /// Checks a saved set and uses it in place, or builds it again if its layout is another release's.
    pub fn load(saved: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        // Bad bytes are refused before anything is allocated.
        let header = Saved::read(&mut Fields(saved.as_ref())).filter(|_| saved::is_sealed(saved.as_ref()));
        match header.ok_or(Error::Format)? {
            Saved { is_current: true, .. } => Self::open(fallible::boxed(saved)?, None),
            header => Self::rebuild(header),
        }
    }

    fn rebuild(saved: Saved) -> Result<Self, Error> {
        let mut listing = Listing::new(saved.options, saved.width)?;
        let listed = saved.needles().try_for_each(|needle| listing.push(needle, false));
        match listed {
            Ok(()) if saved.needles().count() == saved.count => Self::compile(listing),
            Err(Error::NoMemory) => Err(Error::NoMemory),
            _ => Err(Error::Format),
        }
    }

    fn open(owner: Box<dyn AsRef<[u8]> + Send + Sync>, heap: Option<usize>) -> Result<Self, Error> {
        let owner = Owner(NonNull::from(Box::leak(owner)));
        // SAFETY: the owner stays where it is, and is neither changed nor dropped, for as long as the set lives.
        let image: &'static [u8] = unsafe { owner.0.as_ref() }.as_ref();
        Self::read(image, heap.unwrap_or(0), owner).ok_or(Error::Format)
    }

    fn read(image: &'static [u8], heap: usize, _owner: Owner) -> Option<Self> {
        let fields = &mut Fields(image);
        let saved @ Saved { options, width, count, list, .. } = Saved::read(fields)?;
        let (automaton, equals) = (Automaton::read(fields, width, !options.non_overlapping)?, Records::read(fields)?);
        // Streams allocate by these two, so an image may not claim more than its needles could need.
        let longest_bytes = fields.number().filter(|&longest| longest / MAX_SHRINK <= list.len())?;
        let most_waiting = fields.number().filter(|most| (1..=longest_bytes.max(1)).contains(most))?;
        // The filter looks for units that are little-endian.
        let is_big_endian = cfg!(target_endian = "big") && width != Width::One;
        let filter = Filter::read(fields)?.filter(|_| !is_big_endian);
        let reader = Reader::new(options, width, is_big_endian);
        let (floor_cost, last_needle) = (
            build::floor_cost(automaton.is_all_table, automaton.table.bytes(), reader.is_some()),
            count.saturating_sub(1),
        );
        let is_valid = fields.0.is_empty() && (count > 0 || automaton.is_inert());
        is_valid.then_some(Self {
            options,
            width,
            reader,
            last_needle,
            longest_bytes,
            most_waiting,
            floor_cost,
            filter,
            automaton,
            equals,
            saved,
            image,
            heap,
            _owner,
        })
    }

    /// A set with its own copy of the image.
    pub fn try_clone(&self) -> Result<Self, Error> {
        let mut image = fallible::with_capacity(self.image.len())?;
        image.extend_from_slice(self.image);
        Self::open(fallible::boxed(image)?, Some(self.image.len()))
    }

    /// The saved form.
    pub fn image(&self) -> &[u8] {
        self.image
    }

    /// The needles as they were passed, with their units little-endian.
    pub fn needles(&self) -> impl Iterator<Item = &[u8]> {
        let saved: Saved = self.saved;
        saved.needles()
    }

    /// How many needles were passed.
    pub fn len(&self) -> usize {
        self.saved.count
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn options(&self) -> MultiOptions {
        self.options
    }

    #[inline(always)]
    pub fn width(&self) -> Width {
        self.width
    }

    /// The most units that a match can take.
    pub fn longest(&self) -> usize {
        self.width.units(self.longest_bytes)
    }

    /// The bytes of heap that it keeps, with the set itself taken to be there.
    pub fn memory(&self) -> usize {
        // SAFETY: the owner lives as long as the set.
        size_of::<Self>() + size_of_val(unsafe { self._owner.0.as_ref() }) + self.heap
    }

    /// The next needle that is equal to this one.
    pub fn next_equal(&self, needle: usize) -> Result<Option<usize>, Error> {
        if needle >= self.len() {
            return Err(Error::Argument);
        }
        Ok(Some(self.equals.get(needle as u32, 0) as usize).filter(|next| (needle + 1..self.len()).contains(next)))
    }
}
