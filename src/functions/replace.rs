//! The extension `luhn_replace`, which replace/extension declares. Only the scratch database of `luhn-replace-numbers` has it, so no
//! user stores these symbols.

use std::sync::{Mutex, MutexGuard, PoisonError};

use luhn_core::replace::{Refusal, Replacer, Request};
use luhn_core::scheme::{Scheme, Schemes};
use luhn_core::{Number, checksum};
use pgrx::prelude::*;

use crate::cleanup::search::{prints_in_an_unknown_form, thorough};
use crate::server::error::{self, require_memory};
use crate::server::poll;
use crate::server::text::{OwnedText, Text};
use crate::server::values::types::Type;

#[pg_extern(sql = false)]
fn replacement<'a>(
    number: Option<Text<'a>>,
    scheme: Option<Text<'a>>,
    keep_first: Option<i32>,
) -> Option<Text<'a>> {
    let number = number?;
    Some(call(scheme, keep_first, |replacer, request| {
        replacer.replace(&number, request, Text::copy)
    }))
}

#[pg_extern(sql = false)]
fn luhn_replace_value<'a>(
    printed: Option<Text<'a>>,
    scheme: Option<Text<'a>>,
    keep_first: Option<i32>,
) -> Option<Text<'a>> {
    let printed = printed?;
    Some(call(scheme, keep_first, |replacer, request| {
        replacer.replace_value(&printed, request, Text::copy)
    }))
}

#[pg_extern(sql = false)]
fn replacement_in<'a>(
    body: Option<Text<'a>>,
    scheme: Option<Text<'a>>,
    keep_first: Option<i32>,
) -> Option<Text<'a>> {
    let body = body?;
    let new = call(scheme, keep_first, |replacer, request| replacer.replace_in(&body, request));
    Some(new.map_or(body, |new| Text::copy(&new)))
}

/// NULL if nothing is replaced, so that such a value need not be parsed again.
#[pg_extern(sql = false)]
fn luhn_replace_in_json<'a>(
    body: Option<Text<'a>>,
    scheme: Option<Text<'a>>,
    keep_first: Option<i32>,
) -> Option<Text<'a>> {
    let body = body?;
    let new =
        call(scheme, keep_first, |replacer, request| replacer.replace_in_json(&body, request));
    new.map(|new| Text::copy(&new))
}

/// Each argument is a list with blanks between its items.
#[pg_extern(sql = false)]
fn luhn_learn(schemes: Text<'_>, numbers: Text<'_>) -> i32 {
    let schemes: Schemes = schemes.split(|byte| *byte == b' ').filter_map(Schemes::named).collect();
    let is_number =
        |it: &&[u8]| (1..=Number::MAX_DIGITS).contains(&it.len()) && checksum::all_digits(it);
    with_replacer(|replacer| {
        let numbers = numbers.split(|byte| *byte == b' ').filter(is_number).inspect(|_| poll());
        numbers.map(|digits| require_memory(replacer.learn(digits, schemes))).count() as i32
    })
}

#[pg_extern(sql = false)]
fn luhn_restore_pair(real_number: Option<Text<'_>>, new_number: Option<Text<'_>>) -> bool {
    let [real, new] = [real_number, new_number].map(|half| half.map_or(&[][..], Text::bytes));
    poll();
    let outcome = require_memory(with_replacer(|replacer| replacer.restore(real, new)));
    outcome.map_or_else(|_| error::damaged_table(), |()| true)
}

/// The session forgets them.
#[pg_extern(sql = false)]
fn luhn_take_pairs()
-> TableIterator<'static, (name!(real_number, OwnedText), name!(new_number, OwnedText))> {
    let pairs = state().take().into_iter().flat_map(Replacer::into_pairs).map(require_memory);
    TableIterator::new(pairs.map(|[real, new]| (OwnedText(real), OwnedText(new))))
}

#[pg_extern(sql = false)]
fn luhn_may_hide_cards(its_type: pg_sys::Oid) -> bool {
    prints_in_an_unknown_form(Type::of(its_type))
}

fn call<T>(
    scheme: Option<Text>,
    keep_first: Option<i32>,
    replace: impl FnOnce(&mut Replacer, Request) -> Result<T, Refusal>,
) -> T {
    let name = scheme.unwrap_or_else(|| error::no_scheme_of_digits());
    let scheme = Schemes::named(&name).unwrap_or_else(|| match Scheme::named(&name) {
        Some(_) => error::no_scheme_of_digits(),
        None => error::unknown_scheme(),
    });
    let keep_first = keep_first.and_then(|count| usize::try_from(count).ok());
    let request = keep_first.map(|keep_first| Request { scheme, keep_first });
    let outcome = request
        .ok_or(Refusal::KeepsTooMuch)
        .and_then(|request| with_replacer(|it| replace(it, request)));
    outcome.unwrap_or_else(|refusal| error::no_stand_in(refusal, scheme))
}

/// It outlives transactions. A stand-in that a rolled-back statement drew stays, which does no harm.
fn state() -> MutexGuard<'static, Option<Replacer>> {
    static STATE: Mutex<Option<Replacer>> = Mutex::new(None);
    // An error can only come between two changes of the table.
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_replacer<T>(work: impl FnOnce(&mut Replacer) -> T) -> T {
    work(state().get_or_insert_with(|| {
        let mut seed = [0; _];
        getrandom::fill(&mut seed).expect("the system should give random bytes");
        Replacer::new(seed, thorough(), poll)
    }))
}
