//! Tags that look like a package's releases and are not read. Counting without them would start the versions again.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::position::Position;
use super::{Package, Project};
use crate::git::{Oid, Ref};
use crate::report::{Error, Result};
use crate::scheme::{CalendarFormat, FIRST_YEAR, Scheme, Version};
use crate::version::{TagPattern, TagStyle};

/// The highest such tag in a package's history.
pub struct UnreadTag {
    pub name: String,
    pub version: Version,
    /// What makes relx read it.
    pub remedy: String,
}

impl UnreadTag {
    pub fn warning(&self, package: &Package<'_>) -> String {
        let of = package.name.map(|name| format!(" of {name}")).unwrap_or_default();
        format!("the tag `{}` is not read as a release{of}; if it is one, {}", self.name, self.remedy)
    }

    /// Refuses `next` unless it is above this tag.
    pub fn refusal(&self, package: &Package<'_>, next: &Version) -> Option<Error> {
        if next.stable() > self.version {
            return None;
        }
        let (what, only) = match package.name {
            Some(name) => (format!("{name} {next}"), format!(" --package {name}")),
            None => (next.to_string(), String::new()),
        };
        Some(
            Error::new(format!("{what} is not above the tag `{}`, which looks like an earlier release", self.name))
                .hint(format!("if it is one, {}", self.remedy))
                .hint(format!("if it is not, confirm the version with `--as {next}{only}` or a `Release-As` footer")),
        )
    }
}

/// A tag's name around its first dotted numbers.
struct VersionLikeTag<'r> {
    tag: &'r Ref,
    prefix: &'r str,
    numbers: &'r str,
    suffix: &'r str,
    version: Version,
}

impl<'r> VersionLikeTag<'r> {
    fn of(tag: &'r Ref) -> Option<Self> {
        let name = tag.name.as_str();
        let runs = name.split(|c: char| !c.is_ascii_digit() && c != '.').map(|run| run.trim_matches('.'));
        let one_number = name.strip_prefix('v').filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
        let numbers = runs.into_iter().find(|run| run.contains('.')).or(one_number)?;
        let (prefix, suffix) = name.split_once(numbers)?;
        Some(Self { tag, prefix, numbers, suffix, version: Version::from_dotted(numbers)? })
    }

    /// Whether only a separator is between `name` and the numbers.
    fn is_named(&self, name: &str) -> bool {
        self.prefix.strip_prefix(name).is_some_and(|rest| rest.chars().all(|c| "-_/@v".contains(c)))
    }

    fn is_padded(&self) -> bool {
        self.version.scheme() == Scheme::Calver
    }

    fn remedy(&self, package: &Package<'_>) -> String {
        let (table, tag_key) = match package.name {
            Some(_) => ("[package.version]", "[[package]] tag"),
            None => ("[version]", "[version] tag"),
        };
        let is_readable = |text: &str| package.tags.read_version(text).is_some();
        let mut keys = Vec::new();
        if !is_readable(self.numbers) {
            let Some(format) = self.calendar_format() else { return self.retag(&package.tags) };
            keys.extend(["`scheme = \"calver\"`".to_owned(), format!("`calver = \"{format}\"`")]);
        }
        // Anything else after the numbers is part of the form, as `.Final` is.
        let is_label = self.suffix.starts_with('-') || is_readable(&format!("{}{}", self.numbers, self.suffix));
        let pattern = format!("{}{{version}}{}", self.prefix, if is_label { "" } else { self.suffix });
        if package.tags.version_text(&self.tag.name) == Some(self.numbers) {
            return format!(
                "set {} under `{table}`; `calver` can name other units, such as 0D for a day",
                keys.join(" and ")
            );
        }
        let has_own_form = package.tags.version_text(&self.tag.name).is_some_and(|text| text.starts_with(self.numbers));
        if TagPattern::try_from(pattern.clone()).is_err() || has_own_form && is_label {
            return self.retag(&package.tags);
        }
        keys.push(format!("`former-tags = [{pattern:?}]`"));
        format!("set {} under `{table}`, or set `{tag_key}` to keep using that format", keys.join(" and "))
    }

    fn retag(&self, style: &TagStyle) -> String {
        let Version { major, minor, patch, .. } = self.version;
        let whole = style.format(&Version::new(major, minor, patch), None);
        let commit = format!("{}^{{}}", self.tag.name).replace('\'', r"'\''");
        format!("tag its commit with a complete version, with `git tag {whole} '{commit}'`, and push that tag")
    }

