//! `cfgenum-core`, alone and beside `cfgenum`.

use crate::common::package::Package;

#[test]
fn a_type_that_is_derived_with_the_core_can_be_checked() {
    #[derive(cfgenum_core::Enumerable, Debug, PartialEq)]
    enum Expr {
        Lit(u8),
        Neg(Box<Expr>),
    }
    let failed = cfgenum::Check::new().run(|expr: &Expr| matches!(expr, Expr::Lit(_))).unwrap_err();
    assert_eq!(failed.value(), &Expr::Neg(Box::new(Expr::Lit(0))));
}

#[test]
fn alone_it_needs_no_c_compiler_and_overflows_no_stack() {
    let package = Package::on("cfgenum-core", "core_alone", "", include_str!("../core_alone/program.rs"));
    let tree = String::from_utf8(package.cargo("tree").args(["--prefix", "none"]).output().unwrap().stdout).unwrap();
    assert!(tree.contains("num-bigint") && !tree.lines().any(|line| line.starts_with("cc ")), "{tree}");
    let run = package.cargo("run").output().unwrap();
    assert_eq!(run.stdout, b"no overflow\n", "{}", String::from_utf8_lossy(&run.stderr));
}
