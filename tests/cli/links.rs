//! `link`, and a link as a source.

use super::{Folder, output, succeed};

#[test]
fn a_link_is_a_source_with_the_changes_that_made_it() {
    let changes = "termite --set duration=30 --edit 5:predators=3 --seed 9";
    let link = output(&format!("link {changes} --site https://example.org/ants.html"));
    assert!(link.starts_with("https://example.org/ants.html#insectarium-1-"));
    assert_eq!(output(&format!("run {link}")), output(&format!("run {changes}")));
    assert_eq!(output(&format!("link {link} --site https://example.org/ants.html")), link);
}

#[test]
fn a_link_to_a_figure_draws_that_figure() {
    let folder = Folder::new();
    folder.ends(0, "plot gaze/figure-4 --runs 20 --time 6 --dark --out first.svg");
    let code = succeed(folder.command("link first.svg").env("INSECTARIUM_SITE", ""));
    assert!(code.starts_with("insectarium-1-"));
    folder.ends(0, &format!("plot {code} --out second.svg"));
    assert!(folder.read("first.svg") == folder.read("second.svg"));
}

#[test]
fn a_table_travels_in_a_link_with_a_warning_once_it_is_long() {
    let folder = Folder::new();
    folder.write("forced.ode", "table f weather.csv\nx'=f(t)\n@ total=5");
    let rows = |count: u32| {
        String::from_iter((0..count).map(|day| format!("{day},{}\n", f64::from(day).sin())))
    };
    folder.write("weather.csv", format!("day,heat\n{}", rows(10)));
    assert_eq!(folder.ends(0, "link forced.ode --out link.txt"), "");
    assert_eq!(
        output(&format!("run {}", folder.read("link.txt"))),
        succeed(&mut folder.command("run forced.ode"))
    );
    folder.write("weather.csv", format!("day,heat\n{}", rows(2000)));
    assert!(folder.ends(0, "link forced.ode").contains("with its table"));
}

#[test]
fn an_iframe_needs_an_address_and_presents() {
    let refused =
        Folder::new().command("link gaze --embed").env("INSECTARIUM_SITE", "").output().unwrap();
    assert_eq!(refused.status.code(), Some(2));
    let frame = output("link gaze --embed --site https://example.org/");
    assert!(frame.starts_with("<iframe src=\"https://example.org/#insectarium-1-present-"));
}

#[test]
fn a_link_says_so_only_when_it_is_too_long_for_word_and_keeps_a_built_in_description() {
    let folder = Folder::new();
    assert_eq!(
        folder.ends(0, "link gaze/figure-4 --site https://example.org/ --out short.txt"),
        ""
    );
    let described = |source: &str| super::json(&format!("describe {source} --json"));
    assert_eq!(described(folder.read("short.txt").trim()), described("gaze/figure-4"));
    assert!(folder.ends(0, "link equations/swarm --site https://example.org/").contains("Word"));
}
