//! A Pratt parser from tokens to a tree.

use std::f64::consts::PI;

use super::MAX_NESTING;
use super::error::{Fault, FormulaError};
use super::expression::{Binary, Expression, Unary};
use super::lexer::{Token, tokenize};

/// Binding powers. A sign binds more loosely than a power, so that `-2^2` is −4.
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    OfSeveral(Binary),
}

const FUNCTIONS: [(&str, Function); 10] = [
    ("abs", Function::OfOne(Unary::Abs)),
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("exp", Function::OfOne(Unary::Exp)),
    ("ln", Function::OfOne(Unary::Ln)),
    ("log10", Function::OfOne(Unary::Log10)),
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("tan", Function::OfOne(Unary::Tan)),
    ("min", Function::OfSeveral(Binary::Min)),
    ("max", Function::OfSeveral(Binary::Max)),
];

pub(super) fn parse(text: &str, variables: &[&str]) -> Result<Expression, FormulaError> {
    let mut parser = Parser { tokens: &tokenize(text)?, variables };
    let expression = parser.expression(SUM, 0)?;
    match parser.peek() {
        (_, Token::End) => Ok(expression),
        (position, Token::Close) => {
            Err(FormulaError::new(*position, Fault::UnmatchedBracket, "remove it, or add a `(`"))
        }
        _ => Err(parser.missing_operator()),
    }
}

struct Parser<'a> {
    /// What is left to read. It always ends with [`Token::End`].
    tokens: &'a [(usize, Token)],
    variables: &'a [&'a str],
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a (usize, Token) {
        &self.tokens[0]
    }

    fn advance(&mut self) -> &'a (usize, Token) {
        let next = self.peek();
        if next.1 != Token::End {
            self.tokens = &self.tokens[1..];
        }
        next
    }

    fn take(&mut self, token: &Token) -> bool {
        let found = self.peek().1 == *token;
        if found {
            self.advance();
        }
        found
    }

    /// Reads operands for as long as the operators between them bind at least as hard as `floor`.
    fn expression(&mut self, floor: u8, depth: usize) -> Result<Expression, FormulaError> {
        if depth > MAX_NESTING {
            return Err(FormulaError::new(self.peek().0, Fault::TooDeep, "flatten the formula"));
        }
        let mut left = self.operand(depth)?;
        loop {
            let (operation, power) = match self.peek().1 {
                Token::Plus => (Binary::Add, SUM),
                Token::Minus => (Binary::Subtract, SUM),
                Token::Star => (Binary::Multiply, PRODUCT),
                Token::Slash => (Binary::Divide, PRODUCT),
                Token::Caret => (Binary::Power, POWER),
                _ => return Ok(left),
            };
            if power < floor {
                return Ok(left);
            }
            self.advance();
            let right = match operation {
                Binary::Power => self.expression(POWER, depth + 1)?,
                _ => self.expression(power + 1, depth)?,
            };
            left = Expression::binary(operation, left, right);
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Expression, FormulaError> {
        let (position, token) = self.advance();
        match token {
            Token::Number(value) => Ok(Expression::Constant(*value)),
            Token::Name(name) => self.named(name, *position, depth),
            Token::Plus => self.expression(POWER, depth + 1),
            Token::Minus => {
                Ok(Expression::unary(Unary::Negate, self.expression(POWER, depth + 1)?))
            }
            Token::Open => {
                let inner = self.expression(SUM, depth + 1)?;
                self.close(*position)?;
                Ok(inner)
            }
            _ => Err(FormulaError::new(
                *position,
                Fault::MissingValue,
                "put a number, a name or a bracket there",
            )),
        }
    }

    fn named(&mut self, name: &str, at: usize, depth: usize) -> Result<Expression, FormulaError> {
        if let Some(index) = self.variables.iter().position(|&variable| variable == name) {
            Ok(Expression::Variable(index))
        } else if name == "pi" {
            Ok(Expression::Constant(PI))
        } else if let Some(&(_, function)) = FUNCTIONS.iter().find(|entry| entry.0 == name) {
            let mut arguments = self.arguments(depth)?.into_iter();
            let wrong = |usage| FormulaError::new(at, Fault::WrongArguments(name.into()), usage);
            match (function, arguments.next(), arguments.len()) {
                (Function::OfOne(operation), Some(only), 0) => {
                    Ok(Expression::unary(operation, only))
                }
                (Function::OfSeveral(operation), Some(first), 1..) => {
                    Ok(arguments.fold(first, |a, b| Expression::binary(operation, a, b)))
                }
                (Function::OfOne(_), ..) => Err(wrong(format!("give it one, as in {name}(2)"))),
                _ => Err(wrong(format!("give it two or more, as in {name}(1, 2)"))),
            }
        } else {
            Err(FormulaError::new(at, Fault::UnknownName(name.into()), self.instead_of(name)))
        }
    }

    fn arguments(&mut self, depth: usize) -> Result<Vec<Expression>, FormulaError> {
        let opened_at = self.peek().0;
        let mut arguments = Vec::new();
        if self.take(&Token::Open) {
            arguments.push(self.expression(SUM, depth + 1)?);
            while self.take(&Token::Comma) {
                arguments.push(self.expression(SUM, depth + 1)?);
            }
            self.close(opened_at)?;
        }
        Ok(arguments)
    }

    fn close(&mut self, opened_at: usize) -> Result<(), FormulaError> {
        if self.take(&Token::Close) {
            Ok(())
        } else if self.peek().1 == Token::End {
            Err(FormulaError::new(opened_at, Fault::UnmatchedBracket, "close it with `)`"))
        } else {
            Err(self.missing_operator())
        }
    }

    fn missing_operator(&self) -> FormulaError {
        let (position, token) = self.peek();
        let (fault, suggestion) = match token {
            Token::Comma => (Fault::UnexpectedCharacter(','), "write decimals with a point"),
            _ => (Fault::MissingOperator, "write * to multiply, as in 2*pi"),
        };
        FormulaError::new(*position, fault, suggestion)
    }

    fn instead_of(&self, name: &str) -> String {
        let functions = FUNCTIONS.iter().map(|entry| entry.0);
        let known: Vec<&str> =
            self.variables.iter().copied().chain(["pi"]).chain(functions).collect();
        let lowercase = name.to_lowercase();
        let near = known
            .iter()
            .map(|known| (strsim::damerau_levenshtein(&lowercase, known), known))
            .min_by_key(|&(distance, _)| distance)
            .filter(|&(distance, _)| 3 * distance <= name.len());
        match (lowercase.as_str(), near) {
            ("log", _) => "write ln or log10".into(),
            ("e", _) => "write exp(...) for a power of e".into(),
            ("pow", _) => "write ^ for a power".into(),
            (_, Some((_, known))) => format!("did you mean `{known}`?"),
            _ => format!("the names here are {}", known.join(", ")),
        }
    }
}
