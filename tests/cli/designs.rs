//! Fits of shares, cohorts, subjects, lifetimes and random models, beside closed forms; and rivals.

use super::Folder;
use serde_json::Value;

fn folder_with(model: &str, table: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.ode", model);
    folder.write("t.csv", table.replace(" / ", "\n"));
    folder
}

fn fit(folder: &Folder, flags: &str) -> Value {
    folder.json(&format!("fit m.ode --data t.csv --json {flags}"))
}

/// The value, and the ends of its interval.
fn estimate(fit: &Value, name: &str) -> [f64; 3] {
    ["value", "low", "high"].map(|key| fit["parameters"][name][key].as_f64().unwrap())
}

/// Twice the fall in the log likelihood at each end is the 95% point of χ² with one degree of freedom.
#[track_caller]
fn assert_likelihood_interval([value, low, high]: [f64; 3], log_likelihood: impl Fn(f64) -> f64) {
    for end in [low, high] {
        let deviance = 2.0 * (log_likelihood(value) - log_likelihood(end));
        assert!((deviance - 3.8415).abs() < 0.02, "{deviance} at {end}");
    }
}

const BATCHES: &str = "total,dead / 20,5 / 25,8 / 30,9 / 20,7 / 25,7";

#[test]
fn shares_get_the_binomial_likelihoods_interval() {
    let folder = folder_with("par q=0.5\naux p=q", BATCHES);
    let flags = "--map p=dead/total --free q=0.01:0.99";
    let found = estimate(&fit(&folder, &format!("{flags} --errors binomial --out-of total")), "q");
    assert!((found[0] - 36.0 / 120.0).abs() < 1e-6);
    assert_likelihood_interval(found, |q| 36.0 * q.ln() + 84.0 * (1.0 - q).ln());

    let plain = fit(&folder, flags);
    assert!(plain["warnings"].to_string().contains("--errors binomial --out-of total"));
    let refusal = folder.ends(2, &format!("fit m.ode --data t.csv {flags} --errors binomial"));
    assert!(refusal.contains("--out-of"), "{refusal}");
}

#[test]
fn a_cohort_is_fitted_by_what_happened_between_its_counts() {
    let table = "t,p / 1,0.3 / 2,0.52 / 3,0.66 / 4,0.76 / 5,0.84";
    let folder = folder_with("par k=1\naux p=1-exp(-k*t)", table);
    let found = estimate(&fit(&folder, "--free k=0.01:3 --errors cumulative --out-of 50"), "k");
    // Each day is a trial for those that are left: 42 emerged, and 96 stayed a day more.
    assert!((found[0] - (138.0_f64 / 96.0).ln()).abs() < 1e-5);
    assert_likelihood_interval(found, |k| 42.0 * (1.0 - (-k).exp()).ln() - 96.0 * k);
}

#[test]
fn subjects_give_students_interval_over_their_own_means() {
    let table = "jar,t,x / a,1,9 / a,2,9.2 / b,1,12 / b,2,12.2 / c,1,15 / c,2,15.2";
    let folder = folder_with("par level=1\naux x=level", table);
    let [value, low, high] = estimate(&fit(&folder, "--free level=0:50 --subject jar"), "level");
    let reach = 4.3027 * 3.0 / 3.0_f64.sqrt();
    assert!((value - 12.1).abs() < 1e-6);
    assert!((high - value - reach).abs() < 0.01 && (value - low - reach).abs() < 0.01);
    assert!(fit(&folder, "--free level=0:50")["warnings"].to_string().contains("--subject jar"));
}

#[test]
fn plain_measurements_get_no_warning_of_a_design() {
    let table = "t,x / 1,0.137 / 2,0.251 / 3,0.409 / 4,0.533 / 5,0.671 / 6,0.797";
    let folder = folder_with("par b=1\nx'=b", table);
    assert_eq!(fit(&folder, "--free b=0:2")["warnings"], serde_json::json!([]));
}

#[test]
fn censored_lifetimes_give_deaths_over_the_time_at_risk() {
    let model =
        "par hazard=0.5\ninit alive=1\nrule alive -> dead : hazard*alive\nchoose dead>0\n@ total=6";
    // The quantiles of a hazard of 0.2, each watched for 5 days.
    let lives =
        Vec::from_iter((0..40).map(|rank| -(1.0 - (f64::from(rank) + 0.5) / 40.0).ln() / 0.2));
    let rows = lives.iter().map(|&life| format!(" / {},{}", u8::from(life < 5.0), life.min(5.0)));
    let folder = folder_with(model, &format!("choice,decision_time{}", String::from_iter(rows)));
    let [value, low, high] =
        estimate(&fit(&folder, "--set individuals=on --free hazard=0.02:1"), "hazard");

    let deaths = lives.iter().filter(|&&life| life < 5.0).count() as f64;
    let hazard = deaths / lives.iter().map(|life| life.min(5.0)).sum::<f64>();
    let error = hazard / deaths.sqrt();
    assert!((value - hazard).abs() < error / 3.0, "{value} for {hazard}");
    assert!(((high - low) / (2.0 * 1.96 * error) - 1.0).abs() < 0.2, "{low} to {high}");
}

