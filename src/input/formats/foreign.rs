//! Formats that sscc does not read. Each is refused by its name, with the shortest way to convert it.

use crate::ids::spelling::is_integer;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::lines::words;
use crate::input::problem::{Parsed, Problem};
use crate::input::{Doubt, DoubtKind, Format, Setting};

/// The lines that are looked at.
const LINES: usize = 400;

const BY_IGRAPH: &str = "convert it with igraph: `Graph.Read(FILE).write_graphml(OUT)`";
const BY_GEPHI: &str = "open it in Gephi, and export it as GraphML";
const BY_PANDAS: &str = "read it with pandas, and write it with `to_parquet`";
const UNPACK: &str = "unpack it first";
const DOT: &str = "convert it with Graphviz: `gv2gml FILE > OUT.gml`";
const GEXF: &str = "convert it with NetworkX: `write_graphml(read_gexf(FILE), OUT)`";
const JSON: &str = "write its edges as JSON Lines, as in `jq -c '.edges[]' FILE`, or `jq -c '.[]' FILE` for an array";
const RDF: &str = "export its subjects and objects as two columns of a CSV file";

fn refusal(line: Option<u64>, name: &str, advice: &str) -> Doubt {
    Doubt::new(DoubtKind::Format, format!("this is {name}; {advice}")).at(line)
}

