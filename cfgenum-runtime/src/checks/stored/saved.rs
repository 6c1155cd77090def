//! Saved failures: a file for each test, with a line `v1 <the value's text>` for each case.
//!
//! Users keep these files, so what a line means must never change under the name `v1`. Each line has its own version,
//! so that files from two branches merge as text.

use crate::checks::running::watchdog::say;
use crate::domain::Domain;
use crate::generation::batch::Batch;
use crate::system::encoding::decode_text;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use std::io::{self, ErrorKind as IoErrorKind, Write};
use std::path::{Path, PathBuf};

pub(crate) const VERSION: &str = "v1";
const HEADER: &str = "# Cases that failed this test. They run first, before its search. Commit this file, and delete any line you wish.\n";
const MERGE_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

pub(crate) struct SavedFailures(PathBuf);

impl SavedFailures {
    /// `test` is the test's full path, from its crate on.
    pub fn new(folder: &Path, test: &str) -> Self {
        Self(folder.join(format!("{}.txt", test.replace("r#", "").replace("::", "."))))
    }

    fn bytes(&self) -> io::Result<Vec<u8>> {
        match std::fs::read(&self.0) {
            Err(error) if matches!(error.kind(), IoErrorKind::NotFound | IoErrorKind::NotADirectory) => Ok(Vec::new()),
            result => result,
        }
    }

    /// The cases that still fit. Each other line gets a note, and stays in the file.
    pub fn load(&self, domain: &Domain) -> Batch {
        let bytes = self.bytes().unwrap_or_else(|error| {
            say(&format!("the saved failures in {} cannot be read, and are skipped: {error}", self.0.display()));
            Vec::new()
        });
        let (mut cases, mut seen) = (Batch::default(), Hashes::default());
        for (number, line) in
            (1..).zip(lines(&decode_text(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned())))
        {
            if line.is_empty() || line.starts_with('#') || MERGE_MARKERS.iter().any(|marker| line.starts_with(marker)) {
                continue;
            }
            let case = match line.split_once(char::is_whitespace) {
                Some((VERSION, text)) => domain.read_case(text),
                _ => Err(format!("it does not start with `{VERSION}`, so it is damaged or from a later release")),
            };
            match case {
                Ok(tokens) if seen.insert(hash_of(&tokens)) => cases.push(&tokens),
                Ok(_) => {}
                Err(why) => say(&format!("the saved failure at {}:{number} is skipped: {why}", self.0.display())),
            }
        }
        cases
    }

    /// Adds the case unless it is there, and returns a note for the report.
    pub fn save(&self, domain: &Domain, tokens: &[Token]) -> String {
        match self.append(&format!("{VERSION} {}", domain.text_of(tokens))) {
            Ok(()) => format!("it is saved in {}", self.0.display()),
            Err(error) => format!("it could not be saved in {}: {error}", self.0.display()),
        }
    }

    fn append(&self, line: &str) -> io::Result<()> {
        let bytes = self.bytes()?;
        let text = decode_text(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
        if lines(&text).any(|known| known == line) {
            return Ok(());
        }
        let start = match text.chars().next_back() {
            None => HEADER,
            Some('\n') => "",
            Some(_) => "\n",
        };
        if bytes.contains(&0) {
            // UTF-16 cannot be appended to.
            return std::fs::write(&self.0, format!("{text}{start}{line}\n"));
        }
        std::fs::create_dir_all(self.0.parent().unwrap_or(&self.0))?;
        // One write in append mode, so that shards which fail at once do not mix their lines.
        std::fs::File::options()
            .create(true)
            .append(true)
            .open(&self.0)?
            .write_all(format!("{start}{line}\n").as_bytes())
    }
}

/// Files that were joined may have a byte-order mark on any line.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r')).map(|line| line.trim_start_matches('\u{feff}').trim())
}
