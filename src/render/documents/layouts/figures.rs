//! The pictures of `plot`: vacua, singular points, and walls.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::continuation::{PathToPoint, WallPicture};
use crate::render::documents::document::{Block, Document};
use crate::render::documents::figure::{Axis, Figure, Layer, Position, Style};

/// If the singular points differ in size by more than this factor, the nearest would merge with the origin
/// in a picture of the z-plane. The picture is then of log z.
const WIDEST_SPREAD: f64 = 20.0;

fn position(point: &Complex64) -> Position {
    [point.re, point.im]
}

fn layer(name: &str, style: Style, parts: &[Vec<Complex64>]) -> Layer {
    Layer {
        name: name.to_owned(),
        style,
        parts: parts
            .iter()
            .map(|part| part.iter().map(position).collect())
            .collect(),
    }
}

impl Figure {
    pub fn document(&self) -> Document<'_> {
        let notes = self.notes.iter().cloned().map(Block::Note);
        [Block::Heading(self.title.clone()), Block::Figure(self)]
            .into_iter()
            .chain(notes)
            .collect()
    }

    /// `values` has the value of W_eff at each vacuum, with the number of its set of conjugates.
    pub fn of_vacua(name: &str, values: &[(Complex64, usize)]) -> Figure {
        let axes = Axis::of_plane("W_eff", values.iter().map(|(value, _)| position(value)));
        // Vacua that the eye cannot tell apart share a label.
        let blur = (axes[0].range[1] - axes[0].range[0]) / 100.0;
        let mut clusters: Vec<(Complex64, Vec<usize>)> = Vec::new();
        for &(value, set) in values {
            match clusters
                .iter_mut()
                .find(|(centre, _)| (centre - value).norm() < blur)
            {
                Some((_, sets)) => sets.push(set),
                None => clusters.push((value, vec![set])),
            }
        }
        let label = |(centre, sets): &(Complex64, Vec<usize>)| {
            let counted = |equal: &[usize]| match equal.len() {
                1 => equal[0].to_string(),
                count => format!("{} ({count} times)", equal[0]),
            };
            let names: Vec<String> = sets.chunk_by(usize::eq).map(counted).collect();
            let words = if names.len() > 4 {
                format!("{} vacua", sets.len())
            } else {
                names.join(", ")
            };
            (position(centre), words)
        };
        Figure {
            title: format!("Vacua of {name} in the plane of W_eff"),
            notes: vec![format!(
                "The {} vacua are labelled by the number of their set of conjugates. The distance between two is \
                 the tension of a domain wall.",
                values.len()
            )],
            axes,
            keeps_angles: true,
            layers: vec![layer(
                "vacua",
                Style::Dot,
                &[values.iter().map(|&(value, _)| value).collect()],
            )],
            labels: clusters.iter().map(label).collect(),
        }
    }

    /// `paths` go to the singular points in the order of `monodromy`, without the origin.
    pub fn of_singular_points(name: &str, coordinate: &str, paths: &[PathToPoint]) -> Figure {
        let points: Vec<Complex64> = paths.iter().filter_map(|path| path.point).collect();
        let sizes = || points.iter().map(|point| point.norm());
        let (least, greatest) = (
            sizes().reduce(f64::min).unwrap_or(1.0),
            sizes().reduce(f64::max).unwrap_or(1.0),
        );
        let is_logarithmic = greatest > WIDEST_SPREAD * least;
        let shown = |point: Complex64| {
            // A path that passes above the positive axis stays on the sheet just above 0.
            let turns = point.arg() / TAU + f64::from(u8::from(point.arg() < -1e-9));
            if is_logarithmic {
                Complex64::new(point.norm().log10(), turns)
            } else {
                point
            }
        };
        let (mut routes, mut to_infinity) = (Vec::new(), Vec::new());
        for path in paths {
            let mut corners = path.corners.clone();
            corners.extend(path.point);
            if is_logarithmic {
                corners[0] = corners[1] / corners[1].norm() * least / 10.0;
            }
            let route = corners.into_iter().map(shown).collect();
            if path.point.is_some() {
                &mut routes
            } else {
                &mut to_infinity
            }
            .push(route);
        }
        let mut marked: Vec<(Complex64, usize)> =
            points.iter().copied().map(shown).zip(2..).collect();
        let axes = if is_logarithmic {
            let ranges = [[least.log10() - 1.0, greatest.log10() + 0.5], [-0.1, 1.0]];
            let labels = [
                format!("log10 |{coordinate}|"),
                format!("arg {coordinate} in turns"),
            ];
            [0, 1].map(|index| Axis {
                label: labels[index].clone(),
                range: ranges[index],
            })
        } else {
            marked.insert(0, (Complex64::ZERO, 1));
            Axis::of_plane(
                coordinate,
                points
                    .iter()
                    .chain([&(1.3 * greatest).into()])
                    .map(position),
            )
        };
        Figure {
            title: format!("Singular points of {name}"),
            notes: vec![
                "The points are numbered as in `monodromy`, where the first is 0 and the last is infinity. Each \
                 loop follows its path, and goes round counterclockwise."
                    .into(),
            ],
            axes,
            keeps_angles: !is_logarithmic,
            layers: vec![
                layer("path to infinity", Style::Line(1), &to_infinity),
                layer("paths from 0", Style::Line(0), &routes),
                layer("singular points", Style::Cross, &[marked.iter().map(|&(point, _)| point).collect()]),
            ],
            labels: marked.iter().map(|(point, number)| (position(point), number.to_string())).collect(),
        }
    }

    pub fn of_walls(names: &[String], picture: &WallPicture) -> Figure {
        let mut notes = vec![
            "On a wall two central charges have the same phase. That is necessary for a decay, and no proof of \
             one. The curves are traced in floating point."
                .to_owned(),
        ];
        let frame = picture.frame;
        let is_shown = |point: &Complex64| {
            (frame.left..=frame.right).contains(&point.re) && point.im <= frame.top
        };
        let mut layers = vec![layer(
            "fundamental domains",
            Style::Guide,
            &picture.boundaries,
        )];
        for ([a, b], curves) in &picture.walls {
            let pair = format!("{} and {}", names[*a], names[*b]);
            match curves {
                None => notes.push(format!(
                    "The charges of {pair} are proportional, so they have no wall."
                )),
                Some(curves) if !curves.iter().flatten().any(is_shown) => {
                    notes.push(format!("No wall of {pair} was found in this frame."));
                }
                Some(curves) => layers.push(layer(
                    &format!("wall of {pair}"),
                    Style::Line(layers.len() - 1),
                    curves,
                )),
            }
        }
        layers.push(layer(
            "Gepner points",
            Style::Dot,
            std::slice::from_ref(&picture.gepner_points),
        ));
        layers.push(layer(
            "conifold points",
            Style::Cross,
            std::slice::from_ref(&picture.conifold_points),
        ));
        let axis = |label: &str, range| Axis {
            label: label.into(),
            range,
        };
        Figure {
            title: "The plane of the Kaehler modulus t".into(),
            notes,
            axes: [
                axis("Re t", [frame.left, frame.right]),
                axis("Im t", [0.0, frame.top]),
            ],
            keeps_angles: true,
            layers,
            labels: Vec::new(),
        }
    }
}
