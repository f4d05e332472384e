//! The Graph Modelling Language: nested lists of keys and values, with `node` and `edge` in `graph`.
//! If every node has a label of its own, or else a name, those are the ids; otherwise their `id`s are.

use std::collections::{HashMap, HashSet};
use std::io::{BufRead, BufReader};

use super::filter;
use super::named_ids::NamedIds;
use crate::input::bytes::blocks::{Block, LONGEST_LINE, Text};
use crate::input::bytes::compression::Input;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::{Condition, Verdict};
use crate::input::{Doubt, DoubtKind};
use crate::memory;
use crate::printable::show;

const MOST_DEPTH: usize = 64;

/// Whether `graph [` follows no more than a few keys such as `Creator`.
pub(super) fn recognise(head: Block) -> bool {
    let mut tokens = Tokens::new(Box::new(&head.bytes[..head.bytes.len().min(4096)]));
    let mut next = || tokens.next().ok().flatten();
    for _ in 0..8 {
        match (next(), next()) {
            (Some(Token::Word(key)), Some(Token::Open)) => return key == b"graph",
            (Some(Token::Word(key)), Some(Token::Word(_)))
                if matches!(&key.to_ascii_lowercase()[..], b"creator" | b"version" | b"comment") => {}
            _ => return false,
        }
    }
    false
}

pub(crate) fn read(text: Text, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let (mut tokens, mut graphs) = (Tokens::new(text.into_input()), 0);
    let mut graph = GmlGraph {
        nodes: HashMap::new(),
        naming: None,
        early_edges: Vec::new(),
        ids: NamedIds::new(intake),
        conditions,
        is_tested: vec![false; conditions.len()],
        has_edges: false,
    };
    while let Some((key, value)) = tokens.member(false)? {
        match value {
            None if key == b"graph" && graphs == 0 => graph.read(&mut tokens).map(|()| graphs += 1)?,
            None if key == b"graph" => {
                return Err(Problem::at(tokens.line, "a second graph starts here; a file must hold one"));
            }
            None => tokens.skip_list()?,
            Some(_) => {}
        }
    }
    if graphs == 0 {
        return Err(Problem::at(tokens.line, "the file has no `graph [ ... ]`"));
    }
    graph.finish(tokens.line)
}

/// Text in whatever encoding the file has.
type GmlBytes = Vec<u8>;
/// A node's label and its name.
type Names = [Option<GmlBytes>; 2];

struct GmlGraph<'c, 'i, 'a> {
    nodes: HashMap<GmlBytes, Names>,
    /// Which of a node's names is its id, if either. It is settled at the first edge.
    naming: Option<Option<usize>>,
    /// Edges that came before one of their nodes: their ends, whether they link, and their lines.
    early_edges: Vec<([GmlBytes; 2], Verdict, u64)>,
    ids: NamedIds<'i, 'a>,
    conditions: &'c [Condition],
    /// For each condition, whether some edge had its key.
    is_tested: Vec<bool>,
    has_edges: bool,
}

