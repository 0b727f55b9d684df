//! JSON that is safe in a terminal and a CI log, and still parses to the original text.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, PrettyFormatter};

use crate::report::{Error, Result};
use crate::text::is_unprintable;

pub fn render(value: &impl Serialize) -> Result<String> {
    let mut bytes = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut bytes, EscapingFormatter(PrettyFormatter::new()));
    value.serialize(&mut serializer).map_err(|error| Error::caused("cannot write JSON", error))?;
    String::from_utf8(bytes).map_err(|error| Error::caused("cannot write JSON", error))
}

/// Writes as `\uXXXX` what a terminal or a CI runner would act on.
struct EscapingFormatter<'a>(PrettyFormatter<'a>);

macro_rules! delegate {
    ($($method:ident($($argument:ident: $kind:ty)?)),*) => {$(
        fn $method<W: ?Sized + Write>(&mut self, writer: &mut W $(, $argument: $kind)?) -> io::Result<()> {
            self.0.$method(writer $(, $argument)?)
        }
    )*};
}

impl Formatter for EscapingFormatter<'_> {
    delegate!(
        begin_array(), end_array(), begin_array_value(first: bool), end_array_value(),
        begin_object(), end_object(), begin_object_key(first: bool), begin_object_value(), end_object_value()
    );

    fn write_string_fragment<W: ?Sized + Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (offset, c) in fragment.char_indices() {
            let opens_command = c == '[' && {
                let before = &fragment.as_bytes()[..offset];
                before.ends_with(b"##")
                    || before.last_chunk::<5>().is_some_and(|word| word.eq_ignore_ascii_case(b"##vso"))
            };
            if opens_command || is_unprintable(c) {
                write!(writer, "{}\\u{:04x}", &fragment[written..offset], u32::from(c))?;
                written = offset + c.len_utf8();
            }
        }
        writer.write_all(&fragment.as_bytes()[written..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_and_escapes_are_hidden_yet_parse_back() {
        let text = "##[error] ##vso[task] \u{1b}[0m \u{9b} [ok]";
        let json = render(&text).unwrap();
        assert_eq!(json, r###""##\u005berror] ##vso\u005btask] \u001b[0m \u009b [ok]""###);
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), text);
    }
}
