//! What a user sees when a test fails, crashes or hangs. The ignored tests are the subjects, which the others run.

use crate::common::E;
use crate::common::package::Package;
use crate::common::rerun::{command, finish, rerun};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

fn hang() -> ! {
    loop {
        std::thread::park();
    }
}

mod subject {
    use super::*;

    fn recurse(depth: u64) -> u64 {
        if depth == u64::MAX { 0 } else { std::hint::black_box(recurse(depth + 1)) + 1 }
    }

    #[cfgenum::test(isolate)]
    #[ignore = "a subject"]
    fn overflows(list: Vec<u32>) {
        if list.iter().any(|number| *number > 1_000) {
            recurse(0);
        }
    }

    #[cfgenum::test(keep_going)]
    #[ignore = "a subject"]
    fn ends_in_three_ways(number: u8) {
        match number {
            20 => std::process::abort(),
            30 => std::process::exit(0),
            _ => assert_ne!(number, 40),
        }
    }

    #[cfgenum::test(timeout = Duration::from_millis(300))]
    #[ignore = "a subject"]
    fn times_out(number: u8) {
        if number == 77 {
            hang();
        }
    }

    #[cfgenum::test]
    #[ignore = "a subject"]
    fn hangs_while_shrinking(list: Vec<u8>) -> bool {
        static HAS_FAILED: std::sync::OnceLock<()> = std::sync::OnceLock::new();
        if HAS_FAILED.get().is_some() {
            hang();
        }
        list.len() < 9 || HAS_FAILED.set(()).is_err()
    }

    #[cfgenum::test(isolate)]
    #[ignore = "a subject"]
    fn hangs_in_a_child(number: u8) {
        if number == 5 {
            std::fs::write(std::env::var("PID_FILE").unwrap(), std::process::id().to_string()).unwrap();
            hang();
        }
    }

    #[cfgenum::test]
    #[ignore = "a subject"]
    fn panics_twice(number: u8) {
        struct Bomb;
        impl Drop for Bomb {
            fn drop(&mut self) {
                assert!(!std::thread::panicking(), "the second panic");
            }
        }
        let _bomb = Bomb;
        assert!(number != 42, "the first panic");
    }

    #[cfgenum::test]
    #[ignore = "a subject"]
    fn replaces_the_hook(number: u8) {
        std::panic::set_hook(Box::new(|_| ()));
        assert!(number < 3, "the payload");
    }

    #[cfgenum::test]
    #[ignore = "a subject"]
    fn prints(number: u32) {
        println!("looking at {number}");
        assert!(number < 1_000, "too large");
    }

    #[cfgenum::test(cases = 5, seed = 1)]
    #[ignore = "a subject"]
    fn passes(e: E) {
        cfgenum::assume(e != E::Y);
        cfgenum::label(format_args!("a label; with, marks"));
        println!("{e:?}");
    }

    #[cfg(feature = "rayon")]
    mod in_parallel {
        #[cfgenum::test(parallel)]
        #[ignore = "a subject"]
        fn first(_: u8) {}

        #[cfgenum::test(parallel)]
        #[ignore = "a subject"]
        fn second(number: u8) -> bool {
            println!("looking at {number}");
            number < 100
        }
    }
}

#[test]
fn a_crash_in_isolation_is_named_and_shrunk() {
    rerun("reports::subject::overflows", &[]).fails_saying(&[
        "shrunk: [1001]",
        "a stack overflow",
        "CFGENUM_REPLAY=v1-",
    ]);
    rerun("reports::subject::ends_in_three_ways", &[("CFGENUM_ISOLATE", "1")]).fails_saying(&[
        "1 of 3",
        "shrunk: 20",
        "ended its process",
        "2 of 3",
        "shrunk: 30",
        ": 0",
        "3 of 3",
        "shrunk: 40",
        "left: 40",
    ]);
    rerun("reports::subject::times_out", &[]).fails_saying(&["shrunk: 77", "`timeout` of 300ms"]);
}

#[test]
fn a_pass_in_isolation_is_the_same_pass() {
    let summaries = ["0", "1"].map(|isolate| {
        let run = rerun("reports::subject::passes", &[("CFGENUM_ISOLATE", isolate), ("CFGENUM_CASES", "2000")]);
        run.says(&["1 discarded", "100.0% a label; with, marks"]);
        run.output.lines().skip_while(|line| !line.starts_with("all ")).take(3).collect::<String>()
    });
    assert_eq!(summaries[0], summaries[1]);
}

