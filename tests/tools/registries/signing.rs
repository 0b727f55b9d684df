//! Releases are signed as git is set up, with no terminal and no editor.

use crate::support::{Repo, Run};

fn with_an_ssh_key(settings: &[&str]) -> Repo {
    let repo = Repo::new();
    let home = repo.beside("home");
    home.command("ssh-keygen").args(["-q", "-t", "ed25519", "-N", "", "-f", "key"]).run().success();
    home.write("signers", format!("test@example.com {}", home.read("key.pub")));
    repo.write("version.txt", "1.0.0\n");
    repo.commit("feat: start");
    repo.tag("v1.0.0");
    repo.commit("fix: mend it");
    repo.config("[release]\ntag-notes = true\n");
    let [key, signers] = ["key", "signers"].map(|file| home.path(file).display().to_string());
    let signing = [
        ("gpg.format", "ssh"),
        ("user.signingKey", &key),
        ("gpg.ssh.allowedSignersFile", &signers),
        ("core.editor", "false"),
    ];
    for (name, value) in signing.into_iter().chain(settings.iter().map(|&name| (name, "true"))) {
        repo.git(&["config", name, value]);
    }
    repo
}

#[test]
fn the_commit_and_the_tag_both_verify() {
    for (settings, flags) in [(&["commit.gpgSign", "tag.gpgSign"][..], &[][..]), (&[], &["--sign"])] {
        let repo = with_an_ssh_key(settings);
        repo.relx(&[&["release"], flags].concat()).success();
        repo.git(&["verify-commit", "HEAD"]);
        repo.git(&["verify-tag", "v1.0.1"]);
    }
}

#[test]
fn a_signed_release_is_found_again_to_be_pushed() {
    let repo = with_an_ssh_key(&["tag.forceSignAnnotated"]);
    let remote = repo.add_remote();
    repo.relx(&["release"]).success();
    repo.git(&["verify-tag", "v1.0.1"]);
    repo.relx(&["release", "--push"]).success();
    assert_eq!(remote.git(&["tag"]), "v1.0.1");
}
