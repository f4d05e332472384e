//! What must be known of all files of a table before its first row is written.

use std::sync::Arc;

use arrow_schema::{DataType, Field, Schema, SchemaRef};
use parquet::schema::types::TypePtr;
use rayon::prelude::*;

use super::json_types::JsonType;
use super::pass::{self, Block};
use crate::error::{Error, Result};
use crate::input::again::TableAgain;
use crate::input::problem::Problem;
use crate::input::table::index::Index;
use crate::input::table::wanted::{Form, Shape, Wanted, Whole};
use crate::input::{Doubt, DoubtKind, Source};
use crate::output::TableFormat;
use crate::printable::show;

pub(super) struct Survey {
    /// A name for all files.
    pub name: String,
    /// The format to write, if one is given.
    pub format: Option<TableFormat>,
    pub files: Vec<FileSurvey>,
    /// The type of all rows of JSON, unless they stay JSON.
    objects: JsonType,
}

/// A [`Shape`] that keeps no file open.
pub(super) struct FileSurvey {
    pub kind: FileKind,
    /// The names of the columns that the folders add.
    pub constants: Vec<String>,
}

#[derive(PartialEq)]
pub(super) enum FileKind {
    Text { separator: u8, names: Vec<String> },
    Json,
    Arrow(SchemaRef),
    Parquet(SchemaRef, TypePtr),
}

impl Survey {
    pub fn of(table: &TableAgain, source: Source, format: Option<TableFormat>) -> Result<Self> {
        let mut survey =
            Self { name: source.name_of_records(), format, files: Vec::new(), objects: JsonType::default() };
        let (with_objects, mut file) = (!matches!(format, None | Some(TableFormat::JsonLines)), String::new());
        pass::run(table, source, Wanted::Shapes { with_objects }, |blocks| {
            if let Whole::Start(shape) = &blocks[0].rows.whole {
                file.clone_from(&shape.file);
                survey.files.push(FileSurvey::of(shape));
            }
            let of_block = |Block { rows, .. }: &Block| match &rows.whole {
                Whole::Lines(lines) => JsonType::of_lines(lines),
                _ => Ok(JsonType::default()),
            };
            for found in blocks.par_iter().map(of_block).collect::<Vec<_>>() {
                found.and_then(|found| survey.objects.merge(found)).map_err(|problem| problem.in_file(&file))?;
            }
            Ok(())
        })?;
        let is_json = |file: &FileSurvey| file.kind == FileKind::Json;
        if !with_objects && survey.files.iter().any(is_json) && !survey.files.iter().all(is_json) {
            return Err(Error::invalid(
                "files of JSON and of other formats can only be annotated as CSV, Parquet or Arrow",
            ));
        }
        Ok(survey)
    }

    /// The format that is given, or else that of the first file.
    pub fn format(&self) -> TableFormat {
        self.format.unwrap_or(match self.files.first().map(|file| &file.kind) {
            Some(FileKind::Text { separator: b'\t' | b' ', .. }) => TableFormat::Tsv,
            Some(FileKind::Text { .. }) | None => TableFormat::Csv,
            Some(FileKind::Json) => TableFormat::JsonLines,
            Some(FileKind::Arrow(_)) => TableFormat::Arrow,
            Some(FileKind::Parquet(..)) => TableFormat::Parquet,
        })
    }

    /// The kind of all files, if they have one and the same columns.
    pub fn common_kind(&self) -> Option<&FileKind> {
        let (first, others) = self.files.split_first()?;
        others.iter().all(|file| file.kind == first.kind && file.constants == first.constants).then_some(&first.kind)
    }

    /// The columns of a file as Arrow's: its own, any named index that pandas keeps in the metadata, and the folders'.
    pub fn schema_of(&self, file: &FileSurvey) -> Schema {
        let text = |name: &str| Arc::new(Field::new(name, DataType::Utf8, true));
        let (mut fields, mut metadata) = (Vec::new(), Default::default());
        match &file.kind {
            FileKind::Text { names, .. } => {
                let is_named = names.iter().any(|name| !name.is_empty());
                let name = |(name, number)| if is_named { text(name) } else { text(&format!("column_{number}")) };
                fields.extend(names.iter().map(String::as_str).zip(1..).map(name));
            }
            FileKind::Json => fields.extend(self.objects.fields().iter().cloned()),
            FileKind::Arrow(schema) | FileKind::Parquet(schema, _) => {
                fields.extend(schema.fields().iter().cloned());
                metadata = schema.metadata().clone();
                if let Some(range) = Index::of(schema).range {
                    fields.push(Arc::new(Field::new(range.name(), DataType::Int64, false)));
                    metadata.remove("pandas");
                }
            }
        }
        fields.extend(file.constants.iter().map(|name| text(name)));
        Schema::new_with_metadata(fields, metadata)
    }

    /// Many tools take names in any case for one, so those clash too.
    pub fn refuse_clash(&self, added: &[String]) -> Result<()> {
        let schemas: Vec<Schema> = self.files.iter().map(|file| self.schema_of(file)).collect();
        let mut names = schemas.iter().flat_map(|schema| schema.fields().iter()).map(|field| field.name());
        names.try_for_each(|name| refuse_clash(name, added)).map_err(|problem| problem.in_file(&self.name))
    }
}

/// Refuses a column of this `name`, if one of the `added` has it.
pub(super) fn refuse_clash(name: &str, added: &[String]) -> Result<(), Problem> {
    let Some(index) = added.iter().position(|added| added.eq_ignore_ascii_case(name)) else { return Ok(()) };
    let doubt = Doubt::new(DoubtKind::Setting, format!("the table has a column {} already", show(name)));
    let other = format!("{}_2", added[index]);
    let setting = if index == 0 { crate::Setting::ComponentColumn(other) } else { crate::Setting::KeepColumn(other) };
    Err(doubt.cure(setting, "gives the added column another name").into())
}

impl FileSurvey {
    fn of(shape: &Shape) -> Self {
        let kind = match &shape.form {
            Form::Text { separator, names, .. } => FileKind::Text { separator: *separator, names: names.clone() },
            Form::Json => FileKind::Json,
            Form::Arrow(schema) => FileKind::Arrow(schema.clone()),
            Form::Parquet(file) => {
                FileKind::Parquet(file.metadata.schema().clone(), file.metadata.parquet_schema().root_schema_ptr())
            }
        };
        Self { kind, constants: shape.constants.iter().map(|(name, _)| name.clone()).collect() }
    }
}
