//! The stand-ins that the updates have drawn, and which numbers have to be watched because of them.

use std::convert::Infallible;

use anyhow::{Context, Result};
use hashbrown::{HashMap, HashSet};
use luhn_core::charset::utf8;
use luhn_core::replace::{Key, Replacer, mistyped};
use luhn_core::scheme::{Scheme, Schemes};
use luhn_core::{Number, OutOfMemory, TryGrow, checksum};

use crate::known::{self, Id, Known, Teacher};
use crate::learn::lesson::each_span;
use crate::search::census::{Census, Times};

/// A date of birth, or any other start that a stand-in keeps, can equal a known number of so many digits.
const SHORT: u8 = 8;
/// A text is read again for each such number, so a longer one gets no excuse.
const LONGEST_TEXT: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Pair {
    pub real: Id,
    new: Key,
    length: u8,
    scheme: Schemes,
}

impl Pair {
    pub fn scheme(&self) -> &'static Scheme {
        self.scheme.iter().next().expect("a pair should have a scheme")
    }

    pub fn stand_in(&self) -> Number {
        self.new.digits(self.length.into())
    }
}

#[derive(Default)]
pub struct StandIns {
    /// In the order of their real numbers, once they are all there.
    pairs: Vec<Pair>,
    /// For each number whose stand-in is a real number too, that one.
    collisions: Vec<[Id; 2]>,
    collided: HashSet<Id>,
    /// A number, its stand-in, and the stand-in of that.
    pub chains: Vec<[Id; 3]>,
    /// Two pairs of one number under different schemes, and their stand-ins.
    pub doubles: Vec<([Pair; 2], [Id; 2])>,
    /// All the stand-ins, but only if a known number is short.
    all: HashSet<Key>,
}

impl StandIns {
    /// Adds a pair as it is saved. All that `replacement()` was given is real.
    pub fn add(&mut self, real: &[u8], new: &[u8], known: &mut Known) -> Result<()> {
        let ((scheme, real), (_, new)) =
            Replacer::parts(real).zip(Replacer::parts(new)).context("a stand-in has no scheme")?;
        if new.len() >= Number::MAX_DIGITS || !checksum::all_digits(new) {
            return Ok(());
        }
        let is_valid = real.len() == new.len() && scheme.is_valid(new, utf8);
        let Some(real) =
            (if is_valid { Some(Number::padded(real, 0)) } else { mistyped(real, utf8) })
        else {
            return Ok(());
        };
        let real = scheme.without_front(real.as_bytes());
        let real = known.add(Key::of(real), real.len(), Schemes::of(scheme), Teacher::CERTAIN)?;
        Ok(self.pairs.try_push(Pair {
            real,
            new: Key::of(new),
            length: new.len() as u8,
            scheme: Schemes::of(scheme),
        })?)
    }

    pub fn of(&self, real: Id) -> &[Pair] {
        let rest = &self.pairs[self.pairs.partition_point(|pair| pair.real < real)..];
        &rest[..rest.partition_point(|pair| pair.real == real)]
    }

    /// Call this once all the pairs are there. It says whether any number has to be watched.
    pub fn watch(&mut self, known: &mut Known) -> Result<bool, OutOfMemory> {
        self.pairs.sort_unstable_by_key(|pair| pair.real);
        let id_of_new = |pair: &Pair, known: &mut Known| {
            known.add(pair.new, pair.length.into(), Schemes::NONE, Teacher::NONE)
        };
        let (mut chains, mut doubles) = (Vec::new(), Vec::new());
        for same in self.pairs.chunk_by(|one, other| one.real == other.real) {
            for (nth, pair) in same.iter().enumerate() {
                if let Some(second) = known.find(pair.new).filter(|id| known.get(*id).is_real()) {
                    self.collisions.try_push([pair.real, second])?;
                    for next in self.of(second) {
                        chains.try_push([pair.real, second, id_of_new(next, known)?])?;
                    }
                }
                if let Some(other) = same[..nth].iter().find(|other| other.scheme != pair.scheme) {
                    doubles.try_push((
                        [*other, *pair],
                        [id_of_new(other, known)?, id_of_new(pair, known)?],
                    ))?;
                }
            }
        }
        (self.chains, self.doubles) = (chains, doubles);

        let of_doubles =
            self.doubles.iter().flat_map(|([pair, _], [one, other])| [&pair.real, one, other]);
        let watched = self
            .collisions
            .as_flattened()
            .iter()
            .chain(self.chains.as_flattened())
            .chain(of_doubles);
        watched.for_each(|id| known.watch(*id));
        self.collided.try_reserve(self.collisions.len())?;
        self.collided.extend(self.collisions.iter().map(|[_, new]| *new));
        if known.numbers.iter().any(|number| (7..=SHORT).contains(&number.length)) {
            self.all.try_reserve(self.pairs.len())?;
            self.all.extend(self.pairs.iter().map(|pair| pair.new));
        }
        Ok(!self.collisions.is_empty() || !self.doubles.is_empty())
    }

    /// Whether this real number is a stand-in.
    pub fn is_real_too(&self, id: Id) -> bool {
        self.collided.contains(&id)
    }

    /// For each family, in how many values each such number may be.
    pub fn allowances(
        &self,
        before: &Census,
    ) -> Result<HashMap<String, HashMap<Id, Times>>, OutOfMemory> {
        let mut allowances = HashMap::new();
        for (family, counts) in before.by_family()? {
            let mut allowed = HashMap::<Id, Times>::new();
            allowed.try_reserve(counts.len())?;
            for (id, count) in counts {
                let from = self.collisions.partition_point(|[real, _]| *real < id);
                for [_, new] in self.collisions[from..].iter().take_while(|[real, _]| *real == id) {
                    *allowed.entry(*new).or_default() += count;
                }
            }
            allowances.insert(family.to_owned(), allowed);
        }
        Ok(allowances)
    }

    /// Whether a short number is among the digits of a longer stand-in in this text.
    pub fn keep_digits_of(&self, number: &known::Number, text: &[u8]) -> bool {
        if number.length > SHORT || self.all.is_empty() || text.len() > LONGEST_TEXT {
            return false;
        }
        let (short, mut is_inside) = (number.key.digits(0), false);
        let Ok(()) = each_span(text, |span| {
            let digits = span.digits();
            let mut forms = [Some(digits), Schemes::without_front(digits)].into_iter().flatten();
            is_inside |= digits.len() > SHORT.into()
                && digits.windows(short.as_bytes().len()).any(|part| part == short.as_bytes())
                && forms.any(|form| self.all.contains(&Key::of(form)));
            Ok::<_, Infallible>(())
        });
        is_inside
    }
}
