//! Files as people save them: only the version's bytes differ.

use predicates::str::contains;

use super::{after, assert_refused, before, bumps, released};
use crate::support::Repo;

const FILES: [(&str, &str); 6] = [
    ("package.json", "{\n\t\"author\": \"Zoé\",\n\t\"version\" :\t\"«»\"\n}"),
    ("Chart.yaml", "# café\nname: 'é' # 1.2.0\nversion: \"«»\"  # ours\n\n"),
    ("pyproject.toml", "[project]\ndescription = 'é'\nversion = \"«»\""),
    ("App.csproj", "<Project>\n\t<!-- é -->\n\t<PropertyGroup><Version>«»</Version></PropertyGroup>\n</Project>\n"),
    ("README.md", "An é «» <!-- relx-version -->\n"),
    ("version.txt", "«»\n"),
];

#[test]
fn marks_line_ends_and_encodings_stay() {
    let savings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replacen('\n', "\r\n", 1).into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for save in savings {
        let repo = Repo::new();
        FILES.iter().for_each(|(path, text)| repo.write(path, save(&before(text))));
        released(&repo);
        repo.relx(&["release"]).success();
        for (path, text) in FILES {
            assert_eq!(std::fs::read(repo.path(path)).unwrap(), save(&after(text)), "{path}");
        }
    }
}

#[test]
fn a_lone_carriage_return_ends_a_line() {
    bumps(&[
        ("setup.py", "# note\rsetup(version='«»')\r"),
        ("gradle.properties", "# note\rversion=«»\r"),
        ("README.md", "1.2.0\r«» <!-- relx-version -->\r"),
    ]);
}

#[test]
fn a_code_page_that_breaks_the_syntax_is_named_as_the_cause() {
    let repo = Repo::new();
    repo.write("package.json", b"{\"author\": \"\x95\x5C\", \"version\": \"1.2.0\"}");
    released(&repo);
    assert_refused(&repo, &[]).stderr(contains("package.json:1:")).stderr(contains("save it as UTF-8"));
}

#[test]
fn a_checkout_with_converted_line_ends_stays_converted() {
    let repo = Repo::new();
    repo.git(&["config", "core.autocrlf", "true"]);
    repo.write("version.txt", "1.2.0\r\n");
    released(&repo);
    repo.relx(&["release"]).success();
    assert_eq!(repo.read("version.txt"), "1.3.0\r\n");
    repo.try_git(&["show", "HEAD:version.txt"]).stdout("1.3.0\n");
}
