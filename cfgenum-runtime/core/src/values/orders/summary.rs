//! A page for a person who is choosing a bound.

use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Grouped;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Field, Origin, Rule, RulePart, Shape};
use cfgenum_numbering::orders::size::counted::Counted;
use std::fmt;

/// For the counts, and as many again for the grammar.
const SCREEN_LINES: usize = 24;

/// The counts by size, and the grammar as cfgenum sees it, with its variants in order. `{}` prints about a screenful,
/// and `{:#}` all of it.
///
/// The layout is for people, and may change.
///
/// ```
/// use cfgenum::Enumerable;
///
/// #[derive(Enumerable)]
/// enum Expr { Neg(Box<Expr>), Lit(bool), X }
///
/// assert_eq!(Expr::by_size().summary(3)?.to_string(), "\
/// size  values  total
///    0       0      0
///    1       2      2
///    2       3      5
///    3       3      8
///
/// Expr = X
///      | Neg(Expr)
///      | Lit(bool)
/// ");
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Summary {
    definitions: Vec<String>,
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
struct Row {
    values: String,
    total: String,
}

impl Summary {
    pub(super) fn new(grammar: &CoreGrammar, order: &dyn Counted, size: usize, limits: &Limits) -> Result<Self, Error> {
        let last = order.largest().map_or(size, |largest| largest.min(size));
        // First, so that a size past the limit fails before anything is counted.
        order.indices(last, limits)?;
        let rows = (0..=last).map(|size| {
            let indices = order.indices(size, limits)?;
            let total = Grouped(&indices.end).to_string();
            Ok(Row { values: Grouped(&(indices.end - &indices.start)).to_string(), total })
        });
        Ok(Self { definitions: definitions(grammar), rows: rows.collect::<Result<_, _>>()? })
    }
}

fn definitions(grammar: &CoreGrammar) -> Vec<String> {
    let derived = grammar.ids().filter_map(|id| match &grammar[id].shape {
        Shape::Choice(choice @ Choice { origin: Origin::Derived { name, .. }, .. }) => {
            let rules: Vec<String> = choice.order.iter().map(|&rule| spelled(grammar, &choice.rules[rule])).collect();
            let rules = rules.join(&format!("\n{} | ", " ".repeat(name.chars().count())));
            Some(format!("{name} = {}", if choice.order.is_empty() { "no values" } else { &rules }))
        }
        _ => None,
    });
    let is_root_listed = grammar[grammar.root].shape.is_derived();
    let root = (!is_root_listed).then(|| format!("{} = {}", grammar.name, grammar.name_of(grammar.root)));
    root.into_iter().chain(derived).collect()
}

fn spelled(grammar: &CoreGrammar, rule: &Rule) -> String {
    let field = |field: &Field| {
        let label = if field.name.is_empty() { String::new() } else { format!("{}: ", field.name) };
        let size = field.flat_size.map_or_else(String::new, |size| format!(" of size {size}"));
        format!("{label}{}{size}", grammar.name_of(field.node))
    };
    let parts = rule.parts().map(|part| match part {
        RulePart::Field(place) => field(&rule.fields[place]),
        RulePart::Terminal(text) => format!("{text:?}"),
    });
    let parts = parts.collect::<Vec<_>>().join(", ");
    let body = if parts.is_empty() && !rule.name.is_empty() {
        rule.name.to_string()
    } else {
        format!("{}({parts})", rule.name)
    };
    if rule.size == 1 { body } else { format!("{body} of size {}", rule.size) }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.rows.iter().map(|row| row.values.len()).fold("values".len(), usize::max);
        let total = self.rows.iter().map(|row| row.total.len()).fold("total".len(), usize::max);
        writeln!(f, "size  {:>values$}  {:>total$}", "values", "total")?;
        let room = if f.alternate() { usize::MAX } else { SCREEN_LINES };
        let step = self.rows.len().div_ceil(room).max(1);
        // The first sizes are those that can be listed, so they all stay.
        let is_shown =
            |size: usize| size < room / 2 || (self.rows.len() - 1 - size).is_multiple_of(2 * step) || step == 1;
        for (size, row) in self.rows.iter().enumerate().filter(|(size, _)| is_shown(*size)) {
            writeln!(f, "{size:>4}  {:>values$}  {:>total$}", row.values, row.total)?;
        }
        let lines: Vec<&str> = self.definitions.iter().flat_map(|definition| definition.lines()).collect();
        writeln!(f, "\n{}", lines[..lines.len().min(room)].join("\n"))?;
        if lines.len() > room {
            writeln!(f, "... and {} more lines, which `{{:#}}` prints", lines.len() - room)?;
        }
        Ok(())
    }
}
