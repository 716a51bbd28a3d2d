//! Which of the panels at the window's sides are open.

use super::State;
use super::workspace::{PanelRoom, SidePage, SidePanel};

impl State {
    /// Closes the panel at the right if that hides the view.
    pub fn uncover_view(&mut self) {
        if self.panel_room == PanelRoom::None {
            self.close_side_page();
        }
    }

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
        let gives_way = self.panel_room != PanelRoom::Both && self.side_page().is_some();
        self.workspace.sidebar_open && !self.sides_are_hidden && !gives_way && !self.has_no_model()
    }

    pub fn close_side_page(&mut self) {
        self.workspace.side_panel = SidePanel::Closed;
        self.lecture.shows_panel = false;
    }

    pub fn toggle_sidebar(&mut self) {
        self.workspace.sidebar_open = !self.shows_sidebar();
        self.sides_are_hidden = false;
        if self.workspace.sidebar_open && self.panel_room != PanelRoom::Both {
            self.close_side_page();
        }
    }
}
