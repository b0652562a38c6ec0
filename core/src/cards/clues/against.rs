//! Clues that digits are something else.

use super::clue::Clue;
use super::ends::split_end;
use super::scene::Scene;
use crate::cards::fixed::continues_groups;
use crate::cards::rule::Written;
use crate::escape::DEEPEST;
use crate::number;

pub(super) const ALL: &[Clue] = &[
    Clue {
        name: "an earlier group, as in an IBAN or a parcel number; a year alone is none",
        example: "DE00\t4242\t4242\t4242\t4242\t00",
        applies: |scene| {
            scene.gaps().any(|gap| {
                let (front, group) = number_before(&scene.before, gap);
                continues_groups(&scene.before, gap, 0)
                    && (!is_year(group) || continues_groups(front, gap, 0))
            })
        },
    },
    Clue {
        name: "a third group of eight",
        example: "DE00 10000000 42424242 42424242",
        applies: |scene| {
            scene.card.grouping.is_two_eights()
                && scene.gaps().any(|gap| digits_before(&scene.before, gap) == 8)
        },
    },
    Clue {
        name: "one or two decimals",
        example: "4242.4242 4242.4242",
        applies: |scene| {
            let is_dot = |index| scene.gaps().nth(index) == Some(b".");
            match scene.card.grouping.groups() {
                2 => is_dot(0),
                3 => scene.has_mixed_gaps() && (is_dot(0) || is_dot(1)),
                _ if scene.card.grouping.lacks_a_separator() => {
                    scene.has_mixed_gaps() && scene.has_gap(b".")
                }
                _ => is_dot(0) && !is_dot(1) && is_dot(2),
            }
        },
    },
    Clue {
        name: "decimals without their zeros, as in a drawing's path",
        example: "c0 .4455.1122.3344.5563v1.2z",
        applies: |scene| {
            // After a word in another script, or after another card, the dot ends a sentence.
            let before_dot = scene.before.strip_suffix(b".");
            scene.has_gap(b".")
                && before_dot.is_some_and(|text| text.last().is_none_or(u8::is_ascii))
        },
    },
    Clue {
        name: "the middle of a row of numbers, one of which looks like a year",
        example: "973 2082 4455 1122 3344 5563 2285",
        applies: |scene| {
            scene.gaps().any(|gap| {
                let (front, group) = number_before(&scene.before, gap);
                let next = scene.after.strip_prefix(gap).and_then(|next| next.get(..3));
                is_year(group)
                    && digits_before(front, gap) >= 3
                    && next.is_some_and(|next| next.iter().all(u8::is_ascii_digit))
            })
        },
    },
    Clue {
        name: "a start inside an escape",
        example: "cr%252525241122334453%2525252Cv",
        applies: |scene| {
            let mut before = scene.card.before();
            let mut depth = 0;
            while let Some(front) = before.strip_suffix(b"25").filter(|_| depth < DEEPEST) {
                (before, depth) = (front, depth + 1);
            }
            // %25 is a percent sign, and %20 to %2F are all punctuation.
            let is_in_percent_escape =
                before.ends_with(b"%") && depth > 0 && scene.card.digits[0] == b'2';
            is_in_percent_escape || scene.card.before().ends_with(b"\\u")
        },
    },
    Clue {
        name: "eights that start with DDMMYYYY or end in YYYYMMDD",
        example: "23012026-24012021",
        applies: |scene| {
            let digits = scene.card.digits;
            let starts_with_date = is_year(&digits[4..8]) && is_day(&digits[2..], digits);
            let ends_in_date = || is_year(&digits[8..12]) && is_day(&digits[12..], &digits[14..]);
            scene.card.grouping.is_two_eights() && (starts_with_date || ends_in_date())
        },
    },
    Clue {
        name: "a time after an equals sign, whose century looks like an escaped space",
        example: "at=202601150930001237",
        applies: |scene| {
            let Written { digits, grouping, .. } = scene.card;
            scene.card.before().ends_with(b"=20")
                && grouping.is_unbroken()
                && digits[0] == b'2'
                && is_day(&digits[2..], &digits[4..])
        },
    },
    Clue {
        name: "a slash that is not between all the groups, as in a date or a fraction",
        example: "4242/4242 4242/4242",
        applies: |scene| {
            scene.gaps().any(|gap| gap.contains(&b'/'))
                && (scene.has_mixed_gaps() || !scene.is_in_fours())
        },
    },
    Clue {
        name: "a last two groups that may be a year and a month",
        example: "3600 0000 2026-12",
        applies: |scene| {
            scene.card.grouping.last_group() == 2
                && scene.card.digits.len() == 14
                && scene.has_mixed_gaps()
        },
    },
    Clue {
        name: "a column of numbers",
        example: "4242\n4242\n4242\n4242",
        applies: |scene| {
            let line_breaks = scene.gaps().filter(|gap| gap.contains(&b'\n')).count();
            line_breaks > 1 + usize::from(scene.has_mixed_gaps())
        },
    },
    Clue {
        name: "the end of one line and the start of the next, where a separator is lacking",
        example: "4242\n424242424242",
        applies: |scene| {
            scene.card.grouping.lacks_a_separator() && scene.gaps().all(|gap| gap.contains(&b'\n'))
        },
    },
    Clue {
        name: "a last group that starts a date, a time or a decimal, where a separator is lacking",
        example: "3056930902 5904.25",
        applies: |scene| {
            // A card of 16 digits is too common to give up, and may be followed by its expiry date.
            scene.card.grouping.lacks_a_separator()
                && scene.card.digits.len() != 16
                && matches!(*scene.after, [b'-' | b'/' | b':' | b'.', b'0'..=b'9', ..])
        },
    },
    Clue {
        name: "the middle of an IBAN that lacks separators too",
        example: "DE0010000000 4242 42424242 4242",
        applies: |scene| {
            scene.card.grouping.lacks_a_separator()
                && scene.gaps().any(|gap| ends_in_start_of_iban(&scene.before, gap))
        },
    },
    Clue { name: "a UUID", example: "abcd4242-4242-4242-4242-abcdefabcdef", applies: is_in_uuid },
];

