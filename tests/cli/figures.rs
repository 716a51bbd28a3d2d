//! A figure reopens as the figure that it was.

use super::Folder;

#[test]
fn a_figure_draws_itself_again_and_takes_the_newer_format_only_if_it_must() {
    for (arguments, version) in [
        ("gaze/figure-4", 1),
        ("gaze/figure-4 --time 40", 1),
        ("pratt --vary threshold=10:30:3 --runs 20 --show decision_time", 1),
        ("gaze/figure-4 --runs 300 --time 6.1 --dark", 2),
        ("termite --set duration=9 --time 4 --view arena", 2),
        ("bee --plot counts --plot raster", 2),
        ("pratt/sweep-speed-accuracy --view phase --vary leak_1=0:1:9 --time 1", 2),
        ("moth-network --set population=20 --set generations=3 --view evolution", 2),
        ("termite --set duration=9 --plot summed-variance", 4),
        (
            "termite --set duration=9 --plot arena --plot castes --follow 3 --zoom 4 --time-range 2:5",
            4,
        ),
        (
            "bee --width two-columns --text-size 7 --letters --no-title --no-footer --x-label raster=t --y-range motor=-80:0",
            4,
        ),
    ] {
        let folder = Folder::new();
        folder.ends(0, &format!("plot {arguments} --out a.svg"));
        folder.ends(0, "plot a.svg --out b.pdf");
        folder.ends(0, "plot b.pdf --out c.svg");
        assert!(folder.read("a.svg") == folder.read("c.svg"), "{arguments}");
        assert!(folder.read("a.svg").contains(&format!("version: {version},")), "{arguments}");
        folder.ends(0, "run a.svg --summary --save run.ron");
        assert!(folder.read("run.ron").contains("version: 1,"));
    }
}

#[test]
fn a_foreign_file_gets_a_plain_message() {
    let folder = Folder::new();
    for (name, bytes, message) in [
        ("a.gif", &b"GIF89a\x01\0\x01\0"[..], "a GIF holds no preset"),
        ("a.jpg", b"\xFF\xD8\xFF\xE0\0\x10JFIF", "this is not a preset"),
        ("a.png", b"t,y1\n0,1\n", "this is not a preset"),
        ("a.svg", b"<svg/>", "holds no preset"),
    ] {
        folder.write(name, bytes);
        assert!(folder.ends(2, &format!("run {name}")).contains(message), "{name}");
    }
}

#[test]
fn a_gif_has_one_palette_with_the_castes_exact_colours() {
    const ORANGE: [u8; 3] = [0xD9, 0x8E, 0];
    const BLUE: [u8; 3] = [0, 0x72, 0xB2];
    let folder = Folder::new();
    folder.ends(0, "plot termite --from 200 --time 200.5 --out a.gif");
    let mut frames = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(folder.path("a.gif")).unwrap())
        .unwrap();
    let palette = frames.global_palette().unwrap().as_chunks::<3>().0.to_vec();
    let mut count = 0;
    while let Some(frame) = frames.read_next_frame().unwrap() {
        let shows = |colour: [u8; 3]| {
            frame.buffer.iter().any(|&index| palette[usize::from(index)] == colour)
        };
        assert!(frame.palette.is_none() && shows(ORANGE) && shows(BLUE));
        count += 1;
    }
    assert_eq!(count, 11);
}

