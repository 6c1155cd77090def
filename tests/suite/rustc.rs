//! Runs the compiler against the libraries that these tests were built with. A package of its own would build them all
//! again, which takes longer than the other tests together.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder may hold libraries of earlier builds too, so cargo is asked which are current.
static LIBRARIES: LazyLock<String> = LazyLock::new(|| {
    macro_rules! enabled {
        ($($feature:literal)*) => { [$(if cfg!(feature = $feature) { $feature } else { "" }),*].join(" ") };
    }
    let features = enabled!(
        "antlr" "arbitrary" "arrayvec" "cli" "either" "indexmap" "ordered-float" "pest" "proptest" "quickcheck" "rayon"
        "regex" "serde_json" "smallvec"
    );
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--no-run", "--test=hostile_scope", "--offline", "--message-format=json", "--features"]);
    let output = cargo.arg(features).current_dir(ROOT).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
});

fn library(name: &str) -> PathBuf {
    let messages = LIBRARIES.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let mut artifacts = messages.filter(|message| message["target"]["name"] == name);
    let path = artifacts.find_map(|artifact| {
        let files = artifact["filenames"].as_array()?.iter().filter_map(|file| file.as_str());
        files.map(PathBuf::from).find(|file| file.extension() == Some("rlib".as_ref()))
    });
    path.unwrap_or_else(|| panic!("cargo has built no library `{name}`"))
}

/// The compiler, in the project's folder, with these libraries to use.
pub fn rustc(libraries: &[&str]) -> Command {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.current_dir(ROOT).arg("--edition=2024").arg("-L").arg(library("cfgenum_runtime").parent().unwrap());
    for name in libraries {
        rustc.arg(format!("--extern={name}={}", library(name).display()));
    }
    rustc
}
