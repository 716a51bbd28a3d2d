//! The trackers' layouts, and files that are wrong.

use crate::error::Result;
use crate::host::threads::Cancel;
use crate::tracks::file::TrackFile;
use crate::tracks::reading::Import;
use crate::tracks::recording::{Calibration, Recording, Sampling};
use proptest::prelude::*;

/// In each text, `/` ends a line.
fn import(files: &[(&str, &str)]) -> Import {
    let file =
        |(name, text): &(&str, &str)| TrackFile::carrying(name, text.replace('/', "\n").as_bytes());
    Import { files: files.iter().map(file).collect(), ..Import::default() }
}

fn read(text: &str) -> Result<Recording> {
    import(&[("a.csv", text)]).read(&Cancel::default())
}

/// Each track's x, with `-` for a gap. Trials are parted by `|`.
fn outline(recording: &Recording) -> String {
    let of_trial = |trial: &crate::tracks::trial::Trial| {
        let of_track = |track: &crate::tracks::trial::Track| {
            let places = (0..track.samples().end).map(|sample| track.at(sample));
            Vec::from_iter(places.map(|place| place.map_or("-".to_owned(), |[x, _]| x.to_string())))
                .join(" ")
        };
        Vec::from_iter(trial.tracks.iter().map(of_track)).join(", ")
    };
    Vec::from_iter(recording.trials.iter().map(of_trial)).join(" | ")
}

const TWO_WITH_A_GAP: &str = "1 2 3, 5 - 7";

#[test]
fn each_trackers_layout_gives_the_same_two_animals() {
    for (tracker, text) in [
        (
            "Tracktor",
            ",frame,pos_x,pos_y,id/0,3.0,1,9,A/1,3.0,5,9,B/2,4.0,2,9,A/3,5.0,3,9,A/4,5.0,7,9,B",
        ),
        ("idtracker.ai", "time,x1,y1,x2,y2/0.000,1,9,5,9/0.033,2,9,nan,nan/0.067,3,9,7,9"),
        (
            "idTracker",
            "X1\tY1\tProbId1\tX2\tY2\tProbId2\t/1\t9\tNaN\t5\t9\tNaN/2\t9\t1\tNaN\tNaN\t0/3\t9\t1\t7\t9\t1",
        ),
        (
            "DeepLabCut",
            "scorer,n,n,n,n,n,n,n,n,n,n,n,n/individuals,a,a,a,a,a,a,b,b,b,b,b,b/\
             bodyparts,head,head,head,thorax,thorax,thorax,head,head,head,thorax,thorax,thorax/\
             coords,x,y,likelihood,x,y,likelihood,x,y,likelihood,x,y,likelihood/\
             0,0,0,1,1,9,1,0,0,1,5,9,0.9/1,0,0,1,2,9,1,0,0,1,6,9,0.1/2,0,0,1,3,9,1,0,0,1,7,9,1",
        ),
        (
            "SLEAP",
            "track,frame_idx,instance.score,head.x,head.y,head.score,thorax.x,thorax.y,thorax.score/\
             t0,0,1,0,0,1,1,9,1/t1,0,1,0,0,1,5,9,1/t0,1,1,0,0,1,2,9,1/,1,1,0,0,1,8,8,1/t0,2,1,,,,3,9,1/t1,2,1,0,0,1,7,9,1",
        ),
        (
            "ToxTrac",
            "0\t0\t1\t1\t9\t1/1\t0\t1\t2\t9\t1/2\t0\t1\t3\t9\t1/0\t0\t2\t5\t9\t1/2\t0\t2\t7\t9\t1",
        ),
        (
            "TrackMate",
            "LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_T,FRAME/Label,Spot ID,Track ID,X,Y,T,Frame/\
             Label,Spot ID,Track ID,X,Y,T,Frame/,,,(micron),(micron),(sec),/\
             ID4,4,0,3,9,1.0,2/ID5,5,1,7,9,1.0,2/ID1,1,0,1,9,0.0,0/ID2,2,1,5,9,0.0,0/ID3,3,0,2,9,0.5,1",
        ),
        (
            "AnimalTA",
            "Frame;Time;X_Arena0_Ind0;Y_Arena0_Ind0;X_Arena0_Ind1;Y_Arena0_Ind1/0;0;1;9;5;9/1;0,1;2;9;NA;NA/2;0,2;3;9;7;9",
        ),
        (
            "R",
            "\"frame\" \"ant\" \"x\" \"y\"/\"1\" 1 1 1 9/\"2\" 1 2 5 9/\"3\" 2 1 2 9/\"4\" 3 1 3 9/\"5\" 3 2 7 9",
        ),
        ("by name", "t,male_x,male_y,female_x,female_y/0:01,1,9,5,9/0:02,2,9,,/0:03,3,9,7,9"),
    ] {
        assert_eq!(read(text).map(|own| outline(&own)).as_deref(), Ok(TWO_WITH_A_GAP), "{tracker}");
    }
}

