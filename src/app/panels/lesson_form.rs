//! Where a lecturer writes a slide's words, question and goal.

use crate::app::design::{self, Dropdown, checkbox, field, named, note};
use crate::document::Preset;
use crate::document::lesson::Lesson;
use crate::document::lesson::check_runs;
use crate::error::Result;
use crate::sim::quantity::Measure;
use crate::text::{exact, parse_number, parse_whole};
use eframe::egui::{TextEdit, Ui};

/// A field of several lines, whose text is taken when the typing ends. Says whether it holds any
/// text, so that the fields which depend on it are there before the user clicks on one.
fn prose(ui: &mut Ui, name: &str, hint: &str, text: &mut String) -> bool {
    let id = ui.scope_id().with(name);
    let mut typed =
        ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| text.clone());
    note(ui, name);
    let editor = TextEdit::multiline(&mut typed).id(id).hint_text(hint.to_owned()).char_limit(2000);
    let response = named(ui.add(editor.desired_rows(2).desired_width(ui.available_width())), name);
    let has_text = !typed.trim().is_empty();
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    } else if typed != *text {
        typed.trim().clone_into(text);
    }
    has_text
}

/// An empty field is `None`.
fn optional<T>(
    ui: &mut Ui,
    name: &str,
    shown: Option<String>,
    value: &mut Option<T>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<()> {
    let typed = design::form_row(ui, name, 64.0, |ui, width| {
        field(ui, name, &shown.unwrap_or_default(), width)
    });
    if let Some(typed) = typed {
        *value = Some(typed.trim()).filter(|typed| !typed.is_empty()).map(parse).transpose()?;
    }
    Ok(())
}

fn result_menu(ui: &mut Ui, slide: &Preset, lesson: &mut Lesson) {
    let measures = Measure::all(&slide.setup.model.info().results);
    let chosen = measures
        .iter()
        .find(|own| own.key() == lesson.result)
        .map_or("none".to_owned(), Measure::label);
    let labels =
        Vec::from_iter(["none".to_owned()].into_iter().chain(measures.iter().map(Measure::label)));
    let picked = design::form_row(ui, "Result", 64.0, |ui, width| {
        Dropdown::new("The lesson's result", &chosen, width)
            .pick(ui, labels.iter().map(String::as_str))
    });
    if let Some(index) = picked {
        lesson.result = index.checked_sub(1).map(|index| measures[index].key()).unwrap_or_default();
    }
}

/// Returns the lesson as it now stands.
pub fn show(ui: &mut Ui, slide: &Preset) -> Result<Lesson> {
    let mut lesson = slide.lesson.clone();
    prose(ui, "Words", "A few sentences beside the picture", &mut lesson.words);
    let has_question =
        prose(ui, "Question", "Ask for a prediction before it plays", &mut lesson.question);
    if has_question {
        let mut choices = lesson.choices.join("\n");
        prose(ui, "Choices", "One on each line, or none for a typed answer", &mut choices);
        lesson.choices =
            choices.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect();
        if lesson.choices.is_empty() {
            checkbox(ui, &mut lesson.wants_a_number, "The answer is a number");
        }
        prose(ui, "Outcome", "What is said after the answer", &mut lesson.outcome);
    }
    let has_goal = prose(ui, "Goal", "A task for the starred sliders", &mut lesson.goal);
    if !has_question && !has_goal {
        return Ok(lesson);
    }

    result_menu(ui, slide, &mut lesson);
    let mut outcomes = vec![optional(
        ui,
        "Runs",
        lesson.runs.map(|runs| runs.to_string()),
        &mut lesson.runs,
        |typed| parse_whole(typed).and_then(check_runs),
    )];
    if has_goal {
        for (name, bound) in [("At least", &mut lesson.at_least), ("At most", &mut lesson.at_most)]
        {
            outcomes.push(optional(ui, name, bound.map(exact), bound, parse_number));
        }
        if !lesson.checks_its_goal() {
            note(
                ui,
                "Choose a result and give it a bound, or nothing checks the goal. A probability is from 0 to 1.",
            );
        }
    }
    outcomes.into_iter().collect::<Result<()>>().map(|()| lesson)
}
