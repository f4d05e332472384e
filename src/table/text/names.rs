//! The names that people give to the two ends of an edge.

/// Pairs of words for the two ends, the surest first.
const ROLES: [(&[&str], &[&str]); 5] = [
    (&["source", "src"], &["target", "tgt", "trg", "dst", "dest", "destination", "sink"]),
    (&["from", "origin", "orig"], &["to", "dst", "dest", "destination"]),
    (
        &["sender", "follower", "citing", "caller", "parent"],
        &["receiver", "recipient", "followee", "followed", "cited", "callee", "child"],
    ),
    (&["start", "head"], &["end", "tail"]),
    (&["1", "a"], &["2", "b"]),
];
/// The roles from this one on need a noun beside them, or they might be dates or data.
const NEEDS_NOUN: usize = 3;
/// Words that say that a column holds ids.
const NOUNS: [&str; 7] = ["id", "nid", "node", "vertex", "key", "idx", "index"];
/// Words that say that it does not.
const ATTRIBUTES: [&str; 17] = [
    "date",
    "time",
    "timestamp",
    "ts",
    "at",
    "year",
    "day",
    "type",
    "kind",
    "port",
    "weight",
    "count",
    "score",
    "lat",
    "lon",
    "valid",
    "degree",
];

/// The lower-case words of a name such as `FromNodeId`, `src_ip` or `node1`.
fn words(name: &[u8]) -> Vec<String> {
    let (mut words, mut before) = (Vec::<String>::new(), b' ');
    for &byte in name {
        let joins = before.is_ascii_alphanumeric()
            && before.is_ascii_digit() == byte.is_ascii_digit()
            && !(before.is_ascii_lowercase() && byte.is_ascii_uppercase());
        match words.last_mut() {
            _ if !byte.is_ascii_alphanumeric() => {}
            Some(word) if joins => word.push(byte.to_ascii_lowercase().into()),
            _ => words.push(char::from(byte.to_ascii_lowercase()).into()),
        }
        before = byte;
    }
    // As in `sourceid` or `fromnode`.
    let split = |word: String| {
        let role = NOUNS.iter().find_map(|noun| word.strip_suffix(noun)).filter(|role| {
            ROLES[..NEEDS_NOUN].iter().any(|(sources, targets)| sources.contains(role) || targets.contains(role))
        });
        role.map_or_else(|| vec![word.clone()], |role| vec![role.to_owned(), word[role.len()..].to_owned()])
    };
    words.into_iter().flat_map(split).collect()
}

/// The columns that a header names as the ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ends {
    pub columns: [usize; 2],
    /// For names such as `user1` and `user2`, which ids may have too, what the two share.
    pub stem: Option<String>,
}

pub(super) fn find_ends<'a>(header: impl Iterator<Item = &'a [u8]>) -> Option<Ends> {
    const MOST_COLUMNS: usize = 256;
    let names: Vec<Vec<String>> = header.take(MOST_COLUMNS).map(|name| words(&name[..name.len().min(64)])).collect();
    // The columns that have one of these words, each with its other words.
    let having = |role: &[&str]| -> Vec<(usize, Vec<&str>)> {
        let others = |name: &'_ Vec<String>| name.iter().position(|word| role.contains(&word.as_str()));
        let columns = names.iter().enumerate().filter_map(|(column, name)| Some((column, name, others(name)?)));
        columns
            .map(|(column, name, at)| {
                (column, [&name[..at], &name[at + 1..]].into_iter().flatten().map(String::as_str).collect())
            })
            .collect()
    };
    let mut pairs = Vec::new();
    for (tier, (sources, targets)) in ROLES.iter().enumerate() {
        let targets = having(targets);
        for (source, rest) in having(sources) {
            let Some(&(target, _)) = targets.iter().find(|(target, other)| *target != source && *other == rest) else {
                continue;
            };
            let has_noun = rest.iter().any(|word| NOUNS.contains(word));
            let leads = source + target == 1 && (tier == NEEDS_NOUN || rest.iter().any(|word| word.len() > 1));
            if !rest.iter().any(|word| ATTRIBUTES.contains(word)) && (tier < NEEDS_NOUN || has_noun || leads) {
                let stem = (tier == ROLES.len() - 1).then(|| rest[0].to_owned());
                let sureness = (tier, !rest.iter().all(|word| NOUNS.contains(word)), !has_noun, source);
                pairs.push((sureness, Ends { columns: [source, target], stem }));
            }
        }
    }
    pairs.into_iter().min_by_key(|(sureness, _)| *sureness).map(|(_, ends)| ends)
}

/// Whether a column of this name may well number the rows.
pub(super) fn numbers_rows(name: &[u8]) -> bool {
    let words = words(name);
    words
        .iter()
        .all(|word| ["id", "index", "idx", "row", "edge", "link", "no", "nr", "unnamed", "0"].contains(&word.as_str()))
}

/// Whether a column of this name holds no ids.
pub(super) fn is_attribute(name: &[u8]) -> bool {
    words(name).iter().any(|word| ATTRIBUTES.contains(&word.as_str()))
}

/// Whether a word often heads a column, and seldom is an id.
pub(super) fn is_generic(name: &[u8]) -> bool {
    const GENERIC: [&str; 16] = [
        "id",
        "name",
        "node",
        "vertex",
        "user",
        "friend",
        "person",
        "item",
        "neighbor",
        "neighbour",
        "component",
        "employee",
        "manager",
        "author",
        "coauthor",
        "label",
    ];
    let words = words(name);
    !words.is_empty() && words.iter().all(|word| GENERIC.contains(&word.as_str()))
}
