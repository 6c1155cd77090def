//! The shapes of red-black trees, whose size is their number of inner nodes.

use cfgenum::{Ask, Enumerable};

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
pub enum RedBlack {
    #[enumerable(size = 0)]
    Leaf,
    Red(Box<RedBlack>, Box<RedBlack>),
    Black(Box<RedBlack>, Box<RedBlack>),
}

pub fn black_height(tree: &RedBlack, may_be_red: &bool, ask: &mut Ask) -> Option<u8> {
    let (left, right, is_black) = match tree {
        RedBlack::Leaf => return Some(0),
        RedBlack::Red(..) if !may_be_red => return None,
        RedBlack::Red(left, right) => (left, right, false),
        RedBlack::Black(left, right) => (left, right, true),
    };
    let height = ask.infer(black_height, left, &is_black)?;
    ask.expect(black_height, right, &is_black, &height)?;
    Some(height + u8::from(is_black))
}
