//! Compiling makes millions of small allocations, and the system's allocator took two fifths of its time.

use std::ffi::c_long;

use libmimalloc_sys::{mi_option_set, mi_option_t};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay` in `mimalloc.h`, which the crate does not name.
const PURGE_DELAY: mi_option_t = 15;
const PURGE_MILLISECONDS: c_long = 10;

/// Hands freed memory back soon. By default it is kept for a second, and so for the whole of a build.
#[expect(unsafe_code, reason = "the allocator has no safe way to set an option")]
pub(crate) fn configure() {
    // SAFETY: it only stores a number, and no other thread is running yet.
    unsafe { mi_option_set(PURGE_DELAY, PURGE_MILLISECONDS) }
}
