//! The finite-volume mesh over the offsets of hops.
//!
//! Vertical lines cut the region into *columns*, within which the pull's part of the potential
//! varies little. Each column has a *stack* of cells of equal area, and a *segment* of the lower
//! and of the upper boundary. Every cell and every segment is a *site* that a hop can go to.

use std::ops::Range;

use super::profile::{CrossSection, RegionProfile};
use super::subdivision::parts;
use crate::analysis::shared::details::HopSite;
use crate::analysis::shared::symmetry::MirrorPairs;
use crate::model::Vector;
use crate::numerics::bisect;
use crate::numerics::gauss::GaussRule;
use crate::numerics::matrix::Matrix;
use crate::numerics::uniform::UniformLaw;

/// Columns along the whole boundary, and rows in a column, for each unit of fineness.
const COLUMNS: f64 = 4.0;
const ROWS: usize = 2;
/// Columns narrow towards the front, where the receivers of a dense network are. A factor of e in
/// the number of nodes ahead gets as many columns as this share of the boundary.
const GRADING: f64 = 0.1;
/// Gauss nodes across a column.
const ORDER: usize = 3;
/// No column is added that is thinner than this share of the region's depth.
const THINNEST: f64 = 1e-6;
/// Enough to place a border between columns to 1e-12 of the boundary.
const BISECTIONS: usize = 40;

/// A stack of sites at one x, each for an equal share of the region's height there.
#[derive(Clone, Copy, Debug)]
pub(super) struct SiteStack {
    pub x: f64,
    /// `None` for the stack through the carrier, where nodes of equal merit overtake it.
    pub column: Option<usize>,
}

pub(super) struct SiteMesh {
    /// The x that each column covers. Those along a vertical side have segments but no stack.
    pub columns: Vec<UniformLaw>,
    /// From the rear to the front.
    pub stacks: Vec<SiteStack>,
    /// For each column, its segment of the lower boundary, and then the same for the upper one.
    /// Each is given by a normal that points inwards and is as long as the segment.
    pub segments: [Vec<Vector>; 2],
    /// Those of the stacks, then those of the lower segments, then those of the upper ones.
    pub sites: Vec<HopSite>,
    /// The number of sites in a stack, which run upwards.
    pub rows: usize,
    /// Whether the upper half has no sites, since those of the lower half stand in for it too.
    is_folded: bool,
    /// The borders of the columns.
    sections: Vec<CrossSection>,
}

impl SiteMesh {
    /// Columns also end where x is plus or minus one of the `critical_offsets`.
    pub fn new(
        profile: &RegionProfile,
        density: f64,
        critical_offsets: &[f64],
        fineness: usize,
    ) -> Self {
        let (sections, rows) =
            (borders(profile, density, critical_offsets, fineness), ROWS * fineness);
        let (mut columns, mut stacks) = (vec![], vec![]);
        let (mut segments, mut on_boundary) = ([vec![], vec![]], [vec![], vec![]]);
        for (column, pair) in sections.windows(2).enumerate() {
            let span = UniformLaw { low: pair[0].x, high: pair[1].x };
            let area = pair[0].area_ahead - pair[1].area_ahead;
            if span.width() > 0.0 && area > 0.0 {
                let moment: f64 =
                    slices(profile, span).map(|(section, area)| section.x * area).sum();
                let x = moment / slices(profile, span).map(|(_, area)| area).sum::<f64>();
                stacks.push((SiteStack { x, column: Some(column) }, area));
            }
            let middle = profile.after((pair[0].arc_length + pair[1].arc_length) / 2.0);
            for (end, inwards) in [(0, 1.0), (1, -1.0)] {
                let normal = (pair[1].ends()[end] - pair[0].ends()[end]).perpendicular() * inwards;
                segments[end].push(normal);
                let offset = middle.ends()[end];
                on_boundary[end].push(HopSite {
                    offset,
                    size: normal.length(),
                    is_on_boundary: true,
                });
            }
            columns.push(span);
        }
        let behind = stacks.partition_point(|(stack, _)| stack.x < 0.0);
        stacks.insert(behind, (SiteStack { x: 0.0, column: None }, 0.0));
        let cells = stacks.iter().flat_map(|&(SiteStack { x, .. }, area)| {
            let section = profile.at(x);
            (0..rows).map(move |row| HopSite {
                offset: Vector::new(
                    x,
                    section.lower + section.height() * (row as f64 + 0.5) / rows as f64,
                ),
                size: area / rows as f64,
                is_on_boundary: false,
            })
        });
        let sites = cells.chain(on_boundary.concat()).collect();
        let stacks = stacks.into_iter().map(|(stack, _)| stack).collect();
        Self { columns, stacks, segments, sites, rows, is_folded: false, sections }
    }

