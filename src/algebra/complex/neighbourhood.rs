//! A disk with a short decimal centre that tells a reader, or another system, which root is meant.

use num_rational::BigRational;

use super::digits::{Decimal, Interval, power_of_ten};
use super::embedding::{Embedding, root_of_level};
use super::roots::refined;
use super::ties::Annihilator;
use crate::algebra::error::Result;
use crate::algebra::number::ball::{Ball, Bits, IsolatedRoot};
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::extension::RootChoice;
use crate::control::Control;

/// The root is less than a tenth of the radius from the centre, and no other root is in the disk.
pub struct Neighbourhood {
    /// The real and the imaginary part.
    pub centre: [BigRational; 2],
    /// The radius is 10^-places.
    pub places: i64,
}

impl Neighbourhood {
    /// A disk that lies within the clearance of the root.
    pub fn of(root: &IsolatedRoot) -> Neighbourhood {
        // The radius is at most a tenth of the clearance, and the centre has one place more. Three
        // places at least let a reader recognise the number.
        let places = 3.max((1.0 - root.clearance * std::f64::consts::LOG10_2).ceil() as i64);
        let unit = power_of_ten(-places - 1);
        let centre = root.ball.centre(root.ball.precision);
        let rounded = |part: &Ball| (Interval::of_ball(part).lower / &unit).round() * &unit;
        Neighbourhood {
            centre: [rounded(&centre), rounded(&centre.imaginary_part())],
            places,
        }
    }

    /// The disk of a generator that was chosen as the root nearest to a point. Any other generator
    /// gives `None`, since its relation alone tells which root it is.
    pub fn of_chosen(field: &NumberField) -> Option<Neighbourhood> {
        let root = field
            .root
            .get()
            .filter(|_| field.choice == RootChoice::Nearest)?;
        Some(Neighbourhood::of(root))
    }

    /// The digits with which another system can tell whether a root is in the disk: those of the
    /// centre or of the radius, and a margin of 20. They serve as a relative or an absolute precision.
    pub fn working_digits(&self) -> usize {
        let written = self.written_centre();
        written[0]
            .len()
            .max(written[1].len())
            .max(self.places.unsigned_abs() as usize)
            + 20
    }

    /// Both parts of the centre in decimals, without an exponent.
    pub fn written_centre(&self) -> [String; 2] {
        self.centre.each_ref().map(Decimal::positional)
    }
}

/// A generator as a root of a rational polynomial, which is what other systems can represent.
pub struct LocatedRoot {
    /// Monic and irreducible.
    pub minimal: Vec<Number>,
    pub disk: Neighbourhood,
    pub is_real: bool,
}

impl LocatedRoot {
    /// The generator of a level, with a disk that isolates it among the roots of its minimal
    /// polynomial over the rationals.
    pub fn of_level(field: &std::sync::Arc<NumberField>, control: &Control) -> Result<LocatedRoot> {
        let root = root_of_level(field, control)?;
        let minimal = Annihilator::of_number(&field.generator_value(), control)?;
        // The minimal polynomial has more roots than the relation, so the disk may have to shrink.
        let attempt = |embedding: &Embedding| {
            let Some(ball) = refined(root, &embedding.balls(&field.relation), control)? else {
                return Ok(None);
            };
            // The clearance is cut by 2, 4, 8, ... bits, until its disk provably holds one root.
            let shrinkages = std::iter::successors(Some(2.0), |bits: &Bits| Some(2.0 * bits));
            let clearance = shrinkages
                .map(|bits| root.clearance - bits)
                .take_while(|&radius| radius > ball.radius + SHARPNESS)
                .find(|&radius| {
                    // The hull is not marked as real, so the test covers the whole disk.
                    minimal.has_at_most_one_root_in(&ball.hull(&ball).with_radius(radius))
                });
            Ok(clearance.map(|clearance| IsolatedRoot { ball, clearance }))
        };
        let root = Embedding::first_success(&field.relation, 0, control, attempt)?;
        Ok(LocatedRoot {
            minimal: minimal.0,
            disk: Neighbourhood::of(&root),
            is_real: root.ball.is_real,
        })
    }
}

/// The bits by which a ball must be smaller than its clearance, to give the digits of the centre.
/// Among close roots their last place can be a thousandth of the clearance, which takes 10 bits.
/// The others are a margin.
const SHARPNESS: Bits = 20.0;
