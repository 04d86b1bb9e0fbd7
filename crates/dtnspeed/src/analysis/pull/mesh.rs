//! The offsets that a hop can have: cells in upright columns, and pieces of the boundary.

use std::ops::Range;

use super::outline::{Cut, Outline};
use super::{Span, parts};
use crate::analysis::details::Site;
use crate::analysis::fold::Fold;
use crate::analysis::gauss::Rule;
use crate::analysis::matrix::Matrix;
use crate::model::Vector;

/// Columns along the whole boundary, and rows in a column, for each unit of fineness.
const COLUMNS: f64 = 4.0;
const ROWS: usize = 2;
/// The share of the boundary that counts as much as a factor of e in the number of nodes ahead.
/// In a dense network the winners crowd into the front.
const GRADING: f64 = 0.1;
/// Gauss nodes across a column.
const ORDER: usize = 3;
/// No column is added that is thinner than this share of the region's depth.
const THINNEST: f64 = 1e-6;

/// A stack of sites at one x, each for an equal share of the region's height there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stack {
    pub x: f64,
    /// `None` for the stack through the carrier, where nodes of equal merit overtake it.
    pub column: Option<usize>,
}

pub(super) struct Mesh {
    /// The x that each column covers. Those along an upright side have gates but no stack.
    pub columns: Vec<Span>,
    /// From the rear to the front.
    pub stacks: Vec<Stack>,
    /// For each column, the piece of the floor and of the ceiling, which are its *gates*. Each is
    /// given by a normal that points inwards and is as long as the piece.
    pub gates: [Vec<Vector>; 2],
    /// Those of the stacks, then those of the gates in the floor, then those in the ceiling.
    pub sites: Vec<Site>,
    /// The sites in a stack, from the floor up.
    pub rows: usize,
    /// Whether the upper half has no sites, since those of the lower half stand in for it too.
    is_folded: bool,
    /// The borders of the columns.
    cuts: Vec<Cut>,
}

impl Mesh {
    /// Columns also end where x is plus or minus one of the `leads`.
    pub fn new(outline: &Outline, density: f64, leads: &[f64], fineness: usize) -> Self {
        let (cuts, rows) = (borders(outline, density, leads, fineness), ROWS * fineness);
        let (mut columns, mut stacks) = (vec![], vec![]);
        let (mut gates, mut on_edge) = ([vec![], vec![]], [vec![], vec![]]);
        for (column, pair) in cuts.windows(2).enumerate() {
            let span = Span { low: pair[0].x, high: pair[1].x };
            let area = pair[0].ahead - pair[1].ahead;
            if span.width() > 0.0 && area > 0.0 {
                let moment: f64 = slices(outline, span).map(|(cut, area)| cut.x * area).sum();
                let x = moment / slices(outline, span).map(|(_, area)| area).sum::<f64>();
                stacks.push((Stack { x, column: Some(column) }, area));
            }
            let middle = outline.after((pair[0].walked + pair[1].walked) / 2.0);
            for (end, inwards) in [(0, 1.0), (1, -1.0)] {
                let normal = (pair[1].ends()[end] - pair[0].ends()[end]).perpendicular() * inwards;
                gates[end].push(normal);
                let offset = middle.ends()[end];
                on_edge[end].push(Site { offset, size: normal.length(), is_on_edge: true });
            }
            columns.push(span);
        }
        let behind = stacks.partition_point(|(stack, _)| stack.x < 0.0);
        stacks.insert(behind, (Stack { x: 0.0, column: None }, 0.0));
        let cells = stacks.iter().flat_map(|&(Stack { x, .. }, area)| {
            let cut = outline.at(x);
            (0..rows).map(move |row| Site {
                offset: Vector::new(x, cut.floor + cut.height() * (row as f64 + 0.5) / rows as f64),
                size: area / rows as f64,
                is_on_edge: false,
            })
        });
        let sites = cells.chain(on_edge.concat()).collect();
        let stacks = stacks.into_iter().map(|(stack, _)| stack).collect();
        Self { columns, stacks, gates, sites, rows, is_folded: false, cuts }
    }

    /// `None` unless the ceiling mirrors the floor.
    pub fn fold(&self) -> Option<Fold> {
        let (first_gate, columns) = (self.first_gate(), self.columns.len());
        let offsets: Vec<Vector> = self.sites.iter().map(|site| site.offset).collect();
        let fold = Fold::new(&offsets, |site| match site.checked_sub(first_gate) {
            Some(gate) => first_gate + (gate + columns) % (2 * columns),
            None => site + self.rows - 1 - 2 * (site % self.rows),
        })?;
        let sizes: Vec<f64> = self.sites.iter().map(|site| site.size).collect();
        fold.is_even(&sizes).then_some(fold)
    }

    /// Keeps the lower half of the sites. `fold` is the mesh's own.
    pub fn folded(self, fold: &Fold) -> Self {
        let both = |[own, image]: [usize; 2]| Site {
            size: self.sites[own].size + self.sites[image].size,
            ..self.sites[own]
        };
        Self {
            sites: fold.pairs().map(both).collect(),
            rows: self.rows / 2,
            is_folded: true,
            ..self
        }
    }

    /// The number of sites at gates.
    pub fn gate_sites(&self) -> usize {
        self.sites.len() - self.first_gate()
    }

