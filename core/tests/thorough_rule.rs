//! The thorough rule. The numbers here are random, or published for testing.

#[path = "properties/check_thorough_rule.rs"]
mod properties;
mod samples;

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use luhn_core::cards::{self, Cards, Mask, Scrub, Thorough};
use properties::{check, scrub};
use samples::{OTHER_NUMBERS, like, number};

/// `#` is a digit of the card, and `＃` a full-width one. `＄` is a `#` itself.
const SPELLINGS: &[&str] = &[
    "Dec 2027 #### #### #### ####",
    "since 1999-####-####-####-####",
    "June 2027\t####\t######\t#####",
    "Card:-################",
    "Card No.:-###################",
    "Details:-###############",
    "-#### #### #### ####",
    "12.####-####-####-####",
    "cc#### #### #### ####",
    "thanks_#### ###### #####",
    "#### #### #### ####exp06/27",
    "#### #### #### ###cvv1234",
    "################exp06/27",
    "card################",
    "creditCardNumber################",
    "1x2CARDNO=################secret",
    "{\"pan\": \"###############_a",
    "Card number: ################John",
    "card%5Bnumber%5D%3D################x",
    "visa################ok",
    "##################",
    "#### #### #### #### ##",
    "AMEX###############",
    "card_no_################",
    "######## ########",
    "########-########",
    "#### #### ########",
    "####-########-####",
    "######## #### ####",
    "#### ############",
    "############ ####",
    "#### ###########",
    "##########-#####",
    "#### #### #### #######",
    "####.####.########",
    "####/####/########",
    "#### ####\n########",
    "%3D############%20####",
    "cc#### #### ########exp",
    "＃＃＃＃＃＃＃＃＃＃＃＃ ＃＃＃＃",
    "order 40001234\t####\t####\t####\t####",
    "ref 4000 ###############",
    "####-#### #### - ####",
    "####-#### ####.####",
    "#### ######-#####",
    "#### ####  ####\u{2009}#### ###",
    "####\t####\t####\t####",
    "#### ####\r\n#### ####",
    "####-####-####-\n####",
    "> #### \r\n> #### #### ####",
    "#### ####\n        #### ####",
    "cc=####+####+####+####&x=1",
    "note=card:+####+######+#####",
    "q=####%20####%20####%20####",
    "q=my%20####%2520####%2D####%0D%0A####",
    "%22########%20########%22",
    "%2Fpay%3D################",
    "%253D################",
    "%C2%A0###############",
    "####&nbsp;####&nbsp;####&nbsp;####",
    "\\u003e################\\u003c",
    "\\u0022#### ####\\n####\\u00a0####",
    "%25252520################",
    "####%E2%80%93####%e2%80%93####\\xc2\\xa0####",
    "####&＄45;####&＄x2D;####&＄8211;####",
    "####&ndash;#### &mdash; ####&amp;nbsp;####",
    "####&thinsp;######&＄32;#####",
    "####/####/####/####",
    "#### / ###### / #####",
    "####\\/####%2F####&sol;####",
    "\x1b[32m#### #### #### ####\x1b[0m",
    "\x1b[01;31m\x1b[K################\x1b[m\x1b[K",
    "\x1b[38;2;255;128;0m###############",
    "\x1b[1m####\x1b[0m \x1b[32m####\x1b[0m-####\x1b[0m.####",
    "\\u001b[1;33m################\\u001b[39m",
    "\\x1b[32m####\\x1b[0m ####\\e[1m ####\\033[0m ####",
    "^[[1m####^[[0m ####＄033[0m #### ####",
    "%1B%5B1%3B32m################",
    "a[32m################[0m",
    "card=3D################",
    "card:=20####=20####=09####=20####",
    "a=0D=0A################=2E",
    "=C2=A0####=C2=A0####=E2=80=93####=A0####",
    "=E2=80=9C###############",
    "=20###############",
    "%B###################^DOE/J^2705101?",
    "swipe=%25B################%5EDOE%2FJ%5E2705101%3F",
    "%2525B###############%255EDOE",
    "&＄37;B################&＄94;DOE",
    "B################^DOE/J^2705101",
    "%B#### #### #### ####^DOE/J",
    ";################D27051010000?",
    "B###############d2712101F",
    "9F02060000000001005713################D270510100000000000F",
    "570f###############d2705101",
    "9F6B13###################D2705101",
    "0000005A08################5F2403270531",
    "5a08###############f5f24",
    "5A0A###################F",
    "5A09##################9000",
    "a\\f################",
    "\\x20################",
    "＃＃＃＃＃＃＃＃＃＃＃＃＃＃＃＃",
    "番号：＃＃＃＃\u{3000}＃＃＃＃－＃＃＃＃ー＃＃＃＃です",
    "＃＃＃＃ ＃＃＃＃＃＃ ＃＃＃＃＃",
    "#### ＃＃＃＃ ＃＃＃＃ ＃＃＃＃",
    "########&amp;nbsp;＃＃＃＃＃＃＃＃",
    "＃＃＃＃-######-＃＃＃＃＃",
    "XXXXXXXXXXXX4242.################",
    "************4242.################",
    "**** **** **** 1111\t####\t####\t####\t####",
];

