//! GraphML. The ids are the nodes' `id`s; nested graphs and hyperedges count. No entity that a
//! document declares is expanded, and nothing outside the file is read.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::filter;
use super::named_ids::NamedIds;
use crate::input::bytes::blocks::{Block, LONGEST_LINE, Text};
use crate::input::bytes::compression::Input;
use crate::input::bytes::encoding::transcode;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::{Condition, Verdict};
use crate::printable::{printable, show};

const MOST_DEPTH: usize = 64;

pub(super) fn recognise(head: Block) -> bool {
    let mut reader = quick_xml::Reader::from_reader(head.bytes);
    let mut buffer = Vec::new();
    while head.bytes.trim_ascii_start().starts_with(b"<") {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(root) | Event::Empty(root)) => return root.local_name().as_ref() == "graphml",
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    false
}

/// `was_utf16` says that the text has been transcoded, whatever it declares.
pub(crate) fn read(mut text: Text, was_utf16: bool, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let declared = declared_encoding(text.head_by(<[u8]>::len)?.bytes).filter(|_| !was_utf16);
    let input = match declared {
        Some(encoding) => transcode(text.into_input(), encoding),
        None => text.into_input(),
    };
    let mut reader =
        quick_xml::Reader::from_reader(LineCounter { input: BufReader::new(input), line: 1, event_bytes: 0 });
    reader.config_mut().expand_empty_elements = true;
    let tests =
        conditions.iter().map(|condition| Test { condition, keys: Vec::new(), default: None, value: None }).collect();
    let mut document = Document {
        open: Vec::new(),
        roots: 0,
        graphs: 0,
        tests,
        attributes: Vec::new(),
        text: String::new(),
        line: 1,
        ids: NamedIds::new(intake),
    };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().event_bytes = 0;
        let event = reader.read_event_into(&mut buffer);
        document.line = reader.get_ref().line;
        match event.map_err(|why| document.damage(why))? {
            Event::Start(tag) => document.enter(&tag)?,
            Event::End(_) => document.leave()?,
            Event::Text(text) => document.add_text(&text)?,
            Event::CData(text) => document.add_text(&text)?,
            Event::GeneralRef(name) if document.is_in_tested_value() => {
                let reference = format!("&{};", &*name);
                document.add_text(&quick_xml::escape::unescape(&reference).map_err(|why| document.damage(why))?)?;
            }
            Event::Eof if document.open.is_empty() && document.graphs > 0 => return document.ids.finish(),
            Event::Eof if document.open.is_empty() => {
                return Err(Problem::at(document.line, "the file has no `graph` element"));
            }
            Event::Eof => return Err(Problem::at(document.line, "the file is truncated: an element is never closed")),
            _ => {}
        }
    }
}

/// The encoding that the XML declaration names, if that is not UTF-8.
fn declared_encoding(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding = encoding_rs::Encoding::for_label(after.split(|byte| b"\"'".contains(byte)).nth(1)?)?;
    (encoding.output_encoding() != encoding_rs::UTF_8).then_some(encoding)
}

/// An element that has been entered.
enum Element {
    Root,
    /// With its id.
    Key(String),
    Default,
    Graph,
    Node,
    Edge([String; 2]),
    /// With its ends so far.
    Hyperedge(Vec<String>),
    /// An edge's `data`, with its key.
    Data(String),
    Other,
}

struct Test<'c> {
    condition: &'c Condition,
    /// The ids of the keys that have its column's name.
    keys: Vec<String>,
    default: Option<String>,
    /// The value in the edge in hand.
    value: Option<String>,
}

struct Document<'c, 'i, 'a> {
    open: Vec<Element>,
    roots: u32,
    graphs: u32,
    tests: Vec<Test<'c>>,
    /// The names of the edges' attributes.
    attributes: Vec<String>,
    /// The text of the `data` or `default` in hand.
    text: String,
    line: u64,
    ids: NamedIds<'i, 'a>,
}