/// Refuses a binary format that has a signature.
pub(super) fn refuse_known_binary(start: &[u8]) -> Parsed<()> {
    const SIGNATURES: [(&[u8], &str, &str); 16] = [
        (b"\xd0\xcf\x11\xe0", "a spreadsheet workbook", "save the sheet as CSV"),
        (b"\x1f\x8b", "a truncated or damaged gzip file", "fetch it again"),
        (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
        (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
        (b"\x04\x22\x4d\x18", "compressed with LZ4", "pipe it through `lz4 -dc`"),
        (b"\xff\x06\0\0sNaPpY", "compressed with Snappy", UNPACK),
        (
            b"\x93NUMPY",
            "a NumPy array",
            "give it to sscc's Python package, or write it with `numpy.savetxt(OUT, array, fmt='%d')`",
        ),
        (b"\x89HDF\r\n", "an HDF5 file", "write its edges as Parquet or CSV"),
        (b"MATLAB 5.0 MAT", "a MATLAB file", "write its matrix with `scipy.io.mmwrite`, after `scipy.io.loadmat`"),
        (b"MATLAB 7.3 MAT", "a MATLAB file", "write its matrix as Matrix Market"),
        (b"SQLite format 3\0", "an SQLite database", "pipe its edges in: `sqlite3 -csv -header FILE 'SELECT ...'`"),
        (b"Obj\x01\x04", "an Avro file", "write its rows as Parquet"),
        (b"FEA1\0", "a Feather file of version 1", BY_PANDAS),
        (b"\x80\x04\x95", "a Python pickle", "load it, and give it to sscc's Python package"),
        (b"\x80\x05\x95", "a Python pickle", "load it, and give it to sscc's Python package"),
        (b"\xe2\x9b\xbe gt\x01", "a graph-tool file", "save it as GraphML"),
    ];
    let is_orc = matches!(start, [b'O', b'R', b'C', next, ..] if !next.is_ascii_graphic() && start.contains(&0));
    let known = SIGNATURES
        .into_iter()
        .find(|(signature, ..)| start.starts_with(signature))
        .map(|(_, name, advice)| (name, advice));
    let is_encrypted = start.starts_with(b"PARE") && start.contains(&0);
    known
        .or(is_orc.then_some(("an ORC file", BY_PANDAS)))
        .or(is_encrypted.then_some(("an encrypted Parquet file", "decrypt it first")))
        .map_or(Ok(()), |(name, advice)| Err(refusal(None, name, advice).into()))
}

pub(super) fn refuse_unknown_binary(head: &[u8]) -> Parsed<()> {
    refuse_known_binary(head)?;
    match memchr::memchr(0, head) {
        Some(_) => {
            Err(Doubt::new(DoubtKind::Format, "this is binary data, and not a graph in any known format").into())
        }
        None => Ok(()),
    }
}

/// Refuses the formats whose content does not give them away.
pub(super) fn refuse_by_name(extension: &str) -> Parsed<()> {
    let (name, advice) = match extension {
        "gexf" => ("GEXF", GEXF),
        "dot" | "gv" => ("DOT", DOT),
        "json" => ("JSON", JSON),
        "nt" | "ttl" | "nq" => ("RDF", RDF),
        "tgf" => (
            "the Trivial Graph Format",
            "keep the lines below its `#` as an edge list, and those above as a list of vertices",
        ),
        "lgl" => ("LGL", BY_IGRAPH),
        "g6" | "s6" | "graph6" | "sparse6" => {
            ("graph6 or sparse6", "convert it with NetworkX: `write_graphml(read_graph6(FILE), OUT)`")
        }
        _ => return Ok(()),
    };
    Err(refusal(None, &format!("{name} by its name"), advice)
        .cure(Setting::Format(Format::Edges), "reads it as an edge list")
        .into())
}

/// Refuses the formats that would otherwise pass for an edge list.
pub(super) fn refuse_by_content(head: Block) -> Parsed<()> {
    let all: Vec<(u64, &[u8])> = head.lines().filter(|(_, line)| !line.trim_ascii().is_empty()).take(LINES).collect();
    let is_comment = |line: &[u8]| matches!(line.trim_ascii_start(), [b'#' | b'%', ..] | [b'/', b'/' | b'*', ..]);
    let lines: Vec<&[u8]> = all.iter().map(|&(_, line)| line).filter(|line| !is_comment(line)).collect();
    let Some(&(number, _)) = all.iter().find(|(_, line)| !is_comment(line)) else { return Ok(()) };
    let refuse = |name: &str, advice: &str| Err(Problem::from(refusal(Some(number), name, advice)));

    if let Some((name, advice)) = by_first_lines(&lines) {
        return refuse(name, advice);
    }
    let raw: Vec<&[u8]> = head.lines().map(|(_, line)| line).take(4).collect();
    if is_harwell_boeing(&raw) {
        return refuse(
            "a Harwell-Boeing or Rutherford-Boeing matrix",
            "SuiteSparse has the same matrices as Matrix Market, and R converts with `Matrix::writeMM(Matrix::readHB(FILE), OUT)`",
        );
    }
    if is_gfa(&lines) {
        return refuse(
            "a GFA assembly graph",
            r#"list its segments and links: `awk '$1=="S"{print $2,$2} $1=="L"{print $2,$4}' FILE`"#,
        );
    }
    if is_obj(&lines) {
        return refuse("a Wavefront OBJ mesh", "write its edges as CSV, as trimesh's `edges_unique` has them");
    }
    if is_lgl(&all) {
        return refuse("LGL", "convert it with igraph: `Graph.Read_Lgl(FILE).write_graphml(OUT)`");
    }
    if lines.iter().all(|line| is_paf(line)) {
        let doubt = refusal(Some(number), "a PAF file of overlaps", "its ends are the two sequences' names");
        return Err(doubt
            .cure_with(vec![Setting::Columns("1".into(), "6".into()), Setting::Format(Format::Edges)], "links those")
            .into());
    }
    Ok(())
}

fn by_first_lines(lines: &[&[u8]]) -> Option<(&'static str, &'static str)> {
    let lower = |index: usize| {
        lines.get(index).map(|line| String::from_utf8_lossy(&line[..line.len().min(2048)]).trim().to_lowercase())
    };
    let (first, second) = (lower(0)?, lower(1).unwrap_or_default());
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
    let first_words: Vec<&str> = first.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
    let is_status = |word: &str| matches!(word.as_bytes(), [b'4' | b'5', b'0'..=b'9', b'0'..=b'9', b':']);
    let is_off = |word: &str| {
        word.strip_suffix("off").is_some_and(|prefix| prefix.len() < 6 && prefix.chars().all(|c| "stcn4".contains(c)))
    };
    let are_counts =
        |words: &[&str]| matches!(words.len(), 2 | 3) && words.iter().all(|word| is_integer(word.as_bytes()));
    Some(match first_words[..] {
        _ if starts(&["version https://git-lfs"]) => {
            ("a Git LFS pointer, and not the file itself", "fetch that with `git lfs pull`")
        }
        _ if starts(&["/annex/objects/"]) => {
            ("a git-annex pointer, and not the file itself", "fetch that with `git annex get`")
        }
        [status, _, ..] if lines.len() == 1 && is_status(status) => {
            ("a web server's error, and not the file that was asked for", "download it again")
        }
        _ if starts(&["<!doctype html", "<html"]) => {
            ("a web page, and not the file that it shows", "download the raw file")
        }
        _ if starts(&["<"]) && (first.contains("<gexf") || second.contains("<gexf")) => ("GEXF", GEXF),
        _ if starts(&["<?xml", "<!doctype", "<graph"]) && !first.contains("://") || starts(&["<?xml"]) => {
            ("XML, and not GraphML", "export the graph as GraphML")
        }
        _ if starts(&["@prefix ", "@base "]) || (starts(&["<http", "_:"]) && first.ends_with(" .")) => ("RDF", RDF),
        _ if starts(&["{\"", "[{", "[[", "{ \""]) || matches!(&*first, "{" | "[") => ("JSON", JSON),
        _ if starts(&["digraph", "strict ", "graph"])
            && (first.contains('{') || second.starts_with('{'))
            && !first.contains("{}")
            && !first.contains("{'") =>
        {
            ("DOT", DOT)
        }
        _ if starts(&["┌─", "╭─"]) || (starts(&["shape: ("]) && second.starts_with("┌─")) => {
            ("a table as a shell prints it, which may leave out rows", "export it as CSV or Parquet")
        }
        _ if starts(&["nodedef>", "edgedef>"]) => ("GDF", BY_GEPHI),
        ["dl"] => ("UCINET's DL", BY_GEPHI),
        ["dl", next, ..]
            if next.starts_with("n=")
                || next.starts_with("nr=")
                || (matches!(next, "n" | "nr") && first_words.len() > 2)
                || next.starts_with("format") =>
        {
            ("UCINET's DL", BY_GEPHI)
        }
        [word, ref counts @ ..]
            if is_off(word)
                && (counts.len() == 3 && are_counts(counts)
                    || counts.is_empty() && are_counts(&second.split_whitespace().collect::<Vec<_>>())) =>
        {
            ("an OFF mesh", "write its edges as CSV, as trimesh's `edges_unique` has them")
        }
        ["ply"] if second.starts_with("format ") => {
            ("a PLY mesh", "write its edges as CSV, as trimesh's `edges_unique` has them")
        }
        ["leda.graph"] => ("a LEDA graph", "convert it with NetworkX: `write_graphml(read_leda(FILE), OUT)`"),
        ["adjacencygraph" | "weightedadjacencygraph"] => {
            ("a Ligra or PBBS adjacency graph", "write it as an edge list")
        }
        _ if starts(&[">>graph6<<", ">>sparse6<<"]) => {
            ("graph6 or sparse6", "convert it with NetworkX: `write_graphml(read_graph6(FILE), OUT)`")
        }
        ["@hd" | "@sq", tag, ..] if tag.starts_with("vn:") || tag.starts_with("sn:") => {
            ("a SAM file", "list each read with its reference: `samtools view FILE | cut -f 1,3`")
        }
        _ => return None,
    })
}

/// The third line has a matrix type such as `RSA` and its sizes, and the fourth Fortran formats.
fn is_harwell_boeing(lines: &[&[u8]]) -> bool {
    let [_, _, sizes, formats] = lines else { return false };
    let mut sizes = words(sizes);
    let has_type = sizes.next().is_some_and(|word| {
        matches!(
            word.to_ascii_lowercase()[..],
            [b'r' | b'c' | b'p' | b'i' | b'q', b's' | b'u' | b'h' | b'z' | b'r', b'a' | b'e']
        )
    });
    has_type && sizes.all(is_integer) && formats.trim_ascii_start().starts_with(b"(")
}

/// Every line is a record of one letter, and some record is unmistakable.
fn is_gfa(lines: &[&[u8]]) -> bool {
    let is_record = |line: &&[u8]| matches!(line, [b'A'..=b'Z'] | [b'A'..=b'Z', b'\t', ..]);
    let is_sequence =
        |field: &[u8]| field == b"*" || (field.len() > 1 && field.iter().all(|base| b"ACGTNacgtn".contains(base)));
    let is_strand = |field: &[u8]| matches!(field, b"+" | b"-");
    let is_unmistakable = |line: &&[u8]| match line.split(|&byte| byte == b'\t').take(5).collect::<Vec<_>>()[..] {
        [b"H", tag, ..] => tag.get(2..5) == Some(b":Z:"),
        [b"S", _, length, sequence, ..] if is_integer(length) => is_sequence(sequence),
        [b"S", _, sequence, ..] => is_sequence(sequence),
        [b"L", _, from, _, to] => is_strand(from) && is_strand(to),
        _ => false,
    };
    lines.iter().all(is_record) && lines.iter().any(is_unmistakable)
}

/// Every line has one of its keywords, and some give a point.
fn is_obj(lines: &[&[u8]]) -> bool {
    let keywords: [&[u8]; 12] = [b"v", b"vn", b"vt", b"vp", b"f", b"l", b"p", b"o", b"g", b"s", b"mtllib", b"usemtl"];
    let is_number = |word: &[u8]| str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok());
    let is_point = |line: &&&[u8]| {
        words(line).next() == Some(b"v") && words(line).count() > 3 && words(line).skip(1).all(is_number)
    };
    lines.iter().all(|line| words(line).next().is_some_and(|word| keywords.contains(&word)))
        && lines.iter().filter(is_point).count() > 1
}

/// Each `# vertex` leads lines of a neighbour and perhaps a weight.
fn is_lgl(lines: &[(u64, &[u8])]) -> bool {
    let (mut vertices, mut rows, mut interleaves) = (Vec::new(), Vec::new(), false);
    for (_, line) in lines {
        match words(line).take(3).collect::<Vec<_>>()[..] {
            [b"#", vertex] => {
                interleaves |= !rows.is_empty();
                vertices.push(vertex);
            }
            [neighbour] if !vertices.is_empty() && !neighbour.iter().any(|byte| b",;|\x01".contains(byte)) => {
                rows.push((neighbour, None))
            }
            [neighbour, weight]
                if !vertices.is_empty() && str::from_utf8(weight).is_ok_and(|weight| weight.parse::<f64>().is_ok()) =>
            {
                rows.push((neighbour, Some(weight)))
            }
            _ => return false,
        }
    }
    // With integer weights it could be an edge list whose parts have one-word comments.
    let is_no_edge = |&(neighbour, weight): &(&[u8], Option<&[u8]>)| {
        weight.is_none_or(|weight| is_integer(weight) != is_integer(neighbour) || !is_integer(weight))
    };
    interleaves && (rows.iter().any(is_no_edge) || rows.iter().any(|(neighbour, _)| vertices.contains(neighbour)))
}

/// Two names, each with a length, a start and an end, a strand between them, and three counts.
fn is_paf(line: &[u8]) -> bool {
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'\t').take(12).collect();
    fields.len() == 12
        && matches!(fields[4], b"+" | b"-" | b"*")
        && [1, 2, 3, 6, 7, 8, 9, 10, 11].iter().all(|&at| is_integer(fields[at]))
}
