//! Turns dates into seconds, settling from the whole table whether day or month comes first.

use super::super::{Builder, DateOrder, fault};
use super::stamp::{Day, Stamp, with_day_and_month_swapped};
use crate::Error;
use crate::wording::quoted;

const REMEDY: &str = "give --dates day-first or --dates month-first";

/// Until a date shows the order, dates are taken as day first, and put right afterwards.
pub(super) struct Calendar {
    order: Option<DateOrder>,
    /// The line and text of the first date whose meaning depends on the order.
    doubt: Option<(usize, String)>,
    /// The first day and its zone.
    first: Option<(Day, f64)>,
    has_several_days: bool,
    /// Whether some of the times so far could not be put right by a swap.
    is_mixed: bool,
}

impl Calendar {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { order, doubt: None, first: None, has_several_days: false, is_mixed: false }
    }

    /// The Unix time of a stamp on a day that was written as `text`.
    pub fn time(
        &mut self,
        (day, text): (Day, &str),
        stamp: Stamp,
        line: usize,
        builder: &mut Builder,
    ) -> Result<f64, Error> {
        if self.order.is_none() {
            self.learn((day, text), stamp.offset, line, builder)?;
        }
        let start = day.start(self.order.unwrap_or(DateOrder::DayFirst)).ok_or_else(|| {
            let (how, remedy) = match (day, self.order) {
                (Day::YearLast { .. }, Some(DateOrder::DayFirst)) => (", day first", REMEDY),
                (Day::YearLast { .. }, Some(DateOrder::MonthFirst)) => (", month first", REMEDY),
                _ => ("", "write it as 2024-01-31"),
            };
            let problem = format!("{} is not a date{how}", quoted(text));
            fault(Some(line), problem, format!("correct it, or {remedy}"))
        })?;
        Ok(start - stamp.offset + stamp.seconds)
    }

    pub fn finish(&self, builder: &mut Builder) -> Result<(), Error> {
        match &self.doubt {
            Some(doubt) if self.has_several_days => return Err(ambiguity(doubt)),
            Some(_) => builder.note(
                "the one date was read day first, which changes no interval; --dates sets the order"
                    .to_owned(),
            ),
            None => {}
        }
        Ok(())
    }

    fn learn(
        &mut self,
        (day, text): (Day, &str),
        offset: f64,
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Error> {
        let (first_day, first_offset) = *self.first.get_or_insert((day, offset));
        self.has_several_days |= day != first_day;
        match day {
            Day::Known { .. } => self.is_mixed = true,
            Day::YearLast { first: 13.., .. } => {
                (self.order, self.doubt) = (Some(DateOrder::DayFirst), None);
            }
            Day::YearLast { second: 13.., .. } => {
                self.order = Some(DateOrder::MonthFirst);
                match self.doubt.take() {
                    Some(doubt) if self.is_mixed => return Err(ambiguity(&doubt)),
                    Some(_) => builder.retime(|time| {
                        let local = with_day_and_month_swapped(time + first_offset);
                        local.map_or(f64::NAN, |local| local - first_offset)
                    }),
                    None => {}
                }
            }
            Day::YearLast { first, second, .. } => {
                self.is_mixed |= offset != first_offset;
                if first != second && self.doubt.is_none() {
                    self.doubt = Some((line, quoted(text)));
                }
            }
        }
        Ok(())
    }
}

fn ambiguity((line, date): &(usize, String)) -> Error {
    fault(Some(*line), format!("{date} is ambiguous: the day or the month may come first"), REMEDY)
}
