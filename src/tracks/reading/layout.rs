//! Which columns hold the frame, the time, the animal, the trial and the place.
//!
//! A column is an index into the headings, and beyond those into the file's facts.

use super::head::{Head, Heading};
use super::names::{FRAMES, IDS, LIKELIHOODS, Name, RATE_LETTERS, TIMES, TRIALS, rank_of_part};
use crate::error::{Result, refuse};
use crate::tables::key_of;
use crate::text::{excerpt, find_name, same_name, some_of, unknown_name};
use crate::tracks::trial::PERIOD_COLUMNS;

/// What a map can be of.
pub const ROLES: [&str; 8] = ["frame", "t", "id", "x", "y", "part", "trial", "group"];
pub const NONE: &str = "none";
/// The fact that holds the file's name.
pub const FILE: &str = "file";

/// The columns of one point of one animal.
#[derive(Clone)]
pub struct Source {
    /// Empty where a column names the animal, or the file has only one.
    pub animal: String,
    /// Empty unless its headings name one, as `X_Arena1_Ind0` does.
    pub arena: String,
    part: Vec<String>,
    pub place: [usize; 2],
    pub likelihood: Option<usize>,
}

pub struct Layout {
    /// Those of the facts too.
    pub headings: Vec<Heading>,
    /// Each fact's value.
    pub facts: Vec<String>,
    pub frame: Option<usize>,
    pub time: Option<usize>,
    pub id: Option<usize>,
    pub trial: Vec<usize>,
    /// Whether the user said what a trial is.
    pub is_trial_mapped: bool,
    pub group: Vec<usize>,
    /// One for each animal of a row.
    pub sources: Vec<Source>,
    /// The points of the body that could have been taken, if there are several.
    pub parts: Vec<String>,
    /// The lengths at which a model's arena wraps.
    pub periods: [Option<usize>; 2],
    /// Whether `run --individuals` wrote it.
    pub is_of_a_model: bool,
}

pub fn role_named(typed: &str) -> Result<&'static str> {
    let typed = if same_name(typed, "time") { "t" } else { typed };
    Ok(ROLES[find_name("role of a column", typed, ROLES)?])
}

impl Source {
    pub fn part(&self) -> String {
        if self.part.is_empty() { "plain".to_owned() } else { self.part.join("_") }
    }
}

/// Each x with its y. The words that are left name the animal, the point of its body, or both.
fn pairs(headings: &[Heading]) -> Vec<Source> {
    let mut sources = Vec::new();
    for (x, heading) in headings.iter().enumerate() {
        let Some(part) = heading.name.coordinate("x") else { continue };
        let is_partner = |other: &Heading| {
            other.animal == heading.animal && other.name.coordinate("y").as_ref() == Some(&part)
        };
        let Some(y) = (x..headings.len()).chain(0..x).find(|&y| y != x && is_partner(&headings[y]))
        else {
            continue;
        };
        let is_likelihood = |other: &Heading| {
            other.animal == heading.animal
                && other.name.words.split_last().is_some_and(|(last, rest)| {
                    LIKELIHOODS.contains(&last.as_str()) && rest == part
                })
        };
        let likelihood = headings.iter().position(is_likelihood);
        let animal = heading.animal.clone().unwrap_or_default();
        sources.push(Source { animal, arena: String::new(), part, place: [x, y], likelihood });
    }
    drop_rates(&mut sources);
    sources
}

fn drop_rates(sources: &mut Vec<Source>) {
    let is_rate =
        |source: &Source| source.part.iter().any(|word| RATE_LETTERS.contains(&word.as_str()));
    let is_lettered = |source: &Source| source.part.iter().any(|word| word == "b");
    if !sources.iter().any(is_lettered) && !sources.iter().all(is_rate) {
        sources.retain(|source| !is_rate(source));
    }
}

/// Where the coordinates have different units, makes each unit a word of its name. That tells
/// `x_px` from `x_mm`, and shows that the `m` of `x_f` and `x_m` is no unit.
fn name_by_units(headings: &mut [Heading]) {
    let is_coordinate = |name: &Name| name.coordinate("x").or(name.coordinate("y")).is_some();
    let names = headings.iter_mut().map(|heading| &mut heading.name);
    let mut names = Vec::from_iter(names.filter(|name| is_coordinate(name)));
    let rests = Vec::from_iter(names.iter().filter_map(|name| name.coordinate("x")));
    let units = Vec::from_iter(names.iter().map(|name| name.unit.clone()));
    let has_twins = (1..rests.len()).any(|index| rests[..index].contains(&rests[index]));
    let is_of_sexes = units.contains(&"m".to_owned()) && units.contains(&String::new());
    if units.iter().all(|unit| *unit == units[0]) || !(has_twins || is_of_sexes) {
        return;
    }
    for name in names.iter_mut().filter(|name| !name.unit.is_empty()) {
        name.words.push(name.unit.to_lowercase());
        if is_of_sexes {
            name.unit.clear();
        }
    }
}

