//! The one parser, which hook, CI, version and changelog share. It accepts any text, in linear time.

use super::entries::{self, GIT_SQUASH, Listing};
use super::generated::{self, Merge};
use super::lines::{Lines, before, first_line, is_padding, strip_prefix_in_any_case};
use super::wrapper::{unwrap, without_draft_marks};
use super::{Change, CommitSettings, Footer, Generated, Message, SIZE_LIMIT, Tickets, grammar};

pub const BEGIN_OVERRIDE: &str = "BEGIN_COMMIT_OVERRIDE";

#[derive(Clone, Copy)]
pub struct Parser<'s> {
    settings: &'s CommitSettings,
}

impl<'s> Parser<'s> {
    pub fn new(settings: &'s CommitSettings) -> Self {
        Self { settings }
    }

    /// Reads a message as git stores it, up to the size limit.
    pub fn parse<'a>(&self, text: &'a str) -> Message<'a>
    where
        's: 'a,
    {
        let kept = &text[..text.floor_char_boundary(SIZE_LIMIT)];
        let block = Self::override_block(kept);
        Message { text, ..read(self.settings, block.unwrap_or(kept), block.is_some()) }
    }

    /// Reads a pull request's title, which may be marked as a draft.
    pub fn parse_title<'a>(&self, title: &'a str) -> Message<'a>
    where
        's: 'a,
    {
        Message { text: title, ..self.parse(without_draft_marks(title)) }
    }

    /// Reads the message that an `amend!` commit will give to its target, which is all under its header.
    pub fn parse_replacement<'a>(&self, amend: &Message<'a>) -> Option<Message<'a>>
    where
        's: 'a,
    {
        let has_one = amend.header.starts_with("amend! ") && !amend.rest.chars().all(is_padding);
        has_one.then(|| Message { text: amend.text, ..self.parse(amend.rest) })
    }

    pub fn tickets(&self) -> Tickets<'s> {
        self.settings.tickets()
    }

    /// Reads the override block in a pull request's description, if it has one.
    pub fn parse_override<'a>(&self, description: &'a str) -> Option<Message<'a>>
    where
        's: 'a,
    {
        Some(self.parse(description)).filter(|message| message.overridden)
    }

    /// The text between `BEGIN_COMMIT_OVERRIDE` and `END_COMMIT_OVERRIDE`, each on a line of its own.
    fn override_block(text: &str) -> Option<&str> {
        if !text.contains(BEGIN_OVERRIDE) {
            return None;
        }
        let opened = Lines::new(text).find(|line| !line.quoted && line.content == BEGIN_OVERRIDE)?.following;
        let end = Lines::new(opened).find(|line| line.content == "END_COMMIT_OVERRIDE")?;
        Some(before(opened, end.text)).filter(|block| !block.chars().all(is_padding))
    }
}

fn read<'a>(settings: &'a CommitSettings, text: &'a str, overridden: bool) -> Message<'a> {
    let (first_line, rest) = first_line(text);
    let (header, number) = unwrap(first_line);
    let tickets = settings.tickets();
    let (_, header_without_ticket) = tickets.split(header);
    let (generated, title, details, pull_request) = match Merge::of(header_without_ticket, rest) {
        Some(merge) => {
            let title = if merge.title.is_empty() { header } else { merge.title };
            (Some(Generated::Merge), title, merge.details, merge.pull_request.or(number))
        }
        None => {
            let of_gitlab = || rest.contains("See merge request ").then(|| generated::of_gitlab(rest))?;
            // Git folds a `fixup!` commit only if the mark comes first.
            let generated = Generated::of(header_without_ticket)
                .filter(|&generated| generated != Generated::Autosquash || header == header_without_ticket);
            (generated, header, rest, number.or_else(of_gitlab))
        }
    };
    let mut changes = match generated {
        // It will be folded into the commit that it names, and changes nothing on its own.
        Some(Generated::Autosquash) => vec![entries::free(header, settings)],
        _ => changes(settings, title, details, overridden),
    };
    for change in &mut changes {
        change.pull_request = change.pull_request.or(pull_request);
        if tickets.is_configured() && change.field("ticket").is_none() {
            change.fields.extend(tickets.of(change).first().map(|&ticket| ("ticket", ticket)));
        }
    }
    Message {
        text,
        first_line,
        header,
        header_without_ticket,
        rest,
        generated,
        changes,
        pull_request,
        release_as: release_as(text),
        overridden,
        keywords: &settings.breaking_keywords,
    }
}

fn changes<'a>(settings: &'a CommitSettings, title: &'a str, details: &'a str, overridden: bool) -> Vec<Change<'a>> {
    let multiple = settings.multiple_changes || overridden;
    let item = title.strip_prefix("- ").filter(|_| multiple).and_then(|item| entries::dashed(item, settings));
    let head = Change { details, ..item.unwrap_or_else(|| grammar::read(title, settings)) };
    let stars = !head.matches() && head.revert.is_none();
    let mut changes = vec![head];
    if stars || multiple {
        let listing = Listing { stars, git_squash: title == GIT_SQUASH, multiple, any_line: overridden };
        entries::read(details, listing, settings, &mut changes);
    }
    changes.iter_mut().for_each(read_details);
    if stars && changes.len() > 1 {
        let mut listed = changes.split_off(1);
        listed.retain(|change| change.matches() || change.breaking || change.revert.is_some());
        entries::cancel_reverts(&mut listed);
        changes.retain(|head| head.breaking || listed.is_empty());
        changes.append(&mut listed);
    }
    changes
}

/// Adds what the lines under a header say: breaking notes, and what a revert undoes.
fn read_details(change: &mut Change<'_>) {
    if let Some(revert) = &mut change.revert {
        revert.read_targets(change.details);
    }
    let breaks = |content| Footer::of_keyword(content, change.keywords).is_some();
    if Lines::new(change.details).any(|line| !line.quoted && breaks(line.content)) {
        let footers = change.sections().footers();
        let notes = footers.iter().filter(|footer| footer.breaking && !footer.value.is_empty());
        change.notes = notes.map(|footer| footer.note(change.details)).collect();
        change.breaking = true;
    }
}

fn release_as(text: &str) -> Option<&str> {
    // Few messages have it, and telling their lines apart is the dearer search.
    let ends_token = |colon: usize| {
        text.as_bytes()[..colon].last_chunk().is_some_and(|end: &[u8; 3]| end.eq_ignore_ascii_case(b"-As"))
    };
    text.match_indices(':').find(|&(colon, _)| ends_token(colon))?;
    let unquoted = Lines::new(text).filter(|line| !line.quoted);
    let value = unquoted.filter_map(|line| strip_prefix_in_any_case(line.content, "Release-As:")).last()?;
    let value = value.trim_start_matches(is_padding);
    Some(value.strip_prefix(['v', 'V']).unwrap_or(value))
}
