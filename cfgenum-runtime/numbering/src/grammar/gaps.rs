//! Types whose forms are unknown. Their nodes take any content, so a value can be written down, but none can be made up.

use super::variants::Variant;
use super::{CoreGrammar, NodeId, Shape};
use crate::basics::error::Error;
use std::collections::{HashMap, VecDeque};

pub struct Gap {
    pub node: NodeId,
    /// A clause about the type.
    pub why: &'static str,
}

impl CoreGrammar {
    /// Refuses the gap that is nearest to the root, unless a subset lists its values or it `is_excused`.
    pub fn check_gaps(&self, is_excused: impl Fn(NodeId) -> bool) -> Result<(), Error> {
        let gaps = &self.whole().gaps;
        let (mut ways_in, mut pending) = (HashMap::from([(self.root, None)]), VecDeque::from([self.root]));
        while let Some(node) = pending.pop_front().filter(|_| !gaps.is_empty()) {
            let shape = &self[node].shape;
            if let Some(gap) =
                gaps.iter().find(|gap| gap.node == self.original(node) && shape.is_derived() && !is_excused(gap.node))
            {
                let steps =
                    std::iter::successors(ways_in[&node], |(variant, _): &(Variant, usize)| ways_in[&variant.node]);
                return Err(self.complaint_of(gap, steps.collect()));
            }
            for rule in shape.ways_down() {
                for (place, child) in shape.children(rule).enumerate() {
                    ways_in
                        .entry(child)
                        .or_insert_with(|| (pending.push_back(child), Some((Variant { node, rule }, place))).1);
                }
            }
        }
        Ok(())
    }

    /// `steps` are fields, from the gap up to the root.
    fn complaint_of(&self, gap: &Gap, steps: Vec<(Variant, usize)>) -> Error {
        let fields = steps.into_iter().rev().filter_map(|(variant, place)| match &self[variant.node].shape {
            shape @ Shape::Choice(choice) if shape.is_derived() => {
                Some(format!("`{}.{}`", variant.name(self), choice.rules[variant.rule].fields[place].label))
            }
            _ => None,
        });
        let path = Some(fields.collect::<Vec<_>>().join(", then ")).filter(|path| !path.is_empty());
        let (name, path) = (self.whole().name_of(gap.node), path.unwrap_or_else(|| "its root".to_owned()));
        Error::invalid_grammar(format!(
            "`{}` holds `{name}`, at {path}, and serde does not tell its form, since {}: list some of its values with \
             `Subset::values`, as in `.values([Serde(value)])`, or give `examples` that hold it, or `skip` what does",
            self.name, gap.why
        ))
    }
}
