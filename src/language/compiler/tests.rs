//! The expected readings are those observed with XPPAUT 6.11b, except where the differences page
//! says otherwise.

use super::System;
use super::options::Method;
use super::tokens::tokens;
use proptest::prelude::*;

fn try_read(text: &str) -> Result<System, crate::diagnostic::Diagnostic> {
    System::read(text, &mut |file| super::table::carried(&[], file))
}

fn read(text: &str) -> System {
    try_read(text).unwrap_or_else(|mistake| panic!("{text}: {}", mistake.describe(text)))
}

fn value(formula: &str) -> f64 {
    let system = read(&format!("x'={formula}"));
    system.graph.value(system.variables[0].rate).unwrap()
}

fn mistake(text: &str) -> String {
    try_read(text).err().unwrap_or_else(|| panic!("{text} was accepted")).describe(text)
}

fn warnings(text: &str) -> Vec<String> {
    read(text).warnings.iter().map(|warning| warning.describe(text)).collect()
}

fn parameters(text: &str) -> Vec<(String, f64)> {
    read(&format!("{text}\nzz'=1"))
        .parameters
        .into_iter()
        .map(|(name, value)| (name.text, value))
        .collect()
}

#[test]
fn formulas_have_xppauts_values() {
    #[rustfmt::skip]
    let table = [
        ("-2^2", -4.0), ("2^3^2", 64.0), ("2**3**2", 64.0), ("2^(-1)", 0.5), ("3-1>1", 3.0), ("2*3>4", 0.0),
        ("-1<0", 0.0), ("2<1^0", 1.0), ("1+1&0", 1.0), ("1|1-1", 0.0), ("1<2&3<4", 1.0), ("2&3", 1.0),
        ("if(-1)then(1)else(2)", 1.0), ("if(1)then(2)else(3)+10", 12.0), ("log10(100)", 2.0), ("heav(0)", 1.0),
        ("sign(0)", 0.0), ("flr(-1.5)", -2.0), ("mod(-1,3)", 2.0), ("mod(1,-3)", 1.0), ("mod(-1,-3)", -4.0),
        ("0/0", 0.0), ("1/0", 1.0 / 2.23e-15), ("1 2", 12.0), ("sum(1,4)of(i'^2)", 30.0), ("1.e1+.5", 10.5),
    ];
    for (formula, expected) in table {
        assert_eq!(value(formula), expected, "{formula}");
    }
}

#[test]
fn what_has_one_plain_meaning_is_accepted_without_a_doubt() {
    assert_eq!(["2*-3", "2^-1", "+2", "0>-1", "3 # note"].map(value), [-6.0, 0.5, 2.0, 1.0, 3.0]);
    assert_eq!(
        parameters("par a = 2, B=-1e2 c=.5 # d=3"),
        [("a", 2.0), ("b", -100.0), ("c", 0.5)].map(|(n, v)| (n.to_owned(), v))
    );
    assert_eq!(
        warnings("par a = 2\ndx / dt = a*(x>1)&(x<2) # fine\nglobal 1 {t - .5} {x=7;}"),
        [""; 0]
    );
}

#[test]
fn a_surprising_reading_is_doubted_with_its_line() {
    for line in [
        "y'=3-1>1",
        "y'=2^3^2",
        "par a=1/2",
        "x(0)=pi",
        "hello there",
        "potato a=2",
        "% y'=2",
        "@ meth=heun",
        "y'=1 2",
        "x (0)=2",
        "global 1 t>.7 {x=7}",
        "@ tot=3",
        "x(0) = -2",
        "f(a, b)=a",
        "par t2=inf",
        "param x(0)=-70",
    ] {
        let found = warnings(&format!("x'=1\n{line}"));
        assert!(found.len() == 1 && found[0].starts_with("line 2,"), "{line}: {found:?}");
    }
    assert_eq!(
        parameters("par a=1/2, b=pi, c").iter().map(|(_, value)| *value).collect::<Vec<_>>(),
        [1.0, 0.0, 0.0]
    );
    assert_eq!(read("x'=1\n# note \\\ny'=2").variables.len(), 1);
    assert_eq!(read("x'=1\ndummy text\ny'=2").variables.len(), 1);
}

