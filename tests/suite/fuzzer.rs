//! The hooks of `fuzz_target!`, driven as libFuzzer drives them.

use crate::common::rerun::{command, finish};
use cfgenum::__private::Fuzzer;
use cfgenum::Subset;

fn fuzzer(trouble: fn()) -> Fuzzer {
    let lists = Subset::<Vec<u8>>::new().filter(move |list| (list.len() > 20).then(trouble).is_none());
    Fuzzer::new(lists, |_, len, _| len)
}

fn inputs(fuzzer: &mut Fuzzer, seed: u32) -> Vec<u8> {
    let mut input = vec![0; 4_096];
    let len = fuzzer.edit(&[], None, &mut input, seed);
    input[..len].to_vec()
}

#[test]
fn a_case_that_the_filter_panics_on_becomes_an_input() {
    let mut fuzzer = fuzzer(|| panic!("too long"));
    let failure = (0..2_000).find_map(|seed| {
        let input = inputs(&mut fuzzer, seed);
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| fuzzer.run(&input, |_: Vec<u8>| ()))).err()
    });
    assert!(failure.unwrap().downcast_ref::<String>().unwrap().starts_with("the filter panicked"));
}

#[test]
#[ignore = "a subject"]
fn hangs_in_its_filter() {
    let mut fuzzer = fuzzer(|| std::thread::sleep(std::time::Duration::from_secs(60)));
    assert!((0..2_000).all(|seed| inputs(&mut fuzzer, seed).len() < 4_096));
}

#[test]
fn a_case_that_the_filter_hangs_on_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let prefix = format!("-artifact_prefix={}/", folder.path().display());
    finish(command("fuzzer::hangs_in_its_filter").args(["--", "-timeout=1", &prefix]))
        .fails_saying(&["timeout of 1 s"]);
    let input = std::fs::read(std::fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap().path()).unwrap();
    assert!(fuzzer(|| ()).text_of(&input).matches(',').count() >= 20);
}