#[test]
fn a_glyph_that_no_font_has_gets_a_warning() {
    let folder = Folder::new();
    // Unicode assigns nothing to this code point.
    folder.write("a.ron", r#"(model: "gaze", title: "Café \u{3FFF0}")"#);
    let warning = folder.ends(0, "plot a.ron --view arena --out a.pdf");
    assert!(warning.contains("U+3FFF0") && !warning.contains('é'), "{warning}");
}

#[test]
fn a_figure_of_one_column_has_that_width_and_no_text_below_its_size() {
    let folder = Folder::new();
    for source in [
        "termite --set duration=9",
        "gaze/figure-4",
        "moth-network/figure-14",
        "hive --time 9 --view arena",
    ] {
        folder.ends(0, &format!("plot {source} --width 85 --text-size 7 --out a.svg"));
        let svg = folder.read("a.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let root = document.root_element();
        let units: f64 =
            root.attribute("viewBox").unwrap().split(' ').nth(2).unwrap().parse().unwrap();
        let sizes =
            root.descendants().filter_map(|node| node.attribute("font-size")?.parse::<f64>().ok());
        let least_points = sizes.fold(f64::INFINITY, f64::min) * 85.0 / units * 72.0 / 25.4;
        assert!(
            root.attribute("width") == Some("85.00mm") && (least_points - 7.0).abs() < 0.01,
            "{source}: {least_points}"
        );
    }
    folder.ends(0, "plot a.svg --out a.png");
    let png = std::fs::read(folder.path("a.png")).unwrap();
    let reader = png::Decoder::new(&png[..]).read_info().unwrap();
    let millimetres =
        1000.0 * f64::from(reader.info().width) / f64::from(reader.info().pixel_dims.unwrap().xppu);
    assert!((millimetres - 85.0).abs() < 0.1);
}

#[test]
fn a_page_that_cannot_be_as_asked_is_refused_or_told() {
    let folder = Folder::new();
    for (flags, status, message) in [
        ("--width 3", 2, "from 30 to 500 mm"),
        ("--width wide", 2, "one-column"),
        ("--x-label rastr=t", 2, "the nearest is `raster`"),
        ("--y-range motor=1:1", 2, "from a lower number to a higher"),
        ("--x-label arena=t", 2, "unknown plot `arena`"),
        ("--follow 9", 2, "to follow"),
        ("--width 85", 0, "more than a page"),
        ("--plot raster --zoom 2", 0, "--zoom has no effect"),
        ("--plot raster --width 50 --x-label raster=wwwwwwwwwwwwwwwwwwwwwwww", 0, "no room for"),
    ] {
        let told = folder.ends(status, &format!("plot bee {flags} --out a.svg"));
        assert!(told.contains(message), "{flags}: {told}");
    }
}

#[test]
fn rows_grow_to_hold_long_labels_and_legends_in_one_column() {
    let folder = Folder::new();
    for source in ["pratt --view phase", "equations/neuron --view phase", "moth-network"] {
        let told = folder.ends(0, &format!("plot {source} --width one-column --out a.svg"));
        assert!(!told.contains("no room"), "{source}: {told}");
    }
}

#[test]
fn the_frozen_figures_open_with_their_presets() {
    let expected = super::output("run pratt --set noise=0.2 --set duration=2 --seed 5");
    for ending in ["svg", "png", "pdf"] {
        assert_eq!(
            super::output(&format!("run tests/frozen/figure-2.{ending}")),
            expected,
            "{ending}"
        );
    }
}

#[test]
fn a_text_with_no_results_is_drawn_and_its_sweep_is_refused() {
    let folder = Folder::new();
    folder.write("bare.ode", "par a=1\narena 60, 60, wrap");
    folder.ends(0, "plot bare.ode --runs 3 --out bare.svg");
    let refusal = folder.ends(2, "plot bare.ode --vary a=0:1:3 --out sweep.svg");
    assert!(refusal.contains("no results to plot"), "{refusal}");
}

#[test]
fn a_figures_words_are_left_out_when_it_is_redrawn_over_another_parameter() {
    let folder = Folder::new();
    folder.ends(0, "plot gaze --vary gaze_strength=0:0.2:3 --runs 2 --title Mine --out first.svg");
    folder.ends(0, "plot first.svg --runs 3 --out more.svg");
    let told = folder.ends(0, "plot first.svg --vary noise=0.1:0.3:3 --out other.svg");
    assert!(told.contains("left out"), "{told}");
    assert!(
        folder.read("more.svg").contains(">Mine<") && !folder.read("other.svg").contains("Mine")
    );
}
