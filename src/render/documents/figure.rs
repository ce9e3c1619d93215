//! A picture with axes, before a format is chosen.

/// A point in the coordinates of the axes.
pub type Position = [f64; 2];

pub struct Axis {
    pub label: String,
    pub range: [f64; 2],
}

/// How a curve is drawn, or a point marked.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// A thin grey line, for what is only there to find one's way.
    Guide,
    /// A thick line in the colour with this number.
    Line(usize),
    Dot,
    Cross,
}

/// Some curves or points that mean one thing.
pub struct Layer {
    /// What the legend calls them.
    pub name: String,
    pub style: Style,
    /// Each is a curve. For a style that marks points, all their vertices are marked.
    pub parts: Vec<Vec<Position>>,
}

pub struct Figure {
    pub title: String,
    /// Sentences that say how to read it.
    pub notes: Vec<String>,
    pub axes: [Axis; 2],
    /// Whether a unit has the same length on both axes, as in a complex plane.
    pub keeps_angles: bool,
    pub layers: Vec<Layer>,
    /// Words beside some points.
    pub labels: Vec<(Position, String)>,
}

impl Axis {
    /// The two axes of a complex plane that shows these points and the origin, with a margin.
    pub fn of_plane(quantity: &str, points: impl Iterator<Item = Position>) -> [Axis; 2] {
        let mut ranges = [[0.0f64; 2]; 2];
        for point in points {
            for (range, value) in ranges.iter_mut().zip(point) {
                *range = [range[0].min(value), range[1].max(value)];
            }
        }
        let spans = ranges.map(|[low, high]| high - low);
        let longer = Some(spans[0].max(spans[1]))
            .filter(|&span| span > 0.0)
            .unwrap_or(1.0);
        // Neither side is less than half of the other.
        let axis = |index: usize, part: &str| {
            let half = 0.5 * spans[index].max(0.5 * longer) + 0.15 * longer;
            let middle = 0.5 * (ranges[index][0] + ranges[index][1]);
            Axis {
                label: format!("{part} {quantity}"),
                range: [middle - half, middle + half],
            }
        };
        [axis(0, "Re"), axis(1, "Im")]
    }
}
