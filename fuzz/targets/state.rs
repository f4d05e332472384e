//! The state of `sscc update`. One that opens must take more rows, and must open again once it is written.
#![no_main]

use sscc::{ClusterState, Reader, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    sscc_fuzz::prepare();
    let Ok(state) = ClusterState::read(bytes) else { return };
    let mut solver = sscc::Solver::builder().device(sscc::Device::Cpu).build().unwrap();
    let keyed = Reader::new().id(["id"]).key(["email"]).key(["phone"]);
    for (reader, replaces) in [(Reader::new().columns("id", "phone"), false), (keyed.clone(), false), (keyed, true)] {
        let rows = Source::reader("", "id,email,phone\n1,a@x.org,2\n70,b@x.org,555\n".as_bytes());
        let update = solver.update(Some(state.clone())).replace(replaces).drop_most(true).new_rules(true);
        let Ok(updated) = update.run(&reader, rows) else { continue };
        let mut written = Vec::new();
        updated.state().write(&mut written).unwrap();
        assert_eq!(ClusterState::read(&written[..]).unwrap().cluster_count(), updated.components().count());
        updated.write_clusters(Vec::new(), sscc::TableFormat::Csv).unwrap();
    }
});
