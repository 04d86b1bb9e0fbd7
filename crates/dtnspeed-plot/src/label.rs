//! Text with italics, subscripts and superscripts, and the room that it takes.

use std::sync::LazyLock;

use ttf_parser::Face;

use crate::markup::printable;

/// The size of a subscript or superscript, as a share of the text's.
pub(crate) const SCRIPT_SIZE: f64 = 0.72;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct TextStyle {
    pub italic: bool,
    /// How far the baseline is raised, as a share of the text's size.
    pub baseline_shift: f64,
}

/// The text of a title, an axis or a legend.
///
/// Any string converts to a label that shows it as it is; only [`Label::math`] reads markup.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label(Vec<(char, TextStyle)>);

impl Label {
    /// Reads markup, so it is not for a user's text. Between `$` signs, small and Latin letters are
    /// italic, and `_` makes the next character a subscript: `"Packet speed $V_p$"`.
    pub fn math(markup: &str) -> Self {
        let (mut letters, mut in_math, mut baseline_shift) = (Vec::new(), false, 0.0);
        for letter in markup.chars() {
            match letter {
                '$' => in_math = !in_math,
                '_' if in_math => baseline_shift = -0.22,
                _ => {
                    let italic = in_math && (letter.is_lowercase() || letter.is_ascii_uppercase());
                    letters.push((
                        letter,
                        TextStyle { italic, baseline_shift: std::mem::take(&mut baseline_shift) },
                    ));
                }
            }
        }
        Self(letters)
    }

    /// This text, followed by `more`.
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The parts that are not empty, with `separator` between them.
    pub(crate) fn joined(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        parts.reduce(|text, part| text.then(separator).then(part)).unwrap_or_default()
    }

    /// The same text as a superscript.
    pub(crate) fn superscript(mut self) -> Self {
        self.0.iter_mut().for_each(|(_, style)| style.baseline_shift = 0.4);
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The runs of text that share a style.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (String, TextStyle)> {
        let runs = self.0.chunk_by(|one, next| one.1 == next.1);
        runs.map(|run| (run.iter().map(|(letter, _)| letter).collect(), run[0].1))
    }

    pub(crate) fn width(&self, size: f64) -> f64 {
        self.0.iter().map(advance).sum::<f64>() * size
    }

    /// Replaces the middle by an ellipsis until the text fits, since similar formulas differ at either end.
    pub(crate) fn shortened(&self, size: f64, width: f64) -> Self {
        if self.width(size) <= width {
            return self.clone();
        }
        let half = (width / size - 1.0) / 2.0;
        let (head, tail) = (fitting(self.0.iter(), half), fitting(self.0.iter().rev(), half));
        Self(self.0[..head].to_vec()).then("…").then(Self(self.0[self.0.len() - tail..].to_vec()))
    }

    /// Breaks the text at spaces into at most three lines.
    pub(crate) fn wrapped(&self, size: f64, width: f64) -> Vec<Self> {
        let (mut lines, mut rest) = (Vec::new(), &self.0[..]);
        while lines.len() < 2 {
            let fit = fitting(rest.iter(), width / size);
            let space = rest.get(..=fit).and_then(|line| line.iter().rposition(|it| it.0 == ' '));
            let Some(space) = space else { break };
            lines.push(Self(rest[..space].to_vec()));
            rest = &rest[space + 1..];
        }
        lines.extend((!rest.is_empty()).then(|| Self(rest.to_vec()).shortened(size, width)));
        lines
    }
}

impl<T: AsRef<str>> From<T> for Label {
    fn from(text: T) -> Self {
        let letters = text.as_ref().chars().map(printable);
        Self(letters.map(|letter| (letter, TextStyle::default())).collect())
    }
}

/// How many of the letters fit in `width`, which is in units of the text's size.
fn fitting<'a>(letters: impl Iterator<Item = &'a (char, TextStyle)>, mut width: f64) -> usize {
    let fits = |letter: &&(char, TextStyle)| {
        width -= advance(letter);
        width >= 0.0
    };
    letters.take_while(fits).count()
}

/// A letter's width, in units of the text's size.
fn advance(&(letter, style): &(char, TextStyle)) -> f64 {
    static FACE: LazyLock<Face> =
        LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the font is built in"));
    let units = FACE.glyph_index(letter).and_then(|glyph| FACE.glyph_hor_advance(glyph));
    let width = units.map_or(1.0, |units| f64::from(units) / f64::from(FACE.units_per_em()));
    if style.baseline_shift == 0.0 { width } else { width * SCRIPT_SIZE }
}
