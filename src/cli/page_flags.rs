//! The flags of `plot` that zoom a figure and set it on a page.

use crate::document::framing::Framing;
use crate::document::page::{parse_text_size, parse_width};
use crate::error::{Result, refuse};
use crate::export::sheet::Sheet;
use crate::figure::lens::{Camera, Ranges, Span};
use crate::text::{excerpt, find_name, parse_number, trimmed};
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "The page")]
pub struct PageFlags {
    /// The figure's width in millimetres, or one-column (85) or two-columns (170)
    #[arg(long, value_name = "MM", value_parser = parse_width)]
    width: Option<f64>,
    /// The size of the smallest text [default: 8 with a width]
    #[arg(long, value_name = "POINTS", value_parser = parse_text_size)]
    text_size: Option<f64>,
    /// Letter the panels a, b, c
    #[arg(long, overrides_with = "no_letters")]
    letters: bool,
    /// Leave off the letters that a figure had
    #[arg(long)]
    no_letters: bool,
    /// The figure's title, in place of the preset's
    #[arg(long, value_name = "TEXT", conflicts_with = "no_title", allow_hyphen_values = true)]
    title: Option<String>,
    /// Leave the title off
    #[arg(long)]
    no_title: bool,
    /// A line beneath the title
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// Bring back the footer that a figure left off
    #[arg(long, overrides_with = "no_footer")]
    footer: bool,
    /// Leave off the footer that names the program, the model and the seed
    #[arg(long)]
    no_footer: bool,
    /// Bring back the notes of a fit that a figure left off
    #[arg(long, overrides_with = "no_fit_notes")]
    fit_notes: bool,
    /// Leave off the notes beneath a fit's values
    #[arg(long)]
    no_fit_notes: bool,
    /// A panel's title, by the id of its plot or `arena`; may be repeated
    #[arg(long, value_name = "ID=TEXT", value_parser = with_id)]
    plot_title: Vec<(String, String)>,
    /// The label beneath a plot; may be repeated
    #[arg(long, value_name = "ID=TEXT", value_parser = with_id)]
    x_label: Vec<(String, String)>,
    /// The label beside a plot; may be repeated
    #[arg(long, value_name = "ID=TEXT", value_parser = with_id)]
    y_label: Vec<(String, String)>,
    /// The ends of every time axis, in that axis's unit
    #[arg(long, value_name = "LOW:HIGH", value_parser = span, allow_hyphen_values = true)]
    time_range: Option<Span>,
    /// The ends of a plot's x axis; may be repeated
    #[arg(long, value_name = "ID=LOW:HIGH", value_parser = span_with_id)]
    x_range: Vec<(String, Span)>,
    /// The ends of a plot's y axis; may be repeated
    #[arg(long, value_name = "ID=LOW:HIGH", value_parser = span_with_id)]
    y_range: Vec<(String, Span)>,
    /// Magnify the arena, about whoever is followed or else its centre
    #[arg(long, value_name = "TIMES", value_parser = |typed: &str| parse_number(typed).and_then(Camera::check_zoom))]
    zoom: Option<f64>,
    /// Follow this individual, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    follow: Option<u32>,
}

fn with_id(typed: &str) -> Result<(String, String)> {
    match typed.split_once('=') {
        Some((id, rest)) => Ok((trimmed(id).to_owned(), rest.to_owned())),
        None => {
            refuse!("`{}` should start with a plot's id and `=`, as in castes=…", excerpt(typed))
        }
    }
}

fn span(typed: &str) -> Result<Span> {
    let Some((low, high)) = typed.split_once(':') else {
        refuse!("`{}` should be LOW:HIGH", excerpt(typed))
    };
    Ranges::check([parse_number(low)?, parse_number(high)?])
}

fn span_with_id(typed: &str) -> Result<(String, Span)> {
    let (id, rest) = with_id(typed)?;
    Ok((id, span(&rest)?))
}

