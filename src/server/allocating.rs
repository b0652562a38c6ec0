//! Calls into the server that can use up memory a little at a time.
//!
//! To catch an error, pgrx copies it into the memory context that was current when the call began. If
//! the error is that this very context cannot grow, the copy fails again and again until the server
//! restarts. So these calls are entered from a context that is kept empty.
//!
//! pgrx's own bindings leave no way to do that, so the functions are declared again here. The compiler
//! checks each declaration against the binding, which is generated from the server's headers.

use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pgrx::pg_sys::{
    self, ArrayType, Datum, Jsonb, JsonbContainer, JsonbIterator, JsonbValue, Oid, varlena,
};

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

/// Makes a call into the server, which allocates in the current context, and catches its error in the
/// empty one.
///
/// # Safety
/// `call` has nothing to drop, since an error jumps out of it.
#[inline]
pub(super) unsafe fn from_reserve<T>(call: impl FnOnce() -> T) -> T {
    // SAFETY: passed on to the caller. A backend has one thread.
    unsafe {
        let callers_context = pg_sys::CurrentMemoryContext;
        enter_reserve();
        pg_sys::ffi::pg_guard_ffi_boundary(|| {
            pg_sys::CurrentMemoryContext = callers_context;
            call()
        })
    }
}

/// Declares functions of the server that are called through [`from_reserve`].
macro_rules! declare_allocating {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        /// # Safety
        /// As for PostgreSQL's function of this name.
        #[inline]
        #[allow(non_snake_case, clippy::too_many_arguments, reason = "the signature is PostgreSQL's")]
        pub(in crate::server) unsafe fn $name($($argument: $type),*) -> $result {
            $crate::server::allocating::declare_unguarded!(fn $name($($argument: $type),*) -> $result);
            // SAFETY: passed on to the caller. The closure has nothing to drop.
            unsafe { $crate::server::allocating::from_reserve(|| $name($($argument),*)) }
        }
    )*};
}

pub(super) use declare_allocating;

declare_allocating! {
    fn palloc(size: usize) -> *mut c_void;
    fn pg_detoast_datum(value: *mut varlena) -> *mut varlena;
    fn pg_detoast_datum_packed(value: *mut varlena) -> *mut varlena;

    fn OidFunctionCall2Coll(function: Oid, collation: Oid, first: Datum, second: Datum) -> Datum;
    fn OidInputFunctionCall(function: Oid, text: *mut c_char, parameter: Oid, modifier: i32) -> Datum;
    fn OidOutputFunctionCall(function: Oid, value: Datum) -> *mut c_char;
    fn domain_check(value: Datum, is_null: bool, domain: Oid, cache: *mut *mut c_void, context: pg_sys::MemoryContext) -> ();

    fn JsonbIteratorInit(container: *mut JsonbContainer) -> *mut JsonbIterator;
    fn JsonbIteratorNext(place: *mut *mut JsonbIterator, value: *mut JsonbValue, skip_nested: bool) -> Token;
    fn JsonbValueToJsonb(value: *mut JsonbValue) -> *mut Jsonb;

    fn deconstruct_array(
        array: *mut ArrayType, element: Oid, size: i32, by_value: bool, alignment: c_char,
        values: *mut *mut Datum, nulls: *mut *mut bool, count: *mut i32
    ) -> ();
    fn construct_array(values: *mut Datum, count: i32, element: Oid, size: i32, by_value: bool, alignment: c_char) -> *mut ArrayType;
    fn construct_md_array(
        values: *mut Datum, nulls: *mut bool, dimensions: i32, lengths: *mut i32, lower_bounds: *mut i32,
        element: Oid, size: i32, by_value: bool, alignment: c_char
    ) -> *mut ArrayType;
    fn heap_form_tuple(description: pg_sys::TupleDesc, values: *mut Datum, nulls: *mut bool) -> pg_sys::HeapTuple;
    fn HeapTupleHeaderGetDatum(header: pg_sys::HeapTupleHeader) -> Datum;
    fn statext_mcv_deserialize(list: *mut varlena) -> *mut pg_sys::MCVList;
}

/// A value as its type prints it. Only a superuser can write an output function, unlike a cast.
///
/// # Safety
/// `value` is of that function's type, and the current memory context outlives the result.
pub(super) unsafe fn print<'a>(output_function: Oid, value: Datum) -> &'a [u8] {
    // SAFETY: passed on to the caller. An output function returns a C string.
    unsafe { CStr::from_ptr(OidOutputFunctionCall(output_function, value)).to_bytes() }
}
