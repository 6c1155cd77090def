//! What the command takes. The comments here are its `--help`.

use clap::{Args, Parser, Subcommand, ValueEnum};
use num_bigint::BigUint;
use std::path::PathBuf;

const NOTATION: &str = "\
A grammar is in NLTK's notation or in BNF:

  S -> 'x' | '(' S '+' S ')'
  <s> ::= \"x\" | \"(\" <s> \"+\" <s> \")\"

It starts at its first nonterminal, or at the one that a line `%start S` names. A tree's size is its number of rules.";

/// List, count and sample the trees of a context-free grammar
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
    /// Print random trees of one size, each as likely as any other
    Sample(Sample),
}

#[derive(Args)]
pub(super) struct Input {
    /// The grammar, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
}

#[derive(Args)]
pub(super) struct List {
    #[command(flatten)]
    pub input: Input,
    /// [default: index, or size if a size is given]
    #[arg(short, long)]
    pub order: Option<Order>,
    /// Print at most this many
    #[arg(short = 'n', long)]
    pub limit: Option<u64>,
    /// Start at this index
    #[arg(long, default_value = "0", value_name = "INDEX")]
    pub from: BigUint,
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
    pub sizes: Sizes,
}

#[derive(Args)]
pub(super) struct Get {
    /// The grammar, or - for standard input
    pub file: PathBuf,
    /// Numbers from 0 up, of any length
    #[arg(required = true)]
    pub indices: Vec<BigUint>,
    #[arg(short, long, default_value = "index")]
    pub order: Order,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Sample {
    #[command(flatten)]
    pub input: Input,
    /// The number of rules in each tree
    #[arg(short, long)]
    pub size: usize,
    /// Print this many
    #[arg(short = 'n', long, default_value = "1")]
    pub limit: u64,
    /// Makes the samples the same each time
    #[arg(long)]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub format: Format,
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
    /// What goes between the words of a sentence
    #[arg(long, default_value = " ", conflicts_with = "trees", value_name = "TEXT", allow_hyphen_values = true)]
    pub separator: String,
    /// Put each tree's index and a tab before it; in a sample it is that of size order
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
