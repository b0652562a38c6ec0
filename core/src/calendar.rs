//! The birth dates in personal numbers. Nothing here reads the clock.

/// The days from 1920-01-01 to 2019-12-31: a hundred years, in which every fourth is a leap year.
pub(crate) const BIRTHDAYS: u64 = 36_525;

/// The days of each month, from 1, in a leap year. Branches on a random month would be mispredicted.
const MONTHS: [u8; 13] = [0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

fn is_leap(year: u64) -> bool {
    year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 })
}

fn days_in_month(year: u64, month: u64) -> u64 {
    u64::from(MONTHS[month as usize]) - u64::from(month == 2 && !is_leap(year))
}

/// Whether the date exists. A two-digit year passes if the date exists in some century.
#[inline]
pub(crate) fn exists(year: u64, month: u64, day: u64) -> bool {
    let in_month =
        MONTHS.get(month as usize).is_some_and(|&days| day.wrapping_sub(1) < days.into());
    // One comparison, where two would be two branches.
    let is_february_29 = month * 100 + day == 229;
    in_month && (!is_february_29 || is_leap(year))
}

pub(crate) struct Date {
    pub year: u64,
    pub month: u64,
    pub day: u64,
}

/// The date that is `index` days after 1920-01-01, for an `index` below [`BIRTHDAYS`].
pub(crate) fn birthday(index: u64) -> Date {
    const FOUR_YEARS: u64 = 4 * 365 + 1;
    let (mut year, mut month, mut day) = (1920 + index / FOUR_YEARS * 4, 1, index % FOUR_YEARS);
    // The first of each four years is the leap year.
    if day >= 366 {
        (year, day) = (year + (day - 1) / 365, (day - 1) % 365);
    }
    while day >= days_in_month(year, month) {
        day -= days_in_month(year, month);
        month += 1;
    }
    Date { year, month, day: day + 1 }
}
