//! Making release tags, and finding those that relx made.

use super::local_plan::NewTag;
use super::tag_metadata::TagMetadata;
use crate::git::{Oid, Output, Repo};
use crate::process::interrupt;
use crate::project::PastReleases;
use crate::report::{Error, Result};
use crate::version::{Branch, Bump, Decision, PackageId};
use crate::worktree::in_flight;

/// A tag that relx made.
#[derive(Clone, Debug)]
pub struct ReleaseTag {
    pub name: String,
    pub commit: Oid,
    pub metadata: TagMetadata,
}

impl ReleaseTag {
    /// Reads the tag object `target`, if it is here and has relx's metadata.
    pub fn read(repo: &Repo, name: &str, target: Oid) -> Result<Option<Self>> {
        let Some(metadata) = repo.annotation(target)?.and_then(|(_, message)| TagMetadata::read(&message)) else {
            return Ok(None);
        };
        Ok(repo.peel(target)?.map(|commit| Self { name: name.to_owned(), commit, metadata }))
    }

    /// The decision that made it, for the package at `index`. Where a shallow clone hides the commits, it has only
    /// what the metadata says.
    pub fn decision(&self, package_id: PackageId, past: Option<&PastReleases<'_>>) -> Decision {
        if let Some(Ok(decision)) = past.map(|past| past.get(package_id, &self.metadata.version)) {
            return decision;
        }
        let TagMetadata { package, version, previous, branch, channel, .. } = self.metadata.clone();
        Decision {
            package,
            package_id,
            commit: self.commit.to_string(),
            time: 0,
            bump: previous.as_ref().map_or(Bump::Patch, |previous| Bump::between(previous, &version)),
            current: previous,
            current_commit: None,
            previous: None,
            next: Some(version),
            tag: Some(self.name.clone()),
            branch: Branch { name: Some(branch), releases: true, channel, ..Branch::default() },
            changes: Vec::new(),
            reasons: Vec::new(),
            refusal: None,
        }
    }
}

pub fn made_by_relx(repo: &Repo) -> Result<Vec<ReleaseTag>> {
    let mut made = Vec::new();
    for tag in repo.tags()? {
        made.extend(ReleaseTag::read(repo, &tag.name, tag.target)?);
    }
    Ok(made)
}

/// Puts `tags` on `commit`. Only `git tag` can sign, and it makes one tag for each process.
pub fn create(repo: &Repo, tags: &[NewTag], commit: Oid) -> Result<()> {
    if tags.len() > 1 && !is_any_signed(repo, tags)? {
        let output = create_unsigned(repo, tags, commit).map_err(|error| error.context("cannot create the tags"))?;
        if output.status.success() {
            return Ok(());
        }
        return Err(match tags.iter().find(|tag| output.stderr.contains(&format!("refs/tags/{}'", tag.name))) {
            Some(tag) => output.error().context(format_args!("cannot create the tag {}", tag.name)),
            None => output.error().context("cannot create the tags"),
        });
    }
    for tag in tags {
        interrupt::check()?;
        create_one(repo, tag, commit)?;
    }
    Ok(())
}

fn is_any_signed(repo: &Repo, tags: &[NewTag]) -> Result<bool> {
    let keys = r"^tag\.(gpgsign|forcesignannotated)$";
    let asked = repo.git(["config", "--type=bool", "--get-regexp", keys]).output()?;
    // 1 means "not set". What git cannot read is left for `git tag` to report.
    let by_default =
        !matches!(asked.status.code(), Some(0 | 1)) || asked.text().lines().any(|line| line.ends_with("true"));
    Ok(tags.iter().any(|tag| tag.sign.unwrap_or(by_default)))
}

/// Writes the objects that `git tag` would write, and then makes all the refs or none. Returns what git said to that.
fn create_unsigned(repo: &Repo, tags: &[NewTag], commit: Oid) -> Result<Output> {
    interrupt::check()?;
    let (tagger, folder) = (repo.git(["var", "GIT_COMMITTER_IDENT"]).bytes()?, tempfile::tempdir()?);
    let mut paths = String::new();
    for (number, NewTag { name, message, .. }) in tags.iter().enumerate() {
        let file = folder.path().join(number.to_string());
        let head = format!("object {commit}\ntype commit\ntag {name}\ntagger ");
        fs_err::write(&file, [head.as_bytes(), &tagger, b"\n", without_extra_space(message).as_bytes()].concat())?;
        paths += &format!("{}\n", file.display());
    }
    let objects = repo.git(["hash-object", "-w", "-t", "tag", "--no-filters", "--stdin-paths"]).stdin(paths).run()?;
    if objects.lines().count() != tags.len() {
        return Err(Error::new("`git hash-object` did not write every tag"));
    }
    let order = |(tag, object): (&NewTag, &str)| format!("create refs/tags/{} {object}\n", tag.name);
    let orders: String = tags.iter().zip(objects.lines()).map(order).collect();
    repo.git(["update-ref", "--stdin"]).stdin_file(in_flight::input(repo, &orders)?).output()
}

/// As git's `--cleanup=whitespace` does it.
fn without_extra_space(message: &str) -> String {
    let lines: Vec<_> = message.split('\n').map(|line| line.trim_end_matches([' ', '\t', '\r'])).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|paragraph| !paragraph.is_empty());
    paragraphs.map(|paragraph| paragraph.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

fn create_one(repo: &Repo, tag: &NewTag, commit: Oid) -> Result<()> {
    // Git's own clean-up would drop the notes' `###` lines. `--annotate` would overrule `tag.forceSignAnnotated`.
    repo.git(["tag", "--cleanup=whitespace", "--file=-"])
        .args(tag.sign.map(|sign| if sign { "--sign" } else { "--annotate" }))
        .args(tag.sign.filter(|sign| !sign).map(|_| "--no-sign"))
        .args(["--", &tag.name, &commit.to_string()])
        .stdin_file(in_flight::input(repo, &tag.message)?)
        .run()
        .map(drop)
        .map_err(|error| error.context(format_args!("cannot create the tag {}", tag.name)))
}

/// Points each tag at its object, or deletes it, in one step.
pub fn set(repo: &Repo, tags: impl IntoIterator<Item = (String, Option<Oid>)>) -> Result<()> {
    let order = |(name, target)| match target {
        Some(target) => format!("update refs/tags/{name} {target}\n"),
        None => format!("delete refs/tags/{name}\n"),
    };
    let orders: String = tags.into_iter().map(order).collect();
    if !orders.is_empty() {
        repo.git(["update-ref", "--stdin"]).stdin(orders).run()?;
    }
    Ok(())
}
