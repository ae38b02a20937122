//! A list of points as a spreadsheet, a CAD program or a measuring machine saves it.

use super::stroke::Stroke;

use crate::error::{Error, Result};
use crate::numeric::bounds;
use kurbo::Point;
use std::collections::BTreeMap;

const ROW_LIMIT: usize = 500_000;
/// Columns after these are not looked at.
const COLUMNS: usize = 16;
/// What may part the columns, the surest first. A space stands for any run of blanks.
const DELIMITERS: [u8; 5] = [b';', b'\t', b'|', b' ', b','];

pub struct List {
    /// In the file's unit, without repeats in a row.
    pub points: Vec<Point>,
    /// The mm in that unit, if the file says.
    pub unit: Option<f64>,
}

impl List {
    /// The step to which its coordinates seem to be rounded.
    pub fn rounding(&self) -> f64 {
        super::drawing::rounding(self.points.iter().flat_map(|point| [point.x, point.y]))
    }

    pub fn strokes(&self) -> Vec<Stroke> {
        self.points
            .windows(2)
            .map(|pair| Stroke::line(pair[0], pair[1]))
            .collect()
    }
}

#[derive(Clone, Copy)]
struct Number {
    value: f64,
    unit: Option<f64>,
    /// The mark in it, if that could as well part thousands as decimals.
    doubtful: Option<char>,
    /// The mark that surely parts its decimals.
    decimal: Option<char>,
}

struct ListRow<'a> {
    line: &'a str,
    cells: Vec<String>,
}

impl ListRow<'_> {
    fn number(&self, column: usize) -> Option<Number> {
        number(self.cells.get(column)?)
    }

    fn numeric_columns(&self) -> Vec<usize> {
        (0..self.cells.len())
            .filter(|&column| self.number(column).is_some())
            .collect()
    }
}

