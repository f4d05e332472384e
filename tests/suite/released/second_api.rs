//! Programs written against what the library's second release added, which every later release must run alike.
//!
//! They pass against that release too, so they share no code with the other tests. If a change breaks them,
//! mend the change.

use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use sscc::arrow_array::cast::AsArray;
use sscc::arrow_array::types::Int32Type;
use sscc::arrow_array::{ArrayRef, Int32Array, RecordBatch, RecordBatchIterator};
use sscc::{
    Components, Condition, Device, DoubtKind, Edges, Error, Format, Graph, GraphBuilder, GraphFile, Id, Reader, Result,
    Setting, Shape, Solver, Source, TableFormat,
};

/// At a score of 0.9, the path ann-bob-cy, the edge dee-eve and the lone vertex fay.
const PAIRS: &str = "id_l,id_r,score\nann,bob,0.9\ncy,bob,0.95\ndee,eve,1\neve,fay,0.2\n";
const LABELS: &str = "ann\tann\nbob\tann\ncy\tann\ndee\tdee\neve\tdee\nfay\tfay\n";

/// The traits that the types had. The compiler checks these.
const _: () = {
    const fn data<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    let _ = (data::<Edges>, data::<GraphBuilder>);
};

fn text(content: &'static str) -> Source<'static> {
    Source::reader("table.csv", content.as_bytes())
}

fn reader() -> Reader {
    let condition: Condition = "score>=0.9".parse().unwrap();
    assert_eq!(condition.column(), "score");
    Reader::new().filter(condition).strict(true)
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn labels(components: &Components) -> String {
    written(|out| components.export().write_labels(out, TableFormat::Tsv))
}

fn solved(reader: &Reader, source: Source) -> Result<Components> {
    sscc::components(&reader.load(source)?.graph)
}

#[test]
fn graphs_are_built_from_any_ids_and_written() -> Result<()> {
    let (builder, mut edges) = (GraphBuilder::new(), Edges::new());
    edges.push(Id::Signed(-4), Id::Unsigned(u64::MAX));
    edges.push_vertex(Id::Text("7".into()));
    builder.add(edges)?;
    let graph = builder.build()?;
    assert_eq!(labels(&sscc::components(&graph)?), "-4\t-4\n7\t7\n18446744073709551615\t-4\n");
    assert_eq!(graph.shortest_path(0, 2), Some(vec![0, 2]));
    assert_eq!(written(|out| graph.write(out, GraphFile::Edges(TableFormat::Tsv))), "-4\t18446744073709551615\n");
    assert!(written(|out| graph.write_part(out, GraphFile::Mtx, |vertex| vertex != 1)).contains("\n2 2 1\n"));
    assert_eq!(Graph::generate(Shape::Path, 50, 1)?.edge_count(), 49);
    Ok(())
}

#[test]
fn a_table_is_read_and_its_components_are_exported() -> Result<()> {
    let rows = Arc::new(AtomicU64::new(0));
    let seen = rows.clone();
    let watched = reader().on_load(move |progress| {
        seen.fetch_max(progress.rows, Relaxed);
        ControlFlow::Continue(())
    });
    let mut solver = Solver::builder().device(Device::Cpu).build()?;
    let loaded = solver.load(&watched, text(PAIRS))?;
    let (reading, layout) = (&loaded.reading, loaded.reading.layout.as_ref().unwrap());
    assert_eq!((reading.format, reading.rows, reading.rows_lacking_an_end, reading.parts), (Format::Edges, 4, 0, 1));
    assert!(reading.doubts.is_empty() && reading.picked.is_none() && rows.load(Relaxed) == 4);
    assert_eq!(
        (layout.separator, layout.header, layout.ends()),
        (Some(b','), true, ["id_l", "id_r"].map(String::from))
    );

    let found = solver.solve(&loaded.graph)?;
    assert_eq!(labels(&found), LABELS);
    assert_eq!((found.largest_label(), found.size_of(4)), (Some(0), 2));
    let sizes = found.export().by_rank(true).min_size(2);
    assert_eq!(written(|out| sizes.write_sizes(out, TableFormat::Tsv)), "0\t3\n1\t2\n");
    let one = found.export().containing(4);
    assert_eq!(
        written(|out| one.write_labels(out, TableFormat::Csv)).lines().collect::<Vec<_>>(),
        ["vertex,component", "dee,dee", "eve,dee"]
    );
    Ok(())
}

#[test]
fn sources_have_parts_vertices_and_two_id_spaces() -> Result<()> {
    let source = text("a;b\n1;1\n").and(text("a;b\n2;1\n")).vertices(text("n\n3\n")).target_vertices(text("n\n4\n"));
    let reader = Reader::new().ends(["a"], ["b"]).separator(b';').header(true).comments("").bipartite(true);
    let found = solved(&reader.vertex_columns(["n"]).vertex_header(true), source)?;
    let expected =
        "source|1\tsource|1\nsource|2\tsource|1\nsource|3\tsource|3\ntarget|1\tsource|1\ntarget|4\ttarget|4\n";
    assert_eq!(labels(&found), expected);
    Ok(())
}

#[test]
fn arrow_batches_go_in_and_come_out_in_their_type() -> Result<()> {
    let column = |ids: [i32; 2]| Arc::new(Int32Array::from(ids.to_vec())) as ArrayRef;
    let batch = RecordBatch::try_from_iter([("src", column([5, 9])), ("dst", column([3, 8]))]).unwrap();
    let found =
        solved(&Reader::new(), Source::arrow("t", RecordBatchIterator::new([Ok(batch.clone())], batch.schema())))?;
    let (labels, sizes) = (found.export().labels_to_arrow()?, found.export().sizes_to_arrow()?);
    assert_eq!(labels[0]["component"].as_primitive::<Int32Type>().values(), &[3, 3, 8, 8]);
    assert_eq!(sizes[0]["component"].as_primitive::<Int32Type>().values(), &[3, 8]);
    Ok(())
}

#[test]
fn a_stream_is_proven_at_any_point_and_its_certificate_holds() -> Result<()> {
    let mut solver = Solver::builder().device(Device::Cpu).build()?;
    let mut stream = solver.stream().batch_edges(2).on_progress(|_| ControlFlow::Continue(()));
    assert_eq!(stream.read(&reader(), text(PAIRS))?.rows, 4);
    let found = stream.components()?;
    assert_eq!(labels(&found), LABELS);
    let mut edges = Edges::new();
    edges.push("fay", "ann");
    stream.add(edges)?;
    assert_eq!((stream.vertex_count(), stream.components()?.count()), (6, 2));

    let mut bytes = Vec::new();
    found.write_certificate(&mut bytes)?;
    let certificate = sscc::Certificate::read(&bytes[..])?;
    assert_eq!(labels(&certificate.verify_streaming(&reader(), text(PAIRS))?.0), LABELS);
    assert!(matches!(certificate.verify_streaming(&Reader::new(), text(PAIRS)), Err(Error::Refuted { .. })));
    Ok(())
}

#[test]
fn labels_are_audited() -> Result<()> {
    let theirs = text("group,name\nx,ann\nx,bob\ny,cy\ny,dee\ny,eve\ny,eve\nz,gus\n");
    let (theirs, _) = Reader::new().label_columns(["name"], Some("group")).read_labels(theirs)?;
    let audit = solved(&reader(), text(PAIRS))?.audit(&theirs)?;
    let findings = [&audit.false_merges, &audit.false_splits, &audit.missing, &audit.unknown, &audit.repeated];
    assert_eq!(findings.map(|finding| finding.count), [1; 5]);
    assert!(!audit.is_right() && audit.missing.example == ["fay"]);
    Ok(())
}

#[test]
fn a_refusal_has_its_kind_and_cures() {
    let rivers = Source::path(concat!(env!("CARGO_MANIFEST_DIR"), "/graphs/rivers.csv"));
    assert_eq!(rivers.files().unwrap().len(), 1);
    let Err(Error::Input { doubt, .. }) = Reader::new().load(rivers) else { panic!("the ends are unclear") };
    assert_eq!((doubt.kind, doubt.line), (DoubtKind::Ends, Some(1)));
    assert_eq!(doubt.cures[0].settings, [Setting::Columns("tributary".into(), "river".into())]);
}