/// A spelling with a random card in it, and the same with all but the last four digits starred.
fn spell(rng: &mut Rng, spelling: &str) -> (String, String) {
    let length = spelling.matches(['#', '＃']).count();
    let prefix = match length {
        15 => "37",
        16 => rng.choice(["4", "51", "6011"]).unwrap(),
        18 => rng.choice(["506099", "5061", "507865", "5079"]).unwrap(),
        _ => rng.choice(["4", "5018", "6759"]).unwrap(),
    };
    let mut digits = number(rng, prefix, length).into_iter();
    let (mut text, mut masked) = (String::new(), String::new());
    for code in spelling.chars() {
        let zero = match code {
            '#' => Some('0'),
            '＃' => Some('０'),
            _ => None,
        };
        let digit =
            zero.and_then(|zero| char::from_u32(zero as u32 + u32::from(digits.next()? - b'0')));
        let code = if code == '＄' { '#' } else { code };
        text.push(digit.unwrap_or(code));
        masked.push(if digit.is_some() && digits.len() >= 4 { '*' } else { digit.unwrap_or(code) });
    }
    (text, masked)
}

#[test]
fn every_spelling_is_masked_at_every_offset() {
    let mut rng = Rng::with_seed(1);
    for spelling in SPELLINGS {
        for before in 0..=135 {
            let (text, masked) = spell(&mut rng, spelling);
            let after = rng.choice([0, 1, 40, 80]).unwrap();
            let padded = |text: &str| ",".repeat(before) + text + &",".repeat(after);
            let clean = String::from_utf8(scrub(padded(&text).as_bytes(), 0, 4, b'*')).unwrap();
            // The first 14 or 16 digits may be a card too. The shorter wins, with its own last four.
            let stars = |text: &str| text.matches('*').count();
            let last_group = spelling.rsplit(' ').next().unwrap();
            let shorter = ["##", "###"].contains(&last_group)
                && stars(&clean) == stars(&masked) - last_group.len();
            assert!(clean == padded(&masked) || shorter, "{text} gave {clean}");
        }
    }
}

#[test]
fn any_separators_may_be_left_out_and_none_may_be_moved() {
    let mut rng = Rng::with_seed(7);
    for (prefix, length) in [("36", 14), ("37", 15), ("4", 16), ("62", 17), ("62", 18), ("4", 19)] {
        let card = number(&mut rng, prefix, length);
        // Each bit of `places` puts a space before one digit.
        for places in (0u32..1 << length).step_by(2).filter(|places| places.count_ones() <= 4) {
            let spaced = |at: usize| places >> at & 1 == 1;
            let only = |usual: &[usize]| (0..length).all(|at| !spaced(at) || usual.contains(&at));
            let is_usual = only(&[4, 8, 12, 16]) || length <= 15 && only(&[4, 10]);
            let text: Vec<u8> = (0..length)
                .flat_map(|at| spaced(at).then_some(b' ').into_iter().chain([card[at]]))
                .collect();
            let found: Vec<_> = Cards::new(&text, Thorough::UTF8, || {}).collect();
            let is_whole = found.iter().any(|found| found.number.as_bytes() == card);
            assert_eq!(is_whole, is_usual, "{}", String::from_utf8_lossy(&text));
        }
    }
}

