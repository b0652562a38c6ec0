//! `text` as borrowed bytes.
//!
//! pgrx's `&str` panics outside UTF-8, and its `String` costs an allocation and a copy per row.

use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::ops::Deref;
use std::slice;

use luhn_core::Number;
use pgrx::{impl_sql_translatable, pg_sys, varlena};

use super::convert::{argument, sql_argument, sql_result};
use super::error;

/// The most bytes in a `text`: PostgreSQL's `MaxAllocSize`, less the header.
const MAX_TEXT_BYTES: usize = 0x3fff_ffff - pg_sys::VARHDRSZ;

/// A `text` in PostgreSQL's memory, neither compressed nor out of line.
///
/// `copy`, `join`, `edited` and `build` allocate in the current memory context, and let the caller choose `'a`. So
/// the compiler does not check this rule: **a new text is used only until that context is reset.** That is at the
/// end of the SQL call, or of one row or table in the audit. Never keep one in a static, in `fn_extra`, or in the
/// iterator of a set-returning function. [`NumberText`] shows what to keep there instead.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    header: *mut pg_sys::varlena,
    bytes: &'a [u8],
}

impl Deref for Text<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.bytes
    }
}

impl<'a> Text<'a> {
    /// The bytes, for as long as PostgreSQL keeps them.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    pub(super) fn datum(self) -> pg_sys::Datum {
        self.header.into()
    }

    /// The value that a type's input function makes of this text.
    ///
    /// # Safety
    /// The function is that of this type, which is no array.
    pub(super) unsafe fn parse(
        self,
        input_function: pg_sys::Oid,
        its_type: pg_sys::Oid,
    ) -> pg_sys::Datum {
        let (string, no_modifier) = (self.followed_by(0).as_ptr().cast_mut().cast(), -1);
        // SAFETY: passed on to the caller. An input function takes a C string.
        unsafe { pg_sys::OidInputFunctionCall(input_function, string, its_type, no_modifier) }
    }

    /// Borrows the bytes, after detoasting them if the header asks for it.
    ///
    /// # Safety
    /// `datum` is a `text` that, like the current memory context, outlives the result.
    #[inline]
    pub(super) unsafe fn borrow(datum: pg_sys::Datum) -> Self {
        let mut header = datum.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: the caller gives a varlena; once detoasted, its header spans its bytes.
        unsafe {
            if varlena::varatt_is_1b_e(header) || varlena::varatt_is_4b_c(header) {
                header = detoast(header);
            }
            let (data, len) = if varlena::varatt_is_1b(header) {
                (varlena::vardata_1b(header), varlena::varsize_1b(header) - 1)
            } else {
                (varlena::vardata_4b(header), varlena::varsize_4b(header) - pg_sys::VARHDRSZ)
            };
            Self { header, bytes: slice::from_raw_parts(data.cast(), len) }
        }
    }

    /// A new text: this one, then an ASCII character.
    #[inline]
    pub fn followed_by(self, character: u8) -> Self {
        Self::join(&self, &[character])
    }

    /// A new text of both parts.
    #[inline]
    pub fn join(front: &[u8], back: &[u8]) -> Self {
        Self::allocate(front.len() + back.len(), |out| {
            out[..front.len()].write_copy_of_slice(front);
            out[front.len()..].write_copy_of_slice(back);
            out.len()
        })
    }

    #[inline]
    pub fn copy(bytes: &[u8]) -> Self {
        Self::join(bytes, &[])
    }

    /// A new text of these bytes, after `edit` has changed them and said how many to keep.
    #[inline]
    pub fn edited(bytes: &[u8], edit: impl FnOnce(&mut [u8]) -> usize) -> Self {
        Self::allocate(bytes.len(), |out| edit(out.write_copy_of_slice(bytes)).min(bytes.len()))
    }

    /// A new text of as many bytes, up to `capacity`, as `fill` says it wrote.
    #[inline]
    pub fn build(capacity: usize, fill: impl FnOnce(&mut [u8]) -> usize) -> Self {
        Self::allocate(capacity, |out| {
            out.fill(MaybeUninit::new(0));
            // SAFETY: every byte was just written.
            fill(unsafe { out.assume_init_mut() }).min(capacity)
        })
    }

    /// One `palloc` in the current context. `fill` returns how many leading bytes it initialized.
    #[inline]
    fn allocate(capacity: usize, fill: impl FnOnce(&mut [MaybeUninit<u8>]) -> usize) -> Self {
        // pgrx wraps every call into the server in a `sigsetjmp`, which costs more than the
        // checksum. This call cannot raise an error, so it is declared without that guard.
        unsafe extern "C-unwind" {
            fn palloc_extended(size: usize, flags: i32) -> *mut c_void;
        }
        // The build stops if pgrx's binding has another signature.
        const _: unsafe fn(usize, i32) -> *mut c_void = pg_sys::palloc_extended;
        if capacity > MAX_TEXT_BYTES {
            error::too_long("result", capacity, MAX_TEXT_BYTES);
        }
        // SAFETY: with a legal size and MCXT_ALLOC_NO_OOM, `palloc_extended` returns null rather
        // than raise. Otherwise the block holds a header and `capacity` bytes, and each `fill` in
        // this file initializes the bytes that it counts.
        unsafe {
            let size = pg_sys::VARHDRSZ + capacity;
            let header: *mut pg_sys::varlena =
                palloc_extended(size, pg_sys::MCXT_ALLOC_NO_OOM as i32).cast();
            if header.is_null() {
                error::out_of_memory();
            }
            let data = header.cast::<u8>().add(pg_sys::VARHDRSZ);
            let len = fill(slice::from_raw_parts_mut(data.cast(), capacity));
            varlena::set_varsize_4b(header, (pg_sys::VARHDRSZ + len) as i32);
            Self { header, bytes: slice::from_raw_parts(data, len) }
        }
    }
}

/// # Safety
/// `header` points to a varlena.
#[cold]
#[inline(never)]
unsafe fn detoast(header: *mut pg_sys::varlena) -> *mut pg_sys::varlena {
    // SAFETY: passed on to the caller.
    unsafe { pg_sys::pg_detoast_datum_packed(header) }
}

/// A value as its type prints it. Only a superuser can write an output function, unlike a cast.
///
/// # Safety
/// `value` is of that function's type, and the current memory context outlives the result.
pub(super) unsafe fn print<'a>(output_function: pg_sys::Oid, value: pg_sys::Datum) -> &'a [u8] {
    // SAFETY: passed on to the caller. An output function returns a C string.
    unsafe { CStr::from_ptr(pg_sys::OidOutputFunctionCall(output_function, value)).to_bytes() }
}

sql_argument!(Text<'fcx>, |call, index| Self::borrow(argument(call, index)));
sql_result!(Text<'_>, TEXTOID, |text| text.datum());
impl_sql_translatable!(Text<'_>, "text");

/// A number that becomes a `text` only as it is returned. In a set-returning function, that is
/// when the row's memory context is current and not the set's.
pub struct NumberText(pub Number);

sql_result!(NumberText, TEXTOID, |number| Text::copy(number.0.as_bytes()).datum());
impl_sql_translatable!(NumberText, "text");

/// The same for any bytes.
pub struct OwnedText(pub Vec<u8>);

sql_result!(OwnedText, TEXTOID, |bytes| Text::copy(&bytes.0).datum());
impl_sql_translatable!(OwnedText, "text");
