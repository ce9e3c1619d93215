//! Records that a value is truncated, or that it holds only for generic moduli.

/// The limits on the validity of a value. A value inherits the marks of everything that went into
/// it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// The lowest order at which a series that went into the value was truncated, if one was.
    pub through: Option<u32>,
    /// Whether the value rests on a count or a decision that special values of some moduli can
    /// change.
    pub is_generic: bool,
}

impl Mark {
    pub const NONE: Mark = Mark {
        through: None,
        is_generic: false,
    };
    pub const GENERIC: Mark = Mark {
        through: None,
        is_generic: true,
    };

    /// The mark of a value that depends on both.
    pub fn and(self, other: Mark) -> Mark {
        Mark {
            through: self.through.into_iter().chain(other.through).min(),
            is_generic: self.is_generic || other.is_generic,
        }
    }

    /// The same mark with its order of truncation replaced, even by a higher one or by none.
    pub fn with_through(self, through: Option<u32>) -> Mark {
        Mark { through, ..self }
    }
}

impl From<Option<u32>> for Mark {
    fn from(through: Option<u32>) -> Mark {
        Mark::NONE.with_through(through)
    }
}

impl FromIterator<Mark> for Mark {
    fn from_iter<I: IntoIterator<Item = Mark>>(marks: I) -> Mark {
        marks.into_iter().fold(Mark::NONE, Mark::and)
    }
}
