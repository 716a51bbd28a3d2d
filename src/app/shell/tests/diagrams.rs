//! The bifurcation diagram.

use super::*;

#[test]
fn a_click_on_the_outbreak_branch_sets_the_parameter_and_starts_the_run_on_it() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations/budworm"));
    ask(&mut window, Intent::Show("phase"));
    wait_for_label(&mut window, "Plot: Bifurcation diagram");
    let frame = window.get_by_label("Plot: Bifurcation diagram").rect();
    let place = frame.lerp_inside([0.9, 0.07]);
    window.hover_at(place);
    window.run_steps(2);
    assert!(window.query_by_label_contains("eigenvalues: -0.").is_some());
    window.drag_at(place);
    window.step();
    window.drop_at(place);
    settle(&mut window);
    let (r, u) = (value(&window, "r"), value(&window, "init_u"));
    assert!(u > 7.0 && (r * (1.0 - u / 10.0) - u / (1.0 + u * u)).abs() < 1e-5, "{r} {u}");

    click(&mut window, "Map the regimes");
    wait_for_label(&mut window, "Plot: Regimes");
}

#[test]
fn clicks_in_the_swarms_plane_keep_its_bees() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("equations/swarm"));
    ask(&mut window, Intent::Show("phase"));
    wait_for_label(&mut window, "Plot: Bifurcation diagram");
    let mut earlier = 4.0;
    for (plot, place) in [
        ("Phase plane", [0.3, 0.7]),
        ("Phase plane", [0.9, 0.1]),
        ("Bifurcation diagram", [0.1, 0.9]),
    ] {
        let place = window.get_by_label(&format!("Plot: {plot}")).rect().lerp_inside(place);
        window.hover_at(place);
        window.drag_at(place);
        window.drop_at(place);
        settle(&mut window);
        let [y1, y2, u] = ["init_y1", "init_y2", "init_u"].map(|key| value(&window, key));
        assert!(
            (y1 + y2 + u - 200.0).abs() < 1e-6 && u >= 0.0 && y1 != earlier,
            "{plot}: {y1} {y2} {u}"
        );
        earlier = y1;
    }
}
