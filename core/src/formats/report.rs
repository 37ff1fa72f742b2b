//! Named values and tables, which read as text and serialise as JSON.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use crate::printable;

/// What [`describe`](crate::inspect::describe) has to say. In JSON it is one object, and each table is an array of objects.
#[derive(Clone, Debug, Default)]
pub struct Report {
    fields: Vec<(&'static str, Value)>,
    tables: Vec<(&'static str, Table)>,
}

#[derive(Clone, Debug)]
struct Table {
    columns: Vec<&'static str>,
    rows: Vec<Vec<Value>>,
}

/// A table row, from anything that serialises.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { [$(serde_json::json!($cell)),*] };
}
pub(crate) use row;

impl Report {
    pub(crate) fn field(&mut self, key: &'static str, value: impl Serialize) {
        self.fields.push((key, serde_json::to_value(value).unwrap_or_default()));
    }

    pub(crate) fn table<const N: usize>(
        &mut self,
        key: &'static str,
        columns: [&'static str; N],
        rows: impl IntoIterator<Item = [Value; N]>,
    ) {
        self.tables.push((key, Table { columns: columns.into(), rows: rows.into_iter().map(Vec::from).collect() }));
    }

    /// Its named values as text, without the tables.
    pub fn summary(&self) -> impl Iterator<Item = (String, String)> {
        let shown = self.fields.iter().map(|(key, value)| (key.replace('_', " "), text(key, value)));
        shown.filter(|(_, text)| !text.is_empty())
    }
}

pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

/// Offsets and register words read best in hex.
fn text(key: &str, value: &Value) -> String {
    let is_hex = ["offset", "address", "_word", "flags", "adsr"].iter().any(|part| key.contains(part));
    match value {
        Value::Null => String::new(),
        Value::Bool(on) => if *on { "yes" } else { "no" }.into(),
        Value::Number(n) => n.as_u64().filter(|_| is_hex).map_or_else(|| n.to_string(), |n| format!("{n:#06x}")),
        Value::String(words) => printable(&words.replace('\n', "\\n").replace('\t', "\\t")).into(),
        Value::Array(items) => items.iter().map(|item| text(key, item)).collect::<Vec<_>>().join(", "),
        Value::Object(_) => value.to_string(),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.fields.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
        self.summary().try_for_each(|(key, value)| writeln!(f, "{key:width$}  {value}"))?;
        let mut tables = self.tables.iter().filter(|(_, table)| !table.rows.is_empty());
        tables.try_for_each(|(key, table)| write!(f, "\n{}\n{table}", key.replace('_', " ")))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells =
            |row: &Vec<Value>| self.columns.iter().zip(row).map(|(key, cell)| text(key, cell)).collect::<Vec<_>>();
        let heading: Vec<String> = self.columns.iter().map(|key| key.replace('_', " ")).collect();
        let lines = || std::iter::once(heading.clone()).chain(self.rows.iter().map(cells));
        let mut widths = vec![0; self.columns.len()];
        for line in lines() {
            widths.iter_mut().zip(line).for_each(|(width, cell)| *width = cell.chars().count().min(60).max(*width));
        }
        lines().try_for_each(|line| {
            let padded: String = line.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
            writeln!(f, "{}", padded.trim_end())
        })
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.fields.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        self.tables.iter().try_for_each(|(key, table)| map.serialize_entry(key, table))?;
        map.end()
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let object =
            |row: &Vec<Value>| self.columns.iter().map(|&key| key.to_owned()).zip(row.iter().cloned()).collect();
        serializer.collect_seq(self.rows.iter().map(|row| Value::Object(object(row))))
    }
}
