//! Proven components as bytes, for a result that goes to another process.

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::id_type::IdType;
use crate::proof::{Certificate, Components};

/// The certificate, and the type of its ids as JSON.
pub fn snapshot(components: &Components) -> (Vec<u8>, String) {
    let id_type = serde_json::to_string(&components.solved_graph().id_type()).expect("it is plain data");
    (components.certificate().to_bytes(), id_type)
}

/// The components of a [`snapshot`], proven again on its own forest, which is then their graph.
///
/// # Errors
///
/// As [`Certificate::from_bytes`] and [`Certificate::verify`].
pub fn from_snapshot(certificate: &[u8], id_type: &str) -> Result<Components> {
    let id_type = serde_json::from_str(id_type).ok().filter(|id_type: &IdType| id_type.is_valid());
    let id_type = id_type.ok_or_else(|| Error::invalid("the type of the ids is damaged"))?;
    let certificate = Certificate::from_bytes(certificate)?;
    let edges = (0..).zip(&certificate.parents).map(|(vertex, &parent)| [vertex, parent]).collect();
    certificate.verify(&Graph::from_chunks(certificate.ids.clone(), vec![edges])?.with_id_type(id_type))
}