    /// Pairs each site with its mirror image. `None` unless the region is symmetric about the x
    /// axis.
    pub fn mirror_pairs(&self) -> Option<MirrorPairs> {
        let (first_boundary_site, columns) = (self.first_boundary_site(), self.columns.len());
        let offsets: Vec<Vector> = self.sites.iter().map(|site| site.offset).collect();
        let mirror =
            MirrorPairs::new(&offsets, |site| match site.checked_sub(first_boundary_site) {
                Some(segment) => first_boundary_site + (segment + columns) % (2 * columns),
                None => site + self.rows - 1 - 2 * (site % self.rows),
            })?;
        let sizes: Vec<f64> = self.sites.iter().map(|site| site.size).collect();
        mirror.is_even(&sizes).then_some(mirror)
    }

    /// Keeps the lower half of the sites. `mirror` is from [`Self::mirror_pairs`].
    pub fn folded(self, mirror: &MirrorPairs) -> Self {
        let both = |[own, image]: [usize; 2]| HopSite {
            size: self.sites[own].size + self.sites[image].size,
            ..self.sites[own]
        };
        Self {
            sites: mirror.pairs().map(both).collect(),
            rows: self.rows / 2,
            is_folded: true,
            ..self
        }
    }

    /// The number of sites on the boundary.
    pub fn boundary_sites(&self) -> usize {
        self.sites.len() - self.first_boundary_site()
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

    pub fn first_boundary_site(&self) -> usize {
        self.stacks.len() * self.rows
    }

    /// The mean of a function over each site, before folding. Its value at the centre would
    /// converge erratically where it has a kink.
    pub fn means(&self, profile: &RegionProfile, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        let mut means: Vec<f64> = self.sites.iter().map(|site| function(site.offset)).collect();
        let rule = GaussRule::of_order(ORDER);
        for (column, cells) in self.cells() {
            let slices: Vec<(CrossSection, f64)> = slices(profile, self.columns[column]).collect();
            let whole: f64 = slices.iter().map(|(_, area)| area).sum();
            for (row, mean) in (0..).map(f64::from).zip(&mut means[cells]) {
                let in_slice = |(section, area): &(CrossSection, f64)| {
                    let y =
                        |t: f64| section.lower + section.height() * (row + t) / self.rows as f64;
                    area * rule.integral(|t| function(Vector::new(section.x, y(t))))
                };
                *mean = slices.iter().map(in_slice).sum::<f64>() / whole;
            }
        }
        for (end, means) in
            means[self.first_boundary_site()..].chunks_mut(self.columns.len()).enumerate()
        {
            for (mean, sides) in means.iter_mut().zip(self.sections.windows(2)) {
                let (from, to) = (sides[0].arc_length, sides[1].arc_length);
                *mean =
                    rule.integral(|t| function(profile.after(from + t * (to - from)).ends()[end]));
            }
        }
        means
    }

    /// Entry `[cell][site]` is the area of the cell, around a receiver at the site, in which nodes
    /// are drawn afresh. If the chain `has_memory`, that leaves out what the sender could see.
    pub fn unseen_areas(&self, profile: &RegionProfile, has_memory: bool) -> Matrix {
        let mut unseen = Matrix::zeros(self.first_boundary_site(), self.sites.len());
        // These rows span the whole height, even where the mesh is folded.
        let mut seen = vec![0.0; if self.is_folded { 2 * self.rows } else { self.rows }];
        let mut overlaps = Vec::with_capacity(ORDER);
        for (column, cells) in self.cells() {
            let span = self.columns[column];
            let whole: f64 = slices(profile, span).map(|(_, area)| area).sum();
            // The sites of a stack share their x, and so their cross-sections.
            let mut site = 0;
            for alike in self.sites.chunk_by(|a, b| a.offset.x == b.offset.x) {
                let shift = alike[0].offset.x;
                let low = span.low.max(profile.rear() - shift);
                let high = span.high.min(profile.front() - shift);
                overlaps.clear();
                if has_memory && low < high {
                    let slices = slices(profile, UniformLaw { low, high });
                    overlaps.extend(
                        slices.map(|(own, area)| (own, profile.at(own.x + shift), area / whole)),
                    );
                }
                for HopSite { offset, .. } in alike {
                    set_seen_shares(&mut seen, &overlaps, offset.y);
                    for (row, cell) in cells.clone().enumerate() {
                        let image = if self.is_folded { seen.len() - 1 - row } else { row };
                        let seen = (seen[row] + seen[image]) / 2.0;
                        unseen[cell][site] = self.sites[cell].size * (1.0 - seen).max(0.0);
                    }
                    site += 1;
                }
            }
        }
        unseen
    }
}

/// Sets the share of each row of a column that a sender could see, after a hop by `rise` in y. Each
/// overlap is a cross-section of the column, that of the sender's region there, and its share of
/// the column's area.
fn set_seen_shares(seen: &mut [f64], overlaps: &[(CrossSection, CrossSection, f64)], rise: f64) {
    seen.fill(0.0);
    for (own, senders, share) in overlaps {
        let in_rows = seen.len() as f64 / own.height().max(f64::EPSILON);
        let [from, to] = [senders.lower, senders.upper].map(|y| (y - rise - own.lower) * in_rows);
        for (row, seen) in (0..).map(f64::from).zip(&mut *seen) {
            *seen += share * (to.min(row + 1.0) - from.max(row)).max(0.0);
        }
    }
}

/// Gauss nodes across a span, each with the area that it stands in for.
fn slices(
    profile: &RegionProfile,
    span: UniformLaw,
) -> impl Iterator<Item = (CrossSection, f64)> + '_ {
    GaussRule::of_order(ORDER).points().map(move |(node, weight)| {
        let section = profile.at(span.low + node * span.width());
        (section, weight * span.width() * section.height())
    })
}

