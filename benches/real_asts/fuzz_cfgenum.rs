#![no_main]
#[allow(dead_code)]
mod subject;

use subject::Ast;

cfgenum::fuzz_target!(cfgenum::Subset::new(), |ast: Ast| {
    let _ = std::panic::catch_unwind(|| subject::parse(&ast.to_string()));
});
