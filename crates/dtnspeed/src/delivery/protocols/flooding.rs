//! Copies of every packet over every link that a protocol allows.
//!
//! Each node has one bit for each live packet, so a link is served 64 packets at a time. After a link
//! has been served, it has nothing to do until its sender gets a new copy. So a step looks only at
//! new links, and at those from nodes that have changed.

use super::frontier::Frontier;
use crate::Error;
use crate::delivery::outcomes::Outcomes;
use crate::delivery::protocol::Workload;
use crate::delivery::rounds::{Role, Round};
use crate::message::{message, option};

const WORD: usize = u64::BITS as usize;
/// The most memory for the bits.
const MOST_BYTES: usize = 1 << 30;

/// Packet p is bit p mod 64 of word ⌊p / 64⌋ mod `words`, so late packets' words are used again.
pub(super) struct Flooding {
    words: usize,
    /// Node by node.
    held: Vec<u64>,
    /// The packets that have started, and have neither arrived nor become late.
    live: Vec<u64>,
    /// The packet that each word starts with.
    first_packets: Vec<usize>,
    first_live: usize,
    /// By id: whether the node has got a copy since its links were last served.
    has_changed: Vec<bool>,
    receivers: Frontier,
    /// The live packets that one receiver lacks.
    missing: Vec<u64>,
    /// This step's copies, as the receiver's index, a word and its bits.
    copies: Vec<(usize, usize, u64)>,
}

impl Flooding {
    pub fn new(name: &str, workload: &Workload) -> Result<Self, Error> {
        let Workload { nodes, most_live, .. } = *workload;
        let words = most_live.div_ceil(WORD) + 1;
        if nodes * words * size_of::<u64>() > MOST_BYTES {
            let reason = format!(
                "{name} needs a bit for each of {nodes} nodes and {most_live} live packets, past the limit of {} GiB",
                MOST_BYTES >> 30
            );
            return Err(Error::unsupported(
                reason,
                message!["raise ", option("every"), ", or leave it out of ", option("protocol")],
            ));
        }
        Ok(Self {
            words,
            held: vec![0; nodes * words],
            live: vec![0; words],
            first_packets: vec![0; words],
            first_live: 0,
            has_changed: vec![false; nodes],
            receivers: Frontier::default(),
            missing: vec![0; words],
            copies: Vec::new(),
        })
    }

    /// Has all the links from a node served in the next round, since more may be allowed now.
    pub fn serve_again(&mut self, id: usize) {
        self.has_changed[id] = true;
    }

    /// `allows` says whether one node may copy to another, by their indices in the round.
    pub fn play(
        &mut self,
        round: &Round,
        outcomes: &mut Outcomes,
        allows: impl Fn(usize, usize) -> bool,
    ) {
        self.update_live(round);
        self.receivers.reset(round.nodes().len());
        (0..round.nodes().len()).for_each(|index| self.receivers.add(index));
        let mut changed: Vec<usize> = (0..round.nodes().len()).collect();
        for step in 0..round.steps() {
            self.hand_over(round, outcomes);
            self.find_copies(round, step == 0, outcomes, &allows);
            changed.drain(..).for_each(|index| self.has_changed[round.nodes()[index].id()] = false);
            for (index, word, bits) in self.copies.drain(..) {
                let id = round.nodes()[index].id();
                self.held[id * self.words + word] |= bits;
                if !std::mem::replace(&mut self.has_changed[id], true) {
                    changed.push(index);
                    round.links(index).iter().for_each(|link| self.receivers.add(link.to()));
                }
            }
            if changed.is_empty() {
                break;
            }
        }
    }

    /// Takes away all that a node holds.
    pub fn clear(&mut self, id: usize) {
        self.held[id * self.words..][..self.words].fill(0);
    }

    fn update_live(&mut self, round: &Round) {
        let words = self.words;
        let place = |packet: usize| (packet / WORD % words, 1 << (packet % WORD));
        for (word, bit) in (self.first_live..round.first_live()).map(place) {
            self.live[word] &= !bit;
        }
        self.first_live = round.first_live();
        for new in round.new_packets() {
            let (word, bit) = place(new.packet);
            if new.packet % WORD == 0 {
                self.first_packets[word] = new.packet;
                self.held.iter_mut().skip(word).step_by(words).for_each(|bits| *bits = 0);
            }
            self.live[word] |= bit;
            self.held[new.source * words + word] |= bit;
            self.has_changed[new.source] = true;
        }
    }

    /// Of the nodes with a copy, the nearest to a destination hands it over.
    fn hand_over(&mut self, round: &Round, outcomes: &mut Outcomes) {
        for (index, link) in round.handovers() {
            let held = &self.held[round.nodes()[*index].id() * self.words..][..self.words];
            for ((live, held), &first) in self.live.iter_mut().zip(held).zip(&self.first_packets) {
                for packet in packets_in(first, *live & held) {
                    outcomes.transmit(packet, 1, link.cost());
                    outcomes.arrive(packet, round);
                }
                *live &= !held;
            }
        }
    }

    /// Each receiver takes each packet that it lacks from the nearest node that has it.
    fn find_copies(
        &mut self,
        round: &Round,
        is_first_step: bool,
        outcomes: &mut Outcomes,
        allows: impl Fn(usize, usize) -> bool,
    ) {
        let Self { words, held, live, first_packets, has_changed, missing, copies, .. } = self;
        let (nodes, held_by) = (round.nodes(), |id: usize| &held[id * *words..][..*words]);
        for receiver in self.receivers.drain().filter(|&index| nodes[index].role() == Role::Relay) {
            let mut is_first_link = true;
            for link in round.links(receiver) {
                let sender = nodes[link.to()].id();
                if !((has_changed[sender] || (is_first_step && link.is_new()))
                    && allows(link.to(), receiver))
                {
                    continue;
                }
                if std::mem::take(&mut is_first_link) {
                    let own = live.iter().zip(held_by(nodes[receiver].id()));
                    missing
                        .iter_mut()
                        .zip(own)
                        .for_each(|(missing, (live, own))| *missing = live & !own);
                }
                for (word, (missing, offered)) in
                    missing.iter_mut().zip(held_by(sender)).enumerate()
                {
                    let taken = *missing & offered;
                    if taken != 0 {
                        *missing &= !taken;
                        copies.push((receiver, word, taken));
                        packets_in(first_packets[word], taken)
                            .for_each(|it| outcomes.transmit(it, 1, link.cost_back()));
                    }
                }
            }
        }
    }
}

/// The packets whose bits are set, in a word that starts with the packet `first`.
#[inline]
fn packets_in(first: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| first + bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
