//! What passes between a test and its child process. Both are one binary, so the format may change freely.
//!
//! Requests are bytes on the child's standard input. Replies share its output with whatever the property prints, so
//! they are text, cut into short lines that start with [`MARKER`].

use super::super::batch::Batch;
use super::super::settings::AtFailure;
use super::super::verdict::{Site, Verdict};
use std::io::{self, Read};
use std::time::Duration;

/// Holds the name of the test that a process is to serve.
pub(super) const WORKER_VARIABLE: &str = "CFGENUM_WORKER";
pub(super) const MARKER: &str = "\x01cfgenum\x02";
/// A pipe does not mix a write this short with those of other threads.
const LONGEST_LINE: usize = 480;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reporting {
    InBulk,
    EachCase,
    /// After each case, with panics shown.
    InTheOpen,
}

pub(super) struct Request {
    pub reporting: Reporting,
    pub at_failure: AtFailure,
    pub time_left: Option<Duration>,
}

/// Seven bits to a byte, since most numbers are small.
fn push_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_number(bytes: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    while let [byte, rest @ ..] = *bytes {
        (number, shift, *bytes) = (number | ((*byte & 0x7f) as u64) << shift, shift + 7, rest);
        if *byte < 0x80 {
            break;
        }
    }
    number
}

impl Request {
    /// With the cases of `batch` from `first` on.
    pub fn encode(&self, batch: &Batch, first: usize) -> Vec<u8> {
        let mut body = vec![self.reporting as u8, u8::from(self.at_failure == AtFailure::Stop)];
        push_number(&mut body, self.time_left.and_then(|time| time.as_micros().try_into().ok()).unwrap_or(u64::MAX));
        for place in first..batch.len() {
            let mut case = batch.case(place);
            push_number(&mut body, case.len() as u64);
            while let [token, rest @ ..] = case {
                push_number(&mut body, *token);
                case = rest;
            }
        }
        [&(body.len() as u64).to_le_bytes()[..], &body].concat()
    }

    /// Adds the request's cases to `batch`.
    pub fn read(input: &mut impl Read, batch: &mut Batch) -> io::Result<Self> {
        let mut len = [0; 8];
        input.read_exact(&mut len)?;
        let mut body = vec![0; u64::from_le_bytes(len) as usize];
        input.read_exact(&mut body)?;
        let reporting = [Reporting::InBulk, Reporting::EachCase, Reporting::InTheOpen]
            .into_iter()
            .find(|kind| *kind as u8 == body[0]);
        let at_failure = if body[1] == 1 { AtFailure::Stop } else { AtFailure::KeepGoing };
        let (mut rest, mut case) = (&body[2..], Vec::new());
        let time_left = Some(take_number(&mut rest)).filter(|micros| *micros != u64::MAX).map(Duration::from_micros);
        while !rest.is_empty() {
            let len = take_number(&mut rest) as usize;
            case.clear();
            while case.len() < len {
                case.push(take_number(&mut rest));
            }
            batch.push(&case);
        }
        Ok(Self { reporting: reporting.ok_or(io::ErrorKind::InvalidData)?, at_failure, time_left })
    }
}

pub(super) enum Reply {
    Verdict(Verdict),
    /// The child has started, or finished a request.
    Idle,
}

impl Reply {
    /// Writes a letter, any texts in hexadecimal with a comma before each, and a semicolon.
    pub fn encode(&self, records: &mut String) {
        let mut texts: Vec<&str> = Vec::new();
        records.push(match self {
            Self::Idle => 'i',
            Self::Verdict(Verdict::Discard) => 'd',
            Self::Verdict(Verdict::UnwoundDiscard) => 'u',
            Self::Verdict(Verdict::Pass { labels }) if labels.is_empty() => return records.push_str("p;"),
            Self::Verdict(Verdict::Pass { labels }) => {
                texts.extend(labels.iter().map(String::as_str));
                'p'
            }
            Self::Verdict(Verdict::Fail(symptom)) => {
                texts.extend([&*symptom.cause, &symptom.message]);
                match &symptom.site {
                    Site::Panic { location } => {
                        texts.push(location);
                        'x'
                    }
                    Site::Build => 'b',
                    _ => 'r',
                }
            }
        });
        for text in texts {
            records.push(',');
            records.extend(
                text.bytes()
                    .flat_map(|byte| [byte >> 4, byte & 15])
                    .filter_map(|digit| char::from_digit(digit.into(), 16)),
            );
        }
        records.push(';');
    }

    /// `record` is without its semicolon.
    pub fn decode(record: &[u8]) -> Self {
        if let [b'p'] = record {
            return Self::Verdict(Verdict::Pass { labels: Vec::new() });
        }
        let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
        let mut texts = record.split(|byte| *byte == b',').skip(1).map(|hex| {
            String::from_utf8_lossy(
                &hex.chunks_exact(2).map(|pair| digit(pair[0]) << 4 | digit(pair[1])).collect::<Vec<u8>>(),
            )
            .into_owned()
        });
        Self::Verdict(match record.first() {
            Some(b'i') => return Self::Idle,
            Some(b'd') => Verdict::Discard,
            Some(b'u') => Verdict::UnwoundDiscard,
            Some(b'p') => Verdict::Pass { labels: texts.collect() },
            letter => {
                let [cause, message, location] = [(); 3].map(|()| texts.next().unwrap_or_default());
                let site = match letter {
                    Some(b'x') => Site::Panic { location },
                    Some(b'b') => Site::Build,
                    _ => Site::Return,
                };
                Verdict::fail(site, cause, message)
            }
        })
    }
}

/// The lines that carry `records`.
pub(super) fn lines_of(records: &str) -> impl Iterator<Item = Vec<u8>> {
    records.as_bytes().chunks(LONGEST_LINE).map(|chunk| [MARKER.as_bytes(), chunk, b"\n"].concat())
}
