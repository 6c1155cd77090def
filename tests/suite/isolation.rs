//! A child process shares nothing with the property but the cases. The ignored tests are the subjects.

use crate::common::rerun::{command, finish, rerun, rerun_saving};
use cfgenum::Subset;
use std::collections::HashSet;
use std::io::{Read, Write};
use std::process::Command;
use std::time::Duration;

const SOON: Duration = Duration::from_millis(500);

fn in_any_order() -> Subset<u32> {
    Subset::new().values((100..140).collect::<HashSet<u32>>())
}

#[cfgenum::test(isolate)]
#[ignore = "a subject"]
fn fails_on_one_listed_value(#[enumerable(subset = in_any_order())] number: u32) -> bool {
    number != 123
}

#[test]
fn the_case_that_failed_is_named_whatever_the_order_of_a_subset() {
    let folder = tempfile::tempdir().unwrap();
    rerun_saving("isolation::fails_on_one_listed_value", folder.path())
        .fails_saying(&["counterexample", "shrunk: 123\n"]);
    let file = std::fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap().path();
    assert!(std::fs::read_to_string(file).unwrap().ends_with("v1 123\n"));
}

#[cfgenum::test(timeout = SOON)]
#[ignore = "a subject"]
fn holds_the_output_and_hangs(number: u8) {
    let _locks = (std::io::stdout().lock(), std::io::stderr().lock());
    if number == 200 {
        std::thread::sleep(Duration::MAX);
    }
}

#[cfgenum::test(timeout = SOON)]
#[ignore = "a subject"]
fn never_gives_the_output_back(_: u8) {
    std::mem::forget(std::io::stdout().lock());
    std::thread::sleep(SOON / 150);
}

#[test]
fn a_property_may_hold_the_lock_on_its_output() {
    rerun("isolation::holds_the_output_and_hangs", &[]).fails_saying(&["counterexample", "shrunk: 200\n", "`timeout`"]);
    assert!(rerun("isolation::never_gives_the_output_back", &[]).says(&["all 256 values"]).has_passed);
}

#[cfgenum::test(timeout = Duration::from_secs(20))]
#[ignore = "a subject"]
fn reads_its_input(in_a_program: bool) {
    if in_a_program && cfg!(unix) {
        assert!(Command::new("cat").stdin(std::process::Stdio::inherit()).output().unwrap().stdout.is_empty());
    }
    assert_eq!(std::io::stdin().read(&mut [0]).unwrap(), 0);
}

#[test]
fn standard_input_is_at_its_end() {
    assert!(rerun("isolation::reads_its_input", &[]).says(&["all 2 values"]).has_passed);
}

#[cfg(target_os = "linux")]
#[cfgenum::test(timeout = SOON)]
#[ignore = "a subject"]
fn starts_programs_that_hang(_: ()) {
    use std::os::unix::process::CommandExt;
    let mut programs =
        [Command::new("sleep").arg("600").spawn(), Command::new("sleep").arg("600").process_group(0).spawn()]
            .map(Result::unwrap);
    let mut file = std::fs::File::options().append(true).open(std::env::var("PID_FILE").unwrap()).unwrap();
    programs.iter().for_each(|program| writeln!(file, "{}", program.id()).unwrap());
    programs.iter_mut().for_each(|program| _ = program.wait());
}

#[cfg(target_os = "linux")]
#[test]
fn a_timeout_ends_the_programs_that_the_property_started() {
    let file = tempfile::NamedTempFile::new().unwrap();
    finish(command("isolation::starts_programs_that_hang").env("PID_FILE", file.path())).fails_saying(&["`timeout`"]);
    let programs = std::fs::read_to_string(file.path()).unwrap();
    assert!(programs.lines().count() >= 2);
    programs.lines().for_each(crate::common::rerun::ends);
}

#[cfgenum::test(timeout = SOON)]
#[ignore = "a subject"]
fn prints_for_ever(_: ()) {
    while std::io::stdout().write_all(&[b'x'; 1 << 16]).is_ok() {}
}

#[test]
fn endless_output_is_cut() {
    let run = rerun("isolation::prints_for_ever", &[]);
    assert!(!run.has_passed && run.output.contains("earlier output is left out"));
    assert!(run.output.len() < 3 << 20, "{}", run.output.len());
}

#[cfgenum::test(isolate)]
#[ignore = "a subject"]
fn r#plain(number: u8) {
    if let Ok(binary) = std::env::var("REPLACED_BINARY") {
        std::fs::remove_file(&binary).and_then(|()| std::fs::write(&binary, "another build")).unwrap();
    }
    if number > 50 {
        std::process::abort();
    }
}

#[test]
fn a_test_may_have_a_raw_name() {
    finish(command("isolation::r#plain").arg("isolation::plain")).fails_saying(&["shrunk: 51\n"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_binary_may_be_built_again_during_a_run() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (binary, own) = (folder.path().join("suite"), std::env::current_exe().unwrap());
    std::fs::hard_link(&own, &binary).or_else(|_| std::fs::copy(&own, &binary).map(drop)).unwrap();
    let mut run = Command::new(&binary);
    run.args(["isolation::r#plain", "isolation::plain", "--exact", "--ignored"]).env("CFGENUM_SAVE", "0");
    finish(run.env("REPLACED_BINARY", &binary)).fails_saying(&["shrunk: 51\n"]);
}

#[cfgenum::test(isolate)]
#[ignore = "a subject"]
fn leaves_work_for_its_exit(_: ()) {
    struct Profile;
    impl Drop for Profile {
        fn drop(&mut self) {
            std::fs::write(std::env::var("PROFILE_FILE").unwrap(), "written").unwrap();
        }
    }
    thread_local!(static PROFILE: Profile = const { Profile });
    PROFILE.with(|_| ());
}

/// A coverage profile is written by an exit handler, which is also how glibc drops what the exiting thread holds.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn the_child_ends_by_itself() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(finish(command("isolation::leaves_work_for_its_exit").env("PROFILE_FILE", file.path())).has_passed);
    assert_eq!(std::fs::read_to_string(file.path()).unwrap(), "written");
}
