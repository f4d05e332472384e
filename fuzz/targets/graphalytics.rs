//! A file of vertices and one of edges, parted here by a slash.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    sscc_fuzz::prepare();
    let folder = tempfile::tempdir().unwrap();
    let mut files = bytes.splitn(2, |&byte| byte == b'/');
    for name in ["g.v", "g.e"] {
        std::fs::write(folder.path().join(name), files.next().unwrap_or_default()).unwrap();
    }
    if let Ok(loaded) = sscc::Reader::new().read_path(folder.path().join("g.e")) {
        sscc_fuzz::assert_sound(&loaded.graph);
    }
});
