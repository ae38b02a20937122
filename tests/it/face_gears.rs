//! Tests of face gears.
