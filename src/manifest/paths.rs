//! Paths as git writes them: from the repository's root, with `/`; the root itself is the empty path.

/// `relative` as seen from `folder`, without `.` and `..`; `None` if it is absolute or leaves the root.
pub fn join(folder: &str, relative: &str) -> Option<String> {
    if relative.starts_with('/') || matches!(relative.as_bytes(), [_, b':', b'/' | b'\\', ..]) {
        return None;
    }
    let mut parts = Vec::new();
    for part in folder.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            name => parts.push(name),
        }
    }
    Some(parts.join("/"))
}

pub fn child(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

pub fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn file_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

pub fn extension(path: &str) -> &str {
    file_name(path).rsplit_once('.').map_or("", |(_, extension)| extension)
}

/// `folder`, then each folder above it up to the root.
pub fn upwards(folder: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder), |folder| (!folder.is_empty()).then(|| parent(folder)))
}

/// The rest of `path` after `folder`, if it lies below it.
pub fn below<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    if folder.is_empty() { Some(path) } else { path.strip_prefix(folder)?.strip_prefix('/') }
}

/// Whether a path goes through a folder that by custom holds samples or other people's code.
pub fn is_foreign(path: &str) -> bool {
    const FOLDERS: [&str; 16] = [
        "node_modules",
        "vendor",
        "vendored",
        "third_party",
        "third-party",
        "thirdparty",
        "external",
        "example",
        "examples",
        "sample",
        "samples",
        "templates",
        "test",
        "tests",
        "testdata",
        "fixtures",
    ];
    parent(path).split('/').any(|part| part.starts_with('.') || FOLDERS.iter().any(|it| part.eq_ignore_ascii_case(it)))
}

/// By its name, such as `Cargo.lock` or `pnpm-lock.yaml`.
pub fn is_lock_file(path: &str) -> bool {
    const ENDINGS: [&str; 5] = [".lock", "-lock.json", ".lock.json", "-lock.yaml", "-shrinkwrap.json"];
    ENDINGS.iter().any(|ending| path.ends_with(ending))
}