#[test]
fn files_of_one_animal_each_share_a_trial_only_if_they_say_so() {
    let trex = |rows: &str| {
        format!("frame,time,X (cm),Y (cm),X#wcentroid (cm),Y#wcentroid (cm),VX,VY/{rows}")
    };
    let first = trex("0,0,0,0,1,9,0,0/1,0.2,0,0,2,9,0,0/2,0.4,0,0,3,9,0,0");
    let second = trex("0,0,0,0,5,9,0,0/1,0.2,inf,inf,inf,inf,0,0/2,0.4,0,0,7,9,0,0");
    let read = |files: &[(&str, &str)]| import(files).read(&Cancel::default()).unwrap();
    let together = read(&[("dish_id0.csv", &first), ("dish_id1.csv", &second)]);
    assert_eq!(outline(&together), TWO_WITH_A_GAP);
    assert_eq!((together.units.length.as_str(), together.time_of_a_sample), ("cm", Some(0.2)));
    assert_eq!(
        outline(&read(&[("monday.csv", &first), ("tuesday.csv", &second)])),
        "1 2 3 | 5 - 7"
    );

    let ethovision = |subject: u32, rows: &str| {
        format!(
            "Number of header lines:;6/Trial name;Trial 1/Subject name;Subject {subject}//Trial time;Recording time;X center;Y center/s;s;cm;cm/{rows}"
        )
    };
    let first = ethovision(1, "0;0;1;9/0.04;0.04;2;9/0.08;0.08;3;9");
    let second = ethovision(2, "0;0;5;9/0.04;0.04;-;-/0.08;0.08;7;9");
    assert_eq!(outline(&read(&[("a.txt", &first), ("b.txt", &second)])), TWO_WITH_A_GAP);
}

#[test]
fn arenas_and_phases_are_separate_trials() {
    for text in [
        "Frame;Time;Arena;Ind;X;Y/0;0;0;Ind0;1;9/1;1;0;Ind0;2;9/0;0;1;Ind0;5;9/1;1;1;Ind0;6;9",
        "Frame;X_Arena0_Ind0;Y_Arena0_Ind0;X_Arena1_Ind0;Y_Arena1_Ind0/0;1;9;5;9/1;2;9;6;9",
        "termite,phase,t,x,y/a,before,0,1,9/a,before,1,2,9/a,after,0,5,9/a,after,1,6,9",
    ] {
        assert_eq!(outline(&read(text).unwrap()), "1 2 | 5 6", "{text}");
    }
}

#[test]
fn a_condition_and_a_map_choose_rows_and_groups() {
    let text =
        "n,who,sex,a,b/0,1,female,1,9/1,1,female,2,9/2,1,female,3,9/0,2,male,5,9/1,2,male,6,9";
    let mut import = import(&[("a.csv", text)]);
    for (role, column) in [("frame", "n"), ("id", "who"), ("x", "a"), ("y", "b"), ("group", "sex")]
    {
        import.map(role, Some(column));
    }
    assert_eq!(import.read(&Cancel::default()).unwrap().groups, ["female", "male"]);

    import.filter = "sex==Female & n<2".to_owned();
    assert_eq!(outline(&import.read(&Cancel::default()).unwrap()), "1 2");
    import.filter = "sex!=femal".to_owned();
    assert!(import.read(&Cancel::default()).unwrap().warnings[0].contains("`femal`"));
}

