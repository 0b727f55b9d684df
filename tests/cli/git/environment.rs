//! What git passes to the programs that it starts.

use super::in_every_format;
use crate::support::{RELX, Run};

#[test]
fn git_dir_names_the_repository_from_anywhere() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.write("version.txt", "3.0.0\n");
        repo.commit("feat: b");
        let elsewhere = repo.beside("elsewhere");
        let mut next = elsewhere.command(RELX);
        next.arg("next").env("GIT_DIR", "../repo/.git").env("GIT_WORK_TREE", "../repo").run().stdout("3.0.0\n");
        repo.command(RELX).arg("next").env("GIT_DIR", ".git").run().stdout("3.0.0\n");
    });
}

#[test]
fn settings_from_the_environment_beat_the_repositorys_which_beat_the_users() {
    in_every_format(|repo| {
        repo.write("../message", "; a note\nfix: a\n");
        let hook = || {
            let mut hook = repo.command(RELX);
            hook.args(["hooks", "run", "commit-msg", "../message"]);
            hook
        };
        let counted =
            [("GIT_CONFIG_COUNT", "1"), ("GIT_CONFIG_KEY_0", "core.commentChar"), ("GIT_CONFIG_VALUE_0", ";")];
        repo.git(&["config", "--global", "core.commentChar", ";"]);
        hook().run().success();
        repo.git(&["config", "core.commentChar", "%"]);
        hook().run().code(1);
        hook().envs(counted).run().success();
        hook().envs(counted).env("GIT_CONFIG_PARAMETERS", "'core.commentchar'='%'").run().code(1);
    });
}
