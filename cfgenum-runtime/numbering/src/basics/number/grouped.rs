//! Counts as people read them.

use super::Natural;
use std::fmt;

/// A count with its thousands set apart, or its leading digits if it is too long to read.
pub struct Grouped<'a>(pub &'a Natural);

impl fmt::Display for Grouped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.0.big().to_string();
        if digits.len() > 21 {
            return write!(f, "{}.{}e{}", &digits[..1], &digits[1..4], digits.len() - 1);
        }
        for (place, digit) in digits.char_indices() {
            let starts_group = place > 0 && (digits.len() - place).is_multiple_of(3);
            write!(f, "{}{digit}", if starts_group { "," } else { "" })?;
        }
        Ok(())
    }
}

pub fn grouped(count: u64) -> String {
    Grouped(&Natural::Word(count)).to_string()
}