#[test]
fn rows_that_are_left_out_are_counted_with_the_first_of_them() {
    let recording =
        read("frame,id,x,y/1,a,2,9/0,a,1,9/1,a,2,9/2,a,lost,9/Total,,,/3,a,4,9/4,a").unwrap();
    assert_eq!(outline(&recording), "1 2 - 4");
    assert_eq!((recording.counts.left_out, recording.counts.gaps), (4, 1));
    let told = recording.warnings.join(" ");
    assert!((4..=6).chain([8]).all(|row| told.contains(&format!("row {row})"))), "{told}");
}

#[test]
fn what_cannot_be_tracks_is_refused_with_its_row() {
    for (text, cause) in [
        ("", "is empty"),
        ("frame,id,x,y", "no rows"),
        ("frame,id,a,b/0,1,2,3", "`x=COLUMN`"),
        ("frame,id,x,y/0,a,1,1/1,a,2,2/1,a,3,3", "row 3 and row 4"),
        ("frame,id,x,y/0.5,a,1,1", "row 2"),
        ("frame,id,x,y/0,a,1,1/1,a,1,1/900000000000,a,1,1", "in row 4"),
        ("t,x,y/0,1,1/1,1,1/2,1,1/3,1,1/4,1,1/5,1,1/5.01,1,2/6,1,1", "not evenly spaced"),
        ("trial,t,x,y/a,0,1,1/a,1,1,1/a,2,1,1/b,0,1,1/b,3,1,1/b,6,1,1", "measure them apart"),
    ] {
        let told = read(text).unwrap_err().to_string();
        assert!(told.contains(cause), "{text}: {told}");
    }
}

#[test]
fn rounded_times_keep_their_frames_across_a_long_gap() {
    let frames = (0..400).chain(700..900);
    let rows = frames.map(|frame| format!("{:.2},{frame},0", f64::from(frame) / 30.0));
    let recording = read(&format!("t,x,y/{}", Vec::from_iter(rows).join("/"))).unwrap();
    assert_eq!(recording.trials[0].tracks[0].at(899), Some([899.0, 0.0]));
    assert!((30.0 * recording.time_of_a_sample.unwrap() - 1.0).abs() < 2e-4);
    assert_eq!(recording.warnings, [""; 0]);
}

#[test]
fn a_frame_rate_overrules_the_clock_and_a_jump_is_cut_only_on_request() {
    let rows = (0..200)
        .map(|frame| format!("{frame},{frame},{},{frame}", if frame < 50 { 0 } else { 80 }));
    let recording = read(&format!("frame,t,x,y/{}", Vec::from_iter(rows).join("/"))).unwrap();
    assert_eq!(Vec::from_iter(recording.jumps.iter().map(|jump| jump.sample)), [50]);

    let mut calibration = Calibration {
        fps: Some(5.0),
        scale: Some(0.5),
        y_points_down: true,
        ..Calibration::default()
    };
    let sampling = Sampling { every: Some(0.8), ..Sampling::default() };
    let sampled = recording.sampled(&calibration, &sampling).unwrap();
    assert_eq!((sampled.interval, sampled.trials[0].tracks[0].at(13)), (0.8, Some([40.0, 73.5])));
    calibration.cuts_jumps = true;
    assert_eq!(
        recording.sampled(&calibration, &sampling).unwrap().trials[0].tracks[0].at(13),
        None
    );
}

