//! Who wrote a release's commits, and which of them had written none before.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::changelog::{Contributor, person_name};
use crate::git::{Oid, Repo};
use crate::report::Result;
use crate::version::{Change, Decision, Role};

/// The authors of a whole history. One `git log` reads it, and it then serves each release in it.
#[derive(Default)]
pub struct Authors {
    commits: FxHashMap<Oid, CommitAuthors>,
    /// As .mailmap gives them. Several may be one person.
    people: Vec<Person>,
}

struct CommitAuthors {
    parents: Vec<Oid>,
    /// The author and the co-authors, as indexes into `people`.
    people: Vec<usize>,
}

struct Person {
    name: String,
    /// In lower case. It is never shown.
    email: String,
}

impl Authors {
    pub fn read(repo: &Repo, tip: Oid) -> Result<Self> {
        let format = "--format=%H %P%n%an <%ae>%n%(trailers:key=Co-authored-by,valueonly,unfold)";
        let log = repo.git(["log", "-z", "--no-show-signature", "--encoding=UTF-8", format, &tip.to_string(), "--"]);
        let log = log.bytes()?;
        let log = String::from_utf8_lossy(&log);
        let mut contacts = indexmap::IndexSet::new();
        let mut commits = FxHashMap::default();
        for record in log.split('\0') {
            let mut lines = record.lines();
            let mut ids = lines.next().unwrap_or_default().split(' ').filter_map(Oid::parse);
            let Some(id) = ids.next() else { continue };
            let people = lines.filter(|line| !line.is_empty()).map(|line| contacts.insert_full(line).0).collect();
            commits.insert(id, CommitAuthors { parents: ids.collect(), people });
        }
        let asked: String = contacts.iter().map(|contact| Person::of(contact).contact()).collect();
        let mapped = repo.git(["check-mailmap", "--stdin"]).stdin(asked).bytes()?;
        Ok(Self { commits, people: String::from_utf8_lossy(&mapped).lines().map(Person::of).collect() })
    }

    pub fn has(&self, commit: Oid) -> bool {
        self.commits.contains_key(&commit)
    }

    /// By name. Only with `earlier`, the last commit before the release, is anybody a first-timer.
    pub fn contributors(&self, decision: &Decision, earlier: Option<Oid>) -> Vec<Contributor> {
        let counted = decision.changes.iter().filter(|change| change.counts()).filter_map(Change::made_in);
        let work = counted.filter(|commit| !matches!(commit.role, Role::Release | Role::Merge));
        let commits = work.filter_map(|commit| self.commits.get(&Oid::parse(&commit.id)?));
        let people = commits.flat_map(|commit| &commit.people).filter_map(|&index| self.people.get(index));
        let known = earlier.map(|earlier| self.keys_up_to(earlier));
        let mut listed = FxHashMap::default();
        let mut contributors: Vec<Contributor> = Vec::new();
        for person in people.filter(|person| !person.name.is_empty() && !person.is_bot()) {
            let place = person.keys().find_map(|key| listed.get(&key).copied()).unwrap_or(contributors.len());
            if place == contributors.len() {
                contributors.push(Contributor { name: person.name.clone(), first_time: known.is_some() });
            }
            contributors[place].first_time &= !person.keys().any(|key| known.iter().any(|known| known.contains(&key)));
            listed.extend(person.keys().map(|key| (key, place)));
        }
        contributors.sort_by_cached_key(|contributor| contributor.name.to_lowercase());
        contributors
    }

    /// The keys of all who wrote `commit` or one of its ancestors.
    fn keys_up_to(&self, commit: Oid) -> BTreeSet<String> {
        let (mut waiting, mut seen, mut people) = (vec![commit], FxHashSet::default(), FxHashSet::default());
        while let Some(id) = waiting.pop() {
            if let Some(commit) = self.commits.get(&id).filter(|_| seen.insert(id)) {
                people.extend(commit.people.iter().copied());
                waiting.extend(&commit.parents);
            }
        }
        people.into_iter().filter_map(|index| self.people.get(index)).flat_map(Person::keys).collect()
    }
}

impl Person {
    /// Reads `Name <address>`, where either may be missing.
    fn of(contact: &str) -> Self {
        let email = contact.split(['<', '>']).nth(1).unwrap_or_default().trim().to_lowercase();
        Self { name: person_name(contact), email }
    }

    fn contact(&self) -> String {
        format!("{} <{}>\n", self.name, self.email)
    }

    /// Two who share a name or an address are taken for one person.
    fn keys(&self) -> impl Iterator<Item = String> {
        [self.name.to_lowercase(), self.email.clone()].into_iter().filter(|key| !key.is_empty())
    }

    fn is_bot(&self) -> bool {
        const NAMES: [&str; 6] =
            ["copilot", "dependabot", "github actions", "github action", "github-actions", "renovate"];
        const ADDRESSES: [&str; 3] = ["action@github.com", "cursoragent@cursor.com", "noreply@anthropic.com"];
        let name = self.name.to_lowercase();
        let mailbox = self.email.split('@').next().unwrap_or_default();
        ["[bot]", "-bot", "_bot", " bot", "-robot"].iter().any(|ending| name.ends_with(ending))
            || mailbox == "bot"
            || mailbox.ends_with("[bot]")
            // GitLab's users for project and group tokens.
            || mailbox.contains("_bot") && (mailbox.starts_with("project_") || mailbox.starts_with("group_"))
            || NAMES.contains(&name.as_str())
            || ADDRESSES.contains(&self.email.as_str())
    }
}
