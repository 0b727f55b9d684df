//! The format of change files, which is that of changesets: `.changeset/*.md`, and `pre.json` beside them.

use std::rc::Rc;

use super::document::{Document, Format, Kind, Node};
use super::files::Source;
use super::paths::{file_name, parent};
use crate::report::{Error, Result};
use crate::text::{Span, line_start, nearest};
use crate::version::{Bump, Label};

pub const FOLDER: &str = ".changeset";
/// Where changesets 3 keeps the files that a pre-release has used.
pub const PRERELEASED_FOLDER: &str = ".changeset/pre";
pub const PRE_MODE_FILE: &str = ".changeset/pre.json";
/// The name for the package of a repository that has only one.
pub const DEFAULT_PACKAGE: &str = "default";
pub const SIZE_LIMIT: usize = 1 << 20;

const BUMPS: [Bump; 4] = [Bump::Major, Bump::Minor, Bump::Patch, Bump::None];
const EXAMPLE: &str = "a change file looks like this:\n---\n\"package-name\": minor\n---\n\nWhat changed.";

pub fn is_change_file(path: &str) -> bool {
    let name = file_name(path);
    let is_guide = name.eq_ignore_ascii_case("README.md") || ["AGENTS.md", "CLAUDE.md", "GEMINI.md"].contains(&name);
    [FOLDER, PRERELEASED_FOLDER].contains(&parent(path)) && name.ends_with(".md") && !name.starts_with('.') && !is_guide
}

/// A change file as it is written.
pub struct Content {
    source: Rc<Source>,
    pub requests: Vec<Request>,
    /// What is between the two `---` lines.
    front_matter: Span,
}

/// One line of the front matter.
pub struct Request {
    pub package: String,
    pub bump: Bump,
    name_span: Span,
}

impl Content {
    pub fn parse(path: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > SIZE_LIMIT {
            return Err(Error::new(format!("{path} is over the limit of 1 MiB for a change file")).hint("shorten it"));
        }
        let source = Source::new(path, bytes);
        if let Some(error) = Error::of_code_page("change file", path, &source.file) {
            return Err(error);
        }
        let front_matter = find_front_matter(&source)?;
        // Blanks in place of the opening line keep every offset.
        let blank = |c: char| if c == '\n' || c == '\r' { c.to_string() } else { " ".repeat(c.len_utf8()) };
        let yaml = source.text()[..front_matter.start].chars().map(blank).collect::<String>();
        let yaml = Source::new(path, (yaml + front_matter.of(source.text())).as_bytes());
        let document = Document::parse(&yaml, Format::Yaml).map_err(|error| {
            let has_bare_scope = yaml.lines().any(|(_, line)| line.trim_start().starts_with('@'));
            if has_bare_scope { error.hint("put a name that starts with `@` in quotes") } else { error }
        })?;
        if document.root.kind != Kind::Map && !document.root.is_blank() {
            let message = "the front matter of this change file is not a list of `package: bump` lines";
            return Err(source.error(document.root.span, message).hint(EXAMPLE));
        }
        let mut requests: Vec<Request> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for node in document.root.children() {
            if !seen.insert(&node.name) {
                let message = format!("this change file names `{}` twice", node.name);
                return Err(source.error(node.name_span, message).hint("keep one of the two lines"));
            }
            let bump = bump_of(&source, node)?;
            requests.push(Request { package: node.name.to_string(), bump, name_span: node.name_span });
        }
        Ok(Self { source, requests, front_matter })
    }

    /// The Markdown under the front matter, with `\n` line ends.
    pub fn text(&self) -> String {
        self.source.text()[self.source.next_line(self.front_matter.end)..]
            .trim()
            .replace("\r\n", "\n")
            .replace('\r', "\n")
    }

    /// An error that points at the package's name.
    pub fn error(&self, request: &Request, message: String) -> Error {
        self.source.error(request.name_span, message)
    }

