//! From a package's current state to the number of its next version.

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use super::{Bump, Label, Range, VersionSettings, numbering};
use crate::report::{Error, Result};
use crate::scheme::{CalendarError, CalendarFormat, Counter, Scheme, Version};

/// What the history says of one package, or of a group that shares a version.
#[derive(Clone, Debug, Default)]
pub struct VersionState<'a> {
    /// The highest stable version that is reachable.
    pub base: Option<&'a Version>,
    /// The highest reachable pre-release above the base.
    pub prerelease: Option<&'a Version>,
    /// Whether a pre-release was made of unreleased commits, which a stable release can then follow.
    pub promotable: bool,
    /// Every version that was released, reachable or not.
    pub taken: Vec<&'a Version>,
    /// The largest bump since the base.
    pub bump: Bump,
    /// The largest bump since the last pre-release under the effective label; `bump` if there is none.
    pub fresh_bump: Bump,
    pub release_as: Option<ReleaseAs>,
    /// The version in the package's files; it counts only for a first release.
    pub in_files: Option<Version>,
    /// Whether pending change files lead to this release. A first release is then a step from the version files.
    pub follows_change_files: bool,
    /// Whether `in_files` counts as released, under `bump-first`.
    pub are_files_released: bool,
}

/// The effective `Release-As` footer.
#[derive(Clone, Debug)]
pub struct ReleaseAs {
    pub version: Version,
    /// The commit's short id.
    pub commit: String,
    /// Whether it came after the last pre-release under the effective label.
    pub is_fresh: bool,
}

/// What the command line and the branch ask for.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub label: Option<&'a Label>,
    pub bump: Option<Bump>,
    pub version: Option<&'a Version>,
    /// Set if the version or its patch number is a date.
    pub today: Option<Date>,
    /// The versions that the branch may release.
    pub range: Option<Range>,
}

impl Request<'_> {
    pub fn forces(&self) -> bool {
        self.bump.is_some() || self.version.is_some()
    }
}

impl VersionState<'_> {
    /// Whether its own history calls for a release.
    pub fn is_due(&self, request: &Request<'_>) -> bool {
        self.fresh_bump > Bump::None
            || self.release_as.as_ref().is_some_and(|forced| forced.is_fresh)
            || self.promotable && request.label.is_none()
    }

    /// Takes in another member of its group.
    pub fn join(&mut self, other: &Self) {
        self.base = self.base.max(other.base);
        self.prerelease = self.prerelease.max(other.prerelease);
        self.promotable |= other.promotable;
        self.taken.extend(&other.taken);
        self.bump = self.bump.max(other.bump);
        self.fresh_bump = self.fresh_bump.max(other.fresh_bump);
        self.in_files = self.in_files.take().max(other.in_files.clone());
        let forced = [self.release_as.take(), other.release_as.clone()].into_iter().flatten();
        self.release_as = forced.max_by(|a, b| a.version.cmp(&b.version));
    }

    /// The version of a release that is to be made, with the steps that led to it.
    pub fn next(&self, request: &Request<'_>, settings: &VersionSettings) -> Result<(Version, Vec<String>)> {
        let mut calculation = Calculation { state: self, request, settings, reasons: Vec::new() };
        let version = calculation.version()?;
        Ok((version, calculation.reasons))
    }
}

struct Calculation<'a> {
    state: &'a VersionState<'a>,
    request: &'a Request<'a>,
    settings: &'a VersionSettings,
    reasons: Vec<String>,
}

