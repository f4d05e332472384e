//! What a file's name says.

use std::path::Path;

use crate::printable::printable;

/// The suffixes that compression adds to a name.
pub(crate) const COMPRESSED: [&str; 5] = [".gz", ".bz2", ".zst", ".zstd", ".xz"];

/// A name's last part in lower case, without the suffixes of compression.
pub(crate) fn base(name: &str) -> String {
    let mut base = name.rsplit(['/', '\\']).next().unwrap_or(name).to_lowercase();
    while let Some(shorter) = COMPRESSED.iter().find_map(|suffix| base.strip_suffix(suffix)) {
        base.truncate(shorter.len());
    }
    base
}

/// The extension of a name's [`base`].
pub(crate) fn extension(name: &str) -> String {
    base(name).rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// A path as messages give it.
pub(crate) fn of_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
