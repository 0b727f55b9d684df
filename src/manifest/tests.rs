//! What holds for every version file, checked on a tree in memory.

use std::cell::Cell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{FileSettings, KeyPath, Manifests, Package, Release, Tree, to_json, value_at};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::PackageId;

#[derive(Default)]
struct Memory {
    files: BTreeMap<String, Vec<u8>>,
    reads: Cell<usize>,
}

impl Tree for Memory {
    fn list(&self) -> Result<Vec<String>> {
        Ok(self.files.keys().cloned().collect())
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        self.reads.set(self.reads.get() + 1);
        Ok(self.files.get(path).cloned())
    }

    fn real_path(&self, path: &str) -> Result<String> {
        Ok(path.to_owned())
    }
}

/// The file's path; its text, with `§` for the version and `¶` where any text may be; and its `[[file]]` setting.
const SAMPLES: [(&str, &str, &str); 30] = [
    ("version.txt", "# ¶\n§\n", ""),
    ("Cargo.toml", "# ¶\n[package]\nname = \"a\"\ndescription = \"¶\"\nversion = \"§\" # ¶\n", ""),
    (
        "Cargo.lock",
        "# ¶\n[[package]]\nname = \"a\"\nversion = \"§\"\n[[package]]\nname = \"b\"\ndependencies = [\"a §\"]",
        "",
    ),
    ("package.json", "{\n\t\"name\": \"a\", \"x\": \"¶\",\n\t\"version\": \"§\", \"y\": \"¶\"\n}", ""),
    ("package-lock.json", "{\"x\": \"¶\",\n\"version\": \"§\", \"packages\": {\"\": {\"version\": \"§\"}}}\n", ""),
    ("deno.jsonc", "// ¶\n{\"version\": \"§\", \"imports\": {\"b\": \"jsr:@a/b@^1.0.0\"},}", ""),
    ("app.json", "{\"expo\": {\"name\": \"¶\",\n\"version\": \"§\"}}", ""),
    ("pyproject.toml", "[project]\nname = 'a'\ndescription = '¶'\nversion = '§'\n", ""),
    ("uv.lock", "# ¶\n[[package]]\nname = \"a\"\nversion = \"§\"\nsource = { editable = \".\" }\n", ""),
    ("setup.cfg", "[metadata]\nsummary = ¶\nversion = §\n", ""),
    ("setup.py", "# ¶\nsetup(description=\"¶\", version=\"§\")\n", ""),
    ("a/__init__.py", "\"\"\"¶\n¶\"\"\"\n__version__ = \"§\"  # ¶\n", ""),
    (
        "A.csproj",
        "<Project>\n<PropertyGroup Label=\"¶\"><Title>¶</Title><Version>§</Version></PropertyGroup></Project>",
        "",
    ),
    ("pom.xml", "<project>\n<name>¶</name>\n<version>\n§\n</version></project>\n", ""),
    ("build.gradle", "// ¶\ndescription = '¶'\nversion = '§'\n", ""),
    ("gradle.properties", "name=¶\nversion=§", ""),
    ("Chart.yaml", "# ¶\nname: '¶'\nnotes: |\n  x¶\nversion: § # ¶\n", ""),
    ("pubspec.yaml", "{description: \"¶\", version: \"§\"}\n", ""),
    ("mix.exs", "# ¶\n@version \"§\"\ndef project, do: [name: \"¶\", version: @version]\n", ""),
    ("a.gemspec", "# ¶\nGem::Specification.new do |s|\n  s.name = 'a'\n  s.version = '§'\nend\n", ""),
    ("Gemfile.lock", "PATH\n  remote: .\n  specs:\n    a (§)\n", ""),
    ("DESCRIPTION", "Package: a\nTitle: ¶\nVersion: §\n", ""),
    ("MODULE.bazel", "# ¶\nmodule(name = \"¶\", version = \"§\")", ""),
    ("dune-project", "; ¶\n(name \"¶\")\n(version §)\n", ""),
    ("a.opam", "synopsis: \"¶\"\nversion: \"§\"\n", ""),
    ("versions.tf", "# ¶\nterraform {\n provider_meta \"a\" {\n module_name = \"a/v§\"\n}\n}\n", ""),
    ("Kptfile", "# ¶\nmetadata:\n  name: a\n  annotations:\n    cnrm.cloud.google.com/blueprint: cnrm/a/v§\n", ""),
    (
        "README.md",
        "# ¶\n§ <!-- relx-version -->\n¶\n<!-- BEGIN_VERSIONED_TEMPLATE\nv__NEXT_SEMANTIC_RELEASE_VERSION__\n-->\nv§\n<!-- END_VERSIONED_TEMPLATE_REPLACEMENT -->",
        "",
    ),
    ("app.yaml", "a: [\"¶\", {v: '§'}]\n", "key = 'a[1].v'"),
    ("app.txt", "a ¶\nrelease=§, ¶", r"pattern = 'release=(?<version>\S+)'"),
];

