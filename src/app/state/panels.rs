//! Which of the panels at the window's sides are open.

use super::State;
use super::workspace::SidePanel;

/// What the panel at the right shows.
#[derive(Clone, Copy, PartialEq)]
pub enum SidePage {
    Guide,
    Inspector,
    Talk,
}

impl State {
    pub fn side_page(&self) -> Option<SidePage> {
        match self.workspace.side_panel {
            _ if self.sides_are_hidden => None,
            _ if self.lecture.shows_panel => Some(SidePage::Talk),
            SidePanel::Guide => Some(SidePage::Guide),
            SidePanel::Inspector => Some(SidePage::Inspector),
            SidePanel::Closed => None,
        }
    }

    /// In a window with room for only one panel, the sidebar gives way while the other is open.
    pub fn shows_sidebar(&self) -> bool {
        let gives_way = self.fits_one_panel && self.side_page().is_some();
        self.workspace.sidebar_open && !self.sides_are_hidden && !gives_way
    }

    pub fn close_side_page(&mut self) {
        self.workspace.side_panel = SidePanel::Closed;
        self.lecture.shows_panel = false;
    }

    pub fn toggle_sidebar(&mut self) {
        self.workspace.sidebar_open = !self.shows_sidebar();
        self.sides_are_hidden = false;
        if self.workspace.sidebar_open && self.fits_one_panel {
            self.close_side_page();
        }
    }
}
