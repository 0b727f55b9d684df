//! The CI pipelines that `relx init --ci` writes.
//!
//! `branches` and `needs` find what the repository's release job must do. `actions` and `gitlab` write that down for
//! their CI system.

mod actions;
mod branches;
mod gitlab;
mod needs;

use crate::config::Config;
use crate::forge::ForgeKind;
use crate::git::Repo;
use crate::manifest::{Tree, parent};
use crate::project::files::WorkTree;
use crate::report::Result;
use crate::text::TextFile;
use branches::ReleaseBranches;
use needs::Needs;

/// Where relx itself is hosted.
const HOME: &str = env!("CARGO_PKG_REPOSITORY");

/// Words in a pipeline that show that it makes releases.
const RELEASE_COMMANDS: [&str; 8] = [
    "relx release",
    "command: release",
    ".relx-release",
    "semantic-release",
    "release-please",
    "release-plz",
    "release-it",
    "changesets/action",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Each push to a release branch is released.
    Direct,
    /// A release is made when its pull request is merged.
    PullRequest,
}

#[derive(Default)]
pub struct Pipeline {
    pub files: Vec<PipelineFile>,
    /// What the user must do before the first release.
    pub setup: Vec<String>,
    pub warnings: Vec<String>,
}

pub struct PipelineFile {
    /// From the repository's root.
    pub path: String,
    pub text: String,
}

/// What a pipeline is made from.
struct Spec<'a> {
    tree: &'a WorkTree<'a>,
    style: Style,
    branches: ReleaseBranches,
    needs: Needs,
}

/// Only reads.
pub fn generate(repo: &Repo, config: &Config, forge: ForgeKind, style: Style) -> Result<Pipeline> {
    let tree = WorkTree::new(repo)?;
    let branches = ReleaseBranches::find(repo, config)?;
    let spec = Spec { tree: &tree, style, branches, needs: Needs::of(config, tree.root()) };
    let mut pipeline = match forge {
        ForgeKind::Github => actions::github(&spec),
        ForgeKind::Gitea => actions::gitea(&spec),
        ForgeKind::Gitlab => gitlab::pipeline(&spec)?,
    };
    pipeline.warnings.extend(spec.branches.warnings());
    pipeline.warnings.extend(other_release_pipelines(&tree, &pipeline.files)?);
    if HOME.contains("/OWNER/") {
        pipeline.warnings.push(not_hosted_warning(forge));
    }
    if config.publish.is_empty() {
        pipeline.setup.push(
            "To publish to a registry too, add a [[publish]] table to the config. \
             `--dry-run` then shows the pipeline for that."
                .to_owned(),
        );
    }
    Ok(pipeline)
}

/// The action can build relx from its sources. The other pipelines only download it.
fn not_hosted_warning(forge: ForgeKind) -> String {
    let remedy = match forge {
        ForgeKind::Github => format!(
            "Push relx's sources to a public repository `relx` in your account. Then replace `OWNER/relx@v{}` in the \
             workflows with `YOUR-ACCOUNT/relx@main`",
            env!("CARGO_PKG_VERSION_MAJOR")
        ),
        ForgeKind::Gitlab | ForgeKind::Gitea => {
            "It downloads relx's binaries, so first host a release of relx, as its docs/maintaining.md describes. Then \
             replace `OWNER` in the pipeline with that account"
                .to_owned()
        }
    };
    format!("the pipeline cannot run yet, because this build of relx does not know where relx is hosted.\n{remedy}")
}

/// The text of a file in the work tree, with `\n` for its line ends.
pub fn read_text(tree: &WorkTree<'_>, path: &str) -> Result<Option<String>> {
    Ok(tree.read(path)?.map(|bytes| TextFile::read(&bytes).text.replace("\r\n", "\n")))
}

fn other_release_pipelines(tree: &WorkTree<'_>, own: &[PipelineFile]) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for path in tree.list()? {
        let is_pipeline = path == gitlab::MAIN_FILE || actions::FOLDERS.contains(&parent(&path));
        if !is_pipeline || own.iter().any(|file| file.path == path) {
            continue;
        }
        // A file that cannot be read is no reason to write no pipeline.
        let text = read_text(tree, &path).ok().flatten().unwrap_or_default();
        let mut code = text.lines().filter(|line| !line.trim_start().starts_with('#'));
        if let Some(command) = code.find_map(|line| RELEASE_COMMANDS.into_iter().find(|words| line.contains(words))) {
            warnings.push(format!("{path} makes releases too (`{command}`); remove that job, or both will release"));
        }
    }
    Ok(warnings)
}

/// A shell command that puts this version of relx into the folder `to`, which is shell text.
fn install_command(to: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!(
        r#"curl -fsSL "${{RELX_DOWNLOAD_URL:-{HOME}/releases/download}}/v{version}/install.sh" | sh -s -- --to {to}"#
    )
}

/// Each of `items` as a line of its own, after `prefix`.
fn lines(prefix: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().fold(String::new(), |text, item| text + prefix + item.as_ref() + "\n")
}
