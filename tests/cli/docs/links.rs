//! Links within the manual lead somewhere, and the README leads to every page.

use std::path::Path;

use regex::Regex;

use super::anchor_of;
use crate::support::manual::{self, Page, ROOT};

#[test]
fn every_link_finds_its_file_and_heading() {
    let code = Regex::new(r"(?s)````.*?````|```.*?```|`[^`\n]*`").unwrap();
    let link = Regex::new(r"\]\(([^:)#]*)(?:#([^)]+))?\)").unwrap();
    let mut links = 0;
    for page in manual::pages() {
        let own = Path::new(ROOT).join(&page.name);
        for found in link.captures_iter(&code.replace_all(&page.text, "")) {
            links += 1;
            let target = if found[1].is_empty() { own.clone() } else { own.with_file_name(&found[1]) };
            assert!(target.exists(), "{}: nothing at {}", page.name, &found[0]);
            if let Some(anchor) = found.get(2) {
                let text = std::fs::read_to_string(target).unwrap();
                let mut anchors = text.lines().filter(|line| line.starts_with('#')).map(anchor_of);
                assert!(anchors.any(|one| one == anchor.as_str()), "{}: no heading for {}", page.name, &found[0]);
            }
        }
    }
    assert!(links > manual::pages().len(), "only {links} links were found");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read("README.md").text;
    for page in manual::pages().iter().filter(|page| page.name != "README.md") {
        assert!(readme.contains(&format!("]({})", page.name)), "the README does not link to {}", page.name);
    }
}
