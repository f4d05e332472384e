//! Delimited text, under any settings.
#![no_main]

use sscc::{Format, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_last() else { return };
    let reader = match choice % 16 {
        0 => Reader::new().columns("target", "1"),
        1 => Reader::new().columns("3", "1").header(choice > 127),
        2 => Reader::new().separator(b",; \t#|"[usize::from(choice / 16) % 6]).comments("s"),
        3 => Reader::new().header(choice > 127),
        4 => Reader::new().ends(["1", "2"], ["3", "4"]).bipartite(choice > 127),
        5 => Reader::new().filter("3>=0.5".parse().unwrap()),
        6 => Reader::new().format(Format::Edges).strict(true),
        7 => Reader::new().guess(false),
        8 => Reader::new().guess(false).columns("b", "a"),
        9 => Reader::new().guess(false).columns("2", "1").separator(b',').header(choice > 127).comments(""),
        _ => Reader::new(),
    };
    sscc_fuzz::read(&reader, bytes);
});
