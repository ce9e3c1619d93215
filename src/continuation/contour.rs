//! Traces the curves on which a complex function on a grid is real and positive, by marching triangles.

use std::collections::BTreeMap;

use num_complex::Complex64;

pub type Polyline = Vec<Complex64>;

/// A point of the grid, by its ray and its place on that.
pub type Node = (usize, usize);

/// The curves on which a function on the grid is real and positive, as points of the t-plane. Each cell is
/// cut into two triangles, in which the function is taken to be linear.
pub fn positive_locus(function: impl Fn(Node) -> Complex64, t: &[Polyline]) -> Vec<Polyline> {
    let crossing = |[a, b]: [Node; 2]| {
        let (from, to) = (function(a), function(b));
        let share = from.im / (from.im - to.im);
        let is_on_wall =
            (from.im > 0.0) != (to.im > 0.0) && from.re + share * (to.re - from.re) > 0.0;
        is_on_wall.then(|| t[a.0][a.1] + share * (t[b.0][b.1] - t[a.0][a.1]))
    };
    // Each edge that the curve crosses, with the edges that come before and after it.
    let mut neighbours: BTreeMap<[Node; 2], Vec<[Node; 2]>> = BTreeMap::new();
    for (ray, place) in (1..t.len()).flat_map(|ray| (1..t[0].len()).map(move |place| (ray, place)))
    {
        let (first, last) = ((ray - 1, place - 1), (ray, place));
        for corner in [(ray - 1, place), (ray, place - 1)] {
            let edges = [[first, corner], [corner, last], [first, last]];
            if let [a, b] =
                Vec::from_iter(edges.into_iter().filter(|&edge| crossing(edge).is_some()))[..]
            {
                neighbours.entry(a).or_default().push(b);
                neighbours.entry(b).or_default().push(a);
            }
        }
    }
    // Open curves are followed from an end. What is left then are closed ones.
    let ends = neighbours
        .iter()
        .filter(|(_, next)| next.len() == 1)
        .map(|(&edge, _)| edge);
    let mut curves = Vec::new();
    for mut edge in Vec::from_iter(ends.chain(neighbours.keys().copied())) {
        let mut curve = Vec::from_iter(crossing(edge));
        while let Some(next) = neighbours.get_mut(&edge).and_then(Vec::pop) {
            neighbours
                .entry(next)
                .or_default()
                .retain(|&other| other != edge);
            curve.extend(crossing(next));
            edge = next;
        }
        curves.extend((curve.len() > 1).then_some(curve));
    }
    curves
}
