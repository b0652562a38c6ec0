//! A walk over a `jsonb` where it lies, at a third of the cost of PostgreSQL's iterator.
//!
//! The layout is fixed, since pg_upgrade keeps it. A container is a 32-bit count with flags, a 32-bit
//! entry for each element, or for each key and then each value, and then their bytes in that order.
//!
//! So `{"a": "bc"}` is the count 1 with the flag for an object, the entries for a string of 1 byte and for one of
//! 2, and then `abc`. A number or an inner container starts at a multiple of 4 bytes.

use pgrx::pg_sys::{
    JB_CMASK, JB_FOBJECT, JENTRY_HAS_OFF, JENTRY_ISCONTAINER, JENTRY_ISNUMERIC, JENTRY_ISSTRING,
    JENTRY_OFFLENMASK, JENTRY_TYPEMASK,
};

use crate::server::numeric::Numeric;
use crate::server::{error, poll};

/// A key, string or number.
pub enum Scalar<'a> {
    String(&'a [u8]),
    Number(Numeric<'a>),
}

/// What is left to read of one container.
struct Container<'a> {
    entries: std::slice::Iter<'a, [u8; 4]>,
    data: &'a [u8],
    offset: usize,
}

impl<'a> Container<'a> {
    #[inline]
    fn new(bytes: &'a [u8]) -> Self {
        let (header, rest) =
            bytes.split_first_chunk().expect("a jsonb container should have a header");
        let header = u32::from_ne_bytes(*header);
        let count = (header & JB_CMASK) as usize * if header & JB_FOBJECT == 0 { 1 } else { 2 };
        let (entries, data) = rest.split_at(4 * count);
        Self { entries: entries.as_chunks().0.iter(), data, offset: 0 }
    }
}

/// Whether a key, string or number passes the test, at any depth.
///
/// # Safety
/// `root` is the bytes of a `jsonb`, after its length.
#[inline]
pub(super) unsafe fn any<'a>(root: &'a [u8], test: impl Fn(Scalar<'a>) -> bool) -> bool {
    let (mut container, mut outer) = (Container::new(root), Vec::new());
    loop {
        poll();
        let Some(entry) = container.entries.next().copied().map(u32::from_ne_bytes) else {
            let Some(parent) = outer.pop() else { return false };
            container = parent;
            continue;
        };
        // An entry has its length, or now and then the offset of its end.
        let (start, size) = (container.offset, (entry & JENTRY_OFFLENMASK) as usize);
        container.offset = if entry & JENTRY_HAS_OFF == 0 { start + size } else { size };
        let aligned = || &container.data[start.next_multiple_of(4)..container.offset];
        let scalar = match entry & JENTRY_TYPEMASK {
            JENTRY_ISSTRING => Scalar::String(&container.data[start..container.offset]),
            JENTRY_ISNUMERIC => {
                // SAFETY: the caller gives a `jsonb`, so these bytes are a `numeric`.
                Scalar::Number(unsafe { Numeric::borrow(aligned().as_ptr().into()) })
            }
            JENTRY_ISCONTAINER => {
                let inner = Container::new(aligned());
                error::require_memory(outer.try_reserve(1));
                outer.push(std::mem::replace(&mut container, inner));
                continue;
            }
            _ => continue,
        };
        if test(scalar) {
            return true;
        }
    }
}
