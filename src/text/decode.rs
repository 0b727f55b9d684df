//! Bytes to text and back, in whatever encoding they were saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads text that is never written back, such as a commit message. It cannot fail.
///
/// UTF-16 is known by its own marks; then `declared` counts (a label such as `ISO-8859-1`); else it is
/// UTF-8, with U+FFFD for bad bytes. A UTF-8 byte-order mark stays in the text, for the caller to check.
pub fn decode<'a>(bytes: &'a [u8], declared: Option<&str>) -> Cow<'a, str> {
    if let Some((encoding, mark)) = utf16(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    let encoding = declared.and_then(by_label).unwrap_or(UTF_8);
    as_it_is(bytes, encoding).unwrap_or_else(|| encoding.decode_without_bom_handling(bytes).0)
}

/// Valid UTF-8 goes past the library, whose first call asks the processor what it can do: slow in a virtual machine.
fn as_it_is<'a>(bytes: &'a [u8], encoding: &Encoding) -> Option<Cow<'a, str>> {
    (encoding == UTF_8).then(|| str::from_utf8(bytes).ok())?.map(Cow::Borrowed)
}

/// Git takes iconv's names, some of which the Encoding Standard spells otherwise.
fn by_label(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase();
    let standard = match label.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "eucjp" => "euc-jp",
        "latin-1" => "latin1",
        other => other,
    };
    // Bytes that reach this point are not UTF-16, whatever the label says.
    Encoding::for_label_no_replacement(standard.as_bytes()).filter(|found| ![UTF_16LE, UTF_16BE].contains(found))
}

/// The kind of UTF-16 that `bytes` are in, and the length of their byte-order mark.
fn utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        [0xFF, 0xFE, ..] => Some((UTF_16LE, 2)),
        [0xFE, 0xFF, ..] => Some((UTF_16BE, 2)),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }
}

/// A file's text, with what it takes to write changed text back in the same encoding.
#[derive(Clone, Debug)]
pub struct TextFile {
    /// The text without its byte-order mark; line ends are as saved.
    pub text: String,
    encoding: &'static Encoding,
    mark: bool,
}

impl TextFile {
    /// Reads a file so that [`encode`](Self::encode) gives its bytes again.
    ///
    /// Bytes that are not Unicode are read as Windows-1252. That maps every byte to a character and
    /// back, so ASCII can be edited in any code page without knowing which one it is.
    pub fn read(bytes: &[u8]) -> Self {
        let (encoding, mark) = match (utf16(bytes), bytes) {
            (Some(found), _) => found,
            (None, [0xEF, 0xBB, 0xBF, ..]) => (UTF_8, 3),
            (None, _) => (UTF_8, 0),
        };
        let body = &bytes[mark..];
        let strict = || encoding.decode_without_bom_handling_and_without_replacement(body);
        let (text, encoding, mark) = match as_it_is(body, encoding).or_else(strict) {
            Some(text) => (text, encoding, mark > 0),
            None if encoding == UTF_8 => (WINDOWS_1252.decode_without_bom_handling(body).0, WINDOWS_1252, mark > 0),
            None => (WINDOWS_1252.decode_without_bom_handling(bytes).0, WINDOWS_1252, false),
        };
        Self { text: text.into_owned(), encoding, mark }
    }

    /// The position of the first character that is only a guess, if the file is in a legacy code page.
    pub fn first_guess(&self) -> Option<usize> {
        (self.encoding == WINDOWS_1252).then(|| self.text.find(|c: char| !c.is_ascii())).flatten()
    }

    /// The line end that the file's first line has.
    pub fn line_end(&self) -> &'static str {
        match self.text.find('\n') {
            Some(newline) if self.text[..newline].ends_with('\r') => "\r\n",
            _ => "\n",
        }
    }

    /// `text` in this file's encoding; `None` if its code page lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.mark { "\u{FEFF}" } else { "" };
        let units = || mark.encode_utf16().chain(text.encode_utf16());
        if self.encoding == UTF_16LE {
            Some(units().flat_map(u16::to_le_bytes).collect())
        } else if self.encoding == UTF_16BE {
            Some(units().flat_map(u16::to_be_bytes).collect())
        } else {
            let (body, _, lacks_some) = self.encoding.encode(text);
            (!lacks_some).then(|| [mark.as_bytes(), &body].concat())
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_declared_code_page_is_honoured() {
        assert_eq!(decode(b"caf\xE9", Some("ISO-8859-1")), "café");
        assert_eq!(decode(b"\x8F\x43\x90\xB3", Some("CP932")), "修正");
        assert_eq!(decode(b"caf\xE9", None), "caf\u{FFFD}");
    }

    #[test]
    fn utf16_is_read_with_or_without_its_mark() {
        assert_eq!(decode(b"\xFF\xFEa\0b\0", None), "ab");
        assert_eq!(decode(b"\0a\0b", Some("UTF-8")), "ab");
    }

    #[test]
    fn a_code_page_refuses_what_it_cannot_hold() {
        let file = TextFile::read(b"caf\xE9");
        assert_eq!(file.first_guess(), Some(3));
        assert_eq!(file.encode("修"), None);
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(256))]

        #[test]
        fn any_file_is_written_back_as_it_was(
            mark in prop::sample::select(vec![&b""[..], b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF", b"a\0b\0"]),
            body in prop::collection::vec(any::<u8>(), 0..12),
        ) {
            let bytes = [mark, &body].concat();
            let file = TextFile::read(&bytes);
            prop_assert_eq!(file.encode(&file.text), Some(bytes));
        }
    }
}
