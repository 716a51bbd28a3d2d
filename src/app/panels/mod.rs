//! What surrounds the view.

pub mod commands;
pub mod dialog;
mod figure_form;
pub mod gallery;
pub mod guide;
pub mod help;
pub mod inspector;
pub mod menus;
pub mod notices;
pub mod portraits;
pub mod presentation;
mod preset_menu;
pub mod sidebar;
pub mod site;
pub mod status;
pub mod talk;
pub mod transport;
