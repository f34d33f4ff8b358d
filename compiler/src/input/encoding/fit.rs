//! Measures how much a decoded text looks like writing, rather than like bytes read in the wrong code page.

/// The letters beyond ASCII of each language that a Latin code page serves.
const ALPHABETS: [&str; 14] = [
    "àâæçéèêëîïôœùûü",   // French
    "äöüßé",             // German
    "áéíñóúü",           // Spanish
    "àèéìíòóù",          // Italian
    "àçèéíïòóúü",        // Catalan
    "áàâãçéêíóôõú",      // Portuguese
    "åäöé",              // Swedish, Finnish
    "åæøé",              // Danish, Norwegian
    "ąćęłńóśźż",         // Polish
    "áčďéěíňóřšťúůýž",   // Czech
    "áäčďéíĺľňóôŕšťúýž", // Slovak
    "áéíóöőúüű",         // Hungarian
    "ăâîşţ",             // Romanian
    "âçğıîöşûü\u{307}",  // Turkish
];

/// Signs that may stand anywhere, even inside a word.
const JOINERS: &str = "’´–—…·\u{a0}\u{ad}";
/// Signs that may stand before a word, but not right after one.
const OPENERS: &str = "¡¿„‚";
/// Signs that may stand beside a word.
const SIGNS: &str = "‘“”«»°§©®™€£•ªº×½№";

/// Counts of a text's characters beyond ASCII.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    pub all: usize,
    /// Those that no language would put where they stand.
    pub misplaced: usize,
    /// Latin letters that are foreign to the language that has most of them.
    pub foreign: usize,
}

impl Fit {
    pub(super) fn of(text: &str) -> Fit {
        let mut fit = Fit::default();
        let mut foreign = [0; ALPHABETS.len()];
        let before = std::iter::once(' ').chain(text.chars());
        let after = text.chars().skip(1).chain([' ']);
        for ((before, this), after) in before.zip(text.chars()).zip(after).filter(|it| !it.0.1.is_ascii()) {
            fit.all += 1;
            if is_misplaced(before, this, after) {
                fit.misplaced += 1;
            } else if is_latin_letter(this) {
                let small = this.to_lowercase().last().unwrap_or(this);
                for (count, alphabet) in foreign.iter_mut().zip(ALPHABETS) {
                    *count += usize::from(!alphabet.contains(small));
                }
            }
        }
        Fit { foreign: foreign.into_iter().min().unwrap_or(0), ..fit }
    }

    pub(super) fn faults(self) -> usize {
        self.misplaced + self.foreign
    }

    /// Real text has the odd foreign name or stray sign.
    pub(super) fn is_good(self) -> bool {
        self.faults() * 20 <= self.all
    }
}

fn is_latin_letter(letter: char) -> bool {
    matches!(letter, 'À'..='ɏ') && letter.is_alphabetic()
}

fn is_misplaced(before: char, this: char, after: char) -> bool {
    let has_case = |letter: char| letter.is_lowercase() || letter.is_uppercase();
    match this {
        // The punctuation of East Asian scripts.
        '\u{3000}'..='\u{303f}' | '\u{30fb}' | '\u{ff01}'..='\u{ff60}' => false,
        // Half-width katakana, which is what Shift JIS makes of other pages' letters.
        '\u{ff61}'..='\u{ff9f}' => true,
        _ if JOINERS.contains(this) => false,
        // Between a small letter and a capital, only the space before the sentence is missing.
        _ if OPENERS.contains(this) => has_case(before) && !(before.is_lowercase() && after.is_uppercase()),
        _ if SIGNS.contains(this) => has_case(before) && has_case(after),
        _ if this.is_uppercase() && before.is_lowercase() => true,
        // A run of accents with no plain letter near is another script.
        _ if is_latin_letter(this) => this > 'ß' && [before, after].iter().all(|it| matches!(it, 'à'..='ÿ')),
        _ => !this.is_alphabetic() || before.is_ascii_alphabetic() || after.is_ascii_alphabetic(),
    }
}
