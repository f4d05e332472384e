//! Text from the input, made safe to put in a message.

/// `text` with its control characters spelled out, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders_text { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// Bytes of a file, quoted, shortened and made printable.
pub(crate) fn show(bytes: impl AsRef<[u8]>) -> String {
    const MOST: usize = 60;
    let bytes = bytes.as_ref();
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MOST)]).replace('\t', " ");
    format!("`{}{}`", printable(text.trim()), if bytes.len() > MOST { "..." } else { "" })
}
