//! Hyperscan, if it is installed. It is opened at run time, so that the benchmark builds without it.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::null_mut;
use std::sync::LazyLock;

use libloading::Library;

type Handle = *mut c_void;
type OnMatch = extern "C" fn(c_uint, u64, u64, c_uint, &mut usize) -> c_int;
type Compile = unsafe extern "C" fn(
    *const *const u8,
    Handle,
    *const c_uint,
    *const usize,
    c_uint,
    c_uint,
    Handle,
    &mut Handle,
    &mut Handle,
) -> c_int;
type AllocScratch = unsafe extern "C" fn(Handle, &mut Handle) -> c_int;
type Scan = unsafe extern "C" fn(Handle, *const u8, c_uint, c_uint, Handle, OnMatch, &mut usize) -> c_int;
type OpenStream = unsafe extern "C" fn(Handle, c_uint, &mut Handle) -> c_int;
type CloseStream = unsafe extern "C" fn(Handle, Handle, OnMatch, &mut usize) -> c_int;
type Serialize = unsafe extern "C" fn(Handle, &mut *const u8, &mut usize) -> c_int;
type Deserialize = unsafe extern "C" fn(*const u8, usize, &mut Handle) -> c_int;
type Free = unsafe extern "C" fn(Handle) -> c_int;

// SAFETY: loading it runs only its own constructors.
static LIBRARY: LazyLock<Option<Library>> = LazyLock::new(|| unsafe { Library::new("libhs.so.5") }.ok());

/// # Safety
/// `F` must be the function's type in hs.h.
unsafe fn function<F: Copy>(name: &str) -> F {
    // SAFETY: the caller vouches for the type, and the library stays loaded.
    *unsafe { LIBRARY.as_ref().expect("it is installed").get(name) }.expect("version 5 has it")
}

extern "C" fn tally(_: c_uint, _: u64, _: u64, _: c_uint, total: &mut usize) -> c_int {
    *total += 1;
    0
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Block = 1,
    Stream = 2,
}

/// Its memory is never freed.
pub struct Hyperscan {
    database: Handle,
    scratch: Handle,
    mode: Mode,
    scan: Scan,
}

impl Hyperscan {
    /// It gives none if it is not installed, or refuses the needles.
    pub fn new(needles: &[impl AsRef<[u8]>], mode: Mode) -> Option<Self> {
        LIBRARY.as_ref()?;
        // Some versions read a byte past a literal.
        let texts: Vec<_> = needles.iter().map(|needle| [needle.as_ref(), b"\0"].concat()).collect();
        let (starts, lens): (Vec<_>, Vec<_>) = texts.iter().map(|text| (text.as_ptr(), text.len() - 1)).unzip();
        let (count, [mut database, mut scratch, mut error, none]) = (texts.len() as c_uint, [null_mut(); 4]);
        let ids = Vec::from_iter(0..count);
        // SAFETY: the types are those of hs.h, and each array has an item for each needle.
        unsafe {
            let (starts, ids, lens) = (starts.as_ptr(), ids.as_ptr(), lens.as_ptr());
            let compile = function::<Compile>("hs_compile_lit_multi");
            let scan = function(if mode == Mode::Block { "hs_scan" } else { "hs_scan_stream" });
            (compile(starts, none, ids, lens, count, mode as c_uint, none, &mut database, &mut error) == 0
                && function::<AllocScratch>("hs_alloc_scratch")(database, &mut scratch) == 0)
                .then_some(Self { database, scratch, mode, scan })
        }
    }

    pub fn count(&self, haystack: &[u8]) -> usize {
        assert!(self.mode == Mode::Block);
        let (mut total, len) = (0, haystack.len() as c_uint);
        // SAFETY: the handles are live, and the haystack is a slice.
        unsafe { (self.scan)(self.database, haystack.as_ptr(), len, 0, self.scratch, tally, &mut total) };
        total
    }

    pub fn count_in_chunks(&self, haystack: &[u8], chunk_len: usize) -> usize {
        let (mut stream, mut total) = (null_mut(), 0);
        // SAFETY: the types are those of hs.h. A stream opens only in stream mode, where `scan` takes one.
        unsafe {
            assert_eq!(function::<OpenStream>("hs_open_stream")(self.database, 0, &mut stream), 0);
            for chunk in haystack.chunks(chunk_len) {
                (self.scan)(stream, chunk.as_ptr(), chunk.len() as c_uint, 0, self.scratch, tally, &mut total);
            }
            function::<CloseStream>("hs_close_stream")(stream, self.scratch, tally, &mut total);
        }
        total
    }

    /// Saves the set, and returns a job that loads it and counts the matches in a haystack.
    pub fn loader(&self) -> impl Fn(&[u8]) -> usize {
        let (mut saved, mut len) = (std::ptr::null(), 0);
        // SAFETY: the type is that of hs.h, and the database is live.
        assert_eq!(unsafe { function::<Serialize>("hs_serialize_database")(self.database, &mut saved, &mut len) }, 0);
        // SAFETY: the types are those of hs.h. The saved bytes are never freed, and the scratch fits an equal database.
        move |haystack| unsafe {
            let mut database = null_mut();
            assert_eq!(function::<Deserialize>("hs_deserialize_database")(saved, len, &mut database), 0);
            let count = Self { database, ..*self }.count(haystack);
            function::<Free>("hs_free_database")(database);
            count
        }
    }
}
