//! A figure in TikZ.

use super::chart::{Anchor, Chart, Shape};
use super::drawing::Point;
use crate::render::documents::figure::Figure;

/// The size of a pixel in points. The widest figure then fits the text of a standard article.
const PIXEL: f64 = 0.58;

/// The `tikzpicture` environment. It needs the package `tikz` and no library.
pub fn figure(figure: &Figure, escape: fn(&str) -> String) -> String {
    let mut out = format!(
        "\\begin{{tikzpicture}}[x={PIXEL}pt, y=-{PIXEL}pt, font=\\footnotesize, inner sep=0pt, line join=round]\n"
    );
    for shape in Chart::of(figure).shapes {
        out += &match shape {
            Shape::Stroke {
                points,
                colour: [red, green, blue],
                width,
            } => {
                let line = |points: &[Point]| {
                    Vec::from_iter(points.iter().map(|point| format!("({point})"))).join(" -- ")
                };
                format!(
                    "\\draw[draw={{rgb,255:red,{red};green,{green};blue,{blue}}}, line width={:.2}pt] {};\n",
                    width * PIXEL,
                    Vec::from_iter(points.chunks(6).map(line)).join("\n  -- ")
                )
            }
            Shape::Disk { centre, radius } => format!(
                "\\fill ({centre}) circle[radius={:.2}pt];\n",
                radius * PIXEL
            ),
            Shape::Words { at, anchor, text } => {
                let option = match anchor {
                    Anchor::Start => "anchor=west",
                    Anchor::Middle => "anchor=center",
                    Anchor::End => "anchor=east",
                    Anchor::Upright => "rotate=90",
                };
                // In text, a minus sign would be a hyphen.
                let text = if text.parse::<f64>().is_ok() {
                    text.replace('-', "$-$")
                } else {
                    escape(&text)
                };
                format!("\\node[{option}] at ({at}) {{{text}}};\n")
            }
        };
    }
    out + "\\end{tikzpicture}\n"
}
