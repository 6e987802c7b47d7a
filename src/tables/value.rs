//! The value of a cell, and the ways to read one from text.

use std::cmp::Ordering;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(i64),
    /// The bits of a finite number that is not an `Integer`.
    Float(u64),
    Text(Box<str>),
    /// The parts of a composite key. None of them is a tuple.
    Tuple(Box<[Value]>),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// Numbers are compared by size, and text by its characters, which puts dates in order.
    pub fn compare(&self, other: &Self) -> Ordering {
        let size = |value: &Self| value.number().unwrap_or(f64::INFINITY);
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left.cmp(right),
            (Self::Text(left), Self::Text(right)) => left.cmp(right),
            _ => size(self).total_cmp(&size(other)),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    /// A key or a category. `12` and `12.0` are the integer 12. Anything else, such as `007`, stays text.
    Label,
    /// With this decimal mark, which is `.` or `,`.
    Number(char),
    /// As the text `YYYY-MM-DD`, without the time of day. The flag says how to read `01/02/2024`.
    Date { day_first: bool },
}

impl Reading {
    pub fn read(self, text: &str) -> Option<Value> {
        match self {
            Self::Label => Some(label(text)),
            Self::Number(mark) => number(text, mark),
            Self::Date { day_first } => date(text, day_first),
        }
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn label(text: &str) -> Value {
    let whole = text.strip_suffix(".0").unwrap_or(text);
    let is_canonical = whole == "0" || !whole.trim_start_matches('-').starts_with(['0', '+']);
    whole.parse().ok().filter(|_| is_canonical).map_or_else(|| Value::Text(text.into()), Value::Integer)
}

/// Also reads what a spreadsheet adds: groups of three digits, a currency sign and a percent sign.
fn number(text: &str, mark: char) -> Option<Value> {
    if let Ok(integer) = text.parse() {
        return Some(Value::Integer(integer));
    }
    let is_unit = |character| "$€£¥% \u{A0}".contains(character);
    let text = text.trim_matches(is_unit);
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => ("-", rest.trim_start_matches(is_unit)),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let whole = without_grouping(whole).filter(|_| is_digits(fraction))?;
    let number: f64 = format!("{sign}{whole}.{fraction}e{exponent}").parse().ok()?;
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return Some(Value::Integer(number as i64));
    }
    number.is_finite().then(|| Value::Float(number.to_bits()))
}

/// `1,234,567` gives `1234567`. Anything but digits in such groups gives `None`.
fn without_grouping(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|character| !character.is_ascii_digit()) else {
        return Some(whole.into());
    };
    let (first, rest) = whole.split_once(separator)?;
    let is_grouped = ",.' \u{A0}\u{202F}".contains(separator)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.split(separator).all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| whole.replace(separator, ""))
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

fn month_named(word: &str) -> Option<u32> {
    let word = word.to_ascii_lowercase();
    MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(&word)).map(|index| index as u32 + 1)
}

fn date(text: &str, day_first: bool) -> Option<Value> {
    let without_time = match text.split_once(':') {
        Some((before, _)) => {
            before.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix([' ', 'T'])?
        }
        None => text,
    };
    let mut parts = without_time.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let [first, second, third] = [parts.next()?, parts.next()?, parts.next()?];
    let (year, month, day) = match first.len() {
        4 if is_digits(first) => (first, second, third),
        _ if month_named(first).is_some() => (third, first, second),
        _ if day_first || month_named(second).is_some() => (third, second, first),
        _ => (third, first, second),
    };
    let (month, day) = (month.parse().ok().or_else(|| month_named(month))?, day.parse::<u32>().ok()?);
    let is_date = year.len() == 4 && is_digits(year) && (1..=12).contains(&month) && (1..=31).contains(&day);
    (is_date && parts.next().is_none()).then(|| Value::Text(format!("{year}-{month:02}-{day:02}").into()))
}
