use std::fs::{self, File};
use std::io;

use super::{BLOCK_BYTES, BLOCKS, DiskWriter};

/// No two of its words are equal, so a block that is lost, repeated or out of turn shows.
fn content(bytes: usize) -> Vec<u8> {
    (0u32..).flat_map(u32::to_le_bytes).take(bytes).collect()
}

fn write_all(writer: &mut DiskWriter, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[writer.write(bytes)?..];
    }
    Ok(())
}

#[test]
fn a_file_is_whole_wherever_it_ends_and_however_it_is_cut() {
    let (folder, all) = (tempfile::tempdir().unwrap(), content((BLOCKS + 3) * BLOCK_BYTES + 4097));
    let path = folder.path().join("file");
    for length in [0, 1, BLOCK_BYTES - 1, BLOCK_BYTES, BLOCK_BYTES + 1, BLOCK_BYTES + 512, 2 * BLOCK_BYTES, all.len()] {
        for piece in [100_003, BLOCK_BYTES, all.len()] {
            let mut writer = DiskWriter::new(File::create(&path).unwrap());
            for bytes in all[..length].chunks(piece) {
                write_all(&mut writer, bytes).unwrap();
                assert_eq!(writer.write(&[]).unwrap(), 0);
            }
            writer.finish().unwrap();
            assert!(fs::read(&path).unwrap() == all[..length], "{length} bytes in pieces of {piece}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_on_the_thread_is_reported_with_its_cause() {
    let on_a_full_disk = || {
        let mut writer = DiskWriter::new(File::options().write(true).open("/dev/full").unwrap());
        writer.relay = Some(super::Relay::start(writer.file.clone()).unwrap());
        writer
    };
    let mut writer = on_a_full_disk();
    write_all(&mut writer, b"the last block").unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), io::ErrorKind::StorageFull);

    let mut writer = on_a_full_disk();
    let error = write_all(&mut writer, &content((BLOCKS + 1) * BLOCK_BYTES)).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::StorageFull);
    assert_eq!(writer.finish().unwrap_err().to_string(), "an earlier write has failed");
}
