//! The logging commands of GitHub and Azure, built so that no value can end one or start another.

use crate::text::printable;

/// A line such as `::error title=T::text`.
pub fn github_command(name: &str, properties: &[(&str, &str)], text: &str) -> String {
    let escape = |text: &str| printable(text).replace('%', "%25").replace('\n', "%0A");
    let property =
        |(key, value): &(&str, &str)| format!("{key}={}", escape(value).replace(':', "%3A").replace(',', "%2C"));
    let properties = properties.iter().map(property).collect::<Vec<_>>().join(",");
    format!("::{name} {properties}::{}\n", escape(text))
}

/// A line such as `##vso[task.logissue type=error]text`.
pub fn azure_command(name: &str, properties: &[(&str, &str)], text: &str) -> String {
    let escape = |text: &str| printable(text).replace('%', "%AZP25").replace('\n', "%0A");
    let property =
        |(key, value): &(&str, &str)| format!("{key}={}", escape(value).replace(';', "%3B").replace(']', "%5D"));
    let properties = properties.iter().map(property).collect::<Vec<_>>().join(";");
    format!("##vso[{name} {properties}]{}\n", escape(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_cannot_leave_their_place() {
        assert_eq!(github_command("error", &[("title", "a,b::c")], "5%\nd"), "::error title=a%2Cb%3A%3Ac::5%25%0Ad\n");
        assert_eq!(
            azure_command("task.logissue", &[("code", "a;b]")], "5%\n##vso[x]"),
            "##vso[task.logissue code=a%3Bb%5D]5%AZP25%0A#\\#vso[x]\n"
        );
    }
}
