//! What the names of columns say.

/// Side markers: the words for one end, and those for the other. The surest come first.
const SIDES: [(&str, &str, SideMarker); 13] = [
    ("source src", "target tgt trg dst dest destination sink", SideMarker::Role),
    ("from origin orig", "to dst dest destination", SideMarker::Role),
    (
        "sender follower citing caller parent",
        "receiver recipient followee followed cited callee child",
        SideMarker::Role,
    ),
    ("start head", "end tail", SideMarker::Word),
    ("1 a", "2 b", SideMarker::Symbol),
    ("left lhs ltable", "right rhs rtable", SideMarker::Word),
    ("l", "r", SideMarker::Word),
    ("subject subj", "object obj", SideMarker::Word),
    ("query bait qseqid", "subject target hit prey sseqid", SideMarker::Word),
    ("x", "y", SideMarker::Symbol),
    ("u", "v", SideMarker::Symbol),
    ("i", "j", SideMarker::Symbol),
    ("0", "1", SideMarker::Symbol),
];
/// The place of those two in [`SIDES`].
const LEFT_AND_RIGHT: usize = 5;
/// Words that say that a column holds ids.
const NOUNS: &str = "id nid node vertex key idx index uuid uid guid qid iid";
/// Words that say that it does not.
const ATTRIBUTES: &str = "date time timestamp ts at year day type kind port weight count score lat lon valid degree";
/// Words that often say so, but may be part of an end's name too.
const MEASURES: &str = "age amount price cost rating rank value prob probability similarity sim distance dist confidence \
                        length len size pos position strand latitude longitude lng month relation rel predicate frequency freq \
                        quantity qty capacity duration stars votes views clicks retweets";
/// Words that often head a column of ids, and seldom are ids.
const GENERIC: &str = "id name node vertex user friend person item neighbor neighbour component employee manager author \
                       coauthor label email phone account customer product cluster record uuid username";

/// What else a list of vertices is often headed with.
const KINDS: &str = "key sku code number entity doc document gene protein title url word term company city package";
/// What people buy, rate or belong to.
const THINGS: &str =
    "item product movie film artist song track album game book paper article post tag order group business course";
/// What one vertex may be to another of its own kind.
const ROLES: &str = "friend neighbor neighbour manager supervisor boss report reports mentor mentee advisor adviser coauthor partner \
                     spouse mother father sibling ancestor descendant relative contact peer winner loser opponent home away \
                     referrer referee referral inviter invitee rater rated trustor trustee voter candidate buyer seller \
                     lender borrower creditor debtor supplier duplicate dup dupe match matched master canonical golden \
                     original merged survivor linked link related similar other alias synonym old new previous prev next \
                     predecessor successor upstream downstream reference ref citation dependency dependent root reply \
                     retweet mentioned follows following ego alter acquaintance first second primary secondary in out \
                     up down init term pre prereq prerequisite counterparty";

/// How much a side marker says alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SideMarker {
    /// It names an end, as `source` does.
    Role,
    /// It names a side, but of dates and intervals too.
    Word,
    /// Ids may have it as well, as `user1` and `user2` do.
    Symbol,
}

fn is_side_marker(word: &str) -> bool {
    SIDES.iter().any(|&(a, b, _)| is_among(a, word) || is_among(b, word))
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// The lower-case words of a name such as `FromNodeId`, `src_ip` or `node1`.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut words, mut before) = (Vec::<String>::new(), ' ');
    for c in name.chars().take(64) {
        let continues = before.is_alphanumeric()
            && before.is_ascii_digit() == c.is_ascii_digit()
            && !(before.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if continues => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        before = c;
    }
    words.into_iter().flat_map(split_role_from_noun).collect()
}

/// Splits a word such as `sourceid` or `fromnode`.
fn split_role_from_noun(word: String) -> Vec<String> {
    let is_role = |role: &&str| {
        SIDES.iter().any(|&(a, b, marker)| marker == SideMarker::Role && (is_among(a, role) || is_among(b, role)))
    };
    match NOUNS.split(' ').filter_map(|noun| word.strip_suffix(noun)).find(is_role) {
        Some(role) => vec![role.to_owned(), word[role.len()..].to_owned()],
        None => vec![word],
    }
}

/// Two columns whose names differ only in a side marker.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub columns: [usize; 2],
    pub marker: SideMarker,
    /// The marker's place in [`SIDES`].
    pub side: usize,
    /// The words that the two names share.
    pub stem: Vec<String>,
}

impl Pair {
    pub fn has_noun(&self) -> bool {
        self.stem.iter().any(|word| is_among(NOUNS, word))
    }

    /// Whether the names share more than single letters.
    pub fn has_a_word(&self) -> bool {
        self.stem.iter().any(|word| word.len() > 1)
    }

