//! An error's way through Rust: from the server into a panic, and from a panic back to the server.
//!
//! pgrx allocates in the current memory context on both ways. If that context cannot grow, the server restarts.
//! These two hooks close that gap for every call into the server.

use std::panic::{self, PanicHookInfo};
use std::ptr;

use pgrx::PgLogLevel;
use pgrx::PgSqlErrorCode::{ERRCODE_INTERNAL_ERROR, ERRCODE_OUT_OF_MEMORY};
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::panic::{CaughtError, ErrorReport};
use pgrx::pg_sys::{self, ErrorData};

/// Called once, as the library loads.
///
/// It replaces pgrx's panic hook. With RUST_BACKTRACE in the server's environment, that one takes a backtrace on
/// every error, and printing one needs megabytes.
pub fn set_panic_hook() {
    panic::set_hook(Box::new(on_panic));
}

fn on_panic(panic: &PanicHookInfo) {
    if panic.payload().is::<CaughtError>() {
        return;
    }
    // pgrx is about to build a new error.
    // SAFETY: a backend has one thread. The server keeps room for an error in this context, and whatever handles
    // an error sets the context again.
    unsafe { pg_sys::CurrentMemoryContext = pg_sys::ErrorContext };

    // A panic with a message is a bug, and not an SQL error on its way. The audit catches it and shows only its
    // SQLSTATE, so the place is logged here. The message is not, since it could quote a value.
    if let (Some(_), Some(place)) = (panic.payload_as_str(), panic.location()) {
        let message = format!("luhn had an internal error at {}:{}", place.file(), place.line());
        // On PostgreSQL 13, `pgrx::log!` takes LOG for less than WARNING, and would drop it.
        ErrorReport::new(ERRCODE_INTERNAL_ERROR, message, "on_panic").report(PgLogLevel::LOG);
    }
}

/// `CopyErrorData` that cannot fail. pgrx calls that function on each error that it catches, and build.rs has the
/// linker send those calls here. The client gets the server's own error, and not this copy.
///
/// # Safety
/// As for [`copy_error`].
#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn __wrap_CopyErrorData() -> *mut ErrorData {
    // SAFETY: passed on to the caller. The server keeps room in this context.
    unsafe {
        // It may still point into frames that the error has left, and a copy that fails would call their callbacks.
        // pgrx puts the right value back after this call.
        pg_sys::error_context_stack = ptr::null_mut();
        // Each copy that fails stacks one more error, and the server has room for only a few.
        if pg_sys::geterrcode() != ERRCODE_OUT_OF_MEMORY as i32
            && let Some(copy) = copy_error()
        {
            return copy;
        }
        let bare: *mut ErrorData =
            pg_sys::MemoryContextAllocZero(pg_sys::ErrorContext, size_of::<ErrorData>()).cast();
        ((*bare).elevel, (*bare).sqlerrcode) =
            (pg_sys::PGERROR as i32, ERRCODE_OUT_OF_MEMORY as i32);
        bare
    }
}

/// The server's latest error, with its long texts cut short. `None` if there is no memory for it, which leaves 53200 as
/// the latest error.
///
/// # Safety
/// An error has been caught, and the current memory context is not `ErrorContext`.
pub(super) unsafe fn copy_error() -> Option<*mut ErrorData> {
    /// Rust's reserve has room for the strings that pgrx makes of this much.
    const LONGEST_TEXT: usize = 1 << 16;
    unsafe extern "C-unwind" {
        #[cfg_attr(not(target_os = "macos"), link_name = "__real_CopyErrorData")]
        fn CopyErrorData() -> *mut ErrorData;
    }
    // SAFETY: passed on to the caller. The closure has nothing to drop, and each text is null or a C string.
    unsafe {
        let copy = panic::catch_unwind(|| pg_guard_ffi_boundary(|| CopyErrorData())).ok()?;
        for text in [(*copy).message, (*copy).detail, (*copy).hint] {
            if !text.is_null() && libc::strlen(text) > LONGEST_TEXT {
                *text.add(LONGEST_TEXT) = 0;
            }
        }
        Some(copy)
    }
}
