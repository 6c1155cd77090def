//! Red-black search trees with keys, and a plain checker that does not ask.

use cfgenum::Enumerable;

#[derive(Enumerable, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Tree {
    Leaf,
    Node { is_red: bool, left: Box<Tree>, key: i32, right: Box<Tree> },
}

impl Tree {
    /// `None` unless it is balanced, and no red node has a red parent.
    fn black_height(&self, may_be_red: bool, keys: &mut Vec<i32>) -> Option<usize> {
        let Self::Node { is_red, left, key, right } = self else { return Some(0) };
        let height = left.black_height(!is_red, keys).filter(|_| may_be_red || !is_red)?;
        keys.push(*key);
        (right.black_height(!is_red, keys)? == height).then_some(height + usize::from(!is_red))
    }

    pub fn len_if_valid(&self) -> Option<usize> {
        let mut keys = Vec::new();
        (self.black_height(true, &mut keys).is_some() && keys.is_sorted_by(|a, b| a < b)).then_some(keys.len())
    }
}