impl Calculation<'_> {
    fn version(&mut self) -> Result<Version> {
        let target = match self.forced()? {
            Some(version) => version,
            None => {
                let target = self.bumped()?;
                let target = self.above_prereleases(target);
                let target = self.dated(target)?;
                numbering::respell(self.settings, target)
            }
        };
        match self.request.label {
            Some(label) if target.is_stable() => self.prerelease(target, label),
            _ => Ok(target),
        }
    }

    fn forced(&mut self) -> Result<Option<Version>> {
        let is_ahead = |version: &Version| self.state.base.is_none_or(|base| version > base);
        if let Some(named) = self.request.version {
            let version =
                &numbering::convert(self.settings, named).map_err(|fault| Error::new(fault).context("`--as`"))?;
            if let Some(base) = self.state.base.filter(|_| !is_ahead(version)) {
                return Err(Error::new(format!("`--as {version}` is not above the last release, {base}"))
                    .hint("name a higher version; to release an older line, work on a branch from its last tag"));
            }
            self.reasons.push(format!("`--as` names {version}"));
            return Ok(Some(version.clone()));
        }
        let footer = self.state.release_as.as_ref().filter(|_| self.request.bump.is_none());
        Ok(footer.filter(|footer| is_ahead(&footer.version)).map(|ReleaseAs { version, commit, .. }| {
            self.reasons.push(format!("`Release-As` in {commit} names {version}"));
            version.clone()
        }))
    }

    fn bumped(&mut self) -> Result<Version> {
        if let Some(format) = self.settings.calendar() {
            return self.by_calendar(&format);
        }
        let Some(base) = self.state.base else {
            return self.first();
        };
        let (bump, source) = match self.request.bump {
            Some(bump) => (bump, "`--bump` asks for"),
            None => (self.limited(self.state.bump, base), "the changes make"),
        };
        let version = self.step(bump, base)?;
        self.reasons.push(format!("{source} a {bump} release: {base} to {version}"));
        Ok(version)
    }

    fn by_calendar(&mut self, format: &CalendarFormat) -> Result<Version> {
        let bump = self.request.bump.unwrap_or(self.state.bump.min(self.settings.max_bump.into()));
        let Some(base) = self.state.base else {
            let by_date = self.step(Bump::Patch, &Version::new(0, 0, 0))?;
            // The files may be ahead within the period. A SemVer number there is far below any date.
            let in_files = self.state.in_files.as_ref().and_then(|version| format.fit(&version.stable()));
            let version = in_files.into_iter().fold(by_date, Version::max);
            self.reasons.push(format!("the first release under {format} is {version}"));
            return Ok(version);
        };
        let version = self.step(bump, base)?;
        self.reasons.push(format!("under {format}, {base} is followed by {version}"));
        Ok(version)
    }

    /// The stable version that follows `last`.
    fn step(&self, bump: Bump, last: &Version) -> Result<Version> {
        let Some(format) = self.settings.calendar() else {
            let next = bump.apply(last).ok_or_else(|| overflow(&last.to_string()))?;
            return Ok(numbering::respell(self.settings, next));
        };
        let size = match bump {
            Bump::Major => Counter::Major,
            Bump::Minor => Counter::Minor,
            Bump::Patch | Bump::None => Counter::Micro,
        };
        let mut next = format.next(last, self.request.today, size);
        // A maintenance branch stays in its period after that has ended.
        if let (Some(range), Ok(by_date)) = (self.request.range, &next)
            && range.contains(last)
            && !range.contains(by_date)
        {
            next = format.next(last, None, size).or(next);
        }
        next.map_err(|error| match error {
            CalendarError::Ahead => Error::new(format!(
                "under {format}, the last release, {last}, is dated after today"
            ))
            .hint("check the clock and SOURCE_DATE_EPOCH, and that `calver` is the format of the earlier releases"),
            CalendarError::Repeats if format.length() < 4 => repeated(&format, last)
                .hint(format!("to release more often, add a counter: `calver = \"{format}.MICRO\"`")),
            CalendarError::Repeats => repeated(&format, last),
            CalendarError::Overflow => overflow(&last.to_string()),
        })
    }

    /// A step from the version in the files, though that has no tag: for change files, as in changesets, and
    /// `bump-first`.
    fn first_after_files(&mut self) -> Result<Version> {
        let zero = Version::new(0, 0, 0);
        let last = self.state.prerelease.or(self.state.in_files.as_ref()).unwrap_or(&zero);
        let (stable, bump) = (last.stable(), self.limited(self.state.bump, last));
        let is_step_taken = match bump {
            Bump::Major => (stable.minor, stable.patch) == (0, 0),
            Bump::Minor => stable.patch == 0,
            Bump::Patch | Bump::None => true,
        };
        let version = if !last.is_stable() && is_step_taken { stable } else { self.step(bump, &stable)? };
        self.reasons
            .push(format!("no stable release has a tag, so the changes make a {bump} release: {last} to {version}"));
        Ok(version)
    }

    fn first(&mut self) -> Result<Version> {
        let has_version = self.state.prerelease.is_some() || self.state.in_files.is_some();
        let takes_initial = !has_version && self.settings.initial != VersionSettings::default().initial;
        if (self.state.follows_change_files || self.state.are_files_released)
            && self.request.bump.is_none()
            && !takes_initial
        {
            return self.first_after_files();
        }
        let (mut version, source) = match (self.state.prerelease, &self.state.in_files) {
            (Some(prerelease), _) => (prerelease.stable(), "its pre-releases"),
            (None, Some(version)) => (version.stable(), "the version files"),
            (None, None) => (self.settings.initial.clone(), "`[version] initial`"),
        };
        self.reasons.push(format!("the first release takes {version} from {source}"));
        if let Some(bump) = self.request.bump {
            let written = self.state.in_files.as_ref().filter(|_| self.state.prerelease.is_none());
            version = version.max(self.step(bump, written.unwrap_or(&Version::new(0, 0, 0)))?);
            self.reasons.push(format!("`--bump {bump}` makes it {version}"));
        }
        Ok(version)
    }

    /// What the settings leave of `bump` at `version`. A release is at least a patch.
    fn limited(&mut self, bump: Bump, version: &Version) -> Bump {
        let limited = self.settings.limit(bump, version).max(Bump::Patch);
        let highest = Bump::from(self.settings.max_bump);
        if limited < bump && limited == highest {
            self.reasons.push(format!("`max-bump` turns {bump} into {limited}"));
        } else if limited != bump && bump > Bump::Patch {
            let key = if bump == Bump::Major { "zero-breaking" } else { "zero-feature" };
            self.reasons.push(format!("below 1.0.0, `{key}` turns {bump} into {limited}"));
        }
        limited
    }

    fn above_prereleases(&mut self, target: Version) -> Version {
        match self.state.prerelease.filter(|prerelease| prerelease.stable() > target) {
            Some(prerelease) => {
                self.reasons.push(format!("the pre-release {prerelease} raises it to {}", prerelease.stable()));
                prerelease.stable()
            }
            None => target,
        }
    }

    fn dated(&mut self, target: Version) -> Result<Version> {
        let Some(today) = self.request.today.filter(|_| self.settings.has_date_patch()) else {
            return Ok(target);
        };
        let day = [today.year(), today.month().into(), today.day().into()]
            .into_iter()
            .fold(0, |digits, part| digits * 100 + u64::from(part.unsigned_abs()));
        let line = self.shipped().filter(|version| Bump::between(version, &target) <= Bump::Patch);
        let patch = match line.max() {
            Some(last) if last.patch / 100 > day => {
                return Err(Error::new(format!("{last} is dated after today, {today}"))
                    .hint("check the clock and SOURCE_DATE_EPOCH, or name the version with `--as`"));
            }
            Some(last) if last.patch == day * 100 + 99 => {
                return Err(Error::new(format!(
                    "{last} is the last of the 99 releases that a date patch allows in a day"
                ))
                .hint("release tomorrow (UTC), or with `--bump minor`"));
            }
            Some(last) if last.patch / 100 == day => last.patch + 1,
            _ => day * 100 + 1,
        };
        self.reasons.push(format!("the patch number is the date and a count: {patch}"));
        Ok(target.with_numbers(target.major, target.minor, patch.max(target.patch)))
    }

    fn prerelease(&mut self, wanted: Version, label: &Label) -> Result<Version> {
        let shipped: FxHashSet<&Version> = self.shipped().collect();
        let mut target = wanted.clone();
        if shipped.contains(&target) {
            if self.request.version.is_some() {
                return Err(Error::new(format!("{target} is already released, so it can have no more pre-releases"))
                    .hint("give `--as` a version that has no tag"));
            }
            // What came before the last pre-release is taken to be in the version that shipped.
            let bump = self.request.bump.unwrap_or_else(|| self.limited(self.state.fresh_bump, &wanted));
            while shipped.contains(&target) {
                target = self.step(bump, &target)?;
            }
            self.reasons.push(format!("{wanted} is already released, so the pre-release is for {target}"));
        }
        let earlier = self.state.taken.iter().filter(|version| version.stable() == target);
        let start = u64::from(self.settings.prerelease_start);
        let first = label.version(&target, start).ok_or_else(|| {
            Error::new(format!("PEP 440 has no pre-release label `{label}`"))
                .hint("use `alpha`, `beta`, `rc` or `dev`, with `--pre` or as the branch's `prerelease`")
        })?;
        let version = match earlier.filter_map(|&version| Some((label.counter(version)?, version))).max() {
            None => first,
            Some((counter, last)) => {
                let next = counter.checked_add(1).and_then(|counter| label.version_after(last, counter.max(start)));
                let next = next.ok_or_else(|| overflow(&format!("{target}-{label}")))?;
                // Without a scheme of its own, a series that began in Python's spelling keeps it.
                if self.settings.scheme == Scheme::Semver {
                    next.with_three_numbers()
                } else {
                    numbering::respell(self.settings, next)
                }
            }
        };
        self.reasons.push(format!("the next free pre-release under `{label}` is {version}"));
        Ok(version)
    }
}

