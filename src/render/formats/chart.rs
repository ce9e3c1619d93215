//! Lays a figure out in pixels, as strokes and words that SVG and TikZ both draw.

use super::drawing::Point;
use crate::render::documents::figure::{Figure, Position, Style};

/// The longer side of the area inside the axes.
const LONGEST_SIDE: f64 = 480.0;
/// The room left of that area, for the ticks and the label of the second axis.
const LEFT_MARGIN: f64 = 72.0;
const OTHER_MARGINS: f64 = 16.0;
const LINE_HEIGHT: f64 = 18.0;
/// An estimate of the advance of the 13-pixel font.
const CHARACTER_WIDTH: f64 = 7.0;

pub type Colour = [u8; 3];
const BLACK: Colour = [34, 34, 34];
const GREY: Colour = [165, 165, 165];
/// Okabe and Ito's colours, which most colour-blind readers can tell apart.
const PALETTE: [Colour; 6] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
];

/// Which point of some words lies at their position. It is always halfway up.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, of words that are turned to run upward.
    Upright,
}

pub enum Shape {
    Stroke {
        points: Vec<Point>,
        colour: Colour,
        width: f64,
    },
    Disk {
        centre: Point,
        radius: f64,
    },
    Words {
        at: Point,
        anchor: Anchor,
        text: String,
    },
}

pub struct Chart {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

/// Round numbers in a range, about six of them, each with its text.
fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let rough = (high - low) / 8.0;
    let exponent = rough.log10().floor();
    let mut multiples = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|multiple| (multiple, exponent));
    let is_wide_enough =
        |&(multiple, exponent): &(f64, f64)| multiple * 10f64.powf(exponent) >= rough;
    let (multiple, exponent) = multiples
        .find(is_wide_enough)
        .unwrap_or((1.0, exponent + 1.0));
    let spacing = multiple * 10f64.powf(exponent);
    let tick = |index: i64| {
        let value = index as f64 * spacing;
        let text = match exponent as i64 {
            _ if index == 0 => "0".to_owned(),
            places @ -3..=3 => format!("{value:.*}", (-places).max(0) as usize),
            _ => format!("{}e{exponent}", index as f64 * multiple),
        };
        (value, text)
    };
    ((low / spacing).ceil() as i64..=(high / spacing).floor() as i64)
        .map(tick)
        .collect()
}

/// The parts of a curve inside the unit square, by Liang and Barsky's clipping of each segment.
fn clipped(curve: &[Position]) -> Vec<Vec<Position>> {
    let mut parts: Vec<Vec<Position>> = Vec::new();
    for segment in curve
        .windows(2)
        .filter(|pair| pair.as_flattened().iter().all(|value| value.is_finite()))
    {
        let (from, to) = (segment[0], segment[1]);
        let (mut enters, mut leaves) = (0.0f64, 1.0f64);
        for (start, end) in from.into_iter().zip(to) {
            if start == end {
                leaves = if (0.0..=1.0).contains(&start) {
                    leaves
                } else {
                    -1.0
                };
            } else {
                let [a, b] = [0.0, 1.0].map(|side| (side - start) / (end - start));
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            }
        }
        let at = |share: f64| [0, 1].map(|axis| (1.0 - share) * from[axis] + share * to[axis]);
        match parts.last_mut() {
            _ if enters >= leaves => {}
            Some(part) if part.last() == Some(&at(enters)) => part.push(at(leaves)),
            _ => parts.push(vec![at(enters), at(leaves)]),
        }
    }
    parts
}

impl Chart {
    fn stroke(&mut self, mut points: Vec<Point>, style: Style) {
        let (colour, width) = match style {
            Style::Guide => (GREY, 0.8),
            Style::Line(number) => (PALETTE[number % PALETTE.len()], 2.0),
            Style::Dot | Style::Cross => (BLACK, 1.2),
        };
        // Points less than a pixel apart only lengthen the file.
        let last = points.last().copied();
        points.dedup_by(|next, kept| next.distance_to(*kept) < 1.0);
        points.extend(last);
        self.shapes.push(Shape::Stroke {
            points,
            colour,
            width,
        });
    }

