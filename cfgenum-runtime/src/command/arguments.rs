//! What the command takes. The comments here are its `--help`.

use crate::cfg::Notation;
use clap::{Args, Parser, Subcommand, ValueEnum};
use num_bigint::BigUint;
use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

const NOTATION: &str = "\
A grammar is in NLTK's notation, BNF, EBNF, ABNF, GBNF, ANTLR 4 or pest:

  S -> 'x' | '(' S '+' S ')'
  <s> ::= \"x\" | \"(\" <s> \"+\" <s> \")\"

It starts at its first nonterminal, unless it or `--start` names another. A tree's size is its number of rules.";

/// List, count and sample the trees of a context-free grammar, and test programs with them
#[derive(Parser)]
#[command(name = "cfgenum", version, after_help = NOTATION)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub job: Job,
}

#[derive(Subcommand)]
pub(super) enum Job {
    /// Print the trees in order, until they or the reader end
    List(List),
    /// Print how many trees there are: in all, of one size, or of each size
    Count(Count),
    /// Print the trees that have these indices
    Get(Get),
    /// Print the index of the smallest tree that has this text
    Index(Index),
    /// Print random trees: balanced ones that follow the weights, or uniform ones of one size
    Sample(Sample),
    /// Print a small tree for each rule in each place that it can stand
    Cover(Cover),
    /// Run a program on each sentence, and shrink one that it fails on
    Test(Test),
    /// Shrink a file for as long as a program fails on it in the same way
    Reduce(Reduce),
}

impl Job {
    pub fn reading(&self) -> &Reading {
        match self {
            Self::List(List { input, .. })
            | Self::Count(Count { input, .. })
            | Self::Sample(Sample { input, .. })
            | Self::Cover(Cover { input, .. }) => &input.reading,
            Self::Get(Get { reading, .. })
            | Self::Index(Index { reading, .. })
            | Self::Test(Test { reading, .. })
            | Self::Reduce(Reduce { reading, .. }) => reading,
        }
    }
}

