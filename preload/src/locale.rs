//! Asks libc how the thread's locale folds case.

/// The locale's `tolower` table, unless it folds exactly as ASCII does. The C locale and nearly all UTF-8 ones do.
///
/// # Safety
/// The table lives only as long as the locale.
#[cfg(target_env = "gnu")]
#[inline(always)]
pub unsafe fn unusual_tolower<'a>() -> Option<&'a [i32; 256]> {
    /// `_NL_CTYPE_NONASCII_CASE` of <langinfo.h>: the flag that glibc's own `strcasecmp` tests.
    const NONASCII_CASE: libc::nl_item = 71;

    /// How glibc returns a number from `nl_langinfo`. The rest of the pointer is garbage.
    #[repr(C)]
    union Info {
        string: *mut libc::c_char,
        number: u32,
    }

    unsafe extern "C" {
        /// What <ctype.h>'s `tolower` reads. The table covers -128 to 255.
        fn __ctype_tolower_loc() -> *mut *const [i32; 256];
    }

    // SAFETY: both calls only read the thread's locale, with no lock. The item is a number, and the table never NULL.
    unsafe { (Info { string: libc::nl_langinfo(NONASCII_CASE) }.number != 0).then(|| &**__ctype_tolower_loc()) }
}

/// Elsewhere, as in musl, `strcasestr` is taken to fold ASCII alone.
///
/// # Safety
/// It has no requirements.
#[cfg(not(target_env = "gnu"))]
pub unsafe fn unusual_tolower<'a>() -> Option<&'a [i32; 256]> {
    None
}
