//! Packages that are Go modules get the tags that Go looks for.

use predicates::prelude::*;
use predicates::str::contains;

use crate::support::Repo;

/// A package for each `(name, folder, module path)`, with `tags` on the first commit and a feature in each since.
fn modules(config: &str, modules: &[(&str, &str, &str)], tags: &[&str]) -> Repo {
    let repo = Repo::new();
    let mut tables = String::new();
    for (name, folder, module) in modules {
        tables += &format!("[[package]]\nname = '{name}'\npath = '{folder}'\n");
        repo.write(&format!("{folder}/go.mod"), format!("module example.com/{module}\n\ngo 1.22\n"));
    }
    repo.write(".relx.toml", tables + config);
    repo.commit("chore: start");
    tags.iter().for_each(|tag| repo.tag(tag));
    modules.iter().for_each(|(_, folder, _)| repo.write(&format!("{folder}/page.go"), ""));
    repo.commit("feat: add paging");
    repo
}

const API: (&str, &str, &str) = ("api", "services/api", "app/services/api");

#[test]
fn a_new_module_is_tagged_by_its_folder_and_goes_on_from_there() {
    let repo = modules("", &[("app", ".", "app"), API, ("db", "db", "app/db/v3")], &[]);
    repo.relx(&["release"]).stdout("v0.1.0\nservices/api/v0.1.0\ndb/v3.0.0\n").stderr(contains("warning").not());
    repo.write("services/api/fix.go", "");
    repo.commit("fix: count from one");
    repo.relx(&["next", "--tag", "--package", "api"]).success().stdout("services/api/v0.1.1\n");
}

#[test]
fn a_series_in_another_form_goes_on_with_a_warning_whose_remedies_work() {
    let outcome =
        modules("", &[API], &["api-v1.2.0"]).relx(&["next", "--tag"]).success().stdout(contains("api-v1.3.0"));
    let (tag, former) = ("tag = \"services/api/v{version}\"", "version.former-tags = [\"api-v{version}\"]");
    assert!(["Go cannot use", tag, former].iter().all(|part| outcome.stderr.contains(part)), "{outcome:?}");

    let skip = "[[package.file]]\npath = 'go.mod'\nskip = true\n";
    for (config, next) in [(&*format!("{tag}\n{former}\n"), "services/api/v1.3.0"), (skip, "api-v1.3.0")] {
        modules(config, &[API], &["api-v1.2.0"])
            .relx(&["release"])
            .stdout(format!("{next}\n"))
            .stderr(contains("warning").not());
    }
}

#[test]
fn a_configured_form_is_kept_and_of_two_series_the_higher_goes_on() {
    modules("tag = 'api@{version}'\n", &[API], &[])
        .relx(&["release"])
        .stdout("api@0.1.0\n")
        .stderr(contains("Go cannot use the tag api@0.1.0"));
    modules("", &[API], &["api-v1.2.0", "services/api/v1.2.0"]).relx(&["release"]).stdout("api-v1.3.0\n");
    modules("", &[API], &["api-v1.2.0", "services/api/v1.4.0"]).relx(&["release"]).stdout("services/api/v1.5.0\n");
}

#[test]
fn modules_in_the_folders_of_major_versions_share_a_form_and_keep_to_their_own_numbers() {
    let both = [("one", "api", "app/api"), ("two", "api/v2", "app/api/v2")];
    modules("", &both, &["api/v1.2.0"]).relx(&["release"]).stdout("api/v1.3.0\napi/v2.0.0\n");
    let repo = modules("", &both, &["api/v1.2.0", "api/v2.5.0"]);
    repo.relx(&["release"]).stdout("api/v1.3.0\napi/v2.6.0\n");
    repo.write("api/drop.go", "");
    repo.commit("feat!: drop paging");
    repo.relx(&["release"]).code(2).stderr(contains("api/v2.0.0, which Go reads as another module's version"));
}

#[test]
fn init_gives_each_module_of_a_go_work_its_package() {
    for (tags, next) in [(&[][..], "api/v0.1.0"), (&["api/v1.2.0"], "api/v1.3.0")] {
        let repo = modules("", &[("", ".", "app"), ("", "api", "app/api"), ("", "tools/gen", "app/tools/gen")], tags);
        std::fs::remove_file(repo.path(".relx.toml")).unwrap();
        repo.write("go.work", "go 1.22\n\nuse (\n\t.\n\t./api // the client\n)\nuse ./tools/gen\n");
        repo.commit("chore: add a workspace");
        let outcome = repo.relx(&["init"]).success();
        assert!(!format!("{}{}", outcome.stdout, outcome.stderr).contains("-v{version}"), "{outcome:?}");
        repo.commit("chore: use relx");
        repo.relx(&["release"]).stdout(format!("v0.1.0\n{next}\ntools/gen/v0.1.0\n"));
    }
}

#[test]
fn modules_that_the_one_tag_does_not_serve_are_reported() {
    let folders = [".", "api", "db", "internal/tools", "examples/one", "scratch"];
    let all: Vec<_> = folders.iter().map(|&folder| ("", folder, "app")).collect();
    let repo = modules("", &all, &["v1.0.0", "db/v0.3.0"]);
    std::fs::remove_file(repo.path(".relx.toml")).unwrap();
    repo.write("go.work", "go 1.22\n\nuse (\n\t.\n\t./api\n\t./internal/tools\n\t./examples/one\n)\n");
    repo.commit("chore: add a workspace");
    let outcome = repo.relx(&["next"]).success().stdout("1.1.0\n");
    let warning = "Go does not accept the tag v1.1.0 as a version of the module in api, db; give each module a";
    outcome.stderr(contains(warning));

    repo.config("[[file]]\npath = '*/go.mod'\nskip = true\n");
    repo.commit("chore: keep the modules private");
    repo.relx(&["release"]).stdout("v1.1.0\n").stderr(contains("warning").not());
}
