//! A value from a number column, read where it lies.

use luhn_core::Number;
use luhn_core::scheme::Scheme;
use pgrx::{impl_sql_translatable, pg_sys};

use super::call_site::CallSite;
use super::convert::{argument, sql_argument};
use super::text::{self, Text};

/// A `numeric` argument that is to be read as the digits of an identifier.
pub enum Quantity<'a> {
    Whole(u128),
    /// A fraction, a negative or huge number, NaN or infinity, as PostgreSQL prints it.
    Other(&'a [u8]),
}

impl Quantity<'_> {
    /// Gives `read` the text, with the zeros in front that the scheme needs.
    #[inline]
    pub fn with_text<T>(&self, scheme: &Scheme, read: impl FnOnce(&[u8]) -> T) -> T {
        match *self {
            Self::Whole(value) => scheme.with_digits(value, read),
            Self::Other(text) => read(text),
        }
    }
}

/// A `numeric` in PostgreSQL's memory.
#[derive(Clone, Copy)]
pub struct Numeric<'a> {
    datum: pg_sys::Datum,
    bytes: &'a [u8],
}

/// The digits before a number's point.
pub struct WholePart {
    pub value: u128,
    has_fraction: bool,
}

impl<'a> Numeric<'a> {
    /// # Safety
    /// `datum` is a `numeric` that, like the current memory context, outlives the result.
    #[inline]
    pub(super) unsafe fn borrow(datum: pg_sys::Datum) -> Self {
        // SAFETY: passed on to the caller. `Text::borrow` reads the bytes of any varlena.
        Self { datum, bytes: unsafe { Text::borrow(datum) }.bytes() }
    }

    /// `None` if it is negative or no number, or if the digits before its point do not fit a [`Number`].
    ///
    /// The layout is fixed, since pg_upgrade keeps it: a header of one or two 16-bit words, then digits
    /// in base 10,000 without trailing zeros. The first digit counts 10,000 to the power `weight`. So
    /// 1234567.5 has the weight 1 and the digits 123, 4567 and 5000, and 20000 the weight 1 and the digit 2.
    #[inline]
    pub fn whole_part(self) -> Option<WholePart> {
        let mut words = self.bytes.as_chunks().0.iter().map(|word| u16::from_ne_bytes(*word));
        let header = words.next()?;
        let weight = match header >> 13 {
            // The long form, positive.
            0b000 | 0b001 => words.next()? as i16,
            // The short form, positive, with the weight in its last 7 bits.
            0b100 => (header << 9) as i16 >> 9,
            _ => return None,
        };
        let places = usize::try_from(i32::from(weight) + 1).ok()?;
        (places * 4 <= Number::MAX_DIGITS).then(|| {
            let push = |value, _| value * 10_000 + u128::from(words.next().unwrap_or(0));
            let value = (0..places).fold(0, push);
            WholePart { value, has_fraction: words.len() > 0 }
        })
    }

    #[inline]
    fn whole_value(self) -> Option<u128> {
        self.whole_part().filter(|whole| !whole.has_fraction).map(|whole| whole.value)
    }

    #[cold]
    pub fn print(self) -> &'a [u8] {
        // SAFETY: the datum is a `numeric`, and the text is in a context that outlives it.
        unsafe { text::print(pg_sys::F_NUMERIC_OUT.into(), self.datum) }
    }
}

fn without_zero_fraction(text: &[u8]) -> &[u8] {
    match text.iter().rposition(|&byte| byte != b'0') {
        Some(point) if text[point] == b'.' => &text[..point],
        _ => text,
    }
}

sql_argument!(Quantity<'fcx>, |call, index| {
    let number = Numeric::borrow(argument(call, index));
    let other = || Self::Other(without_zero_fraction(number.print()));
    number.whole_value().map_or_else(other, Self::Whole)
});

/// The number for `luhn_valid(numeric, text)`, or `None` if no scheme could accept it.
///
/// It may arrive as a bare integer. Under 0.2.0, `DETACH PARTITION … CONCURRENTLY` could store a
/// CHECK without the cast, and reading that as a `numeric` would take it for a pointer.
pub struct WholeValue(pub Option<u128>);

// It is the first argument.
sql_argument!(WholeValue, |call, index| {
    let datum = argument(call, index);
    Self(match CallSite::of(call).first_type {
        pg_sys::INT8OID => u128::try_from(datum.value() as i64).ok(),
        pg_sys::INT4OID => u128::try_from(datum.value() as i32).ok(),
        _ => Numeric::borrow(datum).whole_value(),
    })
});

impl_sql_translatable!(Quantity<'_>, "numeric");
impl_sql_translatable!(WholeValue, "numeric");
