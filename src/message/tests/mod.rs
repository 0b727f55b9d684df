//! What the parser makes of each kind of message.

mod bodies;
mod cleanup;
mod headers;
mod lists;

use super::{Change, CommitSettings, Parser};

fn settings(toml: &str) -> CommitSettings {
    toml::from_str(toml).unwrap()
}

/// Each change on a line: `type|scope|subject`, then `!` if it breaks, then its usual bump.
fn outline(toml: &str, text: &str) -> String {
    let line = |change: &Change<'_>| {
        let (kind, scope) = (change.kind.unwrap_or(""), change.scope.unwrap_or(""));
        let impact = change.impact().map(|impact| format!(" {impact:?}")).unwrap_or_default();
        format!("{kind}|{scope}|{}{}{impact}", change.subject, if change.breaking { " !" } else { "" })
    };
    Parser::new(&settings(toml)).parse(text).changes.iter().map(line).collect::<Vec<_>>().join("\n")
}
