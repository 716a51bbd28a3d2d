//! A fit that is kept to be set beside others of the same table.

use serde::{Deserialize, Serialize};

/// AICs that differ by less than this tell two models apart no better than chance would.
const LEAST_DIFFERENCE: f64 = 2.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rival {
    pub name: String,
    /// The free names, with their best values, in words.
    pub values: Vec<String>,
    pub aic: f64,
    /// Its Monte Carlo standard error, which is 0 for a model that is not random.
    pub aic_error: f64,
    /// How many times less the data tell than independent measurements would.
    pub inflation: f64,
    /// A hash of the measurements and of the kind of their noise. AICs compare only where it is the same.
    pub basis: u64,
    /// Each with a hash of the data in its plot.
    pub curves: Vec<(u64, Vec<[f64; 2]>)>,
    /// The model with its values and its maps, as the text of a preset whose table is a stub.
    pub preset: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Best,
    WithinNoise,
    Worse,
    Incomparable,
}

impl Verdict {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Best => "the lowest AIC",
            Self::WithinNoise => "within the noise of the best",
            Self::Worse => "worse",
            Self::Incomparable => "other rows or noise, so not comparable",
        }
    }
}

pub struct Standing<'a> {
    pub rival: &'a Rival,
    /// Its place among those that are kept.
    pub index: usize,
    /// From the best, and how large that could be by chance.
    pub difference: Option<[f64; 2]>,
    pub verdict: Verdict,
}

pub const HEADINGS: [&str; 5] = ["Fit", "Free", "AIC", "ΔAIC", "Verdict"];

impl Standing<'_> {
    /// Under [`HEADINGS`].
    pub fn cells(&self) -> [String; 5] {
        let Rival { name, values, aic, aic_error, .. } = self.rival;
        let error = if *aic_error > 0.0 { format!(" ± {aic_error:.1}") } else { String::new() };
        let difference =
            self.difference.map_or(String::new(), |[difference, _]| format!("{difference:.1}"));
        let verdict = match (self.verdict, self.difference) {
            (Verdict::WithinNoise | Verdict::Worse, Some([_, noise])) => {
                format!("{} (the noise is {noise:.1})", self.verdict.in_words())
            }
            (verdict, _) => verdict.in_words().to_owned(),
        };
        [name.clone(), values.len().to_string(), format!("{aic:.1}{error}"), difference, verdict]
    }
}

/// From the best to the worst, among those that compare with the most others.
pub fn standings(rivals: &[Rival]) -> Vec<Standing<'_>> {
    let alike = |rival: &&Rival| rivals.iter().filter(|other| other.basis == rival.basis).count();
    let Some(basis) = rivals.iter().max_by_key(alike).map(|rival| rival.basis) else {
        return Vec::new();
    };
    let mut ranked = Vec::from_iter(rivals.iter().enumerate());
    ranked.sort_by(|(_, a), (_, b)| {
        (a.basis != basis).cmp(&(b.basis != basis)).then(a.aic.total_cmp(&b.aic))
    });

    let (first, best) = ranked[0];
    let standing = |(index, rival): (usize, &'_ Rival)| {
        let noise =
            LEAST_DIFFERENCE * best.inflation + 2.0 * libm::hypot(best.aic_error, rival.aic_error);
        let difference = rival.aic - best.aic;
        // A parameter that does nothing costs exactly the least difference, give or take rounding.
        let verdict = if rival.basis != basis {
            Verdict::Incomparable
        } else if index == first {
            Verdict::Best
        } else if difference <= noise + 1e-6 {
            Verdict::WithinNoise
        } else {
            Verdict::Worse
        };
        Standing {
            rival: &rivals[index],
            index,
            difference: (rival.basis == basis).then_some([difference, noise]),
            verdict,
        }
    };
    ranked.into_iter().map(standing).collect()
}
