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

/// Undoes the `%XX` with which writers keep a value's characters out of a path.
pub(super) fn unescape(text: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let Some((&byte, after)) = rest.split_first() {
        let digits = after.get(..2).filter(|digits| byte == b'%' && digits.iter().all(u8::is_ascii_hexdigit));
        let escaped = digits.and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(byte));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}
