//! Variables, as numbers that tell their role. Their names are in the `Names` of a session.
//!
//! The numbers depend on what was named before, so no result may depend on their order: whatever
//! needs an order sorts by name or by a system's own list.

use std::collections::BTreeSet;

use crate::limits::Limit;

/// The role of a variable. The factors of a term are written in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// The generator of a number field, when a number is spelled out.
    Constant,
    /// A free variable that does not count toward the order of a term.
    Symbol,
    /// A parameter that commutes with the arrows of a path.
    Central,
    /// A parameter that is an arrow in a path.
    Parameter,
    /// A variable of the ring over which matrices and modules are taken.
    Coordinate,
    /// Stands for a polynomial in the parameters, which is put in later.
    Placeholder,
    /// A helper inside one computation. It has no name.
    Auxiliary,
}

pub const KINDS: [Kind; 7] = [
    Kind::Constant,
    Kind::Symbol,
    Kind::Central,
    Kind::Parameter,
    Kind::Coordinate,
    Kind::Placeholder,
    Kind::Auxiliary,
];
/// Each kind has the numbers from its entry up to the next one, so that the kind is known without
/// the names. The shares of the 2^16 numbers are rough guesses at the need, and to exceed one is a
/// limit error.
const STARTS: [u32; 8] = [0, 512, 2_048, 6_144, 33_792, 34_816, 60_416, 65_536];

/// A variable, as a number in the range of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u16);

impl Variable {
    /// The variable at this position among those of its kind.
    pub fn numbered(kind: Kind, index: usize) -> Result<Variable, Limit> {
        let (start, end) = (STARTS[kind as usize], STARTS[kind as usize + 1]);
        Limit {
            name: "number of distinct names of one kind",
            most: u64::from(end - start),
        }
        .admit(index + 1)?;
        Ok(Variable((start as usize + index) as u16))
    }

    pub fn auxiliary(index: usize) -> Result<Variable, Limit> {
        Variable::numbered(Kind::Auxiliary, index)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        // The number of ranges that end at or below this variable is the index of its own.
        KINDS[STARTS[1..]
            .iter()
            .filter(|&&start| start <= u32::from(self.0))
            .count()]
    }

    /// The position among the variables of its kind.
    pub fn index(self) -> usize {
        usize::from(self.0) - STARTS[self.kind() as usize] as usize
    }

    /// Whether it counts toward the order of a term.
    #[inline]
    pub fn is_parameter(self) -> bool {
        (STARTS[Kind::Central as usize]..STARTS[Kind::Coordinate as usize])
            .contains(&u32::from(self.0))
    }

    /// The variables without repeats, in the order of their numbers.
    pub fn distinct(variables: impl IntoIterator<Item = Variable>) -> Vec<Variable> {
        variables
            .into_iter()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}
