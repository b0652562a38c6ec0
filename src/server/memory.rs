//! Rust's heap, arranged so that a lack of memory is an error and never an abort.
//!
//! Rust aborts the process when an ordinary allocation fails, and the server then restarts. Even raising an error
//! allocates. So a small request that the C library refuses is served from a reserve, and [`check`] ends the work
//! while half of that is left. A larger request is refused, so what can grow large has to grow by `try_reserve`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use linked_list_allocator::Heap;
use luhn_core::TryGrow;

use super::error;

const RESERVE_BYTES: usize = 4 << 20;
/// The query that audits a table of the most columns, with the longest names, takes less than this.
const LARGEST_REQUEST: usize = RESERVE_BYTES / 8;

/// It takes no physical memory until it is used.
static mut RESERVE: [u8; RESERVE_BYTES] = [0; _];
static RESERVE_HEAP: Mutex<Heap> = Mutex::new(Heap::empty());
static BYTES_IN_USE: AtomicUsize = AtomicUsize::new(0);

/// Raises 53200 if the reserve is running out.
#[inline]
pub(super) fn check() {
    if BYTES_IN_USE.load(Relaxed) > RESERVE_BYTES / 2 {
        error::out_of_memory();
    }
}

/// `Iterator::collect`, for any number of items.
pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut collected = Vec::new();
    for item in items {
        check();
        error::require_memory(collected.try_push(item));
    }
    collected
}

#[cold]
fn with_reserve<T>(work: impl FnOnce(&mut Heap) -> T) -> T {
    let mut heap = RESERVE_HEAP.lock().unwrap_or_else(PoisonError::into_inner);
    if heap.size() == 0 {
        // SAFETY: this happens once, and nothing else reads or writes those bytes.
        unsafe { heap.init((&raw mut RESERVE).cast(), RESERVE_BYTES) };
    }
    let result = work(&mut heap);
    BYTES_IN_USE.store(heap.used(), Relaxed);
    result
}

fn is_in_reserve(block: *mut u8) -> bool {
    block.addr().wrapping_sub((&raw const RESERVE).addr()) < RESERVE_BYTES
}

struct SystemWithReserve;

#[global_allocator]
static ALLOCATOR: SystemWithReserve = SystemWithReserve;

// SAFETY: each block comes from one of two allocators, and its address tells which one it goes back to.
unsafe impl GlobalAlloc for SystemWithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on to the caller.
        let block = unsafe { System.alloc(layout) };
        if !block.is_null() || layout.size() > LARGEST_REQUEST {
            return block;
        }
        with_reserve(|heap| heap.allocate_first_fit(layout)).map_or(block, NonNull::as_ptr)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe {
            if is_in_reserve(block) {
                with_reserve(|heap| heap.deallocate(NonNull::new_unchecked(block), layout));
            } else {
                System.dealloc(block, layout);
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on to the caller. A `realloc` that fails leaves the old block as it was.
        unsafe {
            if !is_in_reserve(block)
                && let Some(grown) = NonNull::new(System.realloc(block, layout, size))
            {
                return grown.as_ptr();
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
