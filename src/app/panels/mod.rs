//! What surrounds the view.

pub mod class;
pub mod closing;
pub mod commands;
pub mod dialog;
mod figure_form;
pub mod file_purpose;
pub mod gallery;
mod guide;
pub mod help;
mod inspector;
mod lesson;
mod lesson_form;
mod menus;
pub mod new_model;
pub mod notices;
pub mod presentation;
mod preset_menu;
pub mod side_panel;
pub mod sidebar;
pub mod site;
mod talk;
pub mod top_bar;
pub mod transport;
