//! Reads the `--help` of every command into its parts.

use crate::support::Repo;

pub struct Help {
    /// `relx hooks install`
    pub command: String,
    /// The text above the usage line. Its first line is the summary.
    pub description: String,
    pub usage: String,
    /// The lists of commands, arguments and options.
    pub sections: Vec<Section>,
    pub examples: Vec<Example>,
}

pub struct Section {
    pub heading: String,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// `-m, --message <TEXT>`
    pub name: String,
    pub lines: Vec<String>,
}

pub struct Example {
    pub comment: String,
    pub command: String,
}

/// The help of `relx` and of all commands below it, each before its subcommands.
pub fn all() -> Vec<Help> {
    let mut found = Vec::new();
    collect(&Repo::folder(), &[], &mut found);
    found
}

fn collect(folder: &Repo, path: &[&str], found: &mut Vec<Help>) {
    let text = folder.relx(&[path, &["--help"]].concat()).success().stdout;
    let help = Help::parse([&["relx"], path].concat().join(" "), &text);
    let listed = help.sections.iter().filter(|section| section.heading == "Commands");
    let names: Vec<String> = listed.flat_map(|section| &section.entries).map(|entry| entry.name.clone()).collect();
    found.push(help);
    for name in names.iter().filter(|name| *name != "help") {
        collect(folder, &[path, &[name]].concat(), found);
    }
}

impl Help {
    fn parse(command: String, text: &str) -> Self {
        let (description, rest) = text.split_once("\n\nUsage: ").unwrap();
        let (usage, rest) = rest.split_once("\n\n").unwrap();
        let heading = if command == "relx" { "\nGet started:\n" } else { "\nExamples:\n" };
        let (lists, examples) = rest.split_once(heading).unwrap_or_else(|| panic!("`{command}` has no examples"));
        Self {
            command,
            description: description.to_owned(),
            usage: usage.to_owned(),
            sections: parse_sections(lists),
            examples: examples.split("\n\n").filter(|text| !text.trim().is_empty()).map(Example::parse).collect(),
        }
    }
}

impl Example {
    fn parse(text: &str) -> Self {
        let lines: Vec<&str> = text.trim().lines().map(str::trim).collect();
        let [comment, command] = lines[..] else { panic!("an example is a comment and a command, not {text:?}") };
        Self { comment: comment.strip_prefix("# ").unwrap().to_owned(), command: command.to_owned() }
    }
}

/// clap puts a description beside its name, or below it with this indent.
const DESCRIPTION_INDENT: &str = "          ";

fn parse_sections(text: &str) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        if !line.starts_with(' ') {
            sections.push(Section { heading: line.strip_suffix(':').unwrap().to_owned(), entries: Vec::new() });
            continue;
        }
        let entries = &mut sections.last_mut().unwrap().entries;
        if line.starts_with(DESCRIPTION_INDENT) {
            entries.last_mut().unwrap().lines.push(line.trim().to_owned());
        } else if let Some((name, description)) = line.trim().split_once("  ") {
            entries.push(Entry { name: name.to_owned(), lines: vec![description.trim().to_owned()] });
        } else {
            entries.push(Entry { name: line.trim().to_owned(), lines: Vec::new() });
        }
    }
    sections
}
