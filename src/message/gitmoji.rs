//! The official gitmoji list (version 3.15), with the bump that its `semver` field gives each.

use super::Impact::{self, Major, Minor, Patch};
use super::emoji::is_same_character;

#[derive(Debug, PartialEq, Eq)]
pub struct Gitmoji {
    pub emoji: &'static str,
    /// With its colons.
    pub code: &'static str,
    pub impact: Option<Impact>,
    pub description: &'static str,
}

/// GitHub's other names for the same characters.
const ALIASES: [(&str, &str); 4] =
    [(":collision:", ":boom:"), (":pencil:", ":memo:"), (":hankey:", ":poop:"), (":shit:", ":poop:")];

impl Gitmoji {
    /// The entry for a character, with or without U+FE0F, or for a `:shortcode:` or its alias.
    pub fn find(text: &str) -> Option<&'static Self> {
        if !text.starts_with(':') {
            return GITMOJIS.iter().find(|gitmoji| is_same_character(gitmoji.emoji, text));
        }
        let code = ALIASES.iter().find(|(alias, _)| *alias == text).map_or(text, |(_, code)| code);
        GITMOJIS.iter().find(|gitmoji| gitmoji.code == code)
    }
}

const fn entry(emoji: &'static str, code: &'static str, impact: Option<Impact>, description: &'static str) -> Gitmoji {
    Gitmoji { emoji, code, impact, description }
}

pub static GITMOJIS: &[Gitmoji] = &[
    entry("🎨", ":art:", None, "Clean up the code's layout or structure"),
    entry("⚡️", ":zap:", Some(Patch), "Make it faster"),
    entry("🔥", ":fire:", None, "Delete code or files"),
    entry("🐛", ":bug:", Some(Patch), "Fix a bug"),
    entry("🚑️", ":ambulance:", Some(Patch), "Fix something urgent in production"),
    entry("✨", ":sparkles:", Some(Minor), "Add a feature"),
    entry("📝", ":memo:", None, "Write documentation"),
    entry("🚀", ":rocket:", None, "Deploy"),
    entry("💄", ":lipstick:", Some(Patch), "Change the look of the interface"),
    entry("🎉", ":tada:", None, "Start a project"),
    entry("✅", ":white_check_mark:", None, "Write or fix tests"),
    entry("🔒️", ":lock:", Some(Patch), "Close a security or privacy hole"),
    entry("🔐", ":closed_lock_with_key:", None, "Change secrets"),
    entry("🔖", ":bookmark:", None, "Mark a release"),
    entry("🚨", ":rotating_light:", None, "Silence compiler or linter warnings"),
    entry("🚧", ":construction:", None, "Save unfinished work"),
    entry("💚", ":green_heart:", None, "Get CI passing again"),
    entry("⬇️", ":arrow_down:", Some(Patch), "Move a dependency to an older version"),
    entry("⬆️", ":arrow_up:", Some(Patch), "Move a dependency to a newer version"),
    entry("📌", ":pushpin:", Some(Patch), "Keep a dependency at one version"),
    entry("👷", ":construction_worker:", None, "Change the CI set-up"),
    entry("📈", ":chart_with_upwards_trend:", Some(Patch), "Change analytics or tracking"),
    entry("♻️", ":recycle:", None, "Refactor"),
    entry("➕", ":heavy_plus_sign:", Some(Patch), "Add a dependency"),
    entry("➖", ":heavy_minus_sign:", Some(Patch), "Drop a dependency"),
    entry("🔧", ":wrench:", Some(Patch), "Change configuration"),
    entry("🔨", ":hammer:", None, "Change scripts for developers"),
    entry("🌐", ":globe_with_meridians:", Some(Patch), "Translate or localise"),
    entry("✏️", ":pencil2:", Some(Patch), "Fix a typo"),
    entry("💩", ":poop:", None, "Leave poor code to improve later"),
    entry("⏪️", ":rewind:", Some(Patch), "Revert an earlier change"),
    entry("🔀", ":twisted_rightwards_arrows:", None, "Merge a branch"),
    entry("📦️", ":package:", Some(Patch), "Change built files or packages"),
    entry("👽️", ":alien:", Some(Patch), "Follow a change in an outside API"),
    entry("🚚", ":truck:", None, "Move or rename files, paths or routes"),
    entry("📄", ":page_facing_up:", None, "Change the licence"),
    entry("💥", ":boom:", Some(Major), "Break compatibility"),
    entry("🍱", ":bento:", Some(Patch), "Change images, fonts or other assets"),
    entry("♿️", ":wheelchair:", Some(Patch), "Make it more accessible"),
    entry("💡", ":bulb:", None, "Comment the source"),
    entry("🍻", ":beers:", None, "Write code after a few drinks"),
    entry("💬", ":speech_balloon:", Some(Patch), "Change wording or literals"),
    entry("🗃️", ":card_file_box:", Some(Patch), "Change the database"),
    entry("🔊", ":loud_sound:", None, "Log more"),
    entry("🔇", ":mute:", None, "Log less"),
    entry("👥", ":busts_in_silhouette:", None, "Credit contributors"),
    entry("🚸", ":children_crossing:", Some(Patch), "Make it easier to use"),
    entry("🏗️", ":building_construction:", None, "Change the architecture"),
    entry("📱", ":iphone:", Some(Patch), "Fit the layout to more screen sizes"),
    entry("🤡", ":clown_face:", None, "Write mocks"),
    entry("🥚", ":egg:", Some(Patch), "Hide an easter egg"),
    entry("🙈", ":see_no_evil:", None, "Change what git ignores"),
    entry("📸", ":camera_flash:", None, "Record test snapshots"),
    entry("⚗️", ":alembic:", Some(Patch), "Try an experiment"),
    entry("🔍️", ":mag:", Some(Patch), "Help search engines"),
    entry("🏷️", ":label:", Some(Patch), "Change type definitions"),
    entry("🌱", ":seedling:", None, "Change seed data"),
    entry("🚩", ":triangular_flag_on_post:", Some(Patch), "Change feature flags"),
    entry("🥅", ":goal_net:", Some(Patch), "Handle errors"),
    entry("💫", ":dizzy:", Some(Patch), "Change animations or transitions"),
    entry("🗑️", ":wastebasket:", Some(Patch), "Deprecate code"),
    entry("🛂", ":passport_control:", Some(Patch), "Change authorisation, roles or permissions"),
    entry("🩹", ":adhesive_bandage:", Some(Patch), "Fix a small bug"),
    entry("🧐", ":monocle_face:", None, "Explore data"),
    entry("⚰️", ":coffin:", None, "Delete unused code"),
    entry("🧪", ":test_tube:", None, "Write a test that fails for now"),
    entry("👔", ":necktie:", Some(Patch), "Change business logic"),
    entry("🩺", ":stethoscope:", None, "Change health checks"),
    entry("🧱", ":bricks:", None, "Change infrastructure"),
    entry("🧑‍💻", ":technologist:", None, "Make life easier for developers"),
    entry("💸", ":money_with_wings:", None, "Set up sponsorship or payments"),
    entry("🧵", ":thread:", None, "Change threading or concurrency"),
    entry("🦺", ":safety_vest:", None, "Change validation"),
    entry("✈️", ":airplane:", None, "Work better offline"),
];
