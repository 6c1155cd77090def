#![no_main]
#[allow(dead_code)]
mod subject;
mod texts;

use subject::Ast;

cfgenum::fuzz_target!(cfgenum::Subset::new(), |ast: Ast| {
    let _ = std::panic::catch_unwind(|| subject::parse(&texts::saved(ast.to_string())));
});
