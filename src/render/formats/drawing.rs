//! Lays a quiver out: nodes on a circle, arrows as curves, loops pointing outward.
//!
//! Each label sits on its arrow, where it covers no other label and no node, and where the fewest
//! other arrows cross it. If a label finds no such place, the picture is drawn again, larger.

use std::f64::consts::PI;

use unicode_width::UnicodeWidthStr;

use crate::render::documents::quiver::Quiver;

/// The advance of the 13-pixel monospace font, rounded up.
const CHARACTER_WIDTH: f64 = 8.0;
pub const LABEL_HEIGHT: f64 = 17.0;
/// The most characters that are written inside a node.
const LONGEST_NAME: usize = 14;
/// How often the picture may grow by a quarter, which makes it about 15 times as large in all. The
/// value is a rough guess. With too few attempts, labels overlap.
const ENLARGEMENTS: i32 = 12;
/// A quiver with more bundles is drawn only once, since placing labels takes quadratic time. This is a
/// rough guess, as is the next limit. Both trade the time of an export against its legibility.
const MOST_BUNDLES_TO_ENLARGE: usize = 400;
/// With more arrows, a label takes the first free place and its crossings are not counted.
const MOST_ARROWS_TO_COUNT_CROSSINGS: usize = 100;

/// The point (x, y) in pixels, with y counted downward.
#[derive(Clone, Copy)]
pub struct Point(pub f64, pub f64);

impl Point {
    /// The point at this distance in the direction `angle`. As y points down, angles run clockwise.
    pub fn moved(self, angle: f64, distance: f64) -> Point {
        Point(
            self.0 + distance * angle.cos(),
            self.1 + distance * angle.sin(),
        )
    }

    pub fn angle_to(self, other: Point) -> f64 {
        (other.1 - self.1).atan2(other.0 - self.0)
    }

    pub fn distance_to(self, other: Point) -> f64 {
        (other.1 - self.1).hypot(other.0 - self.0)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:.1},{:.1}", self.0, self.1)
    }
}

/// A cubic Bezier curve, by its four control points. Its parameter t runs from 0 to 1.
pub struct Curve(pub [Point; 4]);

impl Curve {
    pub fn at(&self, t: f64) -> Point {
        let weights = [
            (1.0 - t).powi(3),
            3.0 * t * (1.0 - t).powi(2),
            3.0 * t * t * (1.0 - t),
            t.powi(3),
        ];
        self.0
            .iter()
            .zip(weights)
            .fold(Point(0.0, 0.0), |sum, (point, weight)| {
                Point(sum.0 + weight * point.0, sum.1 + weight * point.1)
            })
    }

    /// Points along the curve, which stand for it in tests of overlap and in the bounding box.
    fn samples(&self) -> impl Iterator<Item = Point> + '_ {
        (0..=60).map(|step| self.at(f64::from(step) / 60.0))
    }
}

/// A rectangle with sides parallel to the axes.
#[derive(Clone, Copy)]
pub struct Rectangle {
    pub centre: Point,
    pub half_width: f64,
    pub half_height: f64,
}

impl Rectangle {
    /// The smallest square around a circle. The radius 0 gives a single point.
    pub fn around(centre: Point, radius: f64) -> Rectangle {
        Rectangle {
            centre,
            half_width: radius,
            half_height: radius,
        }
    }

    /// Whether two rectangles overlap, or come closer than two pixels.
    pub fn meets(&self, other: &Rectangle) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half_width + other.half_width + 2.0
            && (self.centre.1 - other.centre.1).abs() < self.half_height + other.half_height + 2.0
    }
}

/// The nodes, as circles of one radius, and the arrows with the texts of their labels.
pub struct Drawing {
    pub centres: Vec<Point>,
    pub radius: f64,
    pub arrows: Vec<(Curve, String)>,
}

impl Drawing {
    /// Places nodes of this radius, and the arrows between them. `scale` stretches the gaps and the
    /// loops. The lengths and angles in here only set the look.
    fn new(quiver: &Quiver, radius: f64, scale: f64) -> Drawing {
        let count = quiver.nodes.len() as f64;
        // The direction from the origin to a node. Two nodes stand side by side, and any other
        // number starts at the top.
        let outward = |node: usize| {
            if count == 2.0 {
                PI * (1.0 + node as f64)
            } else {
                2.0 * PI * node as f64 / count - PI / 2.0
            }
        };
        // On a circle of radius R, n nodes are 2 R sin(pi/n) apart. This R leaves a gap of 170 *
        // scale between the rims of neighbours.
        let distance_from_origin = if count > 1.0 {
            (85.0 * scale + radius) / (PI / count).sin()
        } else {
            0.0
        };
        let centres: Vec<Point> = (0..quiver.nodes.len())
            .map(|node| Point(0.0, 0.0).moved(outward(node), distance_from_origin))
            .collect();
        let mut arrows = Vec::new();
        for ((left, right), labels) in quiver.drawn() {
            let (from, to, loops) = (centres[left], centres[right], labels.len() as f64);
            for (index, label) in labels.into_iter().enumerate() {
                let index = index as f64;
                // `leave` and `arrive` are the directions from the two centres to the ends of the
                // arrow. The inner control points lie in those directions, at the distance `reach`.
                let (leave, arrive, reach) = if left == right {
                    // Petals around the node, in the half that faces outward unless it stands
                    // alone.
                    let step = if count > 1.0 {
                        PI / loops.max(2.0)
                    } else {
                        2.0 * PI / loops
                    };
                    let (middle, spread) = (
                        outward(left) + step * (index - (loops - 1.0) / 2.0),
                        (0.36 * step).min(0.55),
                    );
                    (middle - spread, middle + spread, radius + 70.0 * scale)
                } else {
                    // Each further arrow of a bundle bends more. All bend to their own left, so
                    // they keep clear of the arrows in the opposite direction.
                    let bend = 0.13 + 0.2 * index / count.sqrt().max(1.0) * 1.6;
                    (
                        from.angle_to(to) - bend,
                        to.angle_to(from) + bend,
                        radius + (from.distance_to(to) - 2.0 * radius) / 3.0,
                    )
                };
                arrows.push((
                    Curve([
                        from.moved(leave, radius),
                        from.moved(leave, reach),
                        to.moved(arrive, reach),
                        to.moved(arrive, radius + 1.0),
                    ]),
                    label,
                ));
            }
        }
        Drawing {
            centres,
            radius,
            arrows,
        }
    }

