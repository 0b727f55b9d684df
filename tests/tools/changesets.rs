//! On generated workspaces, relx and the real `changeset version` release the same packages at the same versions.

use std::collections::BTreeMap;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use crate::support::{Repo, Run, tools};

/// Starting changesets is slow, so one repository holds many small workspaces that do not need each other.
const CLUSTERS: usize = 20;
const CLUSTER_SIZE: usize = 5;
const SETTINGS: &str = "[version]\nsources = ['change-files']\ntag = '{name}@{version}'\ndependants = 'out-of-range'\n\
                        zero-breaking = 'major'\nprerelease-start = 0\n";

/// The same workspace twice: one for each tool.
struct Twins {
    relx: Repo,
    changesets: Repo,
    random: TestRng,
    written: usize,
}

fn name(package: usize) -> String {
    format!("@acme/p{package}")
}

fn manifest_path(package: usize) -> String {
    format!("packages/p{package}/package.json")
}

impl Twins {
    fn new(seed: u8) -> Self {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let mut twins = Self { relx: Repo::new(), changesets: Repo::new(), random, written: 0 };
        let (mut config, mut fixed, mut versions) = (SETTINGS.to_owned(), Vec::new(), Vec::new());
        for package in 0..CLUSTERS * CLUSTER_SIZE {
            let (cluster, place) = (package / CLUSTER_SIZE, package % CLUSTER_SIZE);
            versions.push(twins.pick(&["0.0.3", "0.4.0", "1.0.0", "1.2.3", "2.0.1"]));
            let mut manifest = json!({"name": name(package), "version": versions[package]});
            for need in package - place..package {
                let table =
                    twins.pick(&["dependencies", "peerDependencies", "optionalDependencies", "devDependencies"]);
                let forms =
                    ["^V", "^V", "~V", "V", ">=V", "*", "workspace:*", "workspace:^", "workspace:~", "workspace:^V"];
                if twins.random.random_bool(0.5) {
                    manifest[table][name(need)] = twins.pick(&forms).replace('V', versions[need]).into();
                }
            }
            twins.write(&manifest_path(package), &format!("{manifest:#}\n"));
            config += &format!("[[package]]\nname = '{}'\npath = 'packages/p{package}'\n", name(package));
            if cluster % 3 == 0 && place % 2 == 1 {
                config += &format!("group = 'g{cluster}'\n");
                fixed.extend((place == 1).then(|| [name(package), name(package + 2)]));
            }
        }
        twins.write("package.json", r#"{"name": "root", "private": true, "workspaces": ["packages/*"]}"#);
        twins.write("package-lock.json", "{}");
        twins
            .write(".changeset/config.json", &json!({"fixed": fixed, "changelog": false, "format": false}).to_string());
        twins.write(".relx.toml", &config);
        twins.commit();
        twins
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.random_range(0..choices.len())]
    }

    fn write(&self, path: &str, content: &str) {
        self.relx.write(path, content);
        self.changesets.write(path, content);
    }

    fn commit(&self) {
        self.relx.commit("Work");
        self.changesets.commit("Work");
    }

    /// Each file names up to three packages of a cluster.
    fn add_changes(&mut self) {
        for _ in 0..CLUSTERS * 3 / 2 {
            let (first, mut lines) = (self.random.random_range(0..CLUSTERS) * CLUSTER_SIZE, BTreeMap::new());
            for _ in 0..self.random.random_range(0..4) {
                let package = first + self.random.random_range(0..CLUSTER_SIZE);
                lines.insert(package, self.pick(&["major", "minor", "minor", "patch", "patch", "none"]));
            }
            let lines: String =
                lines.into_iter().map(|(package, bump)| format!("\"{}\": {bump}\n", name(package))).collect();
            self.written += 1;
            self.write(&format!(".changeset/c{}.md", self.written), &format!("---\n{lines}---\n\nA change.\n"));
        }
        self.commit();
    }