/// The cross-sections between columns. They include the profile's breakpoints, and between those
/// they are evenly spaced in a graded arc length.
fn borders(
    profile: &RegionProfile,
    density: f64,
    critical_offsets: &[f64],
    fineness: usize,
) -> Vec<CrossSection> {
    let measure = |section: &CrossSection| {
        section.arc_length - GRADING * (density * section.area_ahead).ln_1p()
    };
    let mut breakpoints = profile.breakpoints();
    for x in critical_offsets.iter().flat_map(|&offset| [-offset, offset]) {
        let is_new =
            breakpoints.iter().all(|section| (section.x - x).abs() > THINNEST * profile.depth());
        if is_new && profile.rear() < x && x < profile.front() {
            breakpoints.insert(breakpoints.partition_point(|section| section.x < x), profile.at(x));
        }
    }
    let mut sections = vec![breakpoints[0]];
    for pair in breakpoints.windows(2) {
        let (start, length) = (measure(&pair[0]), measure(&pair[1]) - measure(&pair[0]));
        let count = parts(COLUMNS * length, fineness);
        sections.extend((1..count).map(|i| {
            let goal = start + length * i as f64 / count as f64;
            let middle = |behind: CrossSection, beyond: CrossSection| {
                profile.after((behind.arc_length + beyond.arc_length) / 2.0)
            };
            bisect([pair[0], pair[1]], BISECTIONS, middle, |section| measure(&section) < goal)[1]
        }));
        sections.push(pair[1]);
    }
    sections
}
