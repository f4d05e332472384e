//! Compression, zip and tar, and telling formats by their content.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    sscc_fuzz::read(&sscc::Reader::new(), bytes);
});
