//! Certificates. The checksum is made right, so that the bytes reach the decoder and the verifier.
#![no_main]

use sscc::{Certificate, Reader, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    sscc_fuzz::prepare();
    let body = &bytes[..bytes.len().saturating_sub(4)];
    let Ok(certificate) = Certificate::from_bytes(&[body, &crc32fast::hash(body).to_le_bytes()].concat()) else {
        return;
    };
    for text in ["0 1\n1 2\n3 4\n", "5 70\n70 900\n1 1\n", "a b\nb é\n"] {
        let graph = Reader::new().read("", text.as_bytes()).unwrap().graph;
        let whole = certificate.verify(&graph).ok();
        let streamed = certificate.verify_streaming(&Reader::new(), Source::reader("", text.as_bytes())).ok();
        assert_eq!(whole.is_some(), streamed.is_some());
        for components in whole.into_iter().chain(streamed.map(|(components, _)| components)) {
            assert_eq!(components.labels(), sscc::components(&graph).unwrap().labels());
        }
    }
});
