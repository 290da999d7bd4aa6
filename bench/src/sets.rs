//! The searchers for many needles, each as a way to count their matches.

use std::ffi::{CStr, c_int, c_uint, c_void};
use std::ptr::null_mut;

#[link(name = "kmpx")]
unsafe extern "C" {
    fn kmpx_multi_new(needles: *const [usize; 2], count: usize, flags: u32, out: *mut *mut c_void) -> c_int;
    fn kmpx_multi_free(multi: *mut c_void);
    fn kmpx_multi_count(multi: *mut c_void, haystack: *const u8, len: usize) -> isize;
}

pub struct Multi(*mut c_void);

impl Multi {
    pub fn new(needles: &[impl AsRef<[u8]>]) -> Self {
        let needles: Vec<_> =
            needles.iter().map(|n| [n.as_ref().as_ptr().expose_provenance(), n.as_ref().len()]).collect();
        let mut multi = null_mut();
        // SAFETY: each pair is a slice's address and length, as in a `kmpx_bytes`.
        assert_eq!(unsafe { kmpx_multi_new(needles.as_ptr(), needles.len(), 0, &mut multi) }, 0);
        Self(multi)
    }

    pub fn count(&self, haystack: &[u8]) -> usize {
        // SAFETY: the multi is live, and the haystack a slice.
        unsafe { kmpx_multi_count(self.0, haystack.as_ptr(), haystack.len()) as usize }
    }
}

impl Drop for Multi {
    fn drop(&mut self) {
        // SAFETY: nothing else owns it.
        unsafe { kmpx_multi_free(self.0) }
    }
}

type Handle = *mut c_void;
type Compile = unsafe extern "C" fn(
    *const *const u8,
    Handle,
    *const c_uint,
    *const usize,
    c_uint,
    c_uint,
    Handle,
    *mut Handle,
    *mut Handle,
) -> c_int;
type OnMatch = unsafe extern "C" fn(c_uint, u64, u64, c_uint, *mut usize) -> c_int;
type Scan = unsafe extern "C" fn(Handle, *const u8, c_uint, c_uint, Handle, OnMatch, *mut usize) -> c_int;

/// Hyperscan's count, if it is installed and takes the needles. Its memory is never freed.
pub fn hyperscan(needles: &[impl AsRef<[u8]>]) -> Option<impl Fn(&[u8]) -> usize> {
    /// # Safety
    /// `F` must be the symbol's type.
    unsafe fn symbol<F>(name: &CStr) -> Option<F> {
        // SAFETY: both are C strings, and the caller vouches for the type.
        unsafe {
            let library = libc::dlopen(c"libhs.so.5".as_ptr(), libc::RTLD_NOW).as_mut()?;
            libc::dlsym(library, name.as_ptr()).as_ref().map(|address| std::mem::transmute_copy(&address))
        }
    }
    unsafe extern "C" fn tally(_: c_uint, _: u64, _: u64, _: c_uint, total: *mut usize) -> c_int {
        // SAFETY: it is the address that the scan was given.
        unsafe { *total += 1 };
        0
    }
    const BLOCK_MODE: c_uint = 1;
    // Some versions read a byte past a literal.
    let texts: Vec<_> = needles.iter().map(|needle| [needle.as_ref(), b"\0"].concat()).collect();
    let (starts, lens): (Vec<_>, Vec<_>) = texts.iter().map(|text| (text.as_ptr(), text.len() - 1)).unzip();
    let (ids, [mut database, mut scratch, mut error]) = (Vec::from_iter(0..texts.len() as c_uint), [null_mut(); 3]);
    // SAFETY: the types are those of hs.h, and each array has an item for each needle.
    unsafe {
        let (compile, scan) = (symbol::<Compile>(c"hs_compile_lit_multi")?, symbol::<Scan>(c"hs_scan")?);
        let allocate = symbol::<unsafe extern "C" fn(Handle, *mut Handle) -> c_int>(c"hs_alloc_scratch")?;
        let (count, none) = (ids.len() as c_uint, null_mut());
        let failed = compile(
            starts.as_ptr(),
            none,
            ids.as_ptr(),
            lens.as_ptr(),
            count,
            BLOCK_MODE,
            none,
            &mut database,
            &mut error,
        );
        (failed == 0 && allocate(database, &mut scratch) == 0).then_some(move |haystack: &[u8]| {
            let mut total = 0;
            scan(database, haystack.as_ptr(), haystack.len() as c_uint, 0, scratch, tally, &mut total);
            total
        })
    }
}