    /// A format that has this version, and that never runs out of versions.
    fn calendar_format(&self) -> Option<CalendarFormat> {
        let year = if self.version.major >= FIRST_YEAR { "YYYY" } else { "0Y" };
        let day = if self.version.numbers().count() > 3 { ".0D" } else { "" };
        let is_date = self.version.major >= 10 && (1..=12).contains(&self.version.minor);
        CalendarFormat::try_from(format!("{year}.0M{day}.MICRO")).ok().filter(|_| is_date)
    }
}

/// Of each form of tag that no package reads, the highest, if it is reachable from HEAD and not older than `since`.
pub fn recent_unread_tags(project: &Project<'_>, since: i64) -> Result<Vec<(UnreadTag, Oid)>> {
    let (repo, packages) = (project.repo(), project.packages());
    let refs = repo.tags()?;
    let (mut forms, mut found) = (FxHashSet::default(), Vec::new());
    let mut ancestry = repo.history().ancestry(repo.head()?)?;
    for tag in UnreadTags::new(project, &refs).find().0 {
        // One number alone is a floating tag.
        if tag.numbers.contains('.')
            && forms.insert(tag.prefix)
            && let Some(commit) = repo.peel(tag.tag.target)?
            && repo.commit(commit)?.time.seconds >= since
            && ancestry.contains(commit).unwrap_or(false)
        {
            let remedy = match packages.iter().find(|it| it.name.is_none_or(|name| tag.is_named(name))) {
                Some(package) => tag.remedy(package),
                None => format!("add a `[[package]]` with `tag = \"{}{{version}}\"`", tag.prefix),
            };
            found.push((UnreadTag { name: tag.tag.name.clone(), version: tag.version, remedy }, commit));
        }
    }
    Ok(found)
}

/// Finds the unread tags of a repository when a package first needs them.
pub struct UnreadTags<'a> {
    project: &'a Project<'a>,
    refs: &'a [Ref],
    /// Highest first, and whether any package reads one of the other tags.
    found: OnceCell<(Vec<VersionLikeTag<'a>>, bool)>,
}

impl<'a> UnreadTags<'a> {
    pub fn new(project: &'a Project<'a>, refs: &'a [Ref]) -> Self {
        Self { project, refs, found: OnceCell::new() }
    }

    /// For a package that has no release yet, the tags that no package reads. Among several packages, they must name
    /// it or be from before any package had tags. For a package with releases, padded dates that follow its last.
    pub fn of(&self, position: &Position) -> Result<Option<UnreadTag>> {
        let (packages, repo) = (self.project.packages(), self.project.repo());
        let package = &packages[position.package];
        let last = position.current().map(|last| &last.version);
        let may_be_year = |version: &Version| package.version.scheme == Scheme::Semver && version.major >= 20;
        if !last.map_or(position.tags.is_empty(), may_be_year) || position.tags.len() == self.refs.len() {
            return Ok(None);
        }
        let (lookalikes, is_any_read) = self.found.get_or_init(|| self.find());
        let is_about_it = |tag: &&VersionLikeTag<'_>| match last {
            Some(last) => {
                let follows = tag.version > *last && tag.version.major - last.major < 10;
                follows && tag.is_padded() && package.tags.version_text(&tag.tag.name) == Some(tag.numbers)
            }
            None => {
                let is_plain = ["", "v"].contains(&tag.prefix);
                packages.len() == 1
                    || package.name.is_some_and(|name| tag.prefix.contains(name))
                    || is_plain && !is_any_read
            }
        };
        for tag in lookalikes.iter().filter(is_about_it) {
            if repo.peel(tag.tag.target)?.is_some_and(|commit| position.commits.position(commit).is_some()) {
                let (name, version) = (tag.tag.name.clone(), tag.version.clone());
                return Ok(Some(UnreadTag { name, version, remedy: tag.remedy(package) }));
            }
        }
        Ok(None)
    }

    fn find(&self) -> (Vec<VersionLikeTag<'a>>, bool) {
        let is_read = |tag: &&Ref| self.project.packages().iter().any(|package| package.tags.read(&tag.name).is_some());
        let (read, unread): (Vec<_>, Vec<_>) = self.refs.iter().partition(is_read);
        let mut lookalikes: Vec<_> = unread.into_iter().filter_map(VersionLikeTag::of).collect();
        lookalikes.sort_by(|a, b| b.version.cmp(&a.version));
        (lookalikes, !read.is_empty())
    }
}
