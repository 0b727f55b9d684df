//! Lets the release commit past the lint rules. Other tools' messages, such as `Release 1.2.3`, often break them.

use crate::adopt::draft::Draft;
use crate::config::Config;
use crate::lint::{Linter, Severity, Stage, Submission};

/// `config` is what the draft loads as so far.
pub fn exempt(config: &Config, draft: &mut Draft) {
    let template = &config.release.message;
    let (sample, released) = if config.packages.is_empty() {
        (template.render(Some("1.2.3"), &["v1.2.3"], ""), r"\S*\d\.\d\S*")
    } else {
        (template.render(None, &["core-v1.2.3"], ""), r"(?:\S*\d\.\d.*|\d+ packages)")
    };
    let verdict = Linter::new(&config.commit, &config.lint).lint(&Submission::new(&sample, Stage::Commit));
    if verdict.findings.iter().any(|finding| finding.severity == Severity::Error) {
        let header = template.as_str().trim().lines().next().unwrap_or_default().replace("{tag}", "{version}");
        let literals: Vec<String> = header.trim_end().split("{version}").map(regex::escape).collect();
        // A forge adds the number of a release pull request.
        let pattern = format!(r"^{}(?: \(#\d+\))?$", literals.join(released));
        draft.imply_item("The release commit, which the rules would reject.", "lint.ignore", pattern);
    }
}
