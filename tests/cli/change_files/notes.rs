//! A file's text in the notes.

use predicates::str::contains;

use super::*;

#[track_caller]
fn body(repo: &Repo, args: &[&str]) -> String {
    repo.relx(&[&["changelog"], args].concat()).success().stdout.split_once("\n\n").unwrap().1.to_owned()
}

#[test]
fn the_text_keeps_its_markdown_and_is_filed_by_its_bump() {
    let repo = library(ALONE);
    let a = add(&repo, "a", "lib: patch", "Trim the **buffer**,\nsee [why](https://example.com).");
    let b = add(&repo, "b", "lib: minor", "Add `page`.\n\n```js\n## code\nlist({ page: 2 })\n```\n\n- one\n- two");
    let c = add(&repo, "c", "lib: major", "Drop Node 18.\n\nUpgrade first.");
    add(&repo, "d", "lib: none", "Unseen.");
    let expected = format!(
        "### BREAKING CHANGES\n\n- Drop Node 18. ({c})\n\n  Upgrade first.\n\n\
         ### Features\n\n- Add `page`. ({b})\n\n  ```js\n  ## code\n  list({{ page: 2 }})\n  ```\n\n  - one\n  - two\n\n\
         ### Bug Fixes\n\n- Trim the **buffer**, see [why](https://example.com). ({a})\n"
    );
    assert_eq!(body(&repo, &[]), expected);
    repo.relx(&["release"]).success();
    assert!(repo.read("CHANGELOG.md").ends_with(&expected));
    assert_eq!(body(&repo, &["2.0.0"]), expected);
}

#[test]
fn it_replaces_the_commit_that_added_it_and_keeps_its_links() {
    let repo = library(BESIDE);
    let plain = repo.commit("fix: no file");
    write(&repo, "a", "lib: patch", "Lists load twice as fast.");
    let typed = repo.commit("perf(api): cache rows (#7)\n\nCloses #3");
    write(&repo, "b", "lib: minor", "");
    let untold = repo.commit("fix: add paging");
    let expected = format!(
        "### Features\n\n- add paging ({untold:.7})\n\n### Bug Fixes\n\n- no file ({plain:.7})\n\n\
         ### Performance Improvements\n\n- **api:** Lists load twice as fast. (#7) ({typed:.7}), closes #3\n"
    );
    assert_eq!(body(&repo, &[]), expected);
}

#[test]
fn a_breaking_commit_makes_its_file_a_breaking_note() {
    let repo = library(BESIDE);
    write(&repo, "a", "lib: patch", "Lists come in pages.");
    let id = repo.commit("chore!: page lists");
    assert_eq!(body(&repo, &[]), format!("### BREAKING CHANGES\n\n- Lists come in pages. ({id:.7})\n"));
}

#[test]
fn a_merged_file_names_its_pull_request_once() {
    let repo = library(BESIDE);
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    let id = add(&repo, "a", "lib: minor", "Add paging.");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--no-ff", "topic", "-m", "Merge pull request #9 from a/topic\n\nfeat: paging"]);
    assert_eq!(body(&repo, &[]), format!("### Features\n\n- Add paging. (#9) ({id})\n"));
}

#[test]
fn lines_for_the_pull_request_the_commit_and_the_author_replace_the_history() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: patch", "pr: #12\ncommit: abcdef1\nauthor: @example\nTrim it.");
    assert_eq!(body(&repo, &[]), "### Bug Fixes\n\n- Trim it. (#12) (abcdef1)\n");
    let entry = &repo.relx(&["changelog", "--format", "json"]).json()["releases"][0]["sections"][0]["entries"][0];
    assert_eq!((&entry["author"], &entry["change_file"]), (&"example".into(), &".changeset/a.md".into()));
}

