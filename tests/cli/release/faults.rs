//! Fails each step of a published release in turn, runs the command again, and expects an undisturbed release.
#![cfg(unix)]

use std::io::Write;
use std::sync::Arc;

use predicates::prelude::*;
use predicates::str::contains;

use super::assets::assets;
use super::{KILL_ONCE, hosted, killable, logged, refs, snapshot, status};
use crate::support::forge::{FakeForge, Fault, Kind, TOKEN, When};
use crate::support::{Outcome, Repo, Run};

/// Each `trip` is a place where a fault can be put, by writing a script of that name.
const CONFIG: &str = r#"assets = ["docs.md", "dist/*"]
comment = true
[release]
prepare = ['echo more >> docs.md; mkdir -p dist; cp version.txt dist/app; . "$HOME/trip-prepare"']
[[publish]]
command = '. "$HOME/trip-before-upload"; cat dist/app >> "$HOME/published"; . "$HOME/trip-after-upload"'
done-if = 'grep -qx "$RELX_VERSION" "$HOME/published"'
"#;
const TRIPS: [&str; 3] = ["prepare", "before-upload", "after-upload"];

const FAIL_ONCE: &str = r#"if mkdir "$HOME/failed" 2>/dev/null; then exit 1; fi"#;

#[derive(Clone, Copy, Debug)]
enum Step {
    Command(&'static str),
    Hook(&'static str),
    Tagging,
    RemoteHook(&'static str),
    /// The forge's Nth request.
    Request(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mishap {
    Error,
    /// The step takes effect, and relx hears of a failure.
    LostReply,
    Kill,
}

struct World {
    repo: Repo,
    remote: Repo,
    forge: FakeForge,
}

impl World {
    fn new(kind: Kind) -> Self {
        let (repo, remote, forge) = hosted(kind, CONFIG);
        forge.state().issues.push(7);
        TRIPS.iter().for_each(|trip| repo.beside("home").write(&format!("trip-{trip}"), ""));
        Self { repo, remote, forge }
    }

    fn release(&self, clone: &Repo, flags: &[&str]) -> Outcome {
        let mut relx = killable(clone, &[&["release", "--publish", "--format=json"], flags].concat());
        relx.envs(self.forge.command(clone).get_envs().filter_map(|(name, value)| Some((name, value?))));
        relx.run().stdout(contains(TOKEN).not()).stderr(contains(TOKEN).not())
    }

    /// Each fault leaves a trace of its own when it fires.
    fn has_fired(&self, step: Step, mishap: Mishap) -> bool {
        let trace = match (step, mishap) {
            (Step::Request(_), _) => return self.forge.a_fault_has_fired(),
            (_, Mishap::Kill) => "killed",
            (Step::RemoteHook(_), Mishap::LostReply) => "lost",
            _ => "failed",
        };
        self.repo.beside("home").path(trace).exists()
    }

    /// Runs the command again. Its dry run must change nothing and list the very steps that it then takes.
    #[track_caller]
    fn rerun(&self, clone: &Repo, case: &str) {
        let outside = || (refs(&self.remote), self.forge.writes(), logged(clone, "published"));
        let before = (snapshot(clone), outside());
        let planned = self.release(clone, &["--dry-run"]);
        assert_eq!(planned.code, Some(0), "{case}\n{planned:?}");
        assert_eq!((snapshot(clone), outside()), before, "{case}\n{planned:?}");

        let taken = self.release(clone, &[]);
        let case = format!("{case}\n{planned:?}\n{taken:?}");
        assert_eq!(taken.code, Some(0), "{case}");
        assert_eq!(planned.json()["steps"], taken.json()["steps"], "{case}");

        // The list is held against what really happened.
        let ((old_refs, old_writes, old_log), (new_refs, new_writes, new_log)) = (before.1, outside());
        let (steps, writes) = (taken.steps(), &new_writes[old_writes.len()..]);
        let lists = |start: &str| steps.iter().any(|id| id.starts_with(start));
        let sent = |is_it: fn(&str) -> bool| writes.iter().any(|write| is_it(write));
        let makes_release = if self.forge.kind == Kind::Gitlab { "release:" } else { "draft:" };
        assert_eq!(lists("push"), new_refs != old_refs, "{case}");
        assert_eq!(lists(makes_release), sent(|write| write.ends_with("/releases")), "{case}");
        assert_eq!(lists("comment:"), sent(|write| write.contains("/issues/")), "{case}");
        assert!(lists("release:") || !sent(|write| write.starts_with("PATCH")), "{case}");
        assert!(lists("upload:") || !sent(|write| write.contains("assets")), "{case}");
        assert!(lists("publish:") || new_log == old_log, "{case}");
        assert_eq!(self.release(clone, &["--dry-run"]).success().steps(), [""; 0], "{case}");
    }

    fn arrange(&self, step: Step, mishap: Mishap) {
        let script = if mishap == Mishap::Kill { KILL_ONCE } else { FAIL_ONCE };
        let home = self.repo.beside("home");
        match (step, mishap) {
            (Step::Command(trip), _) => home.write(&format!("trip-{trip}"), script),
            (Step::Hook(hook), _) => self.repo.script(&format!(".git/hooks/{hook}"), script),
            (Step::Tagging, _) => {
                let state = if mishap == Mishap::Kill { "committed" } else { "prepared" };
                let body = format!("if test $1 = {state} && grep -q refs/tags/; then {script}; fi");
                self.repo.script(".git/hooks/reference-transaction", &body);
            }
            (Step::RemoteHook(_), Mishap::LostReply) => super::pushing::lose_the_reply(&self.remote, ":"),
            (Step::RemoteHook(hook), _) => self.remote.script(&format!("hooks/{hook}"), script),
            (Step::Request(n), Mishap::Error) => self.forge.fail(When::From(n), Fault::Status(503)),
            (Step::Request(n), Mishap::LostReply) => self.forge.fail(When::Nth(n), Fault::LostReply),
            (Step::Request(n), Mishap::Kill) => {
                let pid = home.path("pid");
                let kill = move || {
                    let mut sh = std::process::Command::new("sh");
                    sh.args(["-c", r#"kill -9 "$(cat "$1")""#, "sh"]).arg(&pid).status().unwrap();
                };
                self.forge.fail(When::Nth(n), Fault::After(Arc::new(kill)));
            }
        }
    }

    /// All that a release leaves behind, without what differs from run to run.
    fn end_state(&self, clone: &Repo) -> Vec<String> {
        let releases = self.forge.releases();
        let comments = self.forge.state().comments.iter().map(|comment| comment.number).collect::<Vec<_>>();
        let stored_files = self.forge.state().package_files.len();
        vec![
            self.remote.git(&["log", "--all", "--format=%s%d"]),
            self.remote.git(&["show", "v1.3.0:docs.md", "v1.3.0:version.txt"]),
            format!("{:?}", releases.iter().map(|release| (&release.tag, release.draft)).collect::<Vec<_>>()),
            format!("{:?}, {stored_files} stored, comments on {comments:?}", assets(&self.forge)),
            logged(clone, "published"),
            status(clone).replace("?? dist/", ""),
        ]
    }
}

fn every_fault_is_survived(kind: Kind, in_a_fresh_clone: bool) {
    use Mishap::{Error, Kill, LostReply};
    let undisturbed = World::new(kind);
    undisturbed.release(&undisturbed.repo, &[]).success();
    let fresh = World::new(kind);
    fresh.rerun(&fresh.repo, "with no fault");
    let expected = undisturbed.end_state(&undisturbed.repo);
    assert_eq!(expected[2], r#"[("v1.3.0", false)]"#);
    assert!(
        expected[3].contains("app=1.3.0") && expected[3].ends_with("[7]") && expected[4] == "1.3.0\n",
        "{expected:?}"
    );

    let mut faults = vec![
        (Step::Hook("post-commit"), Kill),
        (Step::RemoteHook("post-receive"), LostReply),
        (Step::RemoteHook("post-receive"), Kill),
        (Step::Command("after-upload"), LostReply),
        (Step::Command("after-upload"), Kill),
    ];
    let local = [Step::Command("prepare"), Step::Hook("pre-commit"), Step::Tagging, Step::RemoteHook("pre-receive")];
    for step in local.into_iter().chain([Step::Command("before-upload")]) {
        faults.extend([(step, Error), (step, Kill)]);
    }
    // A request that only reads changes nothing, so a lost reply or a kill there is no case of its own.
    for (request, n) in undisturbed.forge.requests().iter().zip(1..) {
        let mishaps = if request.is_write() { &[Error, LostReply, Kill][..] } else { &[Error] };
        faults.extend(mishaps.iter().map(|&mishap| (Step::Request(n), mishap)));
    }

    for &(step, mishap) in &faults {
        let world = World::new(kind);
        world.arrange(step, mishap);
        let first = world.release(&world.repo, &[]);
        let was_felt = match mishap {
            Kill => first.code.is_none(),
            Error => first.code == Some(2) || first.stderr.contains("warning"),
            LostReply => matches!(first.code, Some(0 | 2)),
        };
        let case = format!("{mishap:?} at {step:?}: {first:?}");
        assert!(world.has_fired(step, mishap) && was_felt, "{case}");

        world.forge.recover();
        let clone = if in_a_fresh_clone { world.remote.clone_as("fresh", &[]) } else { world.repo.clone() };
        world.rerun(&clone, &case);
        assert_eq!(world.end_state(&clone), expected, "{case}");
    }
    let clone = if in_a_fresh_clone { "a fresh" } else { "the same" };
    // Written past the test harness's capture.
    let count = format!("{} faults survived on {kind:?}, rerun in {clone} clone\n", faults.len());
    std::io::stderr().write_all(count.as_bytes()).unwrap();
}

#[test]
fn on_github_in_the_same_clone() {
    every_fault_is_survived(Kind::Github, false);
}

#[test]
fn on_github_in_a_fresh_clone() {
    every_fault_is_survived(Kind::Github, true);
}

#[test]
fn on_gitlab_in_the_same_clone() {
    every_fault_is_survived(Kind::Gitlab, false);
}

#[test]
fn on_gitlab_in_a_fresh_clone() {
    every_fault_is_survived(Kind::Gitlab, true);
}

#[test]
fn on_gitea_in_the_same_clone() {
    every_fault_is_survived(Kind::Gitea, false);
}

#[test]
fn on_gitea_in_a_fresh_clone() {
    every_fault_is_survived(Kind::Gitea, true);
}
