//! The main job ends with the right answer under every pair of values of its options, on each engine.

use std::collections::{BTreeMap, BTreeSet};

use parquet::file::reader::{FileReader, SerializedFileReader};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::{Ran, SSCC, Scratch, oracle, run};

/// Stands for a process that is confined to one CPU, and is given no `--threads`.
const ONE_CPU: &str = "one-cpu";
const THREADS: &[&str] = &["--threads 1", "--threads 3", ONE_CPU];
const STREAMING: &[&str] = &["", "--stream"];
const ALGORITHMS: &[&str] = &["forest", "sslp", "sslp-oc", "sclp", "tmr", "lp"];
const FAULTS: &[&str] = &["", "--fault-rate 2^-10", "--fault-rate 2^-14 --fault-model memory --fault-scope all"];
const GPU_MEMORY: &[&str] = &["", "--gpu-memory 90K"];
const OUTPUTS: &[&str] = &["-o -", "-o labels.csv", "-o labels.parquet", "--sizes -", "--largest -", "--certificate c"];
const VERTICES: usize = 2000;

/// Choices of one value for each option, among which every two values of different options meet.
fn covering<const N: usize>(options: [&[&'static str]; N]) -> Vec<[&'static str; N]> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(2016);
    let couples = || (0..N).flat_map(|first| (first + 1..N).map(move |second| (first, second)));
    let mut unmet = BTreeSet::new();
    for (first, second) in couples() {
        for &value in options[first] {
            unmet.extend(options[second].iter().map(|&other| (first, value, second, other)));
        }
    }
    let pairs = |choice: [&'static str; N]| couples().map(move |(a, b)| (a, choice[a], b, choice[b]));
    let mut choices = Vec::new();
    while !unmet.is_empty() {
        let candidates = (0..500).map(|_| options.map(|values| values[rng.random_range(0..values.len())]));
        let best = candidates.max_by_key(|&choice| pairs(choice).filter(|pair| unmet.contains(pair)).count()).unwrap();
        pairs(best).for_each(|pair| _ = unmet.remove(&pair));
        choices.push(best);
    }
    choices
}

/// The lines of a table that hold two numbers and nothing else.
fn rows(text: &str) -> Vec<(u32, u32)> {
    let row = |line: &str| {
        let (a, b) = line.split_once([' ', '\t', ','])?;
        Some((a.parse().ok()?, b.parse().ok()?))
    };
    text.lines().filter_map(row).collect()
}

fn parquet_rows(scratch: &Scratch) -> Vec<(u32, u32)> {
    let file = SerializedFileReader::new(std::fs::File::open(scratch.path("labels.parquet")).unwrap()).unwrap();
    let mut text = String::new();
    for row in file.get_row_iter(None).unwrap() {
        let cells: Vec<String> = row.unwrap().get_column_iter().map(|(_, cell)| cell.to_string()).collect();
        text += &(cells.join(",") + "\n");
    }
    rows(&text)
}

/// Runs `sscc` on the first CPU that the tests may use. Only Linux has a tool for that.
fn on_one_cpu(scratch: &Scratch, line: &str) -> Ran {
    if !cfg!(target_os = "linux") {
        return run(scratch.command(SSCC).env("RAYON_NUM_THREADS", "1").args(line.split_whitespace()), b"");
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let cpu = allowed.trim().split([',', '-']).next().unwrap();
    run(scratch.command("taskset").args(["-c", cpu, SSCC]).args(line.split_whitespace()), b"")
}

/// Compares what a run has written to `output` with the answer of petgraph.
fn assert_right(scratch: &Scratch, output: &str, ran: &Ran, line: &str) {
    let edges = rows(&scratch.text("islands.mtx"));
    let from_zero = oracle(VERTICES, edges.iter().map(|&(a, b)| (a - 1, b - 1)));
    let labels: Vec<(u32, u32)> = (1..).zip(from_zero.iter().map(|label| label + 1)).collect();
    let mut counts = BTreeMap::new();
    labels.iter().for_each(|&(_, label)| *counts.entry(label).or_insert(0u32) += 1);
    let mut sizes = Vec::from_iter(counts);
    sizes.sort_by_key(|&(label, size)| (std::cmp::Reverse(size), label));
    let undirected = |edges: Vec<(u32, u32)>| {
        Vec::from_iter(BTreeSet::from_iter(edges.into_iter().map(|(a, b)| (a.min(b), a.max(b)))))
    };
    let (found, right) = match output {
        "-o -" => (rows(&ran.out), labels),
        "-o labels.csv" => (rows(&scratch.text("labels.csv")), labels),
        "-o labels.parquet" => (parquet_rows(scratch), labels),
        "--sizes -" => (rows(&ran.out), sizes),
        "--certificate c" => (rows(&scratch.sscc("verify islands.mtx c -o -").ok().out), labels),
        _ => {
            let is_kept = |&(a, b): &(u32, u32)| a != b && labels[a as usize - 1].1 == sizes[0].0;
            (undirected(rows(&ran.out)), undirected(edges.into_iter().filter(is_kept).collect()))
        }
    };
    assert!(found == right, "{line}: a wrong answer");
}

fn every_pair_ends(devices: &[&'static str]) {
    let choices = covering([devices, THREADS, STREAMING, ALGORITHMS, FAULTS, GPU_MEMORY, OUTPUTS]);
    for (seed, [device, threads, streaming, algorithm, faults, gpu_memory, output]) in choices.into_iter().enumerate() {
        let line = format!("run islands.mtx --device {device} --algorithm {algorithm} --seed {seed}");
        let (scratch, line) = (Scratch::new(), format!("{line} {streaming} {faults} {gpu_memory} {output}"));
        let ran =
            if threads == ONE_CPU { on_one_cpu(&scratch, &line) } else { scratch.sscc(&format!("{line} {threads}")) };
        // Faults may defeat an algorithm with no witnesses, or one whose reliable passes they strike.
        let may_be_unproven = faults.contains("all") || (!faults.is_empty() && ["tmr", "lp"].contains(&algorithm));
        if may_be_unproven && ran.code == 1 {
            assert_eq!(rows(&ran.exits(1, "no proven answer").out), [], "{line}");
            assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1, "{line}: a file was written");
        } else {
            assert_right(&scratch, output, &ran.ok(), &line);
        }
    }
}

#[test]
fn every_pair_ends_on_the_cpu() {
    every_pair_ends(&["cpu", "auto"]);
}

#[test]
fn every_pair_ends_on_the_gpu() {
    every_pair_ends(&["gpu"]);
}
