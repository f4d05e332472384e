//! Parsers for the values of options.

use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// A parser for one of the library's enums, which lists its names in help and completions.
pub fn one_of<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + FromStr<Err: std::error::Error + Send + Sync> + Send + Sync,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|text| text.parse::<T>())
}

/// A number, a power such as `2^-8`, or a fraction such as `1/256`.
fn real(text: &str) -> Option<f64> {
    match (text.split_once('/'), text.split_once('^')) {
        (Some((above, below)), _) => Some(real(above)? / real(below)?),
        (_, Some((base, exponent))) => Some(base.trim().parse::<f64>().ok()?.powf(exponent.trim().parse().ok()?)),
        _ => text.trim().parse().ok(),
    }
}

pub fn rate(text: &str) -> Result<f64, String> {
    let rate = real(text).ok_or("write a rate as 2^-8, 1/256 or 0.0039")?;
    sscc::Faults::at_rate(rate).map(|_| rate.abs()).map_err(|why| why.to_string())
}

/// A number with an optional suffix K, M, G or T, each `step` times the one before.
fn scaled(text: &str, step: f64) -> Option<f64> {
    let power =
        text.chars().last().and_then(|last| "KMGT".find(last.to_ascii_uppercase())).map_or(0, |index| index + 1);
    let value = real(&text[..text.len() - power.min(1)])? * step.powi(power as i32);
    (0.0..=u64::MAX as f64).contains(&value).then_some(value)
}

pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let bare = text.trim_end_matches(['B', 'b']).trim_end_matches('i');
    scaled(bare, 1024.0).map(|bytes| bytes as u64).ok_or("write a size as 256M, 2G or a number of bytes")
}

pub fn count(text: &str) -> Result<u64, &'static str> {
    let whole = scaled(text, 1000.0).filter(|count| (count - count.round()).abs() < 1e-6);
    whole.map(|count| count.round() as u64).ok_or("write a count as 1000, 20M or 2^20")
}

/// A threshold, and how it was typed.
pub fn threshold(text: &str) -> Result<(String, f64), &'static str> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    Ok((text.trim().into(), value.ok_or("give finite numbers, as in 0.5,0.9,0.99")?))
}

pub fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"ctrl-a" => Ok(0x01),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err("give one ASCII character, `tab`, `ctrl-a` or `space`"),
    }
}

/// One or more columns, by name or by number.
#[derive(Clone, Debug)]
pub struct Columns(pub Vec<String>);

pub fn columns(text: &str) -> Result<Columns, &'static str> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).trim(csv::Trim::All).from_reader(text.as_bytes());
    reader
        .deserialize()
        .next()
        .and_then(Result::ok)
        .map(Columns)
        .ok_or("give columns by name or number, as in `2,3` or `from,to`")
}

pub fn two_columns(text: &str) -> Result<[String; 2], &'static str> {
    columns(text).ok().and_then(|columns| columns.0.try_into().ok()).ok_or("give two columns, as in `2,3` or `from,to`")
}

/// The inverse of [`columns`].
pub fn column_list(columns: &[String]) -> String {
    let quoted = |name: &String| {
        if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.clone() }
    };
    columns.iter().map(quoted).collect::<Vec<_>>().join(",")
}

/// `word` as a POSIX shell reads it back, on one line.
pub fn shell_word(word: impl Display) -> String {
    let word = word.to_string();
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "_-./,:=+".contains(c)) {
        return word;
    }
    format!("'{}'", word.replace('\'', r"'\''").replace('\n', r"'$'\n''").replace('\r', r"'$'\r''"))
}

/// A time in seconds, or with the unit `s`, `m` or `h`.
pub fn duration(text: &str) -> Result<std::time::Duration, String> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds =
        units.iter().find_map(|(unit, seconds)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * seconds));
    seconds
        .and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok())
        .ok_or("write it as 90, 90s, 10m or 2h".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_sizes_and_counts_are_read_in_every_spelling() {
        for text in ["2^-8", "1/256", "0.00390625", "1/2^8", "3.90625e-3"] {
            assert_eq!(rate(text), Ok(0.003_906_25), "{text}");
        }
        for text in ["2", "-0.1", "nan", "1/0", "0/0", "2^-40", "", "often"] {
            assert!(rate(text).is_err(), "{text}");
        }
        assert_eq!(["256M", "256MiB", "0.25g", "268435456"].map(bytes), [Ok(268_435_456); 4]);
        assert_eq!(["20M", "2e7", "20000000"].map(count), [Ok(20_000_000); 3]);
        assert_eq!(count("2^20"), Ok(1_048_576));
        assert!(count("1.5").is_err() && count("é").is_err() && bytes("-1").is_err());
    }
}