/// Reads `text`, which messages call `name`. The `given` unit must agree with any that it states.
pub fn read(text: &str, name: &str, given: Option<f64>) -> Result<List> {
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .take(ROW_LIMIT + 1)
        .collect();
    let refusal = |what: &str, hint: &str| Error::input(format!("{name}: {what}")).with_hint(hint);
    let at = |row: &ListRow, error: Error| {
        let start = row.line.as_ptr().addr() - text.as_ptr().addr();
        error.quoting(name, text, start..start + row.line.len())
    };
    if lines.len() > ROW_LIMIT {
        return Err(refusal(
            &format!("more than {ROW_LIMIT} rows"),
            "thin the points out",
        ));
    }
    let delimiter = likely_delimiter(&lines);
    let rows: Vec<ListRow> = lines.iter().map(|line| split(line, delimiter)).collect();

    let none = || {
        refusal(
            "no list of points was found",
            "give one point a row, x then y, or a DXF file",
        )
    };
    let numeric = usual_numeric_columns(&rows).ok_or_else(none)?;
    let full: Vec<&ListRow> = rows
        .iter()
        .filter(|row| row.numeric_columns() == numeric)
        .collect();
    let is_whole = |row: &&ListRow| row.cells.iter().all(|cell| !cell.contains(['.', ',']));
    let header = rows
        .iter()
        .take_while(|row| !std::ptr::eq(*row, full[0]))
        .filter(|row| is_header(row, &numeric))
        .last();
    let named = header.and_then(|header| named_columns(header, &numeric));
    let has_all_names = header.is_some_and(|header| header.cells.len() == full[0].cells.len());
    if delimiter == b',' && numeric.len() > 3 && !has_all_names && full.iter().all(is_whole) {
        let what = "commas seem to part both the columns and the decimals";
        return Err(at(
            full[0],
            refusal(
                what,
                "save it with semicolons or tabs between the columns, or with decimal points",
            ),
        ));
    }
    if let Some(header) =
        header.filter(|header| named.is_none() && header.cells.iter().any(|cell| is_angle(cell)))
    {
        return Err(at(
            header,
            refusal("these are polar coordinates", "give x and y"),
        ));
    }
    let columns = named.or_else(|| plain_columns(&full, &numeric)).ok_or_else(|| {
        let what = format!(
            "it is not clear which two of {} columns are x and y: the third is not a constant z",
            numeric.len()
        );
        at(full[0], refusal(&what, "keep only x and y, or put a header row above that names them"))
    })?;

    let is_point = |row: &ListRow| {
        columns.iter().all(|&column| row.number(column).is_some())
            && row
                .numeric_columns()
                .iter()
                .all(|column| numeric.contains(column))
    };
    let first = rows.iter().position(is_point).ok_or_else(none)?;
    let last = rows.iter().rposition(is_point).ok_or_else(none)?;
    let mut pairs: Vec<(&ListRow, [Number; 2])> = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        if let ([Some(x), Some(y)], true) =
            (columns.map(|column| row.number(column)), is_point(row))
        {
            pairs.push((row, [x, y]));
        } else if row.cells.iter().any(|cell| !cell.is_empty())
            && header.is_none_or(|header| header.cells != row.cells)
            && ((first..last).contains(&i) || is_damaged_point(row, columns))
        {
            return Err(at(
                row,
                refusal(
                    "this row is not a point like the others",
                    "mend it or delete it",
                ),
            ));
        }
    }

    let numbers = || {
        pairs
            .iter()
            .flat_map(|(row, pair)| pair.map(|number| (*row, number)))
    };
    if let Some((row, mark)) = ambiguous_mark(numbers()) {
        let what = format!("the \"{mark}\" here could part thousands or decimals");
        return Err(at(
            row,
            refusal(&what, "save the numbers without thousands separators"),
        ));
    }

    let of_header = |column: usize| header.and_then(|header| unit_in(header.cells.get(column)?));
    let of_title = rows[..first].iter().find_map(|row| stated_unit(row.line));
    let units = columns.map(|column| {
        of_header(column)
            .or(columns.into_iter().find_map(of_header))
            .or(of_title)
    });
    let unit = numbers().find_map(|(_, number)| number.unit).or(units[0]);
    if let Some((stated, given)) = unit.zip(given).filter(|(stated, given)| stated != given) {
        let what =
            format!("the file's unit is {stated} mm, but a unit of {given} mm was asked for");
        return Err(refusal(&what, "leave the units out, or mend the file"));
    }
    let unknown = header.filter(|header| {
        columns
            .iter()
            .filter_map(|&column| header.cells.get(column))
            .any(|cell| cell.contains(['(', '[']))
    });
    if let Some(header) = unknown.filter(|_| unit.or(given).is_none()) {
        return Err(at(
            header,
            refusal(
                "the unit in the header is not known",
                "set the units, or write mm or in there",
            ),
        ));
    }
    let scaled = |pair: [Number; 2], axis: usize| {
        pair[axis].value
            * pair[axis]
                .unit
                .or(units[axis])
                .zip(unit)
                .map_or(1.0, |(own, all)| own / all)
    };
    let mut points: Vec<Point> = pairs
        .iter()
        .map(|&(_, pair)| Point::new(scaled(pair, 0), scaled(pair, 1)))
        .collect();
    points.dedup();
    Ok(List { points, unit })
}

/// The delimiter that finds two numbers in most of a sample of the lines; the surest, if several do.
fn likely_delimiter(lines: &[&str]) -> u8 {
    let sample = || lines.iter().step_by(1 + lines.len() / 200);
    let score = |&delimiter: &u8| {
        sample()
            .filter(|line| split(line, delimiter).numeric_columns().len() >= 2)
            .count()
    };
    DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(score)
        .unwrap_or(b',')
}

