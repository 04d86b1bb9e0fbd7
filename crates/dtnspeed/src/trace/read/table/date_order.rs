//! Turns dates into seconds, settling from the whole table whether day or month comes first.

use crate::message::{message, option, option_with};
use crate::trace::read::builder::TraceBuilder;
use crate::trace::time::DateOrder;
use crate::trace::time::timestamp::{Timestamp, WrittenDate, with_day_and_month_swapped};
use crate::wording::quoted;
use crate::{Error, Message};

/// Dates are read day first until a number over 12 shows the order. If the month turns out to come
/// first, the earlier times are corrected by swapping day and month.
pub(super) struct DateOrderResolver {
    order: Option<DateOrder>,
    /// The line and text of the first date whose meaning depends on the order.
    first_ambiguous: Option<(usize, String)>,
    /// The first day and its zone.
    first: Option<(WrittenDate, f64)>,
    has_several_days: bool,
    /// Whether the swap would be wrong for some earlier time, of another date format or time zone.
    is_mixed: bool,
}

impl DateOrderResolver {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { order, first_ambiguous: None, first: None, has_several_days: false, is_mixed: false }
    }

    /// The Unix time of a stamp on a day that was written as `text`.
    pub fn time(
        &mut self,
        (day, text): (WrittenDate, &str),
        timestamp: Timestamp,
        line: usize,
        builder: &mut TraceBuilder,
    ) -> Result<f64, Error> {
        if self.order.is_none() {
            self.infer_order((day, text), timestamp.offset(), line, builder)?;
        }
        let start = day.start(self.order.unwrap_or(DateOrder::DayFirst)).ok_or_else(|| {
            let (how, remedy) = match (day, self.order) {
                (WrittenDate::YearLast { .. }, Some(DateOrder::DayFirst)) => {
                    (", day first", give_the_order())
                }
                (WrittenDate::YearLast { .. }, Some(DateOrder::MonthFirst)) => {
                    (", month first", give_the_order())
                }
                _ => ("", "write it as 2024-01-31".into()),
            };
            let problem = format!("{} is not a date{how}", quoted(text));
            Error::trace(Some(line), problem, message!["correct it, or ", remedy])
        })?;
        Ok(start - timestamp.offset() + timestamp.seconds)
    }

    /// The order in which dates that end with the year were read, if there was any to settle.
    pub fn order(&self) -> Option<DateOrder> {
        self.order.or(self.first_ambiguous.as_ref().map(|_| DateOrder::DayFirst))
    }

    pub fn finish(&self, builder: &mut TraceBuilder) -> Result<(), Error> {
        match &self.first_ambiguous {
            // Countries that put the month first do not write dots.
            Some((_, date))
                if date.split([' ', 'T']).next().is_some_and(|day| day.contains('.')) =>
            {
                let note = "dates with dots were read day first; ";
                builder.note(message![note, option("dates"), " sets the order"]);
            }
            Some(first_ambiguous) if self.has_several_days => {
                return Err(ambiguity(first_ambiguous));
            }
            Some(_) => builder.note(message![
                "the one date was read day first, which changes no interval; ",
                option("dates"),
                " sets the order"
            ]),
            None => {}
        }
        Ok(())
    }

    /// Takes what a date shows about the order.
    fn infer_order(
        &mut self,
        (day, text): (WrittenDate, &str),
        offset: f64,
        line: usize,
        builder: &mut TraceBuilder,
    ) -> Result<(), Error> {
        let (first_day, first_offset) = *self.first.get_or_insert((day, offset));
        self.has_several_days |= day != first_day;
        match day {
            WrittenDate::Known { .. } => self.is_mixed = true,
            WrittenDate::YearLast { first: 13.., .. } => {
                (self.order, self.first_ambiguous) = (Some(DateOrder::DayFirst), None);
            }
            WrittenDate::YearLast { second: 13.., .. } => {
                self.order = Some(DateOrder::MonthFirst);
                match self.first_ambiguous.take() {
                    Some(first_ambiguous) if self.is_mixed => {
                        return Err(ambiguity(&first_ambiguous));
                    }
                    Some(_) => builder.retime(|time| {
                        let local = with_day_and_month_swapped(time + first_offset);
                        local.map_or(f64::NAN, |local| local - first_offset)
                    }),
                    None => {}
                }
            }
            WrittenDate::YearLast { first, second, .. } => {
                self.is_mixed |= offset != first_offset;
                if first != second && self.first_ambiguous.is_none() {
                    self.first_ambiguous = Some((line, quoted(text)));
                }
            }
        }
        Ok(())
    }
}

fn give_the_order() -> Message {
    message![
        "give ",
        option_with("dates", "day-first"),
        " or ",
        option_with("dates", "month-first")
    ]
}

fn ambiguity((line, date): &(usize, String)) -> Error {
    Error::trace(
        Some(*line),
        format!("{date} is ambiguous: the day or the month may come first"),
        give_the_order(),
    )
}
