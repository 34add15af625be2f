//! A counting allocator. The bundle has its own copy of Rust's, so the count is kept one level
//! down: these functions stand in for the C library's in the whole process.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}
static BYTES: AtomicIsize = AtomicIsize::new(0);
static MOST_BYTES: AtomicIsize = AtomicIsize::new(0);

/// How often this thread allocates or frees during `work`.
pub fn calls_during(work: impl FnOnce()) -> usize {
    let before = CALLS.get();
    work();
    CALLS.get() - before
}

/// The most that all threads add to the heap during `work`, and how much of it stays, in MB.
pub fn growth_during(work: impl FnOnce()) -> (f64, f64) {
    let before = BYTES.load(Relaxed);
    MOST_BYTES.store(before, Relaxed);
    work();
    let megabytes = |bytes: &AtomicIsize| (bytes.load(Relaxed) - before) as f64 / 1e6;
    (megabytes(&MOST_BYTES), megabytes(&BYTES))
}

unsafe extern "C" {
    safe fn __libc_malloc(size: usize) -> *mut c_void;
    safe fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    safe fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_free(block: *mut c_void);
}

/// `block` is null or allocated. `sign` says whether it is coming or going.
fn count(block: *mut c_void, sign: isize) -> *mut c_void {
    CALLS.set(CALLS.get() + 1);
    // SAFETY: every caller passes null or a block that the C library has allocated and not freed.
    let change = sign * unsafe { libc::malloc_usable_size(block) } as isize;
    MOST_BYTES.fetch_max(BYTES.fetch_add(change, Relaxed) + change, Relaxed);
    block
}

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    count(__libc_malloc(size), 1)
}

#[unsafe(no_mangle)]
extern "C" fn calloc(items: usize, size: usize) -> *mut c_void {
    count(__libc_calloc(items, size), 1)
}

#[unsafe(no_mangle)]
extern "C" fn posix_memalign(block: &mut *mut c_void, alignment: usize, size: usize) -> c_int {
    *block = count(__libc_memalign(alignment, size), 1);
    if block.is_null() { libc::ENOMEM } else { 0 }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the caller keeps `realloc`'s contract.
    count(unsafe { __libc_realloc(count(block, -1), size) }, 1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut c_void) {
    // SAFETY: the caller keeps `free`'s contract.
    unsafe { __libc_free(count(block, -1)) }
}
