//! docutils reads the reStructuredText that relx writes.

use crate::support::{Repo, Run, tools};

/// Prints the text of each list item's first paragraph, and fails at a warning or at markup that relx did not mean.
const READ: &str = r#"
import json, sys
from docutils import core, nodes
tree = core.publish_doctree(open(sys.argv[1], encoding="utf-8").read(), settings_overrides={"halt_level": 2})
meant = {"document", "section", "title", "subtitle", "bullet_list", "list_item", "paragraph", "strong", "literal",
         "literal_block", "reference", "target", "system_message", '#text'}
for node in tree.findall():
    # Markdown in a section's title comes from the config, and is meant.
    assert node.tagname in meant or (node.tagname, node.parent.tagname) == ("emphasis", "title"), node
    assert node.tagname != "reference" or node["refuri"].startswith("http"), node
print(json.dumps([item[0].astext() for item in tree.findall(nodes.list_item)]))
"#;

const AWKWARD: &[&str] = &[
    "*args and **kwargs",
    "name_ and __init__ and _private",
    "a [1]_ [#]_ |substitution| a|b",
    "one ` tick",
    ".. include:: other.rst",
    ":field: value",
    ":raw:`x",
    "- dash",
    "+ plus",
    "1. first",
    "(a) first",
    "#. first",
    "iv) fourth",
    "--flag  an option",
    "/V  an option",
    ">>> 1 + 1",
    "| a line",
    "====",
    "~~~~",
    "\\\\\\\\",
    "+---+",
    "ends with::",
    "::",
    "__ target",
    "C:\\dir\\",
    "javascript:alert(1) and std::io and file::open",
    "<b>bold</b> &amp; [a](b)",
    "https://a.example/b_ and https://a.example/*c*",
    "• bullet",
    "修正_ 🎉",
    "x",
];

fn items(repo: &Repo) -> Vec<String> {
    repo.relx(&["changelog", "--all", "--write"]).success();
    let mut python = repo.command(tools().join("python/bin/python"));
    serde_json::from_value(python.args(["-c", READ, "CHANGELOG.rst"]).run().success().json()).unwrap()
}

fn project() -> Repo {
    let repo = Repo::new();
    repo.git(&["remote", "add", "origin", "https://github.com/acme/widget_.git"]);
    repo.write("CHANGELOG.rst", "=====\n Log\n=====\n\n.. _first:\n\n1.0.0\n=====\n\nAdded\n-----\n\nAll.\n");
    repo.commit("feat: begin");
    repo.tag("v1.0.0");
    repo
}

#[test]
fn awkward_text_is_shown_as_it_was_typed() {
    let repo = project();
    let long = "word ".repeat(3000) + "end";
    let subjects: Vec<&str> = AWKWARD.iter().copied().chain([long.as_str()]).collect();
    let ids: Vec<_> = subjects.iter().map(|subject| repo.commit(&format!("fix: {subject}"))).collect();
    let expected: Vec<_> =
        subjects.iter().zip(ids).rev().map(|(subject, id)| format!("{subject} ({})", &id[..7])).collect();
    assert_eq!(items(&repo), expected);
}

#[test]
fn awkward_scopes_notes_and_titles_cause_no_warning() {
    let repo = project();
    repo.config("[changelog]\ncontributors = true\n[[changelog.section]]\ntype = 'fix'\ntitle = '🐛 修正 *now*'");
    for text in AWKWARD {
        let note = format!("{text}\n{text}\n\n{text}\n  - {text}\n\n```\n{text}\n```\n{text}");
        repo.commit(&format!(
            "fix({}): a`b`c (`)`) `` ` `` @me: #1:\n\nBREAKING CHANGE: {note}",
            text.replace(['(', ')'], "")
        ));
    }
    assert!(items(&repo).len() > 2 * AWKWARD.len());
}
