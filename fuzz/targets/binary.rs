//! The three binary forms of CSR.
#![no_main]

use sscc::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Format::Sg, Format::Wsg, Format::Egr] {
        sscc_fuzz::read_as(format, bytes);
    }
});
