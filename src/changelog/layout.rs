//! The built-in layouts of one release's notes: Markdown, and plain text.

use super::escape::{escaped, paragraphs, push_line, push_link, push_reference};
use super::nested;
use super::notes::{Entry, Notes, Reference};
use super::sections::{BREAKING_TITLE, DEPENDENCIES_TITLE};
use crate::text::printable;
use crate::version::short_id;

/// The notes under a heading that names their version.
pub fn markdown(notes: &Notes) -> String {
    Page { text: String::new(), is_markdown: true }.write(notes)
}

/// The notes with no markup and no links, as for an app store or a chat.
pub fn plain(notes: &Notes) -> String {
    printable(&Page { text: String::new(), is_markdown: false }.write(notes)).into_owned()
}

struct Page {
    text: String,
    is_markdown: bool,
}

impl Page {
    fn write(mut self, notes: &Notes) -> String {
        self.heading(notes);
        if !notes.breaking.is_empty() {
            self.title(BREAKING_TITLE);
            notes.breaking.iter().for_each(|entry| self.breaking(entry));
        }
        let mut dependencies = Some(notes).filter(|notes| !notes.dependencies.is_empty());
        for section in &notes.sections {
            self.title(&section.title);
            for entry in &section.entries {
                self.entry("- ", entry);
                if !entry.breaking {
                    self.details(entry);
                }
                entry.wip.iter().for_each(|step| self.entry("  - ", step));
            }
            if let Some(notes) = dependencies.take_if(|_| section.kind == "deps" || section.title == DEPENDENCIES_TITLE)
            {
                self.dependencies(notes);
            }
        }
        if let Some(notes) = dependencies {
            self.title(DEPENDENCIES_TITLE);
            self.dependencies(notes);
        }
        if !notes.contributors.is_empty() {
            self.title("Contributors");
        }
        for contributor in &notes.contributors {
            let mark = if contributor.first_time { " (first contribution)" } else { "" };
            self.text += &format!("- {}{mark}\n", self.shown(&contributor.name));
        }
        self.text
    }

    fn heading(&mut self, notes: &Notes) {
        let mut name = notes.package.as_deref().map(|package| self.shown(package) + " ").unwrap_or_default();
        name += &notes.version.as_ref().map_or_else(|| "Unreleased".to_owned(), ToString::to_string);
        self.markup("## ");
        self.link(&name, notes.compare_url.as_deref());
        if let Some(date) = &notes.date {
            self.text.extend([" (", date, ")"]);
        }
        self.text.push('\n');
    }

    /// Titles come from the config, so their Markdown is meant.
    fn title(&mut self, title: &str) {
        self.text.push('\n');
        self.markup("### ");
        self.text.extend([title, "\n"]);
        self.markup("\n");
    }

    /// The subject says what changed; the footers under it say what that breaks.
    fn breaking(&mut self, entry: &Entry) {
        self.entry("- ", entry);
        self.details(entry);
        for note in entry.breaking_notes.iter().filter(|note| note.trim() != entry.subject) {
            let note = if self.is_markdown { paragraphs(note, "  ") } else { textwrap::indent(note.trim(), "  ") };
            self.markup("\n");
            self.text.extend(["  ", note.trim_start(), "\n"]);
        }
        entry.wip.iter().for_each(|step| self.entry("  - ", step));
    }

    /// The rest of a change file's text. A commit's body is not shown.
    fn details(&mut self, entry: &Entry) {
        let Some(body) = entry.body.as_deref().filter(|_| entry.change_file.is_some()) else { return };
        self.markup("\n");
        self.text += &textwrap::indent(&if self.is_markdown { nested::blocks(body) } else { body.to_owned() }, "  ");
        self.text.push('\n');
    }

    fn entry(&mut self, bullet: &str, entry: &Entry) {
        self.text.push_str(bullet);
        if let Some(emoji) = &entry.emoji {
            self.text += &(self.shown(emoji) + " ");
        }
        if let Some(scope) = &entry.scope {
            self.markup("**");
            self.text += &(self.shown(scope) + ":");
            self.markup("**");
            self.text.push(' ');
        }
        let in_subject = if self.is_markdown && entry.change_file.is_some() {
            self.text += &nested::blocks(&entry.subject);
            self.text.truncate(self.text.trim_end().len());
            push_line(&mut String::new(), &entry.subject, &entry.issues)
        } else if self.is_markdown {
            push_line(&mut self.text, &entry.subject, &entry.issues)
        } else {
            self.text.push_str(&entry.subject);
            push_line(&mut String::new(), &entry.subject, &entry.issues)
        };
        if let Some(pull_request) = &entry.pull_request {
            self.text.push_str(" (");
            self.reference(pull_request);
            self.text.push(')');
        }
        if self.is_markdown && !entry.commit.is_empty() {
            self.text.push_str(" (");
            self.link(short_id(&entry.commit), entry.commit_url.as_deref());
            self.text.push(')');
        }
        for (closes, mut opening) in [(true, ", closes "), (false, ", refs ")] {
            for (index, issue) in entry.issues.iter().enumerate() {
                if issue.closes == closes && !in_subject.contains(&index) {
                    self.text.push_str(std::mem::replace(&mut opening, ", "));
                    self.reference(issue);
                }
            }
        }
        self.text.push('\n');
    }

    fn dependencies(&mut self, notes: &Notes) {
        for dependency in &notes.dependencies {
            let from = dependency.previous_version.as_ref().map(|old| format!(" from {old}")).unwrap_or_default();
            self.text += &format!("- update {}{from} to {}\n", self.shown(&dependency.package), dependency.version);
        }
    }

    fn shown(&self, text: &str) -> String {
        if self.is_markdown { escaped(text) } else { text.to_owned() }
    }

    fn markup(&mut self, marks: &str) {
        if self.is_markdown {
            self.text.push_str(marks);
        }
    }

    fn link(&mut self, text: &str, url: Option<&str>) {
        push_link(&mut self.text, text, url.filter(|_| self.is_markdown));
    }

    fn reference(&mut self, reference: &Reference) {
        if self.is_markdown {
            push_reference(&mut self.text, reference);
        } else {
            self.text.push_str(&reference.text);
        }
    }
}
