//! Checks outlines drawn elsewhere.
