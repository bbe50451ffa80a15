//! Formulas as mathematics writes them: `-v^2` is negative and `2^3^2` is 512.

use std::{
    f64::consts::{E, PI},
    mem::replace,
};

use num_complex::Complex64;

pub const MAX_LENGTH: usize = 4000;
pub const MAX_NESTING: usize = 64;

/// A function of real numbers, and its continuation to complex ones.
type Unary = (fn(f64) -> f64, fn(Complex64) -> Complex64);
type Binary = (fn(f64, f64) -> f64, fn(Complex64, Complex64) -> Complex64);
/// A function that is a straight line on either side of zero, and the slope of that line.
type Corner = (fn(f64) -> f64, fn(f64) -> f64);
/// A function that gives one of its two arguments.
type Choice = fn(f64, f64) -> f64;

const FUNCTIONS: [(&str, Unary); 12] = [
    ("sin", (f64::sin, Complex64::sin)),
    ("cos", (f64::cos, Complex64::cos)),
    ("tan", (f64::tan, Complex64::tan)),
    ("atan", (f64::atan, Complex64::atan)),
    ("sinh", (f64::sinh, Complex64::sinh)),
    ("cosh", (f64::cosh, Complex64::cosh)),
    ("tanh", (f64::tanh, Complex64::tanh)),
    ("sech", (|a| a.cosh().recip(), |z| z.cosh().finv())),
    ("exp", (f64::exp, Complex64::exp)),
    ("ln", (f64::ln, Complex64::ln)),
    ("log", (f64::ln, Complex64::ln)),
    ("sqrt", (f64::sqrt, Complex64::sqrt)),
];
const CORNERS: [(&str, Corner); 2] =
    [("abs", (f64::abs, f64::signum)), ("step", (|a| if a < 0.0 { 0.0 } else { 1.0 }, |_| 0.0))];
const CHOICES: [(&str, Choice); 2] = [("min", f64::min), ("max", f64::max)];
const POWER: Binary = (
    |a, b| if b == 2.0 { a * a } else { a.powf(b) },
    |a, b| if b.im == 0.0 && b.re == f64::from(b.re as i32) { a.powi(b.re as i32) } else { a.powc(b) },
);
const CONSTANTS: [(&str, f64); 3] = [("pi", PI), ("π", PI), ("e", E)];

/// What is wrong with a formula, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause} (at character {position})")]
pub struct FormulaError {
    pub cause: String,
    /// Counted from 1.
    pub position: usize,
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Number(f64),
    Variable(usize),
    Unary(Unary),
    Binary(Binary),
    Corner(Corner),
    Choice(Choice),
}

