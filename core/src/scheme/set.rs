//! Sets of the schemes whose numbers can be replaced: those of digits, and the plain Luhn number.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use super::Scheme;
use super::identifiers::WITH_PLAIN;
use crate::Symbols;

/// It has a bit for each scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Schemes(pub u32);

impl Schemes {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    #[inline]
    pub fn of(scheme: &Scheme) -> Self {
        Self(1 << scheme.index)
    }

    #[inline]
    pub fn has(self, scheme: &Scheme) -> bool {
        self & Self::of(scheme) != Self::NONE
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = &'static Scheme> {
        let mut rest = self.0;
        let each = std::iter::from_fn(move || {
            let scheme = WITH_PLAIN.get(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(scheme)
        });
        each.filter(|scheme| scheme.symbols == Symbols::Digits)
    }

    /// Those of them that pass the test.
    #[inline]
    pub fn filter(self, test: impl Fn(&Scheme) -> bool) -> Self {
        self.iter().filter(|scheme| test(scheme)).collect()
    }

    /// These digits without a front that any scheme allows.
    #[inline]
    pub fn without_front(digits: &[u8]) -> Option<&[u8]> {
        let mut each = WITH_PLAIN.iter().map(|scheme| scheme.without_front(digits));
        each.find(|rest| rest.len() < digits.len())
    }

    pub fn named(name: &[u8]) -> Option<&'static Scheme> {
        Self::ALL.iter().find(|scheme| name.eq_ignore_ascii_case(scheme.name.as_bytes()))
    }
}

impl<'a> FromIterator<&'a Scheme> for Schemes {
    #[inline]
    fn from_iter<I: IntoIterator<Item = &'a Scheme>>(schemes: I) -> Self {
        schemes.into_iter().map(Self::of).fold(Self::NONE, Self::bitor)
    }
}

impl BitOr for Schemes {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Schemes {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Schemes {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