    /// The rectangle of each label, and whether every label is clear of the nodes and the other
    /// labels.
    fn place_labels(&self) -> (Vec<Rectangle>, bool) {
        // The space that is taken: first by the nodes, and then by each label as it is placed.
        let mut frames: Vec<Rectangle> = self
            .centres
            .iter()
            .map(|&centre| Rectangle::around(centre, self.radius))
            .collect();
        let mut is_clear = true;
        let lines: Vec<Vec<Rectangle>> = self
            .arrows
            .iter()
            .map(|(curve, _)| {
                curve
                    .samples()
                    .map(|point| Rectangle::around(point, 0.0))
                    .collect()
            })
            .collect();
        for (index, (curve, label)) in self.arrows.iter().enumerate() {
            let frame = |t: f64| Rectangle {
                centre: curve.at(t),
                half_width: CHARACTER_WIDTH * label.width() as f64 / 2.0 + 2.0,
                half_height: LABEL_HEIGHT / 2.0,
            };
            // The places start at the middle of the arrow, and alternate to both sides of it:
            // t = 0.5, 0.46, 0.54, ..., 0.18, 0.82.
            let places = (0..=16).map(|step| {
                frame(0.5 + 0.04 * f64::from((step + 1) / 2 * if step % 2 == 1 { -1 } else { 1 }))
            });
            let crossings = |place: &Rectangle| {
                lines
                    .iter()
                    .enumerate()
                    .filter(|(other, line)| {
                        *other != index && line.iter().any(|point| point.meets(place))
                    })
                    .count()
            };
            let best = places
                .filter(|place| !frames.iter().any(|other| other.meets(place)))
                .min_by_key(|place| {
                    if lines.len() <= MOST_ARROWS_TO_COUNT_CROSSINGS {
                        crossings(place)
                    } else {
                        0
                    }
                });
            is_clear &= best.is_some();
            frames.push(best.unwrap_or(frame(0.5)));
        }
        (frames.split_off(self.centres.len()), is_clear)
    }
}

/// A drawing with its labels placed and its bounding box, in pixels.
pub struct Picture {
    pub drawing: Drawing,
    /// The text in each node.
    pub names: Vec<String>,
    /// The place of the label of each arrow.
    pub labels: Vec<Rectangle>,
    pub top_left: Point,
    pub width: f64,
    pub height: f64,
}

/// The picture at the smallest scale at which all labels are clear, or else at the largest that is
/// tried.
pub fn laid_out(quiver: &Quiver) -> Picture {
    let short = |(index, name): (usize, &String)| {
        // A long name gives way to its orbifold labels, or to its number.
        let labels = name
            .rsplit_once(" [")
            .map(|(_, labels)| format!("[{labels}"))
            .filter(|_| name.ends_with(']'));
        let fits = |name: &String| name.width() <= LONGEST_NAME;
        Some(name.clone())
            .filter(fits)
            .or(labels.filter(fits))
            .unwrap_or((index + 1).to_string())
    };
    let names: Vec<String> = quiver.nodes.iter().enumerate().map(short).collect();
    // A node holds the longest name with a margin of 8 pixels, and has a radius of at least 24.
    let radius = names
        .iter()
        .map(|name| CHARACTER_WIDTH * name.width() as f64 / 2.0 + 8.0)
        .fold(24.0, f64::max);
    let attempt = |step: i32| {
        let drawing = Drawing::new(quiver, radius, 1.25f64.powi(step));
        let (labels, is_clear) = drawing.place_labels();
        (drawing, labels, is_clear)
    };
    let attempts = if quiver.bundles.len() <= MOST_BUNDLES_TO_ENLARGE {
        ENLARGEMENTS
    } else {
        0
    };
    let (drawing, labels, _) = (0..attempts)
        .map(attempt)
        .find(|&(_, _, is_clear)| is_clear)
        .unwrap_or_else(|| attempt(attempts));

    let curves = drawing
        .arrows
        .iter()
        .flat_map(|(curve, _)| curve.samples())
        .map(|point| Rectangle::around(point, 0.0));
    let frames: Vec<Rectangle> = curves
        .chain(labels.iter().copied())
        .chain(
            drawing
                .centres
                .iter()
                .map(|&centre| Rectangle::around(centre, radius)),
        )
        .collect();
    // How far the picture extends from the origin to one side, with a margin of 12 pixels.
    let reach =
        |side: fn(&Rectangle) -> f64| (frames.iter().map(side).fold(0.0, f64::max) + 12.0).ceil();
    let (left, top) = (
        -reach(|frame| frame.half_width - frame.centre.0),
        -reach(|frame| frame.half_height - frame.centre.1),
    );
    let (width, height) = (
        reach(|frame| frame.centre.0 + frame.half_width) - left,
        reach(|frame| frame.centre.1 + frame.half_height) - top,
    );
    Picture {
        drawing,
        names,
        labels,
        top_left: Point(left, top),
        width,
        height,
    }
}
