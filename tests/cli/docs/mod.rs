//! The manual stays true: its examples run, its links lead somewhere, and what is generated is fresh.

mod command_reference;
mod config_reference;
mod ecosystem_reference;
mod example_project;
mod examples;
mod help_examples;
mod help_text;
mod json_reference;
mod links;
mod picture;
mod repository;
mod schema_reader;
mod schemas;
mod shell_help;

/// Text for a cell of a Markdown table.
fn cell(text: &str) -> String {
    let escaped = text.split('`').enumerate().map(|(index, part)| match index % 2 {
        0 => part.replace('<', "&lt;").replace('*', r"\*"),
        _ => part.to_owned(),
    });
    escaped.collect::<Vec<_>>().join("`").replace('|', r"\|").split_whitespace().collect::<Vec<_>>().join(" ")
}

fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
}
