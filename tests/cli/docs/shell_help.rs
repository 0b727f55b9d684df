//! Help, completions and the manual page.

use predicates::str::contains;

use crate::support::Repo;

#[test]
fn each_commands_help_opens_with_its_line_in_the_list() {
    let folder = Repo::folder();
    let help = folder.relx(&["--help"]).success().stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.trim().split_once(' ')).collect();
    assert!(commands.iter().any(|(name, _)| *name == "release"));
    for (name, summary) in commands.into_iter().filter(|(name, _)| *name != "help") {
        assert_eq!(folder.relx(&[name, "--help"]).success().stdout.lines().next(), Some(summary.trim()));
    }
}

#[test]
fn every_shell_gets_completions_that_know_the_flags() {
    let folder = Repo::folder();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        folder
            .relx(&["completions", shell])
            .success()
            .stdout(contains("release-pr"))
            .stdout(contains("require-release"));
    }
}

#[test]
fn the_manual_page_covers_nested_commands_and_exit_codes() {
    let page = Repo::folder().relx(&["man"]).success();
    page.stdout(contains(".TH relx 1"))
        .stdout(contains(".SS \"relx hooks install\""))
        .stdout(contains(r"\-\-dry\-run"))
        .stdout(contains("EXIT STATUS"));
}

#[test]
fn the_manual_page_has_the_examples_and_the_groups_of_flags() {
    let page = Repo::folder().relx(&["man"]).success().stdout;
    let example = "\\&# Check a message\n\\&relx lint \\-m \\(aqfeat(api): add paging\\(aq\n";
    for part in [".SH \"GET STARTED\"", ".I \"COMMIT SELECTION\"", example] {
        assert!(page.contains(part), "{part:?} is not in\n{page}");
    }
    assert_eq!(page.matches(".I EXAMPLES\n").count(), page.matches("\n.SS ").count());
    assert!(!page.contains('\x1b'));
}

/// The commands that hooks run have a shorter way through the parser, unless a flag comes first.
#[test]
fn a_command_is_parsed_alike_before_and_after_a_global_flag() {
    let folder = Repo::folder();
    for (arguments, code) in [
        (&["lint", "--help"][..], 0),
        (&["hooks", "run", "--help"], 0),
        (&["lint", "--mesage", "feat: add paging"], 2),
        (&["lint", "-m", "added paging"], 1),
    ] {
        let first = folder.relx(&[arguments, &["--color=never"]].concat()).code(code);
        let second = folder.relx(&[&["--color=never"], arguments].concat()).code(code);
        assert_eq!((first.stdout, first.stderr), (second.stdout, second.stderr), "{arguments:?}");
    }
}
