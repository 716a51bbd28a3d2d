//! The models of the errors, each where its estimate has a closed form.

use super::*;

const LEVEL: &str = "par a=1\naux y=a";

#[test]
fn counts_give_the_poisson_rate_and_its_likelihood_interval() {
    // The rate is Σy/Σt, and the deviance rises by 2(Σy ln(rate/a) − Σy + aΣt).
    let estimate =
        record(&written("par a=1\naux y=a*t", "t,y\n1,0\n2,3\n3,2\n4,7\n", "a=0:10 errors=counts"))
            .estimates
            .remove(0);
    assert_near(estimate.value, 1.2, 1e-6);
    for end in estimate.interval.unwrap() {
        assert_near(2.0 * (12.0 * (1.2 / end).ln() - 12.0 + 10.0 * end), 3.841, 0.01);
    }
}

#[test]
fn clumped_counts_widen_the_interval() {
    let table = "t,y\n1,0\n2,90\n3,4\n4,1\n5,60\n6,2\n";
    assert_says(
        &notes(&written(LEVEL, table, "a=0:100 errors=counts")),
        "as much as Poisson counts",
    );
}

#[test]
fn relative_errors_give_the_geometric_mean() {
    assert_near(
        fitted(&written(LEVEL, "t,y\n1,1\n2,10\n3,100\n", "a=0:100 errors=relative")).values[0].1,
        10.0,
        1e-5,
    );
    assert_says(
        &refusal(&written(LEVEL, "t,y\n1,1\n2,0\n", "a=0:9 errors=relative")),
        "row 3, column `y`",
    );
}

#[test]
fn with_a_level_for_each_series_each_has_its_own_textbook_interval() {
    let model = "par a=1, b=1\naux x=a\naux y=b";
    let table = "t,x,y\n1,900,1.1\n2,1100,0.9\n3,1100,1.1\n4,900,0.9\n";
    let estimates = record(&written(model, table, "a=0:5000 b=0:5 errors=each")).estimates;
    let reach = 3.182 * (0.04f64 / 3.0 / 4.0).sqrt();
    assert_near(estimates[0].interval.unwrap()[1], 1000.0 * (1.0 + reach), 1.0);
    assert_near(estimates[1].interval.unwrap()[0], 1.0 - reach, 1e-3);
    assert_says(&notes(&written(model, table, "a=0:5000 b=0:5")), "The series differ");
}
