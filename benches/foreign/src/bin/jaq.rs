//! jaq, a jq in Rust: a filter that compiles must not panic.

use cfgenum::{Serde, Subset};
use jaq_interpret::{Ctx, Filter, FilterT, ParseCtx, RcIter, Val};
use jaq_syn::Main;

fn compiled(main: &Main) -> Option<Filter> {
    let mut context = ParseCtx::new(Vec::new());
    let filter = context.compile(main.clone());
    context.errs.is_empty().then_some(filter)
}

fn main() {
    let words = ["0", "1", "2", "0.5", "9223372036854775807", "x"].map(String::from);
    // A definition or an update under `..` could run for ever, and a product could fill the memory with one string.
    let programs = Subset::<Serde<Main>>::new().values([Serde(0usize..0)]).values(words);
    let programs = programs.len("Main.defs", ..1).skip("Filter::Recurse").skip("MathOp::Mul");
    cfgenum_foreign::search(
        programs,
        |main| compiled(main).is_some(),
        |main| {
            let (inputs, input) = (RcIter::new(std::iter::empty()), Val::arr(vec![Val::Int(1), Val::str("a".into())]));
            compiled(main).unwrap().run((Ctx::new([], &inputs), input)).take(20).for_each(drop);
            Ok(())
        },
    );
}
