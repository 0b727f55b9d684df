//! `relx init --ci`.

use super::Context;
use crate::config::Config;
use crate::disk;
use crate::forge::ForgeKind;
use crate::git::{Repo, apply_line_ends};
use crate::manifest::Tree;
use crate::pipeline::{self, Pipeline, Style};
use crate::project::files::WorkTree;
use crate::report::{Error, Reporter, Result};

#[derive(clap::Args)]
pub struct PipelineArgs {
    /// Also create a CI pipeline that lints and releases; an existing config is kept
    #[arg(long, value_name = "SYSTEM")]
    ci: Option<System>,
    /// With `--ci`: release when a release pull request is merged, instead of on each push
    #[arg(long, requires = "ci")]
    release_pr: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum System {
    Github,
    Gitlab,
    #[value(alias = "forgejo")]
    Gitea,
}

impl PipelineArgs {
    pub fn is_wanted(&self) -> bool {
        self.ci.is_some()
    }

    /// Writes the pipeline that the flags ask for, if any, or prints it. If one file is in the way, none is written.
    pub fn run(&self, repo: &Repo, config: &Config, dry_run: bool, context: &Context) -> Result<()> {
        let forge = match self.ci {
            Some(System::Github) => ForgeKind::Github,
            Some(System::Gitlab) => ForgeKind::Gitlab,
            Some(System::Gitea) => ForgeKind::Gitea,
            None => return Ok(()),
        };
        if context.config_file().is_some() {
            return Err(Error::new("the pipeline would not read the file that `--config` names")
                .hint("leave `--config` out, and name that file in `extends` in .relx.toml"));
        }
        let style = if self.release_pr { Style::PullRequest } else { Style::Direct };
        let pipeline = pipeline::generate(repo, config, forge, style)?;
        let console = &context.console;
        if dry_run {
            pipeline.files.iter().for_each(|file| console.result(&format!("# {}\n{}", file.path, file.text)));
        } else {
            write(repo, &pipeline, console)?;
        }
        pipeline.warnings.iter().for_each(|warning| console.warn(warning));
        console.note(&format!("before the first release:\n  - {}", pipeline.setup.join("\n  - ")));
        Ok(())
    }
}

fn write(repo: &Repo, pipeline: &Pipeline, reporter: &dyn Reporter) -> Result<()> {
    let tree = WorkTree::new(repo)?;
    let mut new = Vec::new();
    for file in &pipeline.files {
        // This refuses a folder that is a link out of the repository.
        let path = tree.root().join(tree.real_path(&file.path)?);
        let existing = pipeline::read_text(&tree, &file.path)?;
        if existing.as_ref() == Some(&file.text) {
            reporter.note(&format!("{} is up to date", file.path));
        } else if existing.is_some() || tree.root().join(&file.path).symlink_metadata().is_ok() {
            return Err(Error::new(format!("{} already exists, and relx never overwrites a pipeline", file.path))
                .hint("add `--dry-run` to see what relx would write; delete the file to have it written again"));
        } else {
            new.push((file, path));
        }
    }
    for (file, path) in new {
        let mut bytes = file.text.clone().into_bytes();
        apply_line_ends(repo, [(file.path.as_str(), &mut bytes)])?;
        disk::replace(&path, bytes.as_slice())?;
        reporter.note(&format!("wrote {}", file.path));
    }
    Ok(())
}