#[test]
fn a_soft_line_break_hides_no_card_wherever_it_falls() {
    let mut rng = Rng::with_seed(6);
    let spellings = [
        "################",
        "###############",
        "#### #### #### ####",
        "####-######-#####",
        "######## ########",
        "####_####_####_####",
    ];
    for (spelling, soft) in
        spellings.iter().flat_map(|one| ["=\r\n", "=\n", "=\\r\\n"].map(|soft| (one, soft)))
    {
        for (at, before) in
            (0..=spelling.len()).flat_map(|at| (0..70).map(move |before| (at, before)))
        {
            let (front, back) = spelling.split_at(at);
            let broken =
                format!("{}=3D{front}{soft}{back} ok", ",".repeat(before)).replace('_', "=C2=A0");
            let (text, masked) = spell(&mut rng, &broken);
            // Two groups of eight can be dates.
            if spelling.find(' ') != Some(8) || check(text.replace(soft, "").as_bytes()) {
                assert_eq!(String::from_utf8(scrub(text.as_bytes(), 0, 4, b'*')).unwrap(), masked);
            }
        }
    }
}

#[test]
fn the_filter_passes_over_no_way_to_write_the_first_groups() {
    // A soft line break goes before the digit at `cut`, and the digits before it start at `zero`.
    let write = |gap: &str, size: usize, cut: usize, zero: char| {
        let mut text = String::new();
        for (at, value) in [4, 2].into_iter().cycle().take(16).enumerate() {
            text += if at > 0 && at % size == 0 { gap } else { "" };
            text += if at > 0 && at == cut { "=\n" } else { "" };
            text.extend(char::from_u32(value + u32::from(if at < cut { zero } else { '0' })));
        }
        text
    };
    let marks =
        ["", " ", "-", ".", "/", "\n", "=\n", "%20", "\\t", "\u{a0}", "\x1b[0m", "&amp;nbsp;"];
    let mut found = 0;
    for gap in marks.iter().flat_map(|one| marks.map(|two| [one, two].concat())) {
        for (size, cut) in (0..12).flat_map(|cut| [4, 8, 12, 16].map(|size| (size, cut))) {
            for zero in ['0', '０'] {
                found += usize::from(check(write(&gap, size, cut, zero).as_bytes()));
            }
        }
    }
    assert!(found > 5000, "{found}");
}

#[test]
fn a_card_right_after_another_is_masked_as_it_would_be_alone() {
    let mut rng = Rng::with_seed(2);
    for (spelling, between) in [
        ("################", "."),
        ("####\t####\t####\t####", "\t"),
        ("######## ########", " "),
        ("####+####+####+####", "+"),
        ("＃＃＃＃ ＃＃＃＃ ＃＃＃＃ ＃＃＃＃", " "),
    ] {
        for _ in 0..200 {
            let (text, masked) = spell(&mut rng, spelling);
            let (next, next_masked) = spell(&mut rng, spelling);
            let clean = scrub([text, next].join(between).as_bytes(), 0, 4, b'*');
            assert_eq!(String::from_utf8(clean).unwrap(), [masked, next_masked].join(between));
        }
    }
}

#[test]
fn other_numbers_are_left_alone() {
    let mut rng = Rng::with_seed(3);
    let more = [
        "aacc9999-9999-9999-9999-ffffffffffff ffffffff-9999-9999-9999-9999abcdefab",
        "9e9999999999999999e9 cc9999999999999999ed9c 9999999999999999ns",
        "FI9999999999999999, order9999999999999999, txn_9999999999999999",
        "DE99 2099 9999 9999 9999 99, DE99 99999999 99999999 99",
        "DE99\t9999\t9999\t9999\t9999\t99, DE99+9999+9999+9999+9999+99, DE99%209999%209999%209999%209999%2099",
        "DE99 9999\n9999 9999 9999\n99",
        "\\9400 2099 9999 9999 9999 99, 0099-9999-9999-9999-9999",
        "1.9999999999999999, 0.9999 9999 9999 9999, 9999.9999 9999.9999, 99999999.99999999, 9999.999999 9999",
        "q=1%2E9999999999999999&tel=%2\\B99999999999999&id=%2D9999999999999999",
        "blk_-9999999999999999 userId:-9999999999999999 at:-9999999999999999999 {\"n\":-9999999999999999}",
        "+9999 9999 9999 9999, -99999999 99999999",
        "23012026-24012026, 99999999 20261221, 9999 9999 2026-12-21",
        "M9 9c9 .9999.9999.9999.9999v9.9z, l-.9999.9999.9999.9999h9, 999 2099 9999 9999 9999 9999 9999",
        "q=%2525252919999999999999%2C, q=%252919999999999999%2C, \\\\u9999 9999 9999 9999",
        "iban=BE99999999999999&to=EE999999999999999999 at=202612219999999999 9999/9999 9999/9999",
        "DE99=209999=209999=209999=209999=2099 DE99&#45;9999&#45;9999&#45;9999&#45;9999, 99999999/99999999",
        "9999.999999999999, 999999999999.9999, 9999999999.9999, 9999 9999.99999999, 9999/999999999999",
        "9999999999\n9999, 999999999999\n9999, 9999999999 2026-12-21, 999999999999 12:30",
        "DE99 9999 9999 99999999 99, DE999999 99999999 9999 99, FR99 99999999 9999 99999999 999",
        "9999\n9999\n9999\n9999\n9999, 9999     9999     9999     9999",
    ];
    for pattern in OTHER_NUMBERS.iter().chain(&more) {
        for _ in 0..10_000 {
            let text = like(&mut rng, pattern);
            assert!(!cards::holds_card(text.as_bytes(), Thorough::UTF8, || {}), "{text}");
        }
    }
}

