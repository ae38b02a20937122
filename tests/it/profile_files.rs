//! Tests of profile files.
