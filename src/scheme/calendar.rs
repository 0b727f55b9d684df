//! Calendar versions: a format of calver.org's tokens, and the version that follows another under it.

use std::fmt;

use jiff::civil::Date;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Scheme, Version};

/// A format such as `YYYY.0M.MICRO`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline)]
pub struct CalendarFormat {
    text: String,
    parts: Vec<Part>,
}

/// One number of a version.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    /// Several tokens may share a number, as in `YYYY0M`.
    Date(Vec<Token>),
    Counter(Counter),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counter {
    Micro,
    Minor,
    Major,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Token {
    unit: Unit,
    is_padded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Year,
    /// Counted from 2000.
    ShortYear,
    Month,
    Week,
    Day,
}

const TOKENS: [(&str, Unit); 9] = [
    ("YYYY", Unit::Year),
    ("YY", Unit::ShortYear),
    ("0Y", Unit::ShortYear),
    ("MM", Unit::Month),
    ("0M", Unit::Month),
    ("WW", Unit::Week),
    ("0W", Unit::Week),
    ("DD", Unit::Day),
    ("0D", Unit::Day),
];

/// Why no version follows another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CalendarError {
    /// The last version's date is after the day of the release.
    Ahead,
    /// The period is the same, and no counter follows the date.
    Repeats,
    Overflow,
}

impl CalendarFormat {
    /// How many numbers its versions have.
    pub fn length(&self) -> usize {
        self.parts.len()
    }

    /// The version after `last`, for a change as large as `size`. With no `day`, it stays in the period of `last`.
    pub fn next(&self, last: &Version, day: Option<Date>, size: Counter) -> Result<Version, CalendarError> {
        let old_numbers = last.numbers().chain(std::iter::repeat(0));
        let (mut numbers, mut has_grown) = (Vec::new(), false);
        for (index, (part, old)) in self.parts.iter().zip(old_numbers).enumerate() {
            let new = match part {
                Part::Date(tokens) => day.map_or(old, |day| self.date_number(tokens, day)),
                Part::Counter(_) if has_grown => 0,
                Part::Counter(counter) if *counter <= size || index + 1 == self.length() => {
                    old.checked_add(1).ok_or(CalendarError::Overflow)?
                }
                Part::Counter(_) => old,
            };
            if !has_grown && new < old {
                return Err(CalendarError::Ahead);
            }
            has_grown |= new > old;
            numbers.push(new);
        }
        if has_grown { Ok(self.version(&numbers)) } else { Err(CalendarError::Repeats) }
    }

    /// `version` with this format's padding; `None` if its numbers are not a date and counters of this format.
    pub fn fit(&self, version: &Version) -> Option<Version> {
        let mut numbers: Vec<u64> = version.numbers().collect();
        // A file that needs three numbers has `2024.1.0` for `2024.1`.
        if self.length() == 2 && matches!(numbers[..], [_, _, 0]) {
            numbers.pop();
        }
        let fits = numbers.len() == self.length() && self.parts.iter().zip(&numbers).all(|(part, &n)| part.admits(n));
        let fitted = self.version(&numbers);
        if fits && fitted == version.stable() { fitted.with_prerelease(&version.prerelease()) } else { None }
    }

    fn version(&self, numbers: &[u64]) -> Version {
        let mut version = Version::from_numbers(numbers, Scheme::Calver);
        for (width, part) in version.widths.iter_mut().zip(&self.parts) {
            if let Part::Date(tokens) = part
                && tokens[0].is_padded
            {
                *width = 2 * tokens.len() as u8;
            }
        }
        version
    }

    fn units(&self) -> impl Iterator<Item = Unit> {
        let dates = self.parts.iter().flat_map(|part| if let Part::Date(tokens) = part { &tokens[..] } else { &[] });
        dates.map(|token| token.unit)
    }

    fn date_number(&self, tokens: &[Token], day: Date) -> u64 {
        let week = day.iso_week_date();
        // The last days of December can be in week 1, and the version must not go back then.
        let year = if self.units().any(|unit| unit == Unit::Week) { week.year() } else { day.year() };
        let value = |token: &Token| match token.unit {
            Unit::Year => year,
            Unit::ShortYear => year - 2000,
            Unit::Month => day.month().into(),
            Unit::Week => week.week().into(),
            Unit::Day => day.day().into(),
        };
        tokens.iter().fold(0, |number, token| number * 100 + u64::try_from(value(token)).unwrap_or(0))
    }
}

