//! What each key may hold. One table of keys drives checking, suggestions and documentation.

use super::document::{Entry, Node, Value};
use crate::error::{Error, Result};
use crate::input::unit_named;

/// A key of a spec table.
pub struct Key {
    pub name: &'static str,
    pub holds: Holds,
    /// What it means, with its unit and default.
    pub doc: &'static str,
}

pub const fn key(name: &'static str, holds: Holds, doc: &'static str) -> Key {
    Key { name, holds, doc }
}

/// The type of a value. Ranges include their ends.
#[derive(Clone, Copy)]
pub enum Holds {
    Number(f64, f64),
    /// mm, or a string with a unit.
    Length(f64, f64),
    Count(u32, u32),
    Flag,
    Text,
    Choice(&'static [&'static str]),
    /// Up to so many values.
    List(&'static Holds, usize),
    Table(&'static [Key]),
    Either(&'static Holds, &'static Holds),
}

/// The longest length that a spec may give, mm.
pub const LONGEST: f64 = 1e6;
/// A length greater than zero.
pub const SIZE: Holds = Holds::Length(1e-5, LONGEST);

impl Holds {
    /// What a user should write, in words.
    pub fn describe(&self) -> String {
        match self {
            Self::Number(low, high) => format!("a number from {low} to {high}"),
            Self::Length(low, high) => {
                format!(
                    "a length from {low} to {high} mm, or a string with a unit such as \"0.5 in\""
                )
            }
            Self::Count(low, high) => format!("a whole number from {low} to {high}"),
            Self::Flag => "true or false".into(),
            Self::Text => "text in quotes".into(),
            Self::Choice(names) => names
                .iter()
                .map(|name| format!("\"{name}\""))
                .collect::<Vec<_>>()
                .join(" or "),
            Self::List(item, most) => format!(
                "a list in [ ] of up to {most} values, each {}",
                item.describe()
            ),
            Self::Table(keys) => format!("a table with the keys {}", names(keys)),
            Self::Either(a, b) => format!("{}, or {}", a.describe(), b.describe()),
        }
    }

    fn takes(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Either(a, b), _) => a.takes(value) || b.takes(value),
            (Self::Number(..) | Self::Length(..) | Self::Count(..), Value::Number(_)) => true,
            (Self::Length(..) | Self::Text | Self::Choice(_), Value::Text(_)) => true,
            (Self::Flag, Value::Flag(_))
            | (Self::List(..), Value::List(_))
            | (Self::Table(_), Value::Table(_)) => true,
            _ => false,
        }
    }
}

fn names(keys: &[Key]) -> String {
    keys.iter()
        .map(|key| key.name)
        .collect::<Vec<_>>()
        .join(", ")
}

/// What holds for the whole of a spec that is being checked.
pub struct Conforming {
    /// The top table's keys, for finding one that stands in the wrong table.
    pub root: &'static [Key],
    /// The mm in a length that has no unit.
    pub unit: f64,
    /// Those lengths, with their dotted keys. Zero is the same in any unit, and is left out.
    pub bare: Vec<(String, f64)>,
}

