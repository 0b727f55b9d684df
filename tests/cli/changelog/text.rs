//! Commit text stays text.

use predicates::str::contains;

use super::{notes, since_release};

#[test]
fn tags_mentions_and_markdown_are_shown_as_typed() {
    let cases = [
        ("close the <details> element", "close the &lt;details&gt; element"),
        ("support @layer and @a/b.", "support `@layer` and `@a/b`."),
        ("keep `<details>` and ``@layer ` x``", "keep `<details>` and ``@layer ` x``"),
        ("an open ` <b>", "an open \\` &lt;b&gt;"),
        ("`a`@b", "`a`@&#8203;b"),
        ("![a](b) *c* _d_ ~~e~~ &amp; \\", r"!\[a\](b) \*c\* \_d\_ \~\~e\~\~ &amp;amp; \\"),
        ("# big", r"\# big"),
        ("1. first", r"1\. first"),
        ("--force a -> b, a[0], snake_case & dev@example.com", "--force a -> b, a[0], snake_case & dev@example.com"),
        ("see https://example.com/a?b&c, www.example.com.", "see https://example.com/a?b&c, www.example.com."),
        ("see https://example.com/@a/_b_.", "see <https://example.com/@a/_b_>."),
        ("!http://a.test/_?b&amp;c", r"\![http://a.test/\_?b&amp;amp;c](<http://a.test/_?b&amp;amp;c>)"),
        ("http://a.test/&lt;", "[http://a.test/&amp;lt](<http://a.test/&amp;lt>);"),
        ("https://example.com/`<b>` www.a`<b>`", "<https://example.com/>`<b>` www\\.a`<b>`"),
        ("\x1b[2J] ##vso[task]", r"␛[2J] #\#vso[task]"),
    ];
    let repo = since_release(&[]);
    for (typed, _) in cases {
        repo.commit(&format!("fix: {typed}"));
    }
    let notes = notes(&repo, &[]);
    let listed: Vec<&str> = notes.lines().rev().filter_map(|line| line.strip_prefix("- ")).collect();
    assert_eq!(listed, cases.map(|(_, written)| written));
}

#[test]
fn a_breaking_note_keeps_its_list_and_code_but_cannot_leave_its_entry() {
    let repo = since_release(&[
        "chore(<i>)!: a\n\nBREAKING CHANGE: ask @team\n## 9.9.9\n* one\n\n~~~html\n<b>@x</b>\n~~~\n<!--\n---\n```",
    ]);
    let expected = "- **&lt;i&gt;:** a\n\n  ask `@team`\n  \\## 9.9.9\n  - one\n\n  ```html\n  <b>@x</b>\n  ```\n  \
                    &lt;!--\n  \\---\n  \\`\\`\\`\n";
    assert_eq!(notes(&repo, &[]), format!("## 2.0.0 (2024-01-15)\n\n### BREAKING CHANGES\n\n{expected}"));
}

#[test]
fn marks_that_act_in_pairs_find_no_partner_on_another_line_or_in_the_scope() {
    let repo = since_release(&["chore(~$)!: a~b$\n\nBREAKING CHANGE: takes ~5 s and $1\nin place of 2~ s and 3$"]);
    let expected = "- **\\~\\$:** a~b$\n\n  takes \\~5 s and \\$1\n  in place of 2\\~ s and 3\\$\n";
    assert_eq!(notes(&repo, &[]), format!("## 2.0.0 (2024-01-15)\n\n### BREAKING CHANGES\n\n{expected}"));
}

#[test]
fn plain_text_indents_a_breaking_note_but_not_its_blank_lines() {
    let repo = since_release(&["chore!: a\n\nBREAKING CHANGE: b\n\nc"]);
    assert_eq!(notes(&repo, &["--plain"]), "2.0.0 (2024-01-15)\n\nBREAKING CHANGES\n- a\n  b\n\n  c\n");
}

#[test]
fn long_lines_of_backticks_brackets_and_references_are_written_and_read_back() {
    const LENGTH: usize = 300_000;
    let runs: String = (1..700).map(|length| "`".repeat(length) + " ").collect();
    let references: String = (1..20_000).map(|number| format!("#{number} ")).collect();
    let repo = since_release(&[
        &format!("fix: {runs}"),
        &format!("fix: {}", "[".repeat(LENGTH)),
        &format!("fix: {references}"),
        &format!("fix!: a\n\nBREAKING CHANGE: b\n{}", "```x\n".repeat(LENGTH / 5)),
    ]);
    repo.relx(&["changelog", "--write"]).success();
    assert!(repo.read("CHANGELOG.md").contains(&"\\[".repeat(LENGTH)));
    repo.relx(&["changelog", "--write"]).success().stderr(contains("up to date"));
}
