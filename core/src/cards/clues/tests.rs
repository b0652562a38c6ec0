use super::*;
use crate::cards::digits::WINDOW;
use crate::cards::rule::{Rule, Verdict, Written};
use crate::cards::{Cards, Thorough};
use crate::charset::Decode;

/// The thorough rule, without the clue of this name.
#[derive(Clone, Copy)]
struct Without(&'static str);

impl Rule for Without {
    fn starts(self, window: &[u8; WINDOW]) -> u64 {
        Thorough::UTF8.starts(window)
    }

    fn may_start_after(self, before: &[u8]) -> bool {
        Thorough::UTF8.may_start_after(before)
    }

    fn most_digits(self, before: &[u8]) -> usize {
        Thorough::UTF8.most_digits(before)
    }

    fn separator(self, text: &[u8]) -> Option<usize> {
        Thorough::UTF8.separator(text)
    }

    fn judge(self, card: &Written) -> Verdict {
        Thorough::UTF8.judge_by(card, |clue| clue.name != self.0)
    }

    fn decode(self) -> Decode {
        Thorough::UTF8.decode
    }
}

#[test]
fn each_clue_alone_decides_its_example() {
    let lists = [for_card::START, for_card::END, for_card::BOTH_ENDS].map(|clues| (clues, true));
    for (clues, is_card) in lists.into_iter().chain([(against::ALL, false)]) {
        for Clue { name, example, .. } in clues {
            let found = |rule| Cards::new(example.as_bytes(), rule, || {}).next().is_some();
            assert_eq!([found(Without("")), found(Without(name))], [is_card, !is_card], "{name}");
        }
    }
}
