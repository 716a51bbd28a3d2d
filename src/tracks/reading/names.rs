//! What a heading says that its column holds.

use crate::tables::{TimeUnit, split_unit};
use crate::tracks::number::PIXELS;

/// In order of preference. Each is a heading's words, joined.
pub const FRAMES: &[&str] = &[
    "frame",
    "frameidx",
    "frameindex",
    "framenumber",
    "frameno",
    "framenr",
    "framenum",
    "frameid",
    "frames",
    "nframe",
    "slice",
    "slicen",
    "image",
];
pub const TIMES: &[&str] = &[
    "t",
    "time",
    "trialtime",
    "positiont",
    "recordingtime",
    "timestamp",
    "elapsedtime",
    "elapsed",
    "sec",
    "secs",
    "seconds",
];
pub const IDS: &[&str] = &[
    "trackid",
    "track",
    "trackn",
    "trackno",
    "individual",
    "ind",
    "identity",
    "id",
    "particle",
    "trajectory",
    "animal",
    "subject",
    "insect",
    "ant",
    "bee",
    "termite",
    "fly",
    "locust",
    "beetle",
    "cockroach",
    "cricket",
    "larva",
    "fish",
    "tag",
    "object",
    "name",
];
/// Animals that differ in one of these were never together.
pub const TRIALS: &[&str] = &[
    "trial",
    "trialname",
    "arena",
    "arenaname",
    "video",
    "movie",
    "recording",
    "session",
    "experiment",
    "replicate",
    "rep",
    "run",
    "dish",
    "plate",
    "well",
    "chamber",
    "roi",
    "treatment",
    "condition",
    "group",
    "pair",
    "file",
    "filename",
];
pub const LIKELIHOODS: &[&str] = &["likelihood"];

/// Points of a body, with those nearest to its middle first, and then versions of one point.
const PARTS: &[&str] = &[
    "wcentroid",
    "centroid",
    "center",
    "centre",
    "thorax",
    "body",
    "mid",
    "middle",
    "pcentroid",
    "",
    "abdomen",
    "head",
    "nose",
    "neck",
    "tail",
    "antenna",
    "leg",
    "wing",
    "front",
    "back",
    "rear",
    "raw",
    "smooth",
    "smoothed",
    "filtered",
    "mm",
    "cm",
    "px",
    "pixel",
    "pixels",
];
const NOT_PLACES: &[&str] =
    &["velocity", "vel", "speed", "acceleration", "acc", "wrap", "delta", "offset", "size", "bbox"];
/// Of a displacement, a velocity and an acceleration, unless the animals are named by letters.
pub const RATE_LETTERS: [&str; 3] = ["d", "v", "a"];
const PLACE_WORDS: &[&str] = &["pos", "position", "coord", "coordinate", "location", "loc"];
const LENGTHS: [(&str, &str); 11] = [
    ("mm", "mm"),
    ("cm", "cm"),
    ("m", "m"),
    ("um", "µm"),
    ("µm", "µm"),
    ("micron", "µm"),
    ("microns", "µm"),
    ("px", PIXELS),
    ("pix", PIXELS),
    ("pixel", PIXELS),
    ("pixels", PIXELS),
];

/// A heading as words in lower case, apart from its unit.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub words: Vec<String>,
    pub unit: String,
}

pub fn length_unit(word: &str) -> Option<&'static str> {
    LENGTHS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|(_, unit)| *unit)
}

/// Parts a text at its marks, between letters and digits, and before a capital within a word.
fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut last = ' ';
    for character in text.chars() {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == character.is_numeric()
            && !(last.is_lowercase() && character.is_uppercase());
        match words.last_mut() {
            _ if !character.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(character.to_lowercase()),
            _ => words.push(character.to_lowercase().collect()),
        }
        last = character;
    }
    words
}

/// `xpos` as `x` and `pos`, and the like.
fn split_axis(word: String) -> Vec<String> {
    let is_known =
        |rest: &str| !rest.is_empty() && (PLACE_WORDS.contains(&rest) || PARTS.contains(&rest));
    for axis in ["x", "y"] {
        let rest = word.strip_prefix(axis).into_iter().chain(word.strip_suffix(axis));
        if let Some(rest) = rest.into_iter().find(|rest| is_known(rest) || *rest == "c") {
            return vec![axis.to_owned(), rest.to_owned()];
        }
    }
    vec![word]
}

impl Name {
    pub fn of(heading: &str) -> Self {
        let (bare, unit) = split_unit(heading);
        let mut words = Vec::from_iter(words(bare).into_iter().flat_map(split_axis));
        let is_unit =
            |word: &mut String| length_unit(word).is_some() || TimeUnit::named(word).is_some();
        let trailing =
            if words.len() > 1 && unit.is_empty() { words.pop_if(is_unit) } else { None };
        Self { words, unit: trailing.unwrap_or_else(|| unit.to_owned()) }
    }

    pub fn joined(&self) -> String {
        self.words.concat()
    }

    /// Its place among `known`. A word such as `id` or `no` may follow.
    pub fn rank_among(&self, known: &[&str]) -> Option<usize> {
        let joined = self.joined();
        let stems = ["", "id", "no", "nr", "number", "name"].map(|tail| joined.strip_suffix(tail));
        stems.into_iter().flatten().find_map(|stem| known.iter().position(|own| *own == stem))
    }

    /// If it is a coordinate along this axis: its other words.
    pub fn coordinate(&self, axis: &str) -> Option<Vec<String>> {
        let place = self.words.iter().position(|word| word == axis)?;
        let mut rest = self.words.clone();
        rest.remove(place);
        rest.retain(|word| !PLACE_WORDS.contains(&word.as_str()));
        rest.iter().all(|word| !NOT_PLACES.contains(&word.as_str())).then_some(rest)
    }
}

/// How near a named point is to the middle of the body, if it is a known part of one.
pub fn rank_of_part(words: &[String]) -> Option<usize> {
    let is_named = |part: &&str| {
        words.iter().any(|word| word == part) || (part.is_empty() && words.is_empty())
    };
    // A `mid_leg` is a leg.
    PARTS.iter().rposition(is_named)
}
