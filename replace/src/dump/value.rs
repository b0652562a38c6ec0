//! The text in which the numbers of a value are looked for.

use luhn_core::json::{self, Scalar};
use luhn_core::replace::Key;
use luhn_core::{OutOfMemory, TryGrow, charset, lexemes};

use super::catalog::Kind;

/// A value's text. The buffer has it, if that is not the value as it prints.
pub fn text<'a>(
    printed: &'a [u8],
    kind: Kind,
    buffer: &'a mut Vec<u8>,
) -> Result<&'a [u8], OutOfMemory> {
    buffer.clear();
    match kind {
        Kind::Number if !printed.iter().all(u8::is_ascii_digit) => number(printed, buffer)?,
        Kind::Json => return json(printed, buffer),
        Kind::Jsonb if printed.contains(&b'\\') => return json(printed, buffer),
        Kind::Bytea if let Some(digits) = printed.strip_prefix(br"\x") => unhex(digits, buffer)?,
        Kind::SearchVector => lexemes::words_in_order(printed, buffer)?,
        _ => return Ok(printed),
    }
    Ok(buffer)
}

/// A whole number gives its digits alone, also if it prints as `12344.00`, `1.2344e+15` or `$12,344.00`.
fn number(printed: &[u8], out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    if let Some(whole) = json::without_exponent(printed) {
        return out.try_extend(Key::from_value(whole).digits(0).as_bytes());
    }
    let mut kept = printed.iter().filter(|byte| !matches!(byte, b'$' | b','));
    kept.try_for_each(|byte| out.try_push(*byte))?;
    if let Some(point) = out.iter().rposition(|byte| *byte != b'0').filter(|at| out[*at] == b'.') {
        out.truncate(point);
    }
    Ok(())
}

/// Reads the escapes of its strings, and the exponents of its numbers.
fn json<'a>(printed: &'a [u8], out: &'a mut Vec<u8>) -> Result<&'a [u8], OutOfMemory> {
    let mut copied = 0;
    for (bytes, scalar) in json::scalars(printed, || {}) {
        match scalar {
            Scalar::Escaped(_) => {
                out.try_extend(&printed[copied..bytes.end])?;
                let start = out.len() - bytes.len();
                let len = json::unescape(
                    &printed[bytes.clone()],
                    &mut out[start..],
                    charset::encode_utf8,
                    || {},
                );
                out.truncate(start + len);
            }
            Scalar::Number(number) if let Some(whole) = json::without_exponent(number) => {
                out.try_extend(&printed[copied..bytes.start])?;
                out.try_extend(Key::from_value(whole).digits(0).as_bytes())?;
            }
            _ => continue,
        }
        copied = bytes.end;
    }
    if copied == 0 {
        return Ok(printed);
    }
    out.try_extend(&printed[copied..])?;
    Ok(out)
}

/// Appends the bytes of the hexadecimal digits that a text starts with.
fn unhex(text: &[u8], out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let mut bytes =
        text.as_chunks().0.iter().map_while(|[high, low]| Some(digit(*high)? << 4 | digit(*low)?));
    bytes.try_for_each(|byte| out.try_push(byte as u8))
}

/// Shows the bytes of each `bytea` that is printed inside a text, as it is in a row, in JSON or in a view.
pub fn each_bytea(
    text: &[u8],
    mut visit: impl FnMut(&[u8]) -> Result<(), OutOfMemory>,
) -> Result<(), OutOfMemory> {
    let mut bytes = Vec::new();
    for at in memchr::memchr_iter(b'\\', text).filter(|at| text.get(at + 1) == Some(&b'x')) {
        bytes.clear();
        unhex(&text[at + 2..], &mut bytes)?;
        visit(&bytes)?;
    }
    Ok(())
}

/// Shows each element of a printed array that is not NULL.
pub fn each_element<E: From<OutOfMemory>>(
    array: &[u8],
    mut visit: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let (mut element, mut is_quoted) = (Vec::new(), false);
    // Its bounds may stand in front.
    let mut bytes = array
        .iter()
        .copied()
        .skip_while(|byte| array.starts_with(b"[") && *byte != b'{')
        .chain([b'}']);
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' => element.try_push(bytes.next().unwrap_or(byte))?,
            b'{' | b'}' | b',' if !is_quoted => {
                if !element.is_empty() && element != b"NULL" {
                    visit(&element)?;
                }
                element.clear();
            }
            _ => element.try_push(byte)?,
        }
    }
    Ok(())
}

#[test]
fn each_kind_gives_the_text_that_a_person_would_read() {
    for (kind, printed, expected) in [
        (Kind::Number, "12344.00", "12344"),
        (Kind::Number, "12300.50", "12300.50"),
        (Kind::Number, "4.2424242424242e+15", "4242424242424200"),
        (Kind::Number, "$12,344.00", "12344"),
        (
            Kind::Json,
            r#"{"a\n": "\uff14\u0032", "b": [1.5E3, 1.5]}"#,
            "{\"a\n\": \"４2\", \"b\": [1500, 1.5]}",
        ),
        (Kind::Bytea, r"\x613132", "a12"),
        (Kind::SearchVector, "'-9903':2 '890102':1", "890102 -9903"),
    ] {
        assert_eq!(text(printed.as_bytes(), kind, &mut Vec::new()).unwrap(), expected.as_bytes());
    }
}

#[test]
fn an_array_gives_its_elements() {
    let mut elements = Vec::new();
    let note = |element: &[u8]| elements.try_push(String::from_utf8(element.to_vec()).unwrap());
    each_element(br#"[0:1][1:2]={{1,NULL},{"a, \"b\"}","\\x31"}}"#, note).unwrap();
    assert_eq!(elements, ["1", "a, \"b\"}", r"\x31"]);
}
