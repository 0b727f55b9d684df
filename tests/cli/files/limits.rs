//! Files that are too large or too deep get an error, and never exhaust the stack or the memory.

use predicates::str::contains;

use super::{assert_refused, bumps, project, refuses};

#[test]
fn a_file_over_64_mib_is_refused() {
    let repo = project(&[("version.txt", &" ".repeat((64 << 20) + 1))]);
    assert_refused(&repo, &[]).stderr(contains("version.txt")).stderr(contains("64 MiB"));
}

#[test]
fn deep_nesting_is_refused_in_every_format() {
    let nested = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    let chain: String = (1..200).map(|level| format!("a{level}: &a{level} [*a{}]\n", level - 1)).collect();
    for (path, text) in [
        ("package.json", nested("[", "]")),
        ("Cargo.toml", format!("a = {}", nested("[", "]"))),
        ("Cargo.toml", format!("{}a = 1", "a.".repeat(100_000))),
        ("Chart.yaml", nested("[", "]")),
        ("Chart.yaml", nested("- ", "")),
        ("Chart.yaml", format!("a0: &a0 1\n{chain}")),
        ("pom.xml", nested("<a b='/>'>", "</a>")),
    ] {
        refuses(&[(path, &text)]).stderr(contains(path)).stderr(contains("limit"));
    }
}

#[test]
fn aliases_and_entities_do_not_multiply() {
    let tenfold = |level: usize| format!("a{level}: &a{level} [{}]\n", format!("*a{},", level - 1).repeat(10));
    refuses(&[("Chart.yaml", &format!("a0: &a0 x\n{}", (1..30).map(tenfold).collect::<String>()))])
        .stderr(contains("aliases"));
    let pom = "<!DOCTYPE project [\n<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]><project><version>&b;</version></project>";
    refuses(&[("pom.xml", pom)]).stderr(contains("pom.xml:2:1")).stderr(contains("entities"));
}

#[test]
fn brackets_and_dots_in_toml_strings_and_comments_are_no_nesting() {
    let deep = "[{.".repeat(200);
    let strings = format!(
        "# {deep}\na = \"\\\"{deep}\"\nb = ['\\', '{deep}', '']\nc = [\"\"\"\n\"{deep}\"\"\"\", \"{deep}\"]\nd = [{}]\n",
        "[0.5],".repeat(200)
    );
    bumps(&[("Cargo.toml", &format!("[package]\nname = 'a'\nversion = '«»'\n[package.metadata]\n{strings}"))]);
}
