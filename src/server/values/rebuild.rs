//! Making a value of one type again, from what takes the place of its part.

use pgrx::pg_sys::{self, Datum};

use super::jsonb::Jsonb;
use super::kinds::Kind;
use super::types::Type;
use super::xml;
use crate::server::text::Text;
use crate::server::{encoding, error, memory, version};

/// What takes the place of a part.
pub enum Replacement<'a> {
    Jsonb(Jsonb<'a>),
    /// A `tsvector` without these lexemes.
    Without(Vec<Text<'a>>),
    /// For every other type.
    Text(Text<'a>),
}

/// # Safety
/// `old` is a value of this type. It and the current memory context outlive the result.
pub(super) unsafe fn value(its_type: Type, old: Datum, new: Replacement) -> Datum {
    // SAFETY: passed on to the caller. Each arm reads `old` as the type that it has.
    unsafe {
        match (its_type.kind, new) {
            (Kind::Jsonb, Replacement::Jsonb(jsonb)) => jsonb.datum(),
            (Kind::SearchVector, Replacement::Without(lexemes)) => without(old, &lexemes),
            (Kind::Text, Replacement::Text(text)) if its_type.oid == pg_sys::BPCHAROID => {
                padded(text, encoding::length(&Text::borrow(old))).datum()
            }
            (Kind::Text | Kind::Json, Replacement::Text(text)) => text.datum(),
            // A card may have been part of an element's name, where `*` and `#` are not allowed.
            (Kind::Xml, Replacement::Text(text)) => {
                if !xml::is_well_formed(text) && xml::is_well_formed(Text::borrow(old)) {
                    error::broken_xml();
                }
                text.datum()
            }
            (Kind::OtherString | Kind::Hstore, Replacement::Text(text)) => {
                text.parse(its_type.input_function, its_type.oid)
            }
            _ => unreachable!("a replacement should fit the kind of its type"),
        }
    }
}

/// The text with blanks after it, up to so many characters. In SQL_ASCII, a masked full-width digit has fewer
/// characters than it had, and a `char(n)` must keep its length.
fn padded(text: Text, characters: usize) -> Text {
    Text::build(text.len() + characters.saturating_sub(encoding::length(&text)), |out| {
        out.fill(b' ');
        out[..text.len()].copy_from_slice(&text);
        out.len()
    })
}

/// It calls `ts_delete`, since the input function refuses some lexemes that a `tsvector` can hold.
///
/// # Safety
/// `vector` is a `tsvector`.
unsafe fn without(vector: Datum, lexemes: &[Text]) -> Datum {
    let mut datums = memory::collect(lexemes.iter().map(|lexeme| lexeme.datum()));
    let (count, alignment) = (datums.len() as i32, pg_sys::TYPALIGN_INT as _);
    // SAFETY: passed on to the caller. The array is described as one of `text` is, which is what `ts_delete` takes.
    unsafe {
        let list = pg_sys::construct_array(
            datums.as_mut_ptr(),
            count,
            pg_sys::TEXTOID,
            -1,
            false,
            alignment,
        );
        pg_sys::OidFunctionCall2Coll(
            version::F_TS_DELETE.into(),
            pg_sys::InvalidOid,
            vector,
            list.into(),
        )
    }
}
