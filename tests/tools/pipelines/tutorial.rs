//! The whole tutorial, with the page's own commands. `act` runs the pipeline after each push.

use predicates::str::contains;

use super::engines::assert_job;
use super::{Downloads, Project};
use crate::support::forge::{FakeForge, Kind};
use crate::support::manual::Page;
use crate::support::{Repo, Run};

/// The empty repository that the reader creates on GitHub.
const ADDRESS: &str = "https://github.com/YOU/hello.git";

/// The commit that the page expects to be rejected.
const REJECTED: &str = r#"git commit -q -m "first commit""#;

#[test]
fn the_tutorial_leads_from_an_empty_repository_to_two_published_releases() {
    let mut place = Repo::folder();
    let remote = place.beside("hello.git");
    remote.git(&["init", "--quiet", "--bare"]);
    let (forge, downloads) = (FakeForge::start(Kind::Github, &remote), Downloads::start(&place));
    let project = Project { repo: place.within("hello"), remote, forge, downloads };

    let page = Page::read("docs/tutorial.md");
    for command in commands(&page) {
        if let Some(folder) = command.strip_prefix("cd ") {
            place = place.within(folder);
            continue;
        }
        let line = command.replace(ADDRESS, &project.remote.url());
        assert!(!line.contains("http"), "`{line}` would leave this machine");
        place.command("sh").args(["-c", &line]).run().code(i32::from(command == REJECTED));
        if command == "git push" {
            assert_job(project.act_on_push().run(), 0).stdout(contains("installed relx"));
        }
    }

    let releases = project.forge.releases();
    let found: Vec<_> = releases.iter().map(|release| (release.tag.as_str(), release.draft)).collect();
    assert_eq!(found, [("v0.1.0", false), ("v0.1.1", false)]);
    for (release, entry) in releases.iter().zip(["say hello", "greet the whole world"]) {
        assert!(release.notes.contains(entry), "{release:?}");
        assert!(page.text.contains(&format!("`{}`", release.tag)), "the page does not promise {}", release.tag);
    }
    assert_eq!(project.remote.git(&["show", "main:version.txt"]), "0.1.1");
}

/// The lines of the `sh` blocks and the commands of the `console` blocks, in the page's order.
fn commands(page: &Page) -> Vec<String> {
    let mut commands = Vec::new();
    for example in page.examples(&["sh", "console"]) {
        let prompt = if example.text.starts_with("$ ") { "$ " } else { "" };
        commands.extend(example.text.lines().filter_map(|line| line.strip_prefix(prompt)).map(str::to_owned));
    }
    commands
}
