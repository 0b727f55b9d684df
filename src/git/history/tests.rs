//! The walks against plain reachability, on graphs held in memory.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::Index;

use super::Follow::{AllParents, FirstParent};
use super::read_ahead::LONG_RUN;
use crate::git::location::Location;
use crate::git::store::{Kind, Object, ObjectSource, Plumbing, Reader};
use crate::git::{Oid, Repo};
use crate::report::Result;

/// Commit `n` has the date and parents at place `n`; its parents come before it.
#[derive(Clone, Debug, Default)]
struct Memory {
    commits: Vec<(i64, Vec<usize>)>,
    absent: BTreeSet<usize>,
    /// By the walk itself.
    reads: Rc<Cell<usize>>,
    /// What a second thread cannot read; `None` if there is no such thread.
    hidden_from_thread: Option<BTreeSet<usize>>,
}

fn object(commits: &[(i64, Vec<usize>)], absent: &BTreeSet<usize>, wanted: Oid) -> Option<Object> {
    let (date, parents) = &commits[number(wanted)];
    let parents: String = parents.iter().map(|&parent| format!("parent {}\n", id(parent))).collect();
    let data = format!("tree {wanted}\n{parents}committer Test <test@example.com> {date} +0000\n\nm").into_bytes();
    (!absent.contains(&number(wanted))).then_some(Object { kind: Kind::Commit, size: data.len(), data })
}

impl ObjectSource for Memory {
    fn object(&self, wanted: Oid, _: usize) -> Result<Option<Object>> {
        self.reads.update(|reads| reads + 1);
        Ok(object(&self.commits, &self.absent, wanted))
    }

    fn second_reader(&self) -> Option<Reader> {
        let (commits, absent) = (self.commits.clone(), self.hidden_from_thread.clone()?);
        Some(Box::new(move |wanted, _| object(&commits, &absent, wanted)))
    }

    fn content(&self, _: Oid, _: usize) -> Result<Option<Object>> {
        Ok(None)
    }
}

impl Memory {
    fn line(length: usize) -> Self {
        Self {
            commits: (0..length).map(|n| (n as i64, n.checked_sub(1).into_iter().collect())).collect(),
            ..Self::default()
        }
    }

    fn add(&mut self, parents: &[usize]) -> usize {
        self.commits.push((self.commits.len() as i64, parents.to_vec()));
        self.commits.len() - 1
    }

    fn repo(&self) -> Repo {
        let location =
            Location { work_tree: None, git_dir: "/none".into(), common_dir: "/none".into(), is_ambient: false };
        let mut repo = Repo::new(location.clone(), Box::new(Plumbing::new(location)));
        repo.objects = Box::new(self.clone());
        repo
    }

    fn reach(&self, tips: &[usize]) -> BTreeSet<usize> {
        let mut reached: BTreeSet<usize> = tips.iter().copied().collect();
        for n in (0..self.commits.len()).rev() {
            if reached.contains(&n) {
                reached.extend(&self.commits[n].1);
            }
        }
        reached
    }

    fn first_parents(&self, tip: usize) -> BTreeSet<usize> {
        std::iter::successors(Some(tip), |&n| self.commits[n].1.first().copied()).collect()
    }

    fn pick(&self, indexes: &[Index]) -> Vec<usize> {
        indexes.iter().map(|index| index.index(self.commits.len())).collect()
    }
}

fn id(number: usize) -> Oid {
    Oid::parse(format!("{number:08x}{:032}", 1)).unwrap()
}

fn ids(numbers: &[usize]) -> Vec<Oid> {
    numbers.iter().copied().map(id).collect()
}

fn number(id: Oid) -> usize {
    usize::from_str_radix(&id.to_string()[..8], 16).unwrap()
}

fn numbers(ids: &[Oid]) -> BTreeSet<usize> {
    ids.iter().copied().map(number).collect()
}

/// Mostly near parents, so that histories are deep; some roots; dates that are random and often equal.
fn graphs() -> impl Strategy<Value = Memory> {
    graphs_of(1..60)
}

fn graphs_of(length: std::ops::Range<usize>) -> impl Strategy<Value = Memory> {
    let step_back = prop_oneof![4 => 1..4_usize, 1 => 1..40_usize];
    prop::collection::vec((0..20_i64, prop::collection::vec(step_back, 1..3)), length).prop_map(|commits| {
        let commits = commits.into_iter().enumerate();
        let commits =
            commits.map(|(n, (date, steps))| (date, steps.iter().filter_map(|&step| n.checked_sub(step)).collect()));
        Memory { commits: commits.collect(), ..Memory::default() }
    })
}

