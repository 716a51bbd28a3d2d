//! Tables as people keep them. Lines are parted by ` / `.

use super::*;

const MODEL: &str = "par k=0.5\nx'=-k*x\ninit x=100\n@ total=20";

fn decay(table: &str, flags: &str) -> Result<Preset> {
    try_with_table(
        Preset::from_equations(MODEL)?,
        table.replace(" / ", "\n").as_bytes(),
        &format!("k=0:2 {flags}"),
    )
}

fn workbook(name: &str, flags: &str) -> Preset {
    let bytes =
        std::fs::read(format!("{}/tests/workbooks/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    try_with_table(Preset::from_equations(MODEL).unwrap(), &bytes, &format!("k=0:2 {flags}"))
        .unwrap()
}

/// Each table halves in `half_life`, has so many measurements, and is explained by `said`.
#[track_caller]
fn assert_halves(table: &str, flags: &str, half_life: f64, measurements: usize, said: &str) {
    let preset = decay(table, flags).unwrap();
    let found = fitted(&preset);
    assert!(
        (found.values[0].1 * half_life / 2f64.ln() - 1.0).abs() < 1e-5,
        "{table}: {:?}",
        found.values
    );
    assert_eq!(found.assessment.unwrap().residuals.len(), measurements, "{table}");
    assert_says(&account(&preset), said);
}

#[track_caller]
fn assert_refused(table: &str, flags: &str, said: &str) {
    assert_says(
        &decay(table, flags).map_or_else(|error| error.to_string(), |preset| refusal(&preset)),
        said,
    );
}

#[test]
fn dates_count_days_from_the_first() {
    for [first, second, third] in [
        ["2024-05-01", "2024-05-08", "2024-05-15"],
        ["2024/2/22", "2024/2/29", "2024/3/7"],
        ["1.5.2024", "8.5.2024", "15.5.2024"],
        ["5/1/24", "5/8/24", "5/15/24"],
        ["25 Dec 2023", "1 Jan 2024", "8 January 2024"],
        ["\"May 1, 2024\"", "\"May 8, 2024\"", "\"May 15, 2024\""],
        ["1.V.2024", "8.V.2024", "15.V.2024"],
        ["2024-05-01T09:00:00Z", "2024-05-08T11:00:00+02:00", "2024-05-15 9:00"],
        ["20240526", "20240602", "20240609"],
    ] {
        assert_halves(
            &format!("time,x / {third},25 / {first},100 / {second},50"),
            "",
            7.0,
            3,
            "days from the first date",
        );
    }
}

#[test]
fn day_against_month_is_asked_when_unclear() {
    let table = "time,x / 01/05/2024,100 / 03/05/2024,50 / 05/05/2024,25";
    assert_refused(table, "", "row 2, column `time`: `01/05/2024` does not show which is the day");
    assert_halves(table, "read=time=day-first", 2.0, 3, "read day-first");
}

#[test]
fn durations_are_numbers_in_a_stated_unit() {
    assert_halves("t,x / 0:00,100 / 2:00,50 / 12:00,1.5625", "", 2.0, 3, "in hours");
    assert_halves("t,x / 0 h,100 / 2 h,50 / 240 min,25 / 12 h,1.5625", "", 2.0, 4, "in hours");
    assert_halves("t (min),x / 0:00,100 / 1:30,50 / 3:00,25", "", 1.5, 3, "in minutes");
    assert_refused("t,x / 9:00,100 / 11:00,50 / 13:00,25", "", "may be a time of day");
    assert_halves(
        "t,x / 23:00,100 / 1:00,50 / 3:00,25",
        "read=t=time-of-day",
        2.0,
        3,
        "from `23:00`",
    );
}

#[test]
fn percentages_are_numbers() {
    assert_halves("t,x / 0,100% / 2,50% / 4,25 %", "", 2.0, 3, "in per cent");
}

#[test]
fn a_word_never_stands_in_for_a_number() {
    assert_refused(
        "t,x / early,100 / late,25 / middle,50",
        "",
        "the column `t` holds words, such as `early`",
    );
    assert_refused("t,x / 1,many / 2,few", "", "the column `x` holds words");
    assert_halves("t,x / Day 2,50 / Day 10,3.125", "", 2.0, 2, "the number in each cell is used");
}

#[test]
fn summary_rows_are_left_out_and_said() {
    assert_halves(
        "t,x / 1,50 / 2,25 / Total,75",
        "",
        1.0,
        2,
        "1 with a summary, such as `Total` (the first is row 4)",
    );
    assert_halves(
        "nest,t,x / a,1,50 / b,2,25 / Mean,1.5,37.5 / SD,0.7,17.7",
        "",
        1.0,
        2,
        "2 with a summary",
    );
}

#[test]
fn a_hash_may_head_a_column_or_label_a_row() {
    assert_halves(
        "#,Week,Workers,Notes / 1,2,50,wet / 2,4,25,",
        "t=week x=workers",
        2.0,
        2,
        "2 of 2 rows",
    );
    assert_halves(
        "nest,t,x / #1,1,50 / #2,2,25 / # dry spell / b,3,12.5",
        "",
        1.0,
        3,
        "1 with a comment",
    );
}

#[test]
fn an_extra_cell_is_a_row_name_only_on_evidence() {
    assert_halves(
        "t\tx / 1\t50\t25 / 2\t25\t25 / 3\t12.5\t25",
        "",
        1.0,
        3,
        "1 column with no heading",
    );
    assert_halves("t\tx / 1\t0\t100 / 2\t2\t50 / 3\t4\t25", "", 2.0, 3, "taken for a row name");
}

#[test]
fn a_ditto_mark_swallows_no_rows() {
    assert_halves(
        "t,x,nest / 1,50,a / 2,25,\" / 3,12.5,\" / 4,6.25,b",
        "where=nest==a",
        1.0,
        3,
        "ditto mark",
    );
    assert_refused("t,x,note / 1,50,\"wet / 2,25,dry / 3,12.5,dry", "", "row 2 opens a quotation");
}

#[test]
fn a_row_of_units_belongs_to_the_header() {
    assert_halves("t,x / days,mg / 1,50 / 2,25", "", 1.0, 2, "Rows 1 to 2 are read together");
}

#[test]
fn a_row_that_divides_by_zero_is_left_out() {
    let table = "t,workers,nests / 1,100,2 / 2,7,0 / 3,50,4";
    assert_halves(
        table,
        "x=workers/nests",
        1.0,
        2,
        "1 with no number for `x` (the first is row 3)",
    );
}

#[test]
fn all_replicates_are_used() {
    assert_halves("t,x,, / 1,47,51,52 / 2,22,26,27", "", 1.0, 6, "from 3 columns");
    assert_halves("t,x1,x2 / 1,48,52 / 2,23,27", "x=x1,x2", 1.0, 4, "from 2 columns");
}

#[test]
fn each_word_of_a_long_table_names_its_series() {
    let table = "t,species,value\n1,Prey,2\n1,Wasp,3\n2,Prey,4\n2,Wasp,6\n2,Ant,9\n";
    let preset = written("par a=1, b=1\nprey'=a\nwasp'=b", table, "a=0:9 b=0:9");
    for ((_, value), slope) in fitted(&preset).values.into_iter().zip([2.0, 3.0]) {
        assert_near(value, slope, 1e-6);
    }
    assert_says(&account(&preset), "1 with a word that names no series, such as `Ant` in row 6");
}

#[test]
fn workbooks_give_their_rate() {
    for (name, rate, said) in [
        ("dates.xlsx", 0.3, "days from the first date"),
        ("clock.xlsx", 0.3, "in hours"),
        ("hidden.xlsx", 0.3, "(hidden)"),
        ("meta.xlsx", 0.3, "is read, and not"),
        ("merged_head.xlsx", 0.29, "from 3 columns"),
        ("merged_time.xlsx", 0.288, "12 of 12 rows"),
        ("calc.ods", 0.3, "The sheet"),
        ("old.xls", 0.3, "The sheet"),
    ] {
        assert_near(fitted(&workbook(name, "")).values[0].1, rate, 0.003);
        assert_says(&account(&workbook(name, "")), said);
    }
    assert_near(fitted(&workbook("hidden.xlsx", "sheet=1")).values[0].1, 0.9, 0.003);
}

#[test]
fn formulas_that_were_never_computed_are_refused() {
    for name in [
        "formula_zero.xlsx",
        "formula_openpyxl.xlsx",
        "formula.xls",
        "formula.ods",
        "formula_zero.ods",
    ] {
        assert_says(&refusal(&workbook(name, "")), "open and save the file in a spreadsheet");
    }
}

#[test]
fn a_table_comes_back_whole_from_a_preset() {
    let table = "Nest 4 / Date,x,,diet / 1 May 2024,100,98,\"1 M, fresh\" /  / 8 May 2024,lost,51,Water / Mean,100,74.5,";
    let mut preset = decay(table, "").unwrap();
    preset.take_fit(&fitted(&preset)).unwrap();
    assert_eq!(Preset::from_ron(&preset.to_ron()).unwrap(), preset);
}

#[test]
fn a_stand_in_for_a_gap_is_questioned() {
    let table = "t,x / 1,50 / 2,-999 / 3,12.5";
    assert_says(
        &account(&decay(table, "").unwrap()),
        "row 3, column `x`: -999 is fitted as a measurement",
    );
    assert_halves(table, "where=x!=-999", 1.0, 2, "1 with the condition false");
}

#[test]
fn a_time_under_another_name_is_taken_or_asked_about() {
    assert_halves(
        "Date,x / 45413,100 / 45420,50 / 45427,25",
        "",
        7.0,
        3,
        "days from the first date",
    );
    assert_says(
        &account(&decay("age,x / 1,50 / 2,25 / 3,12.5", "").unwrap()),
        "if `age` is the time, map `t=age`",
    );
}

#[test]
fn a_name_is_one_group_however_its_accents_and_spaces_are_stored() {
    let table = "t,x,nest / 1,50,Île Nord / 2,25,I\u{302}le Nord / 3,12.5,Île\u{A0} Nord / 1,9,Sud";
    assert_eq!(fitted(&decay(table, "by=k=nest").unwrap()).values.len(), 2);
    for name in ["Île~Nord", "I\u{302}le~Nord"] {
        assert_halves(
            table,
            &format!("where=nest==\"{name}\""),
            1.0,
            3,
            "1 with the condition false",
        );
    }
    assert_halves("t,ouvrie\u{300}res / 1,50 / 2,25", "x=ouvrières", 1.0, 2, "`ouvrières` for x");
}

/// Each workbook has 100 exp(-0.3 t) in six rows, and a value far too high in rows 4, 5 and 10,
/// which are hidden.
#[test]
fn hidden_rows_are_used_and_named_unless_they_are_left_out() {
    for name in ["filtered.xlsx", "filtered.xls", "filtered.ods"] {
        let with_them = workbook(name, "");
        assert_says(&account(&with_them), "9 of 9 rows used");
        assert_says(&account(&with_them), "3 rows that the sheet hides (4 to 5, 10)");
        assert!(!account(&workbook(name, "where=x<1000")).contains("hides"), "{name}");

        let without = workbook(name, "hidden=skip");
        assert_near(fitted(&without).values[0].1, 0.3, 1e-4);
        assert_says(&account(&without), "3 with the row hidden in the sheet (the first is row 4)");
        for preset in [with_them, without] {
            assert!(preset.to_ron().contains("version: 5,"));
            assert_eq!(Preset::from_ron(&preset.to_ron()).unwrap(), preset);
        }
    }
}

/// The workbook's three errors have a stored value of 0, and its last row has a true 0 under a
/// comment.
#[test]
fn an_error_cell_is_a_gap_whatever_value_is_stored_in_it() {
    let preset = workbook("errors.ods", "");
    assert_near(fitted(&preset).values[0].1, 0.3, 1e-4);
    assert_says(&account(&preset), "7 of 10 rows used");
}

#[test]
fn minutes_and_seconds_that_a_spreadsheet_took_for_hours_are_read_as_typed() {
    let preset = workbook("typed_as_hours.xlsx", "read=t=m:ss");
    assert_near(fitted(&preset).values[0].1, 0.3, 1e-4);
    assert_says(&account(&preset), "taken by the spreadsheet for hours, so `3:30:00` is 3.5");
    assert_halves("t (m:ss),x / 0:30:00,50 / 1:00:00,25", "", 0.5, 2, "for hours");
    assert_halves("t,x / 12:30,50 / 25:00:00,25", "read=t=m:ss", 12.5, 2, "for hours");
}

#[test]
fn times_whose_seconds_are_real_keep_them_when_read_as_minutes() {
    assert_near(fitted(&workbook("minutes.xlsx", "read=t=m:ss")).values[0].1, 0.3, 1e-4);
    assert_halves("t,x / 0:02:30,50 / 0:05:00,25", "read=t=m:ss", 2.5, 2, "in minutes, so");
    assert_halves("t (m:ss),x / 0:01:00,50 / 0:02:00,25", "", 1.0, 2, "in minutes, so");
    assert_halves("t,x / 30:00,50 / 1:00:00,25", "read=t=m:ss", 30.0, 2, "in minutes, so");
}
