//! What passes between a test and its child process. Both are one binary, so the format may change freely.
//!
//! Each side sends frames: a length, and that many bytes. Cases cross as derivations of the whole type, since the child
//! makes its subsets anew, and they may list their values in another order.

use crate::domain::{ExampleId, Parts};
use crate::generation::growth::Judgement;
use crate::generation::growth::observations::Observations;
use crate::search::budget::AtFailure;
use crate::search::verdict::{Notes, Site, Verdict};
use cfgenum_numbering::grammar::Whole;
use std::io::{self, Read};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reporting {
    InBulk,
    EachCase,
    /// After each case, with panics shown.
    InTheOpen,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Run,
    /// Only these filters, on one case.
    Screen(Parts),
    /// One case, with the fixed fields of this example.
    RunAsGiven(ExampleId),
}

pub(super) struct Request<'a> {
    pub task: Task,
    pub reporting: Reporting,
    pub at_failure: AtFailure,
    pub time_left: Option<Duration>,
    pub cases: Vec<Whole<'a>>,
}

pub(super) enum Reply {
    /// The child has started, and its types have this fingerprint.
    Ready {
        fingerprint: u64,
    },
    Verdict(Verdict),
    Screened(Judgement),
    /// It has finished a request.
    Idle,
}

const LENGTH_BYTES: usize = 8;
/// In place of a request.
pub(super) const DISMISSAL: &[u8] = &[];

pub(super) fn frame(body: &[u8]) -> Vec<u8> {
    [&(body.len() as u64).to_le_bytes()[..], body].concat()
}

/// The body of the first frame, if all of it is there.
pub(super) fn take_frame(received: &mut Vec<u8>) -> Option<Vec<u8>> {
    let end = LENGTH_BYTES + u64::from_le_bytes(*received.first_chunk()?) as usize;
    let body = received.get(LENGTH_BYTES..end)?.to_vec();
    received.drain(..end);
    Some(body)
}

/// Seven bits to a byte, since most numbers are small.
fn push_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn push_numbers(bytes: &mut Vec<u8>, mut numbers: &[u64]) {
    push_number(bytes, numbers.len() as u64);
    while let [number, rest @ ..] = numbers {
        push_number(bytes, *number);
        numbers = rest;
    }
}

fn push_text(bytes: &mut Vec<u8>, text: &str) {
    push_number(bytes, text.len() as u64);
    bytes.extend_from_slice(text.as_bytes());
}

fn push_observations(bytes: &mut Vec<u8>, observations: &Observations) {
    push_numbers(bytes, &observations.observed);
    push_numbers(bytes, observations.target.map(f64::to_bits).as_slice());
}

/// What is left of a frame.
struct Unread<'a>(&'a [u8]);

impl Unread<'_> {
    fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        while let [byte, rest @ ..] = self.0 {
            (number, shift, self.0) = (number | ((*byte & 0x7f) as u64) << shift, shift + 7, rest);
            if *byte < 0x80 {
                break;
            }
        }
        number
    }

    fn numbers(&mut self) -> Vec<u64> {
        (0..self.number()).map(|_| self.number()).collect()
    }

    fn observations(&mut self) -> Observations {
        Observations { observed: self.numbers(), target: self.numbers().pop().map(f64::from_bits) }
    }

    fn text(&mut self) -> String {
        let (len, text) = (self.number() as usize, self.0);
        self.0 = &text[len..];
        String::from_utf8_lossy(&text[..len]).into_owned()
    }
}

