//! How packages are known once the config is resolved.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

/// A package's place in the config. It indexes any list that has one item for each package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PackageId(usize);

/// Iterates in the config's order.
pub type PackageSet = BTreeSet<PackageId>;

impl PackageId {
    pub const fn new(index: usize) -> Self {
        Self(index)
    }

    /// The ids of a list of `count` packages.
    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (0..count).map(Self)
    }

    pub fn index(self) -> usize {
        self.0
    }
}

impl<T> Index<PackageId> for [T] {
    type Output = T;

    fn index(&self, id: PackageId) -> &T {
        &self[id.0]
    }
}

impl<T> Index<PackageId> for Vec<T> {
    type Output = T;

    fn index(&self, id: PackageId) -> &T {
        &self[id.0]
    }
}

impl<T> IndexMut<PackageId> for Vec<T> {
    fn index_mut(&mut self, id: PackageId) -> &mut T {
        &mut self[id.0]
    }
}
