//! Times a user's first debug build beside proptest's, and builds of a large AST beside serde's two derives. Name `first`
//! or `types` to run one part. It fetches those crates.

mod common;

use common::Race;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Tool {
    name: &'static str,
    derives: &'static str,
    /// Both tools' code is generic or inline, so most of it is compiled only if it is used.
    both_ways: &'static str,
}

const CFGENUM: Tool = Tool {
    name: "ours",
    derives: "cfgenum::Enumerable",
    both_ways: "use cfgenum::Enumerable; N0::from_int(7).to_int();",
};

const SERDE: Tool = Tool {
    name: "theirs",
    derives: "serde::Serialize, serde::Deserialize",
    both_ways: r#"let _ = serde_json::from_str::<N0>("").map(|value| serde_json::to_string(&value));"#,
};

/// The AST of the tests, with any multiple of 20 types.
fn ast(derives: &str, types: usize) -> String {
    let rows = |letter: char| -> Vec<String> {
        let row = |row| (0..10).map(|place| format!("{letter}{} ", 10 * row + place)).collect::<String>();
        (0..types / 20).map(|place| format!("[{}]", row(place))).collect()
    };
    let (nodes, data) = (rows('N'), rows('D'));
    format!(
        "#![recursion_limit = \"2048\"] #![allow(unused)]
        #[path = {path:?}] mod ast; use ast::large_ast;
        large_ast!(@rows [{derives}] node {} {});
        large_ast!(@rows [{derives}] data [bool u8 i64 String char u32 bool String u8 i64] {});",
        nodes[0],
        nodes.concat(),
        data.concat(),
        path = Path::new(ROOT).join("tests/ast_600/mod.rs"),
    )
}

/// Nothing is incremental, as crates from a registry never are.
fn build_in(package: &Path, options: &[&str]) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet"]).args(options).env("CARGO_INCREMENTAL", "0").current_dir(package);
    assert!(cargo.status().expect("cargo can be run").success());
}

struct Project(PathBuf);

impl Project {
    fn new() -> io::Result<Self> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build");
        fs::create_dir_all(folder.join("src/bin"))?;
        let manifest = format!(
            "[package]\nname = \"build\"\nedition = \"2024\"\n[workspace]\n[dependencies]\ncfgenum.path = {ROOT:?}\n\
             serde = {{ version = \"1\", features = [\"derive\"] }}\nserde_json = \"1\"\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        Ok(Self(folder))
    }

    /// Writing the file anew makes cargo build it again.
    fn build(&self, tool: &Tool, types: usize, main: &str) {
        let source = format!("{}\nfn main() {{ {main} }}", ast(tool.derives, types));
        fs::write(self.0.join(format!("src/bin/{}.rs", tool.name)), source).expect("the folder can be written");
        build_in(&self.0, &["--bin", tool.name]);
    }
}

/// Builds a package with one derived type and these dependencies, from an empty target folder.
fn first_build(dependencies: &str, derive: &str) {
    let package = tempfile::tempdir().expect("a folder can be made");
    let manifest = format!(
        "[package]\nname = 'first'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n[dependencies]\n{dependencies}"
    );
    let source = format!("#[derive(Debug, {derive})] pub enum Op {{ Push(u8), Pop }}");
    for (name, text) in [("Cargo.toml", manifest), ("lib.rs", source)] {
        fs::write(package.path().join(name), text).expect("the folder can be written");
    }
    build_in(package.path(), &["--target-dir=target"]);
}

fn main() -> io::Result<()> {
    if common::is_chosen("first") {
        let core = Path::new(ROOT).join("cfgenum-runtime/core");
        let ours = [("cfgenum-core", core.as_path(), "cfgenum_core"), ("cfgenum", Path::new(ROOT), "cfgenum")];
        for (package, path, name) in ours {
            Race::best_of(
                2,
                || first_build(&format!("{package}.path = {path:?}"), &format!("{name}::Enumerable")),
                || first_build("proptest = '1'\nproptest-derive = '*'", "proptest_derive::Arbitrary"),
            )
            .report(&format!("a first build with {package}"), "proptest with its derive");
        }
    }
    let project = Project::new()?;
    for types in [60, 600].into_iter().filter(|_| common::is_chosen("types")) {
        Race::best_of(2, || project.build(&CFGENUM, types, ""), || project.build(&SERDE, types, ""))
            .report(&format!("{types} types, derived"), "serde's two derives");
        Race::best_of(
            2,
            || project.build(&CFGENUM, types, CFGENUM.both_ways),
            || project.build(&SERDE, types, SERDE.both_ways),
        )
        .report(&format!("{types} types, derived and converted both ways"), "the same, through serde_json");
    }
    Ok(())
}