impl Request<'_> {
    pub fn encode(&self) -> Vec<u8> {
        let mut body = vec![self.reporting as u8, u8::from(self.at_failure == AtFailure::Stop)];
        push_number(&mut body, self.time_left.and_then(|time| time.as_micros().try_into().ok()).unwrap_or(u64::MAX));
        match self.task {
            Task::Run => push_numbers(&mut body, &[]),
            Task::Screen(Parts::All) => push_numbers(&mut body, &[u64::MAX]),
            Task::Screen(Parts::Only(part)) => push_numbers(&mut body, &[part as u64]),
            Task::RunAsGiven(ExampleId { part, rank }) => push_numbers(&mut body, &[part as u64, rank as u64]),
        }
        self.cases.iter().for_each(|case| push_numbers(&mut body, case.tokens()));
        frame(&body)
    }

    /// `None` for a dismissal.
    pub fn read(input: &mut impl Read) -> io::Result<Option<Self>> {
        let mut len = [0; LENGTH_BYTES];
        input.read_exact(&mut len)?;
        let mut body = vec![0; u64::from_le_bytes(len) as usize];
        input.read_exact(&mut body)?;
        if body == DISMISSAL {
            return Ok(None);
        }
        let mut rest = Unread(&body);
        let reporting = [Reporting::InBulk, Reporting::EachCase, Reporting::InTheOpen][rest.number() as usize];
        let at_failure = if rest.number() == 1 { AtFailure::Stop } else { AtFailure::KeepGoing };
        let time_left = Some(rest.number()).filter(|micros| *micros != u64::MAX).map(Duration::from_micros);
        let task = match rest.numbers()[..] {
            [u64::MAX] => Task::Screen(Parts::All),
            [part] => Task::Screen(Parts::Only(part as usize)),
            [part, rank] => Task::RunAsGiven(ExampleId { part: part as usize, rank: rank as usize }),
            _ => Task::Run,
        };
        let cases = std::iter::from_fn(|| (!rest.0.is_empty()).then(|| Whole::new(rest.numbers()))).collect();
        Ok(Some(Self { task, reporting, at_failure, time_left, cases }))
    }
}

impl Reply {
    pub fn encode(&self, bytes: &mut Vec<u8>) {
        match self {
            Self::Ready { fingerprint } => {
                bytes.push(b'r');
                push_number(bytes, *fingerprint);
            }
            Self::Idle => bytes.push(b'i'),
            Self::Verdict(Verdict::Discard) => bytes.push(b'd'),
            Self::Verdict(Verdict::UnwoundDiscard) => bytes.push(b'u'),
            Self::Verdict(Verdict::Rejected) => bytes.push(b'j'),
            Self::Verdict(Verdict::Pass(None)) => bytes.push(b'p'),
            Self::Verdict(Verdict::Pass(Some(notes))) => {
                bytes.extend([b'n', notes.is_steering.into()]);
                push_observations(bytes, &notes.observations);
                push_number(bytes, notes.labels.len() as u64);
                notes.labels.iter().for_each(|label| push_text(bytes, label));
            }
            Self::Screened(Judgement::Rejected) => bytes.push(b'J'),
            Self::Screened(Judgement::Fault) => bytes.push(b'F'),
            Self::Screened(Judgement::Accepted(observations)) => {
                bytes.push(b'A');
                push_observations(bytes, observations);
            }
            Self::Verdict(Verdict::Fail(symptom)) => {
                let (letter, location) = match &symptom.site {
                    Site::Panic { location } => (b'x', &**location),
                    Site::Named { name } => (b'N', &**name),
                    Site::Build => (b'b', ""),
                    _ => (b'f', ""),
                };
                bytes.push(letter);
                [location, &symptom.cause, &symptom.message].iter().for_each(|text| push_text(bytes, text));
            }
        }
    }

    pub fn decode_all(frame: &[u8]) -> impl Iterator<Item = Self> {
        let mut rest = Unread(frame);
        std::iter::from_fn(move || (!rest.0.is_empty()).then(|| Self::decode(&mut rest)))
    }

    fn decode(rest: &mut Unread<'_>) -> Self {
        Self::Verdict(match rest.number() as u8 {
            b'r' => return Self::Ready { fingerprint: rest.number() },
            b'i' => return Self::Idle,
            b'd' => Verdict::Discard,
            b'u' => Verdict::UnwoundDiscard,
            b'J' => return Self::Screened(Judgement::Rejected),
            b'F' => return Self::Screened(Judgement::Fault),
            b'A' => return Self::Screened(Judgement::Accepted(rest.observations())),
            b'j' => Verdict::Rejected,
            b'p' => Verdict::Pass(None),
            b'n' => Verdict::Pass(Some(Box::new(Notes {
                is_steering: rest.number() == 1,
                observations: rest.observations(),
                labels: (0..rest.number()).map(|_| rest.text()).collect(),
            }))),
            letter => {
                let [location, cause, message] = [(); 3].map(|()| rest.text());
                let site = match letter {
                    b'x' => Site::Panic { location },
                    b'N' => Site::Named { name: location },
                    b'b' => Site::Build,
                    _ => Site::Return,
                };
                Verdict::fail(site, cause, message)
            }
        })
    }
}
