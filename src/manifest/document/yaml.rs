//! Reads YAML. An alias shares its anchor's nodes, so a value is changed where it is defined.

use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use super::{DEPTH_LIMIT, Kind, Node, ParseError};
use crate::text::Span;

/// How much aliases may add to a file, counted in values and bytes of text.
const ALIAS_LIMIT: usize = 4 << 20;

/// A node, with its size and height once all aliases are written out.
#[derive(Clone)]
struct MeasuredNode {
    node: Node,
    size: usize,
    height: usize,
}

/// A list or map that has not ended yet.
struct OpenCollection {
    kind: Kind,
    start: usize,
    anchor: usize,
    children: Vec<Node>,
    key: Option<Node>,
    size: usize,
    height: usize,
}

impl OpenCollection {
    fn add(&mut self, MeasuredNode { node, size, height }: MeasuredNode) {
        self.size += size;
        self.height = self.height.max(height);
        match self.key.take() {
            _ if self.kind == Kind::List => self.children.push(node),
            None => self.key = Some(node),
            Some(key) => self.children.push(node.named(key.text().unwrap_or_default(), key.span)),
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Vec<Node>, ParseError> {
    let offsets = Offsets::new(text);
    let mut documents = Vec::new();
    let mut open: Vec<OpenCollection> = Vec::new();
    let mut anchors: FxHashMap<usize, MeasuredNode> = FxHashMap::default();
    let mut aliased = 0;
    for event in Parser::new_from_str(text) {
        let (event, marks) = event.map_err(|error| match offsets.of(*error.marker()) {
            offset if error.info().starts_with("recursion limit") => ParseError::too_deep(offset),
            offset => ParseError::new(Span::at(offset), error.info()),
        })?;
        let span = Span::new(offsets.of(marks.start), offsets.of(marks.end));
        let (value, anchor) = match event {
            Event::Scalar(value, style, anchor, _) => {
                (MeasuredNode { node: scalar(text, &value, style, span), size: value.len() + 1, height: 0 }, anchor)
            }
            Event::Alias(anchor) => {
                let value =
                    anchors.get(&anchor).ok_or_else(|| ParseError::new(span, "this alias is inside its anchor"))?;
                aliased += value.size;
                if aliased > ALIAS_LIMIT {
                    let limit = ALIAS_LIMIT >> 20;
                    return Err(ParseError::new(
                        span,
                        format!("its aliases expand to more than the limit of {limit} MiB"),
                    ));
                }
                (value.clone(), 0)
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if open.len() >= DEPTH_LIMIT {
                    return Err(ParseError::too_deep(span.start));
                }
                let kind = if matches!(event, Event::SequenceStart(..)) { Kind::List } else { Kind::Map };
                open.push(OpenCollection {
                    kind,
                    start: span.start,
                    anchor,
                    children: Vec::new(),
                    key: None,
                    size: 1,
                    height: 0,
                });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(ended) = open.pop() else { continue };
                let node = Node::parent(ended.kind, ended.children, Span::new(ended.start, span.end.max(ended.start)));
                (MeasuredNode { node, size: ended.size, height: ended.height + 1 }, ended.anchor)
            }
            _ => continue,
        };
        if open.len() + value.height > DEPTH_LIMIT {
            return Err(ParseError::too_deep(span.start));
        }
        if anchor != 0 {
            anchors.insert(anchor, value.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.add(value),
            None => documents.push(value.node),
        }
    }
    Ok(documents)
}

fn scalar(text: &str, value: &str, style: ScalarStyle, span: Span) -> Node {
    let kind = if style == ScalarStyle::Plain { Kind::Bare } else { Kind::Text };
    // The parser's span takes in quotes, a block's indentation, and at times a comment that follows.
    let written = value.trim_end_matches('\n');
    let start = span.of(text).find(written).map(|offset| span.start + offset);
    Node::scalar(kind, value, start.map_or(span, |start| Span::new(start, start + written.len())))
}

/// Turns the parser's lines and columns, which count characters, into byte offsets.
struct Offsets<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    /// The line, column and offset last asked for, so that a long line is walked only once.
    last: std::cell::Cell<(usize, usize, usize)>,
}

impl<'a> Offsets<'a> {
    fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Self { text, line_starts: std::iter::once(0).chain(breaks.map(|at| at + 1)).collect(), last: (0, 0, 0).into() }
    }

    fn of(&self, mark: Marker) -> usize {
        let line_start = self.line_starts.get(mark.line().saturating_sub(1)).copied().unwrap_or(self.text.len());
        let (column, from) = match self.last.get() {
            (line, column, offset) if line == mark.line() => (column, offset),
            _ => (0, line_start),
        };
        let offset = match mark.col().checked_sub(column) {
            Some(ahead) => self.text[from..].char_indices().nth(ahead).map_or(self.text.len(), |(at, _)| from + at),
            None => self.text[..from].char_indices().nth_back(column - mark.col() - 1).map_or(0, |(at, _)| at),
        };
        self.last.set((mark.line(), mark.col(), offset));
        offset
    }
}
