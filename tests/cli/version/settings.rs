//! Mistakes in `[version]`, `[[branch]]`, `[[override]]` and `[[package]]` are errors at their place.

use predicates::str::contains;

use super::released;

#[test]
fn each_mistake_is_named_with_its_line() {
    let package = "[[package]]\nname = 'a'\npath = 'a'\n";
    let cases = [
        ("[version]\ntag = 'v1'".to_owned(), 2, "`{version}` exactly once"),
        ("[version]\ntag = 'v${version}'".into(), 2, "take no `$`"),
        ("[version]\ntag = 'a b{version}'".into(), 2, "git refuses"),
        ("[version]\ntag = '{name}-{version}'".into(), 2, "no `[[package]]`"),
        ("[version]\ninitial = '1.0'".into(), 2, "not a version"),
        ("[version]\ninitial = '1.0.0-rc.1'".into(), 2, "X.Y.Z alone"),
        ("[version]\nmax-bump = 'minr'".into(), 2, "did you mean `minor`"),
        ("[version]\npatch = 'day'".into(), 2, "unknown value `day`"),
        ("[[version.rule]]\nbump = 'patch'\nscoep = 'a'".into(), 3, "did you mean `scope`"),
        ("[[version.rule]]\ntype = 'docs'\nbump = 'tiny'".into(), 3, "unknown value `tiny`"),
        ("[[version.rule]]\ntype = 'docs'\nrelease = 'patch'".into(), 1, "missing key `bump`"),
        ("[[branch]]\nname = 'a'\nrange = '>=1'".into(), 3, "not a range"),
        ("[[branch]]\nname = 'a'\nprerelease = '{name}'".into(), 3, "not a pre-release label"),
        ("[[branch]]\nname = 'a'\nchannel = 'a b'".into(), 3, "one word"),
        ("[[override]]\ncommit = 'HEAD'\nmessage = 'a'".into(), 2, "commit's id"),
        ("[[override]]\ncommit = 'abcdef12'\nmessage = 'a'\n".repeat(2), 5, "two overrides"),
        ("[[package]]\nname = 'a'\npath = '../a'".into(), 3, "stay inside"),
        ("[[package]]\nname = 'a:b'\npath = 'a'".into(), 2, "git refuses"),
        (package.repeat(2), 5, "two packages are named `a`"),
        (format!("{package}[[package]]\nname = 'b'\npath = 'b'\ntag = 'a-v{{version}}'"), 7, "would share the tags"),
    ];
    let repo = released("v1.0.0");
    for (config, line, cause) in cases {
        repo.config(&config);
        repo.relx(&["next"]).code(2).stderr(contains(cause)).stderr(contains(format!(".relx.toml:{line}:")));
    }
}

#[test]
fn the_printed_settings_load_again_unchanged() {
    let repo = released("v1.0.0");
    repo.config(
        "[version]\ntag = '{name}@{version}'\n[[version.rule]]\ntype = 'docs'\ntag = 'x*'\nbump = 'skip'
         [[branch]]\nname = 'test-*'\nprerelease = '{branch}'\nrange = '1.2.x'\nchannel = 'try'
         [[override]]\ncommit = 'abcdef1'\nmessage = 'fix: a'
         [[package]]\nname = 'a'\npath = './'\nwatch = ['./b/']\nscopes = ['a']\ngroup = 'all'",
    );
    let printed =
        repo.relx(&["config"]).success().stdout(contains("{name}@{version}")).stdout(contains("1.2.x")).stdout;
    repo.config(&printed);
    repo.relx(&["config"]).success().stdout(printed.clone());
}
