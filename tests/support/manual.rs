//! The README and the pages under `docs/`, and the examples in them.

use std::fs;
use std::path::Path;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Page {
    /// The path from the project's root.
    pub name: String,
    pub text: String,
}

/// A fenced block.
pub struct Example {
    /// `docs/hooks.md:12`
    pub place: String,
    pub text: String,
}

pub fn pages() -> Vec<Page> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let mut names: Vec<String> = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display())).collect();
    names.retain(|name| name.ends_with(".md"));
    names.push("README.md".to_owned());
    names.sort();
    names.iter().map(|name| Page::read(name)).collect()
}

pub fn examples(languages: &[&str]) -> Vec<Example> {
    let found: Vec<Example> = pages().iter().flat_map(|page| page.examples(languages)).collect();
    assert!(!found.is_empty(), "the manual has no {languages:?} example");
    found
}

impl Page {
    pub fn read(name: &str) -> Self {
        Self { name: name.to_owned(), text: fs::read_to_string(Path::new(ROOT).join(name)).unwrap() }
    }

    pub fn examples(&self, languages: &[&str]) -> Vec<Example> {
        let mut examples = Vec::new();
        let mut lines = self.text.lines().enumerate();
        while let Some((index, line)) = lines.next() {
            let language = line.trim_start().trim_start_matches('`');
            let fence = &line[..line.len() - language.len()];
            if !fence.ends_with("```") {
                continue;
            }
            let indent = fence.trim_end_matches('`');
            let body = lines.by_ref().map(|(_, line)| line).take_while(|line| *line != fence);
            let text = body.map(|line| format!("{}\n", line.strip_prefix(indent).unwrap_or(line))).collect();
            // A title marks another tool's file, which only a `language*` asks for.
            let is_wanted = |wanted: &&str| {
                *wanted == language || wanted.strip_suffix('*').is_some_and(|stem| language.starts_with(stem))
            };
            if languages.iter().any(is_wanted) {
                examples.push(Example { place: format!("{}:{}", self.name, index + 1), text });
            }
        }
        examples
    }

    /// The one line of this page's shell examples that holds `words`, without its comment.
    #[track_caller]
    pub fn command_with(&self, words: &str) -> String {
        let examples = self.examples(&["sh"]);
        let lines: Vec<&str> =
            examples.iter().flat_map(|example| example.text.lines()).filter(|line| line.contains(words)).collect();
        assert_eq!(lines.len(), 1, "{} should have one command with {words:?}", self.name);
        lines[0].split(" # ").next().unwrap().trim().to_owned()
    }
}
