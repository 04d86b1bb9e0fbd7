//! Points taken in order round a closed outline.

use super::Vector;

/// Each corner with the next, and the last with the first.
pub(crate) fn edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Positive if the ring goes anticlockwise.
pub(crate) fn signed_area(ring: &[Vector]) -> f64 {
    edges(ring).map(|(a, b)| a.cross(b)).sum::<f64>() / 2.0
}

/// The points with these indices.
pub(crate) fn through(points: &[Vector], indices: &[usize]) -> Vec<Vector> {
    indices.iter().map(|&index| points[index]).collect()
}

/// The indices of the convex hull, anticlockwise, by Andrew's monotone chain.
pub(crate) fn hull(points: &[Vector]) -> Vec<usize> {
    if points.len() == 1 {
        return vec![0];
    }
    let mut order: Vec<usize> = (0..points.len()).collect();
    // Adding zero makes −0 sort with 0.
    let rank = |a: f64, b: f64| (a + 0.0).total_cmp(&(b + 0.0));
    order.sort_by(|&a, &b| rank(points[a].x, points[b].x).then(rank(points[a].y, points[b].y)));
    let chain = |order: &mut dyn Iterator<Item = &usize>| {
        let mut chain: Vec<usize> = Vec::new();
        for &next in order {
            while let [.., a, b] = chain[..]
                && (points[b] - points[a]).cross(points[next] - points[b]) <= 0.0
            {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        chain
    };
    [chain(&mut order.iter()), chain(&mut order.iter().rev())].concat()
}
