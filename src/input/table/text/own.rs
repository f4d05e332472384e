//! Labels that sscc wrote itself. Nothing in them is a comment, a title or a missing value, and every id is as it is spelled.

use super::cell::LABELS_HEADER;
use super::exact::ExactLines;
use super::plan::{Planned, TextPlan};
use super::tokenizer::{Dialect, Field};
use crate::ids::spelling::is_integer;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::lines::Lines;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::preview::{Preview, SAMPLE_ROWS};
use crate::input::table::state::Table;
use crate::input::{Cure, Doubt, DoubtKind, Layout, Setting};

pub(crate) struct Own<'a> {
    separator: u8,
    header: Option<[&'static str; 2]>,
    rows: Lines<'a>,
    starts_with_integers: bool,
}

/// They are known by their first row, whose id is the smallest and so its own label, unless the labels are ranks.
pub(crate) fn recognise<'a>(head: Block<'a>, hints: &Hints) -> Option<Own<'a>> {
    let has_header = head.bytes.starts_with(format!("{}\r\n", LABELS_HEADER.join(",")).as_bytes());
    let (header, mut rows) = (has_header.then_some(LABELS_HEADER), head.lines());
    let separator = if header.is_some() { rows.next().map(|_| b',')? } else { b'\t' };
    let is_overruled = hints.separator.is_some_and(|given| given != separator)
        || hints.header.is_some_and(|given| given != header.is_some())
        || hints.comments.is_some();
    if is_overruled || hints.purpose != Purpose::Labels {
        return None;
    }

    let (dialect, mut lines) = (Dialect { separator, comments: None }, rows.clone());
    let (mut fields, mut first): (_, Option<[Field; 2]>) = (Vec::new(), None);
    while !lines.rest.is_empty() && lines.line < SAMPLE_ROWS as u64 {
        dialect.split(&mut lines, &mut fields).ok()?;
        let row = <[Field; 2]>::try_from(fields.clone()).ok()?;
        first.get_or_insert(row);
    }
    let [id, label] = first?.map(|field| field.text);
    let starts_with_integers = is_integer(&id) && is_integer(&label);
    (id == label || is_integer(&label)).then_some(Own { separator, header, rows, starts_with_integers })
}

impl Own<'_> {
    pub(super) fn plan(self, head: Block, table: &mut Table, intake: &mut Intake) -> Parsed<Planned> {
        let (separator, has_header) = (self.separator, self.header.is_some());
        if !has_header && (table.hints.header.is_none() || table.hints.separator.is_none()) {
            let doubt = Doubt::new(DoubtKind::Header, "these are labels as sscc writes them, with tabs and no header");
            let pins = vec![Setting::Header(false), Setting::Separator(separator)];
            intake.assume("layout", doubt.cure_with(pins, Cure::PINS), false)?;
        }
        let columns = self.header.unwrap_or_default().map(str::to_owned).into();
        let layout = Layout { separator: Some(separator), header: has_header, columns, ..Layout::default() };
        let mut preview = Preview::new(layout, &Vec::new(), &|_| Ok(Vec::new()));
        preview.has_fixed_ends = true;
        let mut selection = table.select(&preview, intake)?;
        table.saw_numbers(Some(self.starts_with_integers), &mut selection);
        table.is_verbatim = true;
        let plan = TextPlan {
            separator,
            header_line: has_header.then_some(1),
            start: (head.bytes.len() - self.rows.rest.len(), self.rows.line),
            width: 2,
            usual_width: 2,
            integers: self.starts_with_integers,
            is_verbatim: true,
            guarded: has_header,
            ..TextPlan::default()
        };
        Ok(Planned {
            plan,
            selection,
            referee: Box::new(ExactLines { takes_every_row: true, has_given_comments: false }),
        })
    }
}
