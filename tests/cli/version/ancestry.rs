//! On any graph with any dates, the base and the unreleased commits are those that ancestry gives.

use std::collections::BTreeSet;
use std::fmt::Write;

use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::{Repo, Run, git_has_reftable, seeded};

const PACKAGES: [&str; 3] = ["a", "b", "c"];

/// Each commit's parents, which are earlier commits, and its date.
type Graph = Vec<(Vec<usize>, u32)>;

fn graphs() -> impl Strategy<Value = Graph> {
    // Parents are mostly near, so that lines are long; now and then there is another root.
    let step_back = prop_oneof![4 => 1..4usize, 1 => 1..40usize];
    let parents = prop_oneof![1 => Just(vec![]), 24 => prop::collection::vec(step_back, 1..4)];
    prop::collection::vec((parents, 1..50u32), 2..40).prop_map(|commits| {
        let placed = commits.into_iter().enumerate().map(|(at, (steps, date))| {
            let mut seen = BTreeSet::new();
            (
                steps.iter().filter_map(|&step| at.checked_sub(step)).filter(|&parent| seen.insert(parent)).collect(),
                date,
            )
        });
        placed.collect()
    })
}

fn ancestors(graph: &Graph, tip: usize) -> BTreeSet<usize> {
    let mut reached = BTreeSet::from([tip]);
    for at in (0..=tip).rev() {
        if reached.contains(&at) {
            reached.extend(&graph[at].0);
        }
    }
    reached
}

/// `tags[package][n]` is the commit of that package's version 1.n.0.
fn import(repo: &Repo, graph: &Graph, tags: &[Vec<usize>], prefixes: &[String]) {
    let mut stream = String::new();
    for (at, (parents, date)) in graph.iter().enumerate() {
        let (message, date) = (format!("fix(all): {at}"), 1_000_000 * u64::from(*date));
        writeln!(stream, "reset refs/heads/main\ncommit refs/heads/main\nmark :{}", at + 1).unwrap();
        writeln!(stream, "committer Test <dev@example.com> {date} +0000\ndata {}\n{message}", message.len()).unwrap();
        for (nth, parent) in parents.iter().enumerate() {
            writeln!(stream, "{} :{}", if nth == 0 { "from" } else { "merge" }, parent + 1).unwrap();
        }
    }
    for (prefix, commits) in prefixes.iter().zip(tags) {
        for (minor, commit) in commits.iter().enumerate() {
            writeln!(stream, "reset refs/tags/{prefix}1.{minor}.0\nfrom :{}", commit + 1).unwrap();
        }
    }
    repo.command("git").args(["fast-import", "--quiet"]).run_with(stream).success();
}

fn check(repo: &Repo, graph: &Graph, picks: &[Vec<Index>], prefixes: &[String]) {
    let tags: Vec<Vec<usize>> =
        picks.iter().map(|some| some.iter().map(|at| at.index(graph.len())).collect()).collect();
    import(repo, graph, &tags, prefixes);
    let tip = graph.len() - 1;
    let reached = ancestors(graph, tip);
    let line: BTreeSet<usize> = std::iter::successors(Some(tip), |&at| graph[at].0.first().copied()).collect();
    for (flags, followed) in [(&[][..], &reached), (&["--first-parent"], &line)] {
        let json = repo.relx(&[&["next", "--format", "json"], flags].concat()).success().json();
        for (package, commits) in tags.iter().enumerate() {
            let base = commits.iter().enumerate().rfind(|(_, commit)| reached.contains(commit));
            let released = base.map(|(_, &commit)| ancestors(graph, commit)).unwrap_or_default();
            let release = &json["releases"][package];
            assert_eq!(release["current"].as_str(), base.map(|(minor, _)| format!("1.{minor}.0")).as_deref());
            let number = |change: &serde_json::Value| change["header"].as_str().unwrap()[10..].parse().unwrap();
            let mut listed: Vec<usize> = release["commits"].as_array().unwrap().iter().map(number).collect();
            let is_before_its_parents =
                |at: usize| !listed[..at].iter().any(|early| graph[listed[at]].0.contains(early));
            assert!((0..listed.len()).all(is_before_its_parents), "{listed:?}");
            listed.sort_unstable();
            assert_eq!(listed, followed.difference(&released).copied().collect::<Vec<_>>());
        }
    }
}

fn picks() -> impl Strategy<Value = Vec<Index>> {
    prop::collection::vec(any::<Index>(), 0..5)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_unreleased_commits_are_those_that_ancestry_gives(graph in graphs(), tags in picks(), is_sha256: bool) {
        let repo = Repo::init(if is_sha256 { &["--object-format=sha256"] } else { &[] });
        check(&repo, &graph, &[tags], &["v".to_owned()]);
    }

    #[test]
    fn so_are_those_of_each_package(graph in graphs(), tags in prop::array::uniform3(picks())) {
        let repo = Repo::new();
        repo.config(&PACKAGES.map(|name| format!("[[package]]\nname = '{name}'\npath = '.'\nscopes = ['all']\n")).concat());
        check(&repo, &graph, &tags, &PACKAGES.map(|name| format!("{name}-v")));
    }
}

#[test]
fn a_reftable_repository_gives_the_same_answer() {
    if git_has_reftable() {
        let repo = Repo::init(&["--ref-format=reftable"]);
        import(&repo, &vec![(vec![], 9), (vec![0], 5), (vec![1], 1)], &[vec![0, 1]], &["v".to_owned()]);
        repo.relx(&["next"]).success().stdout("1.1.1\n");
    }
}

#[test]
fn history_below_the_base_is_never_read() {
    let repo = Repo::new();
    let old = repo.commit("feat: old");
    repo.tag("v1.0.0");
    let lost = [old, repo.git(&["rev-parse", "v1.0.0"])];
    ["fix: a", "fix: b", "fix: c"].iter().for_each(|message| drop(repo.commit(message)));
    repo.tag("v1.0.1");
    repo.commit("feat: d");
    lost.iter()
        .for_each(|id| std::fs::remove_file(repo.path(format!(".git/objects/{}/{}", &id[..2], &id[2..]))).unwrap());
    repo.relx(&["next"]).success().stdout("1.1.0\n");
}
