//! Template blocks: lines that are written again at each release, with the version filled in.

use crate::manifest::files::Source;
use crate::manifest::paths;
use crate::report::Result;
use crate::scheme::Version;
use crate::text::{Fence, Span};

const BEGIN: &str = "BEGIN_VERSIONED_TEMPLATE";
const END: &str = "END_VERSIONED_TEMPLATE";
const END_REPLACEMENT: &str = "END_VERSIONED_TEMPLATE_REPLACEMENT";
const PLACEHOLDER: &str = "__NEXT_SEMANTIC_RELEASE_VERSION__";

pub struct Block {
    /// From the template's first line to the end of what it replaces.
    pub whole: Span,
    pub replaced: Span,
    pub text: String,
}

enum State {
    Outside,
    /// `commented`: the template is inside an HTML comment, whose end is the template's too.
    Template {
        token: Span,
        start: usize,
        commented: bool,
    },
    Replacement {
        token: Span,
        template: Span,
        start: usize,
        commented: bool,
    },
}

pub fn any(source: &Source) -> bool {
    source.lines().any(|(_, line)| is_token(line, BEGIN))
}

/// Whether the line holds `token`, and otherwise only comment marks.
fn is_token(line: &str, token: &str) -> bool {
    let word = line.trim_matches(|c: char| !c.is_alphanumeric() && c != '`');
    let after_mark = ["REM ", "rem ", "dnl "].iter().find_map(|mark| word.strip_prefix(mark));
    after_mark.unwrap_or(word).trim_start() == token
}

pub fn blocks(source: &Source, version: &Version) -> Result<Vec<Block>> {
    let text = source.text();
    let is_markdown = ["md", "markdown", "mdx"].contains(&paths::extension(&source.path).to_ascii_lowercase().as_str());
    let unclosed = |token: Span, missing: &str| {
        source
            .error(token, format!("this template block in {} has no `{missing}`", source.path))
            .hint(format!("add `{missing}` on a line of its own"))
    };
    let mut blocks = Vec::new();
    let mut state = State::Outside;
    let mut fence = OpenFence::default();
    for (offset, line) in source.lines() {
        let span = Span::new(offset, offset + line.len());
        let next_line = source.next_line(span.end);
        let closes_comment = line.trim_end().ends_with("-->");
        state = match state {
            // A block in a code fence only shows how to write one.
            State::Outside if is_markdown && fence.covers(line) => State::Outside,
            State::Outside if is_token(line, BEGIN) => {
                let opened = line.contains("<!--") || text[..offset].trim_end().ends_with("<!--");
                State::Template { token: span, start: next_line, commented: opened && !closes_comment }
            }
            State::Template { token, start, commented } if is_token(line, END) || commented && line.trim() == "-->" => {
                let template = Span::new(start, offset);
                State::Replacement { token, template, start: next_line, commented: commented && !closes_comment }
            }
            State::Template { token, .. } if is_token(line, BEGIN) || is_token(line, END_REPLACEMENT) => {
                return Err(unclosed(token, END));
            }
            State::Replacement { token, template, start, commented: true }
                if start == offset && line.trim() == "-->" =>
            {
                State::Replacement { token, template, start: next_line, commented: false }
            }
            State::Replacement { token, .. } if is_token(line, BEGIN) => return Err(unclosed(token, END_REPLACEMENT)),
            State::Replacement { template, start, .. } if is_token(line, END_REPLACEMENT) => {
                blocks.push(Block {
                    whole: Span::new(template.start, offset),
                    replaced: Span::new(start, offset),
                    text: template.of(text).replace(PLACEHOLDER, &version.to_string()),
                });
                State::Outside
            }
            unchanged => unchanged,
        };
    }
    match state {
        State::Outside => Ok(blocks),
        State::Template { token, .. } => Err(unclosed(token, END)),
        State::Replacement { token, .. } => Err(unclosed(token, END_REPLACEMENT)),
    }
}

/// The Markdown code fence that is open, if one is.
#[derive(Default)]
struct OpenFence(Option<Fence>);

impl OpenFence {
    fn covers(&mut self, line: &str) -> bool {
        self.0 = self.0.map_or_else(|| Fence::on(line), |open| (!open.is_closed_by(line)).then_some(open));
        self.0.is_some()
    }
}
