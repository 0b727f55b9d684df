//! `relx change`.

mod prompts;

use std::hash::{BuildHasher, RandomState};
use std::io::{IsTerminal, Write};

use clap::ValueEnum;

use super::{Context, Exit, help};
use crate::git::Repo;
use crate::manifest::change_file::{Content, FOLDER, render};
use crate::manifest::{Tree, child};
use crate::project::change_files::{Choice, Names, offered};
use crate::project::files::WorkTree;
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::version::{Bump, PackageId};

#[derive(clap::Args)]
#[command(after_help = help::CHANGE)]
pub struct Args {
    /// A package that changed; can be repeated. `NAME:BUMP` sets the bump for this package
    #[arg(long = "package", value_name = "NAME")]
    packages: Vec<String>,
    /// The version bump for the packages
    #[arg(long, value_name = "BUMP")]
    bump: Option<Level>,
    /// The release note, in Markdown; repeat it for more paragraphs
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    message: Vec<String>,
    /// Create a file without packages, to record that the change needs no release
    #[arg(long, conflicts_with_all = ["packages", "bump"])]
    empty: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    Major,
    Minor,
    Patch,
    None,
}

impl From<Level> for Bump {
    fn from(level: Level) -> Self {
        match level {
            Level::Major => Self::Major,
            Level::Minor => Self::Minor,
            Level::Patch => Self::Patch,
            Level::None => Self::None,
        }
    }
}

/// A line of the front matter, whose bump may still have to be asked for.
struct Line {
    name: String,
    package: PackageId,
    bump: Option<Bump>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (console, repo) = (&context.console, Repo::discover()?);
    let tree = WorkTree::new(&repo)?;
    let project = Project::open(&repo, context.config()?.project(), console)?;
    let choices = offered(&project, &tree)?;
    let line =
        |choice: &Choice| Line { name: choice.name.clone(), package: choice.package, bump: args.bump.map(Into::into) };
    let mut lines = match &choices[..] {
        [only] if args.packages.is_empty() && !args.empty => vec![line(only)],
        _ => named(&project, &choices, &args)?,
    };
    let mut text = args.message.join("\n\n").trim().to_owned();

    let lacks_bump = args.bump.is_none() && (lines.is_empty() || lines.iter().any(|line| line.bump.is_none()));
    let missing = [(lines.is_empty(), "`--package`"), (lacks_bump, "`--bump`"), (text.is_empty(), "`-m`")];
    let missing: Vec<&str> =
        missing.into_iter().filter(|&(lacks, _)| lacks && !args.empty).map(|(_, flag)| flag).collect();
    if !missing.is_empty() {
        if !std::io::stdin().is_terminal() || !std::io::stderr().is_terminal() {
            let package = choices.first().filter(|_| choices.len() > 1).map(|it| format!(" --package {}", it.name));
            return Err(Error::new(format!(
                "there is no terminal for prompts, and the change file needs {}",
                missing.join(" and ")
            ))
            .hint(format!(
                "for example: relx change{} --bump patch -m 'Trim the buffer.'",
                package.unwrap_or_default()
            )));
        }
        super::prompt::set_colored(console.colors_stderr());
        if lines.is_empty() {
            lines = prompts::packages(&project, &choices)?.into_iter().map(line).collect();
        }
        for line in lines.iter_mut().filter(|line| line.bump.is_none()) {
            line.bump = Some(prompts::bump(&line.name)?);
        }
        if text.is_empty() {
            text = prompts::note()?;
        }
    }

    let content = render(lines.iter().map(|line| (line.name.as_str(), line.bump.unwrap_or_default())), &text);
    let path = write(&tree, &text, &content)?;
    console.result(&path);
    let is_ignored = |line: &Line| !project.packages()[line.package].version.uses_change_files();
    if !project.uses_change_files() || lines.iter().any(is_ignored) {
        console.warn("releases will ignore it until `sources` under [version] includes \"change-files\"");
    }
    console.note("commit it with your change");
    Ok(Exit::Done)
}

/// The packages that `--package` names, each under the name that changesets knows too.
fn named(project: &Project<'_>, choices: &[Choice], args: &Args) -> Result<Vec<Line>> {
    let selection = Selection::default();
    let names = Names::new(project, &selection);
    let mut lines: Vec<Line> = Vec::new();
    for given in &args.packages {
        let with_bump =
            given.rsplit_once(':').and_then(|(name, bump)| Some((name, Level::from_str(bump, false).ok()?)));
        let (name, level) = with_bump.map_or((given.as_str(), args.bump), |(name, level)| (name, Some(level)));
        let Some(package) = names.package(name)? else {
            return Err(Error::new(format!("there is no package named `{name}`")).hint(names.hint(name)?));
        };
        let name = match choices.iter().filter(|choice| choice.package == package).collect::<Vec<_>>()[..] {
            [only] => &only.name,
            _ => name,
        };
        if lines.iter().any(|line| line.name == name) {
            return Err(Error::new(format!("`--package` names `{name}` twice")).hint("name it once"));
        }
        lines.push(Line { name: name.to_owned(), package, bump: level.map(Into::into) });
    }
    Ok(lines)
}

/// Returns the new file's path. Its name ends in random digits, so that two branches do not write the same one.
fn write(tree: &WorkTree<'_>, text: &str, content: &str) -> Result<String> {
    const MOST_WORDS: usize = 5;
    let first_line = text.lines().next().unwrap_or_default().to_ascii_lowercase();
    let words = first_line.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let start: String = words.take(MOST_WORDS).map(|word| format!("{word:.16}-")).collect();
    let start = if start.is_empty() { "change-" } else { &start };
    let path = child(FOLDER, &format!("{start}{:06x}.md", RandomState::new().hash_one(content) >> 40));
    Content::parse(&path, content.as_bytes())?;
    let file = tree.root().join(tree.real_path(&path)?);
    crate::worktree::files::make_parent(&file)?;
    fs_err::File::create_new(file)?.write_all(content.as_bytes())?;
    Ok(path)
}
