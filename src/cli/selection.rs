//! The flags that `next`, `changelog` and `release` share.