/// Sets the version in `bytes`, which stand in for one sample. A lock file gets its manifest beside it.
fn bump(sample: usize, bytes: &[u8], from: &Version, to: &Version) -> Result<Vec<u8>> {
    let (path, _, setting) = SAMPLES[sample];
    let mut tree = Memory::default();
    tree.files.insert(path.to_owned(), bytes.to_vec());
    if path.contains("lock") {
        let (manifest, text, _) = SAMPLES[sample - 1];
        tree.files.insert(manifest.to_owned(), text.replace('§', &from.to_string()).into());
    }
    let listed =
        (!setting.is_empty()).then(|| toml::from_str::<FileSettings>(&format!("path = '{path}'\n{setting}")).unwrap());
    let release = Release::new(PackageId::new(0), Some(from.clone()), to.clone());
    let changes = Manifests::new(&tree, Vec::new(), listed.as_slice()).bump(&[release])?;
    Ok(changes.files.into_iter().find(|change| change.path == path).map_or_else(|| bytes.to_vec(), |change| change.new))
}

fn saved(text: &str, encoding: usize, crlf: bool) -> Vec<u8> {
    let text = if crlf { text.replace('\n', "\r\n") } else { text.to_owned() };
    let marked = format!("\u{FEFF}{text}");
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.chars().map(|c| u8::try_from(c).unwrap_or(0xE9)).collect(),
    }
}

fn version() -> impl Strategy<Value = Version> {
    (1..200_u64, 0..20_u64, 0..2000_u64).prop_map(|(major, minor, patch)| Version::new(major, minor, patch))
}

