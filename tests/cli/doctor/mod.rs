//! `relx doctor`, and what `relx init` learns from the same comparison with past releases.

mod causes;
mod checks;
mod commit_types;
mod history;
mod inferred_settings;
mod leftover_commitlint;

use serde_json::Value;

use crate::support::Repo;

/// A project that another tool releases. Each release writes `files`, in which `{}` is the version.
struct Project {
    repo: Repo,
    files: Vec<(&'static str, &'static str)>,
    changelog: Option<&'static str>,
}

const MANIFEST: (&str, &str) = ("package.json", "{\n  \"name\": \"app\",\n  \"version\": \"{}\"\n}\n");

impl Project {
    fn at(version: &str, files: &[(&'static str, &'static str)]) -> Self {
        Self::with_changelog(version, files, Some("CHANGELOG.md"))
    }

    fn with_changelog(version: &str, files: &[(&'static str, &'static str)], changelog: Option<&'static str>) -> Self {
        let project = Self { repo: Repo::new(), files: [&[MANIFEST], files].concat(), changelog };
        project.release("feat: start", version);
        project
    }

    fn release(&self, change: &str, version: &str) -> &Self {
        self.repo.commit(change);
        self.write(version);
        self.repo.commit(&format!("chore: release {version}"));
        self.repo.tag(&format!("v{version}"));
        self
    }

    fn write(&self, version: &str) {
        for (path, content) in &self.files {
            self.repo.write(path, content.replace("{}", version));
        }
        self.changelog.iter().for_each(|path| add_notes(&self.repo, path, version));
    }
}

fn add_notes(repo: &Repo, path: &str, version: &str) {
    let earlier = std::fs::read_to_string(repo.path(path)).unwrap_or_default();
    repo.write(path, format!("## {version}\n\n- a change\n\n{earlier}"));
}

#[track_caller]
fn doctor(repo: &Repo, code: i32) -> Value {
    repo.relx(&["doctor", "--format", "json"]).code(code).json()
}

/// Each as `level check: message`, but for those about hooks.
fn problems(report: &Value) -> Vec<String> {
    let all = report["problems"].as_array().unwrap().iter().filter(|problem| problem["check"] != "hooks");
    all.map(|it| format!("{} {}: {}", text(&it["level"]), text(&it["check"]), text(&it["message"]))).collect()
}

/// `19 of 20`.
fn agreement(report: &Value) -> String {
    format!("{} of {}", report["history"]["agreed"], report["history"]["checked"])
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}
