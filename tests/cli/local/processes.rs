//! The programs that relx starts end with a run that fails, and can still use the terminal.
#![cfg(unix)]

use std::fs::OpenOptions;
use std::io::{Read, Write};

use predicates::str::contains;

use super::{project, status};
use crate::commit::terminal::Terminal;
use crate::release::killable;
use crate::support::{Repo, Run};

/// Starts a grandchild that ignores polite signals, and writes to a tracked file once it is told to go on.
const START_JOB: &str = r#"
mkfifo "$HOME/ready"
( trap '' HUP INT TERM; exec 3<"$HOME/go" 4>"$HOME/alive"; echo >"$HOME/ready"; read line <&3; echo late >>generated.txt ) >/dev/null 2>&1 &
read line <"$HOME/ready"
"#;

/// A project whose first `prepare` runs the job and then `script`; the second runs `next`. Both only once.
struct Story {
    repo: Repo,
    go: std::fs::File,
    job_has_ended: std::thread::JoinHandle<()>,
}

impl Story {
    fn new(script: &str, next: &str) -> Self {
        let repo = project("[release]\nprepare = ['. \"$HOME/first\"', '. \"$HOME/second\"']\n");
        let home = repo.beside("home");
        home.write(
            "first",
            format!("echo : >\"$HOME/first.new\"; mv \"$HOME/first.new\" \"$HOME/first\"\n{START_JOB}{script}"),
        );
        home.write("second", next);
        home.command("mkfifo").args(["go", "alive"]).run().success();
        let go = OpenOptions::new().read(true).write(true).open(home.path("go")).unwrap();
        let alive = home.path("alive");
        let job_has_ended = std::thread::spawn(move || {
            std::fs::File::open(alive).unwrap().read_to_end(&mut Vec::new()).unwrap();
        });
        Self { repo, go, job_has_ended }
    }

    /// Lets the job write if it still lives, and waits for its end.
    fn end(mut self) -> Repo {
        self.go.write_all(b"\n").unwrap();
        self.job_has_ended.join().unwrap();
        self.repo
    }
}

#[test]
fn a_kill_of_relx_ends_what_its_commands_started() {
    let kill = r#"kill -9 "$(cat "$HOME/pid")"; sleep 600"#;
    for (script, next) in [(kill, ""), ("", kill)] {
        let story = Story::new(script, next);
        killable(&story.repo, &["release"]).run().interrupted();
        story.repo.beside("home").write("second", "");
        story.repo.relx(&["release"]).success().stdout("v1.3.0\n");
        let repo = story.end();
        assert_eq!([repo.read("generated.txt"), status(&repo)], ["", ""]);
    }
}

#[test]
fn a_rollback_ends_what_the_commands_started() {
    let stop = |signal| format!("kill -{signal} $PPID; sleep 600");
    for (script, next) in [("exit 1", ""), ("", "exit 1"), (&stop("TERM"), ""), ("", &stop("TERM"))] {
        let story = Story::new(script, next);
        story.repo.relx(&["release"]).code(2).stderr(contains("everything was rolled back"));
        assert_eq!(status(&story.end()), "");
    }
}

#[test]
fn a_job_that_a_successful_release_leaves_goes_on() {
    let story = Story::new("", "");
    story.repo.relx(&["release"]).success();
    assert_eq!(story.end().read("generated.txt"), "late\n");
}

#[test]
fn the_next_run_waits_for_a_program_that_left_its_group() {
    let repo = project("[release]\nprepare = ['bash \"$HOME/build\"']\n");
    // With job control, the job has a group of its own. It goes on once the next run has begun, which its lock shows.
    let build = r#"
if ! mkdir "$HOME/killed" 2>/dev/null; then echo built >>generated.txt; exit; fi
set -m
(
  rm .git/relx/release.lock; kill -9 "$(cat "$HOME/pid")"
  until test -e .git/relx/release.lock || ! test -e .git; do sleep 0.1; done
  sleep 1; echo orphan >>generated.txt; touch "$HOME/ended"
) >/dev/null 2>&1 &
wait"#;
    repo.beside("home").write("build", build);
    killable(&repo, &["release"]).run().interrupted();
    repo.relx(&["release"]).success();
    assert!(repo.beside("home").path("ended").exists());
    assert_eq!(repo.git(&["show", "v1.3.0:generated.txt"]), "built");
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    for signal in ["HUP", "INT", "TERM"] {
        let repo = project(&format!("[release]\nprepare = ['kill -{signal} $PPID $$; echo on >generated.txt']\n"));
        repo.command("sh").args(["-c", &format!("trap '' {signal}; exec relx release")]).run().success();
        assert_eq!(repo.git(&["show", "v1.3.0:generated.txt"]), "on");
    }
}

/// Asks as ssh and sudo do.
fn asking() -> Repo {
    let ask = r#"stty -echo </dev/tty; echo "word $((1 + 1))?" >/dev/tty; read word </dev/tty; stty echo </dev/tty"#;
    project(&format!("[release]\nprepare = ['{ask}; echo $word >generated.txt']\n"))
}

#[test]
fn a_command_can_ask_on_the_terminal_and_the_terminal_comes_back() {
    for release in ["relx release", "trap '' TTIN TTOU; relx release"] {
        let repo = asking();
        let script = format!("{release} && echo 'and now?' && read more && echo \"got $more\"");
        let mut terminal = Terminal::run_program(&repo, "sh", &["-c", &script]);
        terminal.answers("word 2?", "sesame").answers("and now?", "this").sees("got this").success();
        assert_eq!(repo.git(&["show", "v1.3.0:generated.txt"]), "sesame");
    }
}

#[test]
fn ctrl_c_at_a_commands_question_rolls_back() {
    let repo = asking();
    Terminal::run(&repo, &["release"]).sees("word 2?").types("\x03").sees("everything was rolled back").code(2);
    assert_eq!([status(&repo), repo.git(&["tag"])], ["", "v1.2.0"]);
}

#[test]
fn ctrl_z_at_a_commands_question_stops_the_whole_job() {
    let repo = asking();
    let mut terminal = Terminal::run_program(&repo, "sh", &["-mc", "relx release; echo 'it is paused'; fg"]);
    terminal.sees("word 2?").types("\x1a").answers("it is paused", "sesame").success();
    assert_eq!(repo.git(&["show", "v1.3.0:generated.txt"]), "sesame");
}
