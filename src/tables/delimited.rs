//! Reads a CSV file as people save them: with any of four separators, and perhaps titles above the header.

use super::records::{Record, Records};
use super::{Column, Fault, MAX_CELLS, Reading, Stop, Table, Value};
use crate::logic::poll;

/// The separator and the header are chosen from this many records.
const SAMPLE: usize = 100;

pub struct Delimited {
    pub table: Table,
    pub header_line: usize,
    /// The line on which each row starts.
    pub lines: Column,
}

/// `wanted` is the name of a column that the header should have, or is empty. Lines of `text` end in LF.
pub fn read(text: &str, wanted: &str) -> Result<Delimited, Stop> {
    if let Some(place) = text.find('\0') {
        return Err(Fault::NotText { line: text[..place].matches('\n').count() + 1 }.into());
    }
    // Of equal layouts the last wins.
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
    while records.read(&mut record)? {
        poll()?;
        if record.line <= header.line || record.repeats(&header) {
            continue;
        }
        if record.width() < named || record.cells().skip(expected).any(|cell| !cell.is_empty()) {
            return Err(Fault::Ragged { line: record.line, found: record.width(), expected }.into());
        }
        columns.iter_mut().enumerate().for_each(|(place, column)| column.push_text(record.cell(place)));
        lines.push(record.line as i64);
    }
    Ok(Delimited {
        table: Table { names: header.cells().map(String::from).collect(), columns, rows: lines.len() },
        header_line: header.line,
        lines: Column::from_values(lines.into_iter().map(|line| Some(Value::Integer(line))))?,
    })
}

struct Layout {
    separator: u8,
    header: Record,
    /// Whether the header has the wanted column, whether it has several, how many records are as wide as it,
    /// and its width.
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

/// The header is normally the first record that names every column in use, which a title does not.
/// If that record is plainly data, the header is the one above it, and has left a column unnamed.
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

/// A cell is a number, or comes again further down its column.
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

/// Case, spaces and underscores do not matter.
fn has_name(record: &Record, name: &str) -> bool {
    let loose = |text: &str| text.to_lowercase().replace(|c: char| c == '_' || c.is_whitespace(), "");
    !name.is_empty() && record.filled() > 1 && record.cells().any(|cell| loose(cell) == loose(name))
}
