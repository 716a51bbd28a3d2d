//! Each decision model as the text of its equations, for a user to change.

use super::parameters::{GazeDistance, NoiseKind, NoiseTerms, Params, ThresholdOn, Variant};
use crate::sim::parameter::{Group, Kind};
use crate::sim::{Info, Values};
use crate::text::{exact, with_unit};

/// A line for option 1 and a line for option 2. `{i}` is the option, and `{j}` the other.
fn both(line: &str) -> String {
    [["1", "2"], ["2", "1"]].map(|[i, j]| line.replace("{i}", i).replace("{j}", j) + "\n").concat()
}

fn parameters(values: &Values, params: &Params) -> String {
    let mut text = String::new();
    for (parameter, value) in values.iter() {
        let key = &*parameter.key;
        let is_elsewhere =
            ["population", "start_1", "start_2"].contains(&key) || parameter.group == Group::Run;
        if parameter.kind == Kind::Real
            && !is_elsewhere
            && (key != "threshold" || params.threshold > 0.0)
        {
            let [low, high] = parameter.slider.map(exact);
            let label = with_unit(&parameter.label, &parameter.unit);
            text += &format!(
                "{:<24}# {label} [{low}, {high}]\n",
                format!("par {key}={} ", exact(value))
            );
        }
    }
    text
}

/// The samples are named in the order in which the built-in model draws them, so a seed gives the
/// same ones.
fn noise(terms: &[&str], params: &Params) -> String {
    let names: Vec<String> = terms.iter().map(|term| format!("{term}1, {term}2")).collect();
    let size = match params.noise_kind {
        NoiseKind::PerStep => {
            "# Each sample has the deviation `noise`, whatever the step.\n!sd=noise*sqrt(dt)"
        }
        NoiseKind::Wiener => "!sd=noise",
    };
    format!("wiener {}\n{size}\n", names.join(", "))
}

fn gaze(params: &Params) -> String {
    let (terms, extra): (&[&str], &str) = match params.noise_terms {
        NoiseTerms::Tool => (&["wi", "wg", "wz"], "wi{i}+wg{i}"),
        NoiseTerms::WriteUp => (&["wi", "wg", "wk", "ww", "wz"], "wi{i}+wg{i}+wk{i}+ww{i}"),
    };
    let distance = match params.gaze_distance {
        GazeDistance::Signed => "if(target>gaze_angle)then(target-aim)else(aim-target)",
        GazeDistance::Absolute => "abs(aim-target)",
    };
    noise(terms, params)
        + "\n# Events switch the gaze, so that no step of the solver straddles the change.\n\
           par lit=0               # Gaze on [0, 1]\n\
           aim=gaze_angle+gaze_spread*wz1*sqrt(dt)\n\
           global 0 t {lit=(t>=gaze_start)&(t<gaze_end)}\n\
           global 1 t-gaze_start {lit=(gaze_end>gaze_start)}\n\
           global 1 t-gaze_end {lit=0}\n"
        + &format!(
            "away(target)={distance}\nsignal(target)=lit*gaze_strength*max(0, 1-away(target)/gaze_width)\n\n"
        )
        + &both(&format!(
            "y{{i}}'=input_{{i}}+signal(target_{{i}})+sd*({extra})-leak_{{i}}*y{{i}}-inhibition_{{j}}*y{{j}}"
        ))
}

fn colony(variant: Variant, params: &Params) -> String {
    let terms: &[&str] = if variant == Variant::BrittonIndirect {
        &["wq", "wr", "wk"]
    } else {
        &["wq", "wr", "wk", "wt"]
    };
    let is_leak_quiet =
        variant == Variant::BrittonDirect && params.noise_terms == NoiseTerms::WriteUp;
    let mut text =
        noise(terms, params) + "\n# y1: Nest 1 (ants)\n# y2: Nest 2 (ants)\n# s: Old nest (ants)\n";
    text += &both(if is_leak_quiet {
        "rule y{i} -> s : leak_1*y{i}"
    } else {
        "rule y{i} -> s : (leak_{i}+sd*wk{i})*y{i}"
    });
    text += &both("rule s -> y{i} : (discovery_{i}+sd*wq{i})*s");
    text += &both(match variant {
        Variant::Pratt => "rule s + y{i} -> 2 y{i} : (recruitment_{i}+sd*wr{i})*y{i}*(s>0)",
        _ => "rule s + y{i} -> 2 y{i} : (recruitment_{i}+sd*wr{i})*y{i}*s",
    });
    match variant {
        Variant::Pratt => text + &both("rule y{i} -> y{j} : (transfer_{i}+sd*wt{i})*y{i}"),
        Variant::BrittonDirect => {
            text + &both("rule y1 + y2 -> 2 y{i} : (transfer_{i}+sd*wt{i})*y1*y2")
        }
        _ => text,
    }
}

fn decision(params: &Params) -> String {
    match params.threshold_on {
        _ if params.threshold == 0.0 => {
            let duration = exact(params.duration);
            format!("par deadline={duration}  # Time of the choice [0, {duration}]\n")
                + &both("choose t>=deadline & y{i}>y{j}")
        }
        ThresholdOn::Activity => both("choose y{i}>=threshold"),
        ThresholdOn::Difference => both("choose y{i}-y{j}>=threshold"),
    }
}

pub fn equations(variant: Variant, info: &Info, values: &Values) -> String {
    let params = Params::read(values);
    let mut start = format!("init y1={}, y2={}", exact(params.start_1), exact(params.start_2));
    let mut text = format!("# {}, as equations\n# After Schonbein's insect_decision.", info.title);
    if variant.is_colony() {
        text += " Unlike the built-in model, these rules do not\n# cut off a count that noise takes below zero.";
        start += &format!(", s={}", exact(params.population - params.start_1 - params.start_2));
    }
    text += &format!("\n\n{}{start}\n\n", parameters(values, &params));
    text += &match variant {
        Variant::UsherMcClelland => {
            noise(&["w"], &params)
                + "\n"
                + &both("y{i}'=input_{i}+sd*w{i}-leak_{i}*y{i}-inhibition_{j}*y{j}")
        }
        Variant::Gaze => gaze(&params),
        _ => colony(variant, &params),
    };
    let method = if params.substeps(variant, params.dt) > 1.0 { "qualrk" } else { "rk4" };
    let [total, dt] = [params.duration, params.dt].map(exact);
    text + &format!(
        "aux lead=y1-y2  # Lead of option 1\n\n{}\n@ total={total}, dt={dt}, meth={method}, noise=stratonovich\n",
        decision(&params)
    )
}
