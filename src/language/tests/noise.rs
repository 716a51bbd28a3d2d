//! Noise that multiplies a variable.

use super::*;

fn warnings(text: &str) -> Vec<String> {
    let setup = setup(text);
    setup
        .model
        .info()
        .script
        .as_ref()
        .unwrap()
        .warnings
        .iter()
        .map(|own| own.text.clone())
        .collect()
}

/// For `n'=s n w` from 1, the mean of ln n is -s²t/2 in Itô's sense, and 0 in Stratonovich's.
const MEAN_LOGARITHMS: [(&str, f64); 2] = [("ito", -0.5), ("stratonovich", 0.0)];

#[test]
fn every_method_follows_the_calculus_that_the_text_names() {
    for (calculus, known) in MEAN_LOGARITHMS {
        for method in ["euler", "modeuler", "rk4"] {
            let text = format!(
                "wiener w / n'=0.5*n*w / init n=1 / aux log=ln(n) / @ total=4, dt=0.01, meth={method}, noise={calculus}"
            );
            let found = moments(&scenario(&text), 2000, "log");
            testing::assert_near(found.mean, known, 4.0 * found.standard_error());
            assert!(warnings(&text).is_empty());
        }
    }
}

#[test]
fn individuals_follow_it_too() {
    for (calculus, known) in MEAN_LOGARITHMS {
        let text = format!(
            "each a, 2500 / wiener w / n'=0.5*n*w / init n=1 / end / aux log=mean(a)of(ln(n)) / @ total=4, dt=0.01, noise={calculus}"
        );
        testing::assert_near(last(&text, "log"), known, 4.0 / 2500f64.sqrt());
    }
}

/// A noisy rotation keeps its radius in Stratonovich's sense, and in Itô's its square grows as e^t.
#[test]
fn noise_that_couples_two_variables_is_converted() {
    let text = |options: &str| {
        format!(
            "wiener w / u'=-v*w / v'=u*w / init u=1 / aux r=u^2+v^2 / @ total=1, dt=0.0001, {options}"
        )
    };
    assert_close(last(&text("meth=euler, noise=stratonovich"), "r"), 1.0, 0.01);
    assert_close(last(&text("noise=ito"), "r"), std::f64::consts::E, 0.06);
}

#[test]
fn a_text_that_names_none_is_told_which_is_taken() {
    assert!(warnings("wiener w / n'=n*w")[0].contains("Stratonovich's sense"));
    assert!(warnings("wiener w / n'=n*w / @ meth=euler")[0].contains("Itô's sense"));
    assert!(warnings("each a, 1 / wiener w / n'=sqrt(n)*w / end")[0].contains("Itô's sense"));
    for text in ["wiener w / n'=w-n", "wiener v, w / a'=v / b'=a*w", "wiener w / n(t+1)=n*w"] {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}
