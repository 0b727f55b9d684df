//! Findings in the forms that CI systems read.

use serde_json::{Value, json};

use super::report::{CheckedMessage, LocatedFinding};
use super::{Format, Report};
use crate::changelog::escaped;
use crate::ci::{append_step_summary, azure_command, github_command};
use crate::cli::Context;
use crate::lint::Severity;
use crate::report::{Reporter, Result};
use crate::text::counted;

/// With [`LONGEST_TEXT`], keeps a step summary well below the 1 MiB that GitHub takes.
const MOST_ROWS: usize = 100;
const LONGEST_TEXT: usize = 300;

/// Prints the report in `format`, and for whoever reads the log, as text to standard error.
pub(super) fn print(format: Format, report: &Report, context: &Context) -> Result<()> {
    report.show(&context.console);
    send(format, report, context)
}

pub(super) fn send(format: Format, report: &Report, context: &Context) -> Result<()> {
    let console = &context.console;
    match format {
        Format::Github => {
            console.verbatim(&report.findings().map(annotation).collect::<String>());
            // The verdict holds without it.
            if let Err(error) = append_step_summary(&summary(report)) {
                console.warn(&format!("cannot write the step summary: {error}"));
            }
        }
        Format::Azure => console.verbatim(&report.findings().map(logged_issue).collect::<String>()),
        Format::Gitlab => console.json(&report.messages.iter().flat_map(code_quality).collect::<Vec<_>>())?,
        Format::Text | Format::Json => {}
    }
    Ok(())
}

fn annotation((checked, finding): (&CheckedMessage, &LocatedFinding)) -> String {
    let (line, column) = (finding.line.to_string(), finding.column.to_string());
    let place = checked.file.as_deref().map(|file| [("file", file), ("line", &line), ("col", &column)]);
    let properties: Vec<_> = place.into_iter().flatten().chain([("title", &*finding.rule)]).collect();
    github_command(level(finding), &properties, &description(checked, finding, "\n"))
}

fn logged_issue((checked, finding): (&CheckedMessage, &LocatedFinding)) -> String {
    let (line, column) = (finding.line.to_string(), finding.column.to_string());
    let place =
        checked.file.as_deref().map(|file| [("sourcepath", file), ("linenumber", &line), ("columnnumber", &column)]);
    let properties = [("type", level(finding))].into_iter().chain(place.into_iter().flatten());
    let properties: Vec<_> = properties.chain([("code", &*finding.rule)]).collect();
    azure_command("task.logissue", &properties, &description(checked, finding, "; "))
}

fn code_quality(checked: &CheckedMessage) -> impl Iterator<Item = Value> {
    // GitLab demands a relative path, though a commit's message has none.
    let file = checked.file.as_deref().filter(|file| std::path::Path::new(file).is_relative());
    let placeholder = if checked.is_title { "MERGE_REQUEST_TITLE" } else { "COMMIT_EDITMSG" };
    let path = file.map_or(placeholder, |file| file.trim_start_matches("./"));
    let source = checked.commit.map_or_else(|| path.to_owned(), |id| id.to_string());
    checked.findings.iter().enumerate().map(move |(index, finding)| {
        json!({
            "description": description(checked, finding, "; "),
            "check_name": finding.rule,
            // GitLab shows findings with the same fingerprint as one.
            "fingerprint": format!("{source}:{}:{index}", finding.rule),
            "severity": if finding.level == Severity::Error { "major" } else { "minor" },
            "location": { "path": path, "lines": { "begin": finding.line } },
        })
    })
}

fn summary(report: &Report) -> String {
    let mut text = format!("\n### Commit messages\n\nrelx {}.\n", report.summary("message"));
    let total = report.errors + report.warnings;
    if total > 0 {
        text.push_str("\n| Where | Header | Finding | Fix |\n|---|---|---|---|\n");
    }
    let cell = |text: &str| escaped(&shortened(text)).replace('|', "\\|");
    for (checked, finding) in report.findings().take(MOST_ROWS) {
        let [source, header, message] = [&source(checked), &checked.header, &finding.message].map(|text| cell(text));
        let (level, rule, fix) = (level(finding), &finding.rule, cell(finding.fix.as_deref().unwrap_or_default()));
        text += &format!("| {source} | {header} | {level} `{rule}`: {message} | {fix} |\n");
    }
    if total > MOST_ROWS {
        text += &format!("\nThe log has {}.\n", counted(total - MOST_ROWS, "more finding"));
    }
    if let Some(help) = report.help.as_ref().filter(|_| !report.passes()) {
        text += &format!("\n{}\n", escaped(&shortened(help)));
    }
    text
}

/// All that a reader needs, since these forms are shown away from the log.
fn description(checked: &CheckedMessage, finding: &LocatedFinding, separator: &str) -> String {
    let mut parts =
        vec![shortened(&finding.message), format!("in {}: {}", source(checked), shortened(&checked.header))];
    let remedies = [("help", finding.help.as_ref().or(finding.label.as_ref())), ("try", finding.fix.as_ref())];
    parts.extend(remedies.iter().filter_map(|(name, text)| Some(format!("{name}: {}", shortened((*text)?)))));
    parts.join(separator)
}

fn source(checked: &CheckedMessage) -> String {
    match (checked.commit, &checked.file) {
        (Some(id), _) => format!("commit {}", id.short()),
        (None, Some(file)) => file.clone(),
        (None, None) => if checked.is_title { "the title" } else { "the message" }.to_owned(),
    }
}

fn level(finding: &LocatedFinding) -> &'static str {
    match finding.level {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

fn shortened(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_TEXT)];
    [kept, if kept.len() < text.len() { "…" } else { "" }].concat()
}
