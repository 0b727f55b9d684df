//! Writes the README's picture from the real, coloured output of a rejected commit and a release.

use anstyle_svg::Term;

use crate::support::{Repo, Run, assert_generated};

/// Each command, with its exit code. git is kept quiet, since its words differ between its versions.
const SESSION: [(&str, i32); 4] = [
    (r#"git commit -q -m "feta(api): add paging""#, 1),
    (r#"git commit -q -m "feat(api): add paging""#, 0),
    ("relx release --push", 0),
    ("cat CHANGELOG.md", 0),
];

#[test]
fn the_picture_is_fresh() {
    let repo = Repo::new();
    repo.write("version.txt", "1.2.0\n");
    repo.commit("feat: start");
    repo.tag("v1.2.0");
    repo.add_remote();
    repo.git(&["push", "--quiet", "--follow-tags", "--set-upstream", "origin", "main"]);
    repo.relx(&["hooks", "install"]).success();
    repo.write("paging.txt", "paging\n");
    repo.git(&["add", "paging.txt"]);

    let mut screen = String::new();
    for (command, code) in SESSION {
        let mut shell = repo.command("sh");
        let ran = shell.args(["-c", &format!("exec 2>&1\n{command}")]).env("CLICOLOR_FORCE", "1").run().code(code);
        screen += &format!("\x1b[92m$\x1b[0m \x1b[1;97m{command}\x1b[0m\n{}", ran.stdout);
    }
    // It has its own dark background, so it reads the same on a light page and on a dark one.
    assert_generated("docs/demo.svg", &Term::new().render_svg(screen.trim_end()));
}
