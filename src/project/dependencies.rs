//! What the manifests say about the packages' dependencies. They are read only where that can matter.

use super::Project;
use super::relations::Relations;
use crate::manifest::{Dependency, Manifests, SharedTables};
use crate::report::Result;

/// For each package, the packages that it needs.
pub fn read(project: &Project<'_>, manifests: &Manifests<'_>) -> Result<Vec<Vec<Dependency>>> {
    if project.packages.len() > 1 { manifests.dependencies() } else { Ok(vec![Vec::new()]) }
}

pub fn relations(project: &Project<'_>, needs: &[Vec<Dependency>]) -> Relations {
    let ids = |needs: &Vec<Dependency>| needs.iter().map(|need| need.package).collect();
    let groups: Vec<_> = project.packages.iter().map(|package| package.group).collect();
    Relations::new(&groups, needs.iter().map(ids).collect())
}

/// Without `[[package]]`, every file is the one package's. A manifest that cannot be read stops the release later.
pub fn shared_tables(project: &Project<'_>, manifests: &Manifests<'_>) -> SharedTables {
    if project.settings.packages.is_empty() {
        return SharedTables::default();
    }
    manifests.shared_tables().unwrap_or_default()
}