impl GmlGraph<'_, '_, '_> {
    fn read(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        while let Some((key, value)) = tokens.member(true)? {
            let line = tokens.line;
            match (&key[..], value) {
                (b"node", None) => self.node(&tokens.record()?, line)?,
                (b"edge", None) => self.edge(&tokens.record()?, line)?,
                (b"graph", None) => return Err(Problem::at(line, "graphs within graphs are not read")),
                (_, None) => tokens.skip_list()?,
                (_, Some(_)) => {}
            }
        }
        Ok(())
    }

    fn node(&mut self, record: &Record, line: u64) -> Parsed<()> {
        let id = record.only("id", "a node", line)?;
        if self.nodes.len() == self.nodes.capacity() {
            memory::require(400 * self.nodes.len() as u64, || "the table of nodes".into())?;
        }
        match self.nodes.insert(id.to_vec(), ["label", "name"].map(|key| record.get(key).map(unescape))) {
            Some(_) => Err(Problem::at(line, format!("two nodes have the id {}", show(id)))),
            None => Ok(()),
        }
    }

    fn edge(&mut self, record: &Record, line: u64) -> Parsed<()> {
        let ends = [record.only("source", "an edge", line)?, record.only("target", "an edge", line)?];
        let mut verdict = Verdict::from(true);
        for (test, is_tested) in self.conditions.iter().zip(&mut self.is_tested) {
            let value = record.get(test.column()).map(unescape);
            *is_tested |= value.is_some();
            filter::judge(test, value.as_deref(), line, &mut verdict)?;
        }
        self.has_edges = true;
        if ends.iter().all(|&end| self.nodes.contains_key(end)) {
            return self.link(ends, verdict, line);
        }
        if self.early_edges.len() == self.early_edges.capacity() {
            memory::require(200 * self.early_edges.len() as u64, || {
                "keeping the edges that come before their nodes".into()
            })?;
        }
        self.early_edges.push((ends.map(<[u8]>::to_vec), verdict, line));
        Ok(())
    }

    fn link(&mut self, ends: [&[u8]; 2], verdict: Verdict, line: u64) -> Parsed<()> {
        let naming = *self.naming.get_or_insert_with(|| naming(&self.nodes));
        let id = |end| {
            let (id, names) = self
                .nodes
                .get_key_value(end)
                .ok_or_else(|| Problem::at(line, format!("no node has the id {}", show(end))))?;
            Ok::<_, Problem>(&naming.and_then(|which| names[which].as_ref()).unwrap_or(id)[..])
        };
        self.ids.edge([id(ends[0])?, id(ends[1])?], verdict, line)
    }

    fn finish(mut self, line: u64) -> Parsed<()> {
        if let Some((test, _)) =
            self.conditions.iter().zip(&self.is_tested).find(|&(_, &is_tested)| self.has_edges && !is_tested)
        {
            return Err(Doubt::new(DoubtKind::Setting, format!("no edge has the key {}", show(test.column()))).into());
        }
        for ([a, b], verdict, line) in std::mem::take(&mut self.early_edges) {
            self.link([&a, &b], verdict, line)?;
        }
        let naming = self.naming.unwrap_or_else(|| naming(&self.nodes));
        if naming.is_some_and(|which| !are_ids(&self.nodes, which)) {
            return Err(Problem::new(
                "a node that follows the edges lacks a label of its own, unlike those before; put the nodes first",
            ));
        }
        for (id, names) in &self.nodes {
            self.ids.vertex(naming.and_then(|which| names[which].as_ref()).unwrap_or(id), line)?;
        }
        self.ids.finish()
    }
}

fn naming(nodes: &HashMap<GmlBytes, Names>) -> Option<usize> {
    (0..2).find(|&which| are_ids(nodes, which))
}

/// Whether every node has this one of its names, and none the same as another.
fn are_ids(nodes: &HashMap<GmlBytes, Names>, which: usize) -> bool {
    nodes
        .values()
        .filter_map(|names| names[which].as_ref())
        .filter(|name| !name.is_empty())
        .collect::<HashSet<_>>()
        .len()
        == nodes.len()
}

/// Strings spell other characters as XML does.
fn unescape(text: &[u8]) -> GmlBytes {
    let unescaped = str::from_utf8(text).ok().and_then(|text| quick_xml::escape::unescape(text).ok());
    unescaped.map_or_else(|| text.to_vec(), |text| text.as_bytes().to_vec())
}

/// The plain members of a node or an edge.
struct Record(Vec<(GmlBytes, GmlBytes)>);

impl Record {
    fn get(&self, key: &str) -> Option<&[u8]> {
        self.0.iter().find(|(other, _)| other == key.as_bytes()).map(|(_, value)| &value[..])
    }

    fn only(&self, key: &str, owner: &str, line: u64) -> Parsed<&[u8]> {
        let is_single = self.0.iter().filter(|(other, _)| other == key.as_bytes()).count() == 1;
        self.get(key).filter(|_| is_single).ok_or_else(|| Problem::at(line, format!("{owner} needs one `{key}`")))
    }
}

