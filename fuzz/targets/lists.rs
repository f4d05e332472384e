//! Adjacency lists and SIF.
#![no_main]

use sscc::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Format::AdjacencyList, Format::Sif] {
        sscc_fuzz::read_as(format, bytes);
    }
});
