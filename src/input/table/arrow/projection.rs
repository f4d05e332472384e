//! The columns that are read from a batch. A field within a struct is a column too, if it is named as `start.id`.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, RecordBatch};
use arrow_schema::{ArrowError, DataType, FieldRef, Fields, Schema};

use crate::input::table::given::position;

/// A table's own columns, and then the nested fields that have been asked for.
pub(super) struct Columns {
    pub fields: Vec<FieldRef>,
    /// For each, the index of the table's column, and then that of the field in each struct.
    paths: Vec<Vec<usize>>,
}

impl Columns {
    /// Of the `given` names, those that no column has are sought within the structs.
    pub fn new(schema: &Schema, given: &[&str]) -> Self {
        let fields = schema.fields().to_vec();
        let mut columns = Self { paths: (0..fields.len()).map(|index| vec![index]).collect(), fields };
        for &name in given {
            if let (None, Some((path, field))) = (position(&columns.names(), name), find(schema.fields(), name)) {
                columns.fields.push(Arc::new(field.as_ref().clone().with_name(name)));
                columns.paths.push(path);
            }
        }
        columns
    }

    pub fn names(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.name().clone()).collect()
    }

    /// How to get at the `wanted` ones. With `reads_all`, batches have all the table's columns.
    pub fn project(&self, wanted: &[usize], reads_all: bool) -> Projection {
        let is_read = |root: usize| reads_all || wanted.iter().any(|&column| self.paths[column][0] == root);
        let own = self.paths.iter().filter(|path| path.len() == 1).count();
        let roots: Vec<usize> = (0..own).filter(|&root| is_read(root)).collect();
        let among_roots = |&column: &usize| {
            let mut path = self.paths[column].clone();
            path[0] = roots.partition_point(|&root| root < path[0]);
            (column, path)
        };
        Projection { wanted: wanted.iter().map(among_roots).collect(), roots }
    }
}

/// The path to the field with this dotted `name`. A field's own name may have dots too.
fn find(fields: &Fields, name: &str) -> Option<(Vec<usize>, FieldRef)> {
    if let Some((index, field)) = fields.find(name) {
        return Some((vec![index], field.clone()));
    }
    fields.iter().enumerate().find_map(|(index, field)| {
        let DataType::Struct(inner) = field.data_type() else { return None };
        let (path, field) = find(inner, name.strip_prefix(field.name())?.strip_prefix('.')?)?;
        Some(([vec![index], path].concat(), field))
    })
}

pub(super) struct Projection {
    /// The table's columns that are to be decoded, ascending.
    pub roots: Vec<usize>,
    /// Each wanted column, and its path in a batch of those.
    wanted: Vec<(usize, Vec<usize>)>,
}

/// A wanted column in one batch.
pub(super) struct Column {
    pub index: usize,
    pub field: FieldRef,
    pub array: ArrayRef,
}

impl Projection {
    /// The wanted columns of a `batch` that has the [`roots`](Self::roots). A field is null wherever its struct is.
    pub fn apply(&self, batch: &RecordBatch) -> Result<Vec<Column>, ArrowError> {
        let mut columns = Vec::new();
        for (index, path) in &self.wanted {
            let (mut field, mut array) = (batch.schema_ref().fields()[path[0]].clone(), batch.column(path[0]).clone());
            for &step in &path[1..] {
                let outer = array.as_struct_opt().filter(|outer| step < outer.num_columns());
                let outer = outer.ok_or(ArrowError::SchemaError("a batch has other fields than the table".into()))?;
                let is_null = outer.nulls().map(|nulls| BooleanArray::new(!nulls.inner(), None));
                field = outer.fields()[step].clone();
                array = match is_null {
                    Some(is_null) => arrow_select::nullif::nullif(outer.column(step), &is_null)?,
                    None => outer.column(step).clone(),
                };
            }
            columns.push(Column { index: *index, field, array });
        }
        Ok(columns)
    }
}