/// A parsed formula, which remembers its text.
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    postfix: Vec<Operation>,
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Formula {
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, FormulaError> {
        let characters = text.chars().take(MAX_LENGTH + 1).map(plain).collect();
        let mut parser = Parser { characters, at: 0, nesting: 0, variables, postfix: Vec::new() };
        if parser.characters.len() > MAX_LENGTH {
            return parser.fail(format!("a formula may have {MAX_LENGTH} characters; shorten it"));
        }
        parser.sum()?;
        match parser.peek() {
            None => Ok(Self { text: text.into(), postfix: parser.postfix }),
            Some(')') => parser.fail("this ) closes nothing"),
            Some(next) => parser.stray(next),
        }
    }

    /// The value of a formula that has no variables.
    pub fn constant(text: &str) -> Result<f64, FormulaError> {
        Ok(Self::parse(text, &[])?.evaluator()(&[]))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A function of the variables, in the order given to [`Formula::parse`].
    pub fn evaluator(&self) -> impl FnMut(&[f64]) -> f64 {
        // A stack machine. The top of the stack is kept apart, where it is quickest to reach.
        let mut below = Vec::new();
        move |variables| {
            below.clear();
            let mut top = 0.0;
            for operation in &self.postfix {
                match *operation {
                    Operation::Number(value) => below.push(replace(&mut top, value)),
                    Operation::Variable(index) => below.push(replace(&mut top, variables[index])),
                    Operation::Unary((apply, _)) | Operation::Corner((apply, _)) => top = apply(top),
                    Operation::Binary((apply, _)) | Operation::Choice(apply) => {
                        top = apply(below.pop().unwrap_or(f64::NAN), top);
                    }
                }
            }
            top
        }
    }

    /// The same formula with one variable fixed at `value`. All that depends on no other is worked out once, here.
    pub fn fixed(&self, variable: usize, value: f64) -> Self {
        use Operation::*;
        let mut postfix = Vec::new();
        for operation in &self.postfix {
            let (operands, result) = match (*operation, &postfix[..]) {
                (Variable(index), _) if index == variable => (0, Number(value)),
                (Unary((apply, _)) | Corner((apply, _)), [.., Number(a)]) => (1, Number(apply(*a))),
                (Binary((apply, _)) | Choice(apply), [.., Number(a), Number(b)]) => {
                    (2, Number(apply(*a, *b)))
                }
                (other, _) => (0, other),
            };
            postfix.truncate(postfix.len() - operands);
            postfix.push(result);
        }
        Self { text: self.text.clone(), postfix }
    }

    /// The formula's continuation to complex variables. `abs`, `step`, `min` and `max` cut a formula into pieces, and
    /// the piece that holds at the variables' real parts is the one continued.
    pub fn continued(&self, variables: &[Complex64]) -> Complex64 {
        const UNDEFINED: (f64, Complex64) = (f64::NAN, Complex64::new(f64::NAN, f64::NAN));
        let has_pieces =
            self.postfix.iter().any(|it| matches!(it, Operation::Corner(_) | Operation::Choice(_)));
        // Each entry is a value at the real parts, where that is needed, and its continuation.
        let mut stack: Vec<(f64, Complex64)> = Vec::with_capacity(self.postfix.len());
        for operation in &self.postfix {
            let mut pop = || stack.pop().unwrap_or(UNDEFINED);
            let entry = match *operation {
                Operation::Number(value) => (value, value.into()),
                Operation::Variable(index) => (variables[index].re, variables[index]),
                Operation::Unary((real, complex)) => {
                    let (a, z) = pop();
                    let is_real = z == a.into();
                    let value = if is_real || has_pieces { real(a) } else { f64::NAN };
                    (value, if is_real { value.into() } else { complex(z) })
                }
                Operation::Binary((real, complex)) => {
                    let (b, w) = pop();
                    let (a, z) = pop();
                    let is_real = z == a.into() && w == b.into();
                    let value = if is_real || has_pieces { real(a, b) } else { f64::NAN };
                    (value, if is_real { value.into() } else { complex(z, w) })
                }
                Operation::Corner((real, slope)) => {
                    let (a, z) = pop();
                    (real(a), real(a) + slope(a) * (z - a))
                }
                Operation::Choice(choose) => {
                    let second = pop();
                    let first = pop();
                    if choose(first.0, second.0) == first.0 { first } else { second }
                }
            };
            stack.push(entry);
        }
        stack.pop().unwrap_or(UNDEFINED).1
    }
}

/// Undoes a word processor's typography.
fn plain(character: char) -> char {
    match character {
        '−' | '–' | '‑' | '‐' | '—' => '-',
        '×' | '·' | '⋅' => '*',
        other => other.to_ascii_lowercase(),
    }
}

struct Parser<'a> {
    characters: Vec<char>,
    at: usize,
    nesting: usize,
    variables: &'a [&'a str],
    postfix: Vec<Operation>,
}

type Parsed = Result<(), FormulaError>;

