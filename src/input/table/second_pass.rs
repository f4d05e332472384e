//! What a selection does in a second pass, which wants a table's rows and not its edges.

use super::selection::{Picked, Selection, TableRow};
use super::standing::Standing;
use super::wanted::{Form, Shape, Wanted, Whole};
use crate::ids::batch::Batch;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::records::block::RowBlock;

impl Selection {
    /// Tells a second pass that a file of this `form` starts. Returns whether its rows are to be read.
    pub fn announce(&self, form: impl FnOnce() -> Form, intake: &mut Intake) -> Parsed<bool> {
        let Some(wanted @ (Wanted::Shapes { .. } | Wanted::Whole)) = &self.wanted else { return Ok(true) };
        let (form, names) = (form(), self.layout.columns.iter().skip(self.own_columns).cloned());
        let reads_rows =
            matches!((wanted, &form), (Wanted::Whole, _) | (Wanted::Shapes { with_objects: true }, Form::Json));
        let shape = Shape { file: intake.file.clone(), form, constants: names.zip(self.constants.clone()).collect() };
        let block = RowBlock { place: intake.next_place(), whole: Whole::Start(shape), ..RowBlock::default() };
        intake.add(Batch::of_block(block)).map(|()| reads_rows)
    }

    /// Counts a row in a second pass, and adds its marks if those are `wanted`.
    pub(super) fn pick_again(
        &self,
        row: &mut impl TableRow,
        wanted: &Wanted,
        picked: &mut Picked,
    ) -> Result<(), String> {
        let Picked { batch, gaps, block, scratch, .. } = picked;
        if let Wanted::Marks { with_ids: true, .. } = wanted {
            match self.end(0, row, batch, gaps, scratch)? {
                Some(id) => batch.mention(id),
                None => block.without_id.push(block.rows),
            }
        }
        for &column in &self.preferred {
            block.standings.push(Standing::of(&self.value(row, column)?)?);
        }
        block.rows += 1;
        Ok(())
    }

    /// Whether the rows are wanted as they stand.
    pub fn wants_whole_rows(&self) -> bool {
        matches!(self.wanted, Some(Wanted::Whole | Wanted::Shapes { .. }))
    }
}
