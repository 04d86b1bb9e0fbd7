//! All that the packets of one replay share.

use super::ReplayOptions;
use super::contact::ContactRule;
use super::index::SegmentIndex;
use super::inner_area::InnerArea;
use super::rounds::TraceRounds;
use super::segments::Segments;
use crate::trace::study_area::StudyArea;
use crate::{Error, Radio, RoutingRule, Trace};

pub(super) struct ReplaySetup<'a> {
    pub segments: Segments<'a>,
    pub rule: ContactRule,
    /// A packet's record ends where it leaves this. It is the whole plane until it is set.
    pub area: InnerArea,
    pub index: SegmentIndex,
    /// `None` for the ideal radio.
    pub rounds: Option<TraceRounds>,
}

impl<'a> ReplaySetup<'a> {
    pub fn new(
        trace: &'a Trace,
        rule: &RoutingRule,
        radio: &Radio,
        options: &ReplayOptions,
    ) -> Result<Self, Error> {
        let segments =
            Segments::new(trace, StudyArea::new(trace, options.view)?, rule, options.seed);
        let contacts = ContactRule::new(rule, &segments);
        let index = SegmentIndex::new(&segments, contacts.range);
        let has_entry_times = contacts.has_entry_times();
        let rounds =
            TraceRounds::new(radio, rule, &segments, &index, has_entry_times, options.seed)?;
        Ok(Self { segments, rule: contacts, area: InnerArea::unbounded(), index, rounds })
    }
}