impl PageFlags {
    /// All that does not name a panel.
    pub fn apply_to(&self, framing: &mut Framing) -> Result<()> {
        let page = &mut framing.page;
        page.width = self.width.or(page.width);
        page.text_size = self.text_size.or(page.text_size);
        page.has_letters = (page.has_letters || self.letters) && !self.no_letters;
        page.hides_footer = (page.hides_footer || self.no_footer) && !self.footer;
        page.hides_fit_notes = (page.hides_fit_notes || self.no_fit_notes) && !self.fit_notes;
        page.title = self.no_title.then(String::new).or(self.title.clone()).or(page.title.take());
        if let Some(note) = &self.note {
            page.note.clone_from(note);
        }
        framing.ranges.time = self.time_range.or(framing.ranges.time);
        framing.camera.zoom = self.zoom.unwrap_or(framing.camera.zoom);
        framing.settings.run.selected =
            self.follow.map(|number| number as usize - 1).or(framing.settings.run.selected);
        page.check()
    }

    /// The rest, once the figure's panels are known.
    pub fn apply_to_panels(&self, sheet: &mut Sheet) -> Result<()> {
        let count = sheet.scene.as_ref().map(|scene| scene.individuals);
        if let Some((number, count)) =
            self.follow.zip(count).filter(|&(number, count)| number as usize > count)
        {
            refuse!("--follow {number}: there are {count} to follow at this moment");
        }
        let ids = Vec::from_iter(sheet.ids().into_iter().map(str::to_owned));
        let known = |flag: &str, typed: &str| {
            // The arena has a title, but no axes.
            let ids = &ids[usize::from(count.is_some() && flag != "--plot-title")..];
            let index = find_name("plot", typed, ids.iter().map(String::as_str))
                .map_err(|error| error.at(flag))?;
            Ok(ids[index].clone())
        };
        let framing = &mut sheet.preset.framing;
        let labels = &mut framing.page.labels;
        for (id, text) in &self.plot_title {
            labels.entry(known("--plot-title", id)?).or_default().title = Some(text.clone());
        }
        for (id, text) in &self.x_label {
            labels.entry(known("--x-label", id)?).or_default().x = Some(text.clone());
        }
        for (id, text) in &self.y_label {
            labels.entry(known("--y-label", id)?).or_default().y = Some(text.clone());
        }
        for (axis, flag, spans) in
            [(0, "--x-range", &self.x_range), (1, "--y-range", &self.y_range)]
        {
            for (id, span) in spans {
                framing.ranges.own.entry(known(flag, id)?).or_default()[axis] = Some(*span);
            }
        }
        Ok(())
    }

    /// The flags that were given to no effect. `framing` is that of the finished figure, or `None`
    /// for a table.
    pub fn idle(&self, framing: Option<&Framing>, is_animation: bool) -> Vec<&'static str> {
        let has_size = self.width.is_some() || self.text_size.is_some();
        let has_words = self.title.is_some()
            || self.note.is_some()
            || self.letters
            || self.no_title
            || self.no_footer
            || self.no_fit_notes;
        let labels = self.plot_title.len() + self.x_label.len() + self.y_label.len();
        let sets_page =
            has_size || has_words || labels + self.x_range.len() + self.y_range.len() > 0;
        let flags = [
            ("setting the page", sets_page, framing.is_some() && !is_animation),
            (
                "--time-range",
                self.time_range.is_some(),
                framing.is_some_and(|own| own.ranges.time.is_some()),
            ),
            (
                "--zoom",
                self.zoom.is_some(),
                framing.is_some_and(|own| Some(own.camera.zoom) == self.zoom),
            ),
            (
                "--follow",
                self.follow.is_some(),
                framing.is_none_or(|own| own.settings.run.selected.is_some()),
            ),
        ];
        flags
            .into_iter()
            .filter(|(_, is_given, is_used)| *is_given && !is_used)
            .map(|(flag, ..)| flag)
            .collect()
    }
}
