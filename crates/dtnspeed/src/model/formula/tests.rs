use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::error::Fault;
use super::*;

const VARIABLES: [&str; 2] = ["x", "theta"];

fn value(text: &str) -> f64 {
    Formula::parse(text, &VARIABLES).unwrap().eval(&[3.0, -0.5])
}

fn error(text: &str) -> FormulaError {
    Formula::parse(text, &VARIABLES).unwrap_err()
}

#[test]
fn follows_the_usual_precedence() {
    for (text, expected) in [
        ("-2^2", -4.0),
        ("-x**2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("x^-2*9", 1.0),
        ("1 - 2 - x", -4.0),
        ("12 / x / 2", 2.0),
        ("2*-x + +1", -5.0),
        ("(1 + x) * .5e1", 20.0),
        ("−abs(theta)", -0.5),
        ("max(1, x, 2) + min(theta, 0)", 2.5),
        ("cos(pi) + log10(100) + ln(exp(0)) + sqrt(4) + sin(0) + tan(0)", 3.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn never_hides_a_nan() {
    for text in ["min(sqrt(theta), 1)", "max(1, sqrt(theta))", "sqrt(theta)^0", "1^ln(theta)"] {
        assert!(value(text).is_nan(), "{text}");
    }
}

#[test]
fn knows_its_text_and_variables() {
    let formula = Formula::parse("1 + cos(theta)", &VARIABLES).unwrap();
    assert_eq!((formula.uses(0), formula.uses(1)), (false, true));
    assert_eq!(formula.text(), "1 + cos(theta)");
}

#[test]
fn errors_give_the_place_and_a_suggestion() {
    for (text, position, suggestion) in [
        ("", 0, "put a number"),
        ("x +", 3, "put a number"),
        ("2x", 1, "write *"),
        ("1 + (x", 4, "close it"),
        ("x)", 1, "remove it"),
        ("0,5", 1, "with a point"),
        ("1.2.3", 0, "write numbers"),
        ("1e999", 0, "write numbers"),
        ("-|theta|", 1, "abs("),
        ("−θ", 1, "write theta"),
        ("abs(thetta)", 4, "`theta`"),
        ("log(x)", 0, "ln or log10"),
        ("q", 0, "x, theta, pi"),
        ("sin x", 0, "give it one"),
        ("min(x)", 0, "two or more"),
    ] {
        let error = error(text);
        assert_eq!(error.position, position, "{text}");
        assert!(error.suggestion.contains(suggestion), "{text}: {}", error.suggestion);
    }
    assert_eq!(error("x + y").unknown_name(), Some("y"));
}

#[test]
fn enforces_its_limits() {
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(MAX_NESTING)), 3.0);
    for text in [nested(MAX_NESTING + 1), "-".repeat(999) + "x", "x^".repeat(999) + "x"] {
        assert_eq!(error(&text).fault, Fault::TooDeep);
    }
    let longest = "+x".repeat(MAX_LENGTH / 2);
    assert_eq!(value(&longest), 1.5 * MAX_LENGTH as f64);
    assert_eq!(error(&(longest + " ")).fault, Fault::TooLong);
}

/// A formula with as few brackets as precedence allows, and its value worked out alongside.
#[derive(Clone, Debug)]
struct Sample {
    text: String,
    tightness: u8,
    value: f64,
}

impl Sample {
    fn operand(&self, tightness: u8) -> String {
        if self.tightness < tightness { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn samples() -> impl Strategy<Value = Sample> {
    let atom = |text: String, value| Sample { text, tightness: 4, value };
    let leaf = prop_oneof![
        Just(atom("x".into(), 3.0)),
        Just(atom("theta".into(), -0.5)),
        (0.0..9.0).prop_map(move |number: f64| atom(number.to_string(), number)),
    ];
    leaf.prop_recursive(5, 40, 2, |inner| {
        (0..8, inner.clone(), inner).prop_map(|(choice, a, b)| {
            let (text, tightness, value) = match choice {
                0 => (format!("{} + {}", a.operand(0), b.operand(1)), 0, a.value + b.value),
                1 => (format!("{}-{}", a.operand(0), b.operand(1)), 0, a.value - b.value),
                2 => (format!("{}*{}", a.operand(1), b.operand(2)), 1, a.value * b.value),
                3 => (format!("{} / {}", a.operand(1), b.operand(2)), 1, a.value / b.value),
                4 => (format!("-{}", a.operand(2)), 2, -a.value),
                5 => (format!("{}^2", a.operand(4)), 3, a.value * a.value),
                6 => (format!("sin({})", a.text), 4, a.value.sin()),
                _ => (format!("abs({})", a.text), 4, a.value.abs()),
            };
            Sample { text, tightness, value }
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn agrees_with_direct_arithmetic(sample in samples()) {
        let found = value(&sample.text);
        let close = (found - sample.value).abs() <= 1e-12 * found.abs();
        prop_assert!(close || found == sample.value || found.is_nan() && sample.value.is_nan());
    }

    #[test]
    fn enclosures_hold_every_value(
        sample in samples(),
        outer in prop::sample::select(vec![
            "#", "sqrt(#)", "ln(#)", "log10(#)", "exp(#)", "cos(#)", "tan(#)", "(#)^3", "(#)^-2",
            "(#)^-3", "(#)^20", "(#)^1.5", "(#)^-0.5", "x^(#)", "theta^(#)", "min(#, x)", "max(#, x)",
        ]),
        margins in prop::array::uniform4(0.0..1.5_f64),
    ) {
        let formula = Formula::parse(&outer.replace('#', &sample.text), &VARIABLES).unwrap();
        let [a, b, c, d] = margins.map(|margin| margin.powi(4));
        let ranges = [Interval::between(3.0 - a, 3.0 + b), Interval::between(-0.5 - c, d - 0.5)];
        let Enclosure { range, doubt } = formula.enclose(&ranges);
        let value = formula.eval(&[3.0, -0.5]);
        let slack = 1e-12 * value.abs().min(1e300);
        if value.is_nan() {
            prop_assert!(doubt > 0.0 || !range.is_within(f64::MAX));
        } else {
            prop_assert!(range.low <= value + slack && value - slack <= range.high);
        }
    }

    #[test]
    fn whole_powers_match_the_general_power(x in -9.0..9.0_f64, n in -20..=20_i32) {
        let found = Formula::parse(&format!("x^{n}"), &["x"]).unwrap().eval(&[x]);
        prop_assert!((found / x.powf(n.into()) - 1.0).abs() < 1e-14);
    }

    #[test]
    fn any_text_parses_or_is_refused_within_its_length(
        pieces in prop::collection::vec(
            prop::sample::select(vec![
                "x", "1", ".", "e", "+", "-", "*", "/", "^", "(", ")", ",", " ", "min", "ln", "é",
            ]),
            0..12,
        )
    ) {
        let text = pieces.concat();
        match Formula::parse(&text, &VARIABLES) {
            Ok(formula) => prop_assert_eq!(formula.uses(0), text.contains('x')),
            Err(error) => prop_assert!(error.position <= text.chars().count()),
        }
    }
}
