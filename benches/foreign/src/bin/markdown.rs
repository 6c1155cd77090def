//! markdown-rs: a tree that is printed, parsed and printed again must give the same HTML.

use cfgenum::{Serde, Subset};
use markdown::mdast::{AlignKind, Node};

fn reparsed(tree: &Node) -> Option<Node> {
    let text = mdast_util_to_markdown::to_markdown(tree).ok()?;
    markdown::to_mdast(&text, &Default::default()).ok()
}

fn main() {
    let trees = Subset::<Serde<Node>>::new().ignore("Position").values([Serde(AlignKind::None), Serde(AlignKind::Left)]);
    let trees = trees.skip("Node::MdxJsxFlowElement").skip("Node::MdxJsxTextElement");
    let is_printable =
        |tree: &Serde<Node>| std::panic::catch_unwind(|| reparsed(tree)).is_ok_and(|tree| tree.is_some());
    cfgenum_foreign::search(trees, is_printable, |tree| {
        let text = mdast_util_to_markdown::to_markdown(tree).unwrap();
        let again = mdast_util_to_markdown::to_markdown(&reparsed(tree).unwrap()).unwrap();
        let [first, second] = [&text, &again].map(|text| markdown::to_html(text).trim_end().to_owned());
        if first == second { Ok(()) } else { Err(format!("{text:?} is printed as {again:?}")) }
    });
}
