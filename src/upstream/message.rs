//! The commit message for the inputs that changed.

use super::input::Input;
use crate::text::counted;
use crate::version::Bump;

const LONGEST_HEADER: usize = 72;

/// `None` if no input has changed.
pub fn message(inputs: &[Input<'_>]) -> Option<String> {
    let changes: Vec<_> = inputs
        .iter()
        .filter_map(|input| input.change().map(|(old, bump)| (&input.settings.name, old, &input.now, bump)))
        .collect();
    let kind = match changes.iter().map(|&(.., bump)| bump).max()? {
        Bump::Major => "feat!",
        Bump::Minor => "feat",
        _ => "fix",
    };
    let named: Vec<String> = changes.iter().map(|(name, _, new, _)| format!("{name} to {new}")).collect();
    let mut header = format!("{kind}: update {}", in_words(&named));
    if header.chars().count() > LONGEST_HEADER {
        header = format!("{kind}: update {}", counted(changes.len(), "upstream input"));
    }

    // Not a list: under `multiple-changes`, each `- ` line would count as a change of its own.
    let body: String =
        changes.iter().map(|(name, old, new, _)| format!("Update {name} from {old} to {new}.\n")).collect();
    let breaking = changes.iter().filter(|&&(.., bump)| bump == Bump::Major);
    let footers: String =
        breaking.map(|(name, old, new, _)| format!("BREAKING CHANGE: {name} went from {old} to {new}.\n")).collect();
    Some(format!("{header}\n\n{body}\n{footers}").trim_end().to_owned())
}

fn in_words(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