    /// The sites of each stack that has an area, with its column.
    pub fn cells(&self) -> impl Iterator<Item = (usize, Range<usize>)> + '_ {
        let stacks = self.stacks.iter().enumerate();
        stacks.filter_map(|(i, stack)| Some((stack.column?, self.sites_of(i))))
    }

    pub fn area(&self, cells: Range<usize>) -> f64 {
        self.sites[cells].iter().map(|site| site.size).sum()
    }

    pub fn sites_of(&self, stack: usize) -> Range<usize> {
        stack * self.rows..(stack + 1) * self.rows
    }

    pub fn first_gate(&self) -> usize {
        self.stacks.len() * self.rows
    }

    /// The mean of a function over each site, before folding. Its value at the centre would feel
    /// every kink.
    pub fn means(&self, outline: &Outline, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        let mut means: Vec<f64> = self.sites.iter().map(|site| function(site.offset)).collect();
        let rule = Rule::of_order(ORDER);
        for (column, cells) in self.cells() {
            let slices: Vec<(Cut, f64)> = slices(outline, self.columns[column]).collect();
            let whole: f64 = slices.iter().map(|(_, area)| area).sum();
            for (row, mean) in (0..).map(f64::from).zip(&mut means[cells]) {
                let in_slice = |(cut, area): &(Cut, f64)| {
                    let y = |t: f64| cut.floor + cut.height() * (row + t) / self.rows as f64;
                    area * rule.integral(|t| function(Vector::new(cut.x, y(t))))
                };
                *mean = slices.iter().map(in_slice).sum::<f64>() / whole;
            }
        }
        for (end, means) in means[self.first_gate()..].chunks_mut(self.columns.len()).enumerate() {
            for (mean, sides) in means.iter_mut().zip(self.cuts.windows(2)) {
                let (from, to) = (sides[0].walked, sides[1].walked);
                *mean =
                    rule.integral(|t| function(outline.after(from + t * (to - from)).ends()[end]));
            }
        }
        means
    }

    /// Entry `[cell][site]` is the area of the cell, around a receiver at the site, in which nodes
    /// are drawn afresh. If the chain `remembers`, that leaves out what the sender could see.
    pub fn fresh_areas(&self, outline: &Outline, remembers: bool) -> Matrix {
        let mut fresh = Matrix::zeros(self.first_gate(), self.sites.len());
        // These rows span the whole height, even where the mesh is folded.
        let mut seen = vec![0.0; if self.is_folded { 2 * self.rows } else { self.rows }];
        let mut overlaps = Vec::with_capacity(ORDER);
        for (column, cells) in self.cells() {
            let span = self.columns[column];
            let whole: f64 = slices(outline, span).map(|(_, area)| area).sum();
            // The sites of a stack share their x, and so their cuts.
            let mut site = 0;
            for alike in self.sites.chunk_by(|a, b| a.offset.x == b.offset.x) {
                let shift = alike[0].offset.x;
                let low = span.low.max(outline.rear() - shift);
                let high = span.high.min(outline.front() - shift);
                overlaps.clear();
                if remembers && low < high {
                    let slices = slices(outline, Span { low, high });
                    overlaps.extend(
                        slices.map(|(own, area)| (own, outline.at(own.x + shift), area / whole)),
                    );
                }
                for Site { offset, .. } in alike {
                    set_seen_shares(&mut seen, &overlaps, offset.y);
                    for (row, cell) in cells.clone().enumerate() {
                        let image = if self.is_folded { seen.len() - 1 - row } else { row };
                        let seen = (seen[row] + seen[image]) / 2.0;
                        fresh[cell][site] = self.sites[cell].size * (1.0 - seen).max(0.0);
                    }
                    site += 1;
                }
            }
        }
        fresh
    }
}

/// The share of each row of a column that a sender could see, after a hop that rose by `rise`. Each
/// overlap is a cut of the column, the sender's cut there, and its share of the column's area.
fn set_seen_shares(seen: &mut [f64], overlaps: &[(Cut, Cut, f64)], rise: f64) {
    seen.fill(0.0);
    for (own, senders, share) in overlaps {
        let in_rows = seen.len() as f64 / own.height().max(f64::EPSILON);
        let [from, to] = [senders.floor, senders.ceiling].map(|y| (y - rise - own.floor) * in_rows);
        for (row, seen) in (0..).map(f64::from).zip(&mut *seen) {
            *seen += share * (to.min(row + 1.0) - from.max(row)).max(0.0);
        }
    }
}

/// Gauss nodes across a span, each with the area that it stands in for.
fn slices(outline: &Outline, span: Span) -> impl Iterator<Item = (Cut, f64)> + '_ {
    Rule::of_order(ORDER).points().map(move |(node, weight)| {
        let cut = outline.at(span.low + node * span.width());
        (cut, weight * span.width() * cut.height())
    })
}

/// The cuts between columns.
fn borders(outline: &Outline, density: f64, leads: &[f64], fineness: usize) -> Vec<Cut> {
    let measure = |cut: &Cut| cut.walked - GRADING * (density * cut.ahead).ln_1p();
    let mut landmarks = outline.landmarks();
    for x in leads.iter().flat_map(|&lead| [-lead, lead]) {
        let is_new = landmarks.iter().all(|cut| (cut.x - x).abs() > THINNEST * outline.depth());
        if is_new && outline.rear() < x && x < outline.front() {
            landmarks.insert(landmarks.partition_point(|cut| cut.x < x), outline.at(x));
        }
    }
    let mut cuts = vec![landmarks[0]];
    for pair in landmarks.windows(2) {
        let (start, length) = (measure(&pair[0]), measure(&pair[1]) - measure(&pair[0]));
        let count = parts(COLUMNS * length, fineness);
        cuts.extend((1..count).map(|i| {
            let goal = start + length * i as f64 / count as f64;
            let (mut behind, mut beyond) = (pair[0], pair[1]);
            for _ in 0..40 {
                let middle = outline.after((behind.walked + beyond.walked) / 2.0);
                *(if measure(&middle) < goal { &mut behind } else { &mut beyond }) = middle;
            }
            beyond
        }));
        cuts.push(pair[1]);
    }
    cuts
}
