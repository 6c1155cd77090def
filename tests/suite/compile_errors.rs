//! Pins each message and span. A file in `tests/ui/` must give the errors in the `.stderr` file beside it.

use crate::rustc::{ROOT, rustc};
use regex::Regex;
use std::path::Path;

/// Without what changes as the library does: its other impls, and the numbers of its own lines.
fn steady_lines(errors: &str) -> Vec<String> {
    let cuts = [
        (r"\\", "/"),
        (r"(?m)^(error: aborting due|For more information|Some errors have).*", ""),
        (r"(?m)(implement trait .*\n( {10,}.*\n){8})( {10,}.*\n){2,}", "${1}and $$N others\n"),
    ];
    let errors = cuts
        .iter()
        .fold(errors.to_owned(), |text, (from, to)| Regex::new(from).unwrap().replace_all(&text, *to).into_owned());
    let mut is_in_library = false;
    let lines = errors.trim_end().lines().map(str::trim_start).map(|line| {
        if line.starts_with("--> ") {
            is_in_library = line.contains("cfgenum-runtime/");
            if let Some(start) = line.find("cfgenum-runtime/") {
                return format!("--> {}", line[start..].split(':').next().unwrap());
            }
        }
        line.trim_start_matches(|letter: char| is_in_library && (letter.is_ascii_digit() || letter == ' ')).to_owned()
    });
    lines.collect()
}

fn fail_to_compile(folder: &str) {
    let files = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let sources: Vec<_> = files.filter(|file| file.extension() == Some("rs".as_ref())).collect();
    assert!(!sources.is_empty());
    for source in sources {
        let output = rustc(&["cfgenum"])
            .args(["--emit=metadata", "--verbose", "-Adead_code", "--diagnostic-width=140"])
            .args(["--out-dir", env!("CARGO_TARGET_TMPDIR")])
            .arg(source.strip_prefix(ROOT).unwrap())
            .output()
            .unwrap();
        let found = steady_lines(&String::from_utf8_lossy(&output.stderr));
        let expected = steady_lines(&std::fs::read_to_string(source.with_extension("stderr")).unwrap());
        assert!(!output.status.success() && found == expected, "{} gives:\n{}", source.display(), found.join("\n"));
    }
}

/// These errors are wholly in our words, so they hold for any compiler.
#[test]
fn attributes() {
    fail_to_compile("tests/ui/attributes");
}

#[rustversion::attr(not(stable(1.95)), ignore = "other compilers put their own words round ours")]
#[test]
fn found_by_the_compiler() {
    fail_to_compile("tests/ui/compiler");
}

#[cfg(feature = "regex")]
#[test]
fn patterns() {
    fail_to_compile("tests/ui/regex");
}
