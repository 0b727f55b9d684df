//! A draft, or the message of the commit that is amended, taken apart into the answers that would give it.

use super::composer::Parts;
use super::form::Form;
use crate::message::{Change, CommitSettings, Footer, Lines, Parser};

/// No text is left out: what fits no other answer is in the subject or the body.
pub fn parts_of(text: &str, settings: &CommitSettings) -> Parts {
    let message = Parser::new(settings).parse(text);
    let (header, rest) = text.trim_start().split_once('\n').unwrap_or((text.trim(), ""));
    let prefix = message.head().map_or("", |head| head.ticket_prefix);
    let (prefix, header) =
        header.trim_end().strip_prefix(prefix).map_or(("", header.trim_end()), |bare| (prefix, bare));
    let parts = message.head().and_then(|head| of_header(header, head));
    let mut parts = parts.unwrap_or_else(|| Parts { subject: header.to_owned(), ..Parts::default() });
    parts.ticket = settings.tickets().find(prefix).collect::<Vec<_>>().join(", ");
    if message.overridden {
        rest.trim().clone_into(&mut parts.body);
        return parts;
    }
    let sections = message.sections();
    sections.body.clone_into(&mut parts.body);
    for line in Lines::new(sections.footer) {
        match parts.footers.last_mut() {
            Some(last) if Footer::on(&line, &settings.breaking_keywords).is_none() => {
                *last += &format!("\n{}", line.text)
            }
            _ => parts.footers.push(line.text.to_owned()),
        }
    }
    parts.footers.iter_mut().for_each(|footer| footer.truncate(footer.trim_end().len()));
    let note_of = |footer: &str| {
        let opening = Footer::on(&Lines::new(footer).next()?, &settings.breaking_keywords)?;
        Some(footer.split_once(':').filter(|_| opening.breaking)?.1.trim().to_owned())
    };
    if let Some((index, note)) = parts.footers.iter().enumerate().find_map(|(at, footer)| Some((at, note_of(footer)?)))
    {
        parts.footers.remove(index);
        parts.breaking = Some(note);
    }
    parts
}

/// `None` unless the parts make the same header again.
fn of_header(header: &str, change: &Change<'_>) -> Option<Parts> {
    let form = Form::Convention(change.convention()?);
    // The parser leaves a pull request's number out of the subject.
    let subject = if change.subject.is_empty() { "" } else { &header[header.rfind(change.subject)?..] };
    let kind = change.kind.or_else(|| header.split(' ').next())?;
    let (scope, is_marked) = (change.scope.unwrap_or_default(), change.marker.is_some());
    let parts = Parts {
        form,
        kind: kind.to_owned(),
        scope: scope.to_owned(),
        subject: subject.to_owned(),
        breaking: is_marked.then(String::new),
        ..Parts::default()
    };
    (form.header(kind, scope, is_marked, subject) == header).then_some(parts)
}
