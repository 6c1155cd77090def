//! The command `cfgenum`.

mod arguments;
mod choice;
mod input;
mod ledger;
mod numbering;
mod output;
mod program;
mod reduce;
mod sample;
mod test;

use arguments::{Arguments, Job};
use cfgenum_numbering::basics::error::Error;
use clap::Parser;
use output::{Output, Units};
use std::io::{self, Write};
use std::process::ExitCode;

#[doc(hidden)]
pub fn run_command() -> ExitCode {
    let job = Arguments::parse().job;
    let mut output = Output::new(Units::of(job.reading()));
    let outcome = match job {
        Job::List(job) => numbering::list(&job, &mut output),
        Job::Count(job) => numbering::count(&job, &mut output),
        Job::Get(job) => numbering::get(&job, &mut output),
        Job::Sample(job) => sample::sample(&job, &mut output),
        Job::Cover(job) => sample::cover(&job, &mut output),
        Job::Index(job) => numbering::index(&job, &mut output),
        Job::Reduce(job) => reduce::reduce(&job, &mut output),
        Job::Test(job) => test::test(&job, &mut output),
    };
    let outcome = outcome.and(output.finish());
    match outcome {
        Err(error)
            if error.downcast_ref::<io::Error>().is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) =>
        {
            let _ = writeln!(io::stderr(), "cfgenum: {}", with_advice_on_flags(&*error));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// The library's advice on a limit names Rust's methods, which are of no use here.
fn with_advice_on_flags(error: &(dyn std::error::Error + 'static)) -> String {
    let message = error.to_string();
    match message.find("`Limits::").and_then(|advice| message[..advice].rfind(": ")) {
        Some(end) if error.is::<Error>() => {
            format!(
                "{}: give a smaller `--size`, `--up-to` or index, or use `sample` with no `--size`, or `--order compact`",
                &message[..end]
            )
        }
        _ => message,
    }
}
