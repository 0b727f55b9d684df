//! `relx changelog`.

use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::help::{self, GlobalOptionsLast};
use super::output::{Console, render_json};
use super::selection::SelectionArgs;
use super::{Context, Exit};
use crate::changelog::{self, Notes, Placement};
use crate::git::Repo;
use crate::project::notes::{Changelogs, Writer};
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::version::{Decision, PackageId, parse_version};

#[derive(clap::Args)]
#[command(after_help = help::CHANGELOG, global_options_last())]
pub struct Args {
    /// A released version or its tag [default: the next release]
    #[arg(conflicts_with_all = ["all", "from", "to"])]
    version: Option<String>,
    /// Include the next release and all past releases, newest first
    #[arg(long)]
    all: bool,
    /// Print plain text instead of Markdown
    #[arg(long, conflicts_with = "write", help_heading = help::OUTPUT)]
    plain: bool,
    /// Add the notes to the changelog file, unless it already has that version
    #[arg(long)]
    write: bool,
    /// Use REV instead of HEAD
    #[arg(long, value_name = "REV", help_heading = help::COMMITS)]
    to: Option<String>,
    #[command(flatten)]
    shared: SelectionArgs,
}

/// What `relx changelog` prints under `--format json`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Changelog {
    /// One for each package; under `--all`, one for each release.
    releases: Vec<Notes>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let repo = Repo::discover()?;
    let project = Project::open(&repo, context.config()?.project(), console)?;
    let selection = args.shared.selection(args.to.clone());
    let writer = Writer::new(&project, console)?;
    let mut files = if args.write { Some(Changelogs::new(&writer)?) } else { None };
    let mut printer = Printer { console, writer: &writer, args: &args, selection: &selection, printed: 0 };
    let mut take = |decision: &Decision, placement| {
        let notes = match placement {
            Placement::Top => writer.notes(decision)?,
            Placement::InOrder => writer.past_notes(decision)?,
        };
        if let Some(files) = &mut files {
            files.add(decision, &notes, placement)?;
        }
        printer.print(decision, &notes, placement)
    };

    let mut exit = Exit::Done;
    if let Some(name) = &args.version {
        named(&project, &selection, name)?.iter().try_for_each(|(decision, placement)| take(decision, *placement))?;
    } else {
        // Under `--all`, `--from` says where the list ends, not what the next release starts from.
        let from = selection.from.clone().filter(|_| !args.all);
        let decisions = project.decide(&Selection { from, ..selection.clone() })?;
        exit = args.shared.exit(&decisions);
        decisions.into_iter().try_for_each(|decision| take(&decision, Placement::Top))?;
        if args.all {
            project.each_past(&selection, |decision| take(&decision, Placement::InOrder))?;
        }
    }
    files.map_or(Ok(()), Changelogs::save)?;
    printer.finish()?;
    Ok(exit)
}

/// The releases that a version or a tag names: in a monorepo, several packages may have had that version.
fn named(project: &Project<'_>, selection: &Selection, name: &str) -> Result<Vec<(Decision, Placement)>> {
    let version_of = |package_id: PackageId| {
        project.packages()[package_id].tags.read(name).map(|tag| tag.version).or_else(|| parse_version(name).ok())
    };
    let mut wanted: Vec<(PackageId, Version)> = project
        .chosen(selection)?
        .into_iter()
        .filter_map(|package_id| Some((package_id, version_of(package_id)?)))
        .collect();
    let Some((first, version)) = wanted.first().cloned() else {
        return Err(Error::new(format!("`{name}` is neither a version nor a release's tag"))
            .hint("give a version such as `1.2.0`; for a range of commits, use `--from` and `--to`"));
    };
    let tags = project.repo().tags()?;
    let is_tagged = |(package_id, version): &(PackageId, Version)| {
        project.packages()[*package_id].tags.versions(tags.iter().map(|tag| &tag.name)).any(|tagged| tagged == *version)
    };
    wanted.retain(is_tagged);
    if wanted.is_empty() {
        // A script may well ask for the version that `relx next` printed.
        let mut next = project.decide(selection).unwrap_or_default();
        next.retain(|decision| decision.next.is_some() && decision.next == version_of(decision.package_id));
        if !next.is_empty() {
            return Ok(next.into_iter().map(|decision| (decision, Placement::Top)).collect());
        }
        wanted.push((first, version));
    }
    wanted
        .iter()
        .map(|(package_id, version)| Ok((project.past(*package_id, version, selection)?, Placement::InOrder)))
        .collect()
}

/// Prints release by release, so that a long history is never held whole.
struct Printer<'a> {
    console: &'a Console,
    writer: &'a Writer<'a>,
    args: &'a Args,
    selection: &'a Selection,
    printed: usize,
}

impl Printer<'_> {
    fn print(&mut self, decision: &Decision, notes: &Notes, placement: Placement) -> Result<()> {
        let is_blank = notes.version.is_none() && notes.is_empty();
        match self.args.shared.format {
            Format::Json if is_blank && self.args.all => return Ok(()),
            // An element's last line waits for the next, which tells whether a comma follows it.
            Format::Json => {
                let before = if self.printed == 0 { "{\n  \"releases\": [" } else { "    }," };
                let element = render_json(notes)?.replace('\n', "\n    ");
                let unclosed = element.rsplit_once('\n').map_or("", |(unclosed, _)| unclosed);
                self.console.verbatim(&format!("{before}\n    {unclosed}"));
            }
            Format::Text if is_blank || self.args.write => return Ok(()),
            Format::Text => {
                let text = match placement {
                    _ if self.args.plain => changelog::plain(notes),
                    Placement::Top => {
                        self.writer.with_unreleased(decision, self.selection, self.writer.markdown(notes)?)?
                    }
                    Placement::InOrder => self.writer.markdown(notes)?,
                };
                self.console.result(&if self.printed == 0 { text } else { format!("\n{text}") });
            }
        }
        self.printed += 1;
        Ok(())
    }

    fn finish(self) -> Result<()> {
        match self.args.shared.format {
            Format::Json if self.printed == 0 => self.console.json(&Changelog { releases: Vec::new() })?,
            Format::Json => self.console.verbatim("    }\n  ]\n}"),
            Format::Text if self.printed == 0 && !self.args.write => self.console.note("nothing to release"),
            Format::Text => {}
        }
        Ok(())
    }
}
