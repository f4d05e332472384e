//! Reading a source whose components are already claimed. This hands it to a check, and words the verdict.

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::input::problem::Problem;
use crate::input::{Reader, Reading, Source};
use crate::proof::second_pass::{CertificateCheck, ComponentCheck};
use crate::proof::{Certificate, Components};

impl Certificate {
    /// As [`verify`](Self::verify), for a graph that is read once and not kept. The components'
    /// [`graph`](Components::graph) is the certificate's forest.
    ///
    /// ```
    /// use sscc::{Reader, Source};
    ///
    /// let reader = Reader::new();
    /// let certificate = sscc::components(&reader.read_path("graphs/islands.mtx")?.graph)?.certificate();
    /// let (components, reading) = certificate.verify_streaming(&reader, Source::path("graphs/islands.mtx"))?;
    /// assert_eq!((components.count(), reading.rows), (11, 6272));
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Reader::load`] and [`verify`](Self::verify).
    pub fn verify_streaming(&self, reader: &Reader, source: Source) -> Result<(Components, Reading)> {
        let mut check = CertificateCheck::new(self)?;
        let reading = reader.feed(source, &mut check)?;
        match (check.verify(reading.id_type.unwrap_or_default()), reading.doubts.first()) {
            // The caller gets no reading then, and a misread file is a likely cause.
            (Err(Error::Refuted { cause }), Some(doubt)) => {
                Err(Error::Refuted { cause: format!("{cause}; the graph was read with a doubt: {doubt}") })
            }
            (verdict, _) => Ok((verdict?, reading)),
        }
    }
}

impl Components {
    /// Reads the source of a [`Stream`](crate::Stream) again, for the edges of the component that
    /// holds `vertex`. The graph has all the vertices, and only those edges.
    ///
    /// # Errors
    ///
    /// As [`Reader::load`], and [`Error::Input`] if these are not the source's components any more.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn read_component(&self, vertex: u32, reader: &Reader, source: Source) -> Result<Graph> {
        let (name, mut check) = (source.name(), ComponentCheck::new(self, vertex)?);
        let reading = reader.feed(source, &mut check)?;
        let graph = check.graph_if_unchanged(reading.id_type.unwrap_or_default())?;
        graph.ok_or_else(|| Problem::new("the file has changed since it was first read").in_file(&name))
    }
}