impl Document<'_, '_, '_> {
    fn enter(&mut self, tag: &BytesStart) -> Parsed<()> {
        let (line, name) = (self.line, tag.local_name());
        let element = match (self.open.last(), name.as_ref()) {
            _ if self.open.len() == MOST_DEPTH => return Err(Problem::at(line, "the elements are nested too deeply")),
            (None, "graphml") if self.roots == 0 => {
                self.roots += 1;
                Element::Root
            }
            (None, _) => {
                return Err(Problem::at(
                    line,
                    format!("the element {} lies outside any `graphml`", show(name.as_ref())),
                ));
            }
            (Some(Element::Root), "key") => self.key(tag)?,
            (Some(Element::Key(_)), "default") => Element::Default,
            (Some(Element::Root), "graph") => self.begin_graph()?,
            (Some(Element::Node | Element::Edge(_) | Element::Hyperedge(_)), "graph") => Element::Graph,
            (Some(Element::Graph | Element::Node), "locator") => {
                return Err(Problem::at(line, "a `locator` refers to a graph outside the file"));
            }
            (Some(Element::Graph), "node") => {
                self.ids.vertex(self.required(tag, "id")?.as_bytes(), line).map(|()| Element::Node)?
            }
            (Some(Element::Graph), "edge") => {
                Element::Edge([self.required(tag, "source")?, self.required(tag, "target")?])
            }
            (Some(Element::Graph), "hyperedge") => Element::Hyperedge(Vec::new()),
            (Some(Element::Root), "node" | "edge") => {
                return Err(Problem::at(line, "a node or an edge lies outside any `graph`"));
            }
            (Some(Element::Hyperedge(_)), "endpoint") => {
                let end = self.required(tag, "node")?;
                if let Some(Element::Hyperedge(ends)) = self.open.last_mut() {
                    ends.push(end);
                }
                Element::Other
            }
            (Some(Element::Edge(_) | Element::Hyperedge(_)), "data") if !self.tests.is_empty() => {
                Element::Data(self.required(tag, "key")?)
            }
            _ => Element::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn key(&mut self, tag: &BytesStart) -> Parsed<Element> {
        let id = self.attribute(tag, "id")?.unwrap_or_default();
        if !self.tests.is_empty()
            && matches!(self.attribute(tag, "for")?.as_deref(), None | Some("edge" | "hyperedge" | "all"))
        {
            let name = self.attribute(tag, "attr.name")?.unwrap_or_else(|| id.clone());
            for test in self.tests.iter_mut().filter(|test| test.condition.column() == name) {
                test.keys.push(id.clone());
            }
            self.attributes.push(name);
        }
        Ok(Element::Key(id))
    }

    fn begin_graph(&mut self) -> Parsed<Element> {
        self.graphs += 1;
        if self.graphs > 1 {
            return Err(Problem::at(self.line, "a second graph starts here; a file must hold one"));
        }
        let names: Vec<&str> = self.attributes.iter().map(String::as_str).collect();
        match self.tests.iter().find(|test| test.keys.is_empty()) {
            Some(test) => Err(filter::no_such_value(test.condition, &names).into()),
            None => Ok(Element::Graph),
        }
    }

    fn leave(&mut self) -> Parsed<()> {
        let ends = match (self.open.pop(), self.open.last()) {
            (Some(Element::Edge(ends)), _) => ends.to_vec(),
            (Some(Element::Hyperedge(ends)), _) => ends,
            (Some(Element::Data(key)), _) => {
                let text = std::mem::take(&mut self.text);
                self.tests
                    .iter_mut()
                    .filter(|test| test.keys.contains(&key))
                    .for_each(|test| test.value = Some(text.clone()));
                return Ok(());
            }
            (Some(Element::Default), Some(Element::Key(key))) => {
                let text = std::mem::take(&mut self.text);
                self.tests
                    .iter_mut()
                    .filter(|test| test.keys.contains(key))
                    .for_each(|test| test.default = Some(text.clone()));
                return Ok(());
            }
            _ => return Ok(()),
        };
        let mut verdict = Verdict::from(true);
        for test in &mut self.tests {
            let value = test.value.take().or_else(|| test.default.clone());
            filter::judge(test.condition, value.as_deref().map(str::as_bytes), self.line, &mut verdict)?;
        }
        let others = &ends[usize::from(ends.len() > 1)..];
        others.iter().try_for_each(|other| self.ids.edge([ends[0].as_bytes(), other.as_bytes()], verdict, self.line))
    }

    fn is_in_tested_value(&self) -> bool {
        !self.tests.is_empty() && matches!(self.open.last(), Some(Element::Data(_) | Element::Default))
    }

    fn add_text(&mut self, text: &str) -> Parsed<()> {
        if self.is_in_tested_value() {
            self.text.push_str(text);
        }
        if self.text.len() > LONGEST_LINE { Err(Problem::at(self.line, "a value is too long")) } else { Ok(()) }
    }

    fn attribute(&self, tag: &BytesStart, name: &str) -> Parsed<Option<String>> {
        let Some(attribute) = tag.try_get_attribute(name).map_err(|why| self.damage(why))? else { return Ok(None) };
        Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|why| self.damage(why))?.into_owned()))
    }

    fn required(&self, tag: &BytesStart, name: &str) -> Parsed<String> {
        let missing =
            || Problem::at(self.line, format!("the element {} lacks its `{name}`", show(tag.local_name().as_ref())));
        self.attribute(tag, name)?.ok_or_else(missing)
    }

    fn damage(&self, why: impl std::fmt::Display) -> Problem {
        Problem::at(self.line, format!("the XML is damaged or truncated: {}", printable(&why.to_string())))
    }
}

/// Counts lines, and bounds the bytes of one tag or one stretch of text.
struct LineCounter<'a> {
    input: BufReader<Input<'a>>,
    line: u64,
    event_bytes: usize,
}

impl Read for LineCounter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for LineCounter<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.event_bytes > LONGEST_LINE {
            return Err(io::Error::other("a tag or a text is too long"));
        }
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.line += self.input.buffer()[..count].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.event_bytes += count;
        self.input.consume(count);
    }
}
