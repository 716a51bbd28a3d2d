//! A slide's words, its question and its goal, as a student sees them.

use crate::app::design::{self, Button, FirstClick, GAP, Icon, note};
use crate::app::intents::{Intent, Question, TalkIntent};
use crate::app::state::State;
use crate::document::lesson::{Lesson, Prompt};
use crate::figure::Colour;
use crate::text::{brief, capitalised, counted, exact, parse_number};
use eframe::egui::{self, Key, Label, RichText, TextEdit, Ui};

const TEXT_SIZE: f32 = 14.5;

#[derive(Default)]
pub struct LessonCard {
    /// The prediction that is being typed, and the label of the question that it is for.
    typed: String,
    question: Option<String>,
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
                    "{}: {}, as the mean of {runs}",
                    capitalised(&measure.label()),
                    brief(estimate.value)
                ),
                None => format!("{}: {}", capitalised(&measure.label()), brief(estimate.value)),
            }
        }
        (_, Some(_), _) => {
            "With these settings, the run ends before there is anything to measure.".to_owned()
        }
        (_, _, Some(failure)) => capitalised(&failure.to_string()),
        _ => "Running…".to_owned(),
    }
}

fn outcome(ui: &mut Ui, lesson: &Lesson, state: &State) {
    in_bold(ui, &lesson.question);
    if let Some(answer) = state.answer_to(Prompt::Question) {
        design::banner(ui, &format!("Your answer: {answer}"), Colour::BLUE);
    }
    if !lesson.result.is_empty() && lesson.goal.is_empty() {
        // Not green, whose tick would say that the prediction was right.
        design::banner(ui, &format!("When the run ends. {}", result_in_words(state)), Colour::BLUE);
    }
    paragraphs(ui, &lesson.outcome);
}

fn goal(ui: &mut Ui, lesson: &Lesson, state: &State, intents: &mut Vec<Intent>) {
    in_bold(ui, &format!("Your goal: {}", lesson.goal));
    if !lesson.checks_its_goal() {
        return;
    }
    if !state.keeps_to_the_slide() {
        let rule = "Reach it with this slide's sliders alone. Something else has been changed.";
        design::banner(ui, rule, Colour::ORANGE);
        if Button::new("Reset the slide").small().show(ui).clicked() {
            intents.push(Intent::Revert);
        }
        return;
    }
    let (verdict, colour) = match (state.goal_reached_at(), state.answer_to(Prompt::Goal)) {
        (Some(_), _) => ("Reached.", Colour::GREEN),
        (None, Some(_)) => ("Reached earlier, but not now.", Colour::BLUE),
        (None, None) => ("Not yet.", Colour::BLUE),
    };
    design::banner(ui, &format!("{verdict} {}", result_in_words(state)), colour);
}

/// A number is kept in one spelling, so that a class's table can add them up.
fn as_answer(typed: &str, lesson: &Lesson) -> Option<String> {
    if lesson.wants_a_number {
        return parse_number(typed.trim_end_matches('%').trim()).ok().map(exact);
    }
    (!typed.is_empty()).then(|| typed.to_owned())
}

impl LessonCard {
    /// Returns the answer, once one is given.
    fn ask(&mut self, ui: &mut Ui, lesson: &Lesson, label: Option<String>) -> Option<String> {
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

        let is_new = self.question != label;
        if is_new {
            *self = Self { question: label, ..Self::default() };
        }
        let hint = if lesson.wants_a_number { "A number" } else { "A few words" };
        let editor = TextEdit::singleline(&mut self.typed).hint_text(hint).char_limit(300);
        let field = design::text_input(ui, "Your prediction", editor, ui.available_width())
            .response
            .response;
        let typed = self.typed.trim();
        let answer = as_answer(typed, lesson);
        if answer.is_none() && !typed.is_empty() {
            note(ui, "Give a number alone, such as 12 or 0.5.");
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        // Without the focus, typed letters would be shortcuts. A phone's keyboard would hide the words.
        if (is_new && !ui.input(|input| input.has_touch_screen()))
            || (is_entered && answer.is_none())
        {
            field.request_focus();
        }
        let button = Button::primary("Answer, and watch").enabled(answer.is_some());
        let is_clicked = button.show(ui).clicked();
        answer.filter(|_| is_entered || is_clicked)
    }

    fn start_again(&mut self, ui: &mut Ui, intents: &mut Vec<Intent>) {
        let label = if self.is_asking_to_forget { "Erase my answers" } else { "Start again" };
        if Button::quiet(label).show(ui).first_clicked() {
            if self.is_asking_to_forget {
                intents.push(Intent::Talk(TalkIntent::ForgetAnswers));
            }
            self.is_asking_to_forget ^= true;
        }
    }

    fn hand_in(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let Some(answers) = state.answers().filter(|own| own.given() > 0) else { return };
        let (given, asked) = (answers.given(), answers.answers.len());
        ui.separator();
        note(
            ui,
            format!(
                "You have done {given} of {asked}. To hand them in, give your name and save them."
            ),
        );
        let mut name = answers.student.clone();
        design::text_input(
            ui,
            "Your name",
            TextEdit::singleline(&mut name).hint_text("Your name").char_limit(80),
            ui.available_width(),
        );
        let has_name = !name.trim().is_empty();
        if name != answers.student {
            intents.push(Intent::Talk(TalkIntent::Student(name)));
        }
        ui.horizontal_wrapped(|ui| {
            let save = Button::primary("Save my answers…").with_icon(Icon::FileDown);
            if save.enabled(has_name).show(ui).clicked() {
                intents.push(Intent::Ask(Question::SaveAnswers));
            }
            self.start_again(ui, intents);
        });
        if state.lecture.handed_in.as_ref() == Some(answers) {
            design::banner(ui, "Your answers are saved.", Colour::GREEN);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, lesson: &Lesson, state: &State, intents: &mut Vec<Intent>) {
        let is_asking = state.awaits_a_prediction();
        ui.spacing_mut().item_spacing.y = GAP;
        // Once a question is answered, its outcome comes first and its words follow.
        let has_words_first = is_asking || lesson.question.is_empty();
        if has_words_first {
            paragraphs(ui, &lesson.words);
        }
        if is_asking {
            let answer = self.ask(ui, lesson, state.label_of(Prompt::Question));
            if answer.is_some()
                || Button::quiet("Show it without an answer").small().show(ui).clicked()
            {
                intents.push(Intent::Talk(TalkIntent::Answer(answer)));
            }
            return;
        }

        if !lesson.question.is_empty() {
            outcome(ui, lesson, state);
        }
        if !lesson.goal.is_empty() {
            goal(ui, lesson, state, intents);
        }
        match state.lecture.turned(1) {
            Some(next) => {
                ui.horizontal_wrapped(|ui| {
                    if Button::primary("Go on").with_icon(Icon::ChevronRight).show(ui).clicked() {
                        intents.push(Intent::Talk(TalkIntent::Show(next)));
                    }
                    // On a shared computer, the answers may be the last student's.
                    if state.lecture.current == Some(0) && state.has_answers() {
                        self.start_again(ui, intents);
                    }
                });
            }
            None => self.hand_in(ui, state, intents),
        }
        if !has_words_first && !lesson.words.is_empty() {
            ui.separator();
            note(ui, lesson.words.clone());
        }
    }
}
