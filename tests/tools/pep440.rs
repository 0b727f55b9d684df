//! Python's `packaging` agrees with relx on the order and the normal form of PEP 440 versions.

use crate::support::{Repo, Run};

/// Prints a spelling and its normal form for each of many distinct versions, lowest first.
const VERSIONS: &str = r#"
import random
from packaging.version import Version

random.seed(440)
pick = random.choice

def segment(words, chance):
    if random.random() > chance:
        return ""
    word, marks = pick(words), ["", ".", "-", "_"]
    return pick(marks) + pick([word, word.upper()]) + pick(["", pick(marks) + pick(["0", "1", "02", "9", "10"])])

def spelling():
    numbers = ".".join(pick(["0", "1", "01", "10"]) if place else "1" for place in range(random.randint(2, 5)))
    pre = segment(["a", "alpha", "b", "beta", "c", "rc", "pre", "preview"], 0.5)
    post = pick([segment(["post", "rev", "r"], 0.4)] * 5 + ["-3"])
    return pick([""] * 8 + ["0!", "1!"]) + numbers + pre + post + segment(["dev"], 0.4) + pick([""] * 5 + ["+local.1"])

versions = {Version(Version(text).public): text for text in (spelling() for _ in range(600))}
for _, text in sorted(versions.items()):
    # The key may be an equal version with more or fewer zeros.
    version = Version(Version(text).public)
    # Beside a longer version of its line, one with two numbers could be a floating tag.
    if len(version.release) > 2 or version.is_prerelease:
        print(text, version)
"#;

#[test]
fn random_versions_have_the_same_order_and_normal_form() {
    let repo = Repo::new();
    repo.config("[version]\nscheme = 'pep440'");
    let listed = repo.command("python3").args(["-c", VERSIONS]).run().success().stdout;
    let (spellings, normal): (Vec<_>, Vec<_>) = listed.lines().filter_map(|line| line.split_once(' ')).unzip();
    assert!(spellings.len() > 300, "{listed}");
    let commit = repo.commit("feat: a");
    let tags: String = spellings.iter().map(|text| format!("create refs/tags/v{text} {commit}\n")).collect();
    repo.command("git").args(["update-ref", "--stdin"]).run_with(tags).success();

    let notes = repo.relx(&["changelog", "--all", "--format", "json"]).success().json();
    let ascending = notes["releases"].as_array().unwrap().iter().rev();
    assert_eq!(ascending.map(|release| release["version"].as_str().unwrap()).collect::<Vec<_>>(), normal);
}