#[test]
fn no_text_passes_for_a_version_or_hides_the_releases_below() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: patch", "First.");
    repo.relx(&["release"]).success();
    let id = add(&repo, "b", "lib: patch", "Second \x1b[31m.\n\n## 9.0.0\n\n8.0.0\n=====\n\n<!-- open\n\n```js\nopen");
    repo.relx(&["release"]).success().stdout("v1.0.2\n");
    let expected =
        format!("- Second ␛[31m. ({id})\n\n  **9.0.0**\n\n  8.0.0\n\n\n  &lt;!-- open\n\n  \\`\\`\\`js\n  open\n");
    assert_holds(&repo.read("CHANGELOG.md"), &expected);
    repo.relx(&["changelog", "--all", "--write"]).stderr(contains("added 1.0.0 to CHANGELOG.md"));
}

#[test]
fn a_text_that_starts_with_a_list_or_a_heading_loses_nothing() {
    let repo = library(ALONE);
    let a = add(&repo, "a", "lib: patch", "- one\n- two");
    let b = add(&repo, "b", "lib: patch", "## Paging\n\nIt stops.");
    let expected = format!("### Bug Fixes\n\n- Paging ({b})\n\n  It stops.\n- ({a})\n\n  - one\n  - two\n");
    assert_eq!(body(&repo, &[]), expected);
}

#[test]
fn any_line_ends_and_utf_16_give_the_same_notes() {
    let text = "---\nlib: patch\n---\n\nCafé.\n\nMore.\n";
    let utf_16 = "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [text.replace('\n', "\r\n").into_bytes(), text.replace('\n', "\r").into_bytes(), utf_16] {
        let repo = library(ALONE);
        repo.write(".changeset/a.md", bytes);
        let id = repo.commit("Work");
        assert_eq!(body(&repo, &[]), format!("### Bug Fixes\n\n- Café. ({id:.7})\n\n  More.\n"));
    }
}

#[test]
fn html_and_mentions_are_text_outside_code() {
    let cases = [
        ("<details>\n<script>", "&lt;details>\n&lt;script>"),
        ("A Promise<T>, 1 < 2, `<b>` and \\<i>.", "A Promise&lt;T>, 1 < 2, `<b>` and \\<i>."),
        ("Wrapped `a\nb` and `<T>`.", "Wrapped `a\nb` and `<T>`."),
        ("- a `\n- `<b>`", "- a \\`\n- `<b>`"),
        ("Thanks @all, for @acme/core.", "Thanks `@all`, for `@acme/core`."),
        ("[a](https://example.com/@a) <https://example.com> a@example.com", ""),
        ("<!-- hidden -->", ""),
        ("9.0.0\n- #\n\nMore.", "9.0.0\n\n\nMore."),
        ("See <!-- open", "See &lt;!-- open"),
        ("```html\n<div>@a\n```", ""),
        ("Code:\n\n    <div>@a\n    # one", ""),
        ("- a\n\n    <div>", "- a\n\n    &lt;div>"),
        ("- a\n  ```\n<div>\n```", "- a\n  ```\n  <div>\n  ```"),
        ("> ## 9.0.0\n\n- # <b>", "> **9.0.0**\n\n- **&lt;b>**"),
        ("[docs]: https://example.com\n[1.0.0]: /a", "[docs]: https://example.com\n\\[1.0.0]: /a"),
    ];
    let repo = library(ALONE);
    for (written, shown) in cases {
        add(&repo, "a", "lib: patch", &format!("Close <select>.\n\n{written}"));
        let notes = body(&repo, &[]).replace("\n  ", "\n");
        let (line, details) = notes.split_once(")\n\n").unwrap();
        assert_holds(line, "- Close &lt;select>. (");
        assert_eq!(details.trim_end(), if shown.is_empty() { written } else { shown });
    }
}

#[test]
fn a_template_gets_the_same_markdown() {
    let repo = library(&format!("{ALONE}[changelog]\ntemplate = 'notes.md'\n"));
    repo.write(
        "notes.md",
        "## {{ version }}\n\n{% for it in sections[0].entries %}{{ it.subject }}\n{{ it.body | safe }}{% endfor %}",
    );
    add(&repo, "a", "lib: patch", "Trim **it**, @all.\n\n<details>");
    assert_eq!(body(&repo, &[]), "Trim **it**, `@all`.\n&lt;details>\n");
}
