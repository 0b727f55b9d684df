//! New files get the line ends that git expects.

use super::{project, status};
use crate::support::Repo;

/// Git's settings, the attributes of each file, and whether a checkout then has CRLF.
const CASES: [(&str, &str, bool); 7] = [
    ("core.autocrlf=true", "", true),
    ("core.autocrlf=false", "eol=crlf", true),
    ("core.eol=crlf", "text=auto", true),
    ("core.eol=crlf", "", false),
    ("core.autocrlf=input", "text", false),
    ("core.autocrlf=true", "eol=lf", false),
    ("core.autocrlf=true", "-text", false),
];

fn strict_clone(setting: &str, attributes: &str) -> Repo {
    let origin = project("[[upstream]]\nname = 'api'\ncommand = 'echo 3.1.0'\n");
    origin.write(".gitattributes", format!("* {attributes}\n"));
    origin.commit("chore: set the line ends");
    origin.clone_as("clone", &["--config", setting, "--config", "core.safecrlf=true"])
}

#[track_caller]
fn assert_line_ends(repo: &Repo, path: &str, is_crlf: bool) {
    let text = repo.read(path);
    assert_eq!(text.matches("\r\n").count(), if is_crlf { text.lines().count() } else { 0 }, "{text:?}");
}

#[test]
fn a_release_commits_its_first_changelog() {
    for (setting, attributes, is_crlf) in CASES {
        let repo = strict_clone(setting, attributes);
        repo.relx(&["release"]).success();
        assert_line_ends(&repo, "CHANGELOG.md", is_crlf);
        assert_eq!(status(&repo), "");
    }
}

#[test]
fn git_accepts_the_other_files_that_relx_makes() {
    for (setting, attributes, is_crlf) in CASES {
        let repo = strict_clone(setting, attributes);
        repo.relx(&["upstream", "--commit"]).success();
        repo.relx(&["changelog", "--write"]).success();
        repo.relx(&["init", "--force"]).success();
        for path in [".relx-upstream.toml", "CHANGELOG.md", ".relx.toml"] {
            assert_line_ends(&repo, path, is_crlf);
        }
        repo.git(&["add", "--all"]);
    }
}