/// In a wide table, moves the words that name an animal out of each source's part.
fn name_animals(sources: &mut [Source]) {
    let is_number = |word: &String| word.starts_with(char::is_numeric);
    let are_parts = sources.iter().any(|source| rank_of_part(&source.part).is_some());
    let are_numbered = sources.iter().all(|source| source.part.iter().any(is_number));
    for source in sources {
        let is_part = |word: &String| rank_of_part(std::slice::from_ref(word)).is_some();
        let length = match source.part.iter().rposition(is_number) {
            Some(last) if are_numbered => last + 1,
            _ if are_parts => source.part.iter().position(is_part).unwrap_or(0),
            _ => source.part.len(),
        };
        if let [word, number, ..] = &source.part[..]
            && TRIALS.contains(&word.as_str())
        {
            source.arena = format!(", {word} {number}");
        }
        source.animal = Vec::from_iter(source.part.drain(..length)).join(" ");
    }
}

struct Finder<'a> {
    headings: &'a [Heading],
    maps: &'a [(String, String)],
}

impl Finder<'_> {
    fn typed(&self, role: &str) -> Option<&str> {
        self.maps.iter().rfind(|(own, _)| own == role).map(|(_, typed)| typed.trim())
    }

    /// `None` if the role is not mapped.
    fn mapped(&self, role: &str) -> Result<Option<Vec<usize>>> {
        let columns = |typed: &str| match column_named(self.headings, typed) {
            _ if same_name(typed, NONE) || typed.is_empty() => Ok(Vec::new()),
            Ok(column) => Ok(vec![column]),
            Err(_) => typed.split(',').map(|each| column_named(self.headings, each)).collect(),
        };
        self.typed(role)
            .map(columns)
            .transpose()
            .map_err(|error| error.at(format!("in the map of `{role}`")))
    }

    fn one(&self, role: &str, known: &[&str], taken: &[usize]) -> Result<Option<usize>> {
        match self.mapped(role)?.as_deref() {
            Some([_, _, ..]) => refuse!("`{role}` can be only one column"),
            Some(columns) => Ok(columns.first().copied()),
            None => {
                let free = (0..self.headings.len()).filter(|column| !taken.contains(column));
                let ranked = free.filter_map(|column| {
                    Some((self.headings[column].name.rank_among(known)?, column))
                });
                Ok(ranked.min().map(|(_, column)| column))
            }
        }
    }
}

pub fn column_named(headings: &[Heading], typed: &str) -> Result<usize> {
    let typed = typed.trim().trim_matches('"');
    let exactly = headings.iter().position(|heading| heading.text == typed);
    let keys = Vec::from_iter(headings.iter().map(|heading| key_of(&heading.text)));
    let by_key = || keys.iter().position(|key| !key.is_empty() && *key == key_of(typed));
    let known = Vec::from_iter(keys.iter().map(String::as_str).filter(|key| !key.is_empty()));
    exactly.or_else(by_key).ok_or_else(|| unknown_name("column", typed, &known))
}

