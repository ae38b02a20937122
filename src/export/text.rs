//! The text of a CAD file. Formatting numbers is most of the work of writing one.

use crate::error::{Error, Result};
use std::ops::Range;

/// ASCII text under construction.
#[derive(Default)]
pub struct Ascii {
    bytes: Vec<u8>,
    /// Whether some number was not finite, or too large to write.
    is_spoilt: bool,
}

impl Ascii {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn reserve(&mut self, bytes: usize) {
        self.bytes.reserve(bytes);
    }

    pub fn put(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.bytes.extend_from_slice(text.as_ref());
        self
    }

    pub fn put_part(&mut self, other: &Self, part: Range<usize>) -> &mut Self {
        self.is_spoilt |= other.is_spoilt;
        self.put(&other.bytes[part])
    }

    pub fn whole(&mut self, value: u64) -> &mut Self {
        self.put(itoa::Buffer::new().format(value))
    }

    /// `value` rounded to `DECIMALS` places, with a point and at least one place, and never `-0.0`.
    pub fn real<const DECIMALS: u32>(&mut self, value: f64) -> &mut Self {
        let (unit, size) = (10_u64.pow(DECIMALS), value.abs());
        if size.is_nan() || size > 1e15 {
            self.is_spoilt = true;
            return self;
        }
        let places = ((size - size as i64 as f64) * unit as f64 + 0.5) as i64 as u64;
        let (whole, places) = (size as i64 as u64 + places / unit, places % unit);
        if value < 0.0 && (whole, places) != (0, 0) {
            self.put("-");
        }
        self.whole(whole).put(".");
        if places == 0 {
            return self.put("0");
        }
        // The unit's own digit keeps the zeros after the point.
        self.put(&itoa::Buffer::new().format(unit + places).as_bytes()[1..]);
        while self.bytes.pop_if(|digit| *digit == b'0').is_some() {}
        self
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        match self.is_spoilt {
            true => Err(Error::input(
                "a coordinate of this design is not a finite number, so no file was written",
            )
            .with_hint("check the design for sizes that are out of all proportion")),
            false => Ok(self.bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(value: f64) -> Result<String> {
        let mut text = Ascii::default();
        text.real::<9>(value);
        Ok(String::from_utf8(text.finish()?).unwrap())
    }

    #[test]
    fn numbers_read_back() {
        for (value, text) in [
            (0.0, "0.0"),
            (-1e-12, "0.0"),
            (9.9999999999, "10.0"),
            (-0.05, "-0.05"),
            (120.0, "120.0"),
        ] {
            assert_eq!(written(value).unwrap(), text);
        }
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let value = (random.f64() - 0.5) * 10f64.powi(random.i32(-9..6));
            assert!(
                (written(value).unwrap().parse::<f64>().unwrap() - value).abs() < 5.2e-10,
                "{value}"
            );
        }
    }

    #[test]
    fn no_file_holds_a_nan() {
        assert!(written(f64::NAN).is_err() && written(f64::NEG_INFINITY).is_err());
    }
}
