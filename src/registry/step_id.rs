//! The ids of the steps that publish. A clone stores them, so their form never changes.

use crate::scheme::Version;
use crate::text::stable_hash;

/// `publish:npm:app@1.3.0`, followed by the table's `registry` if it has one.
pub fn of_package(kind: &str, name: &str, version: &Version, registry: Option<&str>) -> String {
    let registry = registry.map(|registry| format!(":{}", crate::git::without_credentials(registry)));
    format!("publish:{kind}:{name}@{version}{}", registry.unwrap_or_default())
}

/// `publish:command:v1.3.0:` and the 64-bit FNV-1a hash of the command.
pub fn of_command(tag: &str, command: &str) -> String {
    format!("publish:command:{tag}:{:016x}", stable_hash(command.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_ids_keep_their_form() {
        assert_eq!(of_command("v1.3.0", "a"), "publish:command:v1.3.0:af63dc4c8601ec8c");
        let id = of_package("npm", "@acme/app", &Version::new(1, 3, 0), Some("https://me:word@example.com/"));
        assert_eq!(id, "publish:npm:@acme/app@1.3.0:https://example.com/");
    }
}
