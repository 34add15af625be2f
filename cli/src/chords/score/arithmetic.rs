//! Numbers, and Csound's `[44.929 - 29.266]` arithmetic.

use super::error::quoted;

const MOST_DEPTH: usize = 64;

/// The value of a field: a number, or arithmetic in square brackets.
pub fn evaluate(field: &str) -> Result<f64, String> {
    let value = if field.starts_with('[') {
        let mut reader = Reader { rest: field, depth: 0 };
        let value = reader.operand()?;
        reader.rest.is_empty().then_some(value).ok_or_else(|| reader.unexpected())?
    } else {
        let hint =
            if field.contains(',') { "; write decimals with a point, and no commas" } else { "" };
        field.parse().map_err(|_| format!("{} is not a number{hint}", quoted(field)))?
    };
    if value.is_finite() {
        Ok(value)
    } else {
        Err(format!("{} is not a finite number", quoted(field)))
    }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    fn take(&mut self, wanted: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let found = self.rest.chars().next().filter(|c| wanted.contains(c))?;
        self.rest = &self.rest[found.len_utf8()..];
        Some(found)
    }

    fn unexpected(&self) -> String {
        match self.rest.chars().next() {
            None => "a bracket is never closed".into(),
            Some(operator @ ('^' | '%' | '&' | '|' | '#' | '@' | '~')) => {
                format!("the operator {operator} is not supported; use + - * / and brackets")
            }
            Some('$') => "macros ($) are not supported".into(),
            Some(_) => format!("the arithmetic cannot be read from {}", quoted(self.rest)),
        }
    }

    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        while let Some(operator) = self.take(&['+', '-']) {
            let term = self.product()?;
            value += if operator == '+' { term } else { -term };
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.operand()?;
        while let Some(operator) = self.take(&['*', '/']) {
            match (operator, self.operand()?) {
                ('*', factor) => value *= factor,
                (_, 0.0) => return Err("the arithmetic divides by zero".into()),
                (_, divisor) => value /= divisor,
            }
        }
        Ok(value)
    }

    fn operand(&mut self) -> Result<f64, String> {
        let mut sign = 1.0;
        while let Some(operator) = self.take(&['+', '-']) {
            sign *= if operator == '+' { 1.0 } else { -1.0 };
        }
        let Some(bracket) = self.take(&['[', '(']) else {
            return Ok(sign * self.number()?);
        };
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(format!("the brackets are past the limit of {MOST_DEPTH} deep"));
        }
        let value = self.sum()?;
        self.take(&[if bracket == '[' { ']' } else { ')' }]).ok_or_else(|| self.unexpected())?;
        self.depth -= 1;
        Ok(sign * value)
    }

    fn number(&mut self) -> Result<f64, String> {
        let mut after_exponent = false;
        let end = self.rest.find(|c: char| {
            let is_sign = std::mem::replace(&mut after_exponent, matches!(c, 'e' | 'E'))
                && matches!(c, '+' | '-');
            !(c.is_ascii_digit() || matches!(c, '.' | 'e' | 'E') || is_sign)
        });
        let (number, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let value = number.parse().map_err(|_| self.unexpected())?;
        self.rest = rest;
        Ok(value)
    }
}