/// The commonest set of two or more columns that hold numbers, if at least two rows have it.
fn usual_numeric_columns(rows: &[ListRow]) -> Option<Vec<usize>> {
    let mut counts: BTreeMap<Vec<usize>, usize> = BTreeMap::new();
    for columns in rows
        .iter()
        .map(ListRow::numeric_columns)
        .filter(|columns| columns.len() >= 2)
    {
        *counts.entry(columns).or_default() += 1;
    }
    let (columns, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    (count >= 2).then_some(columns)
}

/// The columns that a header calls x and y, if both hold numbers.
fn named_columns(header: &ListRow, numeric: &[usize]) -> Option<[usize; 2]> {
    let column = |axis: char| {
        header
            .cells
            .iter()
            .position(|cell| axis_of(cell) == Some(axis))
    };
    let columns = [column('x')?, column('y')?];
    columns
        .iter()
        .all(|column| numeric.contains(column))
        .then_some(columns)
}

/// A mark that may part thousands, and the first row that has it. No number shows it to part decimals,
/// and some suggest that it does not: they use the other mark, or are large and whole.
fn ambiguous_mark<R>(numbers: impl Iterator<Item = (R, Number)> + Clone) -> Option<(R, char)> {
    let is_decimal = |mark: char| {
        numbers
            .clone()
            .any(|(_, number)| number.decimal == Some(mark))
    };
    let has_whole = numbers.clone().any(|(_, number)| {
        number.doubtful.or(number.decimal).is_none() && number.value.abs() >= 100.0
    });
    [(',', '.'), ('.', ',')]
        .into_iter()
        .find_map(|(mark, other)| {
            let (row, _) = numbers
                .clone()
                .find(|(_, number)| number.doubtful == Some(mark))?;
            (!is_decimal(mark) && (is_decimal(other) || has_whole)).then_some((row, mark))
        })
}

/// The cells of a line; none for a comment that is not a header.
fn split(line: &str, delimiter: u8) -> ListRow<'_> {
    let bare = line.trim_matches([' ', '\u{a0}']);
    let is_tuple = |rest: &&str| {
        rest.split([')', ']', '}'])
            .nth(1)
            .is_some_and(|after| after.trim_matches([',', ';', ' ']).is_empty())
    };
    let bare = bare
        .strip_prefix(['(', '[', '{'])
        .filter(is_tuple)
        .map_or(bare, |rest| {
            rest.trim_end_matches([')', ']', '}', ',', ';'])
        });
    let uncommented = bare.trim_start_matches(['#', '%']).trim_start_matches("//");
    let is_comment = uncommented.len() < bare.len()
        && !["#N/", "#V", "#D", "#R"]
            .iter()
            .any(|error| bare.starts_with(error));
    let bare = if is_comment {
        uncommented
    } else {
        bare.split(" #").next().unwrap_or(bare)
    };
    let mut cells: Vec<String> = Vec::new();
    if delimiter == b' ' {
        for word in bare
            .split_whitespace()
            .take(2 * COLUMNS)
            .map(|word| word.trim_start_matches('"'))
        {
            match cells
                .last_mut()
                .filter(|_| unit_named(word.trim_matches(['(', ')', '[', ']'])).is_some())
            {
                Some(before) => before.extend([" ", word]),
                None => cells.push(word.to_owned()),
            }
        }
    } else if bare.trim_start().starts_with('"')
        || bare.contains(&format!("{}\"", char::from(delimiter)))
    {
        let mut reader = csv::ReaderBuilder::new();
        let mut reader = reader
            .delimiter(delimiter)
            .has_headers(false)
            .buffer_capacity(256)
            .from_reader(bare.as_bytes());
        cells.extend(reader.records().flatten().take(1).flat_map(|record| {
            record
                .iter()
                .take(COLUMNS)
                .map(str::to_owned)
                .collect::<Vec<_>>()
        }));
    } else {
        cells.extend(
            bare.split(char::from(delimiter))
                .take(COLUMNS)
                .map(str::to_owned),
        );
    }
    cells
        .iter_mut()
        .for_each(|cell| *cell = cell.trim().to_owned());
    if is_comment && !cells.iter().any(|cell| axis_of(cell) == Some('y')) {
        cells.clear();
    }
    ListRow { line, cells }
}

