//! The likely cause of a fault, where the text shows one. A scheme adds hints of its own.

use crate::charset::Decode;
use crate::normalize::{self, Gap, Kept, MAX_BYTES, Normalized};
use crate::{Fault, checksum};

pub(crate) fn guess(fault: Fault, text: &[u8], decode: Decode) -> Option<&'static str> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let kept = || Normalized::new(text, decode);
    match fault {
        Fault::Character { .. } => separators(kept())
            .or_else(|| text_marker(kept()))
            .or_else(|| mask(text, decode))
            .or_else(|| float(text, decode)),
        Fault::CheckDigit { .. } => zeroed_tail(kept()),
        _ => None,
    }
}

fn separators(kept: Normalized) -> Option<&'static str> {
    let mut kept = kept.peekable();
    (kept.peek().is_some() && kept.all(|kept| kept.digit.is_some()))
        .then_some("Use luhn_normalize() to remove separators and convert digits to ASCII.")
}

fn text_marker(mut kept: Normalized) -> Option<&'static str> {
    let mut next = || kept.next()?.code;
    let marked = match next()? {
        '\'' | '‘' | '’' => true,
        '=' => next()? == '"',
        _ => false,
    };
    (marked && next()?.is_ascii_alphanumeric() && kept.any(|kept| kept.digit.is_some())).then_some(
        "This starts with a spreadsheet's text marker, which is no part of the number; remove it.",
    )
}

fn mask(text: &[u8], decode: Decode) -> Option<&'static str> {
    let (mut run, mut longest, mut words) = (0, 0, false);
    let (mut has_digit, mut has_dots, mut gap_end) = (false, false, 0);
    for Kept { offset, code, digit, .. } in Normalized::new(text, decode) {
        run = if matches!(code, Some('*' | 'x' | 'X' | '•')) { run + 1 } else { 0 };
        longest = longest.max(run);
        words |= run == 0 && code.is_some_and(|code| code.is_ascii_alphabetic());
        has_digit |= digit.is_some();
        if offset >= gap_end {
            let gap = Gap::starting(&text[offset..], decode);
            has_dots |= gap.is_mask() || code == Some('…');
            gap_end = offset + gap.len;
        }
    }
    // Two x's can be part of a word.
    (longest >= if words { 4 } else { 2 } || has_dots && has_digit)
        .then_some("This is a masked number; its hidden digits cannot be recovered or checked.")
}

fn float(text: &[u8], decode: Decode) -> Option<&'static str> {
    let mut buffer = [0; 64];
    let length = normalize::write(text, decode, &mut buffer)?;
    let plain = str::from_utf8(&buffer[..length]).ok()?;
    let digits = |part: &str| !part.is_empty() && checksum::all_digits(part.as_bytes());
    // Where the decimal mark is a comma, spreadsheets write that.
    let decimal_mark = ['.', ','];
    if let Some((mantissa, exponent)) = plain.split_once(['E', 'e']) {
        let exponent = exponent.strip_prefix('+').unwrap_or(exponent);
        let (whole, fraction) = mantissa.split_once(decimal_mark).unwrap_or((mantissa, "0"));
        let scientific = whole.len() == 1 && [whole, fraction, exponent].into_iter().all(digits);
        return scientific.then_some(
            "This is a spreadsheet's scientific notation, which drops digits; export the column again as text.",
        );
    }
    let (whole, fraction) = plain.split_once(decimal_mark)?;
    (digits(whole) && matches!(fraction, "0" | "00")).then_some(
        "The trailing .0 comes from a floating-point column, which can alter long numbers; export it again as text.",
    )
}

fn zeroed_tail(kept: Normalized) -> Option<&'static str> {
    let mut tail = kept.filter_map(|kept| kept.digit).skip(15).peekable();
    (tail.peek().is_some() && tail.all(|digit| digit == b'0')).then_some(
        "A spreadsheet keeps 15 digits and turns the rest into zeros; get the number again from its source, as text.",
    )
}
