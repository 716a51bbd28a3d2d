//! Puts a talk together, and goes through it.

use super::intent::TalkIntent;
use super::opening::{Sequel, take_at_once};
use crate::app::state::State;
use crate::app::state::file_tasks::FileTask;
use crate::app::state::home::unused;
use crate::app::state::lecture::{Lecture, Removed};
use crate::app::state::messages::{Notice, Remedy};
use crate::app::state::opening::Opening;
use crate::app::state::platform::IS_BROWSER;
use crate::app::state::version::Version;
use crate::document::Preset;
use crate::document::lesson::{Lesson, Prompt};
use crate::document::library;
use crate::document::library::TALK_ENDING;
use crate::document::talk::Talk;
use crate::runner::Command;
use std::path::PathBuf;
use std::sync::Arc;

/// A browser can only download a file that is not in its own storage, and JSON can hold no path
/// that is not Unicode.
fn can_keep(state: &State, path: &std::path::Path) -> bool {
    path.to_str().is_some() && (!IS_BROWSER || path.starts_with(&state.store.home.0))
}

/// Every change is written at once. A talk with no file gets one in the user's folder.
fn change(state: &mut State, current: Option<usize>, change: impl FnOnce(&mut Vec<Preset>)) {
    let earlier = Arc::clone(&state.lecture.talk);
    change(&mut Arc::make_mut(&mut state.lecture.talk).slides);
    state.lecture.current = current;
    // An earlier way back names a place that may now be another slide's.
    state.messages.done = None;
    let path = state
        .workspace
        .talk
        .get_or_insert_with(|| unused(&state.store.home.talks(), "talk", TALK_ENDING));
    state.file_tasks.add(FileTask::KeepTalk {
        talk: Arc::clone(&state.lecture.talk),
        earlier,
        path: path.clone(),
    });
}

fn show(state: &mut State, index: usize) -> Sequel {
    let Some(slide) = state.lecture.talk.slides.get(index).cloned() else { return Sequel::Nothing };
    state.lecture.current = Some(index);
    // Nothing of one slide carries over to the next.
    state.overlays.pinned = None;
    state.workspace.ensemble = false;
    state.playback.send(Command::Speed(1.0));
    let figure = (!slide.framing.is_plain()).then(|| slide.clone());
    // The lesson stays with the talk, and is no part of what is saved or captured from the screen.
    let slide = Preset { lesson: Lesson::default(), ..slide };
    let sequel =
        take_at_once(state, Opening { figure, ..Opening::of(Version::clean(slide, None)) });
    state.lecture.opening = Some(state.openings);
    sequel
}

pub fn opened(state: &mut State, talk: Talk, path: PathBuf) -> Sequel {
    // These come to a student, and a file more likely to its writer.
    let is_given = library::is_tour_or_linked_talk(&path);
    // A lecturer who tries their own link goes on with their own file.
    let has_its_file = is_given && state.workspace.talk.is_some() && talk == *state.lecture.talk;
    state.lecture = Lecture { talk: Arc::new(talk), shows_panel: !is_given, ..Lecture::default() };
    state.is_presenting |= is_given;
    state.messages.done = None;
    if !is_given && can_keep(state, &path) {
        state.workspace.talk = Some(path);
    } else if !has_its_file {
        state.workspace.talk = None;
        state.file_tasks.add(FileTask::CopyTalkHome(Arc::clone(&state.lecture.talk), path));
    }
    show(state, 0)
}

pub fn kept(state: &mut State, copy: Option<PathBuf>) {
    state.library_changes += 1;
    if let Some(copy) = copy {
        let told = format!(
            "The talk's file had been written by hand or elsewhere. That version is kept as {}",
            copy.display()
        );
        state.messages.warning = Some(told);
    }
}

pub fn moved(state: &mut State, talk: &Talk, path: PathBuf) {
    if !state.is_presenting {
        state.messages.notice = format!("Saved {}", path.display());
    }
    state.library_changes += 1;
    if *talk == *state.lecture.talk && can_keep(state, &path) {
        state.workspace.talk = Some(path);
    }
}

pub fn apply(state: &mut State, intent: TalkIntent) -> Sequel {
    let count = state.lecture.talk.slides.len();
    let current = state.lecture.current;
    match intent {
        TalkIntent::TogglePanel => {
            state.lecture.shows_panel = !state.lecture.shows_panel || state.sides_are_hidden;
            state.sides_are_hidden = false;
        }
        // A stray key must not change the talk that is being given.
        TalkIntent::Capture(_) if state.is_presenting => {}
        TalkIntent::Capture(place) => return Sequel::CaptureSlide(place),
        TalkIntent::Add(slide) => {
            change(state, Some(count), |slides| slides.push(*slide));
            state.lecture.opening = Some(state.openings);
            state.messages.notice = format!("This is slide {} of the talk.", count + 1);
        }
        TalkIntent::Replace(index, slide) if index < count => {
            let remedy =
                Remedy::Slide { index, slide: Box::new(state.lecture.talk.slides[index].clone()) };
            change(state, current, |slides| slides[index] = *slide);
            let text = format!("Slide {} is changed.", index + 1);
            state.messages.done =
                Some(Notice { text, remedy: Some(("Change it back".to_owned(), remedy)) });
        }
        TalkIntent::Remove(index) if index < count => {
            state.lecture.note_removal(index);
            let current =
                current.filter(|&own| own != index).map(|own| own - usize::from(own > index));
            change(state, current, |slides| drop(slides.remove(index)));
        }
        TalkIntent::PutBack(position) if position < state.lecture.removed.len() => {
            let Removed { index, slide } = state.lecture.take_removed(position);
            let current = current.map(|own| own + usize::from(own >= index));
            change(state, current, |slides| slides.insert(index, slide));
        }
        TalkIntent::Swap(first, second) if first.max(second) < count => {
            let moved = |own: usize| {
                if own == first {
                    second
                } else if own == second {
                    first
                } else {
                    own
                }
            };
            change(state, current.map(moved), |slides| slides.swap(first, second));
        }
        TalkIntent::Show(index) => return show(state, index),
        TalkIntent::New => {
            state.lecture = Lecture { shows_panel: true, ..Lecture::default() };
            state.messages.done = None;
            state.workspace.talk = None;
        }
        TalkIntent::SaveAs(path) => {
            state.file_tasks.add(FileTask::MoveTalk(Arc::clone(&state.lecture.talk), path))
        }
        TalkIntent::CopyLink => return Sequel::CopyTalkLink,
        TalkIntent::Answer(answer) => {
            match answer {
                Some(answer) => state.answer(Prompt::Question, &answer),
                None => {
                    let label = state.label_of(Prompt::Question);
                    state.lecture.skipped.extend(label);
                }
            }
            // The run begins again, now that it can be seen.
            return current.map_or(Sequel::Nothing, |index| show(state, index));
        }
        TalkIntent::Student(name) => state.answers_mut().student = name,
        TalkIntent::ForgetAnswers => {
            *state.answers_mut() = state.lecture.talk.answer_sheet();
            state.lecture.skipped.clear();
            return show(state, 0);
        }
        TalkIntent::CloseClass => state.lecture.class = None,
        TalkIntent::Replace(..)
        | TalkIntent::Remove(_)
        | TalkIntent::PutBack(_)
        | TalkIntent::Swap(..) => {}
    }
    Sequel::Nothing
}
