//! Protocols that are written outside the library.

use std::sync::Arc;

use dtnspeed::protocol::{NodeState, Outcomes, Protocol, ProtocolFailure, Role, Round, Router};
use dtnspeed::protocol::{SingleCopy, Workload};
use dtnspeed::{Error, deliver};

use crate::case::Case;
use crate::run::{assert_refused, is_close, keep_going, names, outcomes};

#[test]
fn a_closure_a_batched_function_and_a_further_rule_agree_with_the_same_merit() {
    for case in (2000..2100).map(Case::small).chain([Case::large(12)]) {
        let (merit, pull) = (case.merit.eval, case.pull);
        let potential = move |it: &NodeState| {
            merit(it.theta(), it.speed(), it.distance()) - pull * it.distance()
        };
        let in_bulk =
            move |nodes: &[&NodeState]| Ok(nodes.iter().map(|it| potential(it)).collect());
        let mut options = case.options();
        options.protocols = names(&["rule", "greedy"]);
        options.rules = vec![("further".into(), case.settings())];
        options.custom = vec![
            Arc::new(SingleCopy::new("closure", potential)),
            Arc::new(SingleCopy::batched("batched", in_bulk)),
            Arc::new(SingleCopy::new("nearest", |it| -it.distance()).over_whole_range()),
        ];
        let delivery = case.deliver(&options);
        let pairs =
            [["closure", "rule"], ["batched", "rule"], ["further", "rule"], ["nearest", "greedy"]];
        for [own, named] in pairs {
            assert!(outcomes(&delivery, own) == outcomes(&delivery, named), "{}: {own}", case.name);
        }
    }
}

#[test]
fn a_failing_function_ends_the_run_with_its_name_and_its_error() {
    let case = Case::small(0);
    let run = |protocol| {
        let mut options = case.options();
        options.custom.push(Arc::new(protocol));
        deliver(&case.trace, &case.settings(), &options, keep_going)
    };
    let failed = run(SingleCopy::batched("mine", |_| Err("no model is loaded".into())));
    assert!(matches!(failed, Err(Error::Protocol { .. })));
    assert_refused(failed, &["`mine`", "no model is loaded"]);
    assert_refused(run(SingleCopy::batched("mine", |_| Ok(vec![]))), &["`mine`", "0 potentials"]);
}

/// `direct` again, from the public traits alone.
struct KeepUntilDestination;

/// By id, the packets that each node has.
struct Buffers(Vec<Vec<usize>>);

impl Protocol for KeepUntilDestination {
    fn name(&self) -> &str {
        "keep"
    }

    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure> {
        Ok(Box::new(Buffers(vec![Vec::new(); workload.nodes])))
    }
}

impl Router for Buffers {
    fn play(&mut self, round: &Round, outcomes: &mut Outcomes) {
        round.new_packets().iter().for_each(|new| self.0[new.source].push(new.packet));
        for (index, link) in round.handovers() {
            assert_eq!(round.nodes()[link.to()].role(), Role::Destination);
            let packets = self.0[round.nodes()[*index].id()].drain(..);
            for packet in packets.filter(|&packet| packet >= round.first_live()) {
                outcomes.transmit(packet, 1, link.cost());
                outcomes.arrive(packet, round);
            }
        }
    }
}

#[test]
fn a_protocol_of_ones_own_can_do_what_a_named_one_does() {
    let mut delivered = 0;
    for case in (3000..3050).map(Case::small).filter(|case| case.from.is_empty()) {
        let mut options = case.options();
        options.protocols = names(&["direct"]);
        options.custom.push(Arc::new(KeepUntilDestination));
        let delivery = case.deliver(&options);
        assert_eq!(outcomes(&delivery, "keep"), outcomes(&delivery, "direct"), "{}", case.name);
        assert!(is_close(delivery.protocols[1].difference.delay.value, 0.0));
        delivered += delivery.outcomes(1).filter(|it| it.delivered).count();
    }
    assert!(delivered > 100);
}
