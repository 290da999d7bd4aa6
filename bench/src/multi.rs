//! kmpx's calls for many needles. Every match goes to a callback, as with the peers.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::ptr::null_mut;

pub const NON_OVERLAPPING: u32 = 2;
pub const WHOLE_WORDS: u32 = 8;

type Handle = *mut c_void;
type OnMatch = extern "C" fn(&mut usize, *const c_void) -> c_int;

#[link(name = "kmpx")]
unsafe extern "C" {
    fn kmpx_multi_new(needles: *const [usize; 2], count: usize, flags: u32, out: &mut Handle) -> c_int;
    fn kmpx_multi_free(multi: Handle);
    fn kmpx_multi_scan(multi: Handle, haystack: *const u8, len: usize, on_match: OnMatch, total: &mut usize) -> c_int;
    fn kmpx_multi_save(multi: Handle, out: *mut u8, capacity: usize) -> isize;
    fn kmpx_multi_load(saved: *const u8, len: usize, out: &mut Handle) -> c_int;
    fn kmpx_scanner_new(multi: Handle, out: &mut Handle) -> c_int;
    fn kmpx_scanner_feed(scanner: Handle, chunk: *const u8, len: usize, on_match: OnMatch, total: &mut usize) -> c_int;
    fn kmpx_scanner_finish(scanner: Handle, on_match: OnMatch, total: &mut usize) -> c_int;
    fn kmpx_scanner_free(scanner: Handle);
}

extern "C" fn tally(total: &mut usize, _: *const c_void) -> c_int {
    *total += 1;
    0
}

/// It may borrow its saved form.
pub struct Multi<'a>(Handle, PhantomData<&'a [u8]>);

impl<'a> Multi<'a> {
    pub fn new(needles: &[impl AsRef<[u8]>], flags: u32) -> Self {
        let needles: Vec<_> =
            needles.iter().map(|n| [n.as_ref().as_ptr().expose_provenance(), n.as_ref().len()]).collect();
        let mut multi = null_mut();
        // SAFETY: each pair is a slice's address and length, as in a `kmpx_bytes`.
        assert_eq!(unsafe { kmpx_multi_new(needles.as_ptr(), needles.len(), flags, &mut multi) }, 0);
        Self(multi, PhantomData)
    }

    pub fn load(saved: &'a [u8]) -> Self {
        let mut multi = null_mut();
        // SAFETY: the slice outlives the multi.
        assert_eq!(unsafe { kmpx_multi_load(saved.as_ptr(), saved.len(), &mut multi) }, 0);
        Self(multi, PhantomData)
    }

    pub fn save(&self) -> Vec<u8> {
        // SAFETY: the multi is live, and each buffer has its capacity.
        unsafe {
            let mut saved = vec![0; kmpx_multi_save(self.0, null_mut(), 0) as usize];
            kmpx_multi_save(self.0, saved.as_mut_ptr(), saved.len());
            saved
        }
    }

    pub fn count(&self, haystack: &[u8]) -> usize {
        let mut total = 0;
        // SAFETY: the multi is live, and the haystack a slice.
        unsafe { kmpx_multi_scan(self.0, haystack.as_ptr(), haystack.len(), tally, &mut total) };
        total
    }

    pub fn count_in_chunks(&self, haystack: &[u8], chunk_len: usize) -> usize {
        let (mut scanner, mut total) = (null_mut(), 0);
        // SAFETY: the multi and the scanner are live, and each chunk is a slice.
        unsafe {
            assert_eq!(kmpx_scanner_new(self.0, &mut scanner), 0);
            for chunk in haystack.chunks(chunk_len) {
                kmpx_scanner_feed(scanner, chunk.as_ptr(), chunk.len(), tally, &mut total);
            }
            kmpx_scanner_finish(scanner, tally, &mut total);
            kmpx_scanner_free(scanner);
        }
        total
    }
}

impl Drop for Multi<'_> {
    fn drop(&mut self) {
        // SAFETY: nothing else owns it.
        unsafe { kmpx_multi_free(self.0) }
    }
}