    /// Whether the names have nothing but the marker and nouns, as `source` or `id_l`.
    pub fn is_bare(&self) -> bool {
        self.stem.iter().all(|word| is_among(NOUNS, word))
    }

    /// Whether the names say that these are ends, and not only that they belong together.
    pub fn is_sure(&self) -> bool {
        self.marker == SideMarker::Role || self.has_noun()
    }

    /// Whether the names say that these are ids, and not some property of the ends.
    pub fn names_ids(&self) -> bool {
        self.has_noun() || (self.marker == SideMarker::Role && self.stem.is_empty())
    }

    /// Pairs of a lower rank are the likelier ends.
    pub fn rank(&self) -> impl Ord + use<> {
        (!self.is_sure(), self.side, !self.is_bare(), !self.has_noun())
    }
}

/// The pairs among `names` that are no attributes, the likeliest ends first.
pub(super) fn pairs(names: &[impl AsRef<str>]) -> Vec<Pair> {
    let mut pairs = all_pairs(names);
    let has_any = |pair: &Pair, list| pair.stem.iter().any(|word| is_among(list, word));
    pairs.retain(|pair| !has_any(pair, ATTRIBUTES) && (pair.is_sure() || !has_any(pair, MEASURES)));
    pairs.sort_by_key(|pair| (pair.rank(), pair.columns[0]));
    pairs
}

/// The pairs that give each end's type, such as `source_type` and `target_type`.
pub(super) fn type_pairs(names: &[impl AsRef<str>]) -> Vec<Pair> {
    let mut pairs = all_pairs(names);
    pairs.retain(|pair| pair.stem.last().is_some_and(|word| is_among("type kind", word)));
    pairs
}

/// Those of attributes too, in no order.
pub(super) fn all_pairs(names: &[impl AsRef<str>]) -> Vec<Pair> {
    const MOST_MARKED: usize = 256;
    let names: Vec<Vec<String>> = names.iter().map(|name| words(name.as_ref())).collect();
    // The columns that have one of the `markers`, with their other words.
    let marked = |markers: &str| {
        let (markers, mut found): (Vec<&str>, _) = (markers.split(' ').collect(), Vec::new());
        for (column, name) in names.iter().enumerate() {
            for at in (0..name.len()).filter(|&at| markers.contains(&&*name[at])).take(2) {
                found.push((column, [&name[..at], &name[at + 1..]].concat()));
            }
        }
        // A wide table may have thousands of measures such as `x_17`. Names of ids go before those.
        if found.len() > MOST_MARKED {
            found.sort_by_key(|(_, stem)| !stem.iter().all(|word| is_among(NOUNS, word)));
            found.truncate(MOST_MARKED);
        }
        found
    };
    let mut pairs: Vec<Pair> = Vec::new();
    for (side, &(sources, targets, marker)) in SIDES.iter().enumerate() {
        let targets = marked(targets);
        for (source, stem) in marked(sources) {
            let Some(&(target, _)) = targets.iter().find(|(target, other)| *target != source && *other == stem) else {
                continue;
            };
            if pairs.iter().all(|pair| pair.columns != [source, target]) {
                pairs.push(Pair { columns: [source, target], marker, side, stem });
            }
        }
    }
    // A join in Polars marks only the right side: `id` and `id_right`.
    for (target, stem) in marked("right") {
        let is_free = pairs.iter().all(|pair| pair.columns[1] != target);
        if let Some(source) = names[..target].iter().position(|name| is_free && !stem.is_empty() && *name == stem) {
            pairs.push(Pair { columns: [source, target], marker: SideMarker::Word, side: LEFT_AND_RIGHT, stem });
        }
    }
    pairs
}

/// The column that makes a series of a `pair`, as `nn3` does of `nn1` and `nn2`.
pub(super) fn third_of(pair: &Pair, names: &[String]) -> Option<usize> {
    let mut third = words(&names[pair.columns[1]]);
    *third.iter_mut().rfind(|word| *word == "2")? = "3".into();
    names.iter().position(|name| words(name) == third)
}

/// Whether a column of this name says what something is called.
pub(super) fn is_caption(name: &str) -> bool {
    words(name).last().is_some_and(|word| is_among("name title symbol description", word))
}

pub(super) fn is_parent(name: &str) -> bool {
    words(name).iter().any(|word| word == "parent")
}

/// Whether people head a column of ids with this name, though it could be an id too.
pub(super) fn is_usual_heading(name: &str) -> bool {
    let is_known = |word: &String| [GENERIC, THINGS, ROLES, KINDS].iter().any(|list| is_among(list, word));
    words(name).last().is_some_and(is_known)
}

/// Whether a column of this name holds no ids.
pub(super) fn is_attribute(name: &str) -> bool {
    let words = words(name);
    !words.last().is_some_and(|word| is_among(NOUNS, word))
        && words.iter().any(|word| is_among(ATTRIBUTES, word) || is_among(MEASURES, word))
}