enum Token {
    Open,
    Close,
    /// A key, a number, or a string without its quotes.
    Word(GmlBytes),
}

struct Tokens<'a> {
    input: BufReader<Input<'a>>,
    line: u64,
}

impl<'a> Tokens<'a> {
    fn new(input: Input<'a>) -> Self {
        Self { input: BufReader::new(input), line: 1 }
    }

    /// The next key with its value, or with none if a list opens. There is none at the end of the
    /// file or, if this is `within` a list, at the end of that.
    fn member(&mut self, within: bool) -> Parsed<Option<(GmlBytes, Option<GmlBytes>)>> {
        let key = match (self.next()?, within) {
            (None, false) | (Some(Token::Close), true) => return Ok(None),
            (Some(Token::Word(key)), _)
                if key.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') =>
            {
                key
            }
            (None, true) => return Err(Problem::at(self.line, "the file is truncated: a `[` is never closed")),
            _ => return Err(Problem::at(self.line, "a key should come here")),
        };
        match self.next()? {
            Some(Token::Open) => Ok(Some((key, None))),
            Some(Token::Word(value)) => Ok(Some((key, Some(value)))),
            _ => {
                Err(Problem::at(self.line, format!("the key {} lacks its value, or the file is truncated", show(key))))
            }
        }
    }

    /// The rest of a node or an edge.
    fn record(&mut self) -> Parsed<Record> {
        let (mut members, mut bytes) = (Vec::new(), 0);
        while let Some((key, value)) = self.member(true)? {
            match value {
                Some(value) => {
                    bytes += 64 + key.len() + value.len();
                    members.push((key, value));
                }
                None if key == b"graph" => return Err(Problem::at(self.line, "graphs within nodes are not read")),
                None => self.skip_list()?,
            }
            if bytes > LONGEST_LINE {
                return Err(Problem::at(self.line, "a node or an edge is too large"));
            }
        }
        Ok(Record(members))
    }

    fn skip_list(&mut self) -> Parsed<()> {
        let mut depth = 1;
        while depth > 0 {
            match self.member(true)? {
                None => depth -= 1,
                Some((_, None)) if depth == MOST_DEPTH => {
                    return Err(Problem::at(self.line, "the lists are nested too deeply"));
                }
                Some((_, None)) => depth += 1,
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn next(&mut self) -> Parsed<Option<Token>> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace() || byte == 0x1a)?;
            let Some(&first) = self.input.fill_buf()?.first() else { return Ok(None) };
            if b"[]\"#".contains(&first) {
                self.input.consume(1);
            }
            return Ok(Some(match first {
                b'[' => Token::Open,
                b']' => Token::Close,
                b'#' => {
                    self.take_while(|byte| !matches!(byte, b'\n' | b'\r'))?;
                    continue;
                }
                b'"' => {
                    let (line, text) = (self.line, self.take_while(|byte| byte != b'"')?);
                    self.input.fill_buf()?.first().ok_or_else(|| Problem::at(line, "a quote is never closed"))?;
                    self.input.consume(1);
                    Token::Word(text)
                }
                _ => Token::Word(self.take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(&byte))?),
            }));
        }
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> Parsed<GmlBytes> {
        let mut taken = Vec::new();
        loop {
            let buffer = self.input.fill_buf()?;
            let length = buffer.iter().take_while(|&&byte| test(byte)).count();
            let is_done = length < buffer.len() || buffer.is_empty();
            taken.extend_from_slice(&buffer[..length]);
            self.line += buffer[..length].iter().filter(|&&byte| byte == b'\n').count() as u64;
            self.input.consume(length);
            if taken.len() > LONGEST_LINE {
                return Err(Problem::at(self.line, "a word or a string is too long, or a quote is never closed"));
            }
            if is_done {
                return Ok(taken);
            }
        }
    }
}