#[test]
fn the_invariants_hold_among_hostile_neighbours() {
    let mut rng = Rng::with_seed(4);
    let neighbours = [
        "9",
        "99",
        "9999",
        "4242",
        "4242",
        "4242 4242",
        "2027",
        "AAAA",
        "AA99",
        "cc",
        "_",
        "*",
        "****",
        "%",
        "%9",
        "=",
        "&#",
        "[9",
        "m",
        "5A08",
        "5713",
        "D2705",
        "%B",
        "\\\\",
        "\\\\u00",
        ":-",
        "é",
        "４２４２",
        "４",
        "3056 9309 0259",
        "4242424242424242",
        "42424242",
    ];
    let gaps = [
        " ", " ", " ", "", "", "-", ".", "\t", "\n", "+", "%20", " - ", "\u{a0}", "/", "=\n",
        "\x1b[0m", "=20",
    ];
    let mut found = 0;
    for _ in 0..60_000 {
        let usual = rng.choice(gaps).unwrap();
        let mut text = String::new();
        for _ in 0..rng.usize(1..14) {
            let (spelling, neighbour) =
                (rng.choice(SPELLINGS).unwrap(), rng.choice(neighbours).unwrap());
            text += &if rng.u8(..8) == 0 {
                spell(&mut rng, spelling).0
            } else {
                like(&mut rng, neighbour)
            };
            let other = rng.choice(gaps).unwrap();
            text += rng.choice([usual, usual, other]).unwrap();
        }
        // Cut anywhere, even inside a character.
        found += usize::from(check(&text.as_bytes()[..text.len().saturating_sub(rng.usize(..3))]));
    }
    assert!((10_000..50_000).contains(&found), "{found}");
}

#[test]
fn a_whole_number_is_a_card_if_its_text_is() {
    let mut rng = Rng::with_seed(5);
    let values = (0..300_000).map(|_| rng.u128(..10u128.pow(21)) >> rng.u32(..32));
    let cards = values.filter(|value| {
        let in_text = cards::holds_card(value.to_string().as_bytes(), Thorough::UTF8, || {});
        assert_eq!(cards::is_card(*value), in_text, "{value}");
        in_text
    });
    assert!(cards.count() > 1000);
}

#[test]
fn long_chains_take_linear_work_and_poll() {
    static POLLS: AtomicUsize = AtomicUsize::new(0);
    // Work that grew with the square of the length would never finish these.
    for unit in [
        "4",
        "4242 ",
        "4242\t",
        "4242424242424242.",
        "42424242 ",
        "４２４２ ",
        "４",
        "%20",
        "4=",
        "42=\n",
        "5A084242424242424242",
        "973 2082 4242 4242 4242 4242 ",
        "3056 9309 0259 04 ",
    ] {
        for (first, last) in [(0, 4), (8, 4), (2, 1)] {
            let text = unit.repeat(2_000_000 / unit.len()).into_bytes();
            let (mut copy, keep) = (text.clone(), Mask::new(first, last).unwrap());
            let poll = || _ = POLLS.fetch_add(1, Ordering::Relaxed);
            let len = Scrub::start(&text, Thorough::UTF8, poll)
                .map_or(text.len(), |scrub| scrub.finish(&mut copy, keep));
            assert!(!cards::holds_card(&copy[..len], Thorough::UTF8, || {}));
            // One for each 64 kB.
            assert!(POLLS.swap(0, Ordering::Relaxed) >= 30, "{unit}");
        }
    }
}
