//! Where the command's sentences go.

use super::arguments::{Format, Reading};
use crate::cfg::Tree;
use cfgenum_numbering::basics::number::grouped;
use cfgenum_numbering::basics::progress::Progress;
use num_bigint::BigUint;
use std::borrow::Cow;
use std::fmt;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// Output waits in its buffer for no longer than this, if more is coming.
const FLUSH_EVERY: Duration = Duration::from_millis(50);

pub(super) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy)]
pub(super) enum Units {
    Utf8,
    Bytes,
}

impl Units {
    pub fn of(reading: &Reading) -> Self {
        if reading.bytes { Self::Bytes } else { Self::Utf8 }
    }

    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, String> {
        let byte = |character: char| {
            u8::try_from(character).map_err(|_| format!("a sentence holds {character:?}, which is no byte: remove `--bytes`, or keep the grammar within %x00-FF"))
        };
        match self {
            Self::Utf8 => Ok(text.as_bytes().into()),
            Self::Bytes => text.chars().map(byte).collect::<Result<Vec<u8>, _>>().map(Cow::from),
        }
    }
}

/// Makes its folder too.
pub(super) fn write_file(path: &Path, text: &[u8]) -> Outcome {
    let written = std::fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| std::fs::write(path, text));
    written.map_err(|error| format!("{} cannot be written: {error}", path.display()).into())
}

pub(super) struct Output {
    lines: BufWriter<StdoutLock<'static>>,
    pub units: Units,
    pub written: u64,
    flushed: Instant,
    /// On a terminal the lines themselves show it.
    progress: Option<Progress>,
}

impl Output {
    pub fn new(units: Units) -> Self {
        let progress = (!io::stdout().is_terminal()).then(|| Progress::after(Duration::from_secs(2)));
        Self { lines: BufWriter::new(io::stdout().lock()), units, written: 0, flushed: Instant::now(), progress }
    }

    pub fn line(&mut self, line: impl fmt::Display) -> Outcome {
        writeln!(self.lines, "{line}")?;
        self.count_one()
    }

    pub fn bytes(&mut self, bytes: &[u8], end: u8) -> Outcome {
        self.lines.write_all(bytes)?;
        self.lines.write_all(&[end])?;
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
        let bytes = self.units.encode(text)?;
        match &format.out {
            Some(folder) => write_file(
                &folder.join(format!("{:06}{}", self.written, format.suffix.as_deref().unwrap_or_default())),
                &bytes,
            )?,
            None if format.null && text.contains('\0') => {
                return Err("a sentence holds a NUL, so `--null` cannot end it: use `--out`".into());
            }
            None => return self.bytes(&bytes, if format.null { 0 } else { b'\n' }),
        }
        self.count_one()
    }

    pub fn finish(mut self) -> Outcome {
        Ok(self.lines.flush()?)
    }
}
