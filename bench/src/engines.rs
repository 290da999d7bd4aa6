//! The searchers under test, each as a way to count the overlapping matches of a needle.

use std::ffi::{CStr, c_char, c_int, c_void};

use memchr::memmem::Finder;

#[link(name = "kmpx")]
unsafe extern "C" {
    fn kmpx_memmem(haystack: *const c_void, len: usize, needle: *const c_void, needle_len: usize) -> *mut c_void;
    fn kmpx_strstr(haystack: *const c_char, needle: *const c_char) -> *mut c_char;
    fn kmpx_strcasestr(haystack: *const c_char, needle: *const c_char) -> *mut c_char;
    fn kmpx_rfind(haystack: *const u8, len: usize, needle: *const u8, needle_len: usize, flags: u32) -> isize;
    fn kmpx_pattern_new(needle: *const u8, len: usize, flags: u32, out: *mut *mut c_void) -> c_int;
    fn kmpx_pattern_free(pattern: *mut c_void);
    fn kmpx_pattern_count(pattern: *mut c_void, haystack: *const u8, len: usize) -> isize;
    fn kmpx_stream_count(stream: *mut [u64; 2], pattern: *mut c_void, chunk: *const u8, len: usize) -> isize;
    safe fn kmpx_backend() -> *const c_char;
    fn kmpx_set_backend(name: *const c_char) -> c_int;
}

pub type Memmem = unsafe extern "C" fn(*const c_void, usize, *const c_void, usize) -> *mut c_void;
pub type Strstr = unsafe extern "C" fn(*const c_char, *const c_char) -> *mut c_char;

pub const MEMMEMS: [(&str, Memmem); 4] =
    [("kmpx", kmpx_memmem), ("libc", libc::memmem), ("memchr", memchr_memmem), ("stringzilla", stringzilla_memmem)];
pub const STRSTRS: [(&str, Strstr); 2] = [("kmpx", kmpx_strstr), ("libc", libc::strstr)];
pub const STRCASESTRS: [(&str, Strstr); 2] = [("kmpx", kmpx_strcasestr), ("libc", libc::strcasestr)];
/// What one Ethernet frame carries over TCP.
pub const PACKET: usize = 1460;

/// Gives a Rust searcher the shape of `memmem`, so that every engine pays for one call a match.
macro_rules! as_memmem {
    ($name:ident, $find:path) => {
        unsafe extern "C" fn $name(
            haystack: *const c_void,
            len: usize,
            needle: *const c_void,
            needle_len: usize,
        ) -> *mut c_void {
            // SAFETY: the one caller, `memmem`, passes slices.
            let (text, word) = unsafe {
                (
                    std::slice::from_raw_parts(haystack.cast::<u8>(), len),
                    std::slice::from_raw_parts(needle.cast::<u8>(), needle_len),
                )
            };
            $find(text, word).map_or(std::ptr::null_mut(), |start| haystack.wrapping_byte_add(start).cast_mut())
        }
    };
}
as_memmem!(memchr_memmem, memchr::memmem::find);
as_memmem!(stringzilla_memmem, stringzilla::sz::find);

pub fn backend() -> String {
    // SAFETY: the text is static.
    unsafe { CStr::from_ptr(kmpx_backend()) }.to_string_lossy().into_owned()
}

/// Searches again one byte after each match.
fn count_by(haystack: &[u8], find: impl Fn(&[u8]) -> Option<usize>) -> usize {
    std::iter::successors(find(haystack), |start| find(&haystack[start + 1..]).map(|next| start + 1 + next)).count()
}

fn offset<T>(haystack: &[u8], found: *mut T) -> Option<usize> {
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}

pub fn memmem(function: Memmem, haystack: &[u8], needle: &[u8]) -> Option<usize> {
    // SAFETY: both are slices.
    offset(haystack, unsafe {
        function(haystack.as_ptr().cast(), haystack.len(), needle.as_ptr().cast(), needle.len())
    })
}

pub fn count_by_memmem(function: Memmem, haystack: &[u8], needle: &[u8]) -> usize {
    count_by(haystack, |rest| memmem(function, rest, needle))
}

pub fn count_by_strstr(function: Strstr, haystack: &CStr, needle: &CStr) -> usize {
    // SAFETY: the rest of a C string is one too.
    count_by(haystack.to_bytes(), |rest| offset(rest, unsafe { function(rest.as_ptr().cast(), needle.as_ptr()) }))
}

pub fn count_by_finder(finder: &Finder, haystack: &[u8]) -> usize {
    count_by(haystack, |rest| finder.find(rest))
}

pub fn count_backward(haystack: &[u8], needle: &[u8]) -> usize {
    let last_before = |end: usize| {
        // SAFETY: both are slices, and `end` is within the haystack.
        usize::try_from(unsafe { kmpx_rfind(haystack.as_ptr(), end, needle.as_ptr(), needle.len(), 0) }).ok()
    };
    std::iter::successors(last_before(haystack.len()), |start| last_before(start + needle.len() - 1)).count()
}

pub fn count_by_textbook_kmp(haystack: &[u8], needle: &[u8]) -> usize {
    let mut borders = vec![0; needle.len()];
    let step = |borders: &[usize], mut matched: usize, byte: u8| {
        while matched == needle.len() || matched > 0 && needle[matched] != byte {
            matched = borders[matched - 1];
        }
        matched + usize::from(needle[matched] == byte)
    };
    for at in 1..needle.len() {
        borders[at] = step(&borders, borders[at - 1], needle[at]);
    }
    let (mut matched, mut count) = (0, 0);
    for &byte in haystack {
        matched = step(&borders, matched, byte);
        count += usize::from(matched == needle.len());
    }
    count
}

pub struct Pattern(*mut c_void);

impl Pattern {
    pub fn new(needle: &[u8], ignore_case: bool) -> Self {
        let mut pattern = std::ptr::null_mut();
        // SAFETY: the needle is a slice.
        assert_eq!(unsafe { kmpx_pattern_new(needle.as_ptr(), needle.len(), ignore_case.into(), &mut pattern) }, 0);
        Self(pattern)
    }

    pub fn count(&self, haystack: &[u8]) -> usize {
        // SAFETY: the pattern is live, and the haystack a slice.
        unsafe { kmpx_pattern_count(self.0, haystack.as_ptr(), haystack.len()) as usize }
    }

    pub fn count_in_packets(&self, haystack: &[u8]) -> usize {
        let mut stream = [0; 2];
        // SAFETY: the pattern is live, and the chunk a slice.
        let count = |chunk: &[u8]| unsafe { kmpx_stream_count(&mut stream, self.0, chunk.as_ptr(), chunk.len()) };
        haystack.chunks(PACKET).map(count).sum::<isize>() as usize
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        // SAFETY: nothing else owns it.
        unsafe { kmpx_pattern_free(self.0) }
    }
}

pub fn set_backend(name: &str) {
    let name = std::ffi::CString::new(name).expect("a variable holds no NUL");
    // SAFETY: the name is a C string.
    assert_eq!(unsafe { kmpx_set_backend(name.as_ptr()) }, 0, "this CPU has no backend of that name");
}
