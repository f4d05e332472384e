//! Programs that were written against each release, and still have to work. The first is commit 2052c31, and the
//! second 378ab09.

mod first_api;
mod first_command;
mod second_api;

#[cfg(unix)]
#[test]
fn a_script_for_the_second_release_runs() {
    let tests = concat!(env!("CARGO_MANIFEST_DIR"), "/tests");
    let programs = std::path::Path::new(crate::support::SSCC).parent().unwrap().display();
    let script = format!("PATH='{programs}':$PATH bash '{tests}/suite/released/second_command.sh' '{tests}/fixtures'");
    let ran = crate::support::Scratch::new().shell(&format!("exec 2>&1; {script}"));
    assert_eq!(ran.code, 0, "{}", ran.out);
}