    /// The file's bytes with only the requests that `keep` accepts.
    pub fn retaining(&self, keep: impl Fn(&Request) -> bool) -> Vec<u8> {
        let (text, file) = (self.source.text(), &self.source.file);
        let (kept, dropped): (Vec<&Request>, Vec<&Request>) = self.requests.iter().partition(|&request| keep(request));
        let encode = |text: String| file.encode(&text).unwrap_or_else(|| text.into_bytes());
        let dropped: Vec<usize> = dropped.iter().map(|request| line_start(text, request.name_span.start)).collect();
        let lines = self.source.lines().filter(|(start, _)| dropped.binary_search(start).is_err());
        let edited = encode(lines.map(|(start, _)| &text[start..self.source.next_line(start)]).collect());
        let left = Self::parse(&self.source.path, &edited).map(|again| again.requests).unwrap_or_default();
        if left.iter().map(|it| (&it.package, it.bump)).eq(kept.iter().map(|it| (&it.package, it.bump))) {
            return edited;
        }
        // The front matter does not have a line for each package, so it is written again.
        let front_matter =
            front_matter(kept.iter().map(|it| (it.package.as_str(), it.bump))).replace('\n', file.line_end());
        encode([&text[..self.front_matter.start], &front_matter, &text[self.front_matter.end..]].concat())
    }
}

/// A new change file.
pub fn render<'a>(requests: impl Iterator<Item = (&'a str, Bump)>, text: &str) -> String {
    let text = if text.is_empty() { String::new() } else { format!("\n{text}\n") };
    format!("---\n{}---\n{text}", front_matter(requests))
}

fn front_matter<'a>(requests: impl Iterator<Item = (&'a str, Bump)>) -> String {
    requests.map(|(package, bump)| format!("{}: {bump}\n", serde_json::Value::from(package))).collect()
}

fn find_front_matter(source: &Source) -> Result<Span> {
    let mut lines = source.lines().skip_while(|(_, line)| line.trim().is_empty());
    let Some((start, opening)) = lines.next() else {
        return Err(Error::new(format!("the change file {} is empty", source.path))
            .hint(EXAMPLE)
            .hint("for a change that needs no release, leave nothing between the two `---` lines"));
    };
    let first_line = Span::new(start, start + opening.len());
    if opening.trim() != "---" {
        return Err(source
            .error(first_line, "this change file does not start with `---`")
            .hint(EXAMPLE)
            .hint(format!("if it is not a change file, move it out of {FOLDER}")));
    }
    match lines.find(|(_, line)| line.trim() == "---") {
        Some((end, _)) => Ok(Span::new(source.next_line(start), end)),
        None => {
            Err(source.error(first_line, "the front matter of this change file has no closing `---`").hint(EXAMPLE))
        }
    }
}

fn bump_of(source: &Source, node: &Node) -> Result<Bump> {
    let written = node.text().filter(|_| !node.is_blank());
    if let Some(bump) = BUMPS.into_iter().find(|bump| Some(bump.as_str()) == written) {
        return Ok(bump);
    }
    let error = match written {
        Some(written) => source.error(node.span, format!("`{written:.60}` is not a bump")),
        None => source.error(node.name_span, format!("this change file gives `{}` no bump", node.name)),
    };
    Err(error.hint(match written.and_then(|written| nearest(written, BUMPS.map(Bump::as_str))) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "write `major`, `minor`, `patch` or `none`".to_owned(),
    }))
}

/// What `changeset pre` has written.
#[derive(Debug, PartialEq, Eq)]
pub enum PreMode {
    /// Every release is a pre-release under this label.
    Entered(Label),
    /// The next release is stable, and removes the file.
    Exited,
}

impl PreMode {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let source = Source::new(PRE_MODE_FILE, bytes);
        let root = Document::parse(&source, Format::Json)?.root;
        let remedy = "write it again with `changeset pre enter LABEL`, or delete it to make stable releases";
        match (root.text_at(&["mode"]), root.text_at(&["tag"])) {
            (Some("exit"), _) => Ok(Self::Exited),
            (Some("pre"), Some(tag)) => Label::parse(tag)
                .map(Self::Entered)
                .map_err(|fault| Error::new(fault).context(PRE_MODE_FILE).hint(remedy)),
            _ => {
                Err(Error::new(format!("{PRE_MODE_FILE} needs a `mode` of `pre` or `exit`, and a `tag`")).hint(remedy))
            }
        }
    }
}
