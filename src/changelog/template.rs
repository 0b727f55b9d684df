//! Notes through a user's minijinja template, with commit text escaped and the work bounded.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::{AutoEscape, Environment, ErrorKind, UndefinedBehavior, Value};
use serde_json::Value as Json;

use super::escape::paragraphs;
use super::nested;
use super::notes::Notes;
use super::settings::InnerPath;
use crate::report::{Error, Result};
use crate::text::printable;

/// One unit of fuel pays for a step or for 64 bytes, so this bounds the output too: to 32 MB.
const BASE_FUEL: u64 = 500_000;
/// A large release earns more, in proportion to its size.
const FUEL_PER_VALUE: u64 = 100;
const DEEPEST: usize = 200;
const MOST_FILES: usize = 100;

/// Gives the text of the repository's file at a path; `None` if there is no such file.
pub type Load<'a> = &'a dyn Fn(&str) -> Result<Option<String>>;

pub struct Template {
    environment: Environment<'static>,
    name: String,
    files: Arc<Mutex<TemplateFiles>>,
}

/// The engine's callbacks cannot borrow a repository. They note what they miss, and the run is repeated with it.
#[derive(Default)]
struct TemplateFiles {
    known: HashMap<String, Option<String>>,
    wanted: BTreeSet<String>,
}

impl TemplateFiles {
    fn get(files: &Mutex<Self>, path: &str) -> Option<String> {
        let files = &mut *files.lock().ok()?;
        if !files.known.contains_key(path) {
            files.wanted.insert(path.to_owned());
        }
        files.known.get(path)?.clone()
    }
}

impl Template {
    /// Compiles the template at `name`. What it includes is loaded when first used.
    pub fn new(name: &str, load: Load<'_>) -> Result<Self> {
        let source = load(name)?.ok_or_else(|| {
            Error::new(format!("the template {name} does not exist"))
                .hint("correct `template` under [changelog]; it is relative to the repository's root")
        })?;
        let files = Arc::new(Mutex::new(TemplateFiles {
            known: [(name.to_owned(), Some(source))].into(),
            ..TemplateFiles::default()
        }));
        let template = Self { environment: environment(&files), name: name.to_owned(), files };
        template.environment.get_template(name).map_err(|error| template.explain(&error))?;
        Ok(template)
    }

    /// The template sees the release's fields by name, and as the one element of `releases`.
    pub fn render(&mut self, notes: &Notes, load: Load<'_>) -> Result<String> {
        let json = serde_json::to_value(notes).map_err(|error| Error::caused("cannot generate the notes", error))?;
        let mut fuel = BASE_FUEL;
        let fields: Vec<(&str, Value)> =
            json.as_object().into_iter().flatten().map(|(key, it)| (key.as_str(), value(key, it, &mut fuel))).collect();
        let releases = Value::from_iter([Value::from_pairs(fields.clone())]);
        let context = Value::from_pairs(fields.into_iter().chain([("releases", releases)]));
        self.environment.set_fuel(Some(fuel));
        loop {
            let rendered = self.environment.get_template(&self.name).and_then(|template| template.render(&context));
            if !self.load_wanted(load)? {
                let text = rendered.map_err(|error| self.explain(&error))?;
                return Ok(format!("{}\n", printable(text.trim_start_matches(['\r', '\n']).trim_end())));
            }
        }
    }

    /// Whether the last run missed any file.
    fn load_wanted(&self, load: Load<'_>) -> Result<bool> {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let wanted = std::mem::take(&mut files.wanted);
        if files.known.len() + wanted.len() > MOST_FILES {
            return Err(Error::new(format!("{} is over the limit of {MOST_FILES} included files", self.name))
                .hint("look for an `include` whose name changes in a loop"));
        }
        for path in &wanted {
            let text =
                load(path).map_err(|error| error.context(format_args!("cannot include {path} in {}", self.name)))?;
            files.known.insert(path.clone(), text);
        }
        Ok(!wanted.is_empty())
    }

