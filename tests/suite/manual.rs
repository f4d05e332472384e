//! The manual's commands work, and print what it shows.
//!
//! In a `console` block, a line that starts with `$` is run, and must exit 0 unless it ends in
//! `# exits N`. The lines below it are what it prints, where `...` stands for any lines.
#![cfg(unix)]

use std::path::{Path, PathBuf};

use crate::support::{SSCC, Scratch};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Example<'a> {
    command: &'a str,
    output: Vec<&'a str>,
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let docs = std::fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.is_file()).chain([Path::new(ROOT).join("README.md")])
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut examples = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push(Example { command, output: Vec::new() }),
                None => examples.last_mut().expect("a block starts with a command").output.push(line),
            }
        }
    }
    examples
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([first, shown @ ..], [line, printed @ ..]) => first == line && matches(shown, printed),
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let programs = Path::new(SSCC).parent().unwrap().display();
    let mut commands = 0;
    for path in pages() {
        let (name, page, scratch) = (path.display(), std::fs::read_to_string(&path).unwrap(), Scratch::new());
        std::os::unix::fs::symlink(format!("{ROOT}/graphs"), scratch.path("graphs")).unwrap();
        commands += examples(&page).len();
        for Example { command, output } in examples(&page) {
            let line = command.replace("cargo run --release -q --", "sscc");
            let ran = scratch.shell(&format!("PATH='{programs}':$PATH; exec 2>&1; {line}"));
            let code = command.rsplit_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap());
            let printed: Vec<&str> = ran.out.lines().collect();
            assert!(
                ran.code == code && matches(&output, &printed),
                "{name}: {command}: exit {}\n{}",
                ran.code,
                ran.out
            );
        }
    }
    assert!(commands > 50, "only {commands} commands were found");
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = std::fs::read_to_string(target).unwrap_or_else(|why| panic!("{page:?}: {link}: {why}"));
            let mut anchors = target.lines().filter(|line| line.starts_with('#')).map(anchor_of);
            assert!(anchor.is_empty() || anchors.any(|each| each == anchor), "{page:?}: {link}");
        }
    }
}

fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    words.chars().filter(|&c| c.is_alphanumeric() || c == '-').collect()
}
