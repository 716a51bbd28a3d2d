//! A link to what is on screen.

use crate::app::state::{State, platform};
use crate::document::link::{ShowOptions, Site};
use crate::document::{Preset, library};
use crate::error::Result;
use crate::text::capitalised;

pub fn site(state: &State) -> Result<Option<Site>> {
    if state.workspace.site.is_empty() {
        platform::own_site()
    } else {
        Site::parse(&state.workspace.site).map(Some)
    }
}

/// The text to copy for `figure`, the preset of the view in front. Tells the user what it is.
pub fn share(state: &mut State, mut figure: Preset, embeds: bool) -> Result<String> {
    state.rewind_if_playing(&mut figure.framing);
    // A link has words of its own for these, with which it needs no newer format.
    let options = ShowOptions {
        plays: std::mem::take(&mut figure.framing.plays),
        shows_editor: std::mem::take(&mut figure.framing.shows_editor),
        presents: embeds || state.is_presenting,
    };
    let site = site(state)?;
    let link = library::link_to(figure.clone(), options, site.as_ref())?;
    let unfinished = state.document.now.unfinished.is_some();
    let unfinished = unfinished.then(|| {
        "The text has a mistake, so the link holds the last equations that ran".to_owned()
    });
    let warnings =
        Vec::from_iter(link.warning.as_deref().map(capitalised).into_iter().chain(unfinished));
    state.messages.warning = (!warnings.is_empty()).then(|| warnings.join(". "));
    let told = match (embeds, site) {
        (true, _) => "Copied an iframe, to paste into a web page's HTML.",
        (_, Some(_)) => "Copied a link to this view.",
        (_, None) => {
            "Copied a code, to paste into any Insectarium window. For a link, give an address under Site for links, in the File menu."
        }
    };
    state.messages.notice = match link.note_on_word.as_deref().filter(|_| !embeds) {
        Some(note) => format!("{told} {}.", capitalised(note)),
        None => told.to_owned(),
    };
    Ok(if embeds { link.as_frame(figure.heading()) } else { link.text })
}

/// The text to copy for the whole talk. Tells the user what it is.
pub fn share_talk(state: &mut State) -> Result<String> {
    let site = site(state)?;
    let link = state.lecture.talk.link(site.as_ref())?;
    state.messages.warning = link.warning.as_deref().map(capitalised);
    state.messages.notice = match site {
        Some(_) => "Copied a link that gives the whole talk.",
        None => "Copied a code for the whole talk, to paste into any Insectarium window.",
    }
    .to_owned();
    Ok(link.text)
}
