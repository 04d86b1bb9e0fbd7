//! Parquet, xlsx and JSON tables, which each test makes for itself.

use parquet::data_type::{DoubleType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::files::{assert_damage_is_survived, read_bytes, zip_of};
use super::{assert_refused, assert_tracks};

/// Checks that the node moves 100 m in 10 s, and then damages the file.
#[track_caller]
fn assert_read(bytes: &[u8], node: &str) {
    assert_tracks(&read_bytes(bytes).unwrap(), node, &[&[[0.0, 0.0, 0.0], [10.0, 100.0, 0.0]]]);
    assert_damage_is_survived(bytes);
}

fn parquet(time_type: &str, end: i64, x: f64, (key, value): (&str, &str)) -> Vec<u8> {
    let schema = format!(
        "message m {{ required int64 id; required int64 time {time_type}; \
         required group geometry {{ required double x; required double y; }} }}"
    );
    let schema = parse_message_type(&schema).unwrap().into();
    let mut file =
        SerializedFileWriter::new(Vec::new(), schema, std::sync::Arc::default()).unwrap();
    file.append_key_value_metadata(KeyValue::new(key.to_owned(), value.to_owned()));
    let mut group = file.next_row_group().unwrap();
    for values in [[7, 7], [0, end]] {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int64Type>().write_batch(&values, None, None).unwrap();
        column.close().unwrap();
    }
    for values in [[0.0, x], [0.0; 2]] {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<DoubleType>().write_batch(&values, None, None).unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.into_inner().unwrap()
}

#[test]
fn parquet_is_read_in_the_units_of_its_types_and_metadata() {
    /// Arrow's schema of one column, `time`, of durations in milliseconds.
    const DURATIONS: &str = "\
        /////3AAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAEAAAAUAAAAEAAUAAgA\
        BgAHAAwAAAAQABAAAAAAAAESEAAAABwAAAAEAAAAAAAAAAQAAAB0aW1lAAAAAAQABAAEAAAA";
    const FEET: &str = r#"{"columns": {"geometry": {"crs": {"coordinate_system":
        {"axis": [{"unit": {"type": "LinearUnit", "conversion_factor": 0.3048}}]}}}}}"#;
    assert_read(&parquet("(TIMESTAMP(MICROS,true))", 10_000_000, 100.0, ("", "")), "7");
    assert_read(&parquet("", 10_000, 100.0, ("ARROW:schema", DURATIONS)), "7");
    assert_read(&parquet("", 10, 100.0 / 0.3048, ("geo", FEET)), "7");
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let words =
        ["id", "time", "x", "y"].map(|it| format!("<c t='inlineStr'><is><t>{it}</t></is></c>"));
    let sheet = format!(
        "<worksheet><sheetData><row r='1'>{}</row>\
         <row r='2'><c><v>7</v></c><c><v>0</v></c><c><v>0</v></c><c><v>0</v></c></row>\
         <row r='3'><c/><c><v>10</v></c><c><v>100</v></c><c><v>0</v></c></row></sheetData>\
         <mergeCells><mergeCell ref='A2:A3'/></mergeCells></worksheet>",
        words.concat()
    );
    let link = |kind, target| {
        format!(
            "<Relationships><Relationship Id='a' Target='{target}' Type='http://schemas.\
         openxmlformats.org/officeDocument/2006/relationships/{kind}'/></Relationships>"
        )
    };
    let book = "<workbook><sheets><sheet name='S' r:id='a'/></sheets></workbook>";
    let parts = [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", book.to_owned()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/s.xml")),
        ("xl/worksheets/s.xml", sheet),
    ];
    assert_read(&zip_of(&parts), "7");
}

#[test]
fn json_is_read_as_an_array_as_lines_or_wrapped() {
    let [a, b] =
        [0, 10].map(|t| format!(r#"{{"id": 7, "time": {t}, "at": {{"x": {}, "y": 0}}}}"#, 10 * t));
    for text in [format!("[{a},{b}]"), format!("{a}\n{b}\n"), format!(r#"{{"data": [{a},{b}]}}"#)] {
        assert_read(text.as_bytes(), "7");
    }
    assert_refused(&format!("[{a},\n{b}"), Some(2), "cut short");
    let crs = r#"{"properties": {"name": "EPSG:3857"}}"#;
    assert_refused(&format!(r#"{{"features": [{a},{b}], "crs": {crs}}}"#), None, "Mercator");
}
