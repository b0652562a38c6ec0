//! The words of a `tsvector` or a `tsquery`, from their printed form: `'it''s':2A,7 'word':1`.

/// Each word, with any quote or backslash in it still doubled, and its positions.
pub fn read(mut rest: &[u8]) -> impl Iterator<Item = (&[u8], impl Iterator<Item = usize>)> {
    std::iter::from_fn(move || {
        let quoted = &rest[memchr::memchr(b'\'', rest)? + 1..];
        let mut end = memchr::memchr(b'\'', quoted)?;
        while quoted.get(end + 1) == Some(&b'\'') {
            end += 2 + memchr::memchr(b'\'', &quoted[end + 2..])?;
        }
        rest = &quoted[end + 1..];
        let list = rest.split(|byte| *byte == b' ').next()?;
        let numbers = list.split(|byte| !byte.is_ascii_digit());
        Some((
            &quoted[..end],
            numbers.filter_map(|digits| str::from_utf8(digits).ok()?.parse().ok()),
        ))
    })
}

#[test]
fn words_and_positions_are_read_from_any_prefix() {
    let words = |printed: &'static [u8]| {
        read(printed).map(|(word, places)| (word, places.collect())).collect::<Vec<(_, Vec<_>)>>()
    };
    let vector = b"'''':3 'a b':1A,16383 'it''s' '7':2";
    let expected =
        [(&b"''"[..], vec![3]), (b"a b", vec![1, 16383]), (b"it''s", vec![]), (b"7", vec![2])];
    assert_eq!(words(vector), expected);
    assert_eq!(words(b"!( 'a':*B <2> 'b' )"), [(&b"a"[..], vec![]), (b"b", vec![])]);
    (0..vector.len()).for_each(|len| assert!(words(&vector[..len]).len() <= expected.len()));
}
