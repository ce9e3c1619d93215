//! How far a series is known.

/// How much of a result is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The order of the truncation, or the highest order in an exact result.
    pub order: u32,
    pub exact: bool,
}

impl Extent {
    /// `highest` is the highest order in the result. It is used only if there is no truncation.
    pub fn new(truncation: Option<u32>, highest: u32) -> Extent {
        Extent {
            order: truncation.unwrap_or(highest),
            exact: truncation.is_none(),
        }
    }

    pub fn truncation(self) -> Option<u32> {
        (!self.exact).then_some(self.order)
    }
}