#[test]
fn a_mistake_names_its_line_its_column_and_the_nearest_name() {
    assert_eq!(
        mistake("par gamma=1\nx'=-x + gama"),
        "line 2, column 9: unknown name `gama`; the nearest is `gamma` (allowed: gamma, x)"
    );
    assert_eq!(mistake("x'=(1+\\\n 2"), "line 2, column 2: expected `)`, but the formula ends");
    assert!(mistake("x[1..3]'=x[j+1]").starts_with("line 1, column 10: unknown name `x4`"));
    for (text, cause) in [
        ("x'=2x", "as in `2*x`"),
        ("x'=2.5x", "expected an operator"),
        ("2\nvar x y\n-x+y\nx-y=", "old format"),
        ("x'=", "expected a number"),
        ("par a=1,A=2\nx'=a", "declared twice"),
        ("par t=1\nx'=1", "already has a meaning"),
        ("aux r=2\nx'=r", "`r` is an `aux`"),
        ("x'=1\ninit y=2", "unknown variable `y`"),
        ("x'=sin(1,2)", "takes 1 argument"),
        ("par a=nan\nx'=a", "not a finite number"),
        ("par a=1", "no equation"),
    ] {
        assert!(mistake(text).contains(cause), "{text}: {}", mistake(text));
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (line, name) in [
        ("markov z 2", "Markov"),
        ("y(t)=int{exp(-t)#y}", "Volterra"),
        ("0=x-1", "algebraic"),
        ("#include other.ode", "#include"),
        ("@ dll_lib=a.so", "dll"),
    ] {
        let found = mistake(&format!("x'=1\n{line}"));
        assert!(found.starts_with("line 2,") && found.contains(name), "{found}");
    }
}

#[test]
fn definitions_may_come_in_any_order() {
    let system = read("x'=f(a)\na=b+1\n!b=c*2\nnumber c=3\nf(c)=c^2");
    assert_eq!(system.graph.value(system.variables[0].rate), Some(49.0));
}

#[test]
fn arrays_and_blocks_are_written_out() {
    let system = read("x[1..2]'=[j*10]\n%[1..2]\nu[j]'=x[j]\nv[j]'=0\n%\nx[1..2](0)=[j]/4");
    let names: Vec<&str> =
        system.variables.iter().map(|variable| variable.name.text.as_str()).collect();
    assert_eq!(names, ["x1", "x2", "u1", "v1", "u2", "v2"]);
    assert_eq!(
        (system.graph.value(system.variables[1].rate), system.variables[1].start),
        (Some(20.0), super::system::Beginning::Number(0.5))
    );
}

#[test]
fn odd_spellings_that_xppaut_runs_are_accepted() {
    assert_eq!(read("x[1...3]'=1").variables.len(), 3);
    let system = read("number 2b=3\nx'=2*2b");
    assert_eq!(system.graph.value(system.variables[0].rate), Some(6.0));
}

#[test]
fn a_remark_can_mend_its_text() {
    let mended = |text: &str| {
        let diagnostic =
            try_read(text).map_or_else(|mistake| mistake, |mut system| system.hints.remove(0));
        let (span, replacement) = diagnostic.fixes[0].edit(text);
        format!("{}{replacement}{}", &text[..span.start], &text[span.end..])
    };
    assert_eq!(mended("par r=1\nb'=r B U\nu'=0"), "par r=1\nb'=r*b*u\nu'=0");
    assert_eq!(mended("# Decay\nx'=-rate*x"), "# Decay\npar rate=1\nx'=-rate*x");
    assert_eq!(mended("N = 100 # Ants\nx'=n"), "par N=100 # Ants\nx'=n");
}

#[test]
fn a_method_goes_by_its_first_letter() {
    let method = |name: &str| read(&format!("x'=1\n@ meth={name}")).method;
    assert_eq!(
        ["rosen", "dopri5", "cvode", "e", "modeuler"].map(method),
        [Method::RungeKutta, Method::Map, Method::Adaptive, Method::Euler, Method::Heun]
    );
    assert_eq!(read("x(t+1)=x").method, Method::Map);
}

#[test]
fn a_text_that_would_exhaust_time_or_memory_is_refused() {
    let doubling: String =
        (0..60).map(|level| format!("f{}(a)=f{level}(a)+f{level}(a+1)\n", level + 1)).collect();
    let chain: String = (0..1500).map(|link| format!("a{link}=a{}\n", link + 1)).collect();
    for (text, cause) in [
        (format!("x'={}1", "(".repeat(100_000)), "nested"),
        (format!("x'={}1", "-".repeat(100_000)), "nested"),
        (format!("x'={}1", "2^-".repeat(100_000)), "nested"),
        ("f(a)=f(a)\nx'=f(1)".to_owned(), "call itself"),
        ("a=b\nb=a\nx'=a".to_owned(), "in terms of itself"),
        (chain + "a1500=1\nx'=a0", "wait on one another"),
        ("x[1..1000000000]'=1".to_owned(), "at most 2000"),
        (format!("x[1..2000]'=0{}", "+1".repeat(2000)), "2 MB"),
        (doubling + "f0(a)=a\nx'=f60(x)", "terms"),
        ("x'=sum(1,99999999)of(x)".to_owned(), "terms"),
        ("#".repeat(2 << 20), "1 MB"),
    ] {
        assert!(mistake(&text).contains(cause), "{}", mistake(&text));
    }
    assert_eq!(value(&format!("0{}", "+1".repeat(100_000))), 100_000.0);
}

/// A formula with every bracket written, and its value.
fn formula() -> impl Strategy<Value = (String, f64)> {
    let number = (1u8..20).prop_map(|number| (number.to_string(), f64::from(number)));
    number.prop_recursive(5, 40, 2, |inner| {
        (inner.clone(), inner, 0..5).prop_map(|((left, a), (right, b), operator)| match operator {
            0 => (format!("({left}+{right})"), a + b),
            1 => (format!("({left} - {right})"), a - b),
            2 => (format!("({left}*-{right})"), a * -b),
            3 => (format!("MAX({left},{right})"), a.max(b)),
            _ => (format!("({left}<{right})"), f64::from(a < b)),
        })
    })
}

proptest! {
    #![proptest_config(crate::models::testing::seeded(400))]

    #[test]
    fn a_bracketed_formula_has_its_arithmetic_value((text, expected) in formula()) {
        prop_assert_eq!(value(&text), expected);
    }

    #[test]
    fn any_text_is_read_or_refused_at_a_place_within_it(
        pieces in prop::collection::vec(prop::sample::select(vec![
            "x", "y", "'=", "=", "\n", " ", "(", ")", "[1..3]", "[j]", "%", "{", "}", ",", ";", "1", "-", "^", ">", "é", "−",
            "par ", "init ", "global 1 ", "rule ", "->", ":", "choose ", "@ ", "dt", "#", "\\", "if", "sum", "!", "set ", "x'=1\n", "delay(", "table ", "(0)=", "\"",
        ]), 0..30)
    ) {
        let text = pieces.concat();
        let remarks = try_read(&text).map_or_else(|mistake| vec![mistake], |system| system.warnings);
        for diagnostic in remarks {
            prop_assert!(text.get(diagnostic.span.start..diagnostic.span.end).is_some());
        }
        prop_assert_eq!(tokens(&text).into_iter().map(|(range, _)| &text[range]).collect::<String>(), text);
    }
}
