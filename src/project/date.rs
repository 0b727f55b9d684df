//! The day of a release.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::report::{Error, Result};

/// Today in UTC, or the day that `SOURCE_DATE_EPOCH` names.
pub fn release_date() -> Result<Date> {
    let moment = match std::env::var_os("SOURCE_DATE_EPOCH").filter(|value| !value.is_empty()) {
        None => Timestamp::now(),
        Some(value) => {
            let value = value.to_string_lossy();
            value.trim().parse().ok().and_then(|seconds| Timestamp::from_second(seconds).ok()).ok_or_else(|| {
                Error::new(format!("SOURCE_DATE_EPOCH is `{value}`, which is not a timestamp"))
                    .hint("set it to the number of seconds since 1970, as `date +%s` prints, or unset it")
            })?
        }
    };
    Ok(TimeZone::UTC.to_datetime(moment).date())
}