#[test]
fn a_fit_that_stops_where_the_model_has_no_value_gives_no_interval() {
    let folder =
        folder_with("par end=9\naux x=sqrt(end-t)", "t,x / 1,1.4 / 2,1 / 3,0.1 / 4,0 / 5,0");
    let found = fit(&folder, "--free end=2:10");
    assert!(found["parameters"]["end"]["low"].is_null());
    assert!(
        found["notes"].to_string().contains("no value for `end` below 5"),
        "{}",
        found["notes"]
    );
}

#[test]
fn a_random_model_takes_enough_runs_and_too_few_give_no_interval() {
    let model = "par k=1\ninit x=40\nrule x -> : k*x\n@ total=4";
    let table = "t,x / 1,31 / 1,28 / 2,20 / 2,24 / 3,18 / 3,14 / 4,10 / 4,14";
    let flags = "--set individuals=on --free k=0.05:1";
    let folder = folder_with(model, table);
    let (found, of_mean) = (fit(&folder, flags), fit(&folder, "--free k=0.05:1"));
    // The mean of a pure death process obeys its equation.
    let ([value, low, high], exact) = (estimate(&found, "k"), estimate(&of_mean, "k"));
    assert!((value - exact[0]).abs() < (high - low) / 8.0, "{value} for {exact:?}");
    assert!(found["runs"].as_u64().unwrap() >= 20 && found["aic_error"].as_f64().unwrap() > 0.0);

    let short = fit(&folder, &format!("{flags} --runs 2"));
    assert!(short["parameters"]["k"]["low"].is_null());
    assert!(short["notes"].to_string().contains("too few"));
}

#[test]
fn rivals_are_ranked_by_aic_and_kept_in_a_figure() {
    let table = "t,x / 1,2.1 / 2,3.8 / 3,6.1 / 4,8.2 / 5,9.8 / 6,12.1";
    let folder = folder_with("par a=0, b=1\naux x=a+b*t", table);
    let aics = [("slope", "b=0:5"), ("both", "b=0:5 --free a=-5:5"), ("level", "a=-5:5")].map(
        |(name, free)| {
            fit(&folder, &format!("--free {free} --save {name}.ron"))["aic"].as_f64().unwrap()
        },
    );
    let printed = folder.output("rivals level.ron both.ron slope.ron --save all.ron");
    let lines = Vec::from_iter(printed.lines().skip(1));
    assert!(lines[0].starts_with("slope") && lines[0].contains("lowest"), "{printed}");
    assert!(lines[1].starts_with("both") && lines[1].contains("within the noise"), "{printed}");
    assert!(lines[2].contains(&format!("{:.1}", aics[2] - aics[0])) && lines[2].contains("worse"));

    folder.output("plot all.ron --out a.svg");
    folder.output("plot a.svg --out b.svg");
    assert_eq!(folder.read("a.svg"), folder.read("b.svg"));
}

#[test]
fn the_frozen_designs_and_rivals_open_whole() {
    let folder = Folder::new();
    folder.write("old.ron", include_str!("../frozen/preset-5-rivals.ron"));
    folder.output("plot old.ron --out old.svg");
    assert!(["the lowest AIC", "worse"].iter().all(|words| folder.read("old.svg").contains(words)));
    let methods = folder.output("methods old.ron");
    assert!(methods.contains("binomial") && methods.contains("cage"), "{methods}");
}

#[test]
fn subjects_that_agree_by_luck_are_no_surer_than_their_insects() {
    let folder = folder_with("par q=0.5\naux p=q", "jar,dead / a,5 / a,5 / b,5 / b,5 / c,5 / c,5");
    let flags = "--map p=dead/20 --free q=0.01:0.99 --errors binomial --out-of 20 --subject jar";
    let [_, low, high] = estimate(&fit(&folder, flags), "q");
    let wald = 2.0 * 1.96 * (0.25_f64 * 0.75 / 120.0).sqrt();
    assert!(((high - low) / wald - 1.0).abs() < 0.05, "{low} to {high}");
}

#[test]
fn lifetimes_from_a_census_or_with_untimed_survivors_are_not_taken_in_silence() {
    let model = "par k=0.5\ninit alive=1\nrule alive -> dead : k*alive\nchoose dead>0\n@ total=4";
    let table = "choice,day / 1,1 / 1,1 / 1,2 / 1,3 / 0,3";
    let warnings = |map: &str| {
        let plot = format!(
            "plot m.ode --data t.csv --set individuals=on --map decision_time={map} --out a.svg"
        );
        folder_with(model, table).ends(0, &plot)
    };
    assert!(warnings("day").contains("look like checks 1 apart"));
    assert!(!warnings("day-0.5*choice").contains("checks"));

    let untimed = folder_with(model, &format!("{table} / 0,"));
    let refusal = untimed.ends(2, "fit m.ode --data t.csv --map decision_time=day --free k=0:1");
    assert!(refusal.contains("last seen"), "{refusal}");
}
