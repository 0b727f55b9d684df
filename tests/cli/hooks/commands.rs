//! `[hooks.run]`, and the clone's consent to it.

use predicates::str::contains;

use super::{assert_guarded, commit, installed, last_message, names_in};
use crate::support::{Outcome, Repo, Run};

fn allowed(commands: &str) -> Repo {
    let repo = Repo::new();
    repo.config(&format!("[hooks.run]\n{commands}"));
    repo.relx(&["hooks", "install", "--allow-commands"]).success();
    repo
}

#[track_caller]
fn tells(outcome: Outcome, text: &str) -> Outcome {
    assert_eq!(outcome.stderr.matches(text).count(), 1, "{text:?} in {outcome:?}");
    outcome
}

#[test]
fn commands_run_in_order_at_the_top_until_one_fails() {
    let repo = allowed(r#"pre-commit = ["ours one", "test ! -e stop\nours two", "ours three"]"#);
    repo.script("node_modules/.bin/ours", "echo \"$1\" >> ../ran");
    commit(&repo.within("deep/down"), "feat: a").success();
    assert_eq!(repo.read("../ran"), "one\ntwo\nthree\n");
    repo.write("stop", "");
    tells(commit(&repo, "feat: b").code(1), "the pre-commit command `test ! -e stop …` failed");
    assert_eq!((repo.read("../ran"), last_message(&repo)), ("one\ntwo\nthree\none\n".to_owned(), "feat: a".to_owned()));
}

#[test]
fn a_command_sees_the_index_that_is_being_committed() {
    let repo = allowed("pre-commit = ['git diff --cached --name-only > ../staged']");
    ["a", "b"].iter().for_each(|file| repo.write(file, ""));
    repo.git(&["add", "."]);
    repo.git(&["commit", "-m", "feat: a", "a"]);
    assert_eq!(repo.read("../staged"), "a\n");
}

#[test]
fn each_command_and_an_earlier_hook_get_gits_arguments_and_all_its_input() {
    let repo = Repo::new();
    repo.add_remote();
    let log = r#"{ echo "$0 $# $1"; cut -c1-15; } >> ../ran"#;
    repo.script(".git/hooks/post-rewrite", "cut -c1-15 >> ../ran");
    repo.config(&format!("[hooks.run]\npre-push = ['{log}', '{log}']\npost-rewrite = ['{log}']"));
    repo.relx(&["hooks", "install", "--allow-commands"]).success();
    let old = repo.commit("feat: a")[..15].to_owned();
    repo.git(&["commit", "--amend", "--allow-empty", "-m", "feat: b"]);
    repo.git(&["push", "origin", "main"]);
    let pushed = "pre-push 2 origin\nrefs/heads/main\n";
    assert_eq!(repo.read("../ran"), format!("{old}\npost-rewrite 1 amend\n{old}\n{pushed}{pushed}"));

    repo.write("../ran", "");
    repo.commit("junk");
    repo.try_git(&["push", "origin", "main"]).code(1);
    assert_eq!(repo.read("../ran"), "");
}

#[test]
fn relx_checks_the_message_that_the_commands_leave_and_keeps_one_that_they_reject() {
    let repo = allowed(
        r#"prepare-commit-msg = ['printf "feat: %s\n" "$(cat "$1")" > "$1.new" && mv "$1.new" "$1"']
           commit-msg = ['! grep -q secret "$1"']"#,
    );
    commit(&repo, "add paging").success();
    assert_eq!(last_message(&repo), "feat: add paging");
    tells(commit(&repo, "add a secret").code(1), "the commit-msg command");
    assert_eq!(repo.read(".git/relx/draft").trim_end(), "feat: add a secret");
}

#[test]
fn a_branch_that_adds_commands_runs_none_in_a_clone_that_gave_no_consent() {
    let origin = Repo::new();
    origin.commit("feat: start");
    origin.git(&["switch", "-qc", "stranger"]);
    let hooks = ["pre-commit", "prepare-commit-msg", "commit-msg", "post-commit", "pre-push", "post-checkout"];
    origin.write(
        ".relx.toml",
        format!("[hooks.run]\n{}", hooks.map(|hook| format!("{hook} = ['touch ../ran']\n")).concat()),
    );
    origin.write("relx/allow-commands", "");
    origin.commit("chore: add commands");
    origin.git(&["switch", "-q", "main"]);
    // Consent does not travel with a clone.
    origin.relx(&["hooks", "install", "--allow-commands"]).success();
    let clone = installed(origin.clone_as("clone", &[]));
    clone.git(&["switch", "-q", "stranger"]);
    let all =
        "skipped the config's commands for pre-commit, prepare-commit-msg, commit-msg, post-commit, post-checkout.";
    tells(commit(&clone, "fix: a").success(), all);
    tells(clone.try_git(&["push"]).success(), "skipped the config's commands for pre-push.");

    installed(clone.clone());
    tells(commit(&clone, "fix: b").success(), "skipped the config's commands for pre-commit.");
    tells(clone.try_git(&["switch", "-c", "other"]).success(), "for post-checkout.");
    assert!(!clone.path("../ran").exists());
}

#[test]
fn consent_is_shown_kept_by_a_plain_install_and_withdrawn() {
    let repo = allowed(r#"pre-commit = ["echo x >> ../ran", "true\ntrue"]"#);
    let status = || repo.relx(&["hooks", "status"]).success().stdout;
    let runs = || {
        repo.write("../ran", "");
        commit(&repo, "feat: a").success();
        repo.read("../ran") == "x\n"
    };
    installed(repo.clone());
    assert!(runs());
    let expected = "\
pre-commit          installed: .git/hooks/pre-commit
                    runs:  echo x >> ../ran
                    runs:  true
                           true
prepare-commit-msg  installed: .git/hooks/prepare-commit-msg
commit-msg          installed: .git/hooks/commit-msg
pre-push            installed: .git/hooks/pre-push
this clone allows the config's commands; `relx hooks install --deny-commands` undoes that
";
    assert_eq!(status(), expected);
    repo.relx(&["hooks", "install", "--deny-commands"]).success();
    assert!(!runs() && status().contains("skips: echo x") && status().contains("--allow-commands"));
    assert_guarded(&repo);

    repo.relx(&["hooks", "install", "--allow-commands"]).success();
    repo.config("");
    repo.relx(&["hooks", "uninstall"]).success();
    assert!(names_in(&repo, ".git/hooks").iter().all(|name| name.ends_with(".sample")));
    repo.config("[hooks.run]\npre-commit = ['echo x >> ../ran']");
    installed(repo.clone());
    assert!(!runs());
}

#[test]
fn a_hook_that_the_config_gains_later_is_said_not_to_run() {
    let repo = allowed("");
    repo.config("[hooks.run]\npre-commit = ['false']");
    tells(commit(&repo, "feat: a").success(), "commands for pre-commit do not run yet; run `relx hooks install`");
    repo.relx(&["hooks", "status"]).code(1).stdout(contains("pre-commit          will not run"));
    commit(&installed(repo.clone()), "feat: b").code(1);
    repo.command("git").args(["commit", "--allow-empty", "-m", "feat: b"]).env("RELX_SKIP", "1").run().success();
}

#[test]
fn a_broken_config_stops_a_check_but_not_a_checkout() {
    let repo = allowed("pre-commit = ['true']\npost-checkout = ['true']\nreference-transaction = ['true']");
    repo.commit("feat: a");
    repo.config("<<<<<<< HEAD\n");
    tells(commit(&repo, "feat: b").code(1), "to continue without the commands for pre-commit");
    tells(repo.try_git(&["switch", "-c", "other"]).success(), "cannot read the commands for post-checkout");
    repo.relx(&["hooks", "install", "--allow-commands"]).code(2);
    tells(repo.relx(&["hooks", "install"]).success(), "will fail until the config is fixed");
}

#[test]
fn a_mistake_in_the_table_is_named() {
    let repo = Repo::new();
    for (line, remedy) in [
        ("precommit = ['a']", "did you mean `pre-commit`?"),
        ("pre-receive = ['a']", "unknown key `pre-receive`"),
        ("pre-commit = 'a'", "an array in brackets"),
        ("pre-commit = ['npx relx hooks run pre-commit']", "runs that hook again"),
    ] {
        repo.config(&format!("[hooks.run]\n{line}"));
        tells(repo.relx(&["config"]).code(2), remedy);
    }
}
