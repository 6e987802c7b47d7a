//! Reads the tables of a SQLite file, with their declared keys. The file is opened read-only.

use super::records::is_padding;
use super::{Column, Fault, MAX_CELLS, Stop, Table, is_same_name};
use crate::logic::poll;
use encoding_rs::{Encoding, WINDOWS_1252};
use rusqlite::{Connection, ErrorCode, OpenFlags, types::ValueRef};
use std::{borrow::Cow, fmt::Write, time::Duration};

/// How long to wait for another program's lock.
const LOCK_WAIT: Duration = Duration::from_secs(1);

pub struct Database {
    pub tables: Vec<Declared>,
    /// The views, virtual tables and ignored tables that were not read.
    pub unread: Vec<String>,
}

pub struct Declared {
    pub name: String,
    pub table: Table,
    pub key: Vec<String>,
    pub links: Vec<ForeignKey>,
}

pub struct ForeignKey {
    pub columns: Vec<String>,
    pub parent: String,
    /// Empty if it refers to the parent's primary key.
    pub parent_columns: Vec<String>,
}

impl From<rusqlite::Error> for Stop {
    fn from(error: rusqlite::Error) -> Self {
        Self::Fault(match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Fault::Locked,
            _ => Fault::Sqlite(error.to_string()),
        })
    }
}

/// Reads every ordinary table that is not `ignored`. A view repeats other tables, so it is read only if `wanted`.
/// Text that is not UTF-8 is read in the encoding `legacy`, or else in Windows-1252.
pub fn read(
    path: &str,
    legacy: Option<&'static Encoding>,
    wanted: &[String],
    ignored: &[String],
) -> Result<Database, Stop> {
    let connection = Connection::open_with_flags(
        path,
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX,
    )?;
    connection.busy_timeout(LOCK_WAIT)?;
    // One transaction makes all the tables come from the same moment.
    connection.execute_batch("BEGIN")?;
    let is_among = |names: &[String], name: &str| names.iter().any(|other| is_same_name(other, name));
    let (mut chosen, mut unread, mut cells) = (Vec::new(), Vec::new(), 0);
    for (name, is_ordinary) in table_names(&connection)? {
        if is_among(ignored, &name) || !(is_ordinary || is_among(wanted, &name)) {
            unread.push(name);
            continue;
        }
        let width = connection.prepare(&format!("SELECT * FROM {}", quoted(&name)))?.column_count();
        let count =
            format!("SELECT count(*) FROM (SELECT 1 FROM {} LIMIT {})", quoted(&name), MAX_CELLS / width + 1);
        cells += width * connection.query_row(&count, [], |row| row.get::<_, i64>(0))? as usize;
        if cells > MAX_CELLS {
            return Err(Fault::TooLarge.into());
        }
        chosen.push(name);
    }
    let tables = chosen.into_iter().map(|name| {
        Ok(Declared {
            table: read_table(&connection, &name, legacy.unwrap_or(WINDOWS_1252))?,
            key: primary_key(&connection, &name)?,
            links: foreign_keys(&connection, &name)?,
            name,
        })
    });
    Ok(Database { tables: tables.collect::<Result<_, Stop>>()?, unread })
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A virtual table, such as a full-text index, is not ordinary, and nor are the tables that hold its data.
fn table_names(connection: &Connection) -> rusqlite::Result<Vec<(String, bool)>> {
    let query = "SELECT name, type = 'table' AND NOT EXISTS (
                     SELECT 1 FROM sqlite_master AS v WHERE v.sql LIKE 'CREATE VIRTUAL%'
                     AND substr(t.name, 1, length(v.name)) = v.name
                     AND substr(t.name, length(v.name) + 1) IN ('', '_config', '_content', '_data', '_docsize', '_idx',
                         '_node', '_parent', '_rowid', '_segdir', '_segments', '_stat'))
                 FROM sqlite_master AS t
                 WHERE type IN ('table', 'view') AND substr(name, 1, 7) <> 'sqlite_'";
    connection.prepare(query)?.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

fn primary_key(connection: &Connection, table: &str) -> rusqlite::Result<Vec<String>> {
    let query = "SELECT name FROM pragma_table_info(?1) WHERE pk > 0 ORDER BY pk";
    connection.prepare(query)?.query_map([table], |row| row.get(0))?.collect()
}

fn foreign_keys(connection: &Connection, table: &str) -> rusqlite::Result<Vec<ForeignKey>> {
    let query = r#"SELECT seq, "table", "from", "to" FROM pragma_foreign_key_list(?1) ORDER BY id, seq"#;
    let (mut statement, mut keys) = (connection.prepare(query)?, Vec::new());
    let mut parts = statement.query([table])?;
    while let Some(part) = parts.next()? {
        if part.get::<_, i64>(0)? == 0 {
            keys.push(ForeignKey { columns: Vec::new(), parent: part.get(1)?, parent_columns: Vec::new() });
        }
        if let Some(key) = keys.last_mut() {
            key.columns.push(part.get(2)?);
            key.parent_columns.extend(part.get::<_, Option<String>>(3)?);
        }
    }
    Ok(keys)
}

/// SQLite stores whatever bytes it is given, such as those of a CSV file that was imported in another encoding.
fn decoded<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    std::str::from_utf8(bytes).map_or_else(|_| legacy.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Cells become text, as in a CSV file, because SQLite lets any column hold any type. A blob is unknown.
fn read_table(connection: &Connection, name: &str, legacy: &'static Encoding) -> Result<Table, Stop> {
    // `Statement::column_names` would panic on a name that is not UTF-8.
    let mut columns = connection.prepare("SELECT name FROM pragma_table_xinfo(?1) WHERE hidden <> 1")?;
    let names =
        columns.query_map([name], |row| Ok(decoded(row.get_ref(0)?.as_bytes()?, legacy).into_owned()))?;
    let names = names.collect::<rusqlite::Result<Vec<String>>>()?;
    // An index would change the order of the rows.
    let mut statement = connection.prepare(&format!("SELECT * FROM {} NOT INDEXED", quoted(name)))?;
    let mut table = Table { columns: names.iter().map(|_| Column::default()).collect(), names, rows: 0 };
    let (mut rows, mut text) = (statement.query([])?, String::new());
    while let Some(row) = rows.next()? {
        poll()?;
        table.rows += 1;
        for (place, column) in table.columns.iter_mut().enumerate() {
            text.clear();
            let written = match row.get_ref(place)? {
                ValueRef::Integer(number) => write!(text, "{number}"),
                ValueRef::Real(number) => write!(text, "{number}"),
                ValueRef::Text(bytes) => text.write_str(&decoded(bytes, legacy)),
                ValueRef::Null | ValueRef::Blob(_) => Ok(()),
            };
            column.push_text(written.map_or("", |()| text.trim_matches(is_padding)));
        }
    }
    Ok(table)
}