impl<'a> Calculation<'a> {
    fn shipped(&self) -> impl Iterator<Item = &'a Version> + use<'a> {
        self.state.taken.iter().copied().filter(|version| version.is_stable())
    }
}

fn repeated(format: &CalendarFormat, last: &Version) -> Error {
    Error::new(format!("{last} is already released, and {format} gives no other version today"))
        .hint("release when the date in the version has changed (UTC)")
}

fn overflow(version: &str) -> Error {
    Error::new(format!("the number after {version} is too large")).hint("name the version with `--as`")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::version::parse_version;

    const PLAIN: Request<'_> = Request { label: None, bump: None, version: None, today: None, range: None };

    /// The version after the reachable `tags`, the base first, for changes of size `bump` under a `[version]` table.
    fn next(tags: &[&str], bump: Bump, request: &Request<'_>, table: &str) -> Result<String> {
        let tags: Vec<Version> = tags.iter().map(|tag| parse_version(tag).unwrap()).collect();
        let state = VersionState {
            base: tags.first(),
            prerelease: tags.iter().filter(|tag| !tag.is_stable()).max(),
            taken: tags.iter().collect(),
            bump,
            fresh_bump: bump,
            ..VersionState::default()
        };
        Ok(state.next(request, &toml::from_str(table).unwrap())?.0.to_string())
    }

    #[test]
    fn the_settings_limit_what_changes_can_do_but_not_what_a_flag_can() {
        assert_eq!(next(&["1.2.3"], Bump::Major, &PLAIN, "").unwrap(), "2.0.0");
        assert_eq!(next(&["0.2.3"], Bump::Major, &PLAIN, "").unwrap(), "0.3.0");
        assert_eq!(next(&["1.2.3"], Bump::Major, &PLAIN, "max-bump = 'minor'").unwrap(), "1.3.0");
        let forced = Request { bump: Some(Bump::Major), ..PLAIN };
        assert_eq!(next(&["1.2.3"], Bump::None, &forced, "max-bump = 'minor'").unwrap(), "2.0.0");
    }

    #[test]
    fn a_pre_release_raises_the_version_and_its_count_goes_on() {
        let (tags, label) = (["1.0.0", "2.0.0-rc.9"], Label::parse("rc").unwrap());
        assert_eq!(next(&tags, Bump::Patch, &PLAIN, "").unwrap(), "2.0.0");
        assert_eq!(next(&tags, Bump::Patch, &Request { label: Some(&label), ..PLAIN }, "").unwrap(), "2.0.0-rc.10");
    }

    #[test]
    fn a_version_that_has_shipped_elsewhere_gets_no_pre_release() {
        let label = Label::parse("rc").unwrap();
        let request = Request { label: Some(&label), ..PLAIN };
        assert_eq!(next(&["1.0.0", "1.0.1"], Bump::Patch, &request, "").unwrap(), "1.0.2-rc.1");
    }

    #[test]
    fn a_named_version_must_be_above_the_base() {
        let named = parse_version("1.2.3").unwrap();
        let request = Request { version: Some(&named), ..PLAIN };
        assert_eq!(next(&["1.2.2"], Bump::Major, &request, "").unwrap(), "1.2.3");
        assert!(next(&["1.2.3"], Bump::Major, &request, "").unwrap_err().message.contains("not above"));
    }
}