/// Checks `node` and all below it, turning lengths into mm and choices into their own spelling.
pub fn conform(node: &mut Node, holds: &Holds, path: &str, spec: &mut Conforming) -> Result<()> {
    let shown = |value: &Value| format!("{path} = {value}");
    let wrong = |value: &Value, what: &str| {
        Error::at(path, format!("{} {what}", shown(value)))
            .with_hint(format!("use {}", holds.describe()))
    };
    let within =
        |number: f64, low: f64, high: f64, value: &Value| match (low..=high).contains(&number) {
            true => Ok(()),
            false => Err(wrong(value, "is out of range")),
        };
    let below = |name: &str| {
        if path.is_empty() {
            name.to_owned()
        } else {
            format!("{path}.{name}")
        }
    };
    match (holds, &mut node.value) {
        (Holds::Either(a, b), value) if holds.takes(value) => {
            let chosen = if a.takes(value) { a } else { b };
            conform(node, chosen, path, spec)?;
        }
        (&Holds::Number(low, high), &mut Value::Number(number)) => {
            within(number, low, high, &node.value)?
        }
        (&Holds::Count(low, high), &mut Value::Number(number)) => {
            within(number, low.into(), high.into(), &node.value)?;
            if number.fract() != 0.0 {
                return Err(wrong(&node.value, "is not a whole number"));
            }
        }
        (&Holds::Length(low, high), value) => {
            let (number, unit) = match &*value {
                Value::Text(text) => parse_length(text).map_err(|why| wrong(value, why))?,
                Value::Number(number) => (*number, None),
                _ => return Err(wrong(value, "has the wrong type")),
            };
            // A module is mm by its definition.
            let unit = unit.or((path == "module" || path == "transverse_module").then_some(1.0));
            if unit.is_none() && number != 0.0 {
                spec.bare.push((path.to_owned(), number));
            }
            let length = number * unit.unwrap_or(spec.unit);
            within(length, low, high, &node.value)?;
            node.value = Value::Number(length);
        }
        (Holds::Choice(choices), Value::Text(text)) => {
            let plain = |name: &str| name.trim().to_lowercase().replace(['_', ' '], "-");
            let Some(choice) = choices.iter().find(|choice| plain(choice) == plain(text)) else {
                let guess = nearest(&plain(text), choices.iter().copied())
                    .map(|near| format!("did you mean \"{near}\"? Otherwise "));
                let hint = format!("{}use {}", guess.unwrap_or_default(), holds.describe());
                return Err(wrong(&node.value, "is not one of the choices").with_hint(hint));
            };
            *text = (*choice).to_owned();
        }
        (Holds::List(_, most), Value::List(items)) if items.len() > *most => {
            return Err(
                Error::at(path, format!("{path} has {} entries", items.len()))
                    .with_hint(format!("use at most {most}")),
            );
        }
        (Holds::List(item, _), Value::List(items)) => {
            for (i, node) in items.iter_mut().enumerate() {
                conform(node, item, &below(&i.to_string()), spec)?;
            }
        }
        (Holds::Table(keys), Value::Table(entries)) => {
            split_off_the_fit(entries, path)?;
            for Entry { name, node, .. } in entries {
                let key = keys
                    .iter()
                    .find(|key| key.name == name)
                    .ok_or_else(|| unknown(name, &below(name), keys, spec.root))?;
                conform(node, &key.holds, &below(name), spec)?;
            }
        }
        (Holds::Text, Value::Number(number)) => node.value = Value::Text(number.to_string()),
        (Holds::Flag, Value::Flag(_)) | (Holds::Text, Value::Text(_)) => {}
        (Holds::Number(..) | Holds::Count(..), Value::Text(_)) => {
            return Err(wrong(&node.value, "is text, not a number without quotes"));
        }
        _ => return Err(wrong(&node.value, "has the wrong type")),
    }
    Ok(())
}

/// Turns `bore = "25 H7"` into a `bore` and a `bore_fit`.
fn split_off_the_fit(entries: &mut Vec<Entry>, path: &str) -> Result<()> {
    let has_a_fit = entries.iter().any(|entry| entry.name == "bore_fit");
    let Some(bore) = entries.iter_mut().find(|entry| entry.name == "bore") else {
        return Ok(());
    };
    let Value::Text(text) = &bore.node.value else {
        return Ok(());
    };
    let Some((size, grade)) = text
        .trim()
        .rsplit_once('H')
        .filter(|(_, grade)| grade.parse::<u32>().is_ok())
    else {
        return Ok(());
    };
    if has_a_fit {
        return Err(Error::at(
            format!("{path}.bore_fit"),
            format!("{path}.bore = {text:?} names a fit, and so does bore_fit"),
        )
        .with_hint("keep one of them"));
    }
    let (size, mut fit) = (Value::Text(size.into()), bore.clone());
    (fit.name, fit.node.value) = ("bore_fit".into(), Value::Text(format!("H{grade}")));
    bore.node.value = size;
    entries.push(fit);
    Ok(())
}

