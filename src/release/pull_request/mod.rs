//! The release pull request.
