//! Commit and tag objects, read from their raw bytes.

use memchr::{memchr, memmem, memrchr};

use super::Oid;
use crate::message::SIZE_LIMIT;
use crate::text::decode;

/// How much of a commit or tag is read: the longest message, and room for signatures before it.
pub(super) const READ_LIMIT: usize = SIZE_LIMIT + (1 << 18);

/// How much of an oversized message's first line is kept, to name the commit by.
const EXCERPT: usize = 200;

#[derive(Clone, Debug)]
pub struct Commit {
    pub id: Oid,
    pub tree: Oid,
    /// As the commit names them; a shallow clone may lack them.
    pub parents: Vec<Oid>,
    pub author_name: String,
    pub author_email: String,
    /// When it was first written, in seconds since 1970.
    pub authored: i64,
    /// When it was committed.
    pub time: Time,
    /// Decoded as the commit's `encoding` header says. Only the start of its first line if `oversized`.
    pub message: String,
    /// The message is over the limit of 1 MiB.
    pub oversized: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Time {
    /// Since 1970, in UTC.
    pub seconds: i64,
    /// The writer's time zone, east of UTC.
    pub offset_minutes: i32,
}

/// A commit or tag object, split into header lines and message.
pub(super) struct RawObject<'a> {
    headers: &'a [u8],
    message: &'a [u8],
    oversized: bool,
}

impl<'a> RawObject<'a> {
    /// `data` is the start of an object that is `size` bytes long.
    pub fn new(data: &'a [u8], size: usize) -> Self {
        let end = memchr::memchr_iter(b'\n', data).find(|&newline| data.get(newline + 1) == Some(&b'\n'));
        let (headers, message) = end.map_or((data, &[][..]), |end| (&data[..end], &data[end + 2..]));
        if size <= data.len() && message.len() <= SIZE_LIMIT {
            return Self { headers, message, oversized: false };
        }
        let start = &message[..EXCERPT.min(message.len())];
        Self { headers, message: &start[..memchr(b'\n', start).unwrap_or(start.len())], oversized: true }
    }

    fn lines(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let mut rest = self.headers;
        std::iter::from_fn(move || {
            let (line, after) = rest.split_at(memchr(b'\n', rest).unwrap_or(rest.len()));
            rest = after.get(1..).unwrap_or_default();
            (!line.is_empty()).then_some(line)
        })
    }

    /// The value of the first header called `name`.
    pub fn header(&self, name: &str) -> Option<&'a [u8]> {
        self.lines().find_map(|line| line.strip_prefix(name.as_bytes())?.strip_prefix(b" "))
    }

    /// Git takes as parents only the lines that directly follow the tree.
    pub fn parents(&self) -> impl Iterator<Item = Oid> + use<'a> {
        self.lines().skip(1).map_while(|line| Oid::parse(line.strip_prefix(b"parent ")?))
    }

    /// The date in the header `who`; 1970 if it is malformed.
    pub fn time(&self, who: &str) -> Time {
        let date = self.header(who).and_then(|line| str::from_utf8(after_address(line)).ok()).unwrap_or_default();
        let mut numbers = date.split_ascii_whitespace().map(str::parse::<i64>);
        let (seconds, zone) = (numbers.next().and_then(Result::ok), numbers.next().and_then(Result::ok));
        let zone = zone.filter(|zone| (-2359..=2359).contains(zone)).unwrap_or(0) as i32;
        Time { seconds: seconds.unwrap_or(0), offset_minutes: zone / 100 * 60 + zone % 100 }
    }

    /// Appends an object that holds only what [`commit`](Self::commit) reads, unless this one is oversized.
    pub fn abridge(&self, into: &mut Vec<u8>) {
        if self.oversized {
            return;
        }
        for line in self.lines() {
            let kept: [&[u8]; 2] = match line {
                _ if line.starts_with(b"committer ") => [b"committer ", after_address(line)],
                _ if [&b"tree "[..], b"author ", b"encoding "].iter().any(|name| line.starts_with(name)) => [line, b""],
                _ => continue,
            };
            kept.iter().for_each(|piece| into.extend_from_slice(piece));
            into.push(b'\n');
        }
        into.push(b'\n');
        into.extend_from_slice(self.message);
    }

    /// `None` if the object names no tree.
    pub fn commit(&self, id: Oid, parents: Vec<Oid>) -> Option<Commit> {
        let encoding = self.header("encoding").and_then(|label| str::from_utf8(label).ok());
        let text = |bytes: &[u8]| decode(bytes, encoding).into_owned();
        let mut author = self.header("author").unwrap_or_default().split(|byte| matches!(byte, b'<' | b'>'));
        Some(Commit {
            id,
            tree: Oid::parse(self.header("tree")?)?,
            parents,
            author_name: text(author.next().unwrap_or_default().trim_ascii()),
            author_email: text(author.next().unwrap_or_default()),
            authored: self.time("author").seconds,
            time: self.time("committer"),
            message: text(self.message),
            oversized: self.oversized,
        })
    }

    /// A tag's message, without the signature that follows it.
    pub fn tag_message(&self) -> String {
        let end = memmem::rfind(self.message, b"\n-----BEGIN ").map_or(self.message.len(), |newline| newline + 1);
        decode(&self.message[..end], None).into_owned()
    }
}

fn after_address(line: &[u8]) -> &[u8] {
    &line[memrchr(b'>', line).map_or(0, |bracket| bracket + 1)..]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(data: &[u8]) -> Option<Commit> {
        let raw = RawObject::new(data, data.len());
        raw.commit(Oid::parse("1".repeat(40))?, raw.parents().collect())
    }

    fn object(rest: &[u8]) -> Vec<u8> {
        [format!("tree {0}\nparent {0}\n", "a".repeat(40)).as_bytes(), rest].concat()
    }

    #[test]
    fn a_signed_commit_in_a_code_page_reads_the_same_when_abridged() {
        let whole = object(
            b"author T\xE9st <dev@example.com> 1 +0000\ncommitter Test <test@example.com> 99 -0130\n\
              gpgsig -----BEGIN\n \n encoding no\nencoding ISO-8859-1\n\nfix: caf\xE9\n\nbody\n",
        );
        let mut abridged = Vec::new();
        RawObject::new(&whole, whole.len()).abridge(&mut abridged);
        for commit in [read(&whole).unwrap(), read(&abridged).unwrap()] {
            assert_eq!(commit.message, "fix: café\n\nbody\n");
            assert_eq!((&*commit.author_name, &*commit.author_email), ("Tést", "dev@example.com"));
            assert_eq!(commit.time, Time { seconds: 99, offset_minutes: -90 });
        }
    }

    #[test]
    fn a_message_is_oversized_only_past_the_limit() {
        let of_length =
            |length: usize| read(&object(format!("\nfix: a\n{}", "x".repeat(length - 7)).as_bytes())).unwrap();
        assert!(!of_length(SIZE_LIMIT).oversized);
        let over = of_length(SIZE_LIMIT + 1);
        assert_eq!((over.oversized, &*over.message), (true, "fix: a"));
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(256))]

        #[test]
        fn any_bytes_after_the_tree_make_a_commit(
            pieces in prop::collection::vec(prop::sample::select(vec![
                &b"\n"[..], b"author ", b"committer ", b"encoding ", b"<", b">", b" ", b"-9223372036854775808", b"\xFF",
            ]), 0..16),
        ) {
            prop_assert_eq!(read(&object(&pieces.concat())).map(|commit| commit.parents.len()), Some(1));
        }
    }
}