    fn mark(&mut self, centre: Point, style: Style) {
        if style == Style::Dot {
            return self.shapes.push(Shape::Disk {
                centre,
                radius: 3.5,
            });
        }
        for slope in [4.0, -4.0] {
            self.stroke(
                vec![
                    Point(centre.0 - 4.0, centre.1 - slope),
                    Point(centre.0 + 4.0, centre.1 + slope),
                ],
                style,
            );
        }
    }

    fn words(&mut self, at: Point, anchor: Anchor, text: &str) {
        let text = text.to_owned();
        self.shapes.push(Shape::Words { at, anchor, text });
    }

    pub fn of(figure: &Figure) -> Chart {
        let spans = figure
            .axes
            .each_ref()
            .map(|axis| axis.range[1] - axis.range[0]);
        let [width, height] = match figure.keeps_angles {
            true => spans.map(|span| LONGEST_SIDE * (span / spans[0].max(spans[1])).max(0.2)),
            false => [LONGEST_SIDE, 0.7 * LONGEST_SIDE],
        };
        let (right, bottom) = (LEFT_MARGIN + width, OTHER_MARGINS + height);
        let in_square = |point: &Position| {
            [0, 1].map(|axis| (point[axis] - figure.axes[axis].range[0]) / spans[axis])
        };
        let pixel = |[x, y]: Position| Point(LEFT_MARGIN + x * width, bottom - y * height);
        let is_inside = |point: &Position| point.iter().all(|share| (0.0..=1.0).contains(share));
        let mut chart = Chart {
            width: right + 2.0 * OTHER_MARGINS,
            height: bottom + 3.0 * LINE_HEIGHT,
            shapes: Vec::new(),
        };

        for layer in figure
            .layers
            .iter()
            .filter(|layer| layer.parts.iter().any(|part| !part.is_empty()))
        {
            let sample = Point(LEFT_MARGIN + 10.0, chart.height + LINE_HEIGHT / 2.0);
            let parts = layer
                .parts
                .iter()
                .map(|part| Vec::from_iter(part.iter().map(in_square)));
            if matches!(layer.style, Style::Dot | Style::Cross) {
                let points = parts.flatten().filter(is_inside).map(pixel);
                points
                    .chain([sample])
                    .for_each(|point| chart.mark(point, layer.style));
            } else {
                for part in parts.flat_map(|part| clipped(&part)) {
                    chart.stroke(part.into_iter().map(pixel).collect(), layer.style);
                }
                chart.stroke(
                    vec![
                        Point(sample.0 - 10.0, sample.1),
                        Point(sample.0 + 10.0, sample.1),
                    ],
                    layer.style,
                );
            }
            chart.words(Point(sample.0 + 18.0, sample.1), Anchor::Start, &layer.name);
            chart.width = chart
                .width
                .max(sample.0 + 34.0 + CHARACTER_WIDTH * layer.name.chars().count() as f64);
            chart.height += LINE_HEIGHT;
        }
        chart.height += OTHER_MARGINS / 2.0;
        for (point, text) in &figure.labels {
            let Point(x, y) = pixel(in_square(point));
            chart.words(Point(x + 6.0, y + 11.0), Anchor::Start, text);
        }

        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
        chart.stroke(corners.map(pixel).into(), Style::Cross);
        for (value, text) in ticks(figure.axes[0].range) {
            let Point(x, _) = pixel(in_square(&[value, 0.0]));
            chart.stroke(vec![Point(x, bottom), Point(x, bottom + 5.0)], Style::Cross);
            chart.words(Point(x, bottom + 15.0), Anchor::Middle, &text);
        }
        for (value, text) in ticks(figure.axes[1].range) {
            let Point(_, y) = pixel(in_square(&[0.0, value]));
            chart.stroke(
                vec![Point(LEFT_MARGIN - 5.0, y), Point(LEFT_MARGIN, y)],
                Style::Cross,
            );
            chart.words(Point(LEFT_MARGIN - 8.0, y), Anchor::End, &text);
        }
        chart.words(
            Point(LEFT_MARGIN + width / 2.0, bottom + 2.0 * LINE_HEIGHT),
            Anchor::Middle,
            &figure.axes[0].label,
        );
        chart.words(
            Point(12.0, bottom - height / 2.0),
            Anchor::Upright,
            &figure.axes[1].label,
        );
        chart
    }
}
