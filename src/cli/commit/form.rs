//! The forms of header that the config allows, and how each is put together.

use crate::message::{CommitSettings, Convention, Emoji, GITMOJIS, Gitmoji};
use crate::report::{Error, Result};

/// The emoji of Atom's style guide that mark a kind of change.
const ATOM: [(&str, &str); 12] = [
    (":bug:", "Fix a bug"),
    (":racehorse:", "Make it faster"),
    (":non-potable_water:", "Stop a memory leak"),
    (":penguin:", "Fix something on Linux"),
    (":apple:", "Fix something on macOS"),
    (":checkered_flag:", "Fix something on Windows"),
    (":lock:", "Close a security hole"),
    (":art:", "Clean up the code"),
    (":memo:", "Write documentation"),
    (":fire:", "Delete code or files"),
    (":white_check_mark:", "Add tests"),
    (":arrow_up:", "Upgrade a dependency"),
];

const MEANINGS: [(&[&str], &str); 12] = [
    (&["feat", "feature", "new"], "Add a feature"),
    (&["fix", "bugfix"], "Fix a bug"),
    (&["perf"], "Make it faster"),
    (&["revert"], "Undo an earlier commit"),
    (&["deps", "upgrade"], "Update a dependency"),
    (&["docs", "doc"], "Change only documentation"),
    (&["style"], "Change only the code's formatting"),
    (&["refactor", "cleanup"], "Restructure, with the same behaviour"),
    (&["test"], "Add or fix tests"),
    (&["build"], "Change how it is built"),
    (&["ci"], "Change the pipelines"),
    (&["chore"], "Anything that users do not see"),
];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    Convention(Convention),
    /// A regex cannot be run backwards, so a header in one of the patterns is written whole.
    #[default]
    Pattern,
}

/// One line of the list of types.
pub struct Choice {
    pub form: Form,
    /// `None` if the user goes on to type it.
    pub kind: Option<String>,
    pub label: String,
    pub meaning: &'static str,
}

impl Form {
    /// The first convention that has the type `kind`, or else the one whose lint will say what is wrong with it.
    pub fn of_type(kind: &str, settings: &CommitSettings) -> Result<Self> {
        let has = |convention: &Convention| match convention {
            Convention::Gitmoji => gitmoji(kind).is_some(),
            Convention::Atom => Emoji::split(kind).is_some(),
            _ => settings.types_of(*convention).any(|known| known == kind),
        };
        let takes_any = |convention: &Convention| {
            !starts_with_emoji(*convention) && settings.types_of(*convention).next().is_none()
        };
        let conventions = || settings.conventions.iter().copied();
        let is_listed = |convention: &Convention| has(convention) && !starts_with_emoji(*convention);
        let found = conventions().find(is_listed).or(conventions().find(has)).or(conventions().find(takes_any));
        found.or(conventions().next()).map(Self::Convention).ok_or_else(|| {
            Error::new("headers here follow `commit.patterns`, and relx cannot fill in a regex")
                .hint("give the whole header as `--subject`, without `--type` and `--scope`")
        })
    }

    pub fn choices(settings: &CommitSettings) -> Vec<Choice> {
        let mut choices = Vec::new();
        for &convention in &settings.conventions {
            let form = Self::Convention(convention);
            let choice =
                |kind: &str, label: String, meaning| Choice { form, kind: Some(kind.to_owned()), label, meaning };
            let before = choices.len();
            match convention {
                Convention::Gitmoji => {
                    choices.extend(
                        GITMOJIS.iter().map(|it| choice(it.emoji, format!("{} {}", it.emoji, it.code), it.description)),
                    );
                }
                Convention::Atom => choices.extend(ATOM.map(|(code, meaning)| choice(code, code.to_owned(), meaning))),
                _ => choices
                    .extend(settings.types_of(convention).map(|kind| choice(kind, kind.to_owned(), meaning(kind)))),
            }
            if choices.len() == before {
                choices.push(Choice {
                    form,
                    kind: None,
                    label: convention.name().to_owned(),
                    meaning: convention.shape(),
                });
            }
        }
        if !settings.patterns.is_empty() {
            choices.push(Choice {
                form: Self::Pattern,
                kind: None,
                label: "pattern".to_owned(),
                meaning: "Write the whole header",
            });
        }
        choices
    }

    pub fn has_scope(self) -> bool {
        use Convention::{Angular, Codemirror, Conventional, Ember, Gitmoji};
        matches!(self, Self::Convention(Conventional | Angular | Gitmoji | Ember | Codemirror))
    }

    /// `marked` adds the `!`, in the forms that have one.
    pub fn header(self, kind: &str, scope: &str, marked: bool, subject: &str) -> String {
        let Self::Convention(convention) = self else { return subject.to_owned() };
        let mark = if marked { "!" } else { "" };
        let scoped = if scope.is_empty() { String::new() } else { format!("({scope})") };
        let words = |first: &str, second: &str| format!("{first} {second}").trim().to_owned();
        let opening = match convention {
            Convention::Conventional => format!("{kind}{scoped}{mark}:"),
            Convention::Angular => format!("{kind}{scoped}:"),
            Convention::Gitmoji if scope.is_empty() => gitmoji(kind).unwrap_or(kind).to_owned(),
            Convention::Gitmoji => format!("{} {scoped}:", gitmoji(kind).unwrap_or(kind)),
            Convention::Atom => kind.to_owned(),
            Convention::Eslint | Convention::Express | Convention::Jquery => format!("{kind}:"),
            Convention::Codemirror => format!("[{}]", words(scope, kind)),
            Convention::Ember => format!("[{}]", words(kind, scope)),
            Convention::Jshint => format!("[[{kind}]]"),
        };
        words(&opening, subject)
    }
}

fn starts_with_emoji(convention: Convention) -> bool {
    matches!(convention, Convention::Gitmoji | Convention::Atom)
}

/// A gitmoji as the user spelled it; a bare name, such as `bug`, becomes its character.
fn gitmoji(kind: &str) -> Option<&str> {
    Gitmoji::find(kind).map(|_| kind).or_else(|| Gitmoji::find(&format!(":{kind}:")).map(|found| found.emoji))
}

fn meaning(kind: &str) -> &'static str {
    let found = MEANINGS.iter().find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(kind)));
    found.map_or("", |(_, meaning)| meaning)
}
