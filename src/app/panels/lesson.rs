//! A slide's words, its question and its goal, as a student sees them.

use crate::app::design::{self, Button, GAP, Icon, note};
use crate::app::intents::{Intent, Question, TalkIntent};
use crate::app::state::State;
use crate::document::lesson::Lesson;
use crate::figure::Colour;
use crate::text::{brief, capitalised, counted, parse_number};
use eframe::egui::{self, Key, Label, RichText, TextEdit, Ui};

const TEXT_SIZE: f32 = 14.5;

#[derive(Default)]
pub struct LessonCard {
    /// The prediction that is being typed, and the question that it is for.
    typed: String,
    question: String,
    is_asking_to_forget: bool,
}

fn paragraphs(ui: &mut Ui, text: &str) {
    for paragraph in text.lines().filter(|line| !line.trim().is_empty()) {
        ui.add(
            Label::new(
                RichText::new(paragraph).size(TEXT_SIZE).line_height(Some(1.35 * TEXT_SIZE)),
            )
            .wrap(),
        );
    }
}

fn in_bold(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).font(design::bold(TEXT_SIZE))).wrap());
}

/// The model's own result, for the settings as they are now.
fn result_in_words(state: &State) -> String {
    match (state.lesson_result(), state.lesson_summary(), state.lecture.runs.failure()) {
        (Some((measure, estimate)), Some(summary), _) => {
            let runs = counted(summary.done, "run");
            match measure.outcome {
                Some(outcome) => format!(
                    "{}: {:.0}% of {runs}",
                    capitalised(&measure.quantity.describe(Some(outcome as f64))),
                    100.0 * estimate.value
                ),
                None if summary.done > 1 => format!(
                    "{}: {}, by the end, as the mean of {runs}",
                    capitalised(&measure.label()),
                    brief(estimate.value)
                ),
                None => format!(
                    "{}: {}, by the end of the run",
                    capitalised(&measure.label()),
                    brief(estimate.value)
                ),
            }
        }
        (_, Some(_), _) => "With these settings, a run has no such result.".to_owned(),
        (_, _, Some(failure)) => capitalised(&failure.to_string()),
        _ => "Running…".to_owned(),
    }
}

fn outcome(ui: &mut Ui, lesson: &Lesson, state: &State) {
    in_bold(ui, &lesson.question);
    if let Some(answer) = state.answer_to(&lesson.question) {
        design::banner(ui, &format!("You predicted: {answer}"), Colour::BLUE);
    }
    if !lesson.result.is_empty() && lesson.goal.is_empty() {
        design::banner(ui, &format!("In the model. {}", result_in_words(state)), Colour::GREEN);
    }
    paragraphs(ui, &lesson.outcome);
}

fn goal(ui: &mut Ui, lesson: &Lesson, state: &State) {
    in_bold(ui, &format!("Your goal: {}", lesson.goal));
    if !lesson.checks_its_goal() {
        return;
    }
    let is_met =
        state.lesson_result().is_some_and(|(_, estimate)| lesson.is_met_by(estimate.value));
    let (verdict, colour) = match (is_met, state.answer_to(&lesson.goal)) {
        (true, _) => ("Reached.", Colour::GREEN),
        (false, Some(_)) => ("Reached earlier.", Colour::BLUE),
        (false, None) => ("Not yet.", Colour::BLUE),
    };
    design::banner(ui, &format!("{verdict} {}", result_in_words(state)), colour);
}

impl LessonCard {
    /// Returns the answer, once one is given.
    fn ask(&mut self, ui: &mut Ui, lesson: &Lesson) -> Option<String> {
        in_bold(ui, &lesson.question);
        if !lesson.choices.is_empty() {
            let mut chosen = None;
            for choice in &lesson.choices {
                let button = egui::Button::new(RichText::new(choice).size(TEXT_SIZE)).wrap();
                if ui.add(button.min_size([ui.available_width(), 34.0].into())).clicked() {
                    chosen = Some(choice.clone());
                }
            }
            return chosen;
        }

        if self.question != lesson.question {
            *self = Self { question: lesson.question.clone(), ..Self::default() };
        }
        let hint = if lesson.wants_a_number { "A number" } else { "A few words" };
        let editor = TextEdit::singleline(&mut self.typed).hint_text(hint).char_limit(300);
        let field = design::text_input(ui, "Your prediction", editor, ui.available_width())
            .response
            .response;
        let answer = self.typed.trim();
        let is_valid =
            !answer.is_empty() && (!lesson.wants_a_number || parse_number(answer).is_ok());
        if !is_valid && !answer.is_empty() {
            note(ui, "Give a number alone, such as 12 or 0.5.");
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let is_clicked = Button::primary("Predict, and watch").enabled(is_valid).show(ui).clicked();
        (is_valid && (is_entered || is_clicked)).then(|| answer.to_owned())
    }

    fn hand_in(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let Some(answers) = state.answers().filter(|own| !own.answers.is_empty()) else { return };
        ui.separator();
        note(ui, "To hand in your answers, give your name and save them.");
        let mut name = answers.student.clone();
        design::text_input(
            ui,
            "Your name",
            TextEdit::singleline(&mut name).hint_text("Your name").char_limit(80),
            ui.available_width(),
        );
        if name != answers.student {
            intents.push(Intent::Talk(TalkIntent::Student(name)));
        }
        ui.horizontal_wrapped(|ui| {
            if Button::primary("Save my answers…").with_icon(Icon::FileDown).show(ui).clicked() {
                intents.push(Intent::Ask(Question::SaveAnswers));
            }
            let label = if self.is_asking_to_forget { "Erase my answers" } else { "Start again" };
            if Button::quiet(label).show(ui).clicked() {
                intents.extend(
                    self.is_asking_to_forget.then_some(Intent::Talk(TalkIntent::ForgetAnswers)),
                );
                self.is_asking_to_forget ^= true;
            }
        });
    }

    /// Fills `ui`.
    pub fn show(&mut self, ui: &mut Ui, lesson: &Lesson, state: &State, intents: &mut Vec<Intent>) {
        let is_asking = state.awaits_a_prediction();
        design::scrolled(ui, (state.lecture.current, is_asking), |ui| {
            ui.spacing_mut().item_spacing.y = GAP;
            // The words that led up to a question have been read by the time it is answered.
            if is_asking || lesson.question.is_empty() {
                paragraphs(ui, &lesson.words);
            }
            if is_asking {
                let answer = self.ask(ui, lesson);
                if answer.is_some()
                    || Button::quiet("Show it without a prediction").small().show(ui).clicked()
                {
                    intents.push(Intent::Talk(TalkIntent::Answer(answer)));
                }
                return;
            }

            if !lesson.question.is_empty() {
                outcome(ui, lesson, state);
            }
            if !lesson.goal.is_empty() {
                goal(ui, lesson, state);
            }
            match state.lecture.turned(1) {
                Some(next)
                    if Button::primary("Go on")
                        .with_icon(Icon::ChevronRight)
                        .show(ui)
                        .clicked() =>
                {
                    intents.push(Intent::Talk(TalkIntent::Show(next)))
                }
                Some(_) => {}
                None => self.hand_in(ui, state, intents),
            }
        });
    }
}
