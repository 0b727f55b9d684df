//! Adds trailers to a message where git would, and leaves its comments as they are.

use crate::git::Repo;
use crate::message::{CHERRY_PICKED, Cleanup, Footer, Line, Lines};
use crate::report::{Error, Result};

pub(super) const SIGN_OFF: &str = "Signed-off-by: ";

/// The trailer that `git commit --signoff` adds.
pub fn sign_off(repo: &Repo) -> Result<String> {
    let identity = repo.git(["var", "GIT_COMMITTER_IDENT"]).run()?;
    match identity.rsplit_once('>') {
        Some((who, _time)) => Ok(format!("{SIGN_OFF}{who}>")),
        None => Err(Error::new("git names no committer to sign off").hint("set `user.name` and `user.email`")),
    }
}

/// `file` with `trailer` as its last line, unless it has that line somewhere.
pub fn add_sign_off(file: &str, cleanup: Cleanup<'_>, trailer: &str) -> String {
    if cleanup.apply(file).text.lines().any(|line| line == trailer) {
        file.to_owned()
    } else {
        add_trailer(file, cleanup, trailer)
    }
}

/// `file` with `trailer` among its trailers: a sign-off last, and any other above the sign-offs.
pub(super) fn add_trailer(file: &str, cleanup: Cleanup<'_>, trailer: &str) -> String {
    let cleaned = cleanup.apply(file);
    let message = cleaned.text.trim_end();
    let lines: Vec<Line<'_>> = Lines::new(message).collect();
    let last_paragraph = lines.iter().rposition(|line| line.content.is_empty()).map(|blank| &lines[blank + 1..]);
    let trailers = last_paragraph.filter(|lines| are_trailers(lines)).unwrap_or_default();
    let first_sign_off = trailers.iter().find(|line| line.text.starts_with(SIGN_OFF));
    let (offset, added) = match first_sign_off {
        Some(line) if !trailer.starts_with(SIGN_OFF) => {
            (line.text.as_ptr().addr() - message.as_ptr().addr(), format!("{trailer}\n"))
        }
        _ if trailers.is_empty() => (message.len(), format!("\n\n{trailer}")),
        _ => (message.len(), format!("\n{trailer}")),
    };
    let (above, below) = file.split_at(cleaned.source_offset(offset));
    [above, &added, below].concat()
}

/// By git's rules, under which `Closes #8` and `BREAKING CHANGE: x` are not.
fn are_trailers(lines: &[Line<'_>]) -> bool {
    let is_trailer = |line: &Line<'_>| {
        let has_colon = |footer: Footer<'_>| line.content[footer.token.len()..].starts_with(':');
        Footer::on(line, &[]).is_some_and(has_colon) || line.text.starts_with(CHERRY_PICKED)
    };
    lines.first().is_some_and(is_trailer)
        && lines.iter().all(|line| is_trailer(line) || line.text.starts_with([' ', '\t']))
}