impl Part {
    fn parse(text: &str) -> Result<Self, String> {
        match text {
            "MAJOR" => return Ok(Self::Counter(Counter::Major)),
            "MINOR" => return Ok(Self::Counter(Counter::Minor)),
            "MICRO" => return Ok(Self::Counter(Counter::Micro)),
            _ => {}
        }
        let (mut tokens, mut rest) = (Vec::new(), text);
        while let Some(&(name, unit)) = TOKENS.iter().find(|(name, _)| rest.starts_with(name)) {
            tokens.push(Token { unit, is_padded: name.starts_with('0') });
            rest = &rest[name.len()..];
        }
        if text.contains("MODIFIER") {
            Err("leave `MODIFIER` out: a pre-release branch or `--pre` adds it".to_owned())
        } else if tokens.is_empty() || !rest.is_empty() {
            Err(format!(
                "`{text}` is not a calendar token; use YYYY, YY, 0Y, MM, 0M, WW, 0W, DD, 0D, MAJOR, MINOR and MICRO, \
                 separated by dots"
            ))
        } else if tokens[1..].iter().any(|token| !token.is_padded) {
            Err(format!("versions with `{text}` would not sort by date; join only 0M, 0W or 0D to another token"))
        } else {
            Ok(Self::Date(tokens))
        }
    }

    fn admits(&self, mut number: u64) -> bool {
        let Self::Date(tokens) = self else { return true };
        tokens.iter().enumerate().rev().all(|(index, token)| {
            let value = if index == 0 { number } else { number % 100 };
            number /= 100;
            match token.unit {
                Unit::Year => (1000..=9999).contains(&value),
                Unit::ShortYear => value < 1000,
                Unit::Month => (1..=12).contains(&value),
                Unit::Week => (1..=53).contains(&value),
                Unit::Day => (1..=31).contains(&value),
            }
        })
    }
}

impl Default for CalendarFormat {
    fn default() -> Self {
        let date = |unit, is_padded| Part::Date(vec![Token { unit, is_padded }]);
        let parts = vec![date(Unit::Year, false), date(Unit::Month, true), Part::Counter(Counter::Micro)];
        Self { text: "YYYY.0M.MICRO".to_owned(), parts }
    }
}

impl TryFrom<String> for CalendarFormat {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let format = Self { parts: text.split('.').map(Part::parse).collect::<Result<_, _>>()?, text };
        let units: Vec<Unit> = format.units().collect();
        let counters =
            format.parts.iter().filter_map(|part| if let Part::Counter(it) = part { Some(it) } else { None });
        let mut before_last_date = format.parts.iter().rev().skip_while(|part| matches!(part, Part::Counter(_)));
        if !(2..=4).contains(&format.length()) {
            Err("a calendar format has two to four numbers, as in `YYYY.0M.MICRO`".to_owned())
        } else if !matches!(units[..], [Unit::Year | Unit::ShortYear, ..])
            || !matches!(units[1..], [] | [Unit::Month | Unit::Week] | [Unit::Month, Unit::Day])
        {
            Err("the date is a year, then perhaps a week, a month, or a month and a day, as in `YYYY.0M.MICRO`"
                .to_owned())
        } else if !counters.is_sorted_by(|a, b| a > b)
            || before_last_date.any(|it| *it == Part::Counter(Counter::Micro))
        {
            Err("MAJOR, MINOR and MICRO come in this order and at most once each, and MICRO comes last".to_owned())
        } else {
            Ok(format)
        }
    }
}

impl From<CalendarFormat> for String {
    fn from(format: CalendarFormat) -> Self {
        format.text
    }
}

