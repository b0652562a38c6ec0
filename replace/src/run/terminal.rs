//! Messages, and on a terminal the progress of the current step.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{HumanBytes, ProgressBar, ProgressState, ProgressStyle};

const STEPS: u32 = 6;

static PROGRESS: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{spinner} {elapsed_precise}{read}")
        .expect("the template should be valid");
    let style = style.with_key("read", |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        if state.pos() > 0 {
            _ = write!(out, ", {} read", HumanBytes(state.pos()));
        }
    });
    let progress = ProgressBar::no_length().with_style(style);
    progress.enable_steady_tick(Duration::from_millis(200));
    progress
});

/// A terminal that has hung up may not stop the clean-up, so this never fails.
pub fn say(message: impl Display) {
    PROGRESS.suspend(|| _ = writeln!(io::stderr(), "{message}"));
}

pub fn step(nth: u32, what: impl Display) {
    say(format_args!("Step {nth} of {STEPS}: {what}"));
    PROGRESS.set_position(0);
    PROGRESS.reset_elapsed();
}

/// What is read through this counts as progress.
pub fn counting(input: impl Read) -> impl Read {
    PROGRESS.wrap_read(input)
}

pub fn finish() {
    PROGRESS.finish_and_clear();
}