    /// Both tools release, and must leave the same versions and the same pending files.
    #[track_caller]
    fn release(&self) {
        let before = versions(&self.changesets);
        changeset(&self.changesets, &["version"]);
        self.changesets.commit("Version Packages");
        self.relx.relx(&["release"]).success();
        let (theirs, ours) = (versions(&self.changesets), versions(&self.relx));
        let released = before.iter().zip(&theirs).filter(|(old, new)| old != new).count();
        assert!((CLUSTERS..CLUSTERS * CLUSTER_SIZE).contains(&released), "{released} packages were released");
        if let Some(package) =
            (0..theirs.len()).find(|&package| uncounted(&ours[package]) != uncounted(&theirs[package]))
        {
            let [ours, theirs] = [&self.relx, &self.changesets].map(|repo| {
                repo.git(&["show", "--format=", "--unified=99", "--", &format!("packages/p{package}/package.json")])
            });
            panic!("{} was at {}\nrelx:\n{ours}\nchangesets:\n{theirs}", name(package), before[package]);
        }
        if theirs.iter().all(|version| !version.contains('-')) {
            assert_eq!(self.relx.git(&["ls-files", ".changeset"]), self.changesets.git(&["ls-files", ".changeset"]));
        }
    }

    /// Makes relx's repository what changesets has made of the other, with the tags that it would push.
    fn hand_over(&mut self) {
        tag_all(&self.changesets);
        self.relx = self.changesets.clone_as("relx", &[]);
    }
}

#[track_caller]
fn changeset(repo: &Repo, args: &[&str]) {
    // Its launcher only turns on a cache, which needs Node 22.
    repo.command("node").arg(tools().join("node_modules/@changesets/cli/dist/index.mjs")).args(args).run().success();
}

fn versions(repo: &Repo) -> Vec<String> {
    let version = |package| {
        let manifest: Value = serde_json::from_str(&repo.read(&manifest_path(package))).unwrap();
        manifest["version"].as_str().unwrap().to_owned()
    };
    (0..CLUSTERS * CLUSTER_SIZE).map(version).collect()
}

/// A listed difference: when a pre-release's version rises, relx starts its counter again and changesets goes on.
fn uncounted(version: &str) -> &str {
    version.split_once("-beta.").map_or(version, |(stable, _)| &version[..=stable.len()])
}

fn tag_all(repo: &Repo) {
    let (head, known) = (repo.head(), repo.git(&["tag"]));
    let tags = versions(repo).into_iter().enumerate().map(|(package, version)| format!("{}@{version}", name(package)));
    let new = tags.filter(|tag| !known.lines().any(|known| known == tag));
    let commands: String = new.map(|tag| format!("create refs/tags/{tag} {head}\n")).collect();
    repo.command("git").args(["update-ref", "--stdin"]).run_with(commands).success();
}

#[test]
fn three_releases_in_a_row_agree() {
    for seed in [1, 2] {
        let mut twins = Twins::new(seed);
        tag_all(&twins.relx);
        for _ in 0..3 {
            twins.add_changes();
            twins.release();
        }
    }
}

#[test]
fn a_workspace_without_tags_agrees() {
    let mut twins = Twins::new(3);
    twins.add_changes();
    twins.release();
}

#[test]
fn relx_takes_over_in_pre_mode_and_ends_it() {
    let mut twins = Twins::new(4);
    tag_all(&twins.changesets);
    changeset(&twins.changesets, &["pre", "enter", "beta"]);
    twins.commit();
    twins.hand_over();
    twins.add_changes();
    twins.release();
    assert_eq!(versions(&twins.relx), versions(&twins.changesets));

    std::fs::remove_dir_all(&twins.relx.root).unwrap();
    twins.hand_over();
    twins.add_changes();
    twins.release();
    changeset(&twins.changesets, &["pre", "exit"]);
    twins.write(".changeset/pre.json", &twins.changesets.read(".changeset/pre.json"));
    twins.commit();
    twins.release();
}

#[test]
fn changesets_reads_what_relx_change_writes() {
    let twins = Twins::new(5);
    let repo = &twins.changesets;
    repo.relx(&["change", "--package", "@acme/p4:major", "--package", "@acme/p9:none", "-m", "It's: \"new\".\n\n---"])
        .success();
    repo.relx(&["change", "--empty"]).success();
    changeset(repo, &["status", "--output", "status.json"]);
    let status: Value = serde_json::from_str(&repo.read("status.json")).unwrap();
    let mut read: Vec<_> =
        status["changesets"].as_array().unwrap().iter().map(|it| json!([it["summary"], it["releases"]])).collect();
    read.sort_by_key(Value::to_string);
    let releases = json!([{"name": "@acme/p4", "type": "major"}, {"name": "@acme/p9", "type": "none"}]);
    assert_eq!(read, [json!(["", []]), json!(["It's: \"new\".\n\n---", releases])]);
}