#[derive(Args)]
pub(super) struct Input {
    /// The grammar, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(super) struct Reading {
    /// [default: told from the text]
    #[arg(long)]
    pub notation: Option<Notation>,
    /// Start from this nonterminal
    #[arg(long, value_name = "NAME")]
    pub start: Option<String>,
    /// Give a text to a name that the grammar leaves undefined; may be repeated
    #[arg(long = "token", value_name = "NAME=TEXT")]
    pub tokens: Vec<String>,
    /// Leave out the rules that need an undefined name
    #[arg(long)]
    pub allow_undefined: bool,
    #[arg(long, default_value = "unicode", ignore_case = true)]
    pub encoding: Encoding,
    /// Each character of a sentence is one byte, as in a grammar with %x80-FF
    #[arg(long)]
    pub bytes: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Encoding {
    /// UTF-8, UTF-16 or UTF-32
    #[value(aliases = ["utf-8", "utf8"])]
    Unicode,
    #[value(aliases = ["latin-1", "iso-8859-1"])]
    Latin1,
}

#[derive(Args)]
pub(super) struct Cover {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Test {
    /// The grammar, or - for standard input
    pub file: PathBuf,
    /// Run this many sentences [default: 1000, unless --time is given]
    #[arg(short = 'n', long, visible_alias = "limit")]
    pub cases: Option<u64>,
    /// Search for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time: Option<Duration>,
    /// Stop shrinking a failure after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    pub shrink_time: Duration,
    /// Go on after a failure, and report each fault once
    #[arg(long)]
    pub keep_going: bool,
    /// Picks other sentences
    #[arg(long, default_value = "0")]
    pub seed: u64,
    /// Where failing sentences are saved; those in it run first
    #[arg(long, value_name = "FOLDER", default_value = "cfgenum-failures")]
    pub failures: PathBuf,
    /// The exit code with which the program accepts a sentence. Others are then grown from those that it accepts
    #[arg(long, value_name = "CODE")]
    pub valid_exit: Option<i32>,
    #[command(flatten)]
    pub program: Program,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args, Clone)]
pub(super) struct Program {
    /// The program and its arguments. It reads the sentence from standard input, or from the file that {} stands for
    #[arg(last = true, required = true)]
    pub command: Vec<OsString>,
    /// A run that takes longer is a failure
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    pub timeout: Duration,
    /// These exit codes are failures too; `nonzero` stands for all but 0
    #[arg(long, value_name = "CODES", value_delimiter = ',', value_parser = exit_code)]
    pub fail_on_exit: Vec<ExitCodes>,
    /// Printing this text is a failure too; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub fail_on_output: Vec<String>,
    /// Run this many programs at once [default: one for each core]
    #[arg(short, long)]
    pub jobs: Option<NonZero<usize>>,
    /// The end of the name of the file that {} stands for, such as .sql
    #[arg(long, default_value = "", value_name = "TEXT")]
    pub suffix: String,
    /// What goes between the words of a sentence [default: the grammar's own]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub separator: Option<String>,
}

#[derive(Args)]
pub(super) struct Choice {
    /// Start from the files in this folder, and edit and splice them
    #[arg(long, value_name = "FOLDER")]
    pub examples: Option<PathBuf>,
    /// Only sentences that use this nonterminal
    #[arg(long, value_name = "NAME")]
    pub using: Option<String>,
    /// Only sentences of at least this many characters
    #[arg(long, value_name = "CHARACTERS")]
    pub min_length: Option<usize>,
    /// Only sentences of at most this many characters
    #[arg(long, value_name = "CHARACTERS")]
    pub max_length: Option<usize>,
}

#[derive(Args)]
pub(super) struct Reduce {
    /// The grammar, or - for standard input
    pub grammar: PathBuf,
    /// What the program fails on. It is never changed
    pub file: PathBuf,
    /// Where the smallest sentence so far is kept [default: beside the file, with .reduced before its extension]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time: Option<Duration>,
    #[command(flatten)]
    pub program: Program,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(super) struct Index {
    /// The grammar, or - for standard input
    pub grammar: PathBuf,
    /// The text, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// [default: index, or size if a depth is given]
    #[arg(short, long)]
    pub order: Option<Order>,
    #[command(flatten)]
    pub bound: DepthBound,
    /// What goes between the words of a sentence [default: the grammar's own]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub separator: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ExitCodes {
    Nonzero,
    Only(i32),
}

fn exit_code(text: &str) -> Result<ExitCodes, &'static str> {
    if text == "nonzero" {
        Ok(ExitCodes::Nonzero)
    } else {
        text.parse().map(ExitCodes::Only).map_err(|_| "give a number, or `nonzero`")
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a number of seconds above 0")
}

#[derive(Args)]
pub(super) struct List {
    #[command(flatten)]
    pub input: Input,
    /// [default: index, or size if a size or a depth is given]
    #[arg(short, long)]
    pub order: Option<Order>,
    /// Print at most this many
    #[arg(short = 'n', long)]
    pub limit: Option<u64>,
    /// Start at this index
    #[arg(long, default_value = "0", value_name = "INDEX")]
    pub from: BigUint,
    #[command(flatten)]
    pub bound: DepthBound,
    #[command(flatten)]
    pub sizes: Sizes,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Count {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub bound: DepthBound,
    #[command(flatten)]
    pub sizes: Sizes,
}

#[derive(Args)]
pub(super) struct Get {
    /// The grammar, or - for standard input
    pub file: PathBuf,
    /// Numbers from 0 up, of any length
    #[arg(required = true)]
    pub indices: Vec<BigUint>,
    /// [default: index, or size if a depth is given]
    #[arg(short, long)]
    pub order: Option<Order>,
    #[command(flatten)]
    pub bound: DepthBound,
    #[command(flatten)]
    pub format: Format,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(super) struct Sample {
    #[command(flatten)]
    pub input: Input,
    /// Only trees of this size, each as likely as any other
    #[arg(short, long, conflicts_with = "examples")]
    pub size: Option<usize>,
    #[command(flatten)]
    pub choice: Choice,
    /// Print this many
    #[arg(short = 'n', long, default_value = "1")]
    pub limit: u64,
    /// Makes the samples the same each time
    #[arg(long)]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub bound: DepthBound,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args, Clone, Copy)]
pub(super) struct DepthBound {
    /// Only the trees with at most this many recursive nonterminals along any path
    #[arg(short, long)]
    pub depth: Option<usize>,
}

#[derive(Args)]
#[group(multiple = false)]
pub(super) struct Sizes {
    /// Only the trees of this size
    #[arg(short, long)]
    pub size: Option<usize>,
    /// Only the trees of this size or less
    #[arg(short, long, value_name = "SIZE")]
    pub up_to: Option<usize>,
}

#[derive(Args)]
pub(super) struct Format {
    /// Print bracketed trees, not sentences
    #[arg(short, long)]
    pub trees: bool,
    /// What goes between the words of a sentence [default: a space, unless the grammar is in ANTLR or pest and skips none]
    #[arg(long, conflicts_with = "trees", value_name = "TEXT", allow_hyphen_values = true)]
    pub separator: Option<String>,
    /// End each with a NUL, not a line end
    #[arg(short = '0', long, conflicts_with = "out")]
    pub null: bool,
    /// Write each to a numbered file in this folder
    #[arg(long, value_name = "FOLDER")]
    pub out: Option<PathBuf>,
    /// The end of each file's name, such as .sql
    #[arg(long, requires = "out", value_name = "TEXT")]
    pub suffix: Option<String>,
    /// Put each tree's index and a tab before it; in a sample it is that of size order, or of compact order with no size
    #[arg(short = 'i', long)]
    pub numbered: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Order {
    /// The paper's Algorithm A
    Index,
    /// Smallest first
    Size,
    /// An index is about as long as its tree
    Compact,
    /// The paper's Algorithm B, which favours repeated subtrees and gives some trees twice
    Lz,
}
