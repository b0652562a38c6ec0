//! Misuses of `replacement()`. Each breaks joins or validity, and leaves no real number that would show it.
//!
//! A stand-in can be another real number, and a number can be real under two schemes, so a few cases prove nothing.

use anyhow::{Result, bail};
use hashbrown::{HashMap, HashSet};
use luhn_core::charset::utf8;
use luhn_core::replace::Key;

use crate::censor::printable;
use crate::known::{Id, Known};
use crate::learn::Lessons;
use crate::search::census::Census;
use crate::stand_ins::{Pair, StandIns};

/// A column's numbers got stand-ins that its scheme refuses.
pub fn refuse_wrong_scheme(lessons: &Lessons, stand_ins: &StandIns, known: &Known) -> Result<()> {
    for (place, lesson) in &lessons.by_place {
        let mut spoiled = lesson.examples.iter().filter_map(|(digits, own)| {
            let pairs = stand_ins.of(known.find(Key::of(own.without_front(digits.as_bytes())))?);
            // A plain Luhn number may fit a scheme by chance, so the user who calls it plain is believed.
            let is_valid = |pair: &Pair| {
                [*own, pair.scheme()].into_iter().any(|scheme| {
                    (scheme.name == own.name || scheme.is_plain())
                        && scheme.is_valid(pair.stand_in().as_bytes(), utf8)
                })
            };
            let is_spoiled = !own.is_plain() && !pairs.iter().any(is_valid);
            pairs.first().filter(|_| is_spoiled).map(|pair| (own.name, pair.scheme().name))
        });
        if let Some((own, used)) = spoiled.next()
            && 1 + spoiled.count() >= (lesson.examples.len() * 3).div_ceil(4).max(2)
        {
            bail!(
                "{} looks like {own}, and the scheme {used} makes its numbers invalid",
                printable(place)
            );
        }
    }
    Ok(())
}

/// A place had a number, and now has the stand-in of its stand-in. It had neither of those two.
pub fn refuse_twice(stand_ins: &StandIns, before: &Census, after: &Census) -> Result<()> {
    let families = before.by_family()?;
    let by_last: HashMap<_, _> = stand_ins.chains.iter().map(|chain| (chain[2], chain)).collect();
    for place in &after.0 {
        let Some(had) = families.get(place.family.as_str()) else { continue };
        let is_twice = |id: &Id| {
            by_last
                .get(id)
                .is_some_and(|chain| chain.map(|id| had.contains_key(&id)) == [true, false, false])
        };
        let counts: Vec<_> = place
            .watched
            .iter()
            .filter(|(id, _)| is_twice(id))
            .map(|(_, times)| times.in_all)
            .collect();
        if counts.len() >= 3 || counts.iter().sum::<u64>() >= place.values {
            bail!(
                "{} was replaced twice; each column needs exactly one line",
                printable(&place.name)
            );
        }
    }
    Ok(())
}

/// The numbers of a place have two stand-ins each, and both are in the copy.
pub fn refuse_two_schemes(
    lessons: &Lessons,
    stand_ins: &StandIns,
    before: &Census,
    after: &Census,
) -> Result<()> {
    let in_copy: HashSet<_> = after.0.iter().flat_map(|place| place.watched.keys()).collect();
    let doubles =
        stand_ins.doubles.iter().filter(|(_, ids)| ids.iter().all(|id| in_copy.contains(id)));
    let doubles: HashMap<_, _> = doubles.map(|(pairs, _)| (pairs[0].real, pairs)).collect();
    for place in &before.0 {
        let Some(lesson) = lessons.by_place.get(&place.name) else { continue };
        let own: Vec<_> = place.watched.keys().filter_map(|id| doubles.get(id)).collect();
        if own.len() > 2 + lesson.different_values / 10 {
            let mut names = own[0].map(|pair| pair.scheme().name);
            names.sort_unstable();
            let (place, [one, other]) = (printable(&place.name), names);
            bail!(
                "{place} has numbers that were replaced both as {one} and as {other}, so they no longer join; use one scheme"
            );
        }
    }
    Ok(())
}