proptest! {
    #![proptest_config(crate::seeded::cases(1500))]

    #[test]
    fn a_bump_changes_only_the_version_and_the_bump_back_gives_the_same_bytes(
        sample in 0..SAMPLES.len(),
        around in "([ a-z0-9.:=#,(){}é修🐛\u{A0}\t-]|version|©){0,12}",
        (old, new) in (version(), version()),
        (encoding, crlf) in (0..5_usize, any::<bool>()),
    ) {
        // JSON does not allow a raw tab in a string.
        let around = if SAMPLES[sample].0.ends_with(".json") { around.replace('\t', r"\t") } else { around };
        let text = SAMPLES[sample].1.replace('¶', &around.replace('©', &old.to_string()));
        let at = |version: &Version| saved(&text.replace('§', &version.to_string()), encoding, crlf);
        let bumped = bump(sample, &at(&old), &old, &new).unwrap();
        prop_assert_eq!(&bumped, &at(&new));
        prop_assert_eq!(bump(sample, &bumped, &new, &old).unwrap(), at(&old));
    }

    #[test]
    fn a_pre_release_can_be_bumped_back_too(
        sample in (0..SAMPLES.len()).prop_filter("R has none", |&sample| SAMPLES[sample].0 != "DESCRIPTION"),
        (old, new) in (version(), version()),
        (label, count) in (select(vec!["alpha", "beta", "rc"]), 0..30_u8),
    ) {
        let new: Version = format!("{new}-{label}.{count}").parse().unwrap();
        let bytes = SAMPLES[sample].1.replace('§', &old.to_string()).into_bytes();
        let bumped = bump(sample, &bytes, &old, &new).unwrap();
        prop_assert_ne!(&bumped, &bytes);
        prop_assert_eq!(bump(sample, &bumped, &new, &old).unwrap(), bytes);
    }

    #[test]
    fn a_damaged_file_gives_a_result_or_an_error_that_names_it(
        sample in 0..SAMPLES.len(),
        damage in prop::collection::vec((any::<Index>(), 0..6_usize, prop_oneof![
            prop::collection::vec(any::<u8>(), 0..3),
            "[\\[\\]{}()<>\"'\\\\&*!|:=#/.é修\r\n -]{0,3}".prop_map(String::into_bytes),
        ]), 1..5),
    ) {
        let (path, text, _) = SAMPLES[sample];
        let mut bytes = text.replace('§', "1.2.0").into_bytes();
        for (place, removed, inserted) in damage {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        if let Err(error) = bump(sample, &bytes, &Version::new(1, 2, 0), &Version::new(2, 0, 0)) {
            prop_assert!(error.to_string().contains(path), "{error}");
        }
    }

    #[test]
    fn any_key_path_is_refused_or_can_be_looked_up(key in "[a-b0-2.$/@*?()=é'\"\\[\\] ]{0,12}") {
        if let Ok(key) = KeyPath::try_from(key) {
            for (path, text) in [("a.json", r#"{"a": [{"b": "x"}]}"#), ("a.xml", "<a b='x'><b>x</b></a>")] {
                match value_at(path, text.as_bytes(), &key) {
                    Ok(value) => prop_assert_eq!(value, "x"),
                    Err(error) => prop_assert!(error.message.contains(path)),
                }
            }
        }
    }
}

#[test]
fn two_hundred_packages_read_each_file_once() {
    let folders: Vec<String> = (0..200).map(|number| format!("crates/c{number}")).collect();
    let mut tree = Memory::default();
    let mut lock = String::new();
    for (number, folder) in folders.iter().enumerate() {
        let package = format!("name = 'c{number}'\nversion = '1.0.0'\n");
        let needs = format!("[dependencies]\nlast = {{ path = '../c{}', version = '1' }}", number.wrapping_sub(1));
        tree.files.insert(format!("{folder}/Cargo.toml"), format!("[package]\n{package}{needs}").into());
        lock += &format!("[[package]]\n{package}");
    }
    tree.files.insert("Cargo.toml".into(), "workspace.members = ['crates/*']".into());
    tree.files.insert("Cargo.lock".into(), lock.into());

    let manifests =
        Manifests::new(&tree, folders.iter().map(|path| Package { name: None, path, files: &[] }).collect(), &[]);
    assert_eq!(Vec::from_iter(manifests.dependencies().unwrap()[7].iter().map(|need| need.package.index())), [6]);
    let releases = PackageId::all(200).map(|package| Release::new(package, None, Version::new(2, 0, 0)));
    assert_eq!(manifests.bump(&releases.collect::<Vec<_>>()).unwrap().files.len(), 201);
    assert_eq!(tree.reads.get(), 202);
}

#[test]
fn yaml_becomes_json_with_its_aliases_and_merges() {
    let json = to_json("a.yml", "base: &b {x: 1, y: no}\nown:\n  <<: *b\n  x: ['2', ~, true, 1.2.0]\n").unwrap();
    assert_eq!(json["own"], serde_json::json!({"x": ["2", null, true, "1.2.0"], "y": "no"}));
}

#[test]
fn a_config_is_the_same_data_in_every_format() {
    for (path, text) in [
        ("a.json", r#"{"a": ["1", 2, true]}"#),
        ("a.toml", "a = ['1', 2, true]"),
        (".arc", "/* ours */ {\"a\": [\"1\", 2, true,]}"),
        (".arc", "{a: ['1', 2, true]}"),
        (".arc", "a: ['1', 2, true]"),
    ] {
        assert_eq!(to_json(path, text).unwrap(), serde_json::json!({"a": ["1", 2, true]}), "{text}");
    }
}
