//! Every command's help has examples that work, and long lists of flags are grouped.

use super::example_project::{assert_works, project, shell};
use super::help_text::{self, Help};
use crate::support::Run;

#[test]
fn every_command_has_examples_of_itself() {
    let commands = help_text::all();
    assert!(commands.iter().any(|help| help.command == "relx hooks install"));
    for Help { command, examples, .. } in commands {
        assert!(examples.len() >= 2, "`{command}` has too few examples");
        assert!(examples[0].command.contains(&command), "the first example of `{command}` is of another command");
    }
}

#[test]
fn long_lists_of_flags_are_grouped_and_the_global_ones_come_last() {
    for Help { command, sections, .. } in help_text::all() {
        for section in sections.iter().filter(|section| section.heading != "Commands") {
            assert!(section.entries.len() <= 7, "`{command}` has too many flags under {:?}", section.heading);
        }
        assert_eq!(sections.last().unwrap().heading, "Global options", "in the help of `{command}`");
    }
}

#[test]
fn the_steps_of_get_started_work_in_their_order() {
    let hosted = project();
    std::fs::remove_file(hosted.repo.path(".relx.toml")).unwrap();
    for example in &help_text::all()[0].examples {
        shell(&hosted, &hosted.repo, &example.command).run().success();
    }
}

#[test]
fn every_example_works() {
    for help in &help_text::all()[1..] {
        for example in &help.examples {
            assert_works(&example.command, &format!("the help of `{}`", help.command));
        }
    }
}