/// A number with a decimal point or comma, perhaps with thousands marked, perhaps with a unit.
fn number(cell: &str) -> Option<Number> {
    let cell = cell.trim_start_matches('\'');
    // Spreadsheets can show a negative number in brackets, or with its sign behind.
    let unsigned = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .or(cell.strip_suffix('-'));
    let (cell, sign) = unsigned.map_or((cell, 1.0), |cell| (cell, -1.0));
    let (figure, suffix) = cell.split_at(cell.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1);
    let unit = if suffix.is_empty() {
        None
    } else {
        Some(unit_named(suffix.trim())?)
    };
    let mut figure = figure.replace(['\u{2212}', '\u{2013}'], "-");
    let mark = figure.chars().rfind(|c| ['.', ','].contains(c));
    let (whole, rest) = mark
        .and_then(|mark| figure.rsplit_once(mark))
        .unwrap_or((&figure, ""));
    let is_separator = |c: char| ".,' \u{a0}\u{202f}".contains(c) && Some(c) != mark;
    let groups: Vec<&str> = whole
        .trim_start_matches(['-', '+'])
        .split(is_separator)
        .collect();
    if groups.len() > 1 && (groups[0].len() > 3 || groups[1..].iter().any(|group| group.len() != 3))
    {
        return None;
    }
    let is_doubtful = rest.len() == 3
        && groups.len() == 1
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0');
    figure = figure.replace(is_separator, "").replace(',', ".");
    let value = sign
        * figure
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite())?;
    Some(Number {
        value,
        unit,
        doubtful: mark.filter(|_| is_doubtful),
        decimal: mark.filter(|_| !is_doubtful),
    })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
}

/// `x` for a heading such as "X, mm" or "pos_x".
fn axis_of(heading: &str) -> Option<char> {
    words(&heading.to_lowercase()).find_map(|word| match word {
        "x" | "х" => Some('x'),
        "y" | "у" => Some('y'),
        _ => None,
    })
}

fn is_angle(heading: &str) -> bool {
    words(&heading.to_lowercase())
        .any(|word| ["angle", "deg", "rad", "phi", "theta", "φ", "θ", "угол"].contains(&word))
}

fn is_header(row: &ListRow, numeric: &[usize]) -> bool {
    let is_heading = |cell: &String| words(cell).next().is_some() && number(cell).is_none();
    numeric
        .iter()
        .take(2)
        .all(|&column| row.cells.get(column).is_some_and(is_heading))
        && (row.cells.iter().any(|cell| axis_of(cell).is_some())
            || row.cells.len() == numeric[numeric.len() - 1] + 1)
}

/// The unit that a heading ends with.
fn unit_in(heading: &str) -> Option<f64> {
    unit_named(words(heading).last()?)
}

/// The unit in a title such as "Units: inch".
fn stated_unit(line: &str) -> Option<f64> {
    let line = line.to_lowercase();
    // "in" is inches only where it is not a word: "Units: in", but "Units in mm, measured in the shop".
    let named = words(&line)
        .skip_while(|word| !word.starts_with("unit"))
        .filter(|word| unit_named(word).is_some());
    unit_named(named.min_by_key(|&word| word == "in")?)
}

/// The columns of x and y where no header names them: after a counter, if there is one, and before a constant z.
fn plain_columns(rows: &[&ListRow], numeric: &[usize]) -> Option<[usize; 2]> {
    let values = |column: usize| {
        rows.iter()
            .filter_map(move |row| Some(row.number(column)?.value))
    };
    let counts = values(numeric[0])
        .zip(values(numeric[0]).skip(1))
        .all(|(a, b)| (b - a).abs() == 1.0);
    let spread = |column: usize| bounds(values(column).map(|value| Point::new(value, 0.0))).width();
    let is_flat = |columns: &&[usize]| match **columns {
        [x, y, z, ..] => spread(z) <= 0.02 * spread(x).max(spread(y)),
        _ => columns.len() == 2,
    };
    let after_counter =
        Some(&numeric[1..]).filter(|rest| counts && spread(rest[rest.len().min(2) - 1]) > 0.0);
    after_counter
        .filter(is_flat)
        .or(Some(numeric).filter(is_flat))
        .map(|columns| [columns[0], columns[1]])
}

