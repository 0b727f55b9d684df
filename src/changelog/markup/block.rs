//! A document in neither markup: a flat list of blocks, each with its depth in lists.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Span {
    Text(String),
    Code(String),
    Strong(String),
    Emphasis(String),
    Link { text: String, url: String },
}

impl Span {
    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::Code(text) | Self::Strong(text) | Self::Emphasis(text) | Self::Link { text, .. }) =
            self;
        text
    }

    /// Appends `self`, joined to the last span if both are text.
    pub fn push_to(self, spans: &mut Vec<Self>) {
        match (spans.last_mut(), self) {
            (Some(Self::Text(last)), Self::Text(text)) => last.push_str(&text),
            (_, span) if span.text().is_empty() => {}
            (_, span) => spans.push(span),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// 1 for the highest.
    Heading(usize),
    /// With its mark: `- `, or a number as in `2. `.
    Item(String),
    Paragraph,
    Code,
}

pub struct Block {
    pub kind: Kind,
    /// How many list items it is inside.
    pub depth: usize,
    pub spans: Vec<Span>,
}

/// Collects lines into blocks. Both markups nest lists by indentation.
#[derive(Default)]
pub struct Reader {
    blocks: Vec<(Kind, usize, String)>,
    /// The column at which the text of each open item starts.
    items: Vec<usize>,
    in_paragraph: bool,
    /// Whether `#.` opens a numbered item. In Markdown it is text.
    has_auto_numbers: bool,
}

impl Reader {
    pub fn for_rst() -> Self {
        Self { has_auto_numbers: true, ..Self::default() }
    }

    pub fn heading(&mut self, level: usize, title: &str) {
        self.start(Kind::Heading(level), 0, title);
    }

    pub fn code(&mut self, column: usize, lines: &[&str]) {
        let margin = lines.iter().filter(|line| !line.trim().is_empty()).map(|line| indentation(line)).min();
        if let Some(margin) = margin {
            let lines: Vec<_> = lines.iter().map(|line| line.get(margin..).unwrap_or_default().trim_end()).collect();
            self.start(Kind::Code, column, lines.join("\n").trim_matches('\n'));
        }
    }

    pub fn line(&mut self, line: &str) {
        let (column, text) = (indentation(line), line.trim());
        if text.is_empty() {
            self.in_paragraph = false;
            return;
        }
        match (item_mark(text, self.has_auto_numbers), self.blocks.last_mut().filter(|_| self.in_paragraph)) {
            (Some((mark, rest)), _) => {
                self.start(Kind::Item(mark), column, rest.trim_start());
                self.items.push(column + text.len() - rest.len());
            }
            (None, Some((.., paragraph))) => paragraph.extend(["\n", text]),
            (None, None) => self.start(Kind::Paragraph, column, text),
        }
        self.in_paragraph = true;
    }

    /// The column at which the text of the innermost open item starts.
    pub fn item_column(&self) -> usize {
        self.items.last().copied().unwrap_or(0)
    }

    fn start(&mut self, kind: Kind, column: usize, text: &str) {
        self.items.retain(|&start| start <= column);
        self.blocks.push((kind, self.items.len(), text.to_owned()));
        self.in_paragraph = false;
    }

    /// `spans` reads the markup within a block.
    pub fn finish(self, spans: impl Fn(&str) -> Vec<Span>) -> Vec<Block> {
        let block = |(kind, depth, text): (Kind, usize, String)| {
            let spans = if kind == Kind::Code { vec![Span::Text(text)] } else { spans(&text) };
            Block { kind, depth, spans }
        };
        let blocks = self.blocks.into_iter().map(block);
        blocks.filter(|block| !block.spans.is_empty() || matches!(block.kind, Kind::Item(_))).collect()
    }
}

/// Puts the blocks together. `text` gives a block's own lines, and `is_tight` says that no blank line parts two.
pub fn join(blocks: &[Block], mut text: impl FnMut(&Block) -> String, is_tight: fn(&Block, &Block) -> bool) -> String {
    let mut out = String::new();
    let mut mark_widths: Vec<usize> = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        if index > 0 && !is_tight(&blocks[index - 1], block) {
            out.push('\n');
        }
        mark_widths.truncate(block.depth);
        let mut margin = " ".repeat(mark_widths.iter().sum());
        if let Kind::Item(mark) = &block.kind {
            margin.push_str(mark);
            mark_widths.push(mark.len());
        }
        for line in text(block).split('\n') {
            out.push_str(format!("{margin}{line}").trim_end());
            out.push('\n');
            margin = " ".repeat(margin.len());
        }
    }
    out.truncate(out.trim_end().len());
    out
}

pub fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

fn item_mark(text: &str, has_auto_numbers: bool) -> Option<(String, &str)> {
    let (mark, rest) = text.split_once(' ')?;
    match mark {
        "-" | "*" | "+" => Some(("- ".to_owned(), rest)),
        "#." if has_auto_numbers => Some(("1. ".to_owned(), rest)),
        _ => Some((format!("{}. ", mark.strip_suffix(['.', ')'])?.parse::<u8>().ok()?), rest)),
    }
}