/// Whether a column of this name may well number the rows.
pub(super) fn numbers_rows(name: &str) -> bool {
    words(name).iter().all(|word| is_among("id index idx row edge link no nr unnamed 0 pair rowid", word))
}

/// Whether this often heads a column of ids, and seldom is an id.
pub(super) fn is_generic(name: &str) -> bool {
    match &words(name)[..] {
        [] => false,
        [.., last] if last == "id" => !name.contains(['/', '@']),
        words => words.iter().all(|word| is_among(GENERIC, word)),
    }
}

/// Whether a column of this name is likely to hold ids, even if a reader has numbered it as `account.1`.
pub(super) fn may_head_ids(name: &str) -> bool {
    is_id(name) || is_generic(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
}

/// Whether pandas or R gives this name to an index that was saved, and read back as a column.
pub(super) fn is_old_index(name: &str) -> bool {
    name.strip_prefix("Unnamed: ").is_some_and(|number| number.starts_with('0')) || name == "...1"
}

/// Whether this often heads a list of vertices.
pub(super) fn heads_vertices(name: &str) -> bool {
    is_generic(name) || is_among(KINDS, &name.to_lowercase())
}

/// Whether a file of this name says that it is about vertices, and not edges.
pub(super) fn is_about_vertices(file: &str) -> bool {
    let words = words(file.rsplit(['/', '\\']).next().unwrap_or(file));
    let has = |list| words.iter().any(|word| is_among(list, word));
    has("node nodes vertex vertices label labels feat features attributes") && !has("edge edges links pairs")
}

/// Whether a pair with this stem may say which collection each end's id belongs to.
pub(super) fn is_scope(stem: &[String]) -> bool {
    stem.last().is_some_and(|word| is_among("dataset table source database db namespace collection", word))
}

/// Whether a column of this name may hold the labels of components.
pub(super) fn is_label(name: &str) -> bool {
    words(name).iter().any(|word| is_among("component cluster label community group partition membership cc wcc", word))
}

/// Whether a column of this name may hold the ids beside such labels.
pub(super) fn is_id(name: &str) -> bool {
    words(name).iter().any(|word| is_among(NOUNS, word)) && !is_label(name)
}

/// The id space that a name declares, as `Tag.id` or `:END_ID(Item)` do.
pub(super) fn declared_space(name: &str) -> Option<String> {
    if let Some((_, space)) = name.split_once(":START_ID(").or_else(|| name.split_once(":END_ID(")) {
        return Some(space.split(')').next()?.to_owned());
    }
    let (label, property) = name.split_once('.')?;
    // `Person1.id`, `Person.id.1` and `from.id` name one of two ends in one space.
    let space = words(label).into_iter().filter(|word| !is_side_marker(word)).collect::<Vec<_>>().join(" ");
    (words(property).first()? == "id" && label.starts_with(char::is_uppercase) && space.len() > 1).then_some(space)
}

/// Whether the two names are those of people and of things, or of two tables, which are seldom numbered together.
pub(super) fn suggest_two_spaces(names: [&str; 2]) -> bool {
    let has = |name: &str, list: &str| words(name).iter().any(|word| is_among(list, word));
    let is_person = |name| has(name, "user customer buyer author actor person reviewer student");
    let is_thing = |name| has(name, THINGS) && !is_person(name);
    (has(names[0], "ltable") && has(names[1], "rtable"))
        || (is_person(names[0]) && is_thing(names[1]))
        || (is_thing(names[0]) && is_person(names[1]))
}

/// Whether the two names are those of two tables' keys, as `InvoiceId` and `TrackId` are, and
/// `payer_id` and `payee_id` or `user_id` and `friend_id` are not.
pub(super) fn are_keys_of_two_tables(names: [&str; 2]) -> bool {
    let table = |name: &str| {
        let (nouns, table): (Vec<_>, Vec<_>) = words(name).into_iter().partition(|word| is_among(NOUNS, word));
        let has_a_role = table.iter().any(|word| word.len() <= 2 || is_side_marker(word) || is_among(ROLES, word));
        let is_a_vertex = nouns.iter().any(|noun| is_among("node vertex", noun));
        (!nouns.is_empty() && !table.is_empty() && !has_a_role && !is_a_vertex).then_some(table)
    };
    let [Some(source), Some(target)] = names.map(table) else { return false };
    let are_akin = |a: &String, b: &String| {
        let end_alike = a.ends_with(b) || b.ends_with(a) || a.chars().rev().take(5).eq(b.chars().rev().take(5));
        end_alike || a.chars().take(3).eq(b.chars().take(3))
    };
    !source.iter().any(|a| target.iter().any(|b| are_akin(a, b)))
}
