//! Square tables of numbers.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sscc_fuzz::read_as(sscc::Format::Matrix, bytes));
