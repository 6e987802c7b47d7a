//! Reads a CSV file as people save them: with any of four separators, and perhaps titles above the header.

use super::records::{Record, Records};
use super::{Column, Fault, MAX_CELLS, Reading, Stop, Table, Value, is_same_name};
use crate::logic::poll;

/// The separator and the header are chosen from this many records.
const SAMPLE: usize = 100;

pub struct Delimited {
    pub table: Table,
    pub header_line: usize,
    /// The line of a last row of totals, which was left out.
    pub totals_line: Option<usize>,
    /// The line on which each row starts.
    pub lines: Column,
}

/// `wanted` is the name of a column that the header should have, or is empty. Lines of `text` end in LF.
pub fn read(text: &str, wanted: &str) -> Result<Delimited, Stop> {
    if let Some(place) = text.find('\0') {
        return Err(Fault::NotText { line: text[..place].matches('\n').count() + 1 }.into());
    }
    // Each separator is tried. If several do equally well, the last of them is taken.
    let layouts =
        [b'|', b'\t', b';', b','].into_iter().filter_map(|separator| layout(text, separator, wanted));
    let Layout { separator, header, .. } =
        layouts.max_by_key(|layout| layout.merit).ok_or(Fault::NoHeader)?;
    let expected = header.width();
    // Separators at the end of a row, or of the header, do not make a row ragged.
    let named = (0..expected).rfind(|&place| !header.cell(place).is_empty()).map_or(0, |last| last + 1);
    if text.bytes().filter(|&byte| byte == separator || byte == b'\n').count() > MAX_CELLS {
        return Err(Fault::TooLarge.into());
    }
    let mut columns = Vec::from_iter((0..expected).map(|_| Column::default()));
    let (mut records, mut record, mut lines) = (Records::new(text, separator), Record::default(), Vec::new());
    let mut totals_line = None;
    while records.read(&mut record)? {
        poll()?;
        if record.line <= header.line || record.repeats(&header) {
            continue;
        }
        if record.width() < named || record.cells().skip(expected).any(|cell| !cell.is_empty()) {
            return Err(Fault::Ragged { line: record.line, found: record.width(), expected }.into());
        }
        if records.is_at_end() && is_row_of_totals(&record, &columns) {
            totals_line = Some(record.line);
            break;
        }
        columns.iter_mut().enumerate().for_each(|(place, column)| column.push_text(record.cell(place)));
        lines.push(record.line as i64);
    }
    Ok(Delimited {
        table: Table { names: header.cells().map(String::from).collect(), columns, rows: lines.len() },
        header_line: header.line,
        totals_line,
        lines: Column::from_values(lines.into_iter().map(|line| Some(Value::Integer(line))))?,
    })
}

/// The first filled cell says "Total", and another is the sum of the numbers above it. The sum is needed because
/// "Total" may also be an ordinary value.
fn is_row_of_totals(record: &Record, columns: &[Column]) -> bool {
    let label = record.cells().find(|cell| !cell.is_empty()).unwrap_or("").trim_end_matches(':');
    let is_sum = |cell: &str, column: &Column, mark| {
        let number = |text: &str| Reading::Number(mark).read(text).and_then(|value| value.number());
        let share = |(value, count): (&Value, usize)| match value {
            Value::Text(text) => Some(number(text)? * count as f64),
            _ => None,
        };
        let sum: f64 = column.counts().filter_map(share).sum();
        number(cell).is_some_and(|total| (total - sum).abs() < 1e-4 * total.abs())
    };
    ["total", "totals", "grand total", "sum"].iter().any(|word| label.eq_ignore_ascii_case(word))
        && record
            .cells()
            .zip(columns)
            .any(|(cell, column)| is_sum(cell, column, '.') || is_sum(cell, column, ','))
}

/// One way to read the text.
struct Layout {
    separator: u8,
    header: Record,
    /// Layouts are compared by whether the header has the wanted column, then by whether it names several columns,
    /// then by how many records are as wide as it is, and last by its width.
    merit: (bool, bool, usize, usize),
}

fn layout(text: &str, separator: u8, wanted: &str) -> Option<Layout> {
    let (mut records, mut record, mut sample) =
        (Records::new(text, separator), Record::default(), Vec::new());
    while sample.len() < SAMPLE && records.read(&mut record) == Ok(true) {
        sample.push(record.clone());
    }
    let place = header_place(&sample, wanted)?;
    let header = sample[place].clone();
    let alike = sample[place..].iter().filter(|record| record.width() == header.width()).count();
    let merit = (has_name(&header, wanted), header.filled() > 1, alike, header.width());
    Some(Layout { separator, header, merit })
}

/// Finds the header. It is normally the first record that has a cell for every column in use, which a title has not.
/// But if that record looks like data, the header is the one above it, and has left a column unnamed. In either case,
/// a record that has the `wanted` name is preferred.
fn header_place(sample: &[Record], wanted: &str) -> Option<usize> {
    let mut uses = vec![0; sample.iter().map(Record::width).max()?];
    for record in sample {
        record.cells().zip(&mut uses).for_each(|(cell, count)| *count += usize::from(!cell.is_empty()));
    }
    let is_in_use = |place: &usize| 2 * uses[*place] > sample.len();
    // The first column often holds row numbers and has no name.
    let names_all =
        |record: &Record| (1..uses.len()).filter(is_in_use).all(|place| !record.cell(place).is_empty());
    let full = sample.iter().position(names_all)?;
    let is_wanted = |place: &usize| has_name(&sample[*place], wanted);
    let above = full.checked_sub(1).filter(|&above| {
        2 * sample[above].filled() > sample[full].filled()
            && looks_like_data(sample, full)
            && (is_wanted(&above) || !is_wanted(&full))
    });
    above.filter(is_wanted).or((0..=full).rfind(is_wanted)).or(above).or(Some(full))
}

/// Whether some cell of the record is a number, or comes again further down its column.
fn looks_like_data(sample: &[Record], place: usize) -> bool {
    let record = &sample[place];
    let recurs = |column, cell| {
        sample[place + 1..].iter().any(|later| !later.repeats(record) && later.cell(column) == cell)
    };
    let is_number = |cell| ['.', ','].into_iter().any(|mark| Reading::Number(mark).read(cell).is_some());
    record
        .cells()
        .enumerate()
        .any(|(column, cell)| !cell.is_empty() && (is_number(cell) || recurs(column, cell)))
}

fn has_name(record: &Record, name: &str) -> bool {
    !name.is_empty() && record.filled() > 1 && record.cells().any(|cell| is_same_name(cell, name))
}
