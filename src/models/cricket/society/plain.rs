//! The society's equations stepped plainly, by forward Euler at a millisecond with the default
//! constants. It shares no code with the model: the tests check the multi-rate scheme against it,
//! and the benchmark times it.

#[derive(Clone, Copy)]
pub struct Plain {
    pub n: f64,
    pub c: f64,
    pub a: f64,
    pub r: f64,
    pub s: f64,
    pub p: [f64; 2],
    pub receptors: [f64; 2],
    pub opponent: Option<usize>,
    pub release_left: f64,
}

pub const STEP: f64 = 0.001;
pub const REST: Plain = Plain {
    n: 0.372746,
    c: 0.6,
    a: 0.813985,
    r: 0.024481,
    s: 0.092099,
    p: [0.004735, 0.002029],
    receptors: [0.748417, 0.890256],
    opponent: None,
    release_left: 0.0,
};

fn sig(z: f64) -> f64 {
    1.0 / (1.0 + (-2.0 * z).exp())
}

/// One step. `meets` is given two free crickets and their coupling, and says whether they start a
/// fight. Returns the loser of a fight that ended.
pub fn step(
    crickets: &mut [Plain; 4],
    mut meets: impl FnMut([usize; 2], f64) -> bool,
) -> Option<usize> {
    let drive = crickets.map(|x| {
        sig(30.0 * (0.3 * x.r * x.s * x.receptors[1] - 0.01)) * (25.0 * (x.a - 0.5)).tanh()
    });
    for (i, j) in (0..4).flat_map(|i| (0..i).map(move |j| (j, i))) {
        let free =
            crickets[i].opponent.or(crickets[j].opponent).is_none() && drive[i].min(drive[j]) > 0.0;
        if free && meets([i, j], drive[i] * drive[j] * (-(drive[i] - drive[j]).abs() / 0.125).exp())
        {
            (crickets[i].opponent, crickets[j].opponent) = (Some(j), Some(i));
        }
    }
    for x in crickets.iter_mut() {
        let Plain { n, c, a, r, s, p, receptors, opponent, .. } = *x;
        let (u, g) = (
            5e-4 * sig(10.0 * (c - 0.64)),
            1.0 - 0.5 / (1.0 + (-5.0 * (receptors[0] - 0.5)).exp()),
        );
        x.release_left = if opponent.is_some() { 300.0 } else { x.release_left - STEP };
        x.n += STEP * 0.3 * (0.372746 * if opponent.is_some() { 1.5 } else { 1.0 } - n);
        x.c += STEP * (7.4e-3 * sig(50.0 * (n - 0.4)) - u - 5e-4 * c);
        x.a += STEP
            * (5e-4
                - 0.6 * u
                - 5e-4 * a
                - opponent.map_or(0.0, |other| 0.04 * (0.5 + drive[other])));
        x.r +=
            STEP * if x.release_left > 0.0 { 5e-4 * (0.75 * g - r) } else { 0.01 * (0.04 * g - r) };
        x.s += STEP * (5e-4 - 0.2 * u - (5e-3 + 7.2e-3 * 0.7 * r * receptors[0]) * s);
        for (side, share) in [0.7, 0.3].into_iter().enumerate() {
            x.p[side] += STEP * 0.05 * ((3.0 * share * r * s).tanh() - p[side]);
            x.receptors[side] +=
                STEP * 2.8e-6 * (2.0 / (1.0 + (108.6 * p[side]).exp()) - receptors[side]);
        }
    }
    let loser = (0..4).find(|&i| {
        crickets[i].opponent.is_some_and(|other| crickets[i].a <= crickets[other].a.min(0.5))
    })?;
    let winner = crickets[loser].opponent.take()?;
    crickets[loser].c = crickets[loser].c.max(1.0);
    let x = &mut crickets[winner];
    (x.a, x.s, x.opponent) = (x.a + 4e-7, x.s + 5e-3 * x.receptors[0], None);
    Some(loser)
}
