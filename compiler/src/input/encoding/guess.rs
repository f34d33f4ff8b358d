//! Guesses the code page of text that is not UTF-8, and says whether the guess can be trusted.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::fit::Fit;
use super::page::{Charset, CodePage};

/// More than this does not change a guess.
const SAMPLE_BYTES: usize = 32 << 10;
/// The characters beyond ASCII that it takes to be sure of a page other than the usual one.
const ENOUGH: usize = 16;

pub(super) struct Guess {
    pub charset: Charset,
    pub is_sure: bool,
}

/// For a format whose own rule has chosen the page.
pub(super) fn confirm(strings: &[&[u8]], page: CodePage) -> Guess {
    let charset = Charset::from(page);
    let fit = Fit::of(&charset.decode(&sample(strings)));
    Guess { charset, is_sure: fit.faults() * 2 <= fit.all }
}

pub(super) fn among_all(strings: &[&[u8]], usual: CodePage) -> Guess {
    let sample = sample(strings);
    let fit = |charset: Charset| (charset, Fit::of(&charset.decode(&sample)));
    let (usual, usual_fit) = fit(usual.into());
    if usual_fit.is_good() {
        return Guess { charset: usual, is_sure: true };
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let detected = Charset::Standard(detector.guess(None, Utf8Detection::Deny));
    // Invented names borrow their accents from any language.
    if detected == usual && usual_fit.misplaced * 10 <= usual_fit.all {
        return Guess { charset: usual, is_sure: usual_fit.all >= ENOUGH };
    }
    // The detector knows no Latin DOS page, and needs more than a few words for the others.
    let rivals = [CodePage::WESTERN, CodePage::DOS_WESTERN, CodePage::CYRILLIC, CodePage::CENTRAL];
    let others = std::iter::once(detected).chain(rivals.map(Charset::from)).map(fit);
    let (charset, best) = others.fold((usual, usual_fit), |best, other| {
        let is_better = other.1.faults() * best.1.all < best.1.faults() * other.1.all;
        if is_better && !best.1.is_good() { other } else { best }
    });
    let is_backed = charset == detected || matches!(charset, Charset::Dos(..));
    Guess { charset, is_sure: is_backed && best.is_good() && best.all >= ENOUGH }
}

/// The words that have bytes beyond ASCII, from strings all over the file.
fn sample(strings: &[&[u8]]) -> Vec<u8> {
    let total: usize = strings.iter().map(|bytes| bytes.len()).sum();
    let spread = strings.iter().step_by(total / (4 * SAMPLE_BYTES) + 1);
    let mut sample = Vec::new();
    // No code page has a blank as the second byte of a character.
    for word in spread.flat_map(|bytes| bytes.split(u8::is_ascii_whitespace)).filter(|word| !word.is_ascii())
    {
        sample.extend(&word[..word.len().min(SAMPLE_BYTES)]);
        sample.push(b' ');
        if sample.len() >= SAMPLE_BYTES {
            break;
        }
    }
    sample
}
