//! The core's faults as SQL errors. None repeats an argument: messages reach logs, and a card
//! number can end up in any argument by mistake.

use luhn_core::generate::Refusal;
use luhn_core::mod_n::BadAlphabet;
use luhn_core::scheme::{self, Scheme};
use luhn_core::{Fault, Number, OutOfMemory, Report, replace};
use pgrx::pg_sys::panic::ErrorReport;
use pgrx::{PgLogLevel, PgSqlErrorCode, PgSqlErrorCode::*};

use super::encoding::decode;

fn raise(code: PgSqlErrorCode, message: &str, detail: &str, hint: Option<&str>) -> ! {
    let mut report = ErrorReport::new(code, message.to_owned(), "luhn").set_detail(detail);
    if let Some(hint) = hint {
        report = report.set_hint(hint);
    }
    report.report(PgLogLevel::ERROR);
    unreachable!("an ERROR does not return")
}

/// The value read from `text`, or 22P02. `role` says which argument that was.
#[inline]
pub fn require<T>(result: Result<T, Fault>, role: &str, text: &[u8]) -> T {
    result.unwrap_or_else(|fault| invalid(role, Report::new(Err(fault), text, decode)))
}

#[cold]
pub fn invalid_under(scheme: &Scheme, fault: Fault, role: &str, text: &[u8]) -> ! {
    let role = format!("{role} for scheme \"{}\"", scheme.name);
    invalid(&role, scheme.report(Err(fault), text, decode))
}

#[cold]
pub fn invalid(role: &str, Report { message, hint, .. }: Report) -> ! {
    raise(ERRCODE_INVALID_TEXT_REPRESENTATION, &format!("invalid Luhn {role}"), &message, hint)
}

#[cold]
pub fn no_century() -> ! {
    let detail = "It has 10 digits, so its year of birth depends on when it was written.";
    let hint =
        "Pass a date on which it was written this way: luhn_canonical(number, scheme, as_of).";
    raise(ERRCODE_INVALID_PARAMETER_VALUE, "number has no century", detail, Some(hint))
}

#[cold]
pub fn unknown_scheme() -> ! {
    let names: Vec<&str> = scheme::ALL.iter().map(|scheme| scheme.name).collect();
    let detail = format!("The known schemes are {}.", names.join(", "));
    raise(ERRCODE_INVALID_PARAMETER_VALUE, "unknown Luhn scheme", &detail, None)
}

#[cold]
pub fn scheme_has_letters() -> ! {
    let detail = "Its numbers can have letters, and only numbers of digits are found in text.";
    raise(ERRCODE_INVALID_PARAMETER_VALUE, "scheme cannot be searched for", detail, None)
}

#[cold]
pub fn bad_alphabet(problem: BadAlphabet) -> ! {
    let detail = match problem {
        BadAlphabet::TooShort => "It has fewer than 2 characters.".to_owned(),
        BadAlphabet::Unprintable { position } => {
            format!("The character at position {position} is a space, or is not printable ASCII.")
        }
        BadAlphabet::Repeated { position } => {
            format!("The character at position {position} repeats an earlier one.")
        }
    };
    let hint = "An alphabet is 2 to 94 different printable ASCII characters.";
    raise(ERRCODE_INVALID_PARAMETER_VALUE, "invalid Luhn alphabet", &detail, Some(hint))
}

#[inline]
pub fn require_unsigned(payload: i64) -> u64 {
    u64::try_from(payload).unwrap_or_else(|_| negative())
}

#[cold]
fn negative() -> ! {
    let hint = "A payload has no sign; pass its digits alone, as bigint or as text.";
    let (message, detail) = ("Luhn payload out of range", "The payload is negative.");
    raise(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE, message, detail, Some(hint))
}

#[cold]
pub fn past_bigint() -> ! {
    let detail = "With its check digit, the number does not fit in a bigint.";
    let hint = "Use the text form, luhn_append(payload::text).";
    raise(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE, "Luhn number out of range", detail, Some(hint))
}

#[cold]
pub fn refuse<T>(refusal: Refusal) -> T {
    let parameter =
        |message: &str, detail: &str| raise(ERRCODE_INVALID_PARAMETER_VALUE, message, detail, None);
    match refusal {
        Refusal::TooLong => parameter(
            "generated numbers would be too long",
            &format!("The limit is {} digits, with the check digit.", Number::MAX_DIGITS),
        ),
        Refusal::UnequalWidths { first, last } => parameter(
            "first and last payload differ in width",
            &format!("Their widths are {first} and {last}."),
        ),
        Refusal::NoRoom { prefix } => parameter(
            "length leaves no room for the check digit",
            &format!("With this prefix, the length must be at least {}.", prefix + 1),
        ),
        Refusal::OutOfRange { capacity } => {
            let detail = format!("The argument n runs from 1 to the capacity, {capacity}.");
            let message = format!("n is out of range for a capacity of {capacity}");
            raise(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE, &message, &detail, None)
        }
    }
}