/// Whether a row above or below the list is a point gone wrong, rather than a title or a footer.
fn is_damaged_point(row: &ListRow, columns: [usize; 2]) -> bool {
    let is_number_like = |cell: &str| {
        cell.is_empty()
            || cell.starts_with(|c: char| !c.is_alphabetic())
            || cell.eq_ignore_ascii_case("nan")
    };
    let is_decimal = |three: &[u8]| {
        three[0].is_ascii_digit() && b".,".contains(&three[1]) && three[2].is_ascii_digit()
    };
    let has_decimals = |&column: &usize| {
        row.cells.get(column).is_some_and(|cell| {
            cell.as_bytes().windows(3).any(is_decimal) && cell.matches('.').count() < 2
        })
    };
    columns.iter().any(has_decimals)
        && !row
            .cells
            .iter()
            .any(|cell| words(cell).any(|word| word.chars().count() > 6))
        && row
            .cells
            .iter()
            .skip(columns[0].min(columns[1]))
            .take(2)
            .all(|cell| is_number_like(cell))
}

/// Only SVG says how large a pixel is.
fn unit_named(name: &str) -> Option<f64> {
    super::unit_named(name).filter(|_| !name.eq_ignore_ascii_case("px"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_mm(text: &str) -> Result<Vec<(f64, f64)>> {
        let list = read(text, "list", None)?;
        let mm = |value: f64| (value * list.unit.unwrap_or(1.0) * 1e9).round() / 1e9;
        Ok(list
            .points
            .iter()
            .map(|point| (mm(point.x), mm(point.y)))
            .collect())
    }

    #[test]
    fn every_way_of_saving_gives_the_same_points() {
        for text in [
            "-1.27,-2.54\n0,0\n0.254,12.7",
            "Rack m 5 z 20\n\nX, mm;Y, mm\n-1,27;-2,54\n;\n0;0\n0,254;12,7\n;\nchecked",
            "y\tx\n\u{2212}2.54\t-1.27\n0\t0\n1.27e1\t.254",
            "-1,27 -2,54\n 0   0\n0,254 12,7",
            "\"x\",\"y\"\n\"-1,27\",\"-2,54\"\n\"0\",\"0\"\n\"0,254\",\"12,7\"",
            "-1.27 mm -2.54 mm 5 mm\n0 mm 0 mm 5 mm\n0.01 in 0.5 in 5 mm",
            "# x [in], y [in]\n-0.05, -0.1 # root\n# the datum\n0, 0\n0.01, 0.5",
            "Units: inches\n3\n(-0.05, -0.1),\n(0, 0),\n(0.01, 0.5)",
            "(1.27),2.54-\n0,0\n0.254,12.7",
            "1;-1.27;-2.54\n2;0;0\n3;0.254;12.7",
            "name,x_um,y_um,nx\nP1,-1270,-2540,1\nP2,0,0,0.5\nP2,0,0,0.5\nP3,254,12700,0",
            "x (um);y (um)\n-1.270,0;-2 540,0\n0;0\n254;12.700,0",
        ] {
            assert_eq!(
                in_mm(text).unwrap(),
                [(-1.27, -2.54), (0.0, 0.0), (0.254, 12.7)],
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_ambiguous_is_refused_with_its_cause() {
        for (text, cause) in [
            (
                "-1,27,-2,54\n0,1,0,2\n0,254,12,7",
                "both the columns and the decimals",
            ),
            ("-1,270\t-2,540\n0\t0\n254\t12,700", "thousands or decimals"),
            ("0.5 1 7\n1.5 2 3\n2.7 3 9", "which two of 3 columns"),
            ("r;phi\n1.5;1\n2.5;2", "polar"),
            ("x (px),y (px)\n1.5,1\n2.5,2", "unit in the header"),
            ("1.5,1\n2.5,2\n3.5,#N/A\n4.5,4", "list:3"),
            ("1.5,1\n2.5,2\n3.5,3\n4.5,4O", "list:4"),
            ("1.5,1\n2.5,2\n3.5,NaN\n4.5,4", "list:3"),
            ("~1.5,~1.5\n2.5,2\n3.5,3", "list:1"),
            ("hello\nworld", "no list of points"),
        ] {
            let refusal = in_mm(text).unwrap_err().to_string();
            assert!(refusal.contains(cause), "{text}: {refusal}");
        }
        assert!(read("1mm 2mm\n3mm 4mm", "list", Some(25.4)).is_err());
    }
}
