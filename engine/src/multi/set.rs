//! A set: an image, whoever owns its bytes, and the views of its parts.

use alloc::boxed::Box;
use core::panic::{RefUnwindSafe, UnwindSafe};

use yoke::Yoke;

use super::image::layout::Layout;
use super::image::saved::{Listing, Saved};
use super::{BuildError, MultiOptions, Tuning, build};
use crate::error::Error;
use crate::fallible;
use crate::text::Width;

type Owner = Box<dyn AsRef<[u8]> + Send + Sync>;

/// A `Multi` of any width. Its buffers are bytes, and its matches count units.
pub struct Set {
    layout: Yoke<Layout<'static>, Owner>,
    /// The bytes of heap that kmpx has allocated for the image.
    heap: usize,
}

// Nothing changes the owner between `Set::open` and `drop`.
impl UnwindSafe for Set {}
impl RefUnwindSafe for Set {}

impl Set {
    pub fn build(listing: Listing, tuning: Tuning) -> Result<Self, BuildError> {
        let image = fallible::shrunk(build::image(listing.finish()?, tuning)?)?;
        let heap = image.capacity();
        Ok(Self::open(fallible::boxed(image)?, heap)?)
    }

    /// Checks a saved set and uses it in place, or builds it again if its layout is another release's.
    pub fn load(image: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        // Damaged bytes are refused before anything is allocated.
        let saved = Saved::checked(image.as_ref()).ok_or(Error::Format)?;
        if saved.layout.is_some() { Self::open(fallible::boxed(image)?, 0) } else { Self::rebuild(&saved) }
    }

    fn rebuild(saved: &Saved) -> Result<Self, Error> {
        let built = Listing::of_saved(saved).and_then(|listing| Ok(Self::build(listing, Tuning::default())?));
        built.map_err(|error| if error == Error::NoMemory { error } else { Error::Format })
    }

    fn open(owner: Owner, heap: usize) -> Result<Self, Error> {
        let layout = Yoke::try_attach_to_cart(owner, |owner| Layout::read(owner.as_ref()).ok_or(Error::Format))?;
        Ok(Self { layout, heap })
    }

    /// A set with its own copy of the image.
    pub fn try_clone(&self) -> Result<Self, Error> {
        let mut image = fallible::with_capacity(self.image().len())?;
        image.extend_from_slice(self.image());
        Self::open(fallible::boxed(image)?, self.image().len())
    }

    #[inline(always)]
    pub(super) fn layout(&self) -> &Layout<'_> {
        self.layout.get()
    }

    /// The saved form.
    pub fn image(&self) -> &[u8] {
        self.layout().image
    }

    /// What it was made from.
    #[inline(always)]
    pub fn saved(&self) -> &Saved<'_> {
        &self.layout().saved
    }

    /// How many needles were passed.
    pub fn len(&self) -> usize {
        self.saved().count
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn options(&self) -> MultiOptions {
        self.saved().options
    }

    #[inline(always)]
    pub fn width(&self) -> Width {
        self.saved().width
    }

    /// The most units that a match can take.
    pub fn longest(&self) -> usize {
        self.width().units(self.layout().facts.longest_match)
    }

    /// Whether one match can begin inside another, and end after it.
    pub fn can_cross(&self) -> bool {
        self.layout().facts.can_cross
    }

    /// The bytes of heap that it keeps, with the set itself taken to be there.
    pub fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(&**self.layout.backing_cart()) + self.heap
    }

    /// The next needle that is equal to this one.
    pub fn next_equal(&self, needle: usize) -> Result<Option<usize>, Error> {
        if needle >= self.len() {
            return Err(Error::Argument);
        }
        let next = self.layout().next_equal.get(needle as u32) as usize;
        Ok((needle + 1..self.len()).contains(&next).then_some(next))
    }
}