    fn explain(&self, error: &minijinja::Error) -> Error {
        // An error inside an included file is wrapped once for each `include` on the way to it.
        let chain = std::iter::successors(Some(error), |&error| std::error::Error::source(error)?.downcast_ref());
        let chain: Vec<&minijinja::Error> = chain.collect();
        let cause = chain.last().copied().unwrap_or(error);
        let detail = cause.detail().map_or_else(|| cause.kind().to_string(), |it| format!("{}: {it}", cause.kind()));
        let explained = match cause.kind() {
            ErrorKind::OutOfFuel => Error::new(format!(
                "the template is over the limit of {BASE_FUEL} steps or 32 MB of text for one release"
            ))
            .hint("look for a loop that does not end"),
            _ if detail.contains("recursion limit") => Error::new("the template is over the limit on recursion")
                .hint("look for a file that includes itself, or a macro that calls itself"),
            ErrorKind::UndefinedError => Error::new(format!("in the template: {detail}"))
                .hint("`relx changelog --format json` prints the fields that a release has")
                .hint("for a field that only some entries have, write `| default(\"\")`"),
            _ => Error::new(format!("in the template: {detail}")),
        };
        let place = chain.iter().rev().find_map(|error| {
            let path = error.name()?;
            let source = TemplateFiles::get(&self.files, path)?;
            let line_start = || source.split_inclusive('\n').take(error.line().unwrap_or(1) - 1).map(str::len).sum();
            let range = error.range().unwrap_or_else(|| line_start()..line_start());
            Some((path, source, range))
        });
        match place {
            Some((path, source, range)) => explained.at(path, &source, range),
            None => explained.context(&self.name),
        }
    }
}

fn environment(files: &Arc<Mutex<TemplateFiles>>) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_recursion_limit(DEEPEST);
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("markdown".into()));
    environment.set_formatter(|out, state, value| {
        let text = if value.is_none() { String::new() } else { value.to_string() };
        let is_raw = value.is_safe() || matches!(state.auto_escape(), AutoEscape::None);
        Ok(out.write_str(&if is_raw { text } else { escaped_in_place(&text) })?)
    });
    let (to_find, to_read) = (Arc::clone(files), Arc::clone(files));
    // A name is relative to the including file's folder, or else to the repository's root.
    environment.set_path_join_callback(move |name, parent| {
        let beside = InnerPath::try_from(format!("{parent}/../{name}")).ok().filter(|_| !name.starts_with('/'));
        let beside = beside.filter(|path| TemplateFiles::get(&to_find, path.as_str()).is_some());
        beside.map_or(name.into(), |path| String::from(path).into())
    });
    environment.set_loader(move |name| match InnerPath::try_from(name.to_owned()) {
        Ok(path) => Ok(TemplateFiles::get(&to_read, path.as_str())),
        Err(cause) => Err(minijinja::Error::new(ErrorKind::InvalidOperation, cause)),
    });
    environment
}

/// Escapes what a `{{ … }}` prints, and keeps the white space that the template put around and before its lines.
fn escaped_in_place(text: &str) -> String {
    let (inner, after) = text.split_at(text.trim_end().len());
    let (before, inner) = inner.split_at(inner.len() - inner.trim_start().len());
    let later_lines = inner.lines().skip(1).filter(|line| !line.trim().is_empty());
    let indent = " ".repeat(later_lines.map(|line| line.len() - line.trim_start_matches(' ').len()).min().unwrap_or(0));
    format!("{before}{}{after}", paragraphs(&inner.replace(&format!("\n{indent}"), "\n"), &indent))
}

fn value(key: &str, json: &Json, fuel: &mut u64) -> Value {
    *fuel += FUEL_PER_VALUE;
    match json {
        Json::Null => Value::from(()),
        Json::Bool(truth) => Value::from(*truth),
        Json::Number(number) => Value::from(number.as_u64()),
        Json::String(text) => {
            *fuel += text.len() as u64 / 4;
            // relx or the config wrote these, and they must work inside a link.
            let is_own = key.ends_with("url") || matches!(key, "tag" | "previous_tag" | "title");
            if is_own { Value::from_safe_string(text.clone()) } else { Value::from(text) }
        }
        Json::Array(items) => items.iter().map(|item| value(key, item, fuel)).collect(),
        Json::Object(fields) => {
            // A pattern's groups hold commit text, whatever they are called.
            let is_foreign = key == "fields";
            let is_markdown = !is_foreign && fields.contains_key("change_file");
            Value::from_pairs(fields.iter().map(|(name, it)| match name.as_str() {
                _ if is_foreign => (name, value("", it, fuel)),
                "subject" | "body" if is_markdown && let Some(text) = it.as_str() => {
                    *fuel += FUEL_PER_VALUE + text.len() as u64 / 4;
                    (name, Value::from_safe_string(nested::blocks(text)))
                }
                _ => (name, value(name, it, fuel)),
            }))
        }
    }
}
