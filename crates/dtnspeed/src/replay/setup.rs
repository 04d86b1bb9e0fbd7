//! All that the packets of one replay share.

use super::ReplayOptions;
use super::contact::{ContactRule, Threshold};
use super::index::{SegmentIndex, Slab};
use super::inner_area::InnerArea;
use super::rounds::TraceRounds;
use super::segments::{Segment, Segments};
use crate::model::Bounds;
use crate::trace::study_area::StudyArea;
use crate::{Error, Radio, RoutingRule, Trace};

/// A search of the index takes about as long as looking at this many segments.
const WORK_OF_A_SEARCH: u64 = 16;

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

    /// Visits every segment that could take the packet while `carrier` is within `path` during the
    /// slab, among others. A visit may raise the threshold for the rest. Returns the work done.
    #[inline]
    pub fn search(
        &self,
        carrier: &Segment,
        slab: &Slab,
        path: Bounds,
        mut visit: impl FnMut(Segment) -> Option<Threshold>,
    ) -> u64 {
        let Self { segments, rule, index, .. } = self;
        let swept = Bounds { low: path.low + rule.reach.low, high: path.high + rule.reach.high };
        let middle = path.low.x.midpoint(path.high.x);
        let spread = slab.slack + (path.high.x - middle);
        let mut threshold = Threshold { priority: carrier.priority, gain: 0.0 };
        let mut work = WORK_OF_A_SEARCH;
        for row in index.near(slab, swept) {
            for entry in row {
                work += 1;
                let id = entry.id as usize;
                if rule.may_exceed(&threshold, entry.merit.into(), entry.x - middle, spread)
                    && segments.priority(id).is_some_and(|it| rule.can_outrank(&threshold, it))
                    && let Some(raised) = segments.get(id).and_then(&mut visit)
                {
                    threshold = raised;
                }
            }
        }
        work
    }
}