#[test]
fn a_hang_is_named_past_the_capture() {
    let mut child = command("reports::subject::hangs_while_shrinking")
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let lines =
        BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap).filter(|line| !line.is_empty());
    let lines: Vec<String> = lines.take(5).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        lines[0].starts_with(
            "cfgenum: `reports::subject::hangs_while_shrinking` is still shrinking, and has failed on this case: ["
        ),
        "{lines:?}"
    );
    assert!(
        lines[3].ends_with("has run for 10 s on this case: []") && lines[4].contains("CFGENUM_REPLAY=v1-"),
        "{lines:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_hanging_child_ends_with_its_parent() {
    use crate::common::rerun::{ends, eventually};
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut parent = command("reports::subject::hangs_in_a_child")
        .env("PID_FILE", file.path())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let child: u32 = eventually(|| std::fs::read_to_string(file.path()).ok()?.parse().ok());
    parent.kill().unwrap();
    parent.wait().unwrap();
    ends(child);
}

#[test]
fn an_abort_by_a_second_panic_names_the_case_and_both_panics() {
    rerun("reports::subject::panics_twice", &[]).fails_saying(&[
        "about to abort on this case: 42",
        "the first panic",
        "the second panic",
    ]);
}

#[test]
fn a_panic_that_aborts_names_the_case() {
    let main = r#"fn main() { _ = cfgenum::Check::new().run(|n: &u8| if *n == 2 { cfgenum::discard() } else { assert!(*n < 9, "too large") }); }"#;
    let package = Package::new("aborts", "[profile.dev]\npanic = 'abort'", main);
    finish(package.cargo("run").env("CFGENUM_SAVE", "0")).fails_saying(&[
        "about to abort on this case: 9",
        "CFGENUM_REPLAY=v1-",
        "too large",
    ]);
}

#[test]
fn a_later_panic_hook_loses_no_message() {
    rerun("reports::subject::replaces_the_hook", &[]).fails_saying(&["shrunk: 3\nthe property panicked:\nthe payload"]);
}

#[test]
fn the_shrunk_case_prints_last_with_its_backtrace() {
    for isolate in ["0", "1"] {
        let run = rerun("reports::subject::prints", &[("RUST_BACKTRACE", "1"), ("CFGENUM_ISOLATE", isolate)]);
        run.fails_saying(&[
            "shrunk: 1000",
            "run once more: 1000 ----\nlooking at 1000\n",
            "too large",
            "stack backtrace",
            "reports::subject::prints::prints",
        ]);
        let last = run.output.split_once("run once more").unwrap().1;
        assert_eq!([last.matches("looking at").count(), run.output.matches("stack backtrace").count()], [1, 1]);
    }
}

#[cfg(feature = "rayon")]
#[test]
fn a_second_parallel_test_shows_its_output() {
    finish(
        command("reports::subject::in_parallel::first")
            .args(["reports::subject::in_parallel::second", "--test-threads=1"]),
    )
    .fails_saying(&["second stdout", "run once more: 100 ----\nlooking at 100\n"]);
}

#[test]
fn the_environment_overrides_the_code() {
    let cases = |variables: &[(&str, &str)]| {
        let run = rerun("reports::subject::passes", variables);
        run.output.lines().filter(|line| line.starts_with(['X', 'N', 'A', 'M'])).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(cases(&[("CFGENUM_CASES", "40")]).len(), 39);
    assert_eq!(
        cases(&[("CFGENUM_CASES", "40"), ("CFGENUM_SEED", "1")]),
        cases(&[("CFGENUM_CASES", "40"), ("CFGENUM_TIME", "1000")])
    );
    assert_ne!(cases(&[("CFGENUM_CASES", "40"), ("CFGENUM_SEED", "2")]), cases(&[("CFGENUM_CASES", "40")]));
    assert_eq!(cases(&[("CFGENUM_TIME", "0.000000001")]), ["X"]);
    for (name, value) in
        [("CFGENUM_SEED", "-1"), ("CFGENUM_CASES", "many"), ("CFGENUM_TIME", "5s"), ("CFGENUM_ISOLATE", "2")]
    {
        rerun("reports::subject::passes", &[(name, value)]).fails_saying(&[&format!("`{name}={value}` is not valid")]);
    }
}