impl Layout {
    pub fn new(head: &Head, file: &str, maps: &[(String, String)]) -> Result<Self> {
        let mut headings = head.headings.clone();
        let width = headings.len();
        name_by_units(&mut headings);
        let mut facts = Vec::new();
        for (text, value) in head.facts.iter().cloned().chain([(FILE.to_owned(), file.to_owned())])
        {
            headings.push(Heading { name: Name::of(&text), text, animal: None, has_words: true });
            facts.push(value);
        }
        let finder = Finder { headings: &headings, maps };
        let of_facts = Vec::from_iter(width..headings.len());

        let frame = finder.one("frame", FRAMES, &of_facts)?;
        let time = finder.one("t", TIMES, &[&of_facts[..], frame.as_slice()].concat())?;
        let frame = frame.filter(|_| frame != time);
        let mut sources = match [finder.one("x", &[], &[])?, finder.one("y", &[], &[])?] {
            [Some(x), Some(y)] => vec![Source {
                animal: String::new(),
                arena: String::new(),
                part: Vec::new(),
                place: [x, y],
                likelihood: None,
            }],
            [None, None] => pairs(&headings[..width]),
            _ => refuse!("map both `x` and `y`, or neither"),
        };
        if sources.is_empty() {
            let listed = some_of(head.headings.iter().map(|heading| excerpt(&heading.text)), 8);
            refuse!(
                "no columns are named as x and y; say which they are, as in `x=COLUMN` and `y=COLUMN` (the columns are {listed})"
            );
        }

        // A fact names the animal only where the columns do not.
        let is_wide = sources.iter().any(|source| !source.animal.is_empty());
        let id = match finder.one("id", IDS, &of_facts)? {
            None if sources.len() > 1
                && !is_wide
                && head.headings[sources[0].place[0]].animal.is_none() =>
            {
                name_animals(&mut sources);
                None
            }
            id => id,
        };
        let is_one_animal = id.is_none() && sources.iter().all(|source| source.animal.is_empty());
        let id = if is_one_animal { finder.one("id", &["subject"], &[])? } else { id };

        let is_trial = |&column: &usize| {
            Some(column) != id
                && headings[column].name.rank_among(TRIALS).is_some()
                && Some(column) != time
        };
        let trial = finder.mapped("trial")?;
        let joined = |column: usize| headings.get(column).map(|heading| heading.text.as_str());
        // A variable of the model's own may have taken the plain name.
        let find = |name: &str| {
            headings.iter().rposition(|own| own.text.trim_start_matches("arena_") == name)
        };
        let is_of_a_model = (0..5).map(joined).eq(["t", "id", "kind", "x", "y"].map(Some));
        let mut layout = Self {
            frame,
            time,
            id,
            is_trial_mapped: trial.is_some(),
            // A model's own variables may have any names.
            trial: trial.unwrap_or_else(|| {
                (if is_of_a_model { width } else { 0 }..headings.len()).filter(is_trial).collect()
            }),
            group: finder.mapped("group")?.unwrap_or_default(),
            sources,
            parts: Vec::new(),
            periods: PERIOD_COLUMNS.map(|name| find(name).filter(|_| is_of_a_model)),
            is_of_a_model,
            facts,
            headings: headings.clone(),
        };
        if is_of_a_model && finder.typed("x").is_none() {
            layout.sources.truncate(1);
            layout.frame = finder.mapped("frame")?.and(layout.frame);
            layout.id = if finder.typed("id").is_none() { Some(1) } else { layout.id };
        }
        layout.choose_part(finder.typed("part"))?;
        Ok(layout)
    }

    /// Keeps one point of the body, for each animal that has it.
    fn choose_part(&mut self, typed: Option<&str>) -> Result<()> {
        let is_shared = |source: &&Source| source.animal != "single";
        let mut parts: Vec<&Source> = Vec::new();
        for source in self.sources.iter().filter(is_shared) {
            if parts.iter().all(|known| known.part != source.part) {
                parts.push(source);
            }
        }
        let names = Vec::from_iter(parts.iter().map(|source| source.part()));
        let chosen = match typed {
            Some(typed) => Some(
                parts[find_name("point of the body", typed, names.iter().map(String::as_str))?],
            ),
            None => parts
                .iter()
                .copied()
                .min_by_key(|source| rank_of_part(&source.part).unwrap_or(usize::MAX)),
        };
        if let Some(part) = chosen.map(|source| source.part.clone()) {
            self.sources.retain(|source| source.part == part);
        }
        if names.len() > 1 {
            self.parts = names;
        }

        // Several animals may stand under the same headings.
        let animals = Vec::from_iter(self.sources.iter().map(|source| source.animal.clone()));
        for (source, number) in self.sources.iter_mut().zip(1..) {
            if animals.iter().filter(|animal| **animal == source.animal).count() > 1 {
                source.animal = format!("{} {number}", source.animal).trim().to_owned();
            }
        }
        Ok(())
    }

    pub fn width(&self) -> usize {
        self.headings.len() - self.facts.len()
    }

    pub fn heading(&self, column: usize) -> &str {
        &self.headings[column].text
    }

    /// The columns of words that no role has taken, which may tell trials or groups apart.
    pub fn labels(&self) -> impl Iterator<Item = usize> {
        let is_place =
            |column: usize| self.sources.iter().any(|source| source.place.contains(&column));
        let is_free = move |&column: &usize| {
            ![self.frame, self.time, self.id].contains(&Some(column))
                && !is_place(column)
                && !self.heading(column).is_empty()
        };
        (0..self.headings.len()).filter(is_free).filter(|&column| self.headings[column].has_words)
    }
}
