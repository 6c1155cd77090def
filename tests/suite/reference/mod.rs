//! docs/numbering.md, as plainly as it can be written: recursive, on `BigUint`, with nothing cached.

mod compact;

use cfgenum::BigUint;

/// `None` is infinite.
pub type Count = Option<BigUint>;

/// For each nonterminal, its rules; for each rule, its nonterminals.
pub struct Plain {
    pub rules: Vec<Vec<Vec<usize>>>,
    counts: Vec<Count>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub symbol: usize,
    pub rule: usize,
    pub children: Vec<Node>,
}

impl Node {
    fn preorder(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::preorder)).collect()
    }
}

impl Plain {
    pub fn new(rules: Vec<Vec<Vec<usize>>>) -> Self {
        let mut has_trees = vec![false; rules.len()];
        for _ in 0..rules.len() {
            has_trees =
                rules.iter().map(|rules| rules.iter().any(|rule| rule.iter().all(|&child| has_trees[child]))).collect();
        }
        let mut plain = Self { counts: has_trees.iter().map(|has| (!has).then_some(BigUint::ZERO)).collect(), rules };
        // What is still not finite after this many rounds reaches a cycle.
        for _ in 0..plain.rules.len() {
            plain.counts = plain.rules.iter().map(|rules| rules.iter().map(|rule| plain.product(rule)).sum()).collect();
        }
        plain
    }

    pub fn count(&self, symbol: usize) -> &Count {
        &self.counts[symbol]
    }

    fn product(&self, symbols: &[usize]) -> Count {
        let counts = || symbols.iter().map(|&symbol| self.counts[symbol].clone());
        if counts().any(|count| count == Some(BigUint::ZERO)) { Some(BigUint::ZERO) } else { counts().product() }
    }

    fn order(&self, symbol: usize) -> Vec<usize> {
        let rules = &self.rules[symbol];
        let written = (0..rules.len()).filter(|&rule| self.product(&rules[rule]) != Some(BigUint::ZERO));
        let (mut front, mut rest): (Vec<_>, Vec<_>) = written.partition(|&rule| rules[rule].is_empty());
        if front.is_empty() {
            front.extend(rest.iter().position(|&rule| !rules[rule].contains(&symbol)).map(|place| rest.remove(place)));
        }
        [front, rest].concat()
    }

    pub fn first_tree_ends(&self, symbol: usize, fuel: usize) -> bool {
        let children = self.order(symbol).first().map_or(&[][..], |&rule| &self.rules[symbol][rule]);
        fuel > 0 && children.iter().all(|&child| self.first_tree_ends(child, fuel - 1))
    }

    fn varying(&self, fields: &[usize]) -> Vec<usize> {
        fields.iter().copied().filter(|&field| self.counts[field] != Some(BigUint::ONE)).collect()
    }

    fn split(&self, fields: &[usize], z: BigUint) -> Vec<BigUint> {
        if fields.len() < 2 {
            return vec![z];
        }
        let (first, rest) = fields.split_at(fields.len() / 2);
        let (xs, ys) = (self.product(rest), self.product(first));
        let (x, y) = match xs.iter().chain(&ys).min() {
            Some(s) if z >= s * s && xs.as_ref() == Some(s) => (&z % s, &z / s),
            Some(s) if z >= s * s => (&z / s, &z % s),
            _ => match z.sqrt() {
                m if &z - &m * &m < m => (&z - &m * &m, m),
                m => (m.clone(), &m * &m + 2u8 * &m - z),
            },
        };
        [self.split(first, y), self.split(rest, x)].concat()
    }

    /// The rule of index `z`, and an index for each of its fields.
    fn expand(&self, symbol: usize, z: BigUint) -> (usize, Vec<BigUint>) {
        let order = self.order(symbol);
        let counts: Vec<Count> = order.iter().map(|&rule| self.product(&self.rules[symbol][rule])).collect();
        let before =
            |round: &BigUint| counts.iter().map(|count| count.as_ref().unwrap_or(round).min(round)).sum::<BigUint>();
        let mut round = BigUint::ZERO;
        for bit in (0..z.bits()).rev() {
            round.set_bit(bit, true);
            round.set_bit(bit, before(&round) <= z);
        }
        let mut players =
            order.iter().zip(&counts).filter(|(_, count)| count.as_ref().is_none_or(|count| *count > round));
        let rule = *players.nth(usize::try_from(z - before(&round)).unwrap()).unwrap().0;
        (rule, self.field_indices(&self.rules[symbol][rule], round))
    }

    fn field_indices(&self, fields: &[usize], round: BigUint) -> Vec<BigUint> {
        let mut indices = self.split(&self.varying(fields), round).into_iter();
        let index =
            |field: &usize| if self.varying(&[*field]).is_empty() { BigUint::ZERO } else { indices.next().unwrap() };
        fields.iter().map(index).collect()
    }

    /// With no `earlier` subtrees, this is index order.
    pub fn tree(&self, symbol: usize, z: BigUint, earlier: &[Node]) -> Node {
        let is_target = |node: &&Node| {
            node.symbol == symbol
                && self.counts[symbol].is_none()
                && !self.varying(&self.rules[symbol][node.rule]).is_empty()
        };
        let targets: Vec<&Node> = earlier.iter().flat_map(Node::preorder).filter(is_target).collect();
        if z < targets.len().into() {
            return targets[usize::try_from(z).unwrap()].clone();
        }
        let (rule, indices) = self.expand(symbol, z - targets.len());
        let children = self.rules[symbol][rule].iter().zip(indices).map(|(&child, z)| self.tree(child, z, earlier));
        Node { symbol, rule, children: children.collect() }
    }

    pub fn lz_tree(&self, symbol: usize, z: BigUint) -> Node {
        let (rule, indices) = self.expand(symbol, z);
        let mut children = Vec::new();
        for (&child, z) in self.rules[symbol][rule].iter().zip(indices) {
            children.push(self.tree(child, z, &children));
        }
        Node { symbol, rule, children }
    }

    /// In the documented order within a size.
    pub fn trees_of_size(&self, symbol: usize, size: usize) -> Vec<Node> {
        let trees = |rule: usize| {
            let all = self.sequences(&self.rules[symbol][rule], size - 1);
            all.into_iter().map(move |children| Node { symbol, rule, children })
        };
        if size == 0 { Vec::new() } else { self.order(symbol).into_iter().flat_map(trees).collect() }
    }

    fn sequences(&self, fields: &[usize], size: usize) -> Vec<Vec<Node>> {
        match fields {
            [] => vec![Vec::new(); usize::from(size == 0)],
            [only] => self.trees_of_size(*only, size).into_iter().map(|tree| vec![tree]).collect(),
            _ => {
                let (first, rest) = fields.split_at(fields.len() / 2);
                let mut all = Vec::new();
                for first_size in first.len()..=size.saturating_sub(rest.len()) {
                    let rests = self.sequences(rest, size - first_size);
                    for first in self.sequences(first, first_size) {
                        all.extend(rests.iter().map(|rest| [first.clone(), rest.clone()].concat()));
                    }
                }
                all
            }
        }
    }
}