impl Parser<'_> {
    fn sum(&mut self) -> Parsed {
        self.chain(Self::product, [('+', (|a, b| a + b, |a, b| a + b)), ('-', (|a, b| a - b, |a, b| a - b))])
    }

    fn product(&mut self) -> Parsed {
        self.chain(
            Self::signed,
            [('*', (|a, b| a * b, |a, b| a * b)), ('/', (|a, b| a / b, |a, b| a.fdiv(b)))],
        )
    }

    /// Operands joined by operators that associate to the left.
    fn chain(&mut self, operand: fn(&mut Self) -> Parsed, operators: [(char, Binary); 2]) -> Parsed {
        operand(self)?;
        while let Some((_, apply)) = operators.into_iter().find(|(sign, _)| self.eat(*sign)) {
            operand(self)?;
            self.postfix.push(Operation::Binary(apply));
        }
        Ok(())
    }

    /// Every recursion passes through here, so this is where depth is limited.
    fn signed(&mut self) -> Parsed {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return self.fail(format!("a formula may nest {MAX_NESTING} deep; simplify it"));
        }
        if self.eat('-') {
            self.signed()?;
            self.postfix.push(Operation::Unary((|a| -a, |z| -z)));
        } else if self.eat('+') {
            self.signed()?;
        } else {
            self.power()?;
        }
        self.nesting -= 1;
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        let python_style = self.peek().is_some() && self.characters[self.at..].starts_with(&['*'; 2]);
        if python_style {
            self.at += 2;
        }
        if python_style || self.eat('^') {
            self.signed()?;
            self.postfix.push(Operation::Binary(POWER));
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => self.arguments(1),
            Some(next) if next.is_ascii_digit() || next == '.' => self.number(),
            Some(next) if next.is_alphabetic() => self.name(),
            Some(next) => self.fail(format!("expected a number, a name or ( but found '{next}'")),
            None => self.fail("the formula ends too early"),
        }
    }

    fn number(&mut self) -> Parsed {
        let start = self.at;
        self.skip_while(|c| c.is_ascii_digit() || c == '.');
        if let ['e', '0'..='9', ..] | ['e', '+' | '-', '0'..='9', ..] = self.characters[self.at..] {
            self.at += 2;
            self.skip_while(|c| c.is_ascii_digit());
        }
        let text: String = self.characters[start..self.at].iter().collect();
        let Ok(value) = text.parse() else {
            self.at = start;
            return self.fail(format!("{text} is not a number"));
        };
        self.postfix.push(Operation::Number(value));
        Ok(())
    }

    fn name(&mut self) -> Parsed {
        let start = self.at;
        self.skip_while(char::is_alphanumeric);
        let name: String = self.characters[start..self.at].iter().collect();
        let operation = if let Some(index) = self.variables.iter().position(|known| *known == name) {
            Operation::Variable(index)
        } else if let Some(value) = lookup(&CONSTANTS, &name) {
            Operation::Number(value)
        } else if let Some(apply) = lookup(&FUNCTIONS, &name) {
            self.arguments(1)?;
            Operation::Unary(apply)
        } else if let Some(corner) = lookup(&CORNERS, &name) {
            self.arguments(1)?;
            Operation::Corner(corner)
        } else if let Some(choose) = lookup(&CHOICES, &name) {
            self.arguments(2)?;
            Operation::Choice(choose)
        } else {
            self.at = start;
            let known = [self.variables, &["pi", "e"]].concat().join(", ");
            return self.fail(format!("unknown name '{name}'; use {known} or a function like exp"));
        };
        self.postfix.push(operation);
        Ok(())
    }

    fn arguments(&mut self, count: usize) -> Parsed {
        for index in 0..count {
            self.expect(if index == 0 { '(' } else { ',' })?;
            self.sum()?;
        }
        self.expect(')')
    }

    fn expect(&mut self, wanted: char) -> Parsed {
        if self.eat(wanted) {
            return Ok(());
        }
        match self.peek() {
            Some(next) if wanted != '(' && next != ')' => self.stray(next),
            _ => self.fail(format!("expected '{wanted}'")),
        }
    }

    /// `next` follows a finished term.
    fn stray<T>(&self, next: char) -> Result<T, FormulaError> {
        if next == ',' {
            self.fail("unexpected comma; write decimals with a point, as in 0.5")
        } else {
            self.fail(format!("expected an operator such as * before '{next}'"))
        }
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn peek(&mut self) -> Option<char> {
        self.skip_while(char::is_whitespace);
        self.characters.get(self.at).copied()
    }

    fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        self.at += self.characters[self.at..].iter().take_while(|c| test(**c)).count();
    }

    fn fail<T>(&self, cause: impl Into<String>) -> Result<T, FormulaError> {
        Err(FormulaError { cause: cause.into(), position: self.at + 1 })
    }
}

fn lookup<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_mathematics() {
        let cases = [
            ("-v^2", -9.0),
            ("2^3^2", 512.0),
            ("2**-1", 0.5),
            ("1e-3", 0.001),
            ("2*e-3", 2.0 * E - 3.0),
            ("8/4/2 - 1 - 1", -1.0),
            ("4*PI", 4.0 * PI),
            ("−2 × max(x, v)", -6.0),
            ("step(x - v) + sqrt(abs(-16))", 4.0),
        ];
        for (text, expected) in cases {
            let formula = Formula::parse(text, &["x", "v"]).unwrap();
            assert_eq!(formula.evaluator()(&[2.0, 3.0]), expected, "{text}");
            assert_eq!(formula.fixed(0, 2.0).evaluator()(&[f64::NAN, 3.0]), expected, "{text}");
        }
    }

    #[test]
    fn the_piece_that_holds_on_the_axis_is_continued() {
        let formula = Formula::parse("abs(v)^3 + step(v^2-1)*v + max(v, 1)", &["v"]).unwrap();
        // At the second of these, the real part of v² − 1 has the other sign than on the axis.
        let [left, right] = [Complex64::new(-0.5, -0.3), Complex64::new(1.5, -2.0)];
        assert!((formula.continued(&[left]) - (1.0 - left.powi(3))).norm() < 1e-14);
        assert!((formula.continued(&[right]) - (right.powi(3) + 2.0 * right)).norm() < 1e-13);
    }

    #[test]
    fn errors_give_the_cause_and_the_place() {
        let cases = [
            ("2 pi", "expected an operator", 3),
            ("0,5", "decimals with a point", 2),
            ("1 + foo", "unknown name 'foo'", 5),
            ("sin(1", "expected ')'", 6),
            ("sin(2pi)", "such as * before 'p'", 6),
            ("exp(0,5)", "decimals with a point", 6),
            ("max(1)", "expected ','", 6),
            ("1.2.3", "not a number", 1),
            ("", "ends too early", 1),
            (&"(".repeat(500), "may nest", 65),
            (&"1+".repeat(5000), "characters", 1),
        ];
        for (text, cause, position) in cases {
            let error = Formula::constant(text).unwrap_err();
            assert!(error.cause.contains(cause) && error.position == position, "{error}");
        }
    }
}