#[test]
fn any_mix_of_cells_is_read_or_refused() {
    let heading = prop::sample::select(vec![
        "frame,id,x,y",
        "t,id,kind,x,y,wrap_x",
        "x1,y1,x2,y2",
        "t,x,y",
        "coords,x,y,likelihood",
        "trial,sex,x,y,t",
        "",
        "x;y",
    ]);
    let cell = prop::sample::select(vec![
        "0", "1", "2", "3", "-1", "0.5", "1e14", "1e-300", "nan", "", "a", "b", "\"", "1:2", "é",
    ]);
    let rows = prop::collection::vec(prop::collection::vec(cell, 1..7), 0..9);
    proptest::test_runner::TestRunner::new(crate::models::testing::seeded(3000))
        .run(&(heading, rows), |(heading, rows)| {
            let rows = Vec::from_iter(rows.iter().map(|cells| cells.join(",")));
            if let Ok(recording) = read(&format!("{heading}/{}", rows.join("/"))) {
                let interval = Calibration::default().interval(&recording);
                prop_assert!(interval > 0.0 && recording.animals() > 0);
            }
            Ok(())
        })
        .unwrap();
}

#[test]
fn twin_columns_are_one_animal_and_letters_are_several() {
    for (text, expected) in [
        ("frame,id,x_px,y_px,x_mm,y_mm/0,1,10,9,1,9/1,1,20,9,2,9", "1 2"),
        ("x_raw,y_raw,x_smooth,y_smooth/1,9,4,9/2,9,4,9", "1 2"),
        ("frame,x,y,v_x,v_y/0,1,9,7,7/1,2,9,7,7", "1 2"),
        ("frame,A_x,A_y,B_x,B_y,D_x,D_y/0,1,9,2,9,3,9", "1, 2, 3"),
        ("frame,x_m,y_m,x_f,y_f/0,1,9,2,9", "1, 2"),
        ("frame,mid_leg.x,mid_leg.y,head.x,head.y/0,1,9,2,9", "2"),
        ("id,x,y/a,1,9/a,lost,lost/a,3,9/a,4,9", "1 - 3 4"),
        ("x,y/0,0/501,9/502,9/0,0/0,0/505,9/506,9", "- 501 502 - - 505 506"),
        ("x,y/1,0/0,0/1,0/2,0", "1 0 1 2"),
    ] {
        assert_eq!(outline(&read(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn a_clock_that_is_coarsely_rounded_is_told_from_one_with_missing_rows() {
    let table = |times: Vec<f64>| {
        let rows = times.iter().map(|time| format!("/{time:.2},1,9"));
        read(&format!("time,x,y{}", String::from_iter(rows))).unwrap()
    };
    for rate in [55.0, 60.0, 75.0, 90.0] {
        let recording = table((0..600).map(|frame| f64::from(frame) / rate).collect());
        assert!((recording.time_of_a_sample.unwrap() * rate - 1.0).abs() < 0.002, "{rate}");
        assert_eq!(recording.counts.gaps, 0, "{rate}");
    }
    let kept = (0..600).filter(|frame: &i32| frame.count_ones() % 4 != 2);
    let recording = table(kept.map(|frame| f64::from(frame) / 100.0).collect());
    assert_eq!(recording.time_of_a_sample, Some(0.01));
    assert_eq!(read("time (min),x,y/0:00,1,9/1:30,2,9").unwrap().time_of_a_sample, Some(1.5));
}

#[test]
fn measures_that_rest_on_little_are_warned_of() {
    let pair = String::from_iter((0..20).map(|frame| format!("/{frame},a,1,9/{frame},b,2,9")));
    for (text, warning) in [
        (format!("frame,id,x,y{pair}/5,c,70,9/6,c,71,9"), "Only 2 of 20 samples"),
        ("frame,x,y/1,1,9/5,2,9/10,3,9/15,4,9".to_owned(), "No step is measured in 1 track"),
        ("t,id,kind,x,y,wrap_x/0,1,a,1,9,20/1,1,a,10,9,20".to_owned(), "which way round"),
    ] {
        assert!(read(&text).unwrap().warnings.concat().contains(warning), "{warning}");
    }
    assert!(read(&format!("frame,id,x,y{pair}")).unwrap().warnings.is_empty());
}
