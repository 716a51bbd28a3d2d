//! Nothing locks the user out.

use super::*;

#[test]
fn a_text_with_no_series_shows_its_arena_and_has_nothing_to_sweep() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations"));
    set_text(&mut window, "arena 60, 60, wrap");
    click(&mut window, "Run");
    window.get_by_label("Arena view");
    press(&mut window, Key::F5);
    window.get_by_label("Arena view");
    press(&mut window, Key::F5);
    click(&mut window, "Sweep");
    drop(window);
    launch(home.path(), None).get_by_label_contains("no results to sweep");
}
