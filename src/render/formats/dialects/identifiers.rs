//! Turns our names into distinct identifiers that another system accepts and does not use itself.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::render::documents::notation::sums::greek;

/// Which identifiers a system allows. All allow an ASCII letter followed by letters and digits.
pub struct NamingRules {
    pub allows_underscores: bool,
    /// The built-in names that `protective_suffix` does not catch, separated by spaces.
    pub reserved: &'static str,
    /// What to append to a user's name that has the shape of a built-in one. A system has too many
    /// of those to list them all.
    pub protective_suffix: fn(&str) -> Option<char>,
}

/// Whether a name has three or more characters and no digit, and is not that of a Greek letter.
/// Most built-in names are such words, and few variables are.
pub fn is_word(name: &str) -> bool {
    name.len() > 2
        && !name.contains(|character: char| character.is_ascii_digit())
        && greek(name).is_none()
}

/// The identifiers that one export has given out so far.
pub struct Identifiers {
    rules: NamingRules,
    taken: HashSet<String>,
    /// One sentence for each name that had to change.
    pub renamings: Vec<String>,
}

impl Identifiers {
    pub fn new(rules: NamingRules) -> Identifiers {
        Identifiers {
            rules,
            taken: HashSet::new(),
            renamings: Vec::new(),
        }
    }

    pub fn is_taken(&self, identifier: &str) -> bool {
        self.taken.contains(identifier)
    }

    /// A new identifier for one of the user's variables or constants.
    pub fn for_variable(&mut self, name: &str) -> String {
        let mut candidate = self.transliterated(name);
        candidate.extend((self.rules.protective_suffix)(&candidate));
        let identifier = self.take_first_free(candidate);
        if identifier != name {
            self.note_renaming(name, &identifier);
        }
        identifier
    }

    /// A new identifier for something that the export defines, such as `fterms`. We chose these
    /// words and know that they are not built in, so they need no protective suffix.
    pub fn for_definition(&mut self, name: &str) -> String {
        let identifier = self.take_first_free(self.transliterated(name));
        if identifier != name && name.is_ascii() {
            self.note_renaming(name, &identifier);
        }
        identifier
    }

    /// The name in ASCII, with a letter at its start. Greek letters are spelled out, accents are
    /// dropped, and other characters become their code points. A forbidden underscore becomes `x`.
    fn transliterated(&self, name: &str) -> String {
        let spell = |character: char| match greek(character.encode_utf8(&mut [0; 4])) {
            Some((letter, _)) => letter.to_owned(),
            None if character == '_' && !self.rules.allows_underscores => "x".to_owned(),
            None if character.is_ascii() => character.to_string(),
            None if is_combining_mark(character) => String::new(),
            None => format!("u{:x}", u32::from(character)),
        };
        let mut ascii: String = name.nfd().map(spell).collect();
        if !ascii.starts_with(|first: char| first.is_ascii_alphabetic()) {
            ascii.insert(0, 'v');
        }
        ascii
    }

    /// Appends zeros until the candidate is neither reserved nor taken, and takes it.
    fn take_first_free(&mut self, mut candidate: String) -> String {
        let reserved = self.rules.reserved.split_whitespace();
        while reserved.clone().any(|word| word == candidate) || self.is_taken(&candidate) {
            candidate.push('0');
        }
        self.taken.insert(candidate.clone());
        candidate
    }

    fn note_renaming(&mut self, name: &str, identifier: &str) {
        self.renamings
            .push(format!("{name} is called {identifier} here."));
    }
}
