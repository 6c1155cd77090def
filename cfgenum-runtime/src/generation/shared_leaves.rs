//! Makes the plain arguments of a case equal to leaves inside the others, as a key to delete must be to one in a tree.

use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape};

/// `None` if the case is not a tuple or struct with such an argument.
pub(crate) fn with_shared_leaves(grammar: &CoreGrammar, tokens: &[Token], random: &mut Random) -> Option<Vec<Token>> {
    let is_product = |node: NodeId| matches!(&grammar[node].shape, Shape::Choice(choice) if choice.order.len() == 1);
    let outline = is_product(grammar.root).then(|| Outline::new(grammar, grammar.root, tokens))?;
    let (mut pending, mut shared) = (vec![0], None);
    while let Some(place) = pending.pop() {
        let argument = &outline[place];
        if is_product(argument.node) {
            pending.extend(outline.children(place));
        }
        let shape @ Shape::Leaf(_) = &grammar[argument.node].shape else { continue };
        // Each argument has a node of its own if it has a subset, so shapes are compared.
        let alike = outline.0.iter().filter(|other| other.tokens.len() == 1 && grammar[other.node].shape == *shape);
        let alike: Vec<Token> = alike.map(|other| tokens[other.tokens.start]).collect();
        if argument.tokens.len() == 1 && alike.len() > 1 && !random.one_in(4) {
            // Signs alternate, so a neighbour may be two indices away.
            let token = random.pick(&alike).saturating_sub(random.pick(&[0, 0, 0, 0, 1, 2]));
            shared.get_or_insert_with(|| tokens.to_vec())[argument.tokens.start] = token;
        }
    }
    shared
}
