//! The rule that a type fits the changed paths.

use crate::lint::finding::quoted;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Rule, Value};
use crate::message::Change;
use crate::text::{Glob, counted};

pub const PATHS: Rule = Rule {
    name: "type-paths",
    summary: "The type fits the changed paths.",
    reason: "`docs:` on a change to the source hides it from the release, and `feat:` on tests alone releases \
             nothing new. The value maps types to their folders or globs. A type that it lists must change at least \
             one of its own paths, and no path that the value does not list. `feat`, `fix` and `perf` must change a \
             path that it does not list. Without a value, `docs`, `test` and `ci` have their usual paths. For \
             `docs`, these are folders such as `docs`, `examples` and `website`, `.md`, `.mdx`, `.rst` and `.adoc` \
             files, and files such as `README`. For `test`, they are folders such as `tests`, `spec` and `fixtures`, \
             and files such as `a.test.ts`, `a_test.go` and `test_a.py`. For `ci`, they are the files of CI systems, \
             such as `.github` and `Jenkinsfile`. A title, a merge and an empty commit pass. The examples are for a \
             change to `src/api/paging.rs`.",
    setting: r#"{ level = "error", value = { docs = ["docs", "**/*.md"], test = "tests" } }"#,
    good: "fix: stop at the last page",
    bad: "docs: stop at the last page",
    value: || Value::TypePaths(None),
    check: Check::Change(check),
    ..Rule::OFF
};

/// The types whose paths are known without a value. A test's Markdown fixture is a test first.
const USUAL_TYPES: [&str; 3] = ["test", "ci", "docs"];

/// The types that promise a change to the product.
const PRODUCT_TYPES: [&str; 3] = ["feat", "fix", "perf"];

/// The paths of one type.
enum Paths<'a> {
    Usual(&'a str),
    Globs(&'a [Glob]),
}

impl Paths<'_> {
    fn contain(&self, path: &str) -> bool {
        match self {
            Self::Usual(kind) => is_usual_path(kind, path),
            Self::Globs(globs) => globs.iter().any(|glob| super::scope_paths::covers(glob, path)),
        }
    }
}

fn check(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let kind = change.kind?;
    let changed = context.submission.paths.filter(|paths| !paths.is_empty() && !context.submission.is_merge)?;
    let table: Vec<(&str, Paths<'_>)> = match context.value() {
        Value::TypePaths(Some(table)) => table.iter().map(|(kind, globs)| (&**kind, Paths::Globs(globs))).collect(),
        _ => USUAL_TYPES.map(|kind| (kind, Paths::Usual(kind))).into(),
    };
    let own = table.iter().find(|(listed, _)| listed.eq_ignore_ascii_case(kind));
    let unlisted: Vec<&String> =
        changed.iter().filter(|path| !table.iter().any(|(_, paths)| paths.contain(path))).collect();
    let finding = |problem: String| context.at(kind, format!("the type {} {problem}", quoted(kind)));
    let is_product_type = PRODUCT_TYPES.iter().any(|known| known.eq_ignore_ascii_case(kind));
    match own {
        // Several changes share their paths, so none of them answers for all.
        Some(_) if !unlisted.is_empty() && context.message.changes.len() == 1 => {
            Some(finding(format!("does not fit {}", some_of(&unlisted))).help("use another type, or split the commit"))
        }
        Some((_, paths)) if changed.iter().any(|path| paths.contain(path)) => None,
        None if !is_product_type || !unlisted.is_empty() => None,
        _ => {
            let finding = finding(format!("does not fit {}", some_of(changed)));
            Some(match table.iter().find(|(_, paths)| changed.iter().all(|path| paths.contain(path))) {
                Some((meant, _)) => finding.did_you_mean(meant, false),
                None => finding.help("use the type of the changed files"),
            })
        }
    }
}

fn some_of(paths: &[impl AsRef<str>]) -> String {
    let first = paths.first().map_or("", AsRef::as_ref);
    match paths.len() {
        0 | 1 => first.to_owned(),
        count => format!("{first} and {}", counted(count - 1, "more file")),
    }
}

/// These are not globs, which would each be compiled in the hook.
fn is_usual_path(kind: &str, path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let (folders, file) = path.rsplit_once('/').unwrap_or(("", &path));
    let is_in = |names: &[&str]| folders.split('/').any(|folder| names.contains(&folder));
    let (stem, extension) = file.rsplit_once('.').unwrap_or((file, ""));
    match kind {
        "test" => {
            is_in(&["test", "tests", "spec", "e2e", "fixtures", "testdata", "__tests__", "__mocks__", "__snapshots__"])
                || matches!(stem, "tests" | "conftest")
                || stem.starts_with("test_")
                || [".test", ".spec", "_test", "_spec"].iter().any(|ending| stem.ends_with(ending))
        }
        "ci" => {
            let top = path.split('/').next().unwrap_or_default();
            [".github", ".gitea", ".forgejo", ".gitlab", ".circleci", ".buildkite", ".ci", "ci"].contains(&top)
                || [".gitlab-ci", ".travis", "azure-pipelines", "bitbucket-pipelines", "jenkinsfile"].contains(&stem)
        }
        _ => {
            is_in(&["doc", "docs", "documentation", "examples", "man", "website"])
                || ["md", "mdx", "rst", "adoc"].contains(&extension)
                || matches!(extension, "" | "txt")
                    && ["readme", "license", "changelog", "authors", "notice"].iter().any(|name| stem.starts_with(name))
        }
    }
}