/// Refuses a dotted key, given in its `parts`, that is unknown or cannot hold a number.
pub fn require_numeric(parts: &[String], root: &'static [Key]) -> Result<()> {
    fn leads_to_a_number(
        holds: &Holds,
        parts: &[String],
        at: usize,
        root: &'static [Key],
    ) -> Result<bool> {
        match (holds, parts.get(at)) {
            (Holds::Either(a, b), _) => Ok(
                leads_to_a_number(a, parts, at, root)? || leads_to_a_number(b, parts, at, root)?
            ),
            (Holds::Table(keys), Some(name)) => {
                let key = keys
                    .iter()
                    .find(|key| key.name == name)
                    .ok_or_else(|| unknown(name, &parts[..=at].join("."), keys, root))?;
                leads_to_a_number(&key.holds, parts, at + 1, root)
            }
            (Holds::List(item, _), Some(index)) if index.parse::<usize>().is_ok() => {
                leads_to_a_number(item, parts, at + 1, root)
            }
            (_, rest) => Ok(rest.is_none() && holds.takes(&Value::Number(0.0))),
        }
    }
    let refusal = || Error::input(format!("`{}` does not hold a number", parts.join(".")));
    let hint = "name a numeric key, such as pinion.shift, or an entry of a list, such as profile.coefficients.0";
    leads_to_a_number(&Holds::Table(root), parts, 0, root)?
        .then_some(())
        .ok_or_else(|| refusal().with_hint(hint))
}

fn unknown(name: &str, path: &str, keys: &[Key], root: &'static [Key]) -> Error {
    let mut homes: Vec<String> = root
        .iter()
        .filter(|key| key.name == name)
        .map(|_| "at the top, before any [table]".into())
        .collect();
    // The parts of a set take a pinion's keys, and would only lengthen the list.
    for table in root
        .iter()
        .filter(|table| !["sun", "planet", "ring", "disc"].contains(&table.name))
    {
        if matches!(table.holds, Holds::Table(inner) if inner.iter().any(|key| key.name == name)) {
            homes.push(format!("under [{}]", table.name));
        }
    }
    let hint = match nearest(name, keys.iter().map(|key| key.name)) {
        _ if !homes.is_empty() => format!("`{name}` belongs {}", homes.join(" or ")),
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the keys here are {}", names(keys)),
    };
    Error::at(path, format!("unknown key `{path}`")).with_hint(hint)
}

/// The candidate that `word` is most likely a slip for.
fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |candidate: &str| {
        let shares_a_word = candidate
            .split('_')
            .any(|part| word.split('_').any(|own| own == part));
        strsim::normalized_damerau_levenshtein(word, candidate)
            .max(strsim::jaro_winkler(word, candidate) - 0.25)
            + if shares_a_word { 0.25 } else { 0.0 }
    };
    let scored = candidates
        .filter(|_| word.len() < 100)
        .map(|candidate| (likeness(candidate), candidate));
    scored
        .filter(|(score, _)| *score >= 0.55)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// The number in text such as `0.5 in`, `1/2 in` or `2,5 mm`, and the mm in its unit; or why it cannot be read.
fn parse_length(text: &str) -> std::result::Result<(f64, Option<f64>), &'static str> {
    let text = text.trim().to_lowercase().replace('\u{2212}', "-");
    let figure = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '"');
    let scale = match &text[figure.len()..] {
        "" => None,
        unit => Some(unit_named(unit).ok_or("has no known unit (mm, cm, m, um, in, ft, thou)")?),
    };
    let figure = figure.trim();
    if figure.split_once(',').is_some_and(|(whole, rest)| {
        rest.len() == 3 && !whole.trim_start_matches(['-', '+', '0']).is_empty()
    }) {
        return Err("could have a decimal comma or a thousands separator; write a decimal point");
    }
    let number = |part: &str| {
        part.trim()
            .replace(',', ".")
            .parse::<f64>()
            .map_err(|_| "is not a number with a unit")
    };
    let value = match figure.split_once('/') {
        None => number(figure)?,
        Some((above, below)) => match above.trim().split_once(' ') {
            Some((whole, part)) => {
                number(whole)? + (number(part)? / number(below)?).copysign(number(whole)?)
            }
            None => number(above)? / number(below)?,
        },
    };
    Ok((value, scale))
}

#[cfg(test)]
mod tests {
    use super::parse_length;

    #[test]
    fn reads_lengths_as_people_write_them() {
        for (text, mm) in [
            ("0.5 in", 12.7),
            ("1/2\"", 12.7),
            ("1 1/4 IN", 31.75),
            ("2,5mm", 2.5),
            ("0,125 m", 125.0),
            ("1e3 um", 1.0),
        ] {
            let (number, unit) = parse_length(text).unwrap();
            assert!((number * unit.unwrap() - mm).abs() < 1e-12, "{text}");
        }
        for text in ["1,000 mm", "2 yards", "mm", ""] {
            assert!(parse_length(text).is_err(), "{text}");
        }
    }
}
