//! The files under `schemas/` are what `relx schema` prints.

use serde_json::Value;

use crate::support::{Repo, assert_generated};

const SUBJECTS: [&str; 9] =
    ["doctor", "config", "lint", "rules", "changelog", "current", "releases", "release", "release-pr"];

#[test]
fn the_schemas_are_fresh() {
    let folder = Repo::folder();
    for subject in SUBJECTS {
        let file = if subject == "config" { "relx" } else { subject };
        assert_generated(&format!("schemas/{file}.schema.json"), &folder.relx(&["schema", subject]).success().stdout);
    }
}

#[test]
fn every_key_has_a_description() {
    let folder = Repo::folder();
    let mut bare = Vec::new();
    for subject in SUBJECTS {
        find_bare_keys(subject, &folder.relx(&["schema", subject]).success().json(), &mut bare);
    }
    assert_eq!(bare, Vec::<String>::new());
}

#[test]
fn a_description_is_unwrapped_but_keeps_its_lists_and_tables() {
    let schema = Repo::folder().relx(&["schema"]).success().json();
    let keys = &schema["definitions"]["VersionSettings"]["properties"];
    for (key, start) in [("tag", "- "), ("rule", "2. "), ("calver", "| `YYYY` ")] {
        let description = keys[key]["description"].as_str().unwrap();
        assert!(description.lines().any(|line| line.starts_with(start)), "{description}");
        assert!(description.lines().all(|line| line.is_empty() || line.ends_with(['.', ':', '|'])), "{description}");
    }
}

fn find_bare_keys(path: &str, schema: &Value, bare: &mut Vec<String>) {
    for (key, property) in schema["properties"].as_object().into_iter().flatten() {
        if property["description"].as_str().is_none_or(str::is_empty) {
            bare.push(format!("{path}/{key}"));
        }
    }
    match schema {
        Value::Object(parts) => {
            parts.iter().for_each(|(key, part)| find_bare_keys(&format!("{path}/{key}"), part, bare))
        }
        Value::Array(parts) => parts.iter().for_each(|part| find_bare_keys(path, part, bare)),
        _ => {}
    }
}
