//! Asks what was measured and how, since a fit's intervals depend on the answer.

use super::set_up_rows::{KEY_WIDTH, labelled_menu};
use crate::app::design::{self, Button, FirstClick, field, form_row};
use crate::error::Result;
use crate::figure::Colour;
use crate::fit::binding::matching::Shape;
use crate::fit::binding::subjects::OWN_COLUMNS;
use crate::fit::proposal::Proposal;
use crate::tables::{Data, ErrorModel};
use crate::text::{capitalised, parse_whole, trimmed};
use eframe::egui::Ui;

const MOST_COLUMNS: usize = 40;

fn measurement_in_words(errors: ErrorModel) -> &'static str {
    match errors {
        ErrorModel::Single => "Amounts, one error",
        ErrorModel::Each => "Amounts (a mass)",
        ErrorModel::Relative => "Amounts, error in %",
        ErrorModel::Counts => "Counts (eggs laid)",
        ErrorModel::Binomial => "Shares (7 of 20)",
        ErrorModel::Cumulative => "A cohort over time",
    }
}

fn measurement_rows(ui: &mut Ui, data: &mut Data) {
    let shown = measurement_in_words(data.errors);
    let options = ErrorModel::ALL.map(measurement_in_words);
    if let Some(index) = labelled_menu(ui, ["Measured", "What was measured"], shown, &options) {
        data.errors = ErrorModel::ALL[index];
        if !data.errors.is_of_shares() {
            data.out_of.clear();
        }
    }
    if data.errors.is_of_shares() {
        let size = |ui: &mut Ui, width| field(ui, "Out of how many", &data.out_of, width);
        if let Some(typed) = form_row(ui, "Out of how many", KEY_WIDTH, size) {
            data.out_of = trimmed(&typed).to_owned();
        }
    }
}

fn subject_menu(ui: &mut Ui, data: &mut Data) {
    let mut options = vec![(String::new(), "Nothing".to_owned())];
    let columns = data.table.columns.iter().filter(|column| !column.heading.is_empty());
    options.extend(
        columns.take(MOST_COLUMNS).map(|own| (own.key.clone(), format!("Each {}", own.heading))),
    );
    options.push((OWN_COLUMNS.to_owned(), "Each column".to_owned()));

    let chosen = options.iter().find(|(key, _)| *key == data.subject);
    let shown = chosen.map_or(&data.subject, |(_, words)| words);
    let names = Vec::from_iter(options.iter().map(|(_, words)| words));
    if let Some(index) =
        labelled_menu(ui, ["Measured again", "What was measured repeatedly"], shown, &names)
    {
        data.subject.clone_from(&options[index].0);
    }
}

/// An empty field leaves the number to the fit.
fn runs_row(ui: &mut Ui, data: &mut Data) -> Result<()> {
    const AUTOMATIC: &str = "as needed";
    let shown = data.runs.map_or(AUTOMATIC.to_owned(), |runs| runs.to_string());
    let runs = |ui: &mut Ui, width| field(ui, "Runs for the fit", &shown, width);
    match form_row(ui, "Runs for the fit", KEY_WIDTH, runs).as_deref().map(trimmed) {
        Some("" | AUTOMATIC) => data.runs = None,
        Some(typed) => data.set_runs(parse_whole(typed)?)?,
        None => {}
    }
    Ok(())
}

pub fn show(ui: &mut Ui, data: &mut Data, shape: Shape, is_random: bool) -> Result<()> {
    if shape != Shape::Trials {
        measurement_rows(ui, data);
    }
    subject_menu(ui, data);
    if (is_random && shape != Shape::Trials) || data.runs.is_some() {
        runs_row(ui, data)?;
    }
    Ok(())
}

/// What the table looks like, with a button that agrees. Says whether that was pressed.
pub fn propose(ui: &mut Ui, proposal: &Proposal) -> bool {
    let text = format!(
        "{}. If so, the fit's intervals are wrong until it knows.",
        capitalised(&crate::app::state::wording::quoted(proposal.resemblance()))
    );
    let mut is_accepted = false;
    design::banner_with(ui, &text, Colour::ORANGE, |ui| {
        is_accepted = Button::new("Yes, fit it so").small().show(ui).first_clicked();
    });
    is_accepted
}
