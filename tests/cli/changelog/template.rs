//! Notes through a minijinja template.

use predicates::prelude::*;
use predicates::str::contains;

use super::since_release;
use crate::support::{Outcome, Repo};

fn templated(messages: &[&str]) -> Repo {
    let repo = since_release(messages);
    repo.config("[changelog]\ntemplate = 'tpl/notes.md'");
    repo
}

fn render(repo: &Repo, template: &str) -> Outcome {
    repo.write("tpl/notes.md", template);
    repo.relx(&["changelog"])
}

#[test]
fn a_template_sees_the_json_and_includes_files_beside_it_or_from_the_root() {
    let repo = templated(&["feat(api): a", "fix: b"]);
    repo.write("tpl/parts/entry.md", "{% include '../dash.md' %} {{ entry.scope }}/{{ entry.subject }}");
    repo.write("tpl/dash.md", "\u{FEFF}-");
    repo.write("footer.md", "{{ releases[0].previous_tag }}{% include 'none.md' ignore missing %}");
    let template = "# {{ version }}\r\n{% for s in sections %}{{ s.title }}: {% for entry in s.entries %}\
                    {% include 'parts/entry.md' %}{% endfor %}\r\n{% endfor %}{% include 'footer.md' %}";
    render(&repo, template).success().stdout("# 1.1.0\nFeatures: - api/a\nBug Fixes: - /b\nv1.0.0\n");
    repo.relx(&["changelog", "--all"]).success().stdout(contains("v1.0.0\n\n# 1.0.0\nFeatures: - /begin"));
}

#[test]
fn commit_text_is_escaped_unless_the_template_says_otherwise() {
    let repo = templated(&["fix: <b> @a\n\none\n# two"]);
    repo.git(&["remote", "add", "origin", "https://github.com/o/_r_"]);
    let template = "{% set e = sections[0].entries[0] %}{{ e.subject | upper }}{{ ', ' }}{{ e.subject | safe }}, \
                    {{ repository_url }}\n- {{ e.body | indent(2) }}\n{% autoescape false %}{{ e.subject }}{% endautoescape %}";
    render(&repo, template).stdout("&lt;B&gt; `@A`, <b> @a, https://github.com/o/_r_\n- one\n  \\# two\n<b> @a\n");
}

#[test]
fn notes_without_a_heading_are_still_written_once_and_in_order() {
    let repo = templated(&["fix: a"]);
    render(&repo, "Out now: {{ sections[0].entries[0].subject }}").success();
    for flags in [&["1.0.0"][..], &[], &["--all"]] {
        repo.relx(&[&["changelog", "--write"], flags].concat()).success();
    }
    let expected = "# Changelog\n\n<!-- relx: 1.0.1 -->\nOut now: a\n\n<!-- relx: 1.0.0 -->\nOut now: begin\n";
    assert_eq!(repo.read("CHANGELOG.md"), expected);
}

#[test]
fn a_mistake_is_shown_at_its_place_and_nothing_is_written() {
    let repo = templated(&["fix: a"]);
    repo.relx(&["changelog"]).code(2).stderr(contains("the template tpl/notes.md does not exist"));
    render(&repo, "a\n{% if %}").code(2).stderr(contains("tpl/notes.md:2:")).stderr(contains("syntax error"));
    render(&repo, "{% include 'gone.md' %}").code(2).stderr(contains("tpl/notes.md:1:")).stderr(contains("gone.md"));
    repo.write("tpl/part.md", "\n\n  {{ verison }}");
    render(&repo, "{% include 'part.md' %}")
        .code(2)
        .stderr(contains("tpl/part.md:3:6"))
        .stderr(contains("--format json"));
    repo.relx(&["changelog", "--write"]).code(2);
    assert!(!repo.path("CHANGELOG.md").exists());
    repo.relx(&["changelog", "--format", "json"]).success();
    repo.write("tpl/notes.md", b"caf\xE9");
    repo.relx(&["changelog"]).code(2).stderr(contains("tpl/notes.md:1:4")).stderr(contains("save it as UTF-8"));
}

#[test]
fn a_template_that_never_ends_meets_a_limit() {
    let repo = templated(&["fix: a"]);
    for endless in [
        "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}",
        "{% for a in range(99999) %}{{ ('x' * 999999) | safe }}{% endfor %}",
        "{% set n = namespace(s='x') %}{% for a in range(99) %}{% set n.s = n.s ~ n.s %}{% endfor %}",
        "{% include 'notes.md' %}",
        "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}",
        "{% for a in range(999) %}{% include a ~ '.md' ignore missing %}{% endfor %}",
        &"x".repeat((1 << 20) + 1),
    ] {
        render(&repo, endless).code(2).stderr(contains("over the limit"));
    }
    render(&repo, &format!("{{{{ {} }}}}", "(".repeat(50_000))).code(2).stderr(contains("tpl/notes.md:1:"));
}

#[test]
fn an_include_stays_inside_the_repository() {
    let repo = templated(&["fix: a"]);
    let other = repo.beside("other");
    other.write("private.md", "not for the notes");
    #[cfg_attr(windows, expect(unused_mut))]
    let mut names = vec!["../../other/private.md".to_owned(), other.path("private.md").display().to_string()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&other.root, repo.path("link")).unwrap();
        names.push("link/private.md".to_owned());
    }
    for name in names {
        let refused = render(&repo, &format!("{{% include '{name}' %}}")).code(2);
        refused
            .stderr(contains("outside the repository"))
            .stdout(contains("not for the notes").not())
            .stderr(contains("not for the notes").not());
    }
    render(&repo, "{% include '.git/config' %}").code(2).stderr(contains("git's own folder"));
}

#[test]
fn a_template_can_raise_to_a_power_and_round() {
    render(&templated(&["fix: a"]), "{{ 2.5 ** 2 }} {{ 1.256 | round(2) }}").success().stdout("6.25 1.26\n");
}
