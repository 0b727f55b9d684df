//! Writes `docs/ecosystems.md` from the doc comment of each ecosystem's module.

use std::path::Path;

use regex::Regex;

use crate::support::assert_generated;
use crate::support::manual::{Page, ROOT};

const FOLDER: &str = "src/manifest/ecosystems";

const INTRODUCTION: &str = "\
# Supported version files

<!-- Generated from the code by `RELX_BLESS=1 cargo test`. -->

relx detects these files automatically. [Version files](version-files.md) shows how to add others.

| Ecosystem | Where the version is |
|---|---|
";

#[test]
fn the_ecosystem_reference_is_fresh() {
    let registry = Page::read(&format!("{FOLDER}/mod.rs")).text;
    let mut page = INTRODUCTION.to_owned();
    let mut sections = String::new();
    for finder in Regex::new(r"(?m)^    (\w+)::find,$").unwrap().captures_iter(&registry) {
        let comment = module_comment(&finder[1]);
        let (summary, details) = comment.split_once("\n\n").unwrap_or((&comment, ""));
        let (name, files) = summary.split_once(": ").expect("the comment should start with `Ecosystem: files`");
        if details.is_empty() {
            page += &format!("| {name} | {} |\n", super::cell(files));
        } else {
            page += &format!("| [{name}](#{}) | {} |\n", super::anchor_of(name), super::cell(files));
            sections += &format!("\n## {name}\n\n{details}\n");
        }
    }
    assert!(!sections.is_empty(), "{FOLDER}/mod.rs should list each ecosystem's `find`");
    assert_generated("docs/ecosystems.md", &(page + &sections));
}

fn module_comment(module: &str) -> String {
    let is_folder = Path::new(ROOT).join(FOLDER).join(module).is_dir();
    let source = Page::read(&format!("{FOLDER}/{module}{}.rs", if is_folder { "/mod" } else { "" })).text;
    let lines = source.lines().map_while(|line| line.strip_prefix("//!"));
    lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
}
