//! Calls into the server that can use up memory a little at a time.
//!
//! To catch an error, pgrx copies it into the memory context that was current when the call began. If
//! the error is that this very context cannot grow, the copy fails again and again until the server
//! restarts. So these calls are entered from a context that is kept empty.
//!
//! pgrx's own bindings leave no way to do that, so the functions are declared again here. The compiler
//! checks each declaration against the binding, which is generated from the server's headers.

#![allow(non_snake_case, clippy::too_many_arguments, reason = "the signatures are PostgreSQL's")]

use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pgrx::pg_sys::{self, Datum, Jsonb, JsonbContainer, JsonbIterator, JsonbValue, Oid};

type Token = pg_sys::JsonbIteratorToken::Type;

static RESERVE: AtomicPtr<pg_sys::MemoryContextData> = AtomicPtr::new(std::ptr::null_mut());

/// Called once, as the library loads.
pub fn reserve() {
    const SIZE: usize = 8192;
    // SAFETY: the parent lives as long as the process, and so does the name.
    let context = unsafe {
        pg_sys::AllocSetContextCreateInternal(
            pg_sys::TopMemoryContext,
            c"luhn errors".as_ptr(),
            SIZE,
            SIZE,
            SIZE,
        )
    };
    RESERVE.store(context, Relaxed);
}

/// Makes the empty context the current one, for an error that is on its way. Whatever handles an
/// error sets the context again.
#[inline]
pub fn enter_reserve() {
    // SAFETY: a backend has one thread, and the context is never deleted. All that can be in it is
    // what the copy of an earlier error left behind.
    unsafe {
        pg_sys::CurrentMemoryContext = RESERVE.load(Relaxed);
        if !(*pg_sys::CurrentMemoryContext).isReset {
            pg_sys::MemoryContextReset(pg_sys::CurrentMemoryContext);
        }
    }
}

/// Declares a function of the server without pgrx's guard around it. The build stops unless pgrx's
/// binding of that name takes the same arguments and gives the same result.
macro_rules! declare_unguarded {
    (fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty) => {
        unsafe extern "C-unwind" {
            fn $name($($argument: $type),*) -> $result;
        }
        const _: unsafe fn($($type),*) -> $result = |$($argument),*| {
            // SAFETY: this is only compiled, and never called.
            unsafe { pgrx::pg_sys::$name($($argument),*) }
        };
    };
}

pub(super) use declare_unguarded;

/// Declares functions of the server that are entered from the empty context.
macro_rules! declare {
    ($($(#[$condition:meta])? fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        /// # Safety
        /// As for PostgreSQL's function of this name.
        #[inline]
        $(#[$condition])?
        pub(super) unsafe fn $name($($argument: $type),*) -> $result {
            declare_unguarded!(fn $name($($argument: $type),*) -> $result);
            // SAFETY: passed on to the caller. The closure has nothing to drop, so an error may jump
            // out of it.
            unsafe {
                let caller = pg_sys::CurrentMemoryContext;
                enter_reserve();
                pg_sys::ffi::pg_guard_ffi_boundary(|| {
                    pg_sys::CurrentMemoryContext = caller;
                    $name($($argument),*)
                })
            }
        }
    )*};
}

declare! {
    fn JsonbIteratorInit(container: *mut JsonbContainer) -> *mut JsonbIterator;
    fn JsonbIteratorNext(place: *mut *mut JsonbIterator, value: *mut JsonbValue, skip_nested: bool) -> Token;
    fn pushJsonbValue(open: *mut *mut pg_sys::JsonbParseState, token: Token, value: *mut JsonbValue) -> *mut JsonbValue;
    fn JsonbValueToJsonb(value: *mut JsonbValue) -> *mut Jsonb;
    fn deconstruct_array(array: *mut pg_sys::ArrayType, element: Oid, size: i32, by_value: bool, alignment: c_char, values: *mut *mut Datum, nulls: *mut *mut bool, count: *mut i32) -> ();
    fn statext_mcv_deserialize(list: *mut pg_sys::varlena) -> *mut pg_sys::MCVList;
    fn OidOutputFunctionCall(function: Oid, value: Datum) -> *mut c_char;
}

/// A value as its type prints it. Only a superuser can write such a function, unlike a cast.
///
/// # Safety
/// `value` is of this type, and the current memory context outlives the result.
pub(super) unsafe fn print<'a>(type_oid: Oid, value: Datum) -> &'a [u8] {
    let (mut function, mut is_varlena) = (pg_sys::InvalidOid, false);
    // SAFETY: passed on to the caller. An output function returns a C string.
    unsafe {
        pg_sys::getTypeOutputInfo(type_oid, &mut function, &mut is_varlena);
        CStr::from_ptr(OidOutputFunctionCall(function, value)).to_bytes()
    }
}
