//! A repository's files, as `manifest/` reads them.
