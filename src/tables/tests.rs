use super::{Kind, Source, Table, Wanted};
use crate::error::Result;
use proptest::prelude::*;

const CLEAN: &str = "t,body_mass\n0.5,1.25\n1.5,-3\n2,NA\n";

fn read(bytes: &[u8]) -> Result<Table> {
    Source::of(bytes).table(&Wanted::default())
}

fn columns(bytes: &[u8]) -> Vec<(String, Vec<Option<f64>>)> {
    let table = read(bytes).unwrap();
    assert!(table.columns.iter().all(|column| column.ambiguity.is_none()));
    let numbers =
        |values: &[f64]| values.iter().map(|value| (!value.is_nan()).then_some(*value)).collect();
    table.columns.iter().map(|column| (column.key.clone(), numbers(&column.codes))).collect()
}

#[test]
fn tables_as_people_save_them_read_as_the_clean_one() {
    let expected =
        [("t", [Some(0.5), Some(1.5), Some(2.0)]), ("body_mass", [Some(1.25), Some(-3.0), None])];
    assert_eq!(
        columns(CLEAN.as_bytes()),
        expected.map(|(key, values)| (key.to_owned(), values.to_vec()))
    );
    for text in [
        "\u{FEFF}sep=;\r\nT (s);Body mass [mg]\r\n0,5;1,250\r\n;\r\n1,5;−3\r\n2;\r\n",
        "Ants of colony 7, weighed\nDate,2024\n\n# a note\n t , \"Body Mass\" \n0.5, 1.25\n\n1.5, -3\n2, n/a",
        "t\tbody-mass\n5e-1\t1.25\n1.5\t-3\n2\t\n",
        "A title of some words\n  t (s)   body_mass\n  0,5   1,25\n  1,5  -3\n  2  NaN\n",
        "# made by a script\n# t body_mass\n0.5 1.25\n1.5 -3\n2 nan\n",
        "\"t\" \"body_mass\"\n\"1\" 0.5 1.25\n\"2\" 1.5 -3\n\"3\" 2 NA\n",
        ",t,body_mass\n0,0.5,1.25\n1,1.5,-3\n2,2,\n",
    ] {
        assert_eq!(columns(text.as_bytes()), columns(CLEAN.as_bytes()), "{text}");
    }
    let utf_16: Vec<u8> =
        "\u{FEFF}".encode_utf16().chain(CLEAN.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    assert_eq!(columns(&utf_16), columns(CLEAN.as_bytes()));
    assert_eq!(columns(b"t (\xB5s),body mass\n0.5,1.25\n1.5,-3\n2,\n"), columns(CLEAN.as_bytes()));
    assert_eq!(columns(include_bytes!("../../tests/frozen/table.xlsx")), columns(CLEAN.as_bytes()));
}

#[test]
fn what_is_ambiguous_names_its_row_and_column() {
    let ambiguity =
        |text: &str| read(text.as_bytes()).unwrap().columns[1].ambiguity.clone().unwrap();
    assert!(
        ambiguity("t;n\n1;20\n\n2;1,000\n").starts_with("row 4, column `n`: `1,000` is ambiguous")
    );
    assert!(ambiguity("t,n\n0.5,\"1,000\"\n").starts_with("row 2, column `n`"));
    assert!(ambiguity("t;n\n0,5;1.000\n").contains("`1.000` is ambiguous"));
    assert!(
        read(b"t,n\n1,20\n2,1,000\n")
            .unwrap_err()
            .to_string()
            .starts_with("row 3 has more numbers")
    );
}

#[test]
fn words_are_numbered_and_truths_are_one_and_zero() {
    let read = columns(b"side,correct,rt\nRight,TRUE,1\nleft,false,timeout\nright,True,3\n");
    let values: Vec<_> = read.into_iter().map(|(_, values)| values).collect();
    assert_eq!(
        values,
        [
            [Some(2.0), Some(1.0), Some(2.0)],
            [Some(1.0), Some(0.0), Some(1.0)],
            [Some(1.0), None, Some(3.0)]
        ]
    );
}

#[test]
fn each_column_has_a_type_and_keeps_its_text() {
    let table = read(
        b"mass,fed,nest,seen,waited,share\n1.5,yes,Old Oak,2024-05-01,2 h,45%\n2,no,1 M,3 May 2024,30 min,5 %\n",
    )
    .unwrap();
    let kinds: Vec<Kind> = table.columns.iter().map(|column| column.kind).collect();
    assert_eq!(
        kinds,
        [Kind::Number, Kind::Truth, Kind::Word, Kind::Date, Kind::Duration, Kind::Number]
    );
    let texts: Vec<String> = table.columns.iter().map(|column| column.text(1)).collect();
    assert_eq!(texts, ["2", "no", "1 M", "3 May 2024", "30 min", "5 %"]);
    assert_eq!([&table.columns[4].codes, &table.columns[5].codes], [&[2.0, 0.5], &[45.0, 5.0]]);
}

#[test]
fn too_many_rows_are_refused() {
    let text = format!("a,b\n{}", "1,2\n".repeat(2_000_300));
    assert!(read(text.as_bytes()).unwrap_err().to_string().contains("limit of 2000000 rows"));
}

proptest! {
    #![proptest_config(crate::models::testing::seeded(300))]

    #[test]
    fn any_text_gives_columns_of_one_length_or_a_refusal(text in "[a-cht0-9,;:/%.\t \n\"#()é-]{0,80}") {
        if let Ok(table) = read(text.as_bytes()) {
            prop_assert!(table.columns.iter().all(|column| column.codes.len() == table.rows()));
        }
    }

    #[test]
    fn numbers_survive_every_separator(rows in prop::collection::vec([-1e6..1e6, 0.0..1.0], 2..20), style in 0..4usize) {
        let (separator, mark) = [(",", "."), (";", ","), ("\t", ","), ("  ", ".")][style];
        let lines: String = rows.iter().map(|[a, b]: &[f64; 2]| format!("{a}{separator}{b}\n").replace('.', mark)).collect();
        let table = read(format!("a{separator}b\n{lines}").as_bytes()).unwrap();
        prop_assert_eq!(&table.columns[0].codes, &rows.iter().map(|row| row[0]).collect::<Vec<_>>());
    }
}
