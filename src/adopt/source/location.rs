//! The places where a tool may keep its config.

use super::{ConfigFiles, Document, Value, data, dotted_scripts, settings};
use crate::manifest::Tree;
use crate::report::Result;

#[derive(Clone, Copy)]
pub enum ConfigLocation {
    /// A file of settings.
    File(&'static str),
    /// A table in a file that several tools share, by its dotted key.
    Table(&'static str, &'static str),
    /// Wherever the cosmiconfig library looks for this name.
    Cosmiconfig(&'static str),
    /// The inputs of a step that uses this action in a GitHub workflow.
    Action(&'static str),
    /// A file that shows that the tool is used. It is not read.
    Marker(&'static str),
    /// Among the root's `devDependencies`: the tool runs with its defaults.
    DevDependency(&'static str),
}

const MANIFEST: &str = "package.json";

/// The config in the first of `places` that has one. A later file is listed in it as not imported,
/// since the tool never read it either.
pub fn first_config(files: ConfigFiles<'_>, locations: &[ConfigLocation]) -> Result<Option<Document>> {
    let mut found: Option<Document> = None;
    for &location in locations {
        match (&mut found, location) {
            (None, _) => found = read_location(files, location)?,
            (Some(document), ConfigLocation::File(file)) if files.has(file) => document.attach_shadowed(file),
            (Some(_), _) => {}
        }
    }
    Ok(found)
}

/// The file that [`first_config`] reads, even if it is malformed.
pub fn locate_config(files: ConfigFiles<'_>, locations: &[ConfigLocation]) -> Option<String> {
    locations.iter().find_map(|&location| match (read_location(files, location), location) {
        (_, ConfigLocation::File(file)) => files.has(file).then(|| file.to_owned()),
        (Ok(document), _) => document.map(|document| document.file().to_owned()),
        (Err(_), ConfigLocation::Cosmiconfig(name)) => rc_files(name).find(|file| files.has(file)),
        (Err(_), _) => None,
    })
}

fn read_location(files: ConfigFiles<'_>, location: ConfigLocation) -> Result<Option<Document>> {
    match location {
        // Many tools take an empty file as the wish for their defaults.
        ConfigLocation::File(file) if files.has(file) => {
            Ok(Some(files.read(file)?.unwrap_or_else(|| Document::empty(file))))
        }
        ConfigLocation::File(_) => Ok(None),
        ConfigLocation::Table(file, key) => table(files, file, key),
        ConfigLocation::Cosmiconfig(name) => cosmiconfig(files, name),
        ConfigLocation::Action(name) => action_inputs(files, name),
        ConfigLocation::Marker(file) => Ok(files.has(file).then(|| Document::empty(file))),
        ConfigLocation::DevDependency(name) => {
            let manifest = if mentions(files, MANIFEST, name) { files.peek(MANIFEST) } else { None };
            let is_listed = manifest.is_some_and(|it| it.root().get("devDependencies").get(name).is_set());
            Ok(is_listed.then(|| Document::empty(MANIFEST)))
        }
    }
}

/// The config that the cosmiconfig library finds for the tool `name`, in that library's order.
pub fn cosmiconfig(files: ConfigFiles<'_>, name: &str) -> Result<Option<Document>> {
    let mut found = match table(files, MANIFEST, name)? {
        Some(document) => Some(document),
        None => table(files, "package.yaml", name)?,
    };
    for file in rc_files(name).filter(|file| files.has(file)) {
        match &mut found {
            None => found = files.read(&file)?,
            Some(document) => document.attach_shadowed(&file),
        }
    }
    Ok(found)
}

fn table(files: ConfigFiles<'_>, file: &str, key: &str) -> Result<Option<Document>> {
    // A shared file that is too large or malformed must not stop the import of a tool that it never names.
    if !key.split('.').all(|part| mentions(files, file, part)) {
        return Ok(None);
    }
    let Ok(Some(source)) = files.source(file) else { return Ok(None) };
    let table = key.split('.').fold(data(file, &source)?, |value, part| value?.into_entry(part));
    match table {
        Some(table @ Value::Map(_)) => settings(file, &source, key, table).map(Some),
        _ => Ok(None),
    }
}

fn action_inputs(files: ConfigFiles<'_>, action: &str) -> Result<Option<Document>> {
    let is_workflow = |file: &String| file.starts_with(".github/workflows/") && file.ends_with("ml");
    let is_use = |step: &Value| {
        let used = step.entry("uses").and_then(Value::as_text).and_then(|uses| uses.split('@').next());
        used.is_some_and(|used| used.eq_ignore_ascii_case(action))
    };
    for file in files.0.list()?.into_iter().filter(is_workflow).filter(|file| mentions(files, file, action)) {
        let Ok(Some(workflow)) = files.value(&file) else { continue };
        let jobs = workflow.entry("jobs").into_iter().flat_map(Value::children);
        let mut steps = jobs.filter_map(|job| job.entry("steps")).flat_map(Value::children);
        if let Some(step) = steps.find(|step| is_use(step)) {
            let inputs = step.entry("with").cloned().unwrap_or(Value::Map(Vec::new()));
            return Ok(Some(Document::new(&file, "with", inputs)));
        }
    }
    Ok(None)
}

fn mentions(files: ConfigFiles<'_>, file: &str, word: &str) -> bool {
    let bytes = if files.has(file) { files.0.read(file).ok().flatten() } else { None };
    bytes.is_some_and(|bytes| crate::text::TextFile::read(&bytes).text.contains(word))
}

fn rc_files(name: &str) -> impl Iterator<Item = String> {
    let endings = || ["", ".json", ".jsonc", ".yaml", ".yml"].map(str::to_owned).into_iter().chain(dotted_scripts());
    (endings().map(move |ending| format!(".{name}rc{ending}")))
        .chain(endings().map(move |ending| format!(".config/{name}rc{ending}")))
        .chain(dotted_scripts().map(move |ending| format!("{name}.config{ending}")))
}
