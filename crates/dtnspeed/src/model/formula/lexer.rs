//! Splits a formula into tokens.

use super::MAX_LENGTH;
use super::error::{Fault, FormulaError};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Open,
    Close,
    Comma,
    End,
}

/// The tokens of `text`, each after its position in characters. The last is [`Token::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<(usize, Token)>, FormulaError> {
    let characters: Vec<char> = text.chars().take(MAX_LENGTH + 1).collect();
    if characters.len() > MAX_LENGTH {
        return Err(FormulaError::new(MAX_LENGTH, Fault::TooLong, "shorten the formula"));
    }
    let mut tokens = Vec::new();
    let mut position = 0;
    while position < characters.len() {
        if characters[position].is_whitespace() {
            position += 1;
        } else {
            let (token, length) = first_token(&characters[position..], position)?;
            tokens.push((position, token));
            position += length;
        }
    }
    tokens.push((position, Token::End));
    Ok(tokens)
}

fn first_token(rest: &[char], position: usize) -> Result<(Token, usize), FormulaError> {
    Ok(match rest {
        ['*', '*', ..] => (Token::Caret, 2),
        ['+', ..] => (Token::Plus, 1),
        // Word processors and PDFs turn a hyphen into a minus sign or a dash.
        ['-' | '−' | '–', ..] => (Token::Minus, 1),
        ['*', ..] => (Token::Star, 1),
        ['/', ..] => (Token::Slash, 1),
        ['^', ..] => (Token::Caret, 1),
        ['(', ..] => (Token::Open, 1),
        [')', ..] => (Token::Close, 1),
        [',', ..] => (Token::Comma, 1),
        ['0'..='9' | '.', ..] => number(rest, position)?,
        ['a'..='z' | 'A'..='Z' | '_', ..] => {
            let length = run(rest, |c| c.is_ascii_alphanumeric() || c == '_');
            (Token::Name(rest[..length].iter().collect()), length)
        }
        _ => {
            let fault = Fault::UnexpectedCharacter(rest[0]);
            return Err(FormulaError::new(position, fault, instead_of(rest[0])));
        }
    })
}

fn number(rest: &[char], position: usize) -> Result<(Token, usize), FormulaError> {
    let mantissa = run(rest, |c| c.is_ascii_digit() || c == '.');
    let marker = match rest[mantissa..] {
        ['e' | 'E', '0'..='9', ..] => 1,
        ['e' | 'E', '+' | '-', '0'..='9', ..] => 2,
        _ => 0,
    };
    let length = mantissa + marker + run(&rest[mantissa + marker..], |c| c.is_ascii_digit());
    let text: String = rest[..length].iter().collect();
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Token::Number(value), length)),
        _ => Err(FormulaError::new(
            position,
            Fault::BadNumber(text),
            "write numbers like 2, 0.5 or 1e-3",
        )),
    }
}

fn run(characters: &[char], belongs: impl Fn(char) -> bool) -> usize {
    characters.iter().take_while(|&&c| belongs(c)).count()
}

fn instead_of(character: char) -> &'static str {
    match character {
        '|' => "write abs(...) for an absolute value",
        '[' | ']' | '{' | '}' => "use round brackets",
        '×' | '·' => "write * to multiply",
        '²' | '³' => "write ^ for a power",
        'π' => "write pi",
        'θ' => "write theta",
        'φ' | 'ϕ' => "write phi",
        '=' => "give only the right-hand side",
        _ => "the operators are + - * / and ^",
    }
}