impl fmt::Display for CalendarFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use jiff::ToSpan;
    use jiff::civil::date;

    use super::*;

    fn format(text: &str) -> CalendarFormat {
        CalendarFormat::try_from(text.to_owned()).unwrap()
    }

    fn next(text: &str, last: &str, size: Counter) -> Result<String, CalendarError> {
        format(text).next(&last.parse().unwrap(), Some(date(2024, 1, 5)), size).map(|version| version.to_string())
    }

    #[test]
    fn each_token_is_filled_in_and_counters_restart_with_the_period() {
        assert_eq!(CalendarFormat::default(), format("YYYY.0M.MICRO"));
        for (text, last, size, expected) in [
            ("YYYY.0M.MICRO", "2023.12.7", Counter::Micro, "2024.01.0"),
            ("YYYY.0M.MICRO", "2024.01.9", Counter::Major, "2024.01.10"),
            ("YYYY.0M.MICRO", "3.2.1", Counter::Micro, "2024.01.0"),
            ("YY.MM.DD", "23.12.31", Counter::Micro, "24.1.5"),
            ("0Y.0W", "23.52", Counter::Micro, "24.01"),
            ("YYYY.0M.0D.MICRO", "2024.01.05", Counter::Micro, "2024.01.05.1"),
            ("YYYY0M0D.MICRO", "20240104.3", Counter::Micro, "20240105.0"),
            ("YYYY.0M0D.MICRO", "2024.0105.0", Counter::Micro, "2024.0105.1"),
            ("YY.MINOR.MICRO", "24.1.3", Counter::Micro, "24.1.4"),
            ("YY.MINOR.MICRO", "24.1.3", Counter::Major, "24.2.0"),
            ("YYYY.MINOR", "2024.1", Counter::Micro, "2024.2"),
            ("MAJOR.YYYY.MICRO", "2.2024.3", Counter::Major, "3.2024.0"),
        ] {
            assert_eq!(next(text, last, size).as_deref(), Ok(expected), "{text} after {last}");
        }
    }

    #[test]
    fn a_version_is_never_repeated_and_never_goes_back() {
        assert_eq!(next("YYYY.0M.0D", "2024.01.05", Counter::Major), Err(CalendarError::Repeats));
        assert_eq!(next("YYYY.0M.MICRO", "2024.02.0", Counter::Micro), Err(CalendarError::Ahead));
        assert_eq!(next("YYYY.MICRO", &format!("2024.{}", u64::MAX), Counter::Micro), Err(CalendarError::Overflow));
    }

    #[test]
    fn a_release_on_every_day_of_ten_years_goes_up_and_reads_back() {
        for format in ["YYYY.0W.MICRO", "YY.WW.MICRO", "0Y0M.0D", "YYYY.MM.DD.MICRO"].map(format) {
            let mut last = Version::new(0, 0, 0);
            for day in date(2005, 1, 1).series(1.day()).take(3660) {
                let version = format.next(&last, Some(day), Counter::Micro).unwrap();
                assert!(version > last, "{version} after {last}");
                let read: Version = version.to_string().parse().unwrap();
                assert_eq!(
                    [read.to_string(), format.fit(&read).unwrap().to_string()],
                    [(); 2].map(|()| version.to_string())
                );
                last = version;
            }
        }
    }

    #[test]
    fn a_named_version_is_padded_or_refused() {
        let fit = |text: &str| format("YYYY.0M.MICRO").fit(&text.parse().unwrap()).map(|it| it.to_string());
        assert_eq!(fit("2024.3.0-rc.1").as_deref(), Some("2024.03.0-rc.1"));
        for text in ["1.2.3", "2024.13.0", "2024.01", "2024.01.0.1", "2024.1.0.post1"] {
            assert_eq!(fit(text), None, "{text}");
        }
    }

    #[test]
    fn a_format_that_would_not_sort_by_date_is_refused() {
        let bad = ["", "YYYY", "YYYY-0M", "0M.YYYY", "YYYY.DD", "YYYY.0M.0W", "YYYYMM.MICRO", "YYYY.MICRO.0M"];
        for text in
            bad.into_iter().chain(["MAJOR.MINOR", "YYYY.MICRO.MICRO", "YYYY.0M.0D.MINOR.MICRO", "YYYY.MODIFIER"])
        {
            assert!(CalendarFormat::try_from(text.to_owned()).is_err(), "{text}");
        }
    }
}
