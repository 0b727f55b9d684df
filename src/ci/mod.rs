//! What a CI system says about the run, and the outputs that it takes.
