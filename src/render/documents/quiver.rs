//! The quiver of a system: a node for each brane, and an arrow for each fermion that is on.

use std::fmt::Write;

use super::item::Report;
use crate::brane::Pair;

#[derive(Clone)]
pub struct Quiver {
    /// The title of each brane.
    pub nodes: Vec<String>,
    /// A bundle is all arrows from one node to another. Each has its sector and the names of its
    /// parameters.
    pub bundles: Vec<(Pair, Vec<String>)>,
}

/// More parallel arrows than this are drawn as one, with their number. This limit and the next are
/// a matter of legibility.
const MOST_PARALLEL: usize = 4;
/// A quiver with more arrows than this has every bundle drawn as one.
const MOST_ARROWS: usize = 40;

impl Quiver {
    pub fn of(report: &Report) -> Quiver {
        let fermions: Vec<_> = report.system.fermions().collect();
        // The fermions of one sector are consecutive.
        let bundles = fermions.chunk_by(|a, b| a.sector == b.sector);
        Quiver {
            nodes: report.system.specification.titles.clone(),
            bundles: bundles
                .map(|bundle| {
                    (
                        bundle[0].sector,
                        bundle
                            .iter()
                            .map(|fermion| report.system.names.of(fermion.variable).to_owned())
                            .collect(),
                    )
                })
                .collect(),
        }
    }

    /// The labels of the arrows that a picture draws for each bundle.
    pub fn drawn(&self) -> Vec<(Pair, Vec<String>)> {
        let drawn_as = |count: usize| if count > MOST_PARALLEL { 1 } else { count };
        let is_crowded = self
            .bundles
            .iter()
            .map(|(_, names)| drawn_as(names.len()))
            .sum::<usize>()
            > MOST_ARROWS;
        let labels = |names: &[String]| match names.len() {
            count if count > MOST_PARALLEL || is_crowded && count > 1 => vec![format!("×{count}")],
            _ => names.to_vec(),
        };
        self.bundles
            .iter()
            .map(|(pair, names)| (*pair, labels(names)))
            .collect()
    }

    /// Graphviz source, with one edge for every fermion.
    pub fn dot(&self) -> String {
        let quoted = |text: &str| {
            format!(
                "\"{}\"",
                text.replace(char::is_control, " ")
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('&', "&amp;")
            )
        };
        let mut out = "digraph quiver {\n  rankdir=LR;\n  node [shape=circle];\n".to_owned();
        for (index, name) in self.nodes.iter().enumerate() {
            let _ = writeln!(out, "  {} [label={}];", index + 1, quoted(name));
        }
        for ((left, right), names) in &self.bundles {
            for name in names {
                let _ = writeln!(
                    out,
                    "  {} -> {} [label={}];",
                    left + 1,
                    right + 1,
                    quoted(name)
                );
            }
        }
        out + "}\n"
    }
}
