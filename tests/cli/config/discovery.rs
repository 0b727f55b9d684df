//! Which config is read in a bare clone and in a subfolder.

use crate::git::in_every_format;
use crate::support::{RELX, Repo, Run};

#[test]
fn a_bare_clone_uses_the_committed_config() {
    in_every_format(|repo| {
        repo.write(".relx.toml", "extends = ['tools/org.toml']");
        repo.write("tools/org.toml", "commit.types = ['ours']");
        repo.commit("ours: start");
        // Inside another work tree, whose config is not the bare clone's.
        let outer = repo.beside("outer");
        outer.git(&["init", "-q"]);
        outer.write(".relx.toml", "commit.types = ['outer']");
        let bare = repo.clone_as("outer/bare.git", &["--bare"]);
        bare.relx(&["lint"]).success();
        bare.within("refs").relx(&["lint", "--range", "main"]).success();
        bare.relx(&["lint", "-m", "feat: x"]).code(1);
        repo.beside("elsewhere").command(RELX).arg("lint").env("GIT_DIR", &bare.root).run().success();
        repo.clone_as("hub/.git", &["--bare"]).relx(&["lint"]).success();
        repo.beside("hub").relx(&["lint"]).success();
        bare.git(&["symbolic-ref", "HEAD", "refs/heads/never-pushed"]);
        bare.relx(&["lint", "--range", "main"]).success();
    });
}

#[test]
fn a_mistake_in_a_committed_config_names_the_commit_the_file_and_the_line() {
    let repo = Repo::new();
    repo.write(".relx.toml", "extends = ['tools/org.toml', 'team']");
    repo.write("tools/org.toml", "\n[comit]");
    let commit = repo.commit("feat: start");
    let bare = repo.clone_as("bare.git", &["--bare"]);
    let missing = bare.relx(&["lint"]).code(2).stderr;
    assert!(missing.contains("install the package in the bare repository's folder"), "{missing}");
    bare.write("node_modules/team/relx.toml", "");
    let mistake = bare.relx(&["lint"]).code(2).stderr;
    assert!(mistake.contains(&format!("{}:tools/org.toml:2:2", &commit[..7])), "{mistake}");
}

#[test]
fn a_config_in_a_subfolder_gets_one_warning_unless_it_is_extended() {
    let repo = Repo::new();
    repo.write("web/.relx.toml", "commit.types = ['web']");
    repo.write("tests/fixtures/.relx.toml", "");
    repo.commit("feat: start");
    repo.relx(&["hooks", "install"]).success();
    let (inside, warning) = (repo.within("web/src"), "warning: web/.relx.toml is not used");
    let warnings = || {
        let commit = inside.try_git(&["commit", "--allow-empty", "-m", "web: x"]);
        [inside.relx(&["lint"]), inside.relx(&["next"]), inside.relx(&["config"]), repo.relx(&["config"]), commit]
            .map(|outcome| (outcome.stderr.matches(warning).count(), outcome.stderr.matches("is not used").count()))
    };
    assert_eq!(warnings(), [(1, 1); 5]);
    repo.write(".relx.toml", "extends = ['web/.relx.toml']");
    assert_eq!(warnings(), [(0, 0); 5]);
}