#[cold]
pub fn keeps_too_much(most_first: i32) -> ! {
    let detail =
        format!("The argument keep_first runs from 0 to {most_first}, and keep_last from 0 to 4.");
    raise(ERRCODE_INVALID_PARAMETER_VALUE, "digits to keep are out of range", &detail, None)
}

#[cold]
pub fn bad_mask() -> ! {
    raise(
        ERRCODE_INVALID_PARAMETER_VALUE,
        "invalid mask",
        "The mask is one of *, X, x and #.",
        None,
    )
}

#[cold]
pub fn no_relation() -> ! {
    raise(ERRCODE_UNDEFINED_TABLE, "relation does not exist", "It may have been dropped.", None)
}

#[cold]
pub fn no_column() -> ! {
    let hint = "Pass the name as luhn_audit gives it, without quotes.";
    raise(
        ERRCODE_UNDEFINED_COLUMN,
        "column does not exist",
        "The relation has none of that name.",
        Some(hint),
    )
}

#[cold]
pub fn too_long(what: &str, bytes: usize, limit: usize) -> ! {
    let detail = format!("It has {bytes} bytes, and the limit is {limit}.");
    raise(ERRCODE_PROGRAM_LIMIT_EXCEEDED, &format!("{what} is too long"), &detail, None)
}

#[cold]
pub fn takes_no_mask() -> ! {
    let detail =
        "A value of this type can hold a card, and has no way to hold the characters of a mask.";
    let hint = "Where luhn_audit_value() is true of the value, set it to NULL, or cast it to text and mask that.";
    raise(ERRCODE_DATATYPE_MISMATCH, "type cannot take a mask", detail, Some(hint))
}

#[cold]
pub fn broken_xml() -> ! {
    let detail = "A card is part of a name or a reference, which the mask would spoil.";
    let hint = "Try the mask X, or change this value by hand.";
    raise(ERRCODE_INVALID_XML_CONTENT, "masked XML would not be well formed", detail, Some(hint))
}

#[cold]
pub fn not_updated() -> ! {
    let message = "cleaning this type needs ALTER EXTENSION luhn UPDATE";
    let detail =
        "The statement would call luhn_scrub_value(), which this database does not have yet.";
    let hint = "Run ALTER EXTENSION luhn UPDATE in this database, and try again.";
    raise(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, message, detail, Some(hint))
}

#[cold]
pub fn not_installed() -> ! {
    let message = "luhn_audit_value() is not installed";
    let detail = "The extension luhn has no such function in this database.";
    let hint =
        "If it was taken out of the extension, put it back with ALTER EXTENSION luhn ADD FUNCTION.";
    raise(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, message, detail, Some(hint))
}

#[cold]
pub fn no_scheme_of_digits() -> ! {
    let detail = "The codes of securities are public, and need no replacing.";
    raise(ERRCODE_INVALID_PARAMETER_VALUE, "name a scheme of digits", detail, None)
}

/// `luhn-replace-numbers` shows no DETAIL, so each of these messages says what to do.
#[cold]
pub fn no_stand_in(refusal: replace::Refusal, scheme: &Scheme) -> ! {
    let (message, hint) = match refusal {
        replace::Refusal::KeepsTooMuch => (
            "keep_first must be 0 or more, and must leave a digit to draw before the check digit",
            None,
        ),
        replace::Refusal::NoneLeft => (
            &*format!("no unused number of the scheme {} starts with the kept digits", scheme.name),
            Some("Use one keep_first for all the numbers of a scheme."),
        ),
        replace::Refusal::TooLong => (
            &*format!("a plain number may have at most {} digits", scheme.length_range().end()),
            None,
        ),
        replace::Refusal::OutOfMemory => out_of_memory(),
    };
    raise(ERRCODE_INVALID_PARAMETER_VALUE, message, "The number got no stand-in.", hint)
}

#[cold]
pub fn damaged_table() -> ! {
    let detail = "A line is not a pair of numbers, or contradicts another.";
    let hint = "Use the file as it was written, and not as an editor saves it.";
    raise(ERRCODE_DATA_CORRUPTED, "the saved table is damaged", detail, Some(hint))
}

/// The result of work that needs memory, or 53200.
#[inline]
pub fn require_memory<T>(result: Result<T, impl Into<OutOfMemory>>) -> T {
    result.unwrap_or_else(|_| out_of_memory())
}

#[cold]
pub fn out_of_memory() -> ! {
    raise(ERRCODE_OUT_OF_MEMORY, "out of memory", "The server has no room for the result.", None)
}
