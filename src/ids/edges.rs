//! Edges between the caller's own ids.

use std::borrow::Cow;

use super::batch::{Batch, Handle};

/// An id of the caller's: any 64-bit integer, or any text.
///
/// Text that spells an integer plainly is that integer, so `"7"` and `7` are one id, and `"007"`
/// another. Ids are ordered by value if all are integers, and otherwise by their bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Id<'a> {
    /// A signed integer.
    Signed(i64),
    /// An unsigned integer.
    Unsigned(u64),
    /// Text, of less than 4 GiB.
    Text(Cow<'a, str>),
}

macro_rules! ids_from {
    ($($type:ty => $variant:ident),+) => {
        $(impl<'a> From<$type> for Id<'a> {
            #[inline]
            fn from(id: $type) -> Self {
                Self::$variant(id.into())
            }
        })+
    };
}

ids_from!(i32 => Signed, i64 => Signed, u32 => Unsigned, u64 => Unsigned);
ids_from!(&'a str => Text, &'a String => Text, String => Text, Cow<'a, str> => Text);

/// Some edges between the caller's own ids, for a [`GraphBuilder`](crate::GraphBuilder) or a
/// [`Stream`](crate::Stream). It can be collected from pairs.
///
/// ```
/// let mut edges: sscc::Edges = [("ann", "bob")].into_iter().collect();
/// edges.push(u64::MAX, -1);
/// edges.push_vertex("cy");
///
/// let builder = sscc::GraphBuilder::new();
/// builder.add(edges)?;
/// assert_eq!(builder.build()?.vertex_count(), 5);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Edges {
    pub(crate) batches: Vec<Batch>,
}

impl Edges {
    /// No edges.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an edge.
    #[inline]
    pub fn push<'a, 'b>(&mut self, a: impl Into<Id<'a>>, b: impl Into<Id<'b>>) {
        let batch = self.open_batch();
        let ends = [Some(handle(batch, a.into())), Some(handle(batch, b.into()))];
        batch.row(ends, true);
    }

    /// Adds a vertex, which need have no edge.
    #[inline]
    pub fn push_vertex<'a>(&mut self, id: impl Into<Id<'a>>) {
        let batch = self.open_batch();
        let id = handle(batch, id.into());
        batch.mention(id);
    }

    #[inline]
    fn open_batch(&mut self) -> &mut Batch {
        if self.batches.last().is_none_or(Batch::is_full) {
            self.batches.push(Batch::default());
        }
        self.batches.last_mut().expect("one was just added")
    }
}

#[inline]
fn handle(batch: &mut Batch, id: Id) -> Handle {
    match id {
        Id::Signed(value) => batch.integer(value.into()),
        Id::Unsigned(value) => batch.integer(value.into()),
        Id::Text(text) => {
            assert!(u32::try_from(text.len()).is_ok(), "an id must be shorter than 4 GiB");
            batch.text(text.as_bytes())
        }
    }
}

impl<'a, 'b, A: Into<Id<'a>>, B: Into<Id<'b>>> FromIterator<(A, B)> for Edges {
    fn from_iter<I: IntoIterator<Item = (A, B)>>(pairs: I) -> Self {
        let mut edges = Self::new();
        for (a, b) in pairs {
            edges.push(a, b);
        }
        edges
    }
}
