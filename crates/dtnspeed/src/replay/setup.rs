//! All that the packets of one replay share.

use super::ReplayOptions;
use super::contact::ContactRule;
use super::index::SegmentIndex;
use super::inner_area::InnerArea;
use super::segments::Segments;
use crate::trace::study_area::StudyArea;
use crate::{Error, RoutingRule, Trace};

pub(super) struct ReplaySetup<'a> {
    pub segments: Segments<'a>,
    pub rule: ContactRule,
    /// A packet's record ends where it leaves this. It is the whole plane until it is set.
    pub area: InnerArea,
    pub index: SegmentIndex,
}

impl<'a> ReplaySetup<'a> {
    pub fn new(
        trace: &'a Trace,
        rule: &RoutingRule,
        options: &ReplayOptions,
    ) -> Result<Self, Error> {
        let segments =
            Segments::new(trace, StudyArea::new(trace, options.view)?, rule, options.seed);
        let rule = ContactRule::new(rule, &segments);
        let index = SegmentIndex::new(&segments, rule.range);
        Ok(Self { segments, rule, area: InnerArea::unbounded(), index })
    }
}
