//! `relx doctor`.

use std::fmt::Write;

use indexmap::IndexMap;
use owo_colors::Style;

use super::args::Format;
use super::{Context, Exit, help};
use crate::doctor::{self, Level, Problem};
use crate::git::Repo;
use crate::replay::{self, Comparison, USUAL_COUNT};
use crate::report::Result;
use crate::text::counted;

#[derive(clap::Args)]
#[command(after_help = help::DOCTOR)]
pub struct Args {
    /// How many past releases to compare; 0 skips the comparison
    #[arg(long, value_name = "N", default_value_t = USUAL_COUNT)]
    releases: usize,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let report = doctor::examine(&Repo::discover()?, context.config(), args.releases, console)?;
    let errors = report.problems.iter().filter(|problem| problem.level == Level::Error).count();
    if args.format == Format::Json {
        console.json(&report)?;
    } else {
        console.result(&differences(&report.history));
        for problem in &report.problems {
            let (label, style) = label(problem);
            console.styled_result([(label.as_str(), style), (&details(problem), Style::new())]);
        }
        console.result(&match (errors, report.problems.len() - errors) {
            (0, 0) => "no problems found".to_owned(),
            (errors, warnings) => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
        });
        match report.history.summary() {
            Some(summary) => console.result(&summary),
            None if args.releases > 0 => console.result("no past release was compared"),
            None => {}
        }
    }
    Ok(if errors > 0 { Exit::Rejected } else { Exit::Done })
}

/// Each cause is given once, after all that it explains.
fn differences(history: &Comparison) -> String {
    let mut by_cause: IndexMap<_, Vec<String>> = IndexMap::new();
    for (tags, difference) in replay::grouped(&history.differences) {
        let line = format!("{tags}: {}", difference.summary());
        by_cause.entry((&difference.cause, &difference.fix)).or_default().push(line);
    }
    let mut text = String::new();
    for ((cause, fix), lines) in by_cause {
        let _ = writeln!(text, "{}\n  cause: {}\n  fix: {}\n", lines.join("\n"), indented(cause), indented(fix));
    }
    text
}

fn label(problem: &Problem) -> (String, Style) {
    let check: &str = problem.check.into();
    match problem.level {
        Level::Error => (format!("error[{check}]"), Style::new().red().bold()),
        Level::Warning => (format!("warning[{check}]"), Style::new().yellow().bold()),
    }
}

fn details(problem: &Problem) -> String {
    let fix = if problem.fix.is_empty() { String::new() } else { format!("  fix: {}\n", indented(&problem.fix)) };
    format!(": {}\n{fix}\n", indented(&problem.message))
}

fn indented(text: &str) -> String {
    text.replace('\n', "\n    ")
}
