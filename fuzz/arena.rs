//! Any text made of an arena's lines is read or refused, and one that is read can take a few steps.
//!
//! Random characters seldom make such a text, so the input picks whole lines and fills their gaps.
#![no_main]

const OUTER: [&str; 12] = [
    "arena ?, dish",
    "arena 9, ?, open",
    "arena ?, 9, wrap, walls",
    "wall x>?",
    "zone z, ?, ?, ?",
    "zone z, ?, ?, ?, ?",
    "field f, 1\nf(0)=?\nf'=advect(f,?,?)+laplace(f)",
    "list l=?, ?, ?",
    "stop ?",
    "aux v=var(a)of(?)",
    "@ order=id",
    "@ noise=stratonovich",
];

const INNER: [&str; 12] = [
    "solid ?",
    "speed=?",
    "neighbours near : a, nearest ?",
    "neighbours near : a, ?, ?",
    "when ? {foe=a(?)}",
    "when ? {foe=any(a,?,?)of(other)}",
    "rule : ? {bear a, ?}",
    "touch a, ? {need ?; other.u=?; other.die}",
    "meet a, ? {other.foe=self; take f, ?}",
    "wiener w\nu'=w*?",
    "m(t+1)=min(a,?)of(distance)",
    "c=count(near,?)",
];

const VALUES: [&str; 16] = [
    "0",
    "1",
    "-1",
    "0.3",
    "9",
    "1e300",
    "0/0",
    "u",
    "id",
    "t",
    "ran(1)",
    "l(id)",
    "sample(l)",
    "foe.distance",
    "z.bearing",
    "round(hypot(x,y))",
];

libfuzzer_sys::fuzz_target!(|input: (Vec<u8>, Vec<u8>, Vec<u8>)| {
    let (outer, inner, values) = input;
    let pick = |all: &[&str], choices: &[u8]| {
        let lines = choices.iter().take(6).map(|&choice| all[usize::from(choice) % all.len()]);
        Vec::from_iter(lines).join("\n")
    };
    let mut text = format!(
        "{}\neach a, 6\nlink foe : a\ninit u=1\n{}\nend\n@ total=0.3, dt=0.1",
        pick(&OUTER, &outer),
        pick(&INNER, &inner)
    );
    for value in values {
        text = text.replacen('?', VALUES[usize::from(value) % VALUES.len()], 1);
    }
    if let Ok(scenario) = insectarium::Scenario::from_equations(&text.replace('?', "1")) {
        let _ = scenario.results();
    }
});
