//! A quiver in LaTeX's own `picture` environment, which needs no package.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use super::drawing::{Curve, Picture, Point, Rectangle, laid_out};
use crate::render::documents::quiver::Quiver;

/// The largest width and height of a picture, in points. It fits the text of a standard article.
const LARGEST_SIDE: f64 = 340.0;
/// The size of a pixel in points, unless the picture must shrink. A font of 13 pixels then has
/// about 9 points.
const PIXEL: f64 = 0.7;
/// Below this size of a pixel, labels could not be read.
const SMALLEST_PIXEL: f64 = 0.3;
/// LaTeX draws a curve as a row of dots and keeps all of them in its memory, so the arrows are
/// limited. The value is a rough guess. One that is too large gives a file that does not compile.
const MOST_ARROWS: usize = 40;
/// The dots are 0.4 points wide, so at this density they touch.
const DOTS_PER_POINT: f64 = 2.5;

struct Canvas {
    text: String,
    /// The corner from which LaTeX counts, to the right and upward.
    bottom_left: Point,
    /// The size of a pixel in points.
    pixel: f64,
}

impl Canvas {
    /// A point in the coordinates of LaTeX, whose y counts upward.
    fn place(&self, point: Point) -> String {
        format!(
            "({:.1},{:.1})",
            point.0 - self.bottom_left.0,
            self.bottom_left.1 - point.1
        )
    }

    /// Draws the parabola through three points.
    fn arc(&mut self, [start, middle, end]: [Point; 3]) {
        // A quadratic Bezier curve has the midpoint (start + 2 control + end)/4.
        let control = Point(
            2.0 * middle.0 - (start.0 + end.0) / 2.0,
            2.0 * middle.1 - (start.1 + end.1) / 2.0,
        );
        let length = start.distance_to(middle) + middle.distance_to(end);
        let dots = (length * self.pixel * DOTS_PER_POINT).ceil();
        let points = [start, control, end]
            .map(|point| self.place(point))
            .concat();
        let _ = writeln!(self.text, "\\qbezier[{dots}]{points}");
    }

    /// Draws the curve `point(t)` for t from `first` to `last`, as a chain of parabolic arcs.
    fn path(&mut self, point: impl Fn(f64) -> Point, [first, last]: [f64; 2], arcs: u32) {
        for index in 0..arcs {
            let at = |part: f64| {
                point(first + (last - first) * (f64::from(index) + part) / f64::from(arcs))
            };
            self.arc([0.0, 0.5, 1.0].map(at));
        }
    }

    /// Draws an arrow with its head. The line is left out behind its label, since nothing can paint
    /// over it.
    fn arrow(&mut self, curve: &Curve, label: &Rectangle) {
        let is_hidden = |t: &f64| Rectangle::around(curve.at(*t), 0.0).meets(label);
        let mut hidden = (0..=100)
            .map(|step| f64::from(step) / 100.0)
            .filter(is_hidden);
        let gap_start = hidden.next().unwrap_or(0.5);
        self.path(|t| curve.at(t), [0.0, gap_start], 2);
        self.path(
            |t| curve.at(t),
            [hidden.next_back().unwrap_or(gap_start), 1.0],
            2,
        );
        // The head is two strokes of 9 pixels, back from the tip on both sides of the tangent.
        let (tip, back) = (curve.0[3], curve.0[3].angle_to(curve.0[2]));
        for side in [-PI / 8.0, PI / 8.0] {
            self.path(|length| tip.moved(back + side, length), [0.0, 9.0], 1);
        }
    }

    fn words(&mut self, centre: Point, escaped: &str) {
        let _ = writeln!(
            self.text,
            "\\put{}{{\\makebox(0,0){{{escaped}}}}}",
            self.place(centre)
        );
    }
}

/// The `picture` environment that draws a quiver, or `None` if it has too many arrows or is too
/// large for a page.
pub fn picture(quiver: &Quiver, escape: fn(&str) -> String) -> Option<String> {
    let Picture {
        drawing,
        names,
        labels,
        top_left,
        width,
        height,
    } = laid_out(quiver);
    let pixel = PIXEL.min(LARGEST_SIDE / width.max(height));
    if pixel < SMALLEST_PIXEL || drawing.arrows.len() > MOST_ARROWS {
        return None;
    }
    // The drawing assumes a font of 13 pixels. The standard fonts come in whole points from 5 on.
    let size = (13.0 * pixel).floor().max(5.0);
    let mut canvas = Canvas {
        text: format!(
            "\\begin{{center}}\n\\setlength{{\\unitlength}}{{{pixel:.3}pt}}\\fontsize{{{size}}}{{{size}}}\\ttfamily\n\
             \\begin{{picture}}({width},{height})\n"
        ),
        bottom_left: Point(top_left.0, top_left.1 + height),
        pixel,
    };
    for ((curve, label), frame) in drawing.arrows.iter().zip(&labels) {
        canvas.arrow(curve, frame);
        canvas.words(frame.centre, &escape(label));
    }
    for (&centre, name) in drawing.centres.iter().zip(&names) {
        canvas.path(|angle| centre.moved(angle, drawing.radius), [0.0, TAU], 8);
        canvas.words(centre, &escape(name));
    }
    Some(canvas.text + "\\end{picture}\n\\end{center}\n")
}
