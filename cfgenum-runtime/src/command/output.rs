//! Where the command's sentences go.

use super::arguments::Format;
use crate::cfg::Tree;
use cfgenum_core::basics::number::grouped;
use cfgenum_core::basics::progress::Progress;
use num_bigint::BigUint;
use std::fmt;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// Output waits in its buffer for no longer than this, if more is coming.
const FLUSH_EVERY: Duration = Duration::from_millis(50);

pub(super) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Makes its folder too.
pub(super) fn write_file(path: &Path, text: &str) -> Outcome {
    let written = std::fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| std::fs::write(path, text));
    written.map_err(|error| format!("{} cannot be written: {error}", path.display()).into())
}

pub(super) struct Output {
    lines: BufWriter<StdoutLock<'static>>,
    pub written: u64,
    flushed: Instant,
    /// On a terminal the lines themselves show it.
    progress: Option<Progress>,
}

impl Output {
    pub fn new() -> Self {
        let progress = (!io::stdout().is_terminal()).then(|| Progress::after(Duration::from_secs(2)));
        Self { lines: BufWriter::new(io::stdout().lock()), written: 0, flushed: Instant::now(), progress }
    }

    pub fn line(&mut self, line: impl fmt::Display) -> Outcome {
        writeln!(self.lines, "{line}")?;
        self.count_one()
    }

    fn count_one(&mut self) -> Outcome {
        self.written += 1;
        if self.flushed.elapsed() >= FLUSH_EVERY {
            self.lines.flush()?;
            self.flushed = Instant::now();
            self.progress.iter_mut().for_each(|progress| progress.show(|| format!("{} lines", grouped(self.written))));
        }
        Ok(())
    }

    pub fn tree(&mut self, index: &BigUint, tree: &Tree, format: &Format) -> Outcome {
        let text = if format.trees { tree.to_string() } else { tree.sentence_with(format.separator.as_deref()) };
        self.text(&if format.numbered { format!("{index}\t{text}") } else { text }, format)
    }

    pub fn text(&mut self, text: &str, format: &Format) -> Outcome {
        match &format.out {
            Some(folder) => write_file(
                &folder.join(format!("{:06}{}", self.written, format.suffix.as_deref().unwrap_or_default())),
                text,
            )?,
            None if format.null && text.contains('\0') => {
                return Err("a sentence holds a NUL, so `--null` cannot end it: use `--out`".into());
            }
            None => write!(self.lines, "{text}{}", if format.null { '\0' } else { '\n' })?,
        }
        self.count_one()
    }

    pub fn finish(mut self) -> Outcome {
        Ok(self.lines.flush()?)
    }
}