/// Splits off the digits before `gap`, if `text` ends in that.
fn number_before<'a>(text: &'a [u8], gap: &[u8]) -> (&'a [u8], &'a [u8]) {
    split_end(text.strip_suffix(gap).unwrap_or_default(), u8::is_ascii_digit)
}

/// How many digits those are.
fn digits_before(text: &[u8], gap: &[u8]) -> usize {
    let (_, number) = number_before(text, gap);
    number.len()
}

/// Whether `text` ends in two letters, two digits and more of an IBAN, in groups whose sizes are multiples
/// of four, each followed by `gap`.
fn ends_in_start_of_iban(mut text: &[u8], gap: &[u8]) -> bool {
    while let Some(rest) = text.strip_suffix(gap) {
        let (front, group) = split_end(rest, u8::is_ascii_alphanumeric);
        if group.is_empty() || !group.len().is_multiple_of(4) {
            return false;
        } else if matches!(group, [b'a'..=b'z', b'a'..=b'z', b'0'..=b'9', b'0'..=b'9', ..]) {
            return true;
        }
        text = front;
    }
    false
}

fn is_year(digits: &[u8]) -> bool {
    matches!(digits, [b'1', b'9', _, _] | [b'2', b'0', _, _])
}

/// Whether the first two digits of each are a month and a day.
fn is_day(month: &[u8], day: &[u8]) -> bool {
    (1..=12).contains(&number::value(&month[..2])) && (1..=31).contains(&number::value(&day[..2]))
}

fn is_in_uuid(Scene { card, .. }: &Scene) -> bool {
    const UUID: &[u8] = b"xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    let fits = |(byte, place): (&u8, &u8)| {
        if *place == b'-' { *byte == b'-' } else { byte.is_ascii_hexdigit() }
    };
    // The digits may start at any group, or in the middle of the first.
    [0, 4, 9, 14, 19].into_iter().filter_map(|offset| card.bytes.start.checked_sub(offset)).any(
        |start| {
            card.text
                .get(start..start + UUID.len())
                .is_some_and(|text| text.iter().zip(UUID).all(fits))
        },
    )
}
