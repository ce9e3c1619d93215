//! Quivers and figures in SVG.

use std::fmt::Write;

use super::chart::{Anchor, Chart, Shape};
use super::drawing::{Curve, LABEL_HEIGHT, Picture, Point, laid_out};
use super::markup::escape;
use crate::render::documents::figure::Figure;
use crate::render::documents::quiver::Quiver;

pub fn picture(quiver: &Quiver) -> String {
    let Picture {
        drawing,
        names,
        labels,
        top_left: Point(left, top),
        width,
        height,
    } = laid_out(quiver);
    let radius = drawing.radius;
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{left} {top} {width} {height}\" \
         width=\"{width}\" height=\"{height}\" font-family=\"monospace\" font-size=\"13\" \
         text-anchor=\"middle\" role=\"img\">\n<title>Quiver</title>\n<defs><marker id=\"head\" \
         viewBox=\"0 0 10 8\" refX=\"10\" refY=\"4\" markerWidth=\"8\" markerHeight=\"6\" \
         orient=\"auto\"><path d=\"M0,0 L10,4 L0,8 z\" fill=\"#445\"/></marker></defs>\n<path \
         d=\"M{left},{top} h{width} v{height} h-{width} z\" fill=\"#fff\"/>\n"
    );
    for (Curve([a, b, c, d]), _) in &drawing.arrows {
        let _ = writeln!(
            out,
            "<path d=\"M{a} C{b} {c} {d}\" fill=\"none\" stroke=\"#445\" stroke-width=\"1.2\" \
             marker-end=\"url(#head)\"/>"
        );
    }
    // Each label gets a white patch that hides its arrow. A baseline 4.5 pixels below the centre
    // makes the text look centred, here and in the nodes.
    for (frame, (_, label)) in labels.iter().zip(&drawing.arrows) {
        let Point(x, y) = frame.centre;
        let (half_width, half_height) = (frame.half_width, frame.half_height);
        let (corner_x, corner_y, width, baseline) =
            (x - half_width, y - half_height, 2.0 * half_width, y + 4.5);
        let _ = writeln!(
            out,
            "<rect x=\"{corner_x:.1}\" y=\"{corner_y:.1}\" width=\"{width:.1}\" \
             height=\"{LABEL_HEIGHT}\" rx=\"4\" fill=\"#fff\"/>"
        );
        let _ = writeln!(
            out,
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" fill=\"#134a8e\">{}</text>",
            escape(label)
        );
    }
    for (Point(x, y), name) in drawing.centres.iter().zip(&names) {
        let _ = writeln!(
            out,
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"#e8eefa\" \
             stroke=\"#223\" stroke-width=\"1.5\"/>"
        );
        let _ = writeln!(
            out,
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-weight=\"bold\">{}</text>",
            y + 4.5,
            escape(name)
        );
    }
    out + "</svg>\n"
}

pub fn figure(figure: &Figure) -> String {
    let Chart {
        width,
        height,
        shapes,
    } = Chart::of(figure);
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" width=\"{width:.0}\" \
         height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\" role=\"img\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        escape(&figure.title)
    );
    for shape in shapes {
        out += &match shape {
            Shape::Stroke {
                points,
                colour: [red, green, blue],
                width,
            } => format!(
                "<polyline points=\"{}\" fill=\"none\" stroke=\"rgb({red},{green},{blue})\" stroke-width=\"{width}\" \
                 stroke-linejoin=\"round\"/>\n",
                Vec::from_iter(points.iter().map(Point::to_string)).join(" ")
            ),
            Shape::Disk {
                centre: Point(x, y),
                radius,
            } => format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\"/>\n"),
            Shape::Words { at, anchor, text } => {
                let (side, turn) = match anchor {
                    Anchor::Start => ("start", ""),
                    Anchor::Middle => ("middle", ""),
                    Anchor::End => ("end", ""),
                    Anchor::Upright => ("middle", " rotate(-90)"),
                };
                let text = escape(&text);
                format!(
                    "<text transform=\"translate({at}){turn}\" y=\"4.5\" text-anchor=\"{side}\">{text}</text>\n"
                )
            }
        };
    }
    out + "</svg>\n"
}
