//! Stateful fakes of the three forges, on loopback.
