//! Names values in a document: `a.b[0]`, and the common forms of JSONPath and XPath.

use std::fmt;

use rustc_hash::FxHashSet;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Format, Kind, Node};
use crate::text::nearest;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline)]
pub struct KeyPath {
    source: String,
    steps: Vec<Step>,
}

#[derive(Clone, Debug)]
enum Step {
    /// A key or element; in a list, a position.
    Name(String),
    Any,
    /// This value and all below it.
    Descend,
    /// Starts at 0.
    Index(usize),
    /// Keeps what has this text under these keys.
    Having(Vec<String>, String),
}

impl KeyPath {
    pub fn as_str(&self) -> &str {
        &self.source
    }

    pub(super) fn select<'a>(&self, root: &'a Node, format: Format) -> Vec<&'a Node> {
        if format != Format::Xml {
            let found = walk(&self.steps, vec![root], false);
            return if found.is_empty() { root.get(&[&self.source]).into_iter().collect() } else { found };
        }
        // No XML name has a slash, so there it can only part the steps.
        let with_slashes = self.source.contains('/').then(|| parse(&self.source, '/').ok()).flatten();
        let steps = with_slashes.as_deref().unwrap_or(&self.steps);
        let from_above = match steps {
            [Step::Name(name), rest @ ..] if **name == *root.name => walk(rest, vec![root], true),
            [Step::Descend, Step::Name(name), rest @ ..] if **name == *root.name => walk(rest, vec![root], true),
            [Step::Any, rest @ ..] => walk(rest, vec![root], true),
            _ => Vec::new(),
        };
        if from_above.is_empty() { walk(steps, vec![root], true) } else { from_above }
    }

    /// The name in the document that is closest to the first one here that it lacks.
    pub(super) fn nearest<'a>(&self, root: &'a Node) -> Option<&'a str> {
        let mut node = root;
        for step in &self.steps {
            let Step::Name(name) = step else { return None };
            match node.get(&[name]) {
                Some(child) => node = child,
                None if **name == *node.name => {}
                None => return nearest(name, node.children().iter().map(|child| &*child.name)),
            }
        }
        None
    }
}

/// In XML an index or a test picks among the elements found so far; elsewhere, among a list's items.
fn walk<'a>(steps: &[Step], mut found: Vec<&'a Node>, xml: bool) -> Vec<&'a Node> {
    for step in steps {
        let children = found.iter().flat_map(|node| node.children());
        found = match step {
            Step::Name(name) => found.iter().flat_map(|node| named(node, name)).collect(),
            Step::Any => children.filter(|child| !(xml && child.name.starts_with('@'))).collect(),
            Step::Descend => {
                let mut seen = FxHashSet::default();
                found
                    .into_iter()
                    .flat_map(Node::descendants)
                    .filter(|&node| seen.insert(std::ptr::from_ref(node)))
                    .collect()
            }
            Step::Index(index) if xml => found.get(*index).copied().into_iter().collect(),
            Step::Index(index) => found.iter().filter_map(|node| node.children().get(*index)).collect(),
            Step::Having(keys, text) => {
                let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
                let has = |node: &&Node| node.text_at(&keys) == Some(text);
                if xml { found.into_iter().filter(has).collect() } else { children.filter(has).collect() }
            }
        };
    }
    found
}

fn named<'a>(node: &'a Node, name: &str) -> Vec<&'a Node> {
    match name.parse::<usize>() {
        Ok(index) if node.kind == Kind::List => node.children().get(index).into_iter().collect(),
        _ => node.children().iter().filter(|child| *child.name == *name).collect(),
    }
}

fn parse(source: &str, separator: char) -> Result<Vec<Step>, String> {
    let mut steps = Vec::new();
    let mut rest = source.strip_prefix('$').filter(|rest| rest.starts_with(['.', '['])).unwrap_or(source);
    while !rest.is_empty() {
        if let Some(inside) = rest.strip_prefix('[') {
            let end = closing_bracket(inside).ok_or("a `[` is never closed")?;
            let step = bracket(inside[..end].trim(), separator == '/')?;
            if matches!(step, Step::Name(_)) && separator == '/' {
                // `*[local-name()='a']` says `a`.
                steps.pop();
            }
            steps.push(step);
            rest = &inside[end + 1..];
            continue;
        }
        rest = rest.strip_prefix(separator).unwrap_or(rest);
        if let Some(after) = rest.strip_prefix(separator) {
            steps.push(Step::Descend);
            rest = after;
        }
        if let Some(quote) = rest.chars().next().filter(|c| matches!(c, '"' | '\'')) {
            let (name, after) = rest[1..].split_once(quote).ok_or("a quote is never closed")?;
            steps.push(Step::Name(name.to_owned()));
            rest = after;
            continue;
        }
        let (name, after) = rest.split_at(rest.find([separator, '[']).unwrap_or(rest.len()));
        match name {
            "" if after.starts_with('[') => {}
            "" => return Err(format!("a name is missing after `{separator}`")),
            "*" => steps.push(Step::Any),
            "text()" => {}
            _ if separator == '/' => steps.push(Step::Name(without_namespace(name))),
            _ => steps.push(Step::Name(name.to_owned())),
        }
        rest = after;
    }
    if steps.is_empty() { Err("it is empty".to_owned()) } else { Ok(steps) }
}

fn without_namespace(name: &str) -> String {
    match name.split_once(':') {
        Some((_, local)) if name.starts_with('@') => format!("@{local}"),
        Some((_, local)) => local.to_owned(),
        None => name.to_owned(),
    }
}

fn closing_bracket(text: &str) -> Option<usize> {
    let mut quote = None;
    text.find(|c: char| {
        match quote {
            None if matches!(c, '"' | '\'') => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
        quote.is_none() && c == ']'
    })
}

fn bracket(inside: &str, xpath: bool) -> Result<Step, String> {
    let unquote = |text: &str| text.trim().trim_matches(['"', '\'']).to_owned();
    if let Ok(index) = inside.parse::<usize>() {
        return index
            .checked_sub(usize::from(xpath))
            .map(Step::Index)
            .ok_or_else(|| "XPath positions start at 1".to_owned());
    }
    if inside == "*" {
        return Ok(Step::Any);
    }
    if inside.starts_with(['"', '\'']) && !xpath {
        return Ok(Step::Name(unquote(inside)));
    }
    let test =
        inside.strip_prefix('?').map_or(inside, |test| test.trim().trim_start_matches('(').trim_end_matches(')'));
    let understood = |(left, _): &(&str, &str)| {
        !left.ends_with(['!', '<', '>']) && !["&&", "||", " and ", " or "].iter().any(|word| test.contains(word))
    };
    let Some((left, right)) = test.split_once('=').filter(understood) else {
        return Err(format!("`[{inside}]` is not a position, a quoted key or a test such as `[name='app']`"));
    };
    let text = unquote(right.trim_start_matches('='));
    Ok(match left.trim() {
        "local-name()" => Step::Name(text),
        // release-please reads TOML values as objects, so its users write `@.name.value`.
        "@.name.value" => Step::Having(vec!["name".to_owned()], text),
        keys => Step::Having(keys.trim_start_matches("@.").split(['.', '/']).map(str::to_owned).collect(), text),
    })
}

impl TryFrom<String> for KeyPath {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        let separator = if source.starts_with('/') { '/' } else { '.' };
        let steps = parse(&source, separator).map_err(|cause| format!("invalid key path: {cause}"))?;
        Ok(Self { source, steps })
    }
}

impl From<KeyPath> for String {
    fn from(key: KeyPath) -> Self {
        key.source
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}
