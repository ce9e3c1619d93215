//! Lays out what a brane is at large volume.

use crate::algebra::{Monomial, Names, Number, Polynomial};
use crate::brane::Parity;
use crate::render::documents::document::{Block, Document, Math};
use crate::render::documents::item::{Finding, Geometry};
use crate::render::documents::notation::plain;
use crate::sheaves::{CohomologySheaves, LargeVolumeCharge};

impl Geometry {
    pub fn document(&self, is_generic: bool) -> Document<'static> {
        let (title, mut blocks) = match &self.finding {
            Finding::Charge(charge) => ("Charge at large volume", self.of_charge(charge)),
            Finding::Cohomology(sheaves) => ("Cohomology sheaves", self.of_cohomology(sheaves)),
        };
        let status = if is_generic { "generic" } else { "exact" };
        let (name, window) = (&self.name, self.window.0);
        let heading = format!("{title} of {name} in the window {window} ({status})");
        blocks.insert(0, Block::Heading(heading));
        blocks
    }

    /// The rank and the Chern classes of a charge, for a comment under its list.
    pub fn summary(&self, names: &Names) -> Option<String> {
        let Finding::Charge(charge) = &self.finding else {
            return None;
        };
        let mut summary = format!("rank {}", plain::number(names, &charge.rank()));
        for (power, class) in (1..).zip(&charge.chern_classes) {
            summary += &format!(
                ", c{power} = {}",
                plain::polynomial(names, &self.term(class, power))
            );
        }
        Some(summary)
    }

    fn term(&self, coefficient: &Number, power: u32) -> Polynomial {
        Polynomial::term(Monomial::power(self.letter, power), coefficient.clone())
    }

    fn of_charge(&self, charge: &LargeVolumeCharge) -> Document<'static> {
        let character = Polynomial::univariate(&charge.character.0, self.letter);
        let mut blocks = vec![
            Block::Equation(Math::words("ch"), Math::polynomial(character)),
            Block::Equation(Math::words("rank"), Math::number(Some(charge.rank()))),
        ];
        for (power, class) in (1..).zip(&charge.chern_classes) {
            let name = Math::name(&format!("c{power}"));
            blocks.push(Block::Equation(
                name,
                Math::polynomial(self.term(class, power)),
            ));
        }
        blocks
    }

    fn of_cohomology(&self, cohomology: &CohomologySheaves) -> Document<'static> {
        if cohomology.sheaves.is_empty() {
            return vec![Block::Note(
                "There are none: this is the zero brane.".into(),
            )];
        }
        let rows = cohomology.sheaves.iter().map(|sheaf| {
            let generators = sheaf.support.iter().cloned().map(Math::polynomial);
            vec![
                Math::marks(sheaf.degree),
                Math::polynomial(Polynomial::univariate(
                    &sheaf.hilbert_polynomial,
                    self.letter,
                )),
                Math::listed("(", generators, ")"),
            ]
        });
        let parity = match cohomology.lowest_parity {
            Parity::Even => "The lowest sheaf is even, like that of a brane made from a sheaf.",
            Parity::Odd => "The lowest sheaf is odd, like that of an antibrane.",
        };
        vec![
            Block::Table(
                vec!["degree", "Hilbert polynomial", "ideal of the support"],
                rows.collect(),
            ),
            Block::Note(parity.into()),
        ]
    }
}