fn picks(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Index>> {
    prop::collection::vec(any::<Index>(), count)
}

proptest! {
    #![proptest_config(crate::seeded::cases(1000))]

    #[test]
    fn a_range_is_exactly_what_ancestry_gives(graph in graphs(), tips in picks(1..3), bases in picks(0..3)) {
        let (repo, tips, bases) = (graph.repo(), graph.pick(&tips), graph.pick(&bases));
        let expected = &graph.reach(&tips) - &graph.reach(&bases);
        let range = repo.history().range(&ids(&tips), &ids(&bases), AllParents).unwrap();
        prop_assert_eq!((numbers(&range), range.len()), (expected.clone(), expected.len()));
        for (place, &commit) in range.iter().enumerate() {
            prop_assert!(graph.commits[number(commit)].1.iter().all(|&parent| !range[..place].contains(&id(parent))));
        }
        prop_assert!(numbers(&repo.history().rough_range(&ids(&tips), &ids(&bases)).unwrap()).is_superset(&expected));
        let line = repo.history().range(&[id(tips[0])], &ids(&bases), FirstParent).unwrap();
        prop_assert_eq!(numbers(&line), &graph.first_parents(tips[0]) & &expected);
    }

    #[test]
    fn a_cut_history_gives_the_true_answer_or_an_error(mut graph in graphs(), ends in picks(2..3), cut in picks(1..4)) {
        let ends = graph.pick(&ends);
        graph.absent = &BTreeSet::from_iter(graph.pick(&cut)) - &BTreeSet::from_iter(ends.clone());
        if let Ok(range) = graph.repo().history().range(&[id(ends[0])], &[id(ends[1])], AllParents) {
            prop_assert_eq!(numbers(&range), &graph.reach(&ends[..1]) - &graph.reach(&ends[1..]));
        }
        if let Ok(answer) = graph.repo().history().is_ancestor(id(ends[0]), id(ends[1])) {
            prop_assert_eq!(answer, graph.reach(&ends[1..]).contains(&ends[0]));
        }
    }

    #[test]
    fn an_ancestry_answers_any_run_of_questions(graph in graphs(), asked in picks(2..40)) {
        let (repo, asked) = (graph.repo(), graph.pick(&asked));
        let (mut ancestry, reached) = (repo.history().ancestry(id(asked[0])).unwrap(), graph.reach(&asked[..1]));
        for &commit in &asked[1..] {
            prop_assert_eq!(ancestry.contains(id(commit)).unwrap(), reached.contains(&commit));
        }
    }
}

#[test]
fn a_recent_range_reads_only_its_own_commits_and_each_of_them_once() {
    let graph = Memory::line(10_000);
    let repo = graph.repo();
    assert!(repo.history().is_ancestor(id(9_979), id(9_999)).unwrap());
    for commit in repo.history().range(&[id(9_999)], &[id(9_979)], AllParents).unwrap() {
        assert_eq!(repo.commit(commit).unwrap().message, "m");
    }
    assert_eq!(graph.reads.get(), 21);
}

#[test]
fn hundreds_of_branches_from_before_the_base_are_proven_without_the_rest_of_history() {
    let mut graph = Memory::line(10_000);
    let tip = (9_800..9_999).fold(9_999, |tip, fork| {
        let side = graph.add(&[fork]);
        graph.add(&[tip, side])
    });
    assert_eq!(graph.repo().history().range(&[id(tip)], &[id(9_999)], AllParents).unwrap().len(), 2 * 199);
    assert!(graph.reads.get() < 800, "{} reads", graph.reads.get());
}

#[test]
fn a_history_that_is_cut_below_the_base_still_answers() {
    let graph = Memory { absent: [4].into(), ..Memory::line(10) };
    assert_eq!(graph.repo().history().range(&[id(9)], &[id(5)], AllParents).unwrap(), ids(&[9, 8, 7, 6]));
    assert!(graph.repo().history().range(&[id(9)], &[], AllParents).is_err());
    assert_eq!(graph.repo().history().visible_range(&[id(9)], &[]).unwrap(), ids(&[9, 8, 7, 6, 5]));
}

#[test]
fn a_long_walk_leaves_the_reading_to_a_second_thread() {
    let graph = Memory { hidden_from_thread: Some(BTreeSet::new()), ..Memory::line(10_000) };
    let repo = graph.repo();
    let range = repo.history().range(&[id(9_999)], &[], AllParents).unwrap();
    assert_eq!(range, ids(&(0..10_000).rev().collect::<Vec<_>>()));
    assert_eq!(repo.commit(id(7)).unwrap().parents, [id(6)]);
    assert_eq!(graph.reads.get(), LONG_RUN as usize);
}

proptest! {
    #![proptest_config(crate::seeded::cases(24))]

    #[test]
    fn a_range_is_the_same_whatever_the_second_thread_finds(
        mut graph in graphs_of(1500..2500), bases in picks(0..2), hidden in picks(0..30),
    ) {
        let (tip, bases) = (id(graph.commits.len() - 1), ids(&graph.pick(&bases)));
        let alone = graph.repo().history().range(&[tip], &bases, AllParents).unwrap();
        graph.hidden_from_thread = Some(graph.pick(&hidden).into_iter().collect());
        prop_assert_eq!(graph.repo().history().range(&[tip], &bases, AllParents).unwrap(), alone);
    }
}
